import numpy as np
import pytest
from landscape import saved
from PySide6.QtCore import QPointF, Qt
from window_driver import pixels

import seisviz
from seisviz.display.marks import Line, Text
from seisviz.scene.figure import draw_figure
from seisviz.scene.figure_style import FigureStyle
from seisviz.scene.overlays.wiggles import Wiggles

Key = Qt.Key
PERIOD, CREST = 7.3, 30.4
"""In samples, so that no peak is on one."""


@pytest.fixture
def layered(new_window, tmp_path):
    values = np.cos(2 * np.pi * (np.arange(60) - CREST) / PERIOD) * np.ones((3, 301, 1))
    app = new_window().open(saved(seisviz.from_array(values), tmp_path / "layers.sgy"))
    app.preset("amplitude")
    app.key(Key.Key_F6)
    return app


def test_wiggles_come_with_the_zoom_and_swing_to_the_right_at_peaks(layered):
    app, action = layered, layered.window.menus.actions["wiggles"]
    assert not Wiggles().on_section(app.section.flat_view) and not action.isChecked()
    app.wheel(app.section, QPointF(app.section.rect().center()), 4)
    view = app.section.flat_view
    assert action.isChecked()
    x, y = next(mark.points for mark in Wiggles().on_section(view) if isinstance(mark, Line)).T
    samples = (y - view.pixels(0, 0)[1]) / (view.pixels(0, 1) - view.pixels(0, 0))[1]
    assert np.corrcoef(x, np.cos(2 * np.pi * (samples - CREST) / PERIOD))[0, 1] > 0.9999
    peak, trough = (1, 150.4, CREST), (1, 150.4, CREST + PERIOD / 2)
    assert app.colour(app.section, peak)[0] < 20 < app.colour(app.section, trough)[0]
    figure = draw_figure(
        app.session.plan, "inline", FigureStyle(1400, 600, legends=False, axes=False)
    ).pixels()
    assert figure[50:-50, 100:-100, 0].std(axis=1).max() > 50  # without them, every row is of one grey
    app.key(Key.Key_N)
    assert app.colour(app.section, trough)[0] < 20 < app.colour(app.section, peak)[0]
    app.key(Key.Key_U)
    assert not action.isChecked() and app.colour(app.section, trough)[0] > 200


def test_asking_for_wiggles_zooms_in_to_them(layered):
    layered.key(Key.Key_U)
    assert len(Wiggles().on_section(layered.section.flat_view)) > 100


def test_polarity_turns_the_seismic_and_its_legend_and_no_attribute(app):
    before = {slot: each.rgba.astype(int) for slot, each in app.preview.pictures.items()}
    app.click(app.area.section.commands.itemAt(1).widget())
    assert np.array_equal(app.preview.pictures["z"].rgba, before["z"])
    words = [mark.text for mark in app.area.legends.marks if isinstance(mark, Text)]
    assert "Amplitude, polarity reversed" in words and "Coherence" in words
    app.preset("amplitude")
    turned = app.preview.pictures["inline"].rgba[..., :3].astype(int)
    app.key(Key.Key_N)
    assert np.abs(255 - turned - app.preview.pictures["inline"].rgba[..., :3]).max() <= 1


def test_the_ruler_measures_where_it_is_dragged(app):
    app.key(Key.Key_F6)
    app.key(Key.Key_D)
    before, plain, ruler = app.session.workspace, pixels(app.section), app.window.tools.by_mode["ruler"]
    app.drag(
        app.section, *(app.section.position_of(np.array(end)) for end in ((42.0, 20, 10), (42.0, 70, 35)))
    )
    metres = 50 * app.session.plan.geometry.bin_metres[1]
    assert float(ruler.words[0].split()[0]) == pytest.approx(metres, abs=3)
    assert float(ruler.words[1].split()[0]) == pytest.approx(25 * app.session.plan.geometry.z.step, abs=1)
    assert app.session.workspace == before and not np.array_equal(pixels(app.section), plain)
    app.key(Key.Key_Escape)
    assert np.array_equal(pixels(app.section), plain)
