"""The correlation of sixteen traces with their two neighbours along one axis, in windows down the traces.

A trace is correlated with the neighbour ahead moved up by a lag, and with the one behind moved down by it. On
a plane that sum is symmetric about the true lag, whatever the window cuts off, so its peak has no bias.
"""

import math
from typing import NamedTuple

import numpy as np

from seisviz.attributes.common.reach import Aperture
from seisviz.simd.compiler import inlined, subroutine
from seisviz.simd.lanes import Lanes, fma, known, smaller, spread, where
from seisviz.simd.memory import Pointer, floats, vectors
from seisviz.simd.turning import load_rows

_LEAST_TRUST = 1e-4
"""The weight of a sample that lacks a neighbour: it counts only where there is nothing better."""


class Cells(NamedTuple):
    """A trace is cut into cells. Each node has a window of several, centred on its own."""

    top: int
    """The sample at which the first cell starts."""
    samples: int
    per_window: int
    taper: Pointer


class Lags(NamedTuple):
    """Along one axis. A cell or a window has a sum for each lag, then its energy, then its trust."""

    neighbour: int
    """The distance to it in the block."""
    reach: int
    sums: int


class Trios(NamedTuple):
    """Sixteen traces and their neighbours, with a vector for each sample."""

    own: Pointer
    ahead: Pointer
    behind: Pointer
    neighbours: Pointer
    """How many of the two have this sample."""
    clearance: Pointer
    """Samples up to the nearest one that either neighbour lacks."""
    trust: Pointer
    cell_sums: Pointer


def cells_of(aperture: Aperture) -> Cells:
    taper = np.cos(np.linspace(-1, 1, aperture.cells) * np.pi / 3)
    area = math.prod(2 * radius + 1 for radius in aperture.radii)
    top = aperture.halo[2] - aperture.cells // 2 * aperture.cell - aperture.cell // 2
    return Cells(top, aperture.cell, aperture.cells, floats(taper / taper.sum() / area / aperture.cell))


def lags_of(aperture: Aperture, axis: int, stride: int) -> Lags:
    reach = aperture.lag_reach(axis)
    return Lags(aperture.baselines[axis] * stride, reach, 2 * reach + 3)


def trios(samples: int, cell_sums: int) -> Trios:
    return Trios(*map(vectors, [samples] * 6 + [cell_sums]))


@inlined
def _weigh_samples(t: Trios, samples: int, reach: int, scale: float) -> None:
    """Fill in `neighbours` and `trust`, scale the amplitudes, and put zeros for the missing ones."""
    run = spread(samples)
    for level in range(samples):
        own, ahead, behind = t.own[level] * scale, t.ahead[level] * scale, t.behind[level] * scale
        t.clearance[level] = run = where(known(ahead + behind), run + 1, 0)
        t.own[level], t.trust[level] = where(known(own), own, 0), where(known(own), 1, 0)
        t.ahead[level], t.behind[level] = where(known(ahead), ahead, 0), where(known(behind), behind, 0)
        t.neighbours[level] = where(known(ahead), 1, 0) + where(known(behind), 1, 0)
    run = spread(samples)
    for level in range(samples - 1, -1, -1):
        run = smaller(run + 1, t.clearance[level])
        # Near a mute or the record's end, long lags reach into the gap, which would tilt the peak.
        room = smaller(run * (1 / (reach + 1)), 1)
        t.trust[level] = t.trust[level] * fma(room * room * room, room * room * room, _LEAST_TRUST)


@inlined
def _add_misfit(total: Lanes, t: Trios, level: int, lag: int, own: Lanes, trust: Lanes) -> Lanes:
    ahead, behind = t.ahead[level + lag] - own, t.behind[level - lag] - own
    return fma(fma(ahead, ahead, behind * behind), trust, total)


@inlined
def _sum_cell(t: Trios, top: int, samples: int, reach: int, at_zero: Pointer) -> None:
    """A correlation is the energy less half the misfit: a plain product would favour bright events."""
    perfect = energy = trusted = spread(0)
    for level in range(top, top + samples):
        own, trust, neighbours = t.own[level], t.trust[level], t.neighbours[level]
        energy = fma(own * trust, own * neighbours, energy)
        # A missing neighbour adds the trace's own energy to the misfit at every lag.
        perfect = fma(own * trust, own * fma(neighbours, 0.5, 1), perfect)
        trusted = fma(trust, neighbours * 0.5, trusted)
    at_zero[reach + 1], at_zero[reach + 2] = energy, trusted
    for shortest in range(-reach, reach + 1, 3):
        lag = min(shortest, reach - 2)
        first = second = third = spread(0)
        for level in range(top, top + samples):
            own, trust = t.own[level], t.trust[level]
            first = _add_misfit(first, t, level, lag, own, trust)
            second = _add_misfit(second, t, level, lag + 1, own, trust)
            third = _add_misfit(third, t, level, lag + 2, own, trust)
        at_zero[lag], at_zero[lag + 1] = fma(first, -0.5, perfect), fma(second, -0.5, perfect)
        at_zero[lag + 2] = fma(third, -0.5, perfect)


@inlined
def _sum_window(cell_sums: Pointer, cells: Cells, count: int, sums: Pointer) -> None:
    for start in range(0, count, 4):
        first = min(start, count - 4)
        a = b = c = d = spread(0)
        for cell in range(cells.per_window):
            terms, weight = cell_sums + (cell * count + first), cells.taper[cell]
            a, b = fma(terms[0], weight, a), fma(terms[1], weight, b)
            c, d = fma(terms[2], weight, c), fma(terms[3], weight, d)
        sums[first], sums[first + 1], sums[first + 2], sums[first + 3] = a, b, c, d


@subroutine
def load_trios(t: Trios, block: Pointer, starts: Pointer, samples: int, lags: Lags, scale: float) -> None:
    load_rows(block, starts, samples, t.own)
    load_rows(block + lags.neighbour, starts, samples, t.ahead)
    load_rows(block - lags.neighbour, starts, samples, t.behind)
    _weigh_samples(t, samples, lags.reach, scale)


@subroutine
def sum_windows(t: Trios, cells: Cells, lags: Lags, nodes: int, sums: Pointer, per_node: int) -> None:
    """Each node's sums go `per_node` vectors after those of the last."""
    for cell in range(nodes + cells.per_window - 1):
        at_zero = t.cell_sums + (cell * lags.sums + lags.reach)
        _sum_cell(t, cells.top + cell * cells.samples, cells.samples, lags.reach, at_zero)
        node = cell + 1 - cells.per_window
        if node >= 0:
            _sum_window(t.cell_sums + node * lags.sums, cells, lags.sums, sums + node * per_node)
