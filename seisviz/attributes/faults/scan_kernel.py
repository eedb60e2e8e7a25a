"""The best trial plane at every node, sixteen nodes of a trace at a time.

For each facing, the change across the planes is averaged along strike, set against the same on both flanks,
and then averaged down each dip. That contrast is bounded, so one strong edge cannot draw a plane; and noise
raises the flanks as much as the middle, so it draws none either.
"""

import math
from typing import NamedTuple

import numpy as np

from seisviz.simd.compiler import inlined, kernel
from seisviz.simd.lanes import LANES, Lanes, anywhere, fma, known, larger, limited, spread, sqrt, where
from seisviz.simd.memory import Pointer, floats, integers, load, padded, padded_copy, pointer, store
from seisviz.survey.progress import check_cancelled
from seisviz.survey.region import Triple, triple
from seisviz.survey.volume import Floats

from .planes import Planes, Taps

_SLIGHT = 0.08
"""A change per trace, as a share of the amplitude, that is too small to be a break even in clean data."""
_ENOUGH = 0.35
"""The share of a line along strike that must have data."""
_BEST, _FAN, _LEAN, _BEFORE, _AFTER, _LATEST, _FIRST = range(7)


class _Box(NamedTuple):
    """Traces of the block: where the first starts, how many there are, and how far apart."""

    start: int
    shape: Triple
    row: int
    column: int


class _Taps(NamedTuple):
    offsets: Pointer
    weights: Pointer
    length: int


def best_planes(breaks: Floats, planes: Planes, corner: Triple) -> Floats:
    """Contrast, facing and lean, inside the planes' halo. `corner` is the first such node in the survey."""
    halo, (_, columns, nodes) = np.array(planes.halo), breaks.shape[1:]
    shape, strides = np.array(breaks.shape[1:]) - 2 * halo, np.array([columns * nodes, nodes, 1])

    def box(margin: np.ndarray, axis: int, every: int) -> _Box:
        """Lines are counted from the survey's first, so that tiles agree on which are tried."""
        start, counts, steps = halo - margin, shape + 2 * margin, strides.copy()
        skipped = (margin[axis] - corner[axis]) % every
        start[axis] += skipped
        counts[axis], steps[axis] = len(range(skipped, counts[axis], every)), steps[axis] * every
        return _Box(int(start @ strides), triple(counts), int(steps[0]), int(steps[1]))

    def flat(taps: Taps) -> _Taps:
        return _Taps(integers(taps.offsets @ strides), floats(taps.weights), taps.weights.shape[-1])

    # Whole vectors run over the end of a trace into the next, which is written after it or not needed.
    source, (first, second, leans) = padded_copy(breaks), (padded(breaks.shape[1:]) for _ in range(3))
    first[...] = second[...] = leans[...] = 0
    state = np.full((*shape[:2], math.ceil(shape[2] / LANES), 7, LANES), np.nan, np.float32)
    state[..., _BEST, :] = -np.inf
    for number, fan in enumerate(planes.fans):
        check_cancelled()
        lines, tried = (fan.axis, fan.every), fan.between.reach
        flanked = tried + fan.down.reach + np.abs(fan.flank)
        a, b = math.cos(fan.facing), math.sin(fan.facing)
        needed = box(flanked + fan.along.reach, fan.axis, min(fan.every, 2))
        _across(pointer(source), first.size, floats([a * a, 2 * a * b, b * b]), pointer(first), needed)
        _along_strike(pointer(first), flat(fan.along), pointer(second), box(flanked, *lines))
        flank = int(fan.flank @ strides)
        _contrast(pointer(second), flank, pointer(first), box(tried + fan.down.reach, *lines))
        scores = pointer(second), pointer(leans)
        _down_dip(
            pointer(first), flat(fan.down), floats(fan.leans), len(fan.leans), *scores, box(tried, *lines)
        )
        past = integers((np.indices(shape[:2])[fan.axis] + corner[fan.axis]) % fan.every)
        _spread_fan(*scores, flat(fan.between), past, number, pointer(state), box(0 * halo, 0, 1))
    result = np.empty((3, *state.shape[:3], LANES), np.float32)
    angles = planes.fans[0].facing, planes.turn, len(planes.fans) - 1, planes.all_round
    _finish(pointer(state), result[0].size, *angles, pointer(result))
    return np.ascontiguousarray(result.reshape(3, *shape[:2], -1)[..., : shape[2]])


@inlined
def _trace(box: _Box, number: int) -> int:
    return box.start + number // box.shape[1] * box.row + number % box.shape[1] * box.column


@kernel
def _across(breaks: Pointer, size: int, mix: Pointer, out: Pointer, box: _Box) -> None:
    for trace in range(box.shape[0] * box.shape[1]):
        start = _trace(box, trace)
        for at in range(start, start + box.shape[2], LANES):
            square = load(breaks, at) * mix[0]
            square = fma(load(breaks, 2 * size + at), mix[2], fma(load(breaks, size + at), mix[1], square))
            store(out, at, sqrt(abs(square)))


@inlined
def _mean(values: Pointer, taps: _Taps, row: int) -> Lanes:
    total = spread(0)
    for tap in range(row * taps.length, (row + 1) * taps.length):
        total = fma(load(values, taps.offsets[tap]), taps.weights[tap], total)
    return total


