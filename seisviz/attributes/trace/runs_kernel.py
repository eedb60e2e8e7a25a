"""Long filters down each unbroken run of samples.

A cut would ring through them, so each run is first continued past both ends, as the wave that fits that
end. A tone goes on unchanged; a broad band dies away within a cycle.
"""

import math
from typing import NamedTuple

import numpy as np

from seisviz.simd.compiler import inlined, kernel, subroutine
from seisviz.simd.lanes import LANES, Lanes, anywhere, fma, known, larger, smaller, spread, sqrt, where
from seisviz.simd.memory import Pointer, floats, integers, load, padded, pointer, store, store_first, vectors
from seisviz.survey.volume import Floats

FITTED = 32
"""Samples at the end of a run that its continuation is fitted to, or the filter's reach if that is less."""
_SLOWEST = 1e-4
"""The least squared turn per sample, in radians, of a continuation."""


class Runs(NamedTuple):
    block: Pointer
    traces: int
    length: int
    reach: int
    line: Pointer
    """One run and its continuations, each sample where it lies in its trace."""


def _runs(block: Floats, reach: int) -> tuple[Runs, tuple[int, int, int]]:
    rows, columns, length = block.shape
    line = np.zeros(length + 2 * LANES, np.float32)
    runs = Runs(pointer(block), rows * columns, length, reach, pointer(line))
    return runs, (rows, columns, length - 2 * reach)


def even_and_odd_runs(block: Floats, taps: Floats, every: int = 1) -> Floats:
    """Through a symmetric and an antisymmetric filter; shorter by their reach at both ends, NaN in gaps.

    `taps` has a row of two for each lag from zero on. Only lags 0, 1, 1 + `every`, ... are used.
    """
    runs, shape = _runs(block, len(taps) - 1)
    pair = padded((2, *shape))
    _filter(runs, floats(taps), every, pointer(pair[0]), pointer(pair[1]))
    return pair


def strongest_bands(block: Floats, bank: list[Floats]) -> Floats:
    """The number of the strongest inner band, then the magnitudes below it, in it and above it."""
    reaches = [len(taps) - 1 for taps in bank]
    runs, shape = _runs(block, max(reaches))
    found = np.full((4, *shape), np.nan, np.float32)
    tables = floats(np.concatenate(bank)), integers(reaches), len(bank), vectors(len(bank))
    _strongest(runs, *tables, pointer(found), math.prod(shape))
    return found


def varying_filter(block: Floats, taps: Floats) -> Floats:
    """Through a symmetric filter with a row for each lag, and a column for each sample of the result."""
    runs, shape = _runs(block, len(taps) - 1)
    values = np.full(shape, np.nan, np.float32)
    _vary(runs, floats(np.pad(taps, [(0, 0), (0, LANES)])), shape[2] + LANES, pointer(values))
    return values


@subroutine
def _continue(end: Pointer, outward: int, fitted: int, count: int) -> None:
    """Write `count` samples beyond `end`, from the `fitted` that lead up to it."""
    total = squares = bends = products = bend_squares = 0.0
    for n in range(1, fitted - 1):
        value = np.float64(end[-n * outward])
        bend = 2 * value - end[(1 - n) * outward] - end[(-1 - n) * outward]
        total, squares, bends = total + value, squares + value * value, bends + bend
        products, bend_squares = products + value * bend, bend_squares + bend * bend
    mean = total / max(fitted - 2, 1)
    # Impedance and its like swing about a level of their own; reflections swing about zero.
    level = mean if 2 * mean * total > squares else 0.0
    squares, products = squares - level * total, products - level * bends
    pull = decay = 0.0
    if squares > 0 and products > 0:
        # On a tone, the bend is the value times 2 - 2 cos(turn). What that leaves over is bandwidth.
        ratio = min(max(products / squares, _SLOWEST), 4.0)
        misfit = max(1 - products * products / (squares * bend_squares), 0.0)
        radius = 1 / (1 + 0.7 * math.sqrt(ratio * misfit))
        pull, decay = radius * (2 - ratio), radius * radius
    last, before = end[0] - level, (end[-outward] - level if fitted > 1 else 0.0)
    for n in range(1, count + 1):
        last, before = pull * last - decay * before, last
        # A floor on what is left keeps slow, denormal numbers out of the filters.
        end[n * outward] = level + last if last * last > 1e-18 * squares else level


@inlined
def _run_end(trace: Pointer, place: int, length: int) -> int:
    while place + LANES <= length and not anywhere(~known(load(trace, place))):
        place += LANES
    while place < length and trace[place] == trace[place]:
        place += 1
    return place


