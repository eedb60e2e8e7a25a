"""Moving fields between a survey's voxels and a coarser lattice, one axis at a time."""

import math
from typing import NamedTuple

import numpy as np

from seisviz.simd.compiler import inlined, kernel
from seisviz.simd.lanes import LANES, Lanes, fma, known, lane_numbers, smaller, where
from seisviz.simd.memory import Pointer, floats, gather, integers, load_first, pointer, store_first, vectors
from seisviz.simd.turning import Turntable, load_traces, store_traces, turntable
from seisviz.survey.region import Triple
from seisviz.survey.volume import Floats


class _Blending(NamedTuple):
    """For each voxel along an axis: the nodes on either side of it, and the second one's share."""

    above: Pointer
    below: Pointer
    share: Pointer


def _layout(shape: tuple[int, ...], axis: int) -> tuple[int, int, int]:
    """The size before an axis, along it and after it. Axes count from the end, past any channels."""
    place = len(shape) - 3 + axis
    return math.prod(shape[:place]), shape[place], math.prod(shape[place + 1 :])


def _resized(shape: tuple[int, ...], axis: int, count: int) -> list[int]:
    return [count if place == len(shape) - 3 + axis else side for place, side in enumerate(shape)]


def add_thinned(total: Floats, field: Floats, axis: int, taps: np.ndarray, every: int) -> None:
    """Add the sums of `field` under `taps`, which move on by `every` values from one sum to the next."""
    layout, count = _layout(field.shape, axis), _layout(total.shape, axis)[1]
    _add_thinned(pointer(total), count, pointer(field), layout, floats(taps), len(taps), every)


@kernel
def _add_thinned(
    total: Pointer,
    count: int,
    field: Pointer,
    layout: tuple[int, int, int],
    taps: Pointer,
    length: int,
    every: int,
) -> None:
    before, along, after = layout
    for outer in range(before):
        for node in range(count):
            first, target = (outer * along + node * every) * after, (outer * count + node) * after
            if after < LANES // 2:
                for inner in range(after):
                    value = total[target + inner]
                    for tap in range(length):
                        value += field[first + tap * after + inner] * taps[tap]
                    total[target + inner] = value
                continue
            for inner in range(0, after, LANES):
                sums = load_first(total, target + inner, after - inner)
                for tap in range(length):
                    # Not fused, so that a thin slab rounds as a thick one does.
                    sums += load_first(field, first + tap * after + inner, after - inner) * taps[tap]
                store_first(total, target + inner, sums, after - inner)


def between_nodes(nodes: Floats, axis: int, every: int, skip: int, count: int) -> Floats:
    """`count` values, from `skip` voxels past the first node. Beside a null node, the other one holds."""
    values = np.empty(_resized(nodes.shape, axis, count), np.float32)
    places = skip + np.arange(count)
    above, below, share = places // every, -(-places // every), places % every / every
    layout, blending = _layout(nodes.shape, axis), _Blending(integers(above), integers(below), floats(share))
    if axis == 2 and count == 1:
        _one_level(pointer(values), pointer(nodes), layout, blending)
    elif axis == 2:
        space = turntable(count), vectors(layout[1]), vectors(count)
        _down_traces(pointer(values), count, pointer(nodes), layout, blending, *space)
    else:
        _across_traces(pointer(values), count, pointer(nodes), layout, blending)
    return values


@inlined
def _blend(first: Lanes, second: Lanes, share: Lanes) -> Lanes:
    return where(known(first), where(known(second), fma(second - first, share, first), first), second)


@kernel
def _across_traces(values: Pointer, count: int, nodes: Pointer, layout: Triple, b: _Blending) -> None:
    before, along, after = layout
    for outer in range(before):
        for place in range(count):
            first = nodes + (outer * along + b.above[place]) * after
            second = nodes + (outer * along + b.below[place]) * after
            for inner in range(0, after, LANES):
                left = after - inner
                blend = _blend(
                    load_first(first, inner, left), load_first(second, inner, left), b.share[place]
                )
                store_first(values, (outer * count + place) * after + inner, blend, left)


@kernel
def _one_level(values: Pointer, nodes: Pointer, layout: Triple, b: _Blending) -> None:
    """Turning the traces would cost a depth slice ten times its arithmetic."""
    traces, along, _ = layout
    for first in range(0, traces, LANES):
        group, places = nodes + first * along, smaller(lane_numbers(), traces - first - 1) * along
        blend = _blend(gather(group + b.above[0], places), gather(group + b.below[0], places), b.share[0])
        store_first(values, first, blend, traces - first)


@kernel
def _down_traces(
    values: Pointer,
    count: int,
    nodes: Pointer,
    layout: Triple,
    b: _Blending,
    table: Turntable,
    coarse: Pointer,
    fine: Pointer,
) -> None:
    traces, along, _ = layout
    for first in range(0, traces, LANES):
        load_traces(table, nodes + first * along, traces - first, along, coarse)
        for place in range(count):
            fine[place] = _blend(coarse[b.above[place]], coarse[b.below[place]], b.share[place])
        store_traces(table, fine, traces - first, count, values + first * count)
