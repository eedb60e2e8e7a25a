"""2D lines, stacks without line numbers and merged stacks open; gathers do not."""

import numpy as np
import pytest
from segy_files import Survey, assert_same_survey, doubts, ragged

from seisviz.formats.opening import NeedsOptions, open_volume
from seisviz.formats.options import OpenOptions
from seisviz.formats.preview import confirmed

PLAIN = Survey()
BYTES = {"inline_byte": 189, "crossline_byte": 193}
N = np.arange(400)


def line(path, turn=0.0, along=N, **fields):
    """Traces 12.5 m apart, whose heading changes by `turn` at each."""
    heading = 2.2 + turn * np.ones(len(along)).cumsum()
    x, y = ((12.5 * np.diff(along, prepend=0) * part(heading)).cumsum() for part in (np.sin, np.cos))
    headers = {181: 100 * (450_000 + x), 185: 100 * (6_200_000 + y)} | {
        int(k[1:]): v for k, v in fields.items()
    }
    headers = {byte: ("int32", values) for byte, values in headers.items()}
    survey = Survey(shape=(1, len(along), 5), line_bytes=(), xy_bytes=None, headers=headers)
    survey.save(path)
    return survey


@pytest.mark.parametrize(
    "turn", [0, 0.004, 0.014, 0.03 * np.sign(np.sin(N / 33))], ids=["straight", "bent", "loop", "winding"]
)
@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"b21": N + 7, "b9": N // 4 + 1, "b13": N % 4 + 1, "b17": N // 2},
        {"b189": N // 2 + 100, "b193": N + 1, "b21": N + 1},
        {"b189": N // 150 + 100, "b193": N + 300},
        {"b189": N // 2 + 100, "b193": (N + 1) // 2 + 300, "b21": (N + 1) // 2 + 300},
        {"b21": N + 1, "b37": N * 37 % 11},
        {"b21": N - (N > 200)},
    ],
    ids=["bare", "shots", "shotpoints", "shallow cut", "diagonal cut", "junk offsets", "misnumbered"],
)
def test_traces_along_one_path_are_a_line(tmp_path, turn, fields):
    survey = line(tmp_path / "a.sgy", turn, **fields)
    volume = open_volume(tmp_path / "a.sgy")
    np.testing.assert_array_equal(volume, survey.values)
    assert volume.geometry.bin_metres == pytest.approx((12.5, 12.5), abs=0.02)
    assert volume.geometry.origin == pytest.approx((450_000, 6_200_000), abs=5)


@pytest.mark.parametrize("located", [True, False])
def test_a_line_with_a_few_repeated_cdps(tmp_path, located):
    cdps = N - (N >= 100) - (N >= 300)
    survey = line(tmp_path / "a.sgy", along=cdps, b21=cdps + 1, **({} if located else {"b181": 0, "b185": 0}))
    volume = open_volume(tmp_path / "a.sgy")
    np.testing.assert_array_equal(volume, np.delete(survey.values, [100, 300], axis=1))
    assert "2 that fall in a bin already taken" in doubts(volume)["Outline"]


def test_a_line_whose_position_is_logged_every_few_traces(tmp_path):
    line(tmp_path / "a.sgy", 0.004, along=N // 5)
    geometry = open_volume(tmp_path / "a.sgy").geometry
    assert geometry.shape[:2] == (1, 400) and geometry.bin_metres[1] == pytest.approx(2.5, rel=0.02)


def test_a_cut_through_a_cube_without_coordinates_is_a_line(tmp_path):
    line(tmp_path / "a.sgy", b181=0, b185=0, b189=N // 2 + 100, b193=N + 300)
    volume = open_volume(tmp_path / "a.sgy")
    assert volume.shape[:2] == (1, 400) and not volume.geometry.georeferenced


def test_gathers_along_a_line_are_not_a_line(tmp_path):
    line(tmp_path / "a.sgy", along=N // 4, b21=N // 4 + 1, b37=N % 4 * 100)
    with pytest.raises(NeedsOptions, match="pre-stack"):
        open_volume(tmp_path / "a.sgy")


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"azimuth": 0, "mirrored": False},
        {"azimuth": 90, "scalar": 1, "bins": (25, 25)},
        {"bins": (50, 6.25), "scalar": 1, "shape": (30, 70, 3)},
        {"bins": (12.5, 25), "sorting": "serpentine"},
        {"present": ragged(PLAIN.shape), "xy_bytes": (73, 77)},
        {"shape": (2, 60, 3)},
        {"origin": (0, 0)},
        {"shape": (290, 310, 1), "scalar": 1, "present": ragged((290, 310))},
        {
            "headers": {9: ("int32", lambda i, j, n: i + 1), 21: ("int32", lambda i, j, n: n + 1)},
            "shape": (40, 50, 3),
        },
    ],
)
def test_a_stack_without_line_numbers_is_gridded_by_its_coordinates(tmp_path, changes):
    survey = PLAIN.but(line_bytes=(), first_lines=(1, 1), **changes)
    volume = open_volume(survey.save(tmp_path / "a.sgy"))
    assert_same_survey(volume, survey, within=0.5)
    assert set(doubts(volume)) == {"Line numbers"}
    again = open_volume(volume.path, confirmed(volume))
    assert doubts(again) == {} and again.geometry == volume.geometry


@pytest.mark.parametrize("seed", range(8))
def test_each_trace_of_a_shuffled_stack_without_line_numbers_lands_at_its_coordinates(tmp_path, seed):
    rng = np.random.default_rng(seed)
    shape = (*rng.integers(8, 60, 2), 1)
    survey = Survey(shape, line_bytes=(), sorting="shuffled", azimuth=rng.uniform(0, 360), scalar=-10)
    survey = survey.but(bins=tuple(rng.choice([12.5, 25], 2)), present=rng.random(shape[:2]) > 0.2)
    survey = survey.but(cube=np.arange(np.prod(shape), dtype=np.float32).reshape(shape))
    volume = open_volume(survey.save(tmp_path / "a.sgy"))
    live = np.isfinite(numbers := volume[:, :, 0])
    assert live.sum() == survey.present.sum()
    wanted = survey.xy(*np.divmod(numbers[live].astype(int), shape[1]))
    np.testing.assert_allclose(np.array(volume.coordinates())[:, live], wanted, rtol=0, atol=0.1)


def test_scattered_traces_are_neither_grid_nor_line(tmp_path):
    x, y = np.random.default_rng(0).uniform(5e7, 5.1e7, (2, 400))
    line(tmp_path / "a.sgy", b181=x, b185=y)
    with pytest.raises(NeedsOptions, match="regular grid"):
        open_volume(tmp_path / "a.sgy")


def joined(path, survey, order):
    path.write_bytes(survey.file_headers() + survey.traces()[order].tobytes())
    return path


@pytest.mark.parametrize("options", [{}, BYTES])
@pytest.mark.parametrize("changes", [{}, {"xy_bytes": None}, {"sorting": "crossline"}])
def test_merged_stacks_that_overlap(tmp_path, options, changes):
    survey = PLAIN.but(**changes)
    volume = open_volume(joined(tmp_path / "a.sgy", survey, np.r_[0:78, 39:117]), OpenOptions(**options))
    assert_same_survey(volume, survey)
    assert "39 that fall in a bin already taken" in doubts(volume)["Outline"]


def test_a_stack_written_twice_opens_as_advised(tmp_path):
    path = joined(tmp_path / "a.sgy", PLAIN, np.r_[0:117, 0:117])
    with pytest.raises(NeedsOptions, match="set inline_byte"):
        open_volume(path)
    assert_same_survey(open_volume(path, OpenOptions(**BYTES)), PLAIN)


@pytest.mark.parametrize(
    ("changes", "order", "options"),
    [
        ({}, np.repeat(np.arange(117), 4), BYTES),
        ({"kind": "int16", "code": 1}, np.arange(117), {"sample_format": "float32"}),
        (
            {
                "line_bytes": (),
                "headers": {189: ("int32", lambda i, j, n: 1 + i**6), 193: ("int32", lambda i, j, n: j + 1)},
            },
            np.arange(117),
            BYTES | {"inline_range": (0, 1e6), "crossline_range": (0, 99)},
        ),
    ],
)
def test_no_refusal_advises_what_was_just_tried(tmp_path, changes, order, options):
    with pytest.raises(NeedsOptions) as refusal:
        open_volume(joined(tmp_path / "a.sgy", PLAIN.but(**changes), order), OpenOptions(**options))
    assert not any(f"set {name}" in str(refusal.value).lower() for name in options)
