"""Finite filters along one axis of a cube: an even and an odd one together, across gaps.

An axis is a stride through flat memory, so the lanes hold neighbouring voxels however thin the slab is.
A `table` holds three numbers for each distance from the centre, up to `reach`: the even tap, the odd tap,
and the weight in a line fit. Inputs need no padding.
"""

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
    return middle * table[0], middle - middle


@inlined
def _add(sums: Pair, centre: Pointer, offset: int, taps: Pointer) -> Pair:
    after, before = load(centre, offset), load(centre, -offset)
    return fma(after + before, taps[0], sums[0]), fma(after - before, taps[1], sums[1])


@inlined
def _filter_four(
    even: Pointer, odd: Pointer, wanted: int, centre: Pointer, stride: int, table: Pointer, reach: int
) -> bool:
    """Four vectors at once, whose sums do not wait for each other. False if they meet a gap."""
    second, third, fourth = centre + LANES, centre + 2 * LANES, centre + 3 * LANES
    a, b, c, d = _begin(centre, table), _begin(second, table), _begin(third, table), _begin(fourth, table)
    for x in range(1, reach + 1):
        offset, taps = x * stride, table + 3 * x
        a, b = _add(a, centre, offset, taps), _add(b, second, offset, taps)
        c, d = _add(c, third, offset, taps), _add(d, fourth, offset, taps)
    _keep(even, odd, wanted, 0, LANES, a)
    _keep(even, odd, wanted, LANES, LANES, b)
    _keep(even, odd, wanted, 2 * LANES, LANES, c)
    _keep(even, odd, wanted, 3 * LANES, LANES, d)
    return not anywhere(~known(a[0] + b[0] + c[0] + d[0]))


@inlined
def _filter(centre: Pointer, stride: int, table: Pointer, reach: int) -> Pair:
    sums = _begin(centre, table)
    for x in range(1, reach + 1):
        sums = _add(sums, centre, x * stride, table + 3 * x)
    (even, odd), middle = sums, load(centre, 0)
    incomplete = known(middle) & ~known(even)
    if anywhere(incomplete):
        level, slope = _across_gaps(centre, stride, table, reach)
        return where(incomplete, level, even), where(incomplete, slope, odd)
    return even, odd


@inlined
def _keep(even: Pointer, odd: Pointer, wanted: int, place: int, count: int, pair: Pair) -> None:
    if wanted & EVEN:
        store_first(even, place, pair[0], count)
    if wanted & ODD:
        store_first(odd, place, pair[1], count)


@inlined
def _readable(centre: Pointer, stride: int, reach: int, room: int, window: Pointer) -> tuple[Pointer, int]:
    """The taps' vectors as a centre and a stride: a copy, if only `room` more values follow the last tap."""
    if room >= LANES:
        return centre, stride
    for x in range(-reach, reach + 1):
        for each in range(LANES):
            window[(x + reach) * LANES + each] = centre[x * stride + min(each, room)]
    return window + reach * LANES, LANES


@kernel
def filter_axis(
    even: Pointer,
    odd: Pointer,
    wanted: int,
    cube: Pointer,
    layout: tuple[int, int, int],
    table: Pointer,
    reach: int,
    window: Pointer,
) -> None:
    """`layout` is the cube's size before the axis, along it and after it. `window` is working space."""
    rows, length, stride = layout
    outputs = (length - 2 * reach) * stride
    width = stride if stride > _BLOCK else outputs
    last = rows * length * stride - 1
    for row in range(rows):
        for block in range(0, width, _BLOCK):
            for line in range(0, outputs, width):
                stop = line + min(block + _BLOCK, width)
                for start in range(line + block, stop, 4 * LANES):
                    centre, out = cube + ((row * length + reach) * stride + start), row * outputs + start
                    if start + 4 * LANES <= stop and _filter_four(
                        even + out, odd + out, wanted, centre, stride, table, reach
                    ):
                        continue
                    for place in range(0, min(4 * LANES, stop - start), LANES):
                        room = last - (row * length + 2 * reach) * stride - start - place
                        source, step = _readable(centre + place, stride, reach, room, window)
                        _keep(
                            even,
                            odd,
                            wanted,
                            out + place,
                            stop - start - place,
                            _filter(source, step, table, reach),
                        )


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
    even: Pointer,
    odd: Pointer,
    wanted: int,
    cube: Pointer,
    axis: int,
    shifts: Pointer,
    shape: tuple[int, int, int],
    margin: int,
    table: Pointer,
    reach: int,
    window: Pointer,
) -> None:
    """As `filter_axis` on axis 0 or 1, following the shift per trace at each voxel of the output."""
    rows, columns, samples = shape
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
            _keep(even, odd, wanted, trace * samples + top, samples - top, pair)
