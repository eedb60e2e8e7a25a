"""Where a file leaves room for doubt, the guess is owned up to or refused, and an option settles it."""

import numpy as np
import pytest
from segy_files import Survey, assert_same_survey, doubts

from seisviz import SeisvizError
from seisviz.formats.opening import NeedsOptions, open_volume
from seisviz.formats.options import OpenOptions
from seisviz.formats.preview import confirmed

PLAIN = Survey()
NOISE = np.random.default_rng(2).normal(0, 300, PLAIN.shape).astype(np.float32)


@pytest.fixture
def opened(tmp_path):
    return lambda survey, **options: open_volume(survey.save(tmp_path / "a.sgy"), OpenOptions(**options))


@pytest.mark.parametrize(
    ("text", "unit", "doubtful"),
    [
        ("VERTICAL DOMAIN: DEPTH, METRES", "m", False),
        ("Domain = depth (ft)", "ft", False),
        ("FINAL PSDM STACK IN DEPTH", "m", False),
        ("SAMPLE INTERVAL: 10 FT", "ft", False),
        ("Z unit: m", "m", False),
        ("DEPTH DOMAIN MIGRATION.  DOMAIN: TIME", "ms", False),
        ("WATER DEPTH 120 M, SOURCE DEPTH 6 M, CABLE DEPTH 8 M", "ms", False),
        ("TIME/DEPTH DOMAIN:", "ms", False),
        ("PSDM STRETCHED TO TIME", "ms", False),
        ("KIRCHHOFF PSDM", "ms", True),
        ("TIME DOMAIN DECON, DEPTH DOMAIN STACK", "ms", True),
    ],
)
def test_only_a_clear_text_header_makes_it_depth(opened, text, unit, doubtful):
    volume = opened(PLAIN.but(text=(text,)))
    assert (volume.z_unit, "Domain" in doubts(volume)) == (unit, doubtful)
    assert opened(PLAIN.but(text=(text,)), domain="time").z_unit == "ms"
    assert doubts(opened(PLAIN.but(text=(text,)), domain="depth")) == {}


def test_feet(opened):
    survey = PLAIN.but(binary={3255: ("H", 2)})
    volume = opened(survey, domain="depth")
    assert_same_survey(volume, survey)
    assert (volume.geometry.map_unit, volume.z_unit) == ("ft", "ft")
    assert volume.geometry.bin_metres == pytest.approx((7.62, 3.81), abs=1e-3)
    assert opened(survey, map_unit="m").geometry.bin_metres == pytest.approx((25, 12.5), abs=1e-3)
    assert opened(survey.but(xy_bytes=None)).geometry.bin_metres == pytest.approx((25, 25))


def test_without_coordinates_the_bin_size_is_asked_for(opened):
    survey = PLAIN.but(xy_bytes=None)
    assert "25 m are assumed" in doubts(opened(survey))["Coordinates"]
    volume = opened(survey, bin_size=(20, 10), azimuth=90, origin=(5, 7))
    assert doubts(volume) == {}
    np.testing.assert_allclose(volume.geometry.to_map(1, 1), (25, -3))


@pytest.mark.parametrize("value", [1234567, lambda i, j, n: n * 7919 % 1013])
def test_constant_or_random_coordinates_are_not_used(opened, value):
    volume = opened(PLAIN.but(xy_bytes=None, headers={181: ("int32", value), 185: ("int32", value)}))
    assert not volume.geometry.georeferenced and "Coordinates" in doubts(volume)


def test_a_bin_size_keeps_the_grids_direction(opened):
    volume = opened(PLAIN, bin_size=50)
    assert_same_survey(volume, PLAIN.but(bins=(50, 50)), within=0.1)


def test_wild_coordinates_do_not_move_the_grid(opened):
    def x(i, j, n):
        return np.where(n == 40, 2e9, np.where(n % 50 == 7, 0, 100 * PLAIN.xy(i, j)[0]))

    y = "int32", lambda i, j, n: 100 * PLAIN.xy(i, j)[1]
    assert_same_survey(opened(PLAIN.but(xy_bytes=None, headers={181: ("int32", x), 185: y})), PLAIN)


