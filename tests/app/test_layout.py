"""Nothing is clipped or misplaced on a small or a dense screen."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QToolButton
from seisviz_app.panels.fields import Folding
from seisviz_app.views.face_image import FaceImage
from seisviz_app.widgets.plot import Plot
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


def test_a_thin_line_stays_even_where_samples_share_a_pixel(qtbot):
    rgba = np.full((1600, 1600, 4), 255, np.uint8)
    rows = np.arange(1600)
    rgba[rows, 400 + rows // 3, :3] = 0
    plot, image = Plot(background="white"), FaceImage()
    qtbot.addWidget(plot)
    image.show_pixels(rgba)
    plot.addItem(image)
    plot.plotItem.showAxes(False)
    plot.resize(300, 300)
    with qtbot.waitExposed(plot):
        plot.show()
    darkest = pixels(plot)[40:260, 20:280, 0].min(axis=1)
    assert (darkest < 240).all() and (darkest > 150).all()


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
