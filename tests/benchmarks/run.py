"""Every benchmark, on any cube, as Markdown tables. Nothing else should be running.

.venv/bin/python tests/benchmarks/run.py [CUBE] [--only PART ...] [--large BIG_CUBE]

With no display, put xvfb-run -a -s "-screen 0 1920x1200x24" in front.
"""

import argparse
import math
import multiprocessing
import os
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1]))  # for the tests' window driver

ACTIONS = ("cold", "warm", "drags", "steps", "objects", "launch")
WANDERING_BUDGET = 10**9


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

    found = measure_rates(seisviz.open(arguments.cube), arguments.jobs)
    print(f"One unit, the rate of bruges: {found[0].unit / 1e6:.3f} million voxels/s\n")
    heading = "Job", "At least", "Aim", "Two threads", "One thread", "Two over one", "Ten times the voxels"
    rows = [
        (
            *(row.job, row.at_least, row.aim, row.two_threads / row.unit, row.one_thread / row.unit),
            *(f"{row.two_threads / row.one_thread:.2f}", row.ten_times_the_voxels / row.unit),
            *(row.batched_numpy / row.unit if row.batched_numpy else "", f"{row.share_of_peak:.0%}"),
            1000 * row.slice_seconds,
        )
        for row in found
    ]
    table((*heading, "Batched NumPy", "Share of peak", "Depth slice (ms)"), rows)
    if arguments.jobs:
        return
    packed = [(name, f"{share:.0%}", bits) for name, (share, bits) in check_vectorised().items()]
    table(("Kernel", "Packed arithmetic", "Bits"), packed)


def window(arguments):
    from latency import ROWS

    cubes = [arguments.cube, *filter(None, [arguments.large])]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        found = [pool.submit(_window_of, cube, arguments.actions).result() for cube in cubes]
    rows = []
    for row, (words, *targets) in ROWS.items():
        cells = [words]
        for times, target in zip(found, targets, strict=False):
            cells += [target or "", _median_and_worst(times.get(row), target, by_worst="stall" in row)]
        rows.append(cells)
    table(("Action", *(words for cube in cubes for words in ("Target", Path(cube).name))), rows)


def _window_of(cube, actions):
    from latency import measure_window

    with tempfile.TemporaryDirectory() as settings:
        os.environ["SEISVIZ_SETTINGS"] = settings
        times = dict(measure_window(cube, actions))
    for row, each in times.items():
        print(f"  {row}:", ", ".join(f"{what} {value:.0f}" for value, what in each[:16]), file=sys.stderr)
    return times


def _median_and_worst(times, target, by_worst):
    values = [value for value, _ in times or () if not math.isnan(value)]
    if not values:
        return ""
    median, worst = statistics.median(values), max(values)
    missed = target and (worst if by_worst else median) > target
    return "{0}{1:.0f} ({2:.0f}){0}".format("**" if missed else "", median, worst)


def memory(arguments):
    from latency import measure_wandering

    empty, peak = measure_wandering(arguments.cube, WANDERING_BUDGET)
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


def faults(arguments):
    from fault_times import measure_accuracy, measure_faults

    for cube in filter(None, [arguments.cube, arguments.large]):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            figures = pool.submit(measure_faults, cube, WANDERING_BUDGET).result()
        table(("Faults in 1 GB", Path(cube).name), figures.items())
    clean, noisy = map(measure_accuracy, (4, 1.5))
    table(
        ("Signal-to-noise", "4", "1.5"),
        [(name, f"{clean[name]:.2f}", f"{noisy[name]:.2f}") for name in clean],
    )


def strata(arguments):
    from strata_times import measure_accuracy, measure_geologic_time

    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for copies in ((1, 1), (3, 4)):
            figures = pool.submit(measure_geologic_time, arguments.cube, copies, WANDERING_BUDGET).result()
            table((f"Geologic time, {copies[0] * copies[1]} times the cube", "Figure"), figures.items())
    table(("Known horizons", "Figure"), measure_accuracy().items())


PARTS = {part.__name__: part for part in (rates, window, memory, large, faults, strata)}


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("cube", nargs="?", help="by default, the demo survey")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument(
        "--large", help="a cube far larger than 1 GB, to browse and export within that budget"
    )
    parser.add_argument("--actions", nargs="+", choices=ACTIONS, default=ACTIONS, help="of the window part")
    parser.add_argument(
        "--jobs", nargs="+", default=(), help="words in the titles of the rates that are wanted"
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
