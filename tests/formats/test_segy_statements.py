"""What a SEG-Y file's headers state of its units, its vertical axis and its amplitudes is heeded."""

import numpy as np
import pytest
from segy_files import Survey, assert_same_survey, doubts

from seisviz.cli.open_options import open_flags
from seisviz.formats.opening import open_volume
from seisviz.formats.options import OpenOptions
from seisviz.formats.preview import confirmed

PLAIN = Survey()
PETREL = (
    "SEGY OUTPUT FROM Petrel 2020.3",
    "Name: KIRCH PSDM FULL",
    "Trace start time/depth      : bytes 109-110",
)


@pytest.fixture
def opened(tmp_path):
    return lambda survey, **options: open_volume(survey.save(tmp_path / "a.sgy"), OpenOptions(**options))


@pytest.mark.parametrize(
    ("text", "unit", "doubtful"),
    [
        ((*PETREL, "Depth min: -82.00 max: 2.00 delta: 84.00"), "m", False),
        ((*PETREL, "Depth min: -82.00 max: 2.00 delta: 84.00", "CRS: NAD27 Texas Central ftUS"), "ft", False),
        ((*PETREL, "Time min: -82.00 max: 2.00 delta: 84.00"), "ms", False),
        (("Depth survey: 1 SEG-Y millisec = 1 m",), "m", False),
        (("Depth survey: 1 SEG-Y millisec = 1 ft",), "ft", False),
        (("First sample depth (ft): 0",), "ft", False),
        (("Z Domain: TVDSS", "Z Units: feet"), "ft", False),
        (("Time/Depth: Depth", "Depth units: Feet"), "ft", False),
        (("Data Type: TVD",), "m", False),
        (("DOMAIN: DEPTH   WATER DEPTH 300 FT",), "m", False),
        (("DOMAIN: DEPTH   BIN SIZE 110 FT", "SAMPLE INTERVAL 4 M"), "m", False),
        (("DEPTH STEP: 4 M",), "m", False),
        (("Start Depth: 0 ft   End Depth: 80 ft",), "ft", True),
        (("Start Time: 0   End Time: 80",), "ms", False),
        (("SAMPLE INTERVAL 4 MS",), "ms", False),
        (("SAMPLE INTERVAL 2 MS", "CONVERTED TO DEPTH"), "ms", True),
        (("SAMPLE INTERVAL 2 MS", "KIRCHHOFF PSDM"), "ms", True),
        (("MAX DEPTH 6000 M",), "ms", True),
        (("Water depth min: 80.00 max: 120.00 delta: 40.00",), "ms", False),
        (("WATER DEPTH RANGE 80-120 M, WATER DEPTH UNITS: M, MAX WATER DEPTH 120",), "ms", False),
        (("GUN DEPTH 6 M, DEPTH OF CABLE 8 M, SPATIAL SAMPLING 12.5 M",), "ms", False),
    ],
)
def test_the_domain_in_each_wording(opened, text, unit, doubtful):
    volume = opened(PLAIN.but(text=text))
    assert (volume.z_unit, set(doubts(volume))) == (unit, {"Domain"} if doubtful else set())
    assert open_volume(volume.path, confirmed(volume)).geometry == volume.geometry


@pytest.mark.parametrize(
    ("text", "code", "unit", "doubtful"),
    [
        ("XY Units: US Survey Feet", 0, "ft", False),
        ("COORDINATE UNITS: FEET", 1, "ft", True),
        ("MEASUREMENT SYSTEM: METERS", 2, "m", True),
        ("MEASUREMENT SYSTEM: FEET/METERS", 1, "m", False),
        ("PROJECTION: UTM 15   WATER DEPTH 300 FT", 0, "m", False),
    ],
)
def test_the_map_unit_in_words(opened, text, code, unit, doubtful):
    volume = opened(PLAIN.but(text=(text,), binary={3255: ("H", code)}))
    assert (volume.geometry.map_unit, bool(doubts(volume))) == (unit, doubtful)


@pytest.mark.parametrize(
    "text",
    [
        ("Inline number               : bytes 45-48", "Xline number                : bytes 61-64"),
        ("In-line:      45 (4-byte int)", "X-line:       61 (4-byte int)"),
    ],
)
def test_bytes_as_petrel_and_opendtect_name_them(opened, text):
    volume = opened(survey := PLAIN.but(line_bytes=(45, 61), text=text))
    assert_same_survey(volume, survey)
    assert doubts(volume) == {}


@pytest.mark.parametrize(
    ("stored", "text", "step", "doubtful"),
    [
        (40, "", 0.04, False),
        (20, "", 0.02, False),
        (10, "", 0.01, True),
        (4, "", 4, True),
        (8, "SAMPLE INTERVAL: 8 US", 0.008, False),
        (16, "SAMPLE RATE 16 MS", 16, False),
        (25, "DOMAIN: DEPTH", 25, True),
    ],
)
def test_small_intervals(opened, stored, text, step, doubtful):
    volume = opened(PLAIN.but(intervals=(stored, stored), text=(text,)))
    assert (volume.z[1], bool(doubts(volume))) == (step, doubtful)


@pytest.mark.parametrize(
    ("lag", "delay", "text", "start", "doubtful"),
    [
        (-1000, 0, "", 1000, True),
        (-1000, 0, "First sample time (ms): 1000", 1000, False),
        (-1000, 1000, "", 1000, False),
        (7, 500, "", 500, False),
        (lambda i, j, n: n % 3, 0, "", 0, False),
        (0, 1200, "Trace min: -1280.50 max: -1200.50 delta: 80.00", 1200.5, False),
        (0, 0, "Trace min: -1280.50 max: -1200.50 delta: 80.00", 0, True),
        (0, 400, "Trace min: -4000.00 max: 0.00 delta: 4000.00", 400, False),
    ],
)
def test_the_first_sample(opened, lag, delay, text, start, doubtful):
    volume = opened(PLAIN.but(headers={105: ("int16", lag)}, delay=(delay, 0), text=(text,)))
    assert (volume.z[0], bool(doubts(volume))) == (start, doubtful)


@pytest.mark.parametrize(
    ("kind", "sorting"), [("int16", "inline"), ("int32", "shuffled"), ("float32", "inline")]
)
def test_trace_weights_are_applied(opened, kind, sorting):
    stored = PLAIN.values * 2.0 ** (4 + np.arange(13) % 3)[:, None]
    survey = PLAIN.but(
        cube=stored, kind=kind, sorting=sorting, headers={169: ("int16", lambda i, j, n: 4 + j % 3)}
    )
    np.testing.assert_array_equal(opened(survey), PLAIN.values)
    np.testing.assert_array_equal(opened(survey)[:, :, 3], PLAIN.values[:, :, 3])
    np.testing.assert_array_equal(opened(survey, trace_weights=False), stored)
    assert open_flags(OpenOptions(trace_weights=False)) == ["--no-trace-weights"]


@pytest.mark.parametrize(
    ("kind", "power"), [("float32", 4), ("float32", lambda i, j, n: j % 3), ("int16", 900)]
)
def test_weights_that_are_stale_or_something_else_are_left(opened, kind, power):
    np.testing.assert_array_equal(opened(PLAIN.but(kind=kind, headers={169: ("int16", power)})), PLAIN.values)
