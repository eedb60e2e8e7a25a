"""How much the reflections change sideways along the reflector, as a share of their energy."""

import numpy as np
from numpy.typing import NDArray

from seisviz.attributes.common.along_dip_kernel import Reflectors, along, reflectors, shifts_at
from seisviz.simd.compiler import inlined, kernel
from seisviz.simd.lanes import LANES, Lanes, fma, known, spread, where
from seisviz.simd.memory import Pointer, floats, load, padded, pointer, store
from seisviz.survey.volume import Floats

_MOST_MISSING = 2
"""Of a trace's eight neighbours. The trace itself stands in for them."""


def breaks(
    block: Floats,
    dips: Floats,
    limits: tuple[float, float],
    steps: tuple[int, int],
    cell: int,
    windows: tuple[NDArray[np.float64], NDArray[np.float64]],
) -> Floats:
    """The three products of the two lateral gradients, at every `cell` samples. NaN where data are missing.

    `windows` weigh the products and the energy; `dips` has half the latter above and below.
    """
    rows, columns, samples = dips.shape[1:]
    short, tall = windows
    result = np.empty((3, rows, columns, (samples - len(tall)) // cell + 1), np.float32)
    stride = samples + 2 * LANES
    work = padded((6, stride))
    work[...] = 0
    taps = floats(short), len(short), floats(tall), len(tall)
    _breaks(reflectors(block, dips, limits)[0], steps, cell, *taps, pointer(work), stride, result)
    return result


@kernel
def _breaks(
    r: Reflectors,
    steps: tuple[int, int],
    cell: int,
    short: Pointer,
    shorts: int,
    tall: Pointer,
    talls: int,
    work: Pointer,
    stride: int,
    result: Floats,
) -> None:
    nodes, energy, presence, sums = result.shape[3], work + 3 * stride, work + 4 * stride, work + 5 * stride
    centre = talls // 2
    for i in range(r.shape[0]):
        for j in range(r.shape[1]):
            for top in range(0, r.shape[2], LANES):
                _gradients(r, steps, i, j, top, work + top, stride)
            for top in range(0, r.shape[2] - talls + 1, LANES):
                level = _sum(energy + top, tall, talls) / _sum(presence + top, tall, talls)
                first = top + centre - shorts // 2
                scale = where(load(presence, top + centre) > 0, 1 / level, np.nan)
                scale /= _sum(presence + first, short, shorts)
                for channel in range(3):
                    store(sums, 0, _sum(work + channel * stride + first, short, shorts) * scale)
                    for node in range(-(-top // cell), min(-(-(top + LANES) // cell), nodes)):
                        result[channel, i, j, node] = sums[node * cell - top]


@inlined
def _sum(values: Pointer, weights: Pointer, count: int) -> Lanes:
    total = spread(0)
    for tap in range(count):
        total = fma(load(values, tap), weights[tap], total)
    return total


@inlined
def _gradients(
    r: Reflectors, steps: tuple[int, int], i: int, j: int, top: int, work: Pointer, stride: int
) -> None:
    shift_a, shift_b = shifts_at(r, i, j, top)
    own = along(r, i, j, top, spread(0))
    first, second, energy, missing = spread(0), spread(0), own * own, spread(0)
    for neighbour in range(9):
        if neighbour != 4:
            a, b = (neighbour // 3 - 1) * steps[0], (neighbour % 3 - 1) * steps[1]
            value = along(r, i + a, j + b, top, shift_a * a + shift_b * b)
            missing += where(known(value), 0, 1)
            value = where(known(value), value, own)
            first, second, energy = fma(value, a, first), fma(value, b, second), fma(value, value, energy)
    live = known(own) & (missing <= _MOST_MISSING)
    # The gradients are sums of three differences over two traces, and the energy is of nine traces.
    store(work, 0, where(live, first * first, 0))
    store(work, stride, where(live, first * second, 0))
    store(work, 2 * stride, where(live, second * second, 0))
    store(work, 3 * stride, where(live, energy * 4, 0))
    store(work, 4 * stride, where(live, 1, 0))
