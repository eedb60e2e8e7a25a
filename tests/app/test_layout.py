"""Nothing is clipped or misplaced on a small or a dense screen."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
from landscape import saved
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton
from seisviz_app.panels.fields import Folding
from window_driver import pixels

import seisviz
from seisviz.attributes.catalogue import catalogue
from seisviz.display.bearings import scale_bar
from seisviz.workspace.model import Conditioner


def test_every_page_fits_a_small_screen(new_window, cube):
    app = new_window(size=(1280, 720)).open(cube)
    inspector, contents = app.window.inspector, app.window.contents
    width = inspector.width()
    families = {each.family: each.name for each in catalogue().values()}
    filters = [each.name for each in catalogue().values() if each.family == "conditioning"]
    for add, item in [
        *((contents.layers.add_attribute, name) for name in families.values()),
        *((contents.chain.add, Conditioner(name)) for name in filters),
    ]:
        add(item)
        for folding in app.page.findChildren(Folding):
            folding.handle.setChecked(True)
        app.settle()
        assert inspector.widget().width() <= inspector.viewport().width(), item
        assert inspector.width() == width, item
        assert app.window.size().toTuple() == (1280, 720), item
        app.session.undo()
    overflow = app.window.presets.findChild(QToolButton, "qt_toolbar_ext_button")
    assert not overflow.isVisible()


def test_a_thin_fault_stays_even_where_traces_share_a_pixel(new_window, tmp_path):
    values, rows = np.ones((1200, 1200, 2), np.float32), np.arange(1200)
    values[rows, 300 + rows // 3] = 0
    coherence = seisviz.from_array(values)
    coherence.name = "coherence"
    app = new_window().open(saved(coherence, tmp_path / "coherence.zarr"))
    app.preset("amplitude")
    app.session.set(slices=(False, False, True))
    app.key(Qt.Key.Key_T)
    for view, place in (app.map, app.map.position_of), (app.view, app.in_3d):
        assert min(app.preview.pictures_of(view.parent())["z"].factors) > 1
        image, on_fault = pixels(view)[..., 0], np.c_[rows, 300 + rows // 3, 0 * rows + 1.0][40:560:7]
        points = [place(each).toPoint() for each in on_fault]
        assert (
            max(image[each.y() - 1 : each.y() + 2, each.x() - 2 : each.x() + 3].min() for each in points)
            < 200
        )
        assert app.colour(view, (300, 900, 1))[0] == 255


def test_picking_and_pixels_hold_on_a_dense_screen(qapp):
    """Qt reads the scale once, so the tests that aim the mouse run again in a process of their own."""
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "-k", "drag or cursor"]
    run = subprocess.run(
        [*command, Path(__file__).parent / "views/test_browsing.py"],
        env=os.environ | {"QT_SCALE_FACTOR": "1.5"},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout


def test_the_scale_bar_fits_a_narrow_view():
    geometry = seisviz.from_array(np.zeros((2, 3, 4))).geometry
    for metres_per_pixel in np.geomspace(1, 1000, 50):
        plate = scale_bar(12, 0, 115, metres_per_pixel, geometry)[0]
        assert np.max(np.array(plate.points)[:, 0]) <= 115
