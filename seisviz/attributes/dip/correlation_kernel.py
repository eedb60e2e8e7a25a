"""Dip from the correlation of each trace with its neighbours, summed over a wide aperture.

Along one axis, a trace u is correlated with the neighbour ahead moved up by a lag and the one behind
moved down by it. On a plane that sum is symmetric about the true lag, whatever the window cuts off,
so its peak has no bias. Correlations are summed over the aperture before their peak is sought: noise
then cancels, instead of leaving stray peaks to be averaged.

The block is turned so that each level of samples is one flat row, and the lanes hold neighbouring traces.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from seisviz.attributes.common.reach import PEAK_REACH, Aperture
from seisviz.attributes.common.traces_kernel import scaled_copy
from seisviz.simd.compiler import inlined, kernel, subroutine
from seisviz.simd.lanes import LANES, Lanes, fma, known, lane_numbers, larger, limited, smaller, spread, where
from seisviz.simd.memory import Pointer, floats, gather, load, padded, pointer, store
from seisviz.survey.volume import Floats

_DEGREE = 4
"""Of the polynomial that stands for the correlation between whole lags."""
_STEEP_HANDICAP = 0.25
"""At the longest lag. Of two peaks a cycle apart that match about as well, the gentler dip wins."""
_LEAST_TRUST = 1e-4
"""The weight of a trace that lacks a neighbour: it counts only where there is nothing better."""


class _Levels(NamedTuple):
    """A block, a flat row for each level of samples."""

    amplitudes: Pointer
    clearance: Pointer
    """Samples to the nearest missing one in the same trace; 0 where the sample itself is missing."""
    length: int
    """Of a row, in whole vectors."""
    columns: int


class _Search(NamedTuple):
    """The lags along one axis, and working space. Sums have a row for each lag, then energy, then trust."""

    neighbour: int
    """The distance to it along a row."""
    longest: int
    lags: int
    limit: float
    cell: int
    cells: int
    """In a window."""
    taper: Pointer
    radius_a: int
    radius_b: int
    polynomial: Pointer
    trust: Pointer
    """The weights of one cell of sixteen traces."""
    recent: Pointer
    """The sums of the last `cells` cells."""
    scratch: Pointer
    sums: Pointer


def correlation_dips(block: Floats, aperture: Aperture) -> Floats:
    """Both shifts, their correlation, and the share of the aperture that could be used, at each node."""
    halo = aperture.halo
    rows, columns, samples = block.shape
    nodes = (samples - 2 * halo[2] - 1) // aperture.cell + 1
    length = math.ceil(rows * columns / LANES) * LANES
    # A spare row at each end lets the outermost traces read past theirs; those sums are never used.
    amplitudes, clearance = padded((2, samples + 2, length))
    amplitudes[0] = amplitudes[-1] = clearance[0] = clearance[-1] = amplitudes[:, rows * columns :] = 0
    amplitudes[1:-1, : rows * columns] = scaled_copy(block)[0].reshape(-1, samples).T
    levels = _Levels(pointer(amplitudes[1:]), pointer(clearance[1:]), length, columns)
    _clear_gaps(levels, samples)

    found = padded((2, 3, nodes, length))
    for axis, stride in enumerate((columns, 1)):
        search = _search(aperture, axis, stride, length)
        top = halo[2] - aperture.cells // 2 * aperture.cell - aperture.cell // 2
        _correlate(levels, search, top, nodes, pointer(found[axis]))
    inside = found[..., : rows * columns].reshape(2, 3, nodes, rows, columns)
    inside = inside[..., halo[0] : rows - halo[0], halo[1] : columns - halo[1]]
    (lag_a, fit_a, trust_a), (lag_b, fit_b, trust_b) = inside
    trust = trust_a + trust_b
    fit = np.where(trust > 0, (fit_a * trust_a + fit_b * trust_b) / trust, np.float32(0))
    first, second = aperture.baselines
    return (
        np.stack(
            [lag_a / first, lag_b / second, fit, trust if aperture.is_line else np.minimum(trust_a, trust_b)]
        )
        .transpose(0, 2, 3, 1)
        .copy()
    )


def _search(aperture: Aperture, axis: int, stride: int, length: int) -> _Search:
    lags = 2 * aperture.lag_reach(axis) + 1
    taper = np.cos(np.linspace(-1, 1, aperture.cells) * np.pi / 3)
    area = math.prod(2 * radius + 1 for radius in aperture.radii)
    scratch = np.zeros((5, length), np.float32)  # two rows, with a spare one on each side of both
    return _Search(
        neighbour=aperture.baselines[axis] * stride, longest=aperture.lag_reach(axis) - PEAK_REACH, lags=lags,
        limit=aperture.limits[axis] * aperture.baselines[axis], cell=aperture.cell, cells=aperture.cells,
        taper=floats(taper / taper.sum() / area / aperture.cell),
        radius_a=aperture.radii[0], radius_b=aperture.radii[1], polynomial=floats(_peak_polynomial()),
        trust=pointer(padded((aperture.cell, LANES))),
        recent=pointer(padded((aperture.cells, lags + 2, length))),
        scratch=pointer(scratch[1:]), sums=pointer(padded((lags + 2, length))),
    )  # fmt: skip


@functools.cache
def _peak_polynomial() -> np.ndarray:
    """Weights that turn the correlations around a whole lag into each coefficient of the polynomial."""
    lags, fractions = np.arange(-PEAK_REACH, PEAK_REACH + 1), np.linspace(-0.6, 0.6, 13)
    frequencies = np.linspace(0.02, 0.6 * np.pi, 40)
    weights = 1 / (0.3 + frequencies) ** 2
    waves, wanted = (weights * np.exp(1j * np.outer(places, frequencies)) for places in (lags, fractions))
    taps = np.linalg.solve((waves @ waves.conj().T).real, (waves @ wanted.conj().T).real)
    return np.polynomial.polynomial.polyfit(fractions, taps.T, _DEGREE)


@kernel
def _clear_gaps(levels: _Levels, samples: int) -> None:
    """Fill in the clearance, and put zeros for the missing samples."""
    for start in range(0, levels.length, LANES):
        run = spread(samples)
        for level in range(samples):
            place = level * levels.length + start
            values = load(levels.amplitudes, place)
            run = where(known(values), run + 1, 0)
            store(levels.amplitudes, place, where(known(values), values, 0))
            store(levels.clearance, place, run)
        run = spread(samples)
        for level in range(samples - 1, -1, -1):
            place = level * levels.length + start
            run = smaller(run + 1, load(levels.clearance, place))
            store(levels.clearance, place, run)


@subroutine
def _sum_cell(levels: _Levels, s: _Search, top: int, sums: Pointer) -> None:
    """The correlation at every lag, over the cell of samples from level `top` down.

    It is the energy less half the squared misfit: a plain product would favour any bright event nearby.
    """
    row, reach = levels.length, s.lags // 2
    for start in range(0, row, LANES):
        first, energy, perfect, trusted = top * row + start, spread(0), spread(0), spread(0)
        for level in range(s.cell):
            place = first + level * row
            ahead = load(levels.clearance, place + s.neighbour)
            behind = load(levels.clearance, place - s.neighbour)
            # Near a mute or the record's end, long lags reach into the gap, which would tilt the peak.
            room = smaller(smaller(ahead, behind) * (1 / (reach + 1)), 1)
            own, present = load(levels.amplitudes, place), load(levels.clearance, place) > 0
            trust = where(present, fma(room * room * room, room * room * room, _LEAST_TRUST), 0)
            neighbours = smaller(ahead, 1) + smaller(behind, 1)
            store(s.trust, level * LANES, trust)
            energy = fma(own * trust, own * neighbours, energy)
            # A missing neighbour adds the trace's own energy to the misfit at every lag.
            perfect = fma(own * trust, own * fma(neighbours, 0.5, 1), perfect)
            trusted = fma(trust, neighbours * 0.5, trusted)
        for lag in range(-reach, reach + 1):
            ahead_at = levels.amplitudes + (first + s.neighbour + lag * row)
            behind_at = levels.amplitudes + (first - s.neighbour - lag * row)
            misfit = spread(0)
            for level in range(s.cell):
                own = load(levels.amplitudes, first + level * row)
                ahead, behind = load(ahead_at, level * row) - own, load(behind_at, level * row) - own
                misfit = fma(fma(ahead, ahead, behind * behind), load(s.trust, level * LANES), misfit)
            store(sums, (lag + reach) * row + start, fma(misfit, -0.5, perfect))
        store(sums, s.lags * row + start, energy)
        store(sums, (s.lags + 1) * row + start, trusted)


@inlined
def _add_neighbours(
    target: Pointer, source: Pointer, start: int, stop: int, stride: int, radius: int
) -> None:
    for place in range(start, stop, LANES):
        total = load(source, place)
        for distance in range(1, radius + 1):
            total += load(source, place + distance * stride) + load(source, place - distance * stride)
        store(target, place, total)


@subroutine
def _sum_aperture(levels: _Levels, s: _Search, oldest: int, start: int, stop: int) -> None:
    """Down the window's cells, then across both axes."""
    row, window = levels.length, (s.lags + 2) * levels.length
    down, across = s.scratch, s.scratch + 2 * row
    for series in range(s.lags + 2):
        for place in range(0, row, LANES):
            total, slot = spread(0), oldest
            for cell in range(s.cells):
                total = fma(load(s.recent, slot * window + series * row + place), s.taper[cell], total)
                slot = slot + 1 if slot + 1 < s.cells else 0
            store(down, place, total)
        _add_neighbours(across, down, start, stop, levels.columns, s.radius_a)
        _add_neighbours(s.sums + series * row, across, start, stop, 1, s.radius_b)


