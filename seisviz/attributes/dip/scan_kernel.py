"""The semblance scan: the best of a grid of dips in a window of 3 x 3 analytic traces.

The lanes hold consecutive samples. Each trace is interpolated once at every shift that any
candidate needs, and these copies serve the nine windows that contain it. Opposite traces are then
added in pairs, so a candidate's stack costs three additions and its working set stays in L1.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from seisviz.attributes.common.reach import Search
from seisviz.attributes.common.traces_kernel import prepare, sinc_taps, sound_rows
from seisviz.simd.compiler import inlined, kernel, subroutine
from seisviz.simd.lanes import LANES, Lanes, fma, known, lane_numbers, larger, slide, smaller, spread, where
from seisviz.simd.memory import (
    SINC_TAPS,
    Pointer,
    floats,
    integers,
    interpolate,
    load,
    numbers,
    padded,
    pointer,
    store_first,
    vectors,
)
from seisviz.survey.volume import Floats

from .paraboloid_kernel import refine_peak

_STRIP = 10
"""Windows scanned side by side; the copies of three rows of them should stay near the core."""
_USUAL_WINDOW = 11
_PARTS = 3
"""A shifted copy holds the trace, its quadrature and its energy summed over the window."""
_TIE = 2e-6
"""The handicap per step from zero dip: just above rounding, so that ties go to the gentler dip."""


class _Scan(NamedTuple):
    real: Pointer
    quadrature: Pointer
    present: Pointer
    row_stride: int
    samples: int
    first_row: int
    """Of the first window, as a sample index of the block."""
    top: int
    bottom: int
    window: int
    lag: int
    """Vectors between a window's first row and its last."""
    depth: int
    """Vectors of rows down each trace."""
    step_a: int
    step_b: int
    shifts: int
    side: int
    whole_shifts: Pointer
    taps: Pointer
    preferences: Pointer
    numbering: Pointer
    history: Pointer
    pairs: Pointer
    semblances: Pointer
    energies: Pointer
    """Of one row of candidates."""


def scan_dips(block: Floats, record: range, window: int, search: Search) -> Floats:
    """Two shifts, the semblance and the count of live traces, of each window centred inside the halo.

    The halo is one trace and `search.reach` samples. All four are NaN where the centre is null.
    """
    reach = search.reach(window)
    rows, columns, samples = block.shape
    found = padded((4, rows - 2, columns - 2, samples - 2 * reach))
    first, last = max(reach, record.start), min(samples - reach, record.stop)
    found[..., : first - reach] = found[..., last - reach :] = np.nan
    traces = prepare(block, record, analytic=True, presence=True)
    unit, (step_a, step_b) = search.spacing()
    count, steepness = 2 * search.side + 1, np.abs(np.arange(-search.side, search.side + 1))
    whole_shifts, taps = _interpolators(unit, search.side * (step_a + step_b))
    lag, shifts = math.ceil((window - 1) / LANES), len(taps)
    depth = math.ceil((last - first) / LANES) + lag
    sound = sound_rows(record, window)
    scan = _Scan(
        real=pointer(traces.real), quadrature=pointer(traces.quadrature), present=pointer(traces.present),
        row_stride=columns * samples, samples=samples, first_row=first - window // 2,
        top=sound.start, bottom=sound.stop, window=window, lag=lag, depth=depth,
        step_a=step_a, step_b=step_b, shifts=shifts, side=search.side,
        whole_shifts=integers(whole_shifts), taps=pointer(taps),
        preferences=floats(1 - _TIE * np.add.outer(steepness, steepness)), numbering=floats(range(count**2)),
        history=vectors((lag + 1) * max(shifts, count**2)), pairs=vectors(2 * _PARTS * (count + shifts)),
        semblances=vectors(count**2), energies=vectors(count),
    )  # fmt: skip
    copies = vectors(3 * (_STRIP + 2) * depth * shifts * _PARTS)
    target = pointer(found.reshape(-1)[first - reach :])
    _scan_block(scan, copies, rows - 2, columns - 2, last - first, target, found.shape[3])
    for shift, step, limit in zip(found, (step_a, step_b), search.limits, strict=False):
        shift *= np.float32(unit * step)
        np.clip(shift, -limit, limit, out=shift)
    return found


@functools.lru_cache(16)
def _interpolators(unit: float, side: int) -> tuple[np.ndarray, Floats]:
    whole, fractions = np.divmod(unit * np.arange(-side, side + 1), 1)
    return whole, sinc_taps(fractions)


