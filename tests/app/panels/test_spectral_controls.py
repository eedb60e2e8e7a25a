"""The spectrum's handles, the azimuth dial, and the preset bar, through the mouse."""

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QToolButton
from synthetics import Grid
from window_driver import pixels

import seisviz
from seisviz.workspace.presets import BUILT_IN


def at_frequency(spectrum, frequency):
    return QPointF(spectrum.mapFromScene(spectrum.plotItem.vb.mapViewToScene(QPointF(frequency, 0.8))))


def test_dragging_a_handle_changes_one_frequency_and_the_picture(app):
    app.preset("spectral")
    spectrum, fitted = app.page.form.spectrum, app.session.workspace.layers[1].parameters
    frequencies = [fitted[f"{colour}_frequency"] for colour in ("red", "green", "blue")]
    assert 12 < frequencies[0] < frequencies[1] < frequencies[2] < 55
    assert [handle.value() for handle in spectrum.handles] == frequencies
    before, start = pixels(app.map), at_frequency(spectrum, frequencies[2])
    app.hover(spectrum, start)
    app.drag(spectrum, start, at_frequency(spectrum, 80))
    changed = app.session.workspace.layers[1].parameters
    assert changed == fitted | {"blue_frequency": pytest.approx(80, abs=1.5)}
    assert app.page.form.fields["blue_frequency"].number.value() == changed["blue_frequency"]
    assert (pixels(app.map) != before).any(axis=2).mean() > 0.05
    app.hover(app.map, app.map.position_of(np.array([30.0, 30, 24])))
    assert f"{changed['blue_frequency']:g} Hz" in app.window.status.line.text()
    app.key(Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert [handle.value() for handle in spectrum.handles] == frequencies


def test_a_frequency_has_the_surveys_unit_and_stops_short_of_nyquist(new_window, tmp_path):
    grid = Grid((12, 12, 80), domain="depth", sample_interval=10.0)
    seisviz.export(grid.survey(lambda north, east: 0 * north), tmp_path / "depth.sgy")
    app = new_window().open(tmp_path / "depth.sgy")
    app.contents.layers.add_attribute("spectral_magnitude")
    app.settle()
    spectrum, field = app.page.form.spectrum, app.page.form.fields["frequency"]
    start = at_frequency(spectrum, spectrum.handles[0].value())
    app.hover(spectrum, start)
    app.drag(spectrum, start, at_frequency(spectrum, 51))
    assert field.number.text() == "49 cycles/km" and not app.session.plan.problems
    assert spectrum.handles[0].value() == 49


def test_the_dial_turns_euler_curvature(app):
    app.contents.layers.add_attribute("k_euler")
    app.settle()
    dial, before = app.page.form.fields["azimuth"].slider, pixels(app.map)
    app.drag(dial, dial.point(10), dial.point(90))
    assert app.session.workspace.layers[-1].parameters["azimuth"] == 90
    assert (pixels(app.map) != before).any(axis=2).mean() > 0.02
    app.click(dial, dial.point(270))
    assert app.session.workspace.layers[-1].parameters["azimuth"] == 270


def test_every_button_of_the_bar_is_in_sight_at_1366_pixels(app):
    bar = app.window.presets
    buttons = [each for each in map(bar.widgetForAction, bar.actions()) if isinstance(each, QToolButton)]
    assert app.window.width() == 1366 and list(bar.buttons) == list(BUILT_IN)
    assert all(each.isVisible() and each.width() >= each.sizeHint().width() for each in buttons)
    app.window.resize(2200, 768)
    app.until(lambda: buttons[-1].toolButtonStyle() == Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