@kernel
def _along_strike(values: Pointer, taps: _Taps, out: Pointer, box: _Box) -> None:
    for trace in range(box.shape[0] * box.shape[1]):
        start = _trace(box, trace)
        for at in range(start, start + box.shape[2], LANES):
            mean = _mean(values + at, taps, 0)
            if anywhere(~known(mean)):
                mean = where(known(mean), mean, _mean_of_live(values + at, taps))
            store(out, at, mean)


@inlined
def _mean_of_live(values: Pointer, taps: _Taps) -> Lanes:
    total, share = spread(0), spread(0)
    for tap in range(taps.length):
        value = load(values, taps.offsets[tap])
        total = fma(larger(value, 0), taps.weights[tap], total)
        share += where(known(value), taps.weights[tap], 0)
    return where(share > _ENOUGH, total / share, np.nan)


@kernel
def _contrast(values: Pointer, flank: int, out: Pointer, box: _Box) -> None:
    for trace in range(box.shape[0] * box.shape[1]):
        start = _trace(box, trace)
        for at in range(start, start + box.shape[2], LANES):
            middle, left, right = load(values, at), load(values, at - flank), load(values, at + flank)
            # The rougher flank counts for more, so that the rim of a chaotic zone is no fault.
            sides = fma(abs(left - right), 0.25, (left + right) * 0.5)
            store(out, at, limited((middle - sides) / (middle + sides + _SLIGHT), 1))


@inlined
def _peak_offset(before: Lanes, peak: Lanes, after: Lanes) -> Lanes:
    """Of the parabola through three scores; zero if one is NaN."""
    return limited((after - before) / (4 * peak - 2 * (before + after)), 0.5)


@kernel
def _down_dip(
    values: Pointer, taps: _Taps, leans: Pointer, count: int, scores: Pointer, best_leans: Pointer, box: _Box
) -> None:
    for trace in range(box.shape[0] * box.shape[1]):
        start = _trace(box, trace)
        for at in range(start, start + box.shape[2], LANES):
            best, lean, gap = spread(-np.inf), spread(0), spread(0)
            before, after, latest = spread(np.nan), spread(np.nan), spread(np.nan)
            for plane in range(count):
                score = _plane_mean(values + at, taps, plane)
                wins = score > best
                before = where(wins, latest, before)
                after = where(wins, np.nan, where(latest == best, score, after))
                below, above = leans[max(plane - 1, 0)], leans[min(plane + 1, count - 1)]
                gap = where(wins, min(above - leans[plane], leans[plane] - below), gap)
                best, lean, latest = larger(score, best), where(wins, leans[plane], lean), score
            store(scores, at, best)
            store(best_leans, at, fma(_peak_offset(before, best, after), gap, lean))


@inlined
def _plane_mean(values: Pointer, taps: _Taps, plane: int) -> Lanes:
    """The taps are symmetric about the middle one, and those that a gentle plane lacks weigh nothing."""
    middle = plane * taps.length + taps.length // 2
    total = load(values, 0) * taps.weights[middle]
    for tap in range(middle + 1, (plane + 1) * taps.length):
        if taps.weights[tap] == 0:
            break
        offset = taps.offsets[tap]
        total = fma(load(values, offset) + load(values, -offset), taps.weights[tap], total)
    return total


@kernel
def _spread_fan(
    scores: Pointer, leans: Pointer, taps: _Taps, past: Pointer, fan: int, state: Pointer, box: _Box
) -> None:
    for trace in range(box.shape[0] * box.shape[1]):
        start, row = _trace(box, trace), past[trace]
        for at in range(start, start + box.shape[2], LANES):
            lean = load(leans, at + taps.offsets[row * taps.length])
            _compete(state, fan, _mean(scores + at, taps, row), lean)
            state = state + 7 * LANES


@inlined
def _compete(state: Pointer, fan: int, score: Lanes, lean: Lanes) -> None:
    """Keep the best fan so far, and the scores of the fans on either side of it."""
    best, winner = load(state, _BEST * LANES), load(state, _FAN * LANES)
    wins = score > best
    after = where(winner == fan - 1, score, load(state, _AFTER * LANES))
    store(state, _AFTER * LANES, where(wins, np.nan, after))
    store(state, _BEFORE * LANES, where(wins, load(state, _LATEST * LANES), load(state, _BEFORE * LANES)))
    store(state, _LEAN * LANES, where(wins, lean, load(state, _LEAN * LANES)))
    store(state, _FAN * LANES, where(wins, fan, winner))
    store(state, _BEST * LANES, larger(score, best))
    store(state, _LATEST * LANES, score)
    if fan == 0:
        store(state, _FIRST * LANES, score)


@kernel
def _finish(
    states: Pointer, size: int, facing: float, turn: float, last: int, all_round: bool, out: Pointer
) -> None:
    for at in range(0, size, LANES):
        state = states + 7 * at
        best, fan = load(state, _BEST * LANES), load(state, _FAN * LANES)
        before, after = load(state, _BEFORE * LANES), load(state, _AFTER * LANES)
        if all_round:
            before = where(fan == 0, load(state, _LATEST * LANES), before)
            after = where(fan == last, load(state, _FIRST * LANES), after)
        store(out, at, larger(best, 0))
        store(out, size + at, fma(fan + _peak_offset(before, best, after), turn, facing))
        store(out, 2 * size + at, load(state, _LEAN * LANES))
