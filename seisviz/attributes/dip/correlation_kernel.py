"""Dip from the correlation of each trace with its neighbours, summed over a wide aperture.

Correlations are summed over the aperture before their peak is sought: noise then cancels, instead of leaving
stray peaks to be averaged.

The traces are numbered row by row and taken in groups of sixteen, one to a lane. Each group's sums down the
traces wait in a ring until the groups around it are done too, so that little is held at once.
"""

import math
from typing import NamedTuple

import numpy as np

from seisviz.attributes.common.reach import Aperture
from seisviz.attributes.common.traces_kernel import peak_scale
from seisviz.simd.compiler import inlined, kernel, subroutine
from seisviz.simd.lanes import LANES, Lanes, lane_numbers, smaller, where
from seisviz.simd.memory import Pointer, integers, load, numbers, pointer, vectors, zeroed_vectors
from seisviz.survey.progress import check_cancelled
from seisviz.survey.volume import Floats

from .lag_sums_kernel import Cells, Lags, Trios, cells_of, lags_of, load_trios, sum_windows, trios
from .peak_kernel import PeakSearch, find_peak, peak_search

_RING_VECTORS, _FEWEST_NODES = 2**16, 8
"""Tall blocks are taken in runs of nodes whose ring stays under this, which is 4 MB."""
_CHANNELS = 4


class _Traces(NamedTuple):
    """Those of the block that have both their neighbours in it."""

    first: Pointer
    rows: int
    columns: int
    row_stride: int
    trace_stride: int
    samples: int
    scale: float
    places: Pointer
    """Working space: a whole number for each lane."""


class _Axis(NamedTuple):
    lags: Lags
    peak: PeakSearch
    baseline: int


class _Ring(NamedTuple):
    """The sums of the latest few groups, to be added to those of the traces beside them along one axis."""

    start: Pointer
    groups: int
    per_group: int
    radius: int
    apart: int
    """The difference between the numbers of neighbouring traces."""


class _Found(NamedTuple):
    first: Pointer
    nodes: int
    trace_stride: int
    channel_stride: int
    is_line: bool
    sums: Pointer
    """Working space for one node."""


