"""Analysis windows cut along dip, sixteen voxels at a time.

Each voxel has its own dip, so a window's trace is interpolated with its samples in the lanes. The
sixteen results are then transposed: from there on a lane is a voxel, whichever way a slab is thin.
"""

from typing import NamedTuple

import numpy as np

from seisviz.simd.compiler import inlined, subroutine
from seisviz.simd.lanes import LANES, Lanes, anywhere, floor, fma, lane_numbers, limited, spread, where
from seisviz.simd.memory import (
    SINC_TAPS,
    Pointer,
    integers,
    interpolate,
    load,
    load_first,
    numbers,
    pointer,
    transpose,
    vectors,
)
from seisviz.survey.region import Triple
from seisviz.survey.volume import Floats

from .traces_kernel import prepare, sinc_taps, sound_rows

_PHASE_BITS = 7
_PHASES = 2**_PHASE_BITS
_TAPS = sinc_taps(np.arange(_PHASES) / _PHASES)
_UNREAD = np.empty(0, np.float32)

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
    dips, limits = steering or (_UNREAD, (0.0, 0.0))
    winners, moves = choice or (_UNREAD, 0)
    parts = 1 + analytic
    windows = Windows(
        real=pointer(traces.real), quadrature=pointer(traces.quadrature), present=pointer(traces.present),
        gaps=traces.gaps, row_stride=strides[0], trace_stride=strides[1],
        origin=int(np.dot(halo, (*strides, 1))), first_sample=halo[2],
        columns=columns, samples=samples, voxels=rows * columns * samples,
        record_top=record.start, record_bottom=record.stop, top=sound.start, bottom=sound.stop,
        steered=steering is not None, dips=pointer(dips), limit_a=float(limits[0]), limit_b=float(limits[1]),
        moved=choice is not None, winners=pointer(winners), moves=integers(moves),
        traces=len(offsets), offsets=integers(offsets), height=height, parts=parts, taps=pointer(_TAPS),
        voxel=vectors(_PHASE + 1), starts=integers([0] * LANES), staging=vectors(2 * LANES),
        kept=vectors(height + LANES), live=vectors(len(offsets)),
        # Blocked products and whole transposes both run a little past the last trace.
        rows=vectors((len(offsets) + 2) * parts * height + LANES),
    )  # fmt: skip
    return windows, (rows, columns, samples), traces.scale


