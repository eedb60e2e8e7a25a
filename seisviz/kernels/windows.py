"""Analysis windows cut along dip, sixteen voxels at a time.

Each voxel has its own dip, so a window's trace is interpolated with its samples in the lanes. The
sixteen results are then transposed: from there on a lane is a voxel, whichever way a slab is thin.
"""

import math
from typing import NamedTuple

import numpy as np

from seisviz.survey.region import Triple
from seisviz.survey.volume import Floats

from .compiler import inlined
from .lanes import LANES, Lanes, anywhere, floor, fma, known, lane_numbers, larger, smaller, spread, where
from .memory import (
    SINC_TAPS,
    Pointer,
    integers,
    interpolate,
    load,
    numbers,
    pointer,
    transpose,
    vectors,
)
from .traces import prepare, sinc_taps, sound_rows

_PHASE_BITS = 7
_PHASES = 2**_PHASE_BITS
_TAPS = sinc_taps(np.arange(_PHASES) / _PHASES)

# The vectors of `Windows.voxel`: what is known about each of the sixteen voxels.
SHIFT_A, SHIFT_B, MOVE_A, MOVE_B, MOVE_DOWN, SAMPLE, PRESENT, AMPLITUDE, _PHASE = range(9)


class Windows(NamedTuple):
    real: Pointer
    quadrature: Pointer
    present: Pointer
    gaps: bool
    row_stride: int
    trace_stride: int
    origin: int
    """The first voxel's index in the block."""
    first_sample: int
    columns: int
    samples: int
    voxels: int
    record_top: int
    record_bottom: int
    top: int
    bottom: int
    steered: bool
    dips: Pointer
    limit_a: float
    limit_b: float
    moved: bool
    """Whether windows are off centre; `winners` then holds each voxel's row of `moves`."""
    winners: Pointer
    moves: Pointer
    traces: int
    offsets: Pointer
    """Of each trace from the window's centre, along both axes."""
    height: int
    parts: int
    taps: Pointer
    voxel: Pointer
    starts: Pointer
    kept: Pointer
    staging: Pointer
    rows: Pointer
    """The result: `parts * height` vectors for each trace in turn; zero where a trace is left out."""
    live: Pointer
    """For each trace, 1 or 0."""


class Steering(NamedTuple):
    dips: Floats
    limits: tuple[float, float]


def cut_windows(
    block: Floats,
    halo: Triple,
    record: range,
    offsets: np.ndarray,
    height: int,
    analytic: bool,
    steering: Steering | None,
    choice: tuple[Floats, np.ndarray] | None = None,
) -> tuple[Windows, Triple, float]:
    """The windows of the voxels inside `halo`, the shape of those voxels and the amplitudes' scale."""
    traces = prepare(block, record, analytic)
    rows, columns, samples = (side - 2 * margin for side, margin in zip(block.shape, halo, strict=True))
    strides = block.shape[1] * block.shape[2], block.shape[2]
    sound = sound_rows(record, height) if steering else record
    dips, limits = steering or (_TAPS, (0.0, 0.0))
    winners, moves = choice or (_TAPS, 0)
    parts = 1 + analytic
    windows = Windows(
        *map(pointer, traces[:3]), traces.gaps, *strides, int(np.dot(halo, (*strides, 1))), halo[2],
        columns, samples, rows * columns * samples, record.start, record.stop, sound.start, sound.stop,
        steering is not None, pointer(dips), *limits, choice is not None, pointer(winners), integers(moves),
        len(offsets), integers(offsets), height, parts, pointer(_TAPS), vectors(9), integers([0] * LANES),
        vectors(LANES * math.ceil(height / LANES)), vectors(LANES),
        # Blocked products and whole transposes both run a little past the last trace.
        vectors((len(offsets) + 2) * parts * height + LANES), vectors(len(offsets)),
    )  # fmt: skip
    return windows, (rows, columns, samples), traces.scale