@inlined
def _best_whole_lag(s: _Search, at_zero: Pointer, row: int) -> Lanes:
    """The highest peak. The longest lag counts as one if the correlation still rises there."""
    best, winner = spread(0), spread(0)
    for lag in range(-s.longest, s.longest + 1):
        value = load(at_zero, lag * row)
        before = load(at_zero, (lag - 1) * row) if lag > -s.longest else value
        after = load(at_zero, (lag + 1) * row) if lag < s.longest else value
        score = value * (1 - _STEEP_HANDICAP * abs(lag) / s.longest)
        better = (value >= before) & (value >= after) & (score > best)
        best, winner = where(better, score, best), where(better, lag, winner)
    return winner


@inlined
def _refined(s: _Search, at_zero: Pointer, row: int, lag: Lanes, energy: Lanes) -> tuple[Lanes, Lanes]:
    """The peak's place and height between whole lags, by Newton's method on the polynomial."""
    width, centre = 2 * PEAK_REACH + 1, fma(lag, row, lane_numbers())
    middle = gather(at_zero, centre)
    c0 = c1 = c2 = c3 = c4 = spread(0)
    for distance in range(1, PEAK_REACH + 1):
        after, before = gather(at_zero + distance * row, centre), gather(at_zero - distance * row, centre)
        # Measured from the middle, a constant has no peak and flat layers read exactly zero.
        even, odd = after - middle + (before - middle), after - before
        taps = s.polynomial + (PEAK_REACH + distance)
        c0, c2, c4 = fma(even, taps[0], c0), fma(even, taps[2 * width], c2), fma(even, taps[4 * width], c4)
        c1, c3 = fma(odd, taps[width], c1), fma(odd, taps[3 * width], c3)
    x, imperfect = spread(0), middle < energy * (1 - 1e-6)
    for _ in range(3):
        slope = fma(fma(fma(c4 * 4, x, c3 * 3), x, c2 * 2), x, c1)
        bend = fma(fma(c4 * 12, x, c3 * 6), x, c2 * 2)
        x = limited(where(imperfect & (bend < 0), x - slope / bend, x), 0.7)
    return lag + x, middle + fma(fma(fma(fma(c4, x, c3), x, c2), x, c1), x, c0)


@kernel
def _correlate(levels: _Levels, s: _Search, top: int, nodes: int, found: Pointer) -> None:
    """Leaves a row for each node in each of three channels: the lag, its correlation, and the trust."""
    row, window = levels.length, (s.lags + 2) * levels.length
    start = s.radius_a * levels.columns // LANES * LANES
    stop = row - start
    for cell in range(nodes + s.cells - 1):
        _sum_cell(levels, s, top + cell * s.cell, s.recent + cell % s.cells * window)
        node = cell - s.cells + 1
        if node < 0:
            continue
        _sum_aperture(levels, s, node % s.cells, start, stop)
        for place in range(start, stop, LANES):
            at_zero = s.sums + (s.lags // 2 * row + place)
            energy = load(s.sums, s.lags * row + place)
            lag, height = _refined(s, at_zero, row, _best_whole_lag(s, at_zero, row), energy)
            loud = energy > 0
            fit = larger(smaller(height / energy, 1), 0)
            trust = load(s.sums, (s.lags + 1) * row + place)
            store(found, node * row + place, where(loud, limited(lag, s.limit), 0))
            store(found, (nodes + node) * row + place, where(loud, fit, 0))
            store(found, (2 * nodes + node) * row + place, where(loud, trust, 0))
