"""Growing a horizon from pick to neighbouring pick, best match first, within one slab.

Maps cover the slab's traces. `picks` and `offers` are fractional sample indices of the survey, NaN where
there is none; an offer is where an unpicked trace would be picked, and `scores` says how well it matches.
"""

import heapq
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisviz.simd.compiler import kernel
from seisviz.survey.volume import Floats

REACH = 2
"""A pick is compared with the picks this many traces around it."""
HALO = REACH + 1
NO_OFFER = -9.0
_SEED_WEIGHT = 0.1
_STEPS = ((1, 0), (-1, 0), (0, 1), (0, -1))
_NOT_MADE, _MADE, _UNUSABLE = 0, 1, 2

Doubles = NDArray[np.float64]


@kernel
def _clipped_peak(trace: Floats, first: int, last: int) -> float:
    """The centre of a flat top, moved toward its higher flank."""
    above, below = trace[first - 1], trace[last + 1]
    rise = max(trace[first] - above, above - trace[max(first - 2, 0)])
    fall = max(trace[last] - below, below - trace[min(last + 2, len(trace) - 1)])
    return (first + last) / 2 + min(max((below - above) / (rise + fall), -0.5), 0.5)


@kernel
def nearest_peak(trace: Floats, near: float, tolerance: float) -> float:
    """The fractional index of the local maximum nearest to `near`; NaN if none is within `tolerance`."""
    best = math.nan
    for k in range(max(int(near - 2 * tolerance) - 3, 1), min(int(near + tolerance) + 2, len(trace) - 1)):
        if not trace[k] > trace[k - 1]:
            continue
        last = k
        while last + 2 < len(trace) and trace[last + 1] == trace[k]:
            last += 1
        if not trace[k] > trace[last + 1]:
            continue
        if last > k:
            place = _clipped_peak(trace, k, last)
        else:
            rise, fall = trace[k] - trace[k - 1], trace[k] - trace[k + 1]
            place = k + 0.5 * (rise - fall) / (rise + fall)
        if abs(place - near) <= tolerance and not abs(best - near) < abs(place - near):
            best = place
    return best


@kernel
def nearest_peaks(traces: Floats, near: Floats, tolerance: float) -> Floats:
    places = np.full(len(near), np.nan, np.float32)
    for n in range(len(near)):
        if not math.isnan(near[n]):
            places[n] = nearest_peak(traces[n], np.float64(near[n]), tolerance)
    return places


@kernel
def wavelet_at(trace: Floats, centre: float, taper: Doubles, wavelet: Doubles) -> bool:
    """Fill `wavelet` with the tapered trace around `centre`, of zero mean and unit length, if it can be."""
    if not 0 <= centre < len(trace):
        return False
    first, t = int(centre) - len(taper) // 2, centre % 1
    a, b = -t * (1 - t) * (2 - t) / 6, (1 + t) * (1 - t) * (2 - t) / 2
    c, d = (1 + t) * t * (2 - t) / 2, -(1 + t) * t * (1 - t) / 6
    total = weight = energy = 0.0
    for n in range(len(taper)):
        k = first + n
        wavelet[n] = math.nan
        if 1 <= k < len(trace) - 2:
            wavelet[n] = a * trace[k - 1] + b * trace[k] + c * trace[k + 1] + d * trace[k + 2]
        if not math.isnan(wavelet[n]):
            total, weight = total + taper[n] * wavelet[n], weight + taper[n]
    for n in range(len(taper)):
        wavelet[n] = 0.0 if math.isnan(wavelet[n]) else taper[n] * (wavelet[n] - total / weight)
        energy += wavelet[n] ** 2
    if energy > 0:
        wavelet /= math.sqrt(energy)
    return energy > 0


@kernel
def _dip(picks: Floats, i: int, j: int, down: int, across: int, steepest: float) -> float:
    """The mean step of the picks around (i, j) in one direction, leaving out faults; NaN if none."""
    total, count = 0.0, 0
    for row in range(i - 1, i + 2):
        for column in range(j - 1, j + 2):
            step = picks[row, column] - picks[row - down, column - across]
            if abs(step) <= steepest:
                total, count = total + step, count + 1
    return total / count if count else math.nan


@kernel
def _dot(one: Doubles, other: Doubles) -> float:
    total = 0.0
    for n in range(len(one)):
        total += one[n] * other[n]
    return total


