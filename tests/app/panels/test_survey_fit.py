"""A newly opened cube is fitted to its noise; what was saved draws as it did."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from field_data import SAMPLINGS, noise, reflectors, sized
from landscape import coloured, is_colour, saved
from PySide6.QtCore import QPointF, Qt
from window_driver import pixels

import seisviz
from seisviz.attributes.measures import measure
from seisviz.display.layer import Cube
from seisviz.engine.graph import voxels_computed
from seisviz.workspace.fitting import preset_layers, telling_position
from seisviz.workspace.open_survey import OpenSurvey
from seisviz.workspace.presets import read_preset, save_preset, saved_presets
from seisviz.workspace.storage import load_workspace

SAMPLES = Path(__file__).parents[2] / "samples"
GRID = sized(SAMPLINGS["25 m by 4 ms"], 2000, 2000, 400)


def dome(north, east):
    return -70 * np.exp(-(north**2 + east**2) / (2 * 350**2))


@pytest.fixture(scope="module")
def field_cube(tmp_path_factory):
    """A dome in noise, with noise alone in its first 20 inlines."""
    signal = reflectors(GRID, dome)
    signal[:20] = 0
    return saved(GRID.volume(signal + noise(GRID, 3)), tmp_path_factory.mktemp("field") / "dome.sgy")


@pytest.fixture
def app(new_window, field_cube):
    app = new_window().open(field_cube)
    app.session.move({0: 40, 1: 40, 2: 50})
    return app


def test_the_dome_shows_untouched_and_noise_is_faded(app, field_cube):
    app.preset("shape")
    settings = seisviz.tune(seisviz.open(field_cube), "shape_index")
    assert app.session.workspace.layers[1].parameters == settings
    assert is_colour(app.colour(app.map, (43, 43, 50)), "red")
    hertz, ratio, _ = map(float, re.findall(r"\d[\d.]*", app.page.fit.measured.text()))
    assert hertz == pytest.approx(30, abs=5) and ratio == pytest.approx(3, abs=0.6)

    def share_coloured():
        places = [(row, column, 50) for row in range(2, 12, 3) for column in range(7, 78, 6)]
        return np.isfinite(coloured(np.array([[app.colour(app.map, each) for each in places]]))).mean()

    app.select("layers", "Coherence")
    app.key(Qt.Key.Key_V)
    app.select("layers", "Shape")
    faded = share_coloured()
    app.page.fade_noise.click()
    app.settle()
    assert faded == 0 and share_coloured() > 0.3


def test_dragging_the_wavelength_reuses_the_dips_and_fit_brings_it_back(app):
    app.preset("shape")
    app.until(lambda: app.preview.idle)
    fitted, picture, computed = app.session.workspace.layers, pixels(app.map), voxels_computed.copy()
    slider = app.page.form.fields["wavelength"].slider
    assert (slider.minimum(), app.page.form.fields["wavelength"].number.minimum()) == (0, 100)
    grip = QPointF(8 + (slider.width() - 16) * slider.value() / slider.maximum(), slider.height() / 2)
    app.drag(slider, grip, grip - QPointF(slider.width() / 4, 0))
    ratio = app.session.workspace.layers[1].parameters["wavelength"] / fitted[1].parameters["wavelength"]
    assert ratio == pytest.approx(50**-0.25, rel=0.25)
    assert not np.array_equal(pixels(app.map), picture)
    assert "dip windows" not in voxels_computed - computed
    app.click(app.page.fit.button)
    assert app.session.workspace.layers == fitted


def test_clipped_dips_are_named_until_the_limit_is_raised(app):
    problems = app.window.inspector.problems
    assert not problems.isVisible()
    app.type(app.page.form.fields["dip_max"].number, 2)
    assert problems.isVisible() and "dip_max" in problems.text()
    app.click(app.page.fit.button)
    assert not problems.isVisible()


def test_a_released_workspace_is_not_fitted(new_window, tmp_path):
    path = Path(shutil.copy(SAMPLES / "workspace-1.seisviz", tmp_path))
    stored = load_workspace(path)
    saved(seisviz.from_array(noise(GRID, 1)[:6, :8, :30]), tmp_path / "cube.sgy")
    layers = new_window().open(path).session.workspace.layers
    assert layers == stored.layers and not any(each.fade_noise for each in layers)


@pytest.mark.parametrize("version", [1, 2])
def test_a_saved_preset_is_not_fitted(field_cube, version):
    mine = read_preset(SAMPLES / f"preset-{version}.json")
    layers = preset_layers(mine, OpenSurvey(Cube(str(field_cube))))
    expected = {1: ({"alpha": 0.25}, False), 2: ({"wavelength": 2000}, True)}[version]
    assert layers == mine.layers and (layers[1].parameters, layers[1].fade_noise) == expected
    save_preset("Again", layers)
    assert saved_presets()["Again"].layers == layers


def test_the_opening_slices_cut_the_structure():
    grid = sized(SAMPLINGS["25 m by 4 ms"], 3000, 3000, 400)
    north, east = (each[30, 88] for each in grid.positions())
    cube = reflectors(grid, lambda n, e: dome(n - north, e - east)) + noise(grid, 4)
    volume = grid.volume(cube)
    inline, crossline, _ = telling_position(measure(volume))
    assert abs(inline - volume.inlines[30]) < 20 and abs(crossline - volume.crosslines[88]) < 20
