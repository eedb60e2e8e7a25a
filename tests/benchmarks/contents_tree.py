"""The window with 2,000 objects: `python tests/benchmarks/contents_tree.py`.

It prints the median time that the GUI thread spends on each edit, up to the finished frame.
"""

import importlib
import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

TESTS = Path(__file__).parents[1]
COUNT = 2000


def main(folder):
    os.environ["SEISVIZ_SETTINGS"] = str(folder)
    sys.path.insert(0, str(TESTS))
    for name in ("seisviz.workspace.kinds", "seisviz.scene.overlays", "seisviz_app.features"):
        importlib.import_module(name).__path__.append(str(TESTS / "toy_kind" / name.split(".")[-1]))
    from landscape import landforms, saved
    from latency import Bench

    from seisviz.workspace.edits import point_at

    cube = saved(landforms(), folder / "cube.sgy")
    app = Bench(cube, (1366, 768)).app.open(cube)
    session, kites, geometry = app.session, app.contents.group("kites"), app.session.plan.geometry
    places = np.random.default_rng(0).uniform(0, geometry.shape, (COUNT, 3))
    np.savetxt(folder / "flock.txt", [point_at(geometry, place) for place in places], header="kites")
    app.open(folder / "flock.txt")
    scroll = app.contents.tree.verticalScrollBar()
    edits = {
        "Scroll": lambda n: scroll.setValue(300 * n + 1),
        "Select one": lambda n: session.select_several("kites", [n]),
        "Select all": lambda n: session.select_several("kites", range(n, COUNT)),
        "Tick one": lambda n: kites.change([n], visible=False),
        "Tick all": lambda n: kites.change(range(COUNT), visible=n % 2 == 0),
        "Rename": lambda n: kites.rename(n, f"Renamed {n}"),
        "Move the first to the end": lambda n: kites.move([0], COUNT),
        "Remove the first": lambda n: kites.remove([0]),
        "Step a slice": lambda n: session.step(0, 1),
    }
    for title, edit in edits.items():
        times = []
        for round_ in range(5):
            start = time.thread_time()
            edit(round_)
            app.settle()
            times.append(1000 * (time.thread_time() - start))
        print(f"{title}: {statistics.median(times):.0f} ms")
    app.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
