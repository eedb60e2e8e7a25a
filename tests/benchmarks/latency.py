"""How soon the real window answers, with the presets fitted to the survey."""

import contextlib
import functools
import os
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
import psutil
from large_cube import private_bytes
from PySide6.QtCore import Qt
from window_clock import Bench

from seisviz.engine.budget import budget
from seisviz.engine.cache import cache
from seisviz.engine.drafts import draft_strides
from seisviz.survey.disk_cache import allowance
from seisviz.workspace.presets import BUILT_IN

ROWS = {
    "draft section": ("Nothing cached, a whole draft: section", 150, 1000),
    "draft slice": ("… time or depth slice", 150, 1000),
    "sharp section": ("Nothing cached, sharp at the screen's resolution: section", 600, 3000),
    "sharp slice": ("… time or depth slice", 600, 3000),
    "warm section": ("Background work done, sharp: section", 100, 500),
    "warm slice": ("… time or depth slice", 100, 500),
    "wavelength": ("Dragging Wavelength, each draft", 100, 300),
    "window": ("Dragging Window height, each draft", 100, 300),
    "step section": ("Amplitude step: section", 33, 100),
    "step slice": ("… time or depth slice", 33, 100),
    "colour": ("Colour change, three layers", 33, 100),
    "launch": ("Launch to a whole picture, on a survey opened before", 2500, 4000),
    "stall": ("Longest stall of the event loop in each of the actions above", 50, 50),
    "stall first": ("… and in the first use of each preset after launch", 50, 50),
    "objects step": ("With 500 faults and 500 wells: amplitude step", None, None),
    "objects turn": ("… each frame of turning the cube", None, None),
}
"""Their words, and their targets in milliseconds on an ordinary survey and on a large one."""
_QUIET_SECONDS = 0.35
"""After this, an edit is a new gesture."""
_UNTIL_WHOLE = """
import sys
from PySide6.QtCore import QTimer
import seisviz_app.start as start

def watched(prepare=start.prepare_interpreter):
    from seisviz_app.views.view_3d import View3D

    def paint(view, event, paint=View3D.paintEvent):
        paint(view, event)
        if len(view.scene.panels) == 3 and view.window().preview.whole:
            QTimer.singleShot(0, lambda: (print(flush=True), view.window().close()))

    View3D.paintEvent = paint
    prepare()

start.prepare_interpreter = watched
start.run_app(sys.argv[1])
"""


class Session(Bench):
    def __init__(self, path):
        super().__init__()
        self.times = defaultdict(list)
        self.open(path)
        self.large = len(draft_strides(self.app.session.plan.geometry)) > 1

    @contextlib.contextmanager
    def without_background_work(self):
        prefetch = self.app.preview.prefetch
        prefetch.resume = lambda ranks: None
        prefetch.stand_aside()
        yield
        del prefetch.resume

    def cold(self):
        """No memory, no disk cache and no background work. A large survey is left refining."""
        allowance.keeps_results = False
        with self.without_background_work():
            for number, name in enumerate(BUILT_IN[1:]):
                self.preset(name, "whole" if self.large else "sharp")
                for kind, axis in ("slice", 2), ("section", number % 2):
                    self.clock.pause(0 if self.large and axis < 2 else _QUIET_SECONDS)
                    cache.clear()
                    whole, sharp = self.jump(axis)
                    self.times[f"draft {kind}"].append((whole, name))
                    self.times[f"sharp {kind}"].append((sharp, name))
        allowance.keeps_results = True

    def warm(self):
        """A large survey waits for the background work of one preset, whose dips serve the others."""
        for name in ("shape", "coherence", "curvature") if self.large else BUILT_IN[1:7]:
            self.preset(name)
            if name == "shape" or not self.large:
                self.rest()
            if name == "shape":
                self.colours()
            for axis in (0, 1, 2, 2):
                self.clock.pause(_QUIET_SECONDS)
                self.times["warm slice" if axis == 2 else "warm section"].append(
                    (self.jump(axis).sharp, name)
                )

    def colours(self):
        controls = self.app.page.colours
        nudge = functools.partial(self.app.press, controls.opacity.slider, Qt.Key.Key_Left)
        for change in (nudge, controls.ends[1].stepUp) * 6:
            self.times["colour"].append((self.time(change).sharp, "shape"))

    def drags(self):
        for row, name, field, values in (
            ("wavelength", "shape", "wavelength", np.geomspace(300, 4000, 12).round(-1)),
            ("window", "coherence", "window_samples", range(7, 55, 4)),
        ):
            self.preset(name)
            box = self.app.page.form.fields[field].number
            for value in (each for each in values if each != box.value()):
                self.times[row].append(
                    (self.time(functools.partial(box.setValue, value), "whole").whole, value)
                )

    def steps(self):
        self.preset("amplitude")
        for axis in (0,) * 6 + (1,) * 6 + (2,) * 8:
            self.times["step slice" if axis == 2 else "step section"].append((self.step(axis).sharp, axis))

    def objects(self):
        from many_objects import with_many_objects

        session = self.app.session
        self.preset("amplitude")
        self.time(lambda: session.edit(with_many_objects(session.workspace, session.plan.geometry)))
        for axis in (0, 1, 2) * 3:
            self.times["objects step"].append((self.step(axis).sharp, axis))
        for _ in range(8):
            turn = functools.partial(session.look, camera=self.app.view.projector.turned(6, 0))
            self.times["objects turn"].append((self.time(turn, "whole").whole, ""))


