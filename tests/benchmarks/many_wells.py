"""Browsing with 500 wells, against the same window with none. Times are the process's CPU time, in ms.

.venv/bin/python tests/benchmarks/many_wells.py CUBE      (with no display, put xvfb-run -a in front)
"""

import statistics
import sys
import time
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1]))  # for the tests' window driver

import numpy as np
from latency import STEPS, Bench
from msgspec.structs import replace
from run import WINDOW, table

from seisviz.survey.well import Well
from seisviz.survey.well_path import WellPath
from seisviz.workspace.kind import with_settings
from seisviz.workspace.kinds.wells import StoredWell, with_wells


def field(geometry, count=500):
    """Half are deviated. Each has five tops, and a log of 10,000 readings."""
    random, bottom = np.random.default_rng(0), geometry.z.last / geometry.z.step * geometry.sample_metres()
    md = np.linspace(0, bottom, 10_000)
    for number in range(count):
        tilt, turn = [0, 0, *[number % 2 * random.uniform(10, 60)] * 2], [random.uniform(0, 360)] * 4
        yield Well(
            f"W-{number}",
            tuple(map(float, geometry.to_map(*random.uniform(0, geometry.shape[:2])))),
            0.0,
            WellPath.from_angles(bottom * np.array([0, 0.5, 0.8, 1]), tilt, turn),
            z_unit=geometry.z_unit,
            logs={"MD": md, "GR": 70 + 30 * np.sin(md / 40) + random.normal(0, 8, len(md))},
            tops={f"Top {n}": bottom * (0.6 + 0.07 * n) for n in range(5)},
            columns={"Oil": random.lognormal()},
        )


def main(path):
    bench = Bench(path, WINDOW)
    app, session = bench.app.open(path), bench.app.session
    app.preset("amplitude")
    bench.rest()

    def cost(action):
        start = time.process_time()
        action()
        app.until(lambda: app.preview.settled)
        for _ in range(3):
            bench.application.processEvents()
        return 1000 * (time.process_time() - start)

    def turn():
        camera = app.view.projector.camera
        session.look(camera=replace(camera, azimuth=camera.azimuth + 2))

    actions = [lambda key=key: app.press(app.view, key) for key in STEPS] + [turn]
    drilled = with_wells(session.workspace, map(StoredWell, field(session.plan.geometry)))
    states = {
        "None": session.workspace,
        "500, with tops": drilled,
        "500, with a log and bubbles too": with_settings(drilled, "wells", log="GR", bubbles="Oil"),
    }
    rows = []
    for name, workspace in states.items():
        first = cost(lambda workspace=workspace: session.edit(workspace))
        rows.append([name, first, *(statistics.median(cost(each) for _ in range(7)) for each in actions)])
    table(("Wells", "Showing them", "Inline step", "Crossline step", "Slice step", "Turning"), rows)
    app.close()


if __name__ == "__main__":
    main(sys.argv[1])
