import shlex

import numpy as np
import pytest
from field_data import SAMPLINGS, noisy, sized
from landscape import saved

import seisviz
from seisviz.cli.main import main


@pytest.fixture
def steep(tmp_path, monkeypatch):
    """A plane at 40 degrees."""
    monkeypatch.chdir(tmp_path)
    grid = sized(SAMPLINGS["12.5 m by 2 ms"], 400, 500, 400)
    return seisviz.open(saved(noisy(grid, lambda north, east: 0.84 * north, 4), "in.sgy"))


def compute(text):
    return main(["compute", *shlex.split(text)])


def test_compute_fits_what_is_not_given_and_says_so(steep, capsys):
    assert compute("in.sgy a.zarr --attribute k1 --tune --set wavelength=300") == 0
    said = capsys.readouterr()
    settings = seisviz.tune(steep, "k1") | {"wavelength": 300}
    np.testing.assert_array_equal(seisviz.open("a.zarr"), seisviz.attribute(steep, "k1", **settings))
    assert " Hz" in said.out and "dip_method=correlation" in said.out and "wavelength" not in said.out
    assert not said.err


def test_without_tune_the_defaults_hold_and_clipped_dips_are_named(steep, capsys):
    assert compute("in.sgy a.zarr --attribute dip_magnitude") == 0
    np.testing.assert_array_equal(seisviz.open("a.zarr"), seisviz.attribute(steep, "dip_magnitude"))
    assert "Raise dip_max" in capsys.readouterr().err


def test_tune_needs_something_to_fit(steep, capsys):
    assert compute("in.sgy a.zarr --tune") == 2
    assert "Give --attribute or --condition" in capsys.readouterr().err