@subroutine
def _locate(w: Windows, first: int) -> bool:
    """Find each voxel's window; lanes past the last voxel repeat it. True if they run down one trace."""
    voxel = numbers(w.voxel)
    trace, k = first // w.samples, first % w.samples
    i, j = trace // w.columns, trace % w.columns
    top = w.origin + i * w.row_stride + j * w.trace_stride - w.height // 2
    in_one_trace = k + LANES <= w.samples
    shift_a = shift_b = w.voxel[MOVE_A] = w.voxel[MOVE_B] = w.voxel[MOVE_DOWN] = spread(0)
    if in_one_trace:
        w.voxel[SAMPLE] = lane_numbers() + (w.first_sample + k)
        for n in range(LANES):
            w.starts[n] = top + k + n
    else:
        for n in range(LANES):
            voxel[SAMPLE * LANES + n], w.starts[n] = w.first_sample + k, top + k
            k += first + n + 1 < w.voxels
            if k == w.samples:
                i, j, k = (i + 1, 0, 0) if j + 1 == w.columns else (i, j + 1, 0)
                top = w.origin + i * w.row_stride + j * w.trace_stride - w.height // 2
    if w.steered:
        shift_a = load_first(w.dips, first, w.voxels - first)
        shift_b = load_first(w.dips, w.voxels + first, w.voxels - first)
    w.voxel[SHIFT_A], w.voxel[SHIFT_B] = limited(shift_a, w.limit_a), limited(shift_b, w.limit_b)
    w.voxel[PRESENT] = spread(1)
    for n in range(LANES if w.gaps else 0):
        voxel[PRESENT * LANES + n] = w.present[w.starts[n] + w.height // 2]
    for n in range(LANES if w.moved else 0):
        move = w.moves + 3 * int(w.winners[min(first + n, w.voxels - 1)])
        voxel[AMPLITUDE * LANES + n] = w.real[w.starts[n] + w.height // 2]
        for axis in range(3):
            voxel[(MOVE_A + axis) * LANES + n] = move[axis]
        w.starts[n] += move[0] * w.row_stride + move[1] * w.trace_stride + move[2]
    return in_one_trace and not w.moved


@inlined
def trace_shift(w: Windows, trace: int) -> Lanes:
    """How many samples deeper the voxel's reflector is on this trace."""
    along_a, along_b = w.voxel[MOVE_A] + w.offsets[2 * trace], w.voxel[MOVE_B] + w.offsets[2 * trace + 1]
    return fma(w.voxel[SHIFT_A], along_a, w.voxel[SHIFT_B] * along_b)


@inlined
def _offset(w: Windows, trace: int) -> int:
    return w.offsets[2 * trace] * w.row_stride + w.offsets[2 * trace + 1] * w.trace_stride


@subroutine
def _cut_shifted(
    source: Pointer, starts: Pointer, phases: Pointer, taps: Pointer, staging: Pointer, rows: Pointer
) -> None:
    for n in range(LANES):
        phase = int(phases[n])
        staging[n] = interpolate(
            source, starts[n] + (phase >> _PHASE_BITS), taps + (phase & (_PHASES - 1)) * SINC_TAPS
        )
    transpose(staging, rows)


@subroutine
def _cut_level(source: Pointer, starts: Pointer, staging: Pointer, rows: Pointer) -> None:
    for n in range(LANES):
        staging[n] = load(source, starts[n])
    transpose(staging, rows)


@inlined
def _any_missing(w: Windows) -> bool:
    """In the windows of sixteen consecutive samples."""
    present = spread(1)
    for trace in range(w.traces):
        top = w.starts[0] + _offset(w, trace)
        for row in range(0, w.height + LANES - 1, LANES):
            present *= load(w.present, top + min(row, w.height - 1))
    return anywhere(present == 0)


@subroutine
def _leave_out(w: Windows, gaps: bool) -> None:
    """A window has the rows that are well inside the record and that its middle trace has; and the
    traces that have all of those rows. A moved window always has the row of its own voxel."""
    for above in range(0, w.height if gaps else 0, LANES):
        _cut_level(w.present + above, w.starts, w.staging, w.kept + above)
    for row in range(w.height):
        place = w.voxel[MOVE_DOWN] + (row - w.height // 2)
        sample = w.voxel[SAMPLE] + place
        kept = where((sample >= w.top) & (sample < w.bottom), w.kept[row] if gaps else spread(1), 0)
        w.kept[row] = where(place == 0, 1, kept) if w.moved else kept
    for trace in range(w.traces):
        live, present = spread(1), w.staging + LANES
        for above in range(0, w.height if gaps else 0, LANES):
            _cut_level(w.present + (_offset(w, trace) + above), w.starts, w.staging, present)
            for row in range(min(LANES, w.height - above)):
                live = where(present[row] < w.kept[above + row], 0, live)
        w.live[trace] = live
        for part in range(w.parts):
            rows = w.rows + (trace * w.parts + part) * w.height
            for row in range(w.height):
                rows[row] = rows[row] * (w.kept[row] * live)


@subroutine
def align_traces(w: Windows, first: int) -> None:
    """Fill `rows` and `live` for the sixteen voxels from number `first` on."""
    consecutive = _locate(w, first)
    for trace in range(w.traces):
        w.live[trace] = spread(1)
        w.voxel[_PHASE] = phase = floor(fma(trace_shift(w, trace), _PHASES, 0.5))
        shifted = anywhere(abs(phase) > 0)
        for part in range(w.parts):
            source = (w.quadrature if part else w.real) + _offset(w, trace)
            rows = w.rows + (trace * w.parts + part) * w.height
            if consecutive and not shifted:
                source = source + w.starts[0]
                for row in range(w.height):
                    rows[row] = load(source, row)
                continue
            for above in range(0, w.height, LANES):
                if shifted:
                    _cut_shifted(
                        source + above, w.starts, numbers(w.voxel + _PHASE), w.taps, w.staging, rows + above
                    )
                else:
                    _cut_level(source + above, w.starts, w.staging, rows + above)
    middle = w.voxel[SAMPLE] + w.voxel[MOVE_DOWN]
    gaps = w.gaps and (not consecutive or _any_missing(w))
    if gaps or anywhere((middle < w.top + w.height // 2) | (middle >= w.bottom - w.height // 2)):
        _leave_out(w, gaps)


@inlined
def unless_null(w: Windows, values: Lanes) -> Lanes:
    return where(w.voxel[PRESENT] > 0, values, np.nan)
