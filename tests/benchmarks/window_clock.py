"""The real window, timed from an input event to the frames that follow it."""

import time
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QObject, Qt, QTimer
from PySide6.QtWidgets import QApplication
from seisviz_app.graphics import request_opengl
from seisviz_app.start import prepare_interpreter
from seisviz_app.work.tasks import tasks_running
from window_driver import Driver

WINDOW = (1600, 900)
STEPS = (Qt.Key.Key_Up, Qt.Key.Key_Right, Qt.Key.Key_PageDown)


class Clock(QObject):
    """Stands in for pytest-qt's bot, waiting as the real event loop does, and notes when frames end."""

    def __init__(self):
        super().__init__()
        self.frames, self.on_frame, self._painted, self.ticks = [], lambda: None, [], []
        self.pulse = QTimer(self, interval=4, timerType=Qt.TimerType.PreciseTimer)
        self.pulse.timeout.connect(lambda: self.ticks.append(time.perf_counter()))
        self.pulse.start()

    def watch(self, state):
        """Each frame from now on is noted with `state()`."""
        self.frames, self.on_frame, self._painted = [], state, []

    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint:
            self._painted[:] = [self.on_frame()]
        return False

    def waitUntil(self, condition, timeout=None):
        deadline = time.perf_counter() + 600
        while not condition():
            assert time.perf_counter() < deadline, "the window never got there"
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
            if self._painted:
                self.frames.append((time.perf_counter(), self._painted.pop()))

    def waitExposed(self, window):
        self.waitUntil(lambda: window.windowHandle().isExposed())

    def pause(self, seconds):
        end = time.perf_counter() + seconds
        self.waitUntil(lambda: time.perf_counter() > end)


class Times(NamedTuple):
    """Milliseconds."""

    whole: float
    sharp: float


class Bench:
    def __init__(self):
        request_opengl()
        self.application = QApplication.instance() or QApplication([])
        prepare_interpreter()
        self.clock, self.stalls = Clock(), []
        self.app = Driver(self.clock, WINDOW)
        for widget in (self.app.view, self.app.section.viewport(), self.app.map.viewport()):
            widget.installEventFilter(self.clock)

    def open(self, path):
        """Until it has a whole picture, and a large one its bricked copy."""
        self.app.drop(path)
        self.clock.waitUntil(
            lambda: self.app.preview.pictures and not tasks_running() and self.app.preview.whole
        )

    def time(self, action, until="sharp"):
        """To the end of the first frame that is whole, and of the first that is sharp."""
        preview, clock = self.app.preview, self.clock
        clock.watch(lambda: Times(preview.whole, preview.sharp))
        clock.ticks = [start := time.perf_counter()]
        action()
        last_busy = time.perf_counter()

        def is_there():
            nonlocal last_busy
            last_busy = last_busy if preview.settled else time.perf_counter()
            unchanged = time.perf_counter() > last_busy + 2  # it had nothing to draw
            return unchanged or (clock.frames and getattr(clock.frames[-1][1], until))

        clock.waitUntil(is_there)
        self.stalls.append(1000 * np.diff([*clock.ticks, time.perf_counter()]).max())
        ends = [next((when for when, state in clock.frames if state[stage]), np.nan) for stage in (0, 1)]
        clock.watch(lambda: None)
        return Times(*(1000 * (end - start) for end in ends))

    def preset(self, name, until="sharp"):
        if self.app.session.workspace.preset != name:
            self.time(self.app.window.presets.buttons[name].click, until)

    def jump(self, axis):
        """To a slice far from the last one, by typing its number."""
        plan = self.app.session.plan
        values = plan.geometry.axes[axis].values
        box = self.app.area.slices.controls[axis].number
        box.setFocus()
        box.lineEdit().setText(
            box.textFromValue(values[(plan.indices[axis] + round(0.382 * len(values))) % len(values)])
        )
        self.clock.pause(0.03)
        return self.time(lambda: self.app.press(box, Qt.Key.Key_Return))

    def step(self, axis):
        plan = self.app.session.plan
        if plan.indices[axis] == plan.geometry.shape[axis] - 1:
            self.jump(axis)
        return self.time(lambda: self.app.press(self.app.view, STEPS[axis]))

    def rest(self):
        self.clock.waitUntil(lambda: self.app.preview.idle)