@pytest.mark.parametrize(("code", "per_degree"), [(0, 1e6), (3, 1e6), (2, 3600e3)])
def test_degrees_give_true_bins_and_north(opened, code, per_degree):
    east, north = 55_800.0, 111_412.0  # metres in a degree at 60 degrees north
    local = PLAIN.but(origin=(0, 0))
    headers = {
        89: ("int16", code),
        181: ("int32", lambda i, j, n: per_degree * (4 + local.xy(i, j)[0] / east)),
        185: ("int32", lambda i, j, n: per_degree * (60 + local.xy(i, j)[1] / north)),
    }
    scalar = -1000 if code == 2 else -1_000_000
    volume = opened(PLAIN.but(xy_bytes=None, headers=headers), coordinate_scalar=scalar)
    np.testing.assert_allclose(volume.geometry.steps, [local.xy(1, 0), local.xy(0, 1)], atol=0.02)
    assert "degrees" in doubts(volume)["Coordinates"] and not volume.geometry.georeferenced


def test_a_wrong_scalar_is_doubted(opened):
    survey = PLAIN.but(headers={71: ("int16", 100)})
    assert "coordinate_scalar" in doubts(opened(survey))["Coordinates"]
    assert_same_survey(opened(survey, coordinate_scalar=-100), PLAIN)


@pytest.mark.parametrize(
    ("changes", "topic"),
    [
        ({"line_bytes": (45, 61)}, "Line numbers"),
        ({"line_bytes": (167, 169), "line_type": "int16"}, "Line numbers"),
        ({"line_bytes": (9, 21), "headers": {221: ("int32", lambda i, j, n: i + 7)}}, "Line numbers"),
        ({"xy_bytes": (201, 205)}, "Coordinates"),
        ({"xy_type": "ibm", "scalar": 1}, "Coordinates"),
        ({"intervals": (4000, 2000)}, "Sample interval"),
        ({"intervals": (4, 4)}, "Sample interval"),
    ],
)
def test_a_second_reading_is_owned_up_to_and_can_be_confirmed(opened, changes, topic):
    survey = PLAIN.but(**changes)
    volume = opened(survey)
    assert_same_survey(volume, survey, within=1)
    assert volume.z[1] == 4 and set(doubts(volume)) <= {topic}
    assert doubts(volume) or survey.xy_type == "ibm"
    again = open_volume(volume.path, confirmed(volume))
    assert doubts(again) == {} and again.geometry == volume.geometry


def test_any_byte_and_type_can_be_given(opened):
    survey = PLAIN.but(
        line_bytes=(234, 2), line_type="uint16", xy_bytes=(131, 150), xy_type="float64", scalar=0
    )
    volume = opened(
        survey,
        inline_byte=234,
        inline_type="uint16",
        crossline_byte=2,
        crossline_type="uint16",
        x_byte=131,
        y_byte=150,
        coordinate_type="float64",
    )
    assert_same_survey(volume, survey, within=1e-6)
    swapped = opened(PLAIN, inline_byte=193)
    np.testing.assert_array_equal(swapped, PLAIN.values.swapaxes(0, 1))


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
def test_floats_are_told_apart_by_their_values(opened, scale):
    cube = NOISE * np.float32(scale)
    np.testing.assert_array_equal(opened(PLAIN.but(cube=cube, code=1)), cube)
    np.testing.assert_array_equal(opened(PLAIN.but(cube=cube)), cube)
    for code in (1, 5):
        volume = opened(PLAIN.but(cube=cube, kind="ibm", code=code))
        np.testing.assert_allclose(volume, cube, rtol=1e-6)
        assert ("Sample format" in doubts(volume)) == (code == 5)


@pytest.mark.parametrize("kind", ["float32", "float64", "ibm"])
def test_nulls_are_no_data(opened, kind):
    cube = PLAIN.values.astype(float)
    cube[2, 3, :4] = (1e30, -1e30, 1e37, -3e38) if kind == "ibm" else (np.nan, np.inf, -np.inf, 1e30)
    values = opened(PLAIN.but(cube=cube, kind=kind))[...]
    assert np.isnan(values[2, 3, :4]).all() and np.isnan(values).sum() == 4


@pytest.mark.parametrize(("delay", "start"), [((-100, 0), -100), ((10055, -10), 1005.5), ((40, 12336), 40)])
def test_delay(opened, delay, start):
    assert opened(PLAIN.but(delay=delay)).z[0] == start


