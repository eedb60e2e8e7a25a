"""Analysis windows cut along dip, sixteen voxels at a time.

A lane is a voxel, whichever way a slab is thin. Each voxel has its own dip, so each lane reads a trace of
the window from its own depth, and interpolates it with its own weights.
"""

from typing import NamedTuple

import numpy as np

from seisviz.simd.compiler import inlined, subroutine
from seisviz.simd.lanes import LANES, Lanes, anywhere, floor, fma, lane_numbers, limited, spread, where
from seisviz.simd.memory import (
    SINC_TAPS,
    Pointer,
    integers,
    load,
    load_first,
    numbers,
    pointer,
    vectors,
    zeroed_vectors,
)
from seisviz.simd.turning import load_rows
from seisviz.survey.region import Triple
from seisviz.survey.volume import Floats

from .traces_kernel import prepare, sinc_taps, sound_rows

_PHASE_BITS = 7
_PHASES = 2**_PHASE_BITS
"""Shifts are rounded to so many parts of a sample."""
_TAPS = sinc_taps(np.arange(_PHASES) / _PHASES)
_UNREAD = np.empty(0, np.float32)
_SPARE = 4
"""Rows are interpolated in fours, so every run of them has room for so many more."""

# The vectors of `Windows.voxel`: what is known about each of the sixteen voxels.
SHIFT_A, SHIFT_B, MOVE_A, MOVE_B, MOVE_DOWN, SAMPLE, PRESENT, AMPLITUDE = range(8)


class _Block(NamedTuple):
    real: Pointer
    quadrature: Pointer
    present: Pointer
    gaps: bool
    row_stride: int
    trace_stride: int


class _Inside(NamedTuple):
    """The voxels inside the block's halo, which are numbered down each trace in turn."""

    origin: int
    """The first one's index in the block."""
    first_sample: int
    columns: int
    samples: int


class _Span(NamedTuple):
    """Of the block's samples."""

    top: int
    bottom: int


class _Dips(NamedTuple):
    given: bool
    shifts: Pointer
    limit_a: float
    limit_b: float


class _Moves(NamedTuple):
    """Where windows are off centre, `winners` holds each voxel's row of `table`."""

    given: bool
    winners: Pointer
    table: Pointer


class _Shifter(NamedTuple):
    """Working space for one trace of the sixteen windows."""

    table: Pointer
    """The interpolator's taps for each phase."""
    phases: Pointer
    table_rows: Pointer
    taps: Pointer
    starts: Pointer
    """Of each lane's first tap in the block."""
    unshifted: Pointer


class Windows(NamedTuple):
    voxels: int
    traces: int
    offsets: Pointer
    """Of each trace from the window's centre, along both axes."""
    height: int
    parts: int
    """Two with the quadrature, else one."""
    record: _Span
    sound: _Span
    """The part of the record that windows use."""

    block: _Block
    inside: _Inside
    dips: _Dips
    moves: _Moves
    shifter: _Shifter

    voxel: Pointer
    starts: Pointer
    """Of the middle trace of each lane's window, in the block."""
    kept: Pointer
    """For each row, 1 or 0."""
    live: Pointer
    """For each trace, 1 or 0."""
    rows: Pointer
    """The result: `parts * height` vectors for each trace in turn; zero where a trace is left out."""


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
        voxels=rows * columns * samples,
        traces=len(offsets),
        offsets=integers(offsets),
        height=height,
        parts=parts,
        record=_Span(record.start, record.stop),
        sound=_Span(sound.start, sound.stop),
        block=_Block(
            pointer(traces.real), pointer(traces.quadrature), pointer(traces.present), traces.gaps, *strides
        ),
        inside=_Inside(int(np.dot(halo, (*strides, 1))), halo[2], columns, samples),
        dips=_Dips(steering is not None, pointer(dips), float(limits[0]), float(limits[1])),
        moves=_Moves(choice is not None, pointer(winners), integers(moves)),
        shifter=_shifter(height),
        voxel=vectors(AMPLITUDE + 1),
        starts=integers([0] * LANES),
        kept=vectors(height),
        live=vectors(len(offsets)),
        # The products of traces are taken in threes, which may run two traces past the last.
        rows=zeroed_vectors((len(offsets) + 2) * parts * height + _SPARE),
    )
    return windows, (rows, columns, samples), traces.scale


