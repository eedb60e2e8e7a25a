"""Filling a horizon's holes: the surface that best carries on the dips around them, and steps at faults."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, sparse
from scipy.sparse.linalg import spsolve

from .horizon_cuts import Cuts
from .progress import check_cancelled

Array = NDArray[Any]

_KNOWN_THROW, _UNKNOWN_THROW = 0.3, 1e-3
"""The weights of a step across a fault, beside 1 for a dip."""
_BESIDE_FAULT = 0.02
"""The weight of a pick that touches a fault, and so may belong to its other side."""
_DIP_REACHES = (2.0, 6.0)
"""Traces. Dips are carried this far into a hole, and then give way to the mean dip."""
_LARGEST_DIRECT = 30_000
_ENDS: Any = (np.s_[:-1], np.s_[1:]), (np.s_[:, :-1], np.s_[:, 1:])


def fill(samples: Array, cuts: Cuts) -> Array:
    holes = np.isnan(samples)
    if not holes.any():
        return samples
    samples = samples.astype(float)
    dips = [_dips(samples, axis, cuts) for axis in (0, 1)]
    surface = _integrated(samples, dips, [np.ones_like(each) for each in dips])
    if not cuts:
        return surface
    # That surface ramps across each fault, and so meets it between the two cut-offs.
    crossed, jumps = zip(*(_crossed(surface, axis, cuts) for axis in (0, 1)), strict=True)
    touching = np.zeros_like(holes)
    for ends, edges in zip(_ENDS, crossed, strict=True):
        for end in ends:
            touching[end] |= edges & ~holes[end]
    weights = []
    for (start, end), edges, jump in zip(_ENDS, crossed, jumps, strict=True):
        across = np.where(jump != 0, _KNOWN_THROW, _UNKNOWN_THROW)
        weight = np.where(edges, across, 1)
        weights.append(np.where(touching[start] | touching[end], np.minimum(weight, _BESIDE_FAULT), weight))
    return _integrated(samples, [dip + jump for dip, jump in zip(dips, jumps, strict=True)], weights)


def _crossed(surface: Array, axis: int, cuts: Cuts) -> tuple[Array, Array]:
    here, there = (surface[end] for end in _ENDS[axis])
    i, j = np.indices(here.shape, sparse=True)
    return cuts.between(axis, i, j, here, there)


def _dips(samples: Array, axis: int, cuts: Cuts) -> Array:
    """From each trace to the next along `axis`, taken from the picks around, and leaving out faults."""
    steps = np.diff(samples, axis=axis)
    known = np.isfinite(steps)
    if cuts:
        known &= ~_crossed(np.nan_to_num(samples), axis, cuts)[0]
    if not known.any():
        return np.zeros_like(steps)
    # A step unlike those beside it is a fault that was not given.
    for shift in (1, -1):
        known &= ~(np.abs(steps - np.roll(steps, shift, axis)) > 1)
    if not known.any():
        return np.zeros_like(steps)
    dips = np.full_like(steps, np.median(steps[known]))
    for reach in reversed(_DIP_REACHES):
        total, weight = (
            ndimage.gaussian_filter(each, reach, mode="constant")
            for each in (np.where(known, steps, 0), 1.0 * known)
        )
        dips = (total + 0.02 * dips) / (weight + 0.02)
    return dips


def _integrated(samples: Array, steps: list[Array], weights: list[Array]) -> Array:
    """The picks, and between them the least-squares fit to the `steps` along each axis."""
    check_cancelled()
    holes = np.isnan(samples)
    count, level = int(holes.sum()), np.nanmean(samples)
    numbers, known = (
        np.where(holes, holes.cumsum().reshape(holes.shape) - 1, -1),
        np.nan_to_num(samples - level),
    )
    diagonal, pulls, links = np.zeros(holes.shape), np.zeros(holes.shape), []
    for (start, end), step, weight in zip(_ENDS, steps, weights, strict=True):
        diagonal[start] += weight
        diagonal[end] += weight
        pulls[start] += weight * (known[end] - step)
        pulls[end] += weight * (known[start] + step)
        both = holes[start] & holes[end]
        pairs = numbers[start][both].astype(np.int32), numbers[end][both].astype(np.int32)
        links.append(sparse.csr_matrix((weight[both], pairs), (count, count)))
    upper = links[0] + links[1]
    matrix = (sparse.diags(diagonal[holes]) - upper - upper.T).tocsr()
    surface = samples.copy()
    surface[holes] = level + _solved(matrix, pulls[holes])
    return surface


def _solved(matrix: Any, pulls: Array) -> Array:
    if len(pulls) <= _LARGEST_DIRECT:
        return spsolve(matrix, pulls)
    import pyamg

    solver = pyamg.ruge_stuben_solver(matrix, coarse_solver="splu", max_coarse=500)
    return solver.solve(pulls, tol=1e-7, accel="cg", callback=lambda _: check_cancelled())
