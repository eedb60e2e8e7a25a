"""The footprint panel, worked with the mouse."""

import threading

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from seisviz_app.panels.footprint import FootprintPanel
from seisviz_app.widgets.theme import apply_theme
from seisviz_app.work.tasks import stop_tasks
from synthetics import Grid, plane

import seisviz
from seisviz.attributes.catalogue import declaration
from seisviz.attributes.footprint.notches import parse_edits
from seisviz.survey.errors import SeisvizError
from seisviz.survey.volume import ArrayVolume

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
GRID = Grid(shape=(40, 48, 75))
PIXEL = 0.006


def settings(**given):
    return declaration("footprint_filter").settings(given)


@pytest.fixture(scope="module")
def source():
    return GRID.volume(GRID.cube(plane(4, 30)) + 0.4 * np.cos(np.pi / 2 * np.arange(48))[:, None])


class Hand:
    """Works the panel, and feeds its edits back as the window does."""

    def __init__(self, qtbot, source):
        self.qtbot, self.source, self.settings, self.sample = qtbot, source, settings(), 30
        self.panel = FootprintPanel()
        qtbot.addWidget(self.panel)
        self.panel.edited.connect(lambda changes: self.show(**changes))
        self.panel.resize(300, 520)
        with qtbot.waitExposed(self.panel):
            self.panel.show()
        self.show()
        self.wait()

    def show(self, **changes):
        self.settings = settings(**self.settings | changes)
        self.panel.show_step(self.source, self.settings, self.sample)

    def wait(self):
        self.qtbot.waitUntil(lambda: not self.panel.busy, timeout=30000)

    def at(self, across_inlines, across_crosslines):
        """The wavenumber's place in the panel."""
        plot = self.panel.plot
        point = plot.getViewBox().mapViewToScene(QPointF(across_crosslines, across_inlines))
        return plot.viewport().mapTo(self.panel, plot.mapFromScene(point))

    def click(self, wavenumber, button=LEFT):
        QTest.mouseMove(self.panel.windowHandle(), self.at(*wavenumber))
        QTest.mouseClick(self.panel.windowHandle(), button, pos=self.at(*wavenumber))

    def drag(self, start, end):
        window, start, end = self.panel.windowHandle(), self.at(*start), self.at(*end)
        QTest.mouseMove(window, start)
        QTest.mousePress(window, LEFT, pos=start)
        QTest.mouseMove(window, (start + end) / 2)
        QTest.mouseMove(window, end)
        QTest.mouseRelease(window, LEFT, pos=end)

    def notches(self, z=148):
        return [
            pytest.approx(notch, abs=PIXEL) for notch in map(tuple, parse_edits(self.settings["notches"])[z])
        ]

    def rings(self):
        return sum(ring.isVisible() for ring in self.panel.plot.rings)


@pytest.fixture
def hand(qtbot, source):
    yield Hand(qtbot, source)
    stop_tasks()


def test_it_shows_the_gate_of_the_slice_with_its_peak_ringed(hand):
    panel = hand.panel
    assert panel.heading.text() == "Gate 2 of 3: 100 to 196 ms, automatic"
    assert panel.status.text() == "Removes stripes 100 m apart."
    assert (hand.rings(), len(panel.plot.peaks.data), hand.settings["notches"]) == (2, 2, "")
    panel.plot.peaks.hide()
    picture = panel.grab().toImage()
    on_peak, across = (picture.pixelColor(hand.at(*k)).lightness() for k in ((0, 0.25), (0.25, 0)))
    assert on_peak > across + 80


def test_the_axes_follow_the_theme_and_keep_their_scale(hand, qapp):
    plot = hand.panel.plot
    for dark in (True, False, True):
        apply_theme(dark)
        paper, axis = plot.grab().toImage().pixelColor(2, 2), plot.getAxis("left")
        assert paper == qapp.palette().window().color() and (paper.lightness() < 128) == dark
        assert axis.textPen().color() == qapp.palette().windowText().color()
        assert axis.scale * axis.autoSIPrefixScale == 1


def test_a_click_adds_a_notch_to_this_gate_alone(hand):
    hand.click((0.3, -0.2))
    assert hand.notches() == [("added", 0, 0.25, 0.04), ("added", 0.3, -0.2, 0.04)]
    assert hand.rings() == 4 and hand.panel.heading.text().endswith("edited")
    hand.sample = 70
    hand.show()
    assert hand.rings() == 2 and hand.panel.heading.text().endswith("automatic")
    assert not hand.panel.busy


@pytest.mark.parametrize("side", [1, -1])
def test_dragging_either_ring_moves_the_notch(hand, side):
    hand.drag((0, side * 0.25), (side * 0.2, side * 0.35))
    assert hand.notches() == [("added", 0.2, 0.35, 0.04)]


def test_dragging_the_handle_widens_the_notch(hand):
    near, far = 0.04 / 2**0.5, 0.12 / 2**0.5
    hand.drag((near, 0.25 + near), (far, 0.25 + far))
    assert hand.notches() == [("added", 0, 0.25, 0.12)]


def test_a_removed_notch_lets_the_stripes_through_until_all_is_automatic_again(hand, source):
    hand.click((0, 0.25))
    assert hand.settings["notches"] == ""
    hand.click((0, -0.25), RIGHT)
    assert (hand.settings["notches"], hand.rings()) == ("at 148", 0)
    kept = seisviz.attribute(source, "footprint_filter", **hand.settings)[:, :, 37]
    np.testing.assert_array_equal(kept, source[:, :, 37])
    hand.qtbot.mouseClick(hand.panel.automatic_button, LEFT)
    assert (hand.settings["notches"], hand.rings()) == ("", 2)


def test_gain_notches_are_edited_apart_and_can_be_used_in_all_gates(hand):
    hand.qtbot.keyClick(hand.panel.kind, Qt.Key.Key_Down)
    assert hand.rings() == 0
    hand.click((0.125, 0.1))
    hand.qtbot.mouseClick(hand.panel.copy_button, LEFT)
    assert hand.notches(None) == [("added", 0, 0.25, 0.04), ("gain", 0.125, 0.1, 0.04)]
    hand.click((0.125, 0.1), RIGHT)
    assert hand.notches() == [("added", 0, 0.25, 0.04)]
    hand.qtbot.mouseClick(hand.panel.gate_button, LEFT)
    assert list(parse_edits(hand.settings["notches"])) == [None]


def test_notches_from_another_survey_are_explained_and_can_be_dropped(hand):
    hand.show(notches="at 9000 added 0.1 0.1 0.04")
    assert "outside this survey" in hand.panel.status.text()
    hand.qtbot.mouseClick(hand.panel.automatic_button, LEFT)
    assert hand.rings() == 2


def test_the_source_is_read_off_the_gui_thread_and_its_failure_is_shown(hand, source):
    readers = []

    class Lost(ArrayVolume):
        def read(self, region):
            readers.append(threading.current_thread())
            raise SeisvizError("The file <b>has gone</b>.")

    hand.source = Lost(source.array, source.geometry)
    hand.show()
    hand.wait()
    assert hand.panel.status.text() == "The file <b>has gone</b>."
    assert readers and threading.main_thread() not in readers
    assert hand.rings() == 0 and not hand.panel.plot.isEnabled()
