"""Reading a neighbouring trace along the reflector, sixteen samples at a time, each with its own dip.

Traces are first interpolated to a finer sampling, where a straight line between two values is enough.
"""

from typing import NamedTuple

import numpy as np

from seisviz.simd.compiler import inlined, kernel
from seisviz.simd.lanes import LANES, Lanes, floor, fma, known, lane_numbers, limited, smaller, where
from seisviz.simd.memory import SINC_TAPS, Pointer, gather, interpolate, load, padded, pointer, store
from seisviz.survey.region import Triple
from seisviz.survey.volume import Floats

from .traces_kernel import scaled_copy, sinc_taps

_PHASES = 4
_TAPS = sinc_taps(np.arange(_PHASES) / _PHASES)


class Reflectors(NamedTuple):
    """A block and the dips inside its halo. Values are NaN where they would rest on a missing sample."""

    phases: Pointer
    """For each trace in turn, a copy moved up by each fraction of a sample."""
    height: int
    columns: int
    halo: Triple
    shape: Triple
    dips: Pointer
    limit_a: float
    limit_b: float


def reflectors(block: Floats, dips: Floats, limits: tuple[float, float]) -> tuple[Reflectors, float]:
    """And the factor by which amplitudes were scaled, so that their squares neither overflow nor vanish."""
    rows, columns, height = block.shape
    scaled, scale = scaled_copy(block)
    phases = padded((rows * columns, _PHASES, height))
    _shift_by_fractions(pointer(scaled), rows * columns, height, pointer(_TAPS), pointer(phases))
    _, a, b, c = dips.shape
    halo = (rows - a) // 2, (columns - b) // 2, (height - c) // 2
    own = padded((2, a, b, c))
    own[...] = dips[:2]
    return Reflectors(pointer(phases), height, columns, halo, (a, b, c), pointer(own), *limits), scale


@kernel
def _shift_by_fractions(block: Pointer, traces: int, height: int, taps: Pointer, phases: Pointer) -> None:
    for trace in range(traces):
        for phase in range(_PHASES):
            # Each copy runs over into the next, which is written after it.
            for row in range(0, height, LANES):
                place = trace * height + row
                values = interpolate(block, place, taps + phase * SINC_TAPS) if phase else load(block, place)
                # Beside a mute or the record's end, only the two nearest samples can be counted on.
                above = load(block, place)
                values = where(
                    known(values), values, fma(load(block, place + 1) - above, phase / _PHASES, above)
                )
                store(phases, (trace * _PHASES + phase) * height + row, values)


@inlined
def shifts_at(r: Reflectors, i: int, j: int, top: int) -> tuple[Lanes, Lanes]:
    rows, columns, samples = r.shape
    place = (i * columns + j) * samples + top
    first, second = load(r.dips, place), load(r.dips, rows * columns * samples + place)
    return limited(first, r.limit_a), limited(second, r.limit_b)


@inlined
def along(r: Reflectors, i: int, j: int, top: int, shift: Lanes) -> Lanes:
    """Trace (i, j) at the samples from `top` down, each moved down by its `shift`. Indices skip the halo."""
    trace = r.phases + ((i + r.halo[0]) * r.columns + j + r.halo[1]) * _PHASES * r.height
    whole = floor(shift)
    fine = (shift - whole) * _PHASES
    phase = smaller(floor(fine), _PHASES - 1)
    row = smaller(lane_numbers() + top, r.shape[2] - 1) + (whole + r.halo[2])
    above = fma(phase, r.height, row)
    below = where(phase == _PHASES - 1, row + 1, above + r.height)
    first = gather(trace, above)
    return where(fine > phase, fma(gather(trace, below) - first, fine - phase, first), first)