@inlined
def _window_sum(scan: _Scan, series: int, newest: Lanes, usual: bool) -> Lanes:
    """Feed the next rows of a series; get the sums of the windows that start `lag` vectors above.

    Each is summed afresh: a running sum would carry a loud event's rounding into quiet rows.
    """
    if usual:
        # The default length has its shuffles spelt out, which keeps the sum in registers.
        older = scan.history[series]
        scan.history[series] = newest
        twos, next_twos = older + slide(older, newest, 1), newest + slide(newest, newest, 1)
        six = twos + slide(twos, next_twos, 2) + slide(twos, next_twos, 4)
        return six + (slide(twos, next_twos, 6) + slide(twos, next_twos, 8) + slide(older, newest, 10))
    history = scan.history + series * (scan.lag + 1)
    for age in range(scan.lag):
        history[age] = history[age + 1]
    history[scan.lag] = newest
    total = load(history, 0)
    for row in range(1, scan.window):
        total += load(history, row)
    return total


@subroutine
def _shift_trace(scan: _Scan, trace: int, copies: Pointer) -> None:
    for vector in range(scan.depth):
        row = scan.first_row + vector * LANES
        rows = lane_numbers() + row
        inside = (rows >= scan.top) & (rows < scan.bottom)
        for shift in range(scan.shifts):
            start, taps = trace + row + scan.whole_shifts[shift], scan.taps + shift * SINC_TAPS
            real = where(inside, interpolate(scan.real, start, taps), 0)
            quadrature = where(inside, interpolate(scan.quadrature, start, taps), 0)
            copy = (vector * scan.shifts + shift) * _PARTS
            copies[copy], copies[copy + 1] = real, quadrature
            copies[copy + 2] = _window_sum(
                scan, shift, fma(real, real, quadrature * quadrature), scan.window == _USUAL_WINDOW
            )


@subroutine
def _add_opposites(
    ahead: Pointer, behind: Pointer, side: int, step: int, sums: Pointer, energy: bool
) -> None:
    """All three point at zero shift. A dip moves opposite traces opposite ways."""
    for shift in range(-side, side + 1):
        first, second = ahead + shift * step * _PARTS, behind - shift * step * _PARTS
        sums[shift * _PARTS], sums[shift * _PARTS + 1] = first[0] + second[0], first[1] + second[1]
        if energy:
            sums[shift * _PARTS + 2] = first[2] + second[2]


@inlined
def _stack_power(real: Lanes, quadrature: Lanes, cross: Pointer, plus: Pointer, minus: Pointer) -> Lanes:
    """Of the stack of a line of three traces and the three pairs that complete the window."""
    real, quadrature = real + cross[0] + (plus[0] + minus[0]), quadrature + cross[1] + (plus[1] + minus[1])
    return fma(real, real, quadrature * quadrature)