@subroutine
def _next_run(r: Runs, number: int, place: int) -> tuple[int, int]:
    """Lay out a trace's first run from output `place` on. Returns the outputs that it spans, if any."""
    trace, outputs = r.block + number * r.length, r.length - 2 * r.reach
    first = place + r.reach
    while first < outputs + r.reach and trace[first] != trace[first]:
        first += 1
    if first >= outputs + r.reach:
        return outputs, outputs
    start, stop = first, _run_end(trace, first, r.length)
    while start > 0 and trace[start - 1] == trace[start - 1]:
        start -= 1
    for n in range(start, stop):
        r.line[n] = trace[n]
    # No more are fitted than the reach, so every tile that needs a continuation sees all that shapes it.
    fitted = min(stop - start, FITTED, r.reach)
    if start > 0:
        _continue(r.line + start, -1, fitted, min(start, r.reach))
    if stop < r.length:
        _continue(r.line + (stop - 1), 1, fitted, min(r.length - stop, r.reach))
    return first - r.reach, min(stop - r.reach, outputs)


@inlined
def _pair(centre: Pointer, taps: Pointer, reach: int, every: int) -> tuple[Lanes, Lanes]:
    even, odd = load(centre, 0) * taps[0], spread(0)
    for lag in range(1, reach + 1, every):
        above, below = load(centre, -lag), load(centre, lag)
        even, odd = fma(above + below, taps[2 * lag], even), fma(above - below, taps[2 * lag + 1], odd)
    return even, odd


@inlined
def magnitude(x: Lanes, y: Lanes) -> Lanes:
    """Without squares, which amplitudes could overflow."""
    long, short = larger(abs(x), abs(y)), smaller(abs(x), abs(y))
    ratio = where(long > 0, short / long, 0)
    return where(known(x), long * sqrt(fma(ratio, ratio, 1)), x)


@kernel
def _filter(r: Runs, taps: Pointer, every: int, evens: Pointer, odds: Pointer) -> None:
    outputs = r.length - 2 * r.reach
    for trace in range(r.traces):
        done, out = 0, trace * outputs
        while done < outputs:
            start, stop = _next_run(r, trace, done)
            for place in range(done, start):
                evens[out + place] = odds[out + place] = np.nan
            for place in range(start, stop, LANES):
                even, odd = _pair(r.line + (r.reach + place), taps, r.reach, every)
                # What spills past a run is overwritten in its turn, except at the very end.
                if out + place + LANES <= r.traces * outputs:
                    store(evens, out + place, even)
                    store(odds, out + place, odd)
                else:
                    store_first(evens, out + place, even, stop - place)
                    store_first(odds, out + place, odd, stop - place)
            done = stop


@kernel
def _strongest(
    r: Runs, bank: Pointer, reaches: Pointer, bands: int, sizes: Pointer, found: Pointer, voxels: int
) -> None:
    outputs = r.length - 2 * r.reach
    for trace in range(r.traces):
        stop = 0
        while stop < outputs:
            start, stop = _next_run(r, trace, stop)
            for place in range(start, stop, LANES):
                taps, best, number = bank, spread(-1), spread(0)
                for band in range(bands):
                    even, odd = _pair(r.line + (r.reach + place), taps, reaches[band], 1)
                    sizes[band] = size = magnitude(even, odd)
                    number = where(size > best, min(max(band, 1), bands - 2), number)
                    taps, best = taps + 2 * (reaches[band] + 1), larger(size, best)
                out = found + (trace * outputs + place)
                store_first(out, 0, number, stop - place)
                for side in range(3):
                    chosen = spread(0)
                    for band in range(1, bands - 1):
                        chosen = where(number == band, sizes[band + side - 1], chosen)
                    store_first(out, (1 + side) * voxels, chosen, stop - place)


@kernel
def _vary(r: Runs, taps: Pointer, stride: int, values: Pointer) -> None:
    outputs = r.length - 2 * r.reach
    for trace in range(r.traces):
        stop = 0
        while stop < outputs:
            start, stop = _next_run(r, trace, stop)
            for place in range(start, stop, LANES):
                centre = r.line + (r.reach + place)
                total = load(centre, 0) * load(taps, place)
                for lag in range(1, r.reach + 1):
                    both = load(centre, -lag) + load(centre, lag)
                    total = fma(both, load(taps, lag * stride + place), total)
                store_first(values, trace * outputs + place, total, stop - place)