@inlined
def _locate(w: Windows, first: int) -> None:
    """Find each voxel's window. Lanes past the last voxel repeat it."""
    voxel = numbers(w.voxel)
    trace, k = first // w.samples, first % w.samples
    i, j = trace // w.columns, trace % w.columns
    for field in range(MOVE_DOWN + 1):
        w.voxel[field] = spread(0)
    for n in range(LANES):
        number = min(first + n, w.voxels - 1)
        index = w.origin + i * w.row_stride + j * w.trace_stride + k
        voxel[SAMPLE * LANES + n] = w.first_sample + k
        voxel[PRESENT * LANES + n] = w.present[index] if w.gaps else 1
        if w.steered:
            voxel[SHIFT_A * LANES + n], voxel[SHIFT_B * LANES + n] = w.dips[number], w.dips[w.voxels + number]
        if w.moved:
            voxel[AMPLITUDE * LANES + n] = w.real[index]
            move = w.moves + 3 * int(w.winners[number])
            for axis in range(3):
                voxel[(MOVE_A + axis) * LANES + n] = move[axis]
            index += move[0] * w.row_stride + move[1] * w.trace_stride + move[2]
        w.starts[n] = index - w.height // 2
        if number + 1 < w.voxels:
            k += 1
            if k == w.samples:
                j, k = j + 1, 0
                if j == w.columns:
                    i, j = i + 1, 0
    for field, limit in ((SHIFT_A, w.limit_a), (SHIFT_B, w.limit_b)):
        shift = w.voxel[field]
        w.voxel[field] = where(known(shift), larger(smaller(shift, limit), -limit), 0)


@inlined
def _mark_rows(w: Windows) -> None:
    """A window has the rows that are well inside the record and that its middle trace has."""
    voxel = numbers(w.voxel)
    for above in range(0, w.height, LANES):
        for n in range(LANES):
            place = lane_numbers() + (above - w.height // 2) + voxel[MOVE_DOWN * LANES + n]
            row = place + voxel[SAMPLE * LANES + n]
            kept = (row >= w.top) & (row < w.bottom)
            if w.gaps:
                kept = kept & (load(w.present, w.starts[n] + above) > 0)
            if w.moved:
                kept = kept | (place == 0)
            w.kept[above + n] = where(kept & (lane_numbers() < w.height - above), 1, 0)


@inlined
def _mark_live(w: Windows, trace: int, offset: int) -> None:
    """A trace is left out of a window unless it has all of that window's rows."""
    w.live[trace] = spread(1)
    if w.gaps:
        for above in range(0, w.height, LANES):
            for n in range(LANES):
                if anywhere(load(w.present, w.starts[n] + offset + above) < w.kept[above + n]):
                    numbers(w.live)[trace * LANES + n] = 0


@inlined
def trace_shift(w: Windows, trace: int) -> Lanes:
    """How many samples deeper the voxel's reflector is on this trace."""
    along_a, along_b = w.voxel[MOVE_A] + w.offsets[2 * trace], w.voxel[MOVE_B] + w.offsets[2 * trace + 1]
    return fma(w.voxel[SHIFT_A], along_a, w.voxel[SHIFT_B] * along_b)


@inlined
def align_traces(w: Windows, first: int) -> None:
    """Fill `rows` and `live` for the sixteen voxels from number `first` on."""
    _locate(w, first)
    _mark_rows(w)
    phases, live = numbers(w.voxel + _PHASE), numbers(w.live)
    for trace in range(w.traces):
        offset = w.offsets[2 * trace] * w.row_stride + w.offsets[2 * trace + 1] * w.trace_stride
        _mark_live(w, trace, offset)
        shift = floor(fma(trace_shift(w, trace), _PHASES, 0.5))
        w.voxel[_PHASE], shifted = shift, anywhere(abs(shift) > 0)
        for part in range(w.parts):
            source = (w.quadrature if part else w.real) + offset
            for above in range(0, w.height, LANES):
                for n in range(LANES):
                    start = w.starts[n] + above
                    if shifted:
                        phase = int(phases[n])
                        taps = w.taps + (phase & (_PHASES - 1)) * SINC_TAPS
                        samples = interpolate(source, start + (phase >> _PHASE_BITS), taps)
                    else:
                        samples = load(source, start)
                    if w.gaps:
                        samples *= live[trace * LANES + n]
                    w.staging[n] = samples * w.kept[above + n]
                transpose(w.staging, w.rows + ((trace * w.parts + part) * w.height + above))


@inlined
def unless_null(w: Windows, values: Lanes) -> Lanes:
    return where(w.voxel[PRESENT] > 0, values, np.nan)
