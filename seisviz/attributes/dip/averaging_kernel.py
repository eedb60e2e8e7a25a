"""The mean of the dip windows around each node, weighted by how well each one fits."""

from typing import NamedTuple

import numpy as np

from seisviz.simd.compiler import inlined, kernel
from seisviz.simd.lanes import LANES, Lanes, fma, known, spread, where
from seisviz.simd.memory import Pointer, floats, load, padded, pointer, store, vectors
from seisviz.simd.turning import Turntable, load_traces, store_traces, turntable
from seisviz.survey.volume import Floats

_LEAST_MISFIT = 0.01
"""Windows that fit better than this are equals, so that clean folds are not cut into facets."""
_SHIFT_A, _SHIFT_B, _FIT, _TRUST, _WEIGHT, _NULL, _PLANES = range(7)


class _Field(NamedTuple):
    """Four channels of traces of nodes."""

    first: Pointer
    rows: int
    columns: int
    nodes: int


class _Space(NamedTuple):
    table: Turntable
    turned: Pointer
    """The nodes of sixteen traces, for each channel and the weight."""
    planes: Pointer
    """For each node, `_PLANES` flat rows of traces."""
    length: int
    """Of such a row."""


def weighted_means(windows: Floats, radii: tuple[int, int], down: np.ndarray, sharp: bool) -> Floats:
    """Shifts, correlation and trust over the windows around each node, with the weights `down` the trace.

    If `sharp`, windows that straddle an edge hardly count. A node whose own window is NaN stays so.
    """
    _, rows, columns, nodes = windows.shape
    means = np.empty((4, rows - 2 * radii[0], columns - 2 * radii[1], nodes - len(down) + 1), np.float32)
    # An odd number of vectors keeps the planes from crowding the same few lines of the cache.
    length = (rows * columns // LANES + 2 | 1) * LANES
    planes = padded((means.shape[3] * _PLANES + 1, length))
    planes[:, rows * columns :] = planes[-1] = 0
    space = _Space(turntable(nodes), vectors((_WEIGHT + 1) * nodes), pointer(planes), length)
    source, target = (_Field(pointer(each), *each.shape[1:]) for each in (windows, means))
    _average(source, floats(down), sharp, radii, space, target)
    return means


@inlined
def _weight(fit: Lanes, trust: Lanes, sharp: bool) -> Lanes:
    trust_4, fit_3, misfit = trust * trust * (trust * trust), fit * fit * fit, (1 + _LEAST_MISFIT) - fit
    floored = trust_4 + 1e-9
    weight = floored * floored * (fit_3 * fit_3 + 1e-9)
    return weight / (misfit * misfit * (misfit * misfit)) if sharp else weight


@inlined
def _sum_down(windows: _Field, first: int, taps: Pointer, count: int, sharp: bool, s: _Space) -> None:
    """For sixteen traces from the `first` on, and `count` nodes."""
    traces, nodes, height = windows.rows * windows.columns, windows.nodes, windows.nodes - count + 1
    for channel in range(_WEIGHT):
        start = windows.first + (channel * traces + first) * nodes
        load_traces(s.table, start, traces - first, nodes, s.turned + channel * nodes)
    for node in range(count):
        own = s.turned[_FIT * nodes + node + height // 2]
        store(s.planes, (node * _PLANES + _NULL) * s.length + first, own - own)
    for node in range(nodes):
        window = s.turned + node
        fit, trust = window[_FIT * nodes], window[_TRUST * nodes]
        weight = _weight(where(known(fit), fit, 0), where(known(fit), trust, 0), sharp)
        window[_WEIGHT * nodes] = weight
        for channel in range(_WEIGHT):
            window[channel * nodes] = where(known(fit), window[channel * nodes], 0) * weight
    for node in range(count):
        a = b = fit = trust = weight = spread(0)
        for row in range(height):
            window, tap = s.turned + (node + row), taps[row]
            a, b = fma(window[_SHIFT_A * nodes], tap, a), fma(window[_SHIFT_B * nodes], tap, b)
            fit, trust = fma(window[_FIT * nodes], tap, fit), fma(window[_TRUST * nodes], tap, trust)
            weight = fma(window[_WEIGHT * nodes], tap, weight)
        for plane, total in enumerate((a, b, fit, trust, weight)):
            store(s.planes, (node * _PLANES + plane) * s.length + first, total)


@inlined
def _sum_ahead(plane: Pointer, count: int, apart: int, terms: int) -> None:
    """In place: each of `count` values takes in the next few, which are `apart`."""
    for place in range(0, count, LANES):
        total = load(plane, place)
        for term in range(1, terms):
            total += load(plane, place + term * apart)
        store(plane, place, total)


@inlined
def _divide(s: _Space, corner: int, centre: int, means: _Field, first: int, traces: int) -> None:
    """For up to sixteen `traces`, whose sums start at `corner` and whose own windows at `centre`."""
    for channel in range(_WEIGHT):
        for node in range(means.nodes):
            planes = s.planes + node * _PLANES * s.length
            mean = load(planes, channel * s.length + corner) / load(planes, _WEIGHT * s.length + corner)
            s.turned[node] = mean + load(planes, _NULL * s.length + centre)
        start = means.first + (channel * means.rows * means.columns + first) * means.nodes
        store_traces(s.table, s.turned, traces, means.nodes, start)


@kernel
def _average(
    windows: _Field, taps: Pointer, sharp: bool, radii: tuple[int, int], s: _Space, means: _Field
) -> None:
    columns = windows.columns
    for first in range(0, windows.rows * columns, LANES):
        _sum_down(windows, first, taps, means.nodes, sharp, s)
    for node in range(means.nodes):
        for plane in range(_WEIGHT + 1):
            sums = s.planes + (node * _PLANES + plane) * s.length
            _sum_ahead(sums, means.rows * columns, columns, 2 * radii[0] + 1)
            _sum_ahead(sums, means.rows * columns, 1, 2 * radii[1] + 1)
    for i in range(means.rows):
        for j in range(0, means.columns, LANES):
            corner = i * columns + j
            centre = corner + radii[0] * columns + radii[1]
            _divide(s, corner, centre, means, i * means.columns + j, means.columns - j)
