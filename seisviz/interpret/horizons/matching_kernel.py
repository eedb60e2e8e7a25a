"""Matching traces level by level, by dynamic warping.

A stack is (row, column, level): the fractional sample at which each level lies in each trace. Levels are
about `cell` samples apart. Traces have unit RMS, and NaN where there is no signal.
"""

import math

import numpy as np

from seisviz.simd.compiler import kernel
from seisviz.survey.volume import Floats

_UNKNOWN = 0.45
"""The cost of a sample with no partner: between a match, near 0, and a chance pairing, near 1."""
_BEND, _BREAK, _STRAY = 2.0, 1.5, 0.04
"""The costs of changing the lag by a period, of any larger change, and of lagging a period at a level."""
_WINDOW = 3
"""Levels to each side over which a match is judged."""


@kernel
def value_at(trace: Floats, place: float) -> float:
    if not 0 <= place < len(trace) - 1:
        return math.nan
    k = int(place)
    return trace[k] + (place - k) * (trace[k + 1] - trace[k])


@kernel
def _place(levels: Floats, level: int, part: int, cell: int) -> float:
    """The sample of one of the `cell` parts that are centred on a level."""
    offset = (part - (cell - 1) / 2) / cell
    first = min(max(level - (offset < 0), 0), len(levels) - 2)
    return levels[level] + offset * (levels[first + 1] - levels[first])


@kernel
def flatten(traces: Floats, stack: Floats, cell: int) -> Floats:
    """As (row, column, level, part)."""
    rows, columns, count = stack.shape
    flat = np.empty((rows, columns, count, cell), np.float32)
    for i in range(rows):
        for j in range(columns):
            for level in range(count):
                for part in range(cell):
                    flat[i, j, level, part] = value_at(traces[i, j], _place(stack[i, j], level, part, cell))
    return flat


@kernel
def _costs(reference: Floats, trace: Floats, levels: Floats, reach: int) -> Floats:
    """Half the mean squared difference, by level and lag."""
    (count, cell), width = reference.shape, 2 * reach + 1
    costs = np.full((count, width), _UNKNOWN, np.float32)
    share, unknown, half = np.float32(1 / cell), np.float32(_UNKNOWN), np.float32(0.5)
    for level in range(count):
        for part in range(cell):
            wanted, place = reference[level, part], _place(levels, level, part, cell) - reach
            if math.isnan(wanted):
                continue
            top = math.floor(place)
            first, last, fraction = max(-top, 0), min(len(trace) - 1 - top, width), np.float32(place - top)
            if last <= first:
                continue
            seen, row = trace[top + first : top + last + 1], costs[level, first:last]
            for lag in range(last - first):
                miss = seen[lag] + fraction * (seen[lag + 1] - seen[lag]) - wanted
                row[lag] += np.float32(0) if math.isnan(miss) else share * (half * miss * miss - unknown)
    return costs


@kernel
def _cheapest_path(costs: Floats, period: float) -> np.ndarray:
    count, width = costs.shape
    bend, totals = np.float32(_BEND / period), np.full((count + 1, width + 2), np.inf, np.float32)
    stray = (_STRAY / period * np.abs(np.arange(width) - width // 2)).astype(np.float32)
    totals[0, 1:-1] = 0
    least = np.float32(0)
    for level in range(count):
        before, now, own, broken = totals[level], totals[level + 1], costs[level], least + np.float32(_BREAK)
        for lag in range(width):
            reached = min(min(before[lag + 1], broken), min(before[lag], before[lag + 2]) + bend)
            now[lag + 1] = reached + own[lag] + stray[lag]
        least = now[1]
        for lag in range(width):
            least = min(least, now[lag + 1])
    path = np.empty(count, np.int64)
    at = int(totals[count].argmin())
    for level in range(count - 1, -1, -1):
        path[level], before = at - 1, totals[level]
        best, cost = at, before[at]
        for other in range(1, width + 1):
            moved = before[other] + (bend if abs(other - at) == 1 else np.float32(_BREAK))
            if moved < cost:
                best, cost = other, moved
        at = best
    return path


@kernel
def _match(
    reference: Floats, trace: Floats, levels: Floats, reach: int, period: float, lags: Floats, fits: Floats
) -> None:
    """How far below `levels` the trace looks like `reference`, and how well: 1 at best, 0 by chance."""
    costs = _costs(reference, trace, levels, reach)
    path, count = _cheapest_path(costs, period), len(levels)
    for level in range(count):
        lag = path[level]
        lags[level] = fits[level] = 0
        if not 0 < lag < 2 * reach or math.isnan(
            reference[level, 0] + value_at(trace, levels[level] + lag - reach)
        ):
            continue
        above = own = below = total = 0.0
        for near in range(max(level - _WINDOW, 0), min(level + _WINDOW + 1, count)):
            if abs(path[near] - lag) <= 1 + period / 8:
                weight = _WINDOW + 1 - abs(near - level)
                above += weight * costs[near, lag - 1]
                own += weight * costs[near, lag]
                below += weight * costs[near, lag + 1]
                total += weight
        bend = above - 2 * own + below
        if bend > 0:
            move = min(max((above - below) / (2 * bend), -1.0), 1.0)
            lags[level] = lag - reach + move
            least = max(own + move * (below - above) / 2 + bend * move * move / 2, 0.0)
            # The bend measures the energy in the window: quiet stretches differ little, yet prove nothing.
            energy = min(bend / (2 - 2 * math.cos(2 * math.pi / period)), total)
            fits[level] = energy / (energy + least) * total / (_WINDOW + 1) ** 2


@kernel
def match_row(
    flat: Floats, traces: Floats, stack: Floats, reach: int, period: float, lags: Floats, fits: Floats
) -> None:
    """Each of a row of `traces` against the flattened trace in the same place in `flat`."""
    for j in range(len(traces)):
        _match(flat[j], traces[j], stack[j], reach, period, lags[j], fits[j])


@kernel
def refine_row(
    flat: Floats, stack: Floats, down: float, spacing: int, traces: Floats, period: float, farthest: int
) -> Floats:
    """The levels of every trace of a line that lies `down` of the way between two rows of the coarse grid.

    Each is matched to its four corners, so that the levels break where the reflectors do.
    """
    _, columns, count, cell = flat.shape
    refined = np.zeros((len(traces), count), np.float32)
    reference, known = np.empty((count, cell), np.float32), np.empty((count, cell), np.float32)
    lags, fits = np.empty(count, np.float32), np.empty(count, np.float32)
    blended, blended_known = reference.reshape(-1), known.reshape(-1)
    for j in range(len(traces)):
        levels, left, across, spread = refined[j], j // spacing, j % spacing / spacing, np.float32(0)
        blended[:], blended_known[:] = 0, 0
        for corner in range(4):
            row, column = corner // 2, min(left + corner % 2, columns - 1)
            weight = np.float32((down if row else 1 - down) * (across if corner % 2 else 1 - across))
            own, first, values = stack[row, column], stack[0, left], flat[row, column].reshape(-1)
            for level in range(count):
                levels[level] += weight * own[level]
                spread = max(spread, abs(own[level] - first[level]))
            for n in range(len(values)):
                live = not math.isnan(values[n])
                blended[n] += weight * values[n] if live else np.float32(0)
                blended_known[n] += weight if live else np.float32(0)
        blended /= blended_known
        _match(
            reference,
            traces[j],
            levels,
            min(int(0.75 * spread + period / 4) + 1, farthest),
            period,
            lags,
            fits,
        )
        for level in range(count):
            levels[level] += lags[level] * min(max((fits[level] - 0.6) / 0.2, 0.0), 1.0)
    return refined
