"""Dip from the analytic trace: lateral phase change over vertical phase change.

A sample times its neighbour's conjugate has their phase difference as its angle and the envelope
squared as its length. So the angle of a sum of these is the envelope-weighted wavenumber.
"""

import numpy as np

from seisviz.attributes.common.reach import HILBERT_REACH, SMOOTHING_REACH
from seisviz.attributes.common.traces_kernel import prepare, sound_rows
from seisviz.simd.compiler import inlined, kernel
from seisviz.simd.lanes import LANES, Lanes, fma
from seisviz.simd.memory import Pointer, load, padded, pointer, store_first
from seisviz.survey.volume import Floats

from .local_sums_kernel import Neighbourhood, dip_neighbourhood, sum_across, sum_down

_MARGIN = (1, 1, HILBERT_REACH + 1)


def instantaneous_dips(block: Floats, record: range, limits: tuple[float, float]) -> Floats:
    traces, around = prepare(block, record, analytic=True), dip_neighbourhood(block.shape, _MARGIN)
    turns, sums = padded((6, *block.shape)), np.empty((6, *around.shape), np.float32)
    _turns(around, pointer(traces.real), pointer(traces.quadrature), pointer(turns))
    sound = sound_rows(record, around.down.height)
    turns[..., : max(sound.start, 0)] = turns[..., sound.stop :] = 0
    _sum_turns(around, pointer(turns), pointer(sums))
    *wavenumbers, frequency = np.arctan2(sums[1::2], sums[::2])
    dips = [np.clip(-k / frequency, -most, most) for k, most in zip(wavenumbers, limits, strict=True)]
    inside = block[tuple(slice(halo, -halo) for halo in np.add(_MARGIN, SMOOTHING_REACH))]
    return np.where(frequency > 0, dips, np.float32(0)) + (inside - inside)


@inlined
def _turn(real: Pointer, quadrature: Pointer, move: int) -> tuple[Lanes, Lanes]:
    """The products with the neighbours on both sides, added, so that the result is centred."""
    x, y = load(real, 0), load(quadrature, 0)
    ahead_x, ahead_y, behind_x, behind_y = (
        load(real, move),
        load(quadrature, move),
        load(real, -move),
        load(quadrature, -move),
    )
    return fma(x, ahead_x + behind_x, y * (ahead_y + behind_y)), x * (ahead_y - behind_y) - y * (
        ahead_x - behind_x
    )


@kernel
def _turns(n: Neighbourhood, real: Pointer, quadrature: Pointer, turns: Pointer) -> None:
    last = n.channel - n.row_stride
    for index in range(n.row_stride, last, LANES):
        for axis, move in enumerate((n.row_stride, n.trace_stride, 1)):
            cosine, sine = _turn(real + index, quadrature + index, move)
            store_first(turns, 2 * axis * n.channel + index, cosine, last - index)
            store_first(turns, (2 * axis + 1) * n.channel + index, sine, last - index)


@kernel
def _sum_turns(n: Neighbourhood, turns: Pointer, sums: Pointer) -> None:
    rows, columns, samples = n.shape
    for trace in range(rows * columns):
        sum_across(
            n, turns + (n.origin + trace // columns * n.row_stride + trace % columns * n.trace_stride), False
        )
        for k in range(0, samples, LANES):
            for field, values in enumerate(sum_down(n, k)):
                store_first(sums, (field * rows * columns + trace) * samples + k, values, samples - k)