@inlined
def _try_candidates(
    scan: _Scan, own: Pointer, pairs: tuple[Pointer, ...], weight: Lanes, usual: bool
) -> Lanes:
    along_a, along_b, falling, rising = pairs
    best, winner, candidate, count = spread(0), spread(0), 0, 2 * scan.side + 1
    for a in range(-scan.side, scan.side + 1):
        line = along_a + a * _PARTS
        line_real, line_quadrature, line_energy = own[0] + line[0], own[1] + line[1], own[2] + line[2]
        cross = along_b - scan.side * _PARTS
        plus = falling + (a * scan.step_a - scan.side * scan.step_b) * _PARTS
        minus = rising + (a * scan.step_a + scan.side * scan.step_b) * _PARTS
        powers = scan.semblances + candidate
        # Three short loops overlap better in the processor than one long chain.
        for b in range(count):
            scan.energies[b] = line_energy + cross[2] + (plus[2] + minus[2])
            powers[b] = _stack_power(line_real, line_quadrature, cross, plus, minus) * weight
            cross, plus, minus = cross + _PARTS, plus + scan.step_b * _PARTS, minus - scan.step_b * _PARTS
        for b in range(count):
            scan.semblances[candidate] = _window_sum(scan, candidate, powers[b], usual) / scan.energies[b]
            candidate += 1
    for each in range(candidate):
        score = scan.semblances[each] * scan.preferences[each]
        winner, best = where(score > best, scan.numbering[each], winner), larger(score, best)
    return where(best > 0, winner, candidate // 2)


@inlined
def _keep_stacks(scan: _Scan, own: Pointer, pairs: tuple[Pointer, ...], weight: Lanes) -> None:
    """The cheap part of `_try_candidates`, for the top rows of a trace, where no window ends."""
    along_a, along_b, falling, rising = pairs
    history = scan.history
    for a in range(-scan.side, scan.side + 1):
        line_real, line_quadrature = own[0] + along_a[a * _PARTS], own[1] + along_a[a * _PARTS + 1]
        for b in range(-scan.side, scan.side + 1):
            cross = along_b + b * _PARTS
            plus = falling + (a * scan.step_a + b * scan.step_b) * _PARTS
            minus = rising + (a * scan.step_a - b * scan.step_b) * _PARTS
            history[0] = _stack_power(line_real, line_quadrature, cross, plus, minus) * weight
            history = history + 1


@subroutine
def _best_candidate(
    scan: _Scan, above: Pointer, level: Pointer, below: Pointer, weight: Lanes, topmost: bool
) -> Lanes:
    """Fill in the semblances and return the best one's number. The pointers are to the middle column."""
    beside, count, diagonal = scan.depth * scan.shifts * _PARTS, 2 * scan.side + 1, scan.shifts // 2
    along_a, falling = scan.pairs + scan.side * _PARTS, scan.pairs + (2 * count + diagonal) * _PARTS
    pairs = along_a, along_a + count * _PARTS, falling, falling + scan.shifts * _PARTS
    _add_opposites(below, above, scan.side, scan.step_a, pairs[0], not topmost)
    _add_opposites(level + beside, level - beside, scan.side, scan.step_b, pairs[1], not topmost)
    _add_opposites(below + beside, above - beside, diagonal, 1, pairs[2], not topmost)
    _add_opposites(below - beside, above + beside, diagonal, 1, pairs[3], not topmost)
    # The usual window has its own copy of the hot loop, and a short cut that matters on depth slices.
    if scan.window != _USUAL_WINDOW:
        return _try_candidates(scan, level, pairs, weight, False)
    if topmost:
        _keep_stacks(scan, level, pairs, weight)
        return spread(0)
    return _try_candidates(scan, level, pairs, weight, True)


@inlined
def _live_traces(scan: _Scan, centre: int) -> Lanes:
    count = spread(0)
    for i in range(-1, 2):
        for j in range(-1, 2):
            count += load(scan.present, centre + i * scan.row_stride + j * scan.samples)
    return count


@kernel
def _scan_block(
    scan: _Scan, copies: Pointer, rows: int, columns: int, centres: int, found: Pointer, height: int
) -> None:
    per_vector, channel = scan.shifts * _PARTS, rows * columns * height
    per_trace = scan.depth * per_vector
    per_row = (_STRIP + 2) * per_trace
    for strip in range(0, columns, _STRIP):
        width = min(_STRIP, columns - strip)
        for i in range(rows + 2):
            for j in range(width + 2):
                trace = i * scan.row_stride + (strip + j) * scan.samples
                _shift_trace(scan, trace, copies + (i % 3 * per_row + j * per_trace))
            above, level, below = (i + 1) % 3 * per_row, (i + 2) % 3 * per_row, i % 3 * per_row
            for j in range(width if i >= 2 else 0):
                top = (i - 1) * scan.row_stride + (strip + j + 1) * scan.samples + scan.first_row
                for vector in range(scan.depth):
                    unshifted = copies + (
                        (j + 1) * per_trace + vector * per_vector + scan.shifts // 2 * _PARTS
                    )
                    live = _live_traces(scan, top + vector * LANES)
                    weight = where(live > 0, 1 / live, 0)
                    winner = _best_candidate(
                        scan, unshifted + above, unshifted + level, unshifted + below, weight, vector == 0
                    )
                    done = (vector - scan.lag) * LANES
                    if done < 0:
                        continue
                    a, b, semblance = refine_peak(numbers(scan.semblances), scan.side, winner)
                    # With no energy along zero dip, as in a mute, the window is flat and continuous.
                    loud = known(scan.semblances[2 * scan.side * (scan.side + 1)])
                    centre = top + scan.window // 2 + done
                    null = where(load(scan.present, centre) > 0, 0, np.nan)
                    target, count = ((i - 2) * columns + strip + j) * height + done, centres - done
                    results = (
                        where(loud, a, 0),
                        where(loud, b, 0),
                        where(loud, smaller(semblance, 1), 1),
                        _live_traces(scan, centre),
                    )
                    for number, values in enumerate(results):
                        store_first(found, target + number * channel, values + null, count)
