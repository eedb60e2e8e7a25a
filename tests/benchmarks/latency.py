"""The real window, from the input event to the finished frame."""

import functools
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
from large_cube import private_bytes
from PySide6.QtCore import QEvent, QEventLoop, QObject, Qt, QTimer
from PySide6.QtWidgets import QApplication
from seisviz_app.graphics import request_opengl
from seisviz_app.preview import prefetch
from seisviz_app.start import prepare_interpreter
from window_driver import Driver

import seisviz
from seisviz.display.sheets import Sheets
from seisviz.engine.budget import budget
from seisviz.engine.cache import cache
from seisviz.workspace.presets import BUILT_IN

STEPS = (Qt.Key.Key_Up, Qt.Key.Key_Right, Qt.Key.Key_PageDown)
SLOTS = ("inline", "crossline", "z")


class Clock(QObject):
    """Stands in for pytest-qt's bot, waiting as the real event loop does, and notes when frames end."""

    def __init__(self):
        super().__init__()
        self.frames, self.on_frame, self._painted = [], lambda: None, False
        self.ticks = []
        self.pulse = QTimer(self, interval=4, timerType=Qt.TimerType.PreciseTimer)
        self.pulse.timeout.connect(lambda: self.ticks.append(time.perf_counter()))
        self.pulse.start()

    def eventFilter(self, watched, event):
        self._painted |= event.type() == QEvent.Type.Paint
        return False

    def waitUntil(self, condition, timeout=None):
        deadline = time.perf_counter() + 300
        while not condition():
            assert time.perf_counter() < deadline, "the window never got there"
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
            if self._painted:
                self._painted = False
                self.frames.append((time.perf_counter(), self.on_frame()))

    def waitExposed(self, window):
        self.waitUntil(lambda: window.windowHandle().isExposed())

    def pause(self, seconds):
        end = time.perf_counter() + seconds
        self.waitUntil(lambda: time.perf_counter() > end)

    def longest_stall(self):
        return 1000 * np.diff(self.ticks).max()


