import argparse
import json
import subprocess
import sys

import pytest
from segy_files import Survey

from seisviz.cli import info
from seisviz.cli.open_options import add_open_options, open_flags, open_options_from
from seisviz.formats.options import DECLARATIONS, OpenOptions


@pytest.fixture
def run(tmp_path, capsys):
    def run(survey, *words):
        info.add_arguments(parser := argparse.ArgumentParser())
        info.run(parser.parse_args([str(survey.save(tmp_path / "a.sgy")), *words]))
        return capsys.readouterr().out

    return run


def test_text_gives_the_survey_and_marks_each_doubt(run):
    text = run(Survey(line_bytes=(221, 21), xy_bytes=None))
    assert "110 to 118, step 1 (9)" in text and "Inline at byte 221 and crossline at byte 21" in text
    assert "? Coordinates" in text
    assert "?" not in run(Survey(xy_bytes=None), "--bin-size", "20")


def test_json_follows_the_options(run):
    data = json.loads(run(Survey(), "--json", "--domain", "depth", "--z-range", "8", "16"))
    assert (data["shape"], data["domain"], data["z_unit"], data["mirrored"]) == (
        [9, 13, 3],
        "depth",
        "m",
        True,
    )
    assert data["z"] == {"first": 8, "last": 16, "step": 4, "count": 3}
    assert [*data["bin_size"], data["azimuth"]] == pytest.approx([25, 12.5, 32], abs=0.01)
    assert {"topic": "Domain", "text": "Depth in m, as given.", "doubtful": False} in data["findings"]


def test_every_option_survives_the_command_line():
    values = {name: declared.choices[0] for name, declared in DECLARATIONS.items() if declared.choices}
    values |= dict.fromkeys(["inline_byte", "crossline_byte", "x_byte", "y_byte", "sample_interval"], 9)
    values |= dict.fromkeys(["origin", "inline_range", "crossline_range", "z_range"], (-1e-7, 6074321.123))
    values |= dict.fromkeys(["coordinate_scalar", "azimuth", "first_sample"], -100)
    values |= {"bin_size": (12.5, 25), "accept_truncated": True, "trace_weights": False, "mirrored": False}
    values["epsg"] = 23031
    assert set(values) == set(DECLARATIONS)
    add_open_options(parser := argparse.ArgumentParser())
    for options in (OpenOptions(**values), OpenOptions()):
        assert open_options_from(parser.parse_args(open_flags(options))) == options


def test_opening_segy_loads_no_heavy_library(tmp_path):
    script = (
        "import sys; from seisviz.cli.info import open_volume; open_volume(sys.argv[1])[0];"
        "print(*{'numba', 'scipy', 'zarr', 'vtkmodules', 'segyio', 'matplotlib'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, str(Survey().save(tmp_path / "a.sgy"))]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip() == ""