def correlation_dips(block: Floats, aperture: Aperture) -> Floats:
    """Both shifts, their correlation, and the share of the aperture that could be used, at each node.

    All four are NaN where the node's own cell is empty.
    """
    (skip_a, skip_b), (radius_a, radius_b), above = aperture.baselines, aperture.radii, aperture.halo[2]
    rows, columns = block.shape[0] - 2 * skip_a, block.shape[1] - 2 * skip_b
    strides, scale = (block.shape[1] * block.shape[2], block.shape[2]), peak_scale(block)[0]
    nodes = (block.shape[2] - 2 * above - 1) // aperture.cell + 1
    found = np.empty((_CHANNELS, rows - 2 * radius_a, columns - 2 * radius_b, nodes), np.float32)
    axes = _axis(aperture, 0, strides[0]), _axis(aperture, 1, strides[1])
    per_node = axes[0].lags.sums + axes[1].lags.sums
    most = max(_RING_VECTORS // (per_node * _groups_held(radius_a, columns)), _FEWEST_NODES)
    together = math.ceil(nodes / math.ceil(nodes / most))
    rings = _ring(radius_a, columns, together * per_node), _ring(radius_b, 1, together * per_node)
    space = trios(2 * above + together * aperture.cell, (together + aperture.cells) * per_node)
    for top in range(0, nodes, together):
        check_cancelled()
        count = min(together, nodes - top)
        first = pointer(block.reshape(-1)[skip_a * strides[0] + skip_b * strides[1] + top * aperture.cell :])
        samples = 2 * above + (count - 1) * aperture.cell + 1
        traces = _Traces(first, rows, columns, *strides, samples, scale, integers([0] * LANES))
        target = _Found(
            pointer(found.reshape(-1)[top:]), count, nodes, found[0].size, aperture.is_line, vectors(per_node)
        )
        _correlate(traces, cells_of(aperture), axes, space, rings, target)
    return found


def _axis(aperture: Aperture, axis: int, stride: int) -> _Axis:
    baseline = aperture.baselines[axis]
    search = peak_search(aperture.lag_reach(axis), aperture.limits[axis] * baseline)
    return _Axis(lags_of(aperture, axis, stride), search, baseline)


def _groups_held(radius: int, apart: int) -> int:
    return 2 * math.ceil(radius * apart / LANES) + 1


def _ring(radius: int, apart: int, per_group: int) -> _Ring:
    groups = _groups_held(radius, apart)
    return _Ring(zeroed_vectors(groups * per_group), groups, per_group, radius, apart)


@inlined
def _slot(ring: _Ring, group: int) -> Pointer:
    return ring.start + group % ring.groups * ring.per_group


@inlined
def _straddling(ring: _Ring, group: int, move: int) -> tuple[Pointer, Pointer, int]:
    """The traces `move` further on lie in two groups: where to load each, and the first one's lanes."""
    whole, part = move // LANES, move % LANES
    early, late = numbers(_slot(ring, group + whole)), numbers(_slot(ring, group + whole + 1))
    return early + part, late + (part - LANES), LANES - part


@inlined
def _beside(straddled: tuple[Pointer, Pointer, int], number: int) -> Lanes:
    early, late, lanes = straddled
    return where(lane_numbers() < lanes, load(early, number * LANES), load(late, number * LANES))


@subroutine
def _sum_beside(ring: _Ring, group: int, first: int, count: int, totals: Pointer) -> None:
    """Add up `count` of a group's sums, from its `first` on, over the traces within the ring's radius."""
    so_far = _slot(ring, group) + first
    for number in range(0 if ring.radius else count):
        totals[number] = so_far[number]
    for move in range(ring.apart, ring.radius * ring.apart + 1, ring.apart):
        ahead, behind = _straddling(ring, group, move), _straddling(ring, group, -move)
        for number in range(count):
            totals[number] = so_far[number] + (
                _beside(ahead, first + number) + _beside(behind, first + number)
            )
        so_far = totals


@inlined
def _sum_down(
    t: _Traces, cells: Cells, axes: tuple[_Axis, _Axis], space: Trios, group: int, nodes: int, sums: Pointer
) -> None:
    for n in range(LANES):
        trace = min(group * LANES + n, t.rows * t.columns - 1)
        t.places[n] = trace // t.columns * t.row_stride + trace % t.columns * t.trace_stride
    for axis in axes:
        load_trios(space, t.first, t.places, t.samples, axis.lags, t.scale)
        sum_windows(space, cells, axis.lags, nodes, sums, axes[0].lags.sums + axes[1].lags.sums)
        sums = sums + axis.lags.sums


@inlined
def _dip_along(axis: _Axis, sums: Pointer) -> tuple[Lanes, Lanes, Lanes]:
    """The shift per trace, its correlation, and the trust."""
    energy, trust = sums[axis.lags.sums - 2], sums[axis.lags.sums - 1]
    lag, fit = find_peak(axis.peak, sums + axis.lags.reach, energy)
    return lag / axis.baseline, fit, where(energy > 0, trust, 0)


@inlined
def _channels(axes: tuple[_Axis, _Axis], sums: Pointer, is_line: bool) -> None:
    """Replace a node's first few sums by its results."""
    shift_a, fit_a, trust_a = _dip_along(axes[0], sums)
    shift_b, fit_b, trust_b = _dip_along(axes[1], sums + axes[0].lags.sums)
    trust = trust_a + trust_b
    sums[0], sums[1] = shift_a, shift_b
    sums[2] = where(trust > 0, (fit_a * trust_a + fit_b * trust_b) / trust, 0)
    sums[3] = trust if is_line else smaller(trust_a, trust_b)


@inlined
def _is_empty(cell: Pointer, samples: int) -> bool:
    level = 0
    while level < samples and cell[level] != cell[level]:
        level += 1
    return level == samples


@inlined
def _finish_group(
    t: _Traces, cells: Cells, axes: tuple[_Axis, _Axis], rings: tuple[_Ring, _Ring], group: int, found: _Found
) -> None:
    per_node, rim_a, rim_b = axes[0].lags.sums + axes[1].lags.sums, rings[0].radius, rings[1].radius
    for node in range(found.nodes):
        _sum_beside(rings[1], group, node * per_node, per_node, found.sums)
        _channels(axes, found.sums, found.is_line)
        own_cell = t.first + (cells.top + (node + cells.per_window // 2) * cells.samples)
        i, j = group * LANES // t.columns, group * LANES % t.columns
        for n in range(LANES):
            if rim_a <= i < t.rows - rim_a and rim_b <= j < t.columns - rim_b:
                empty = _is_empty(own_cell + (i * t.row_stride + j * t.trace_stride), cells.samples)
                place = ((i - rim_a) * (t.columns - 2 * rim_b) + j - rim_b) * found.trace_stride + node
                for channel in range(_CHANNELS):
                    value = numbers(found.sums + channel)[n]
                    found.first[place + channel * found.channel_stride] = (
                        np.float32(np.nan) if empty else value
                    )
            i, j = (i + 1, 0) if j + 1 == t.columns else (i, j + 1)


@kernel
def _correlate(
    t: _Traces,
    cells: Cells,
    axes: tuple[_Axis, _Axis],
    space: Trios,
    rings: tuple[_Ring, _Ring],
    found: _Found,
) -> None:
    """Three stages, each a few groups behind the last: sum down, across the rows, and along them."""
    down, across = rings
    count, rim = t.rows * t.columns, down.radius * t.columns
    first, last = rim // LANES, (count - rim - 1) // LANES
    used = found.nodes * (axes[0].lags.sums + axes[1].lags.sums)
    for newest in range(last + down.groups // 2 + across.groups // 2 + 1):
        if newest * LANES < count:
            _sum_down(t, cells, axes, space, newest, found.nodes, _slot(down, newest))
        group = newest - down.groups // 2
        if first <= group <= last:
            _sum_beside(down, group, 0, used, _slot(across, group))
        group -= across.groups // 2
        if group >= first:
            _finish_group(t, cells, axes, rings, group, found)
