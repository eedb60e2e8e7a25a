"""Finite filters along one axis of a cube: an even and an odd one together, across gaps.

An axis is a stride through flat memory, so the lanes hold neighbouring voxels however thin the slab is.
A `table` holds three numbers for each distance from the centre, up to `reach`: the even tap, the odd tap,
and the weight in a line fit. Inputs need no padding.
"""

from typing import NamedTuple

import numpy as np

from seisviz.simd.compiler import inlined, kernel
from seisviz.simd.lanes import (
    LANES,
    Lanes,
    anywhere,
    floor,
    fma,
    known,
    lane_numbers,
    larger,
    smaller,
    spread,
    where,
)
from seisviz.simd.memory import Pointer, gather, load, store, store_first

Pair = tuple[Lanes, Lanes]
EVEN, ODD = 1, 2
"""Flags for the outputs that are wanted."""
_BLOCK = 512
"""Neighbouring outputs made together along a long stride, so that their inputs stay in cache."""
_LEAST_SPREAD = 1e-3
"""In squared traces. Below it only the centre is live, and there is no slope to fit."""


class Operator(NamedTuple):
    table: Pointer
    reach: int
    window: Pointer
    """Working space: a vector for each tap."""


class Outputs(NamedTuple):
    even: Pointer
    odd: Pointer
    wanted: int


@inlined
def _fit_line(centre: Pointer, stride: int, table: Pointer, reach: int) -> Pair:
    """The level and slope of the weighted line through the live values."""
    middle = load(centre, 0)
    weight = moment = inertia = total = torque = spread(0)
    for x in range(-reach, reach + 1):
        # Measured from the centre, so that a constant has no slope at all, even in float32.
        rise = load(centre, x * stride) - middle
        live = where(known(rise), table[3 * abs(x) + 2], 0)
        rise = where(known(rise), rise, 0) * live
        weight, moment, inertia = weight + live, fma(live, x, moment), fma(live, x * x, inertia)
        total, torque = total + rise, fma(rise, x, torque)
    offset = moment / weight
    slope = (torque - offset * total) / larger(inertia - offset * moment, weight * _LEAST_SPREAD)
    return middle + total / weight - slope * offset, slope


@inlined
def _across_gaps(centre: Pointer, stride: int, table: Pointer, reach: int) -> Pair:
    """A low-pass and a derivative, with the fitted line standing in for what is missing."""
    level, slope = _fit_line(centre, stride, table, reach)
    even, odd = level, slope
    for x in range(-reach, reach + 1):
        rest = load(centre, x * stride) - fma(slope, x, level)
        rest = where(known(rest), rest, 0)
        tap = table[3 * abs(x) + 1]
        even, odd = fma(rest, table[3 * abs(x)], even), fma(rest, tap if x > 0 else -tap, odd)
    return even, odd


@inlined
def _begin(centre: Pointer, table: Pointer) -> Pair:
    middle = load(centre, 0)
    return middle * table[0], middle * 0


@inlined
def _add(sums: Pair, centre: Pointer, offset: int, taps: Pointer) -> Pair:
    after, before = load(centre, offset), load(centre, -offset)
    return fma(after + before, taps[0], sums[0]), fma(after - before, taps[1], sums[1])


@inlined
def _tap(total: Lanes, centre: Pointer, offset: int, sign: Lanes, tap: Lanes) -> Lanes:
    return fma(fma(load(centre, -offset), sign, load(centre, offset)), tap, total)


@inlined
def _filter_four(out: Pointer, odd: bool, centre: Pointer, stride: int, table: Pointer, reach: int) -> bool:
    """One filter on four vectors, whose sums do not wait for each other. False if they meet a gap."""
    second, third, fourth = centre + LANES, centre + 2 * LANES, centre + 3 * LANES
    own, sign = spread(0 if odd else table[0]), spread(-1 if odd else 1)
    a, b, c, d = load(centre, 0) * own, load(second, 0) * own, load(third, 0) * own, load(fourth, 0) * own
    for x in range(1, reach + 1):
        offset, tap = x * stride, spread(table[3 * x + odd])
        a, b = _tap(a, centre, offset, sign, tap), _tap(b, second, offset, sign, tap)
        c, d = _tap(c, third, offset, sign, tap), _tap(d, fourth, offset, sign, tap)
    for number, values in enumerate((a, b, c, d)):
        store(out, number * LANES, values)
    return not anywhere(~known(a + b + c + d))


