"""The depth of every level on the coarse grid, by robust least squares.

Dips give a first stack. They drift by whole cycles over a distance and at faults, so traces ever farther
apart are then matched along the stack so far, and what they still lag by is solved for.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

from seisviz.engine.tiling import for_each
from seisviz.survey.progress import Progress, check_cancelled
from seisviz.survey.volume import Floats

from .coarse_grid import Evidence, Grid
from .matching_kernel import flatten, match_row
from .stack_kernel import add_ties

SEARCH_PERIODS = 2.0
_REACHES = (4, 8, 16, 16, 16, 16)
"""In nodes: the longest tie of each round."""
_TOLERANCES = (0.5, 0.25, 0.12)
"""In periods. Ties that disagree with the rest by more lose their weight, pass by pass."""
_DIP_WEIGHT = 0.3
_STIFFNESS = 0.02
"""Against a change of thickness, beside a weight of 1 for a perfect match."""
_PIN_WEIGHT, _PIN_STIFFNESS = 100.0, 30.0
"""The levels next to a horizon go with it, or they would close in on it where the seismic disagrees."""
_THINNEST = 0.02
"""Of a cell. Beds may pinch out, but age must still increase."""

Pins = dict[int, Floats]
"""The sample at which a level must lie, per trace; NaN where it is free."""


class Ties(NamedTuple):
    """From each node to the one `offset` from it."""

    offset: tuple[int, int]
    sinking: Floats
    weights: Floats


class Solution(NamedTuple):
    stack: Floats
    top: int
    """How many levels lie above the one that is, on average, at the first sample."""
    levels: list[int]
    """Of each horizon given."""


def solve(grid: Grid, evidence: Evidence, horizons: Sequence[Floats], progress: Progress) -> Solution:
    """`horizons` are in samples, on the coarse grid."""
    stack = np.empty(grid.shape, np.float32)
    stack[:] = np.arange(grid.shape[2]) * grid.cell
    for _ in range(3):
        stack = _fitted(stack, _dip_ties(stack, evidence, grid.cell), {}, grid.cell, _STIFFNESS / 30, 300)
    stack, top = _extended(stack, grid.cell, evidence.traces.shape[2])
    levels = _levels_of(horizons, stack, grid.cell)
    pins = pinned(levels, horizons)
    if pins:
        stack = _fitted(stack, _dip_ties(stack, evidence, grid.cell), pins, grid.cell, _STIFFNESS, 200)
    for done, reach in enumerate(_REACHES, 1):
        progress(done / (len(_REACHES) + 1))
        ties = _dip_ties(stack, evidence, grid.cell) + _matched_ties(stack, evidence, grid, reach)
        stack = _fitted(stack, ties, pins, grid.cell, _STIFFNESS, 40)
        trusted = [each.weights.astype(np.float16) for each in ties]
        for tolerance in _TOLERANCES:
            for each, weights in zip(ties, trusted, strict=True):
                each.weights[:] = weights / np.square(
                    1 + np.square(_misfit(stack, each) / (tolerance * grid.period))
                )
            stack = _fitted(stack, ties, pins, grid.cell, _STIFFNESS, 25)
        del ties, trusted
    return Solution(stack, top, levels)


def pinned(levels: Sequence[int], horizons: Sequence[Floats]) -> Pins:
    pins: Pins = {}
    for level, samples in zip(levels, horizons, strict=True):
        pins[level] = np.fmin(pins.get(level, samples), samples)
    return pins


def in_order(stack: Floats, cell: int, pins: Pins) -> Floats:
    """With each level below the one before, and the pinned ones where they belong."""
    least = np.arange(stack.shape[-1], dtype=np.float32) * np.float32(_THINNEST * cell)
    slack = stack - least
    slack = (np.maximum.accumulate(slack, -1) + np.minimum.accumulate(slack[..., ::-1], -1)[..., ::-1]) / 2
    for level in sorted(pins):
        at = pins[level][..., None] - least[level]
        np.fmin(slack[..., : level + 1], at, out=slack[..., : level + 1])
        np.fmax(slack[..., level:], at, out=slack[..., level:])
    return slack + least


def _ends(offset: tuple[int, int], shape: tuple[int, ...]) -> tuple[tuple[slice, slice], tuple[slice, slice]]:
    """The nodes at which ties start, and those at which they end."""
    (down, across), (rows, columns) = offset, shape[:2]
    left, right = max(-across, 0), max(across, 0)
    return np.s_[: rows - down, left : columns - right], np.s_[down:, right : columns - left]


def _misfit(stack: Floats, ties: Ties) -> Floats:
    starts, ends = _ends(ties.offset, stack.shape)
    misfit = np.zeros_like(stack)
    misfit[starts] = ties.sinking[starts] - (stack[ends] - stack[starts])
    return misfit


def _dip_ties(stack: Floats, evidence: Evidence, cell: int) -> list[Ties]:
    nodes = np.rint(stack / cell).astype(np.int32)
    inside = nodes.clip(0, evidence.dips.shape[-1] - 1)
    ties = []
    for offset, followed in zip(((1, 0), (0, 1)), evidence.dips, strict=True):
        sinking, fit = (np.take_along_axis(each, inside, axis=2) for each in followed)
        weights = _DIP_WEIGHT * (np.where(nodes == inside, np.square(fit * fit), 0) + np.float32(0.01))
        ties.append(Ties(offset, sinking, weights))
    return ties


def _matched_ties(stack: Floats, evidence: Evidence, grid: Grid, reach: int) -> list[Ties]:
    offsets = [(1, 0), (0, 1)]
    for distance in (2**power for power in range(1, reach.bit_length())):
        slant = round(0.7 * distance)
        offsets += [(distance, 0), (0, distance), (slant, slant), (slant, -slant)]
    ties = [
        Ties(offset, np.zeros_like(stack), np.zeros_like(stack))
        for offset in offsets
        if offset[0] < stack.shape[0] and abs(offset[1]) < stack.shape[1]
    ]
    flat, lags = flatten(evidence.traces, stack, grid.cell), math.ceil(SEARCH_PERIODS * grid.period)

    def match(each: Ties) -> None:
        starts, ends = _ends(each.offset, stack.shape)
        sinking, fits = each.sinking[starts], each.weights[starts]
        for row, reference in enumerate(flat[starts]):
            check_cancelled()
            match_row(
                reference,
                evidence.traces[ends][row],
                stack[ends][row],
                lags,
                grid.period,
                sinking[row],
                fits[row],
            )
        sinking += stack[ends] - stack[starts]
        fits[:] = np.square(np.clip((fits - 0.6) / 0.4, 0, 1))

    for_each(match, ties)
    return ties


def _fitted(stack: Floats, ties: list[Ties], pins: Pins, cell: int, stiffness: float, steps: int) -> Floats:
    """The stack that best meets the ties and pins, as far as so many steps from `stack` get."""
    held, pulls = np.full_like(stack, 1e-6), np.zeros_like(stack)
    springs = np.full(stack.shape[2] - 1, stiffness, np.float32)
    for level, samples in pins.items():
        springs[max(level - 1, 0) : level + 1] = _PIN_STIFFNESS
        held[..., level] += _PIN_WEIGHT * np.isfinite(samples)
        pulls[..., level] = _PIN_WEIGHT * np.nan_to_num(samples - stack[..., level])
    diagonal = held + np.convolve(springs, np.ones(2, np.float32))
    for each in ties:
        starts, ends = _ends(each.offset, stack.shape)
        pull = (each.weights * _misfit(stack, each))[starts]
        pulls[starts] -= pull
        pulls[ends] += pull
        diagonal[starts] += each.weights[starts]
        diagonal[ends] += each.weights[starts]
    _add_springs(pulls, -springs * (np.diff(stack) - cell))

    def product(vector: Floats) -> Floats:
        check_cancelled()
        values = vector.reshape(stack.shape)
        result = held * values
        _add_springs(result, springs * np.diff(values))
        for each in ties:
            add_ties(values, each.weights, *each.offset, result)
        return result.ravel()

    shape, scale = (stack.size, stack.size), 1 / diagonal.ravel()
    change, _ = cg(
        LinearOperator(shape, product, dtype=np.float32),
        pulls.ravel(),
        rtol=1e-3,
        maxiter=steps,
        M=LinearOperator(shape, lambda vector: scale * vector, dtype=np.float32),
    )
    return in_order(stack + change.reshape(stack.shape), cell, pins)


def _add_springs(total: Floats, tension: Floats) -> None:
    total[..., 1:] += tension
    total[..., :-1] -= tension


def _extended(stack: Floats, cell: int, samples: int) -> tuple[Floats, int]:
    """With levels for beds that are in the record in only part of the survey; and how many went on top."""
    above, below = (
        min(max(math.ceil(gap / cell), 0), stack.shape[2] // 2) + 2
        for gap in (stack[..., 0].max(), samples - stack[..., -1].min())
    )
    steps = np.arange(1, max(above, below) + 1, dtype=np.float32) * cell
    return np.concatenate(
        [stack[..., :1] - steps[:above][::-1], stack, stack[..., -1:] + steps[:below]], 2
    ), above


def _levels_of(horizons: Sequence[Floats], stack: Floats, cell: int) -> list[int]:
    """The level nearest to each horizon; those that overlap get different ones, in their own order."""
    levels: list[int] = []
    for samples in horizons:
        picked = np.isfinite(samples)
        below = (stack[picked] - samples[picked, None]).T
        levels.append(int(np.abs(np.median(below, axis=1)).argmin()))
    overlaps = [
        (upper, lower)
        for upper, one in enumerate(horizons)
        for lower, other in enumerate(horizons)
        if np.nansum(other - one) > 0
    ]
    for _ in horizons:
        for upper, lower in overlaps:
            levels[lower] = max(levels[lower], levels[upper] + 1)
    return [min(level, stack.shape[2] - 1) for level in levels]
