"""Every benchmark, on any cube, as Markdown tables. Nothing else should be running.

.venv/bin/python tests/benchmarks/run.py [CUBE] [--only PART ...] [--large BIG_CUBE]

With no display, put xvfb-run -a -s "-screen 0 1920x1200x24" in front.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1]))  # for the tests' window driver

WINDOW = (1600, 900)
WANDERING_BUDGET = 10**9
_UNTIL_FIRST_PICTURE = """
import os, sys
from PySide6.QtCore import QTimer
import seisviz_app.start as start

def watched(prepare=start.prepare_interpreter):
    from seisviz_app.views.view_3d import View3D

    def paint(view, event, paint=View3D.paintEvent):
        paint(view, event)
        if len(view.scene.panels) == 3:
            QTimer.singleShot(0, lambda: (print(flush=True), view.window().close()))

    View3D.paintEvent = paint
    prepare()

start.prepare_interpreter = watched
start.run_app(sys.argv[1])
"""


def table(heading, rows):
    for cells in (heading, ["---"] * len(heading), *rows):
        print(
            "| "
            + " | ".join(f"{cell:.0f}" if isinstance(cell, float) else str(cell) for cell in cells)
            + " |"
        )
    print(flush=True)


def rates(arguments):
    from rates import check_vectorised, measure_rates

    import seisviz

    found = measure_rates(seisviz.open(arguments.cube))
    print(f"One unit, the rate of bruges: {found[0].unit / 1e6:.3f} million voxels/s\n")
    heading = "Job", "At least", "Aim", "Two threads", "One thread", "Two over one", "Ten times the voxels"
    rows = [
        (
            *(row.job, row.at_least, row.aim, row.two_threads / row.unit, row.one_thread / row.unit),
            *(f"{row.two_threads / row.one_thread:.2f}", row.ten_times_the_voxels / row.unit),
            *(row.batched_numpy / row.unit if row.batched_numpy else "", f"{row.share_of_peak:.0%}"),
        )
        for row in found
    ]
    table((*heading, "Batched NumPy", "Share of peak"), rows)
    packed = [(name, f"{share:.0%}", bits) for name, (share, bits) in check_vectorised().items()]
    table(("Kernel", "Packed arithmetic", "Bits"), packed)


def window(arguments):
    from latency import measure_window

    rows, idle = measure_window(arguments.cube, WINDOW)
    table(("Action", "Median (ms)", "Worst (ms)", "Target (ms)"), rows)
    print(f"Idle window: {idle:.1f}% of a core\n")


def launch(arguments):
    seconds = []
    for _ in range(6):
        started = time.perf_counter()
        with subprocess.Popen(
            [sys.executable, "-c", _UNTIL_FIRST_PICTURE, arguments.cube], stdout=subprocess.PIPE
        ) as app:
            app.stdout.readline()
            seconds.append(time.perf_counter() - started)
    print(f"Launch: median {statistics.median(seconds[1:]):.2f} s, worst {max(seconds[1:]):.2f} s\n")


def memory(arguments):
    from latency import measure_wandering

    empty, peak = measure_wandering(arguments.cube, WINDOW, WANDERING_BUDGET)
    name = Path(arguments.cube).name
    print(f"{name}, 1000 moves in 1 GB: {empty / 1e6:.0f} MB empty, {peak / 1e6:.0f} MB peak\n", flush=True)
    if arguments.large:
        subprocess.run([sys.executable, __file__, arguments.large, "--only", "memory"], check=True)


def large(arguments):
    from large_cube import measure_large_cube

    if arguments.large:
        figures = measure_large_cube(Path(arguments.large), Path(arguments.cube))
        table(
            ("Export", "Figure"),
            [(name.replace("_", " "), f"{value:.4g}") for name, value in figures.items()],
        )


PARTS = {part.__name__: part for part in (rates, window, launch, memory, large)}


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("cube", nargs="?", help="by default, the demo survey")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument(
        "--large", help="a cube far larger than 1 GB, to browse and export within that budget"
    )
    arguments = parser.parse_args()
    if arguments.cube is None:
        from seisviz.demo.cached import demo_path

        arguments.cube = str(demo_path())
    if len(arguments.only) > 1:
        # A process each, so that none inherits another's memory or threads.
        extra = ["--large", arguments.large] if arguments.large else []
        for name in arguments.only:
            subprocess.run([sys.executable, __file__, arguments.cube, *extra, "--only", name], check=True)
        return
    with tempfile.TemporaryDirectory() as settings:
        os.environ["SEISVIZ_SETTINGS"] = settings
        PARTS[arguments.only[0]](arguments)


if __name__ == "__main__":
    main()