@inlined
def _filter(centre: Pointer, stride: int, table: Pointer, reach: int) -> Pair:
    sums = _begin(centre, table)
    if not anywhere(known(sums[0])):
        return sums
    for x in range(1, reach + 1):
        sums = _add(sums, centre, x * stride, table + 3 * x)
    (even, odd), middle = sums, load(centre, 0)
    incomplete = known(middle) & ~known(even)
    if anywhere(incomplete):
        level, slope = _across_gaps(centre, stride, table, reach)
        return where(incomplete, level, even), where(incomplete, slope, odd)
    return even, odd


@inlined
def _keep(out: Outputs, place: int, count: int, pair: Pair) -> None:
    if out.wanted & EVEN:
        store_first(out.even, place, pair[0], count)
    if out.wanted & ODD:
        store_first(out.odd, place, pair[1], count)


@inlined
def _readable(centre: Pointer, stride: int, reach: int, room: int, window: Pointer) -> tuple[Pointer, int]:
    """The taps' vectors as a centre and a stride: a copy, if only `room` more values follow the last tap."""
    if room >= LANES:
        return centre, stride
    for x in range(-reach, reach + 1):
        for each in range(LANES):
            window[(x + reach) * LANES + each] = centre[x * stride + min(each, room)]
    return window + reach * LANES, LANES


@inlined
def _filter_run(
    out: Outputs, place: int, count: int, centre: Pointer, stride: int, room: int, op: Operator
) -> None:
    """Up to four vectors of outputs. `room` values follow the last tap of the first."""
    if count >= 4 * LANES:
        done = not out.wanted & EVEN or _filter_four(
            out.even + place, False, centre, stride, op.table, op.reach
        )
        if done and (
            not out.wanted & ODD or _filter_four(out.odd + place, True, centre, stride, op.table, op.reach)
        ):
            return
    for skip in range(0, min(4 * LANES, count), LANES):
        source, step = _readable(centre + skip, stride, op.reach, room - skip, op.window)
        _keep(out, place + skip, count - skip, _filter(source, step, op.table, op.reach))


@kernel
def filter_axis(out: Outputs, cube: Pointer, layout: tuple[int, int, int], op: Operator) -> None:
    """`layout` is the cube's size before the axis, along it and after it."""
    rows, length, stride = layout
    outputs = (length - 2 * op.reach) * stride
    width = stride if stride > _BLOCK else outputs
    last = rows * length * stride - 1
    for row in range(rows):
        for block in range(0, width, _BLOCK):
            for line in range(0, outputs, width):
                stop = line + min(block + _BLOCK, width)
                for start in range(line + block, stop, 4 * LANES):
                    centre = (row * length + op.reach) * stride + start
                    room = last - centre - op.reach * stride
                    _filter_run(out, row * outputs + start, stop - start, cube + centre, stride, room, op)


@inlined
def _sample(trace: Pointer, places: Lanes, offset: Lanes, margin: int) -> Lanes:
    """`trace` at `places + offset`. What leaves the margin is a gap, wherever in the tile a voxel lies."""
    inside = abs(offset) < margin
    whole = floor(where(inside, offset, 0))
    part = offset - whole
    above, below = gather(trace, places + whole), gather(trace + 1, places + whole)
    return where(inside, where(part > 0, fma(part, below - above, above), above), np.nan)


@kernel
def filter_along_dip(
    out: Outputs,
    cube: Pointer,
    axis: int,
    shifts: Pointer,
    shape: tuple[int, int, int],
    margin: int,
    op: Operator,
) -> None:
    """As `filter_axis` on axis 0 or 1, following the shift per trace at each voxel of the output."""
    (rows, columns, samples), (table, reach, window) = shape, op
    height, breadth = samples + 2 * margin, columns + 2 * reach * axis
    stride = height if axis else height * breadth
    for trace in range(rows * columns):
        first = cube + ((trace // columns * breadth + trace % columns) * height + margin)
        for top in range(0, samples, LANES):
            places = smaller(lane_numbers() + top, samples - 1)
            shift = gather(shifts + trace * samples, places)
            for n in range(2 * reach + 1):
                store(window, n * LANES, _sample(first + n * stride, places, shift * (n - reach), margin))
            pair = _filter(window + reach * LANES, LANES, table, reach)
            _keep(out, trace * samples + top, samples - top, pair)