@pytest.mark.parametrize(
    ("changes", "message", "cure"),
    [
        ({"code": 0}, "code 0.*--sample-format", {"sample_format": "float32"}),
        ({"code": 4, "order": "<"}, "fixed point with gain", {"sample_format": "float32"}),
        ({"code": 0, "order": "<", "kind": "int16"}, "code 0", {"sample_format": "int16"}),
        ({"code": 1, "kind": "int16"}, "not 21 samples of ibm.*sample_format", {"sample_format": "int16"}),
        ({"intervals": (0, 0)}, "no sample interval.*--sample-interval", {"sample_interval": 4}),
        (
            {"headers": {109: ("int16", lambda i, j, n: 8 * (n == 77))}},
            "different times",
            {"first_sample": 0},
        ),
    ],
)
def test_a_refusal_names_the_option_that_cures_it(opened, changes, message, cure):
    survey = PLAIN.but(**changes)
    with pytest.raises(NeedsOptions, match=message):
        opened(survey)
    assert_same_survey(opened(survey, **cure), survey)


def test_a_wrong_byte_order_is_named(opened):
    with pytest.raises(NeedsOptions, match="not little-endian"):
        opened(PLAIN, byte_order="little")


def test_cut_short_offers_the_whole_traces(tmp_path):
    path = PLAIN.save(tmp_path / "a.sgy")
    path.write_bytes(path.read_bytes()[: 3600 + 100 * 324 + 17])
    with pytest.raises(NeedsOptions, match="cut short.*100 whole traces.*--accept-truncated"):
        open_volume(path)
    values = open_volume(path, OpenOptions(accept_truncated=True))[...].reshape(-1, 21)
    np.testing.assert_array_equal(values[:100], PLAIN.values.reshape(-1, 21)[:100])
    assert len(values) == 104 and np.isnan(values[100:]).all()


def gathers(**fields):
    return PLAIN.but(
        line_bytes=(), xy_bytes=None, headers={int(k[1:]): ("int32", v) for k, v in fields.items()}
    )


@pytest.mark.parametrize(
    "survey",
    [
        gathers(b189=lambda i, j, n: 1 + i // 3, b193=lambda i, j, n: 1 + i % 3, b37=lambda i, j, n: 50 * j),
        gathers(b189=lambda i, j, n: 1 + i // 3, b193=lambda i, j, n: 1 + i % 3, b25=lambda i, j, n: j + 1),
        gathers(b221=lambda i, j, n: 1 + i // 3, b225=lambda i, j, n: 1 + i % 3, b37=lambda i, j, n: 50 * j),
        gathers(b21=lambda i, j, n: 1 + i, b25=lambda i, j, n: 1 + j, b37=lambda i, j, n: 50 * j),
        gathers(b9=lambda i, j, n: 1 + i, b13=lambda i, j, n: 1 + j, b37=lambda i, j, n: 50 * j),
    ],
)
def test_prestack_is_named(opened, survey):
    with pytest.raises(SeisvizError, match="pre-stack"):
        opened(survey)


@pytest.mark.parametrize("bend", [0, 0.02])
def test_a_2d_line_is_a_cube_of_one_line(opened, bend):
    line = Survey(shape=(1, 60, 21), line_bytes=(), xy_bytes=None)
    headers = {
        21: ("int32", lambda i, j, n: 500 + j),
        181: ("int32", lambda i, j, n: 6e7 + np.cumsum(1250 * np.cos(bend * j))),
        185: ("int32", lambda i, j, n: 5e8 + np.cumsum(1250 * np.sin(bend * j))),
    }
    volume = opened(line.but(headers=headers))
    np.testing.assert_array_equal(volume, line.values)
    assert volume.crosslines[0] == 500 and volume.geometry.bin_metres == pytest.approx((12.5, 12.5), abs=0.01)
    assert any("2D line" in finding.text for finding in volume.findings)


def test_repeated_and_unnumbered_traces_are_reported(tmp_path):
    traces = PLAIN.traces()
    extras = traces[[5, 6, 7]]
    extras[1:, 188:196] = 0
    (tmp_path / "a.sgy").write_bytes(PLAIN.file_headers() + traces.tobytes() + extras.tobytes())
    volume = open_volume(tmp_path / "a.sgy")
    assert_same_survey(volume, PLAIN)
    assert "1 that fall in a bin already taken" in doubts(volume)["Outline"]
    assert "2 whose line numbers are blank" in doubts(volume)["Outline"]


def test_one_wild_line_number_is_refused_and_can_be_cropped_away(opened):
    inlines = "int32", lambda i, j, n: np.where(n == 30, 2e9, i + 110)
    survey = PLAIN.but(line_bytes=(), headers={189: inlines, 193: ("int32", lambda i, j, n: j + 2040)})
    with pytest.raises(NeedsOptions, match="past the limit.*inline_range"):
        opened(survey)
    present = np.arange(117).reshape(9, 13) != 30
    assert_same_survey(opened(survey, inline_range=(0, 999)), PLAIN.but(present=present))