@kernel
def _coherence(
    slab: Floats,
    top: int,
    picks: Floats,
    i: int,
    j: int,
    taper: Doubles,
    wavelets: Doubles,
    states: NDArray[np.int8],
) -> float:
    """The mean correlation of the wavelet at (i, j) with those of the picks around it."""
    total, count = 0.0, 0
    for row in range(i - REACH, i + REACH + 1):
        for column in range(j - REACH, j + REACH + 1):
            if math.isnan(picks[row, column]) or (row == i and column == j):
                continue
            if states[row, column] == _NOT_MADE:
                made = wavelet_at(slab[row, column], picks[row, column] - top, taper, wavelets[row, column])
                states[row, column] = _MADE if made else _UNUSABLE
            if states[row, column] == _MADE:
                total, count = total + _dot(wavelets[i, j], wavelets[row, column]), count + 1
    return total / count if count else NO_OFFER


@kernel
def _walled(
    walls: NDArray[np.uint8], i: int, j: int, down: int, across: int, here: float, there: float
) -> bool:
    """Whether a fault lies before the next trace. Bit n marks one just after a voxel on axis n."""
    column = walls[i + min(down, 0), j + min(across, 0)]
    for k in range(max(round(min(here, there)) - 1, 0), min(round(max(here, there)) + 2, len(column))):
        if column[k] & (1 if down else 2):
            return True
    return False


@kernel
def grow(
    slab: Floats,
    walls: NDArray[np.uint8],
    allowed: NDArray[np.bool_],
    top: int,
    picks: Floats,
    offers: Floats,
    scores: Floats,
    confidence: Floats,
    period: float,
    taper: Doubles,
    seeds: Doubles,
    brightness: float,
    lowest: float,
    shallowest: float,
    deepest: float,
) -> int:
    """Accept the offers that score at least `lowest`, making new ones around each; return how many.

    Offers in the outer `HALO` traces, not `allowed`, or outside `shallowest` to `deepest`, are left.
    Picks should be like one of the wavelets in `seeds`, or have an amplitude of `brightness` if it is not 0.
    """
    rows, columns = picks.shape
    wavelets, states = np.empty((rows, columns, len(taper))), np.zeros((rows, columns), np.int8)
    waiting: list[Any] = [
        (-scores[i, j], i, j) for i in range(rows) for j in range(columns) if scores[i, j] >= lowest
    ]
    heapq.heapify(waiting)
    accepted = 0
    while waiting:
        negated, i, j = heapq.heappop(waiting)
        owned = HALO <= i < rows - HALO and HALO <= j < columns - HALO and allowed[i, j]
        if not owned or scores[i, j] != -negated or not shallowest <= offers[i, j] <= deepest:
            continue
        picks[i, j], confidence[i, j], scores[i, j] = offers[i, j], scores[i, j], NO_OFFER
        accepted += 1
        wavelet_at(slab[i, j], np.float64(picks[i, j]) - top, taper, wavelets[i, j])
        so_far = _coherence(slab, top, picks, i, j, taper, wavelets, states)
        for down, across in _STEPS:
            row, column = i + down, j + across
            if not math.isnan(picks[row, column]):
                continue
            dip = _dip(picks, i, j, down, across, 0.45 * period)
            expected, tolerance = (0.0, 0.45 * period) if math.isnan(dip) else (dip, 0.2 * period)
            place = nearest_peak(slab[row, column], picks[i, j] + expected - top, tolerance)
            if not wavelet_at(slab[row, column], place, taper, wavelets[row, column]):
                continue
            if _walled(walls, i, j, down, across, picks[i, j] - top, place):
                continue
            score = _coherence(slab, top, picks, row, column, taper, wavelets, states)
            # A sudden drop counts twice: it tells a fault between like beds from a noisy stretch.
            score -= max(so_far - score, 0.0)
            # Where an event splits, the branch that is still like the seeds gets there first.
            likeness = min(max(slab[row, column, round(place)] / brightness, 0), 1) if brightness else -1.0
            for seed in seeds:
                likeness = max(likeness, _dot(wavelets[row, column], seed))
            score -= _SEED_WEIGHT * (1 - likeness)
            offers[row, column], scores[row, column] = place + top, score
            if score >= lowest:
                heapq.heappush(waiting, (-scores[row, column], row, column))
    return accepted