def launches(path, count=3):
    for _ in range(count):
        with tempfile.TemporaryDirectory() as settings:
            started, command = time.perf_counter(), [sys.executable, "-c", _UNTIL_WHOLE, path]
            # An installation has its bytecode; without it, every launch would compile our source again.
            environment = os.environ | {"SEISVIZ_SETTINGS": settings, "PYTHONDONTWRITEBYTECODE": ""}
            with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment) as app:
                app.stdout.readline()
                yield 1000 * (time.perf_counter() - started), ""


def measure_window(path, parts):
    """By row: each time in milliseconds, with what it was of."""
    bench = Session(path)
    with bench.without_background_work():
        for name in BUILT_IN[::-1]:  # loads every kernel
            bench.preset(name, "whole")
    bench.times["stall first"] = [(each, "") for each in bench.stalls]
    bench.stalls.clear()
    for part in ("cold", "warm", "drags", "steps", "objects"):
        if part == "objects":
            bench.times["stall"] = [(each, "") for each in bench.stalls]
        if part in parts:
            started = time.perf_counter()
            getattr(bench, part)()
            print(f"{Path(path).name}, {part}: {time.perf_counter() - started:.0f} s", file=sys.stderr)
    bench.app.close()
    return bench.times | ({"launch": list(launches(path))} if "launch" in parts else {})


def measure_wandering(path, memory, moves=1000):
    """Private bytes with the window empty, and at their peak through random moves and changes of setting."""
    budget.set(memory=memory)
    bench, process, random = Bench(), psutil.Process(), np.random.default_rng(0)
    bench.clock.pause(0.5)
    app, empty, peak = bench.app, private_bytes(process), 0
    bench.open(path)

    def watch():
        nonlocal peak
        peak = max(peak, private_bytes(process))

    bench.clock.pulse.timeout.connect(watch)
    for move in range(moves):
        choice = random.random()
        sliders = [field.slider for field in app.page.form.fields.values() if hasattr(field, "slider")]
        if choice < 0.05:
            app.window.presets.buttons[random.choice(BUILT_IN[1:])].click()
        elif choice < 0.3 and sliders:
            slider = sliders[random.integers(len(sliders))]
            slider.setValue(int(random.integers(slider.maximum() // 2 + 1)))
        else:
            axis = int(random.integers(3))
            app.area.slices.controls[axis].slider.setValue(
                int(random.integers(app.session.plan.geometry.shape[axis]))
            )
        # Now and then long enough for the exact picture and the background work to fill the caches.
        bench.clock.pause(random.exponential(0.1) if move % 100 < 99 else 10)
    app.close()
    return empty, peak
