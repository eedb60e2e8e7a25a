"""The semblance scan: the best of a grid of dips in a window of 3 x 3 analytic traces.

The lanes hold sixteen samples down a trace. The block is swept in strips a few traces wide, a row at
a time, so that the shifted copies of two such rows are all that is held.
"""

import math
from typing import NamedTuple

import numpy as np

from seisviz.attributes.common.reach import Search
from seisviz.attributes.common.traces_kernel import prepare, sound_rows
from seisviz.simd.compiler import inlined, kernel
from seisviz.simd.lanes import LANES, Lanes, anywhere, lane_numbers, spread, sqrt, where
from seisviz.simd.memory import Pointer, load, padded, padded_copy, pointer, store_first, vectors
from seisviz.simd.window_sums import USUAL_ROWS, Window, dealt, undealt, window_of
from seisviz.survey.volume import Floats

from .copies_kernel import PARTS, Shifts, make_copies, shifts_of
from .paraboloid_kernel import Contest, best_dip, contest
from .semblances_kernel import Candidates, Lines, Space, find_semblances, space_for

_STRIP_VECTORS = 160
"""In a row of a strip. More would push its copies too far from the core."""


class _Block(NamedTuple):
    real: Pointer
    quadrature: Pointer
    present: Pointer
    row_stride: int
    trace_stride: int
    first_row: int
    """Of the first window. Rows are sample indices of the block."""
    sound_top: int
    sound_bottom: int


class _Method(NamedTuple):
    shifts: Shifts
    candidates: Candidates
    window: Window
    space: Space
    contest: Contest


class _Strip(NamedTuple):
    width: int
    depth: int
    """In vectors."""
    drift: int
    per_row: int
    """See `_copies_of`."""
    copies: Pointer
    """By row of traces (odd or even), vector, trace, shift and part."""
    copy_histories: Pointer
    stack_histories: Pointer
    """What the window sums remember of the vectors above, for each trace of a row."""


class _Found(NamedTuple):
    first: Pointer
    rows: int
    columns: int
    height: int
    centres: int
    """How many samples of each trace lie inside the record."""


def scan_dips(block: Floats, record: range, window: int, search: Search) -> Floats:
    """Two shifts, the semblance and the count of live traces, of each window centred inside the halo.

    The halo is one trace and `search.reach` samples. All four are NaN where the centre is null.
    """
    reach = search.reach(window)
    rows, columns, samples = block.shape
    first, last = max(reach, record.start), min(samples - reach, record.stop)
    if window == USUAL_ROWS and (first - record.start) % 2:
        # Even and odd rows round differently, so every scan starts on an even sample of the survey.
        taller = np.pad(block, [(0, 0), (0, 0), (1, 0)])
        return padded_copy(
            scan_dips(taller, range(record.start + 1, record.stop + 1), window, search)[..., 1:]
        )
    found = padded((4, rows - 2, columns - 2, samples - 2 * reach))
    found[..., : first - reach] = found[..., last - reach :] = np.nan
    traces, sound = prepare(block, record, analytic=True, presence=True), sound_rows(record, window)
    unit, steps = search.spacing()
    candidates, shifts = Candidates(search.side, *steps), shifts_of(unit, search.side * sum(steps))
    method = _Method(shifts, candidates, window_of(window), space_for(candidates), contest(search.side))
    _scan_block(
        _Block(
            pointer(traces.real),
            pointer(traces.quadrature),
            pointer(traces.present),
            columns * samples,
            samples,
            first - window // 2,
            sound.start,
            sound.stop,
        ),
        method,
        _strip(rows, columns - 2, last - first, method),
        _Found(
            pointer(found.reshape(-1)[first - reach :]), rows - 2, columns - 2, found.shape[3], last - first
        ),
    )
    for shift, step, limit in zip(found, steps, search.limits, strict=False):
        shift *= np.float32(unit * step)
        np.clip(shift, -limit, limit, out=shift)
    return found


