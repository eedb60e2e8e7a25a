"""The time that finding faults takes, and how right it is on cubes with known faults."""

import os
import tempfile
import time
from unittest import mock

import numpy as np
from faulted import faulted

import seisviz
from seisviz.engine.budget import budget
from seisviz.interpret.faults import finding

SEEDS = range(100, 108)


def measure_faults(path, memory):
    """From a cold start, but for the kernels."""
    budget.set(memory)
    seisviz.find_faults(faulted(0, (40, 40, 60), 1).volume())
    volume, find_crests, scans = seisviz.open(path), finding.find_crests, []

    def timed(*arguments):
        start = time.perf_counter()
        crests = find_crests(*arguments)
        scans.append(time.perf_counter() - start)
        return crests

    # An earlier run's likelihood would be read from the usual cache.
    with (
        tempfile.TemporaryDirectory() as cache,
        mock.patch.dict(os.environ, SEISVIZ_CACHE=cache),
        mock.patch.object(finding, "find_crests", timed),
    ):
        start = time.perf_counter()
        faults = seisviz.find_faults(volume)
        seconds = time.perf_counter() - start
    return {"Likelihood, s": sum(scans), "Surfaces, s": seconds - sum(scans), "Faults": len(faults)}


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