class Bench:
    def __init__(self, path, size):
        request_opengl()
        self.application = QApplication.instance() or QApplication([])
        prepare_interpreter()
        self.clock, self.path, self.rows = Clock(), path, []
        self.app = Driver(self.clock, size)
        for widget in (self.app.view, self.app.section.viewport(), self.app.map.viewport()):
            widget.installEventFilter(self.clock)
        self.random = np.random.default_rng(0)

    def time(self, action, slot=None):
        """Milliseconds to the last frame, and to the first that shows a finished tile in `slot`."""
        app, clock = self.app, self.clock
        before = app.preview.pictures.get(slot)

        def has_tiles():
            picture = app.preview.pictures.get(slot)
            return (
                picture
                and (before is None or picture.order.key != before.order.key)
                and picture.current.any()
            )

        clock.frames, clock.on_frame = [], has_tiles
        start = time.perf_counter()
        action()
        clock.waitUntil(lambda: app.preview.settled and clock.frames)
        clock.pause(0.03)
        first = next((when for when, tiles in clock.frames if tiles), np.nan)
        return 1000 * (clock.frames[-1][0] - start), 1000 * (first - start)

    def time_drop(self):
        self.clock.frames, self.clock.on_frame = [], lambda: len(self.app.preview.pictures) == 3
        start = time.perf_counter()
        self.app.drop(self.path)
        self.clock.waitUntil(lambda: any(shown for _, shown in self.clock.frames))
        return 1000 * (self.clock.frames[-1][0] - start), 0

    def report(self, name, target, times, first_target=None):
        finished, first = np.transpose(times)
        self.rows.append((name, statistics.median(finished), max(finished), target))
        if first_target:
            self.rows.append(("  first tiles", statistics.median(first), max(first), first_target))

    def jump(self, axis):
        """To a slice far from the last one, by typing its number."""
        values = self.app.session.plan.geometry.axes[axis].values
        index = (self.app.session.plan.indices[axis] + round(0.382 * len(values))) % len(values)
        box = self.app.area.slices.controls[axis].number
        box.setFocus()
        box.lineEdit().setText(box.textFromValue(values[index]))
        self.clock.pause(0.03)
        return self.time(lambda: self.app.press(box, Qt.Key.Key_Return), SLOTS[axis])

    def step(self, axis):
        if self.app.session.plan.indices[axis] == self.app.session.plan.geometry.shape[axis] - 1:
            self.jump(axis)
        return self.time(lambda: self.app.press(self.app.view, STEPS[axis]))

    def rest(self):
        self.clock.waitUntil(lambda: self.app.preview.idle)

    def cold(self):
        app, rounds = self.app, range(7)
        app.preview.prefetch.resume = lambda ranks: None

        def forget():
            self.rest()
            cache.clear()

        self.report(
            "Inline or crossline, coherence, nothing cached",
            200,
            [forget() or self.jump(n % 2) for n in range(14)],
        )
        self.report(
            "Time slice, coherence, nothing cached", 1000, [forget() or self.jump(2) for _ in rounds], 150
        )
        app.area.show_only(app.area.section)
        for name in ("shape", "strike", "convergence"):
            times = []
            for _ in rounds:
                app.preset("amplitude")
                forget()
                app.session.plan.survey.sheets = Sheets()
                self.jump(0)
                times.append(self.time(app.window.presets.buttons[name].click, "inline"))
            self.report(f"{name.capitalize()} preset on a section, nothing cached", 1000, times, 300)
        app.area.show_only(None)
        del app.preview.prefetch.resume

    def light(self):
        app = self.app
        app.preset("amplitude")
        for axis in range(3):
            self.report(f"Amplitude step: {SLOTS[axis]}", 33, [self.step(axis) for _ in range(15)])
        app.preset("shape")
        self.rest()
        controls = app.page.colours
        nudge = functools.partial(self.app.press, controls.opacity.slider, Qt.Key.Key_Left)
        self.report("Opacity change, shape preset", 33, [self.time(nudge) for _ in range(15)])
        self.report(
            "Colour range change, shape preset", 33, [self.time(controls.ends[1].stepUp) for _ in range(15)]
        )

    def any_slice(self, state):
        for name in BUILT_IN[1:]:
            self.app.preset(name)
            for title, axes in (("sections", (0, 1) * 3), ("time slice", (2,) * 5)):
                self.report(
                    f"{state}: {name}, {title}", 150, [self.rest() or self.jump(axis) for axis in axes]
                )

    def warm(self):
        app, ahead = self.app, []
        self.any_slice("Prefetch done")
        self.rest()
        cache.clear()
        app.preview.restart()
        chosen = prefetch._worth_keeping
        prefetch._worth_keeping = lambda volumes: [step for step in chosen(volumes) if step.name == "dip"]
        self.any_slice("Only the dips in")
        for name in BUILT_IN[1:]:
            app.preset(name)
            self.rest()
            for axis in range(3):
                self.step(axis)
                ahead += [self.clock.pause(0.4) or self.step(axis) for _ in range(2)]
        self.report("Next slice after a pause, every preset", 50, ahead)
        for name, field, values in (
            ("shape", "alpha", (0.3, 0.6, 0.4, 0.8, 0.25, 1, 0.45)),
            ("coherence", "window_samples", (9, 13, 7, 15, 17)),
        ):
            app.preset(name)
            box = app.page.form.fields[field].number
            self.report(
                f"New {field} on three slices",
                300,
                [self.rest() or self.time(lambda b=box, v=v: b.setValue(v)) for v in values],
            )
        box = app.page.form.fields["window_traces"].number
        app.type(app.page.form.fields["window_samples"].number, 11)
        self.report(
            "New window_traces (5, then 7) on three slices",
            300,
            [self.rest() or self.time(lambda v=v: box.setValue(v)) for v in (5, 7)],
        )
        prefetch._worth_keeping = chosen

    def stalls(self):
        app, clock = self.app, self.clock
        app.preset("shape")
        for title, exporting in (("browsing", False), ("browsing during an export", True)):
            with tempfile.TemporaryDirectory() as folder:
                self.rest()
                if exporting:
                    volume = seisviz.attribute(app.session.plan.survey.volume, "coherence", dip_max=20)
                    app.window.exports.queue.start([(volume, Path(folder, "out.sgy"))])
                stalls = []
                while len(stalls) < 15 or app.window.exports.queue.busy:
                    clock.ticks = [time.perf_counter()]
                    self.jump(len(stalls) % 3)
                    clock.pause(0.1)
                    stalls.append((clock.longest_stall(), 0))
                self.report(f"Longest stall in each move, {title}", 50, stalls)

    def idle_cpu_percent(self):
        self.rest()
        self.clock.pause(2)
        self.clock.pulse.stop()
        loop, started = QEventLoop(), time.process_time()
        QTimer.singleShot(3000, loop.quit)
        loop.exec()
        self.clock.pulse.start()
        return 100 * (time.process_time() - started) / 3

    def wander(self, moves):
        """Peak private bytes through random slice moves and parameter changes, some in mid-computation."""
        app, process, peak = self.app, psutil.Process(), 0
        for _ in range(moves):
            choice = self.random.random()
            if choice < 0.05:
                app.window.presets.buttons[self.random.choice(BUILT_IN[1:])].click()
            elif choice < 0.3:
                sliders = [
                    field.slider for field in app.page.form.fields.values() if hasattr(field, "slider")
                ]
                slider = sliders[self.random.integers(len(sliders))]
                slider.setValue(int(self.random.integers(slider.maximum() // 2 + 1)))
            else:
                axis = int(self.random.integers(3))
                app.area.slices.controls[axis].slider.setValue(
                    int(self.random.integers(app.session.plan.geometry.shape[axis]))
                )
            self.clock.pause(self.random.exponential(0.1))
            peak = max(peak, private_bytes(process))
        return peak


def measure_window(path, size, parts=("cold", "light", "warm", "stalls")):
    bench = Bench(path, size)
    bench.report("Drop to the first slices", 2000, [bench.time_drop()])
    for name in BUILT_IN[::-1][:-1]:  # loads every kernel
        bench.app.preset(name)
    for part in parts:
        getattr(bench, part)()
    idle = bench.idle_cpu_percent()
    bench.app.close()
    return bench.rows, idle


def measure_wandering(path, size, memory, moves=1000):
    """Private bytes with the window empty, and at their peak."""
    budget.set(memory=memory)
    bench = Bench(path, size)
    bench.clock.pause(0.5)
    empty = private_bytes(psutil.Process())
    bench.app.open(path)
    peak = bench.wander(moves)
    bench.app.close()
    return empty, peak