def _strip(rows: int, columns: int, centres: int, m: _Method) -> _Strip:
    depth = math.ceil(centres / LANES) + m.window.lag
    width = math.ceil(columns / math.ceil(columns / min(max(_STRIP_VECTORS // depth, 6), 16)))
    drift = rows // 2 * 3
    per_row = drift + depth * (width + 2)
    return _Strip(
        width,
        depth,
        drift,
        per_row,
        copies=vectors(2 * per_row * m.shifts.size * PARTS),
        copy_histories=vectors((width + 2) * m.shifts.size * m.window.memory),
        stack_histories=vectors(width * m.contest.entries * m.window.memory),
    )


@inlined
def _live_traces(block: _Block, centre: int) -> Lanes:
    count = spread(0)
    for i in range(-1, 2):
        for j in range(-1, 2):
            count += load(block.present, centre + i * block.row_stride + j * block.trace_stride)
    return count


@inlined
def _has_samples(block: _Block, first: int, count: int) -> bool:
    """A dead trace, or one outside the survey, needs no scan: whatever is found there is made null."""
    done = 0
    while done < count and not anywhere(load(block.present, first + done) > 0):
        done += LANES
    return done < count


@inlined
def _copies_of(strip: _Strip, m: _Method, i: int, j: int, vector: int) -> Pointer:
    """A trace overwrites one just used, and so still near the core: two rows back and three to the left."""
    place = i % 2 * strip.per_row + strip.drift - i // 2 * 3 + vector * (strip.width + 2) + j
    return strip.copies + place * m.shifts.size * PARTS


@inlined
def _copy_trace(block: _Block, m: _Method, strip: _Strip, left: int, i: int, j: int, vector: int) -> None:
    row = block.first_row + vector * LANES
    rows, at = dealt(lane_numbers()) + row, i * block.row_stride + (left + j) * block.trace_stride + row
    sound = where(rows >= block.sound_top, where(rows < block.sound_bottom, 1, 0), 0)
    trace, history = (block.real + at, block.quadrature + at), j * m.shifts.size * m.window.memory
    make_copies(
        m.shifts, m.window, trace, sound, strip.copy_histories + history, _copies_of(strip, m, i, j, vector)
    )


@inlined
def _try_dips(block: _Block, m: _Method, strip: _Strip, top: int, i: int, j: int, vector: int) -> None:
    """For the windows around trace (i, j) of the strip, whose first row is at `top` in the block."""
    live, unshifted = dealt(_live_traces(block, top + vector * LANES)), m.shifts.size // 2 * PARTS
    lines = Lines(
        _copies_of(strip, m, i - 1, j, vector) + unshifted,
        _copies_of(strip, m, i, j, vector) + unshifted,
        _copies_of(strip, m, i + 1, j, vector) + unshifted,
    )
    weight = where(live > 0, 1 / sqrt(live), 0)
    history = strip.stack_histories + (j - 1) * m.contest.entries * m.window.memory
    find_semblances(
        m.candidates, m.window, lines, weight, m.space, history, m.contest.semblances, vector == 0
    )


@inlined
def _keep_best(block: _Block, m: _Method, centre: int, found: _Found, trace: int, done: int) -> None:
    a, b, semblance = best_dip(m.contest)
    null = where(load(block.present, centre) > 0, 0, np.nan)
    for channel, values in enumerate(
        (undealt(a), undealt(b), undealt(semblance), _live_traces(block, centre))
    ):
        place = (channel * found.rows * found.columns + trace) * found.height + done
        store_first(found.first, place, values + null, found.centres - done)


@kernel
def _scan_block(block: _Block, m: _Method, strip: _Strip, found: _Found) -> None:
    for left in range(0, found.columns, strip.width):
        for i in range(found.rows + 2):
            for vector in range(strip.depth):
                done = (vector - m.window.lag) * LANES
                for j in range(min(strip.width, found.columns - left) + 2):
                    _copy_trace(block, m, strip, left, i, j, vector)
                    if i < 2 or j < 2:
                        continue
                    # That trace completes the window whose middle is one row and one column back.
                    top = (i - 1) * block.row_stride + (left + j - 1) * block.trace_stride + block.first_row
                    if _has_samples(block, top + m.window.rows // 2, found.centres):
                        _try_dips(block, m, strip, top, i - 1, j - 1, vector)
                    if done >= 0:
                        trace = (i - 2) * found.columns + left + j - 2
                        _keep_best(block, m, top + m.window.rows // 2 + done, found, trace, done)
