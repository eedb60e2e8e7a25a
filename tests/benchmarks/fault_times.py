"""The time and memory that finding faults takes, and how right it is on cubes with known faults."""

import os
import resource
import tempfile
import time

import numpy as np
from faulted import faulted

import seisviz
from seisviz.engine.budget import budget

SEEDS = range(100, 108)


def measure_faults(path, memory):
    """From a cold start but for the kernels. The likelihood is done when the scan has gathered its crests."""
    from seisviz.interpret.faults.finding import SCANNED

    budget.set(memory)
    seisviz.find_faults(faulted(0, (40, 40, 60), 1).volume())
    volume, scanned = seisviz.open(path), []
    scratch = tempfile.TemporaryDirectory()
    os.environ["SEISVIZ_CACHE"] = scratch.name  # or an earlier run's likelihood would be read from disk
    start = time.perf_counter()
    faults = seisviz.find_faults(
        volume, progress=lambda done: done <= SCANNED and scanned.append(time.perf_counter())
    )
    stop = time.perf_counter()
    return {
        "Likelihood, s": scanned[-1] - start,
        "Surfaces, s": stop - scanned[-1],
        "Faults": len(faults),
        "Peak memory, MB": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000,
    }


def measure_accuracy(ratio):
    images, scores = [], []
    for seed in SEEDS:
        cube = faulted(seed, (90, 100, 110), 3 + seed % 3, ratio)
        volume = cube.volume()
        name = "thinned_fault_likelihood"
        images.append(
            cube.image_f1(np.asarray(seisviz.attribute(volume, name, **seisviz.tune(volume, name))))
        )
        scores.append(cube.score(seisviz.find_faults(volume)))
    pieces = np.concatenate([each["pieces"] for each in scores])
    return {
        "F1 of the thinned likelihood": np.mean(images),
        "F1 of the surfaces": np.mean([each["f1"] for each in scores]),
        "Share of faults that are one surface": np.mean(pieces == 1),
        "Surfaces for each fault": pieces.mean(),
        "Median error of throw, samples": np.median([each["throw"] for each in scores]),
    }
