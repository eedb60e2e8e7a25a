"""Loops over a stack of levels: following dips, the product that the solver needs, and reading ages."""

import math

import numpy as np

from seisviz.simd.compiler import kernel
from seisviz.survey.volume import Floats


@kernel
def follow_dips(dips: Floats, jumps: Floats, lattice: int, cell: int, count: int) -> Floats:
    """How far reflectors that start every `cell` samples sink along a path of traces, and the least fit met.

    `dips` is (shift and fit, trace, node), with a node every `lattice` samples. `jumps` is (trace, sample):
    the throws of faults just after each voxel, NaN where there is none.
    """
    followed = np.empty((2, count), np.float32)
    for level in range(count):
        z, least, crossed = float(level * cell), 1.0, False
        for trace in range(dips.shape[1] - 1):
            slope = 0.0
            for side in range(2):
                node = min(max(round((z + side * 2 * slope) / lattice), 0), dips.shape[2] - 1)
                shift, fit = dips[0, trace + side, node], dips[1, trace + side, node]
                slope += 0.0 if math.isnan(shift) else shift / 2
                least = 0.0 if math.isnan(shift + fit) else min(least, max(fit, 0.0))
            jump = jumps[trace, min(max(round(z), 0), jumps.shape[1] - 1)]
            # Moved by the throw, the path would meet the same sloping fault again.
            if not math.isnan(jump) and not crossed:
                slope, least, crossed = slope + jump, min(least, 0.6 if jump else 0.0), True
            z += slope
        followed[0, level], followed[1, level] = z - level * cell, least
    return followed


@kernel
def add_ties(values: Floats, weights: Floats, down: int, across: int, product: Floats) -> None:
    """Add the graph Laplacian of the ties from each trace to the one `down` and `across` from it."""
    rows, columns, count = values.shape
    for i in range(rows - down):
        for j in range(max(-across, 0), columns - max(across, 0)):
            here, there, weight = values[i, j], values[i + down, j + across], weights[i, j]
            own, other = product[i, j], product[i + down, j + across]
            for level in range(count):
                pull = weight[level] * (here[level] - there[level])
                own[level] += pull
                other[level] -= pull


@kernel
def ages_at(levels: Floats, first: int, count: int, cell: int) -> Floats:
    """The level at `count` samples from `first`. `levels` are samples, by level, row and column."""
    last, (rows, columns) = len(levels) - 1, levels.shape[1:]
    ages = np.full((rows, columns, count), np.nan, np.float32)
    for i in range(rows):
        for j in range(columns):
            if math.isnan(levels[0, i, j]):
                continue
            low, high = 0, last
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (middle, high) if levels[middle, i, j] <= first else (low, middle)
            for k in range(count):
                z = first + k
                while low + 1 < last and levels[low + 1, i, j] <= z:
                    low += 1
                above, below = levels[low, i, j], levels[low + 1, i, j]
                within = min(max(z, above), below)
                ages[i, j, k] = low + (within - above) / (below - above) + (z - within) / cell
    return ages
