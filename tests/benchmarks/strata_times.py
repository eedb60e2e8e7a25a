"""The time and memory that geologic time takes, and how right it and tracking are on known cubes."""

import dataclasses
import os
import tempfile
import threading
import time

import numpy as np
import psutil
from faulted import faulted
from large_cube import private_bytes
from scipy.ndimage import map_coordinates
from strata_scores import age_misfit

import seisviz
from seisviz.engine.budget import budget
from seisviz.survey.region import Region
from seisviz.survey.volume import Volume, digest

SEEDS = range(100, 108)


class Mirrored(Volume):
    """A survey laid side by side with its mirror images, so that its beds run on through them all."""

    def __init__(self, source, copies):
        own = source.geometry
        inlines, crosslines = (
            dataclasses.replace(axis, count=axis.count * n) for axis, n in zip(own.axes, copies, strict=False)
        )
        self.source, self.key = source, digest(source.key, copies)
        self.geometry = dataclasses.replace(own, inlines=inlines, crosslines=crosslines)

    def read(self, region):
        i, j = (
            np.pad(np.arange(own), (0, count - own), "symmetric")[span]
            for own, count, span in zip(self.source.shape, self.shape, region.slices[:2], strict=False)
        )
        box = Region((i.min(), j.min(), region.start[2]), (i.max() + 1, j.max() + 1, region.stop[2]))
        return self.source.read(box)[np.ix_(i - i.min(), j - j.min())]


def measure_geologic_time(path, copies, memory):
    """With no faults, from a cold start but for the kernels."""
    budget.set(memory)
    seisviz.geologic_time(faulted(time.time_ns(), (40, 40, 60), 1).volume())  # a new one, so not from disk
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["SEISVIZ_CACHE"] = scratch  # or an earlier run's would be read from disk
        volume, process = seisviz.open(path), psutil.Process()
        volume = volume if copies == (1, 1) else Mirrored(volume, copies)
        held, start, cpu = [private_bytes(process)], time.perf_counter(), time.process_time()
        done = threading.Event()

        def watch():
            while not done.wait(0.1):
                held.append(private_bytes(process))

        threading.Thread(target=watch, daemon=True).start()
        seisviz.geologic_time(volume)
        done.set()
        return {
            "Seconds": time.perf_counter() - start,
            "Processor seconds": time.process_time() - cpu,
            "Memory before, MB": held[0] / 1e6,
            "Peak memory, MB": max(held) / 1e6,
        }


def measure_accuracy():
    """With the faults that are found, and a click on the strongest reflector near each corner."""
    misfits, shares = [], []
    for seed in SEEDS:
        cube = faulted(seed, (90, 100, 110), 3 + seed % 3)
        faults = seisviz.find_faults(volume := cube.volume())
        misfits.append(age_misfit(seisviz.geologic_time(volume, faults)[:, :, :], cube.age))
        for i, j in ((12, 12), (12, 88), (78, 12), (78, 88)):
            k = 30 + np.abs(cube.amplitude[i, j, 30:80]).argmax()
            top = seisviz.track(volume, (i + 1, j + 1, 10 * k), faults).filled()
            ages = map_coordinates(cube.age, [*np.indices(top.shape), top.samples], order=1, mode="nearest")
            shares.append(np.mean(np.abs(ages - ages[i, j]) <= 2))
    return {
        "Geologic time, median and worst rms, samples": f"{np.median(misfits):.2f}, {max(misfits):.2f}",
        "One click, median and worst share": f"{np.median(shares):.0%}, {min(shares):.0%}",
        "Clicks that reach 85%": f"{np.sum(np.array(shares) >= 0.85)} of {len(shares)}",
    }