def _shifter(height: int) -> _Shifter:
    return _Shifter(
        table=pointer(_TAPS),
        phases=vectors(1),
        table_rows=integers([0] * LANES),
        taps=vectors(SINC_TAPS),
        starts=integers([0] * LANES),
        unshifted=zeroed_vectors(height + SINC_TAPS + _SPARE),
    )


@inlined
def _place_voxels(w: Windows, first: int) -> bool:
    """Fill in `starts` and the samples; lanes past the last voxel repeat it. True if they share a trace."""
    inside, block = w.inside, w.block
    trace, k = first // inside.samples, first % inside.samples
    i, j = trace // inside.columns, trace % inside.columns
    top = inside.origin + i * block.row_stride + j * block.trace_stride - w.height // 2
    if k + LANES <= inside.samples:
        w.voxel[SAMPLE] = lane_numbers() + (inside.first_sample + k)
        for n in range(LANES):
            w.starts[n] = top + k + n
        return True
    for n in range(LANES):
        numbers(w.voxel + SAMPLE)[n], w.starts[n] = inside.first_sample + k, top + k
        k += first + n + 1 < w.voxels
        if k == inside.samples:
            i, j, k = (i + 1, 0, 0) if j + 1 == inside.columns else (i, j + 1, 0)
            top = inside.origin + i * block.row_stride + j * block.trace_stride - w.height // 2
    return False


@inlined
def _move_windows(w: Windows, first: int) -> None:
    for n in range(LANES):
        move = w.moves.table + 3 * int(w.moves.winners[min(first + n, w.voxels - 1)])
        numbers(w.voxel + AMPLITUDE)[n] = w.block.real[w.starts[n] + w.height // 2]
        for axis in range(3):
            numbers(w.voxel + (MOVE_A + axis))[n] = move[axis]
        w.starts[n] += move[0] * w.block.row_stride + move[1] * w.block.trace_stride + move[2]


@inlined
def _locate(w: Windows, first: int) -> bool:
    """Find each voxel's window and dip. True if the windows follow each other down one trace."""
    in_one_trace = _place_voxels(w, first)
    shift_a = shift_b = w.voxel[MOVE_A] = w.voxel[MOVE_B] = w.voxel[MOVE_DOWN] = spread(0)
    if w.dips.given:
        shift_a = load_first(w.dips.shifts, first, w.voxels - first)
        shift_b = load_first(w.dips.shifts, w.voxels + first, w.voxels - first)
    w.voxel[SHIFT_A], w.voxel[SHIFT_B] = limited(shift_a, w.dips.limit_a), limited(shift_b, w.dips.limit_b)
    w.voxel[PRESENT] = spread(1)
    for n in range(LANES if w.block.gaps else 0):
        numbers(w.voxel + PRESENT)[n] = w.block.present[w.starts[n] + w.height // 2]
    if w.moves.given:
        _move_windows(w, first)
    return in_one_trace and not w.moves.given


@inlined
def trace_shift(w: Windows, trace: int) -> Lanes:
    """How many samples deeper the voxel's reflector is on this trace."""
    along_a, along_b = w.voxel[MOVE_A] + w.offsets[2 * trace], w.voxel[MOVE_B] + w.offsets[2 * trace + 1]
    return fma(w.voxel[SHIFT_A], along_a, w.voxel[SHIFT_B] * along_b)


@inlined
def _offset(w: Windows, trace: int) -> int:
    return w.offsets[2 * trace] * w.block.row_stride + w.offsets[2 * trace + 1] * w.block.trace_stride


@subroutine
def _aim(s: _Shifter, starts: Pointer) -> None:
    """Split each lane's shift into whole samples, which move its start, and a phase, which picks its taps."""
    for n in range(LANES):
        phase = int(numbers(s.phases)[n])
        s.starts[n] = starts[n] + (phase >> _PHASE_BITS) + 1 - SINC_TAPS // 2
        s.table_rows[n] = (phase & (_PHASES - 1)) * SINC_TAPS
    load_rows(s.table, s.table_rows, SINC_TAPS, s.taps)


@subroutine
def _interpolate_rows(unshifted: Pointer, taps: Pointer, height: int, rows: Pointer) -> None:
    for row in range(0, height, 4):
        near, weight = unshifted + row, taps[0]
        a, b, c, d = near[0] * weight, near[1] * weight, near[2] * weight, near[3] * weight
        for tap in range(1, SINC_TAPS):
            weight = taps[tap]
            a, b = fma(near[tap], weight, a), fma(near[tap + 1], weight, b)
            c, d = fma(near[tap + 2], weight, c), fma(near[tap + 3], weight, d)
        rows[row], rows[row + 1], rows[row + 2], rows[row + 3] = a, b, c, d


@inlined
def _cut_trace(w: Windows, trace: int, consecutive: bool) -> None:
    s = w.shifter
    s.phases[0] = floor(fma(trace_shift(w, trace), _PHASES, 0.5))
    shifted = anywhere(abs(s.phases[0]) > 0)
    if shifted:
        _aim(s, w.starts)
    for part in range(w.parts):
        source = (w.block.quadrature if part else w.block.real) + _offset(w, trace)
        rows = w.rows + (trace * w.parts + part) * w.height
        if shifted:
            load_rows(source, s.starts, w.height + SINC_TAPS - 1, s.unshifted)
            _interpolate_rows(s.unshifted, s.taps, w.height, rows)
        elif consecutive:
            source = source + w.starts[0]
            for row in range(w.height):
                rows[row] = load(source, row)
        else:
            load_rows(source, w.starts, w.height, rows)


@inlined
def _any_missing(w: Windows) -> bool:
    """In the windows of sixteen consecutive samples."""
    present = spread(1)
    for trace in range(w.traces):
        top = w.starts[0] + _offset(w, trace)
        for row in range(0, w.height + LANES - 1, LANES):
            present *= load(w.block.present, top + min(row, w.height - 1))
    return anywhere(present == 0)


@inlined
def _choose_rows(w: Windows, gaps: bool) -> None:
    """Those that are well inside the record and that the middle trace has; and a moved voxel's own."""
    if gaps:
        load_rows(w.block.present, w.starts, w.height, w.kept)
    for row in range(w.height):
        place = w.voxel[MOVE_DOWN] + (row - w.height // 2)
        sample = w.voxel[SAMPLE] + place
        kept = where(sample >= w.sound.top, w.kept[row] if gaps else spread(1), 0)
        kept = where(sample < w.sound.bottom, kept, 0)
        w.kept[row] = where(place == 0, 1, kept) if w.moves.given else kept


@inlined
def _has_all_rows(w: Windows, trace: int) -> Lanes:
    live, present = spread(1), w.shifter.unshifted
    load_rows(w.block.present + _offset(w, trace), w.starts, w.height, present)
    for row in range(w.height):
        live = where(present[row] < w.kept[row], 0, live)
    return live


@inlined
def _leave_out(w: Windows, gaps: bool) -> None:
    """Zero the rows that a window does without, and the traces that lack any of the others."""
    _choose_rows(w, gaps)
    for trace in range(w.traces):
        w.live[trace] = live = _has_all_rows(w, trace) if gaps else spread(1)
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
        _cut_trace(w, trace, consecutive)
    middle, half = w.voxel[SAMPLE] + w.voxel[MOVE_DOWN], w.height // 2
    gaps = w.block.gaps and (not consecutive or _any_missing(w))
    if gaps or anywhere((middle < w.sound.top + half) | (middle >= w.sound.bottom - half)):
        _leave_out(w, gaps)


@inlined
def unless_null(w: Windows, values: Lanes) -> Lanes:
    return where(w.voxel[PRESENT] > 0, values, np.nan)
