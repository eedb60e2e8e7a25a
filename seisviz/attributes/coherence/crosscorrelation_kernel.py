"""The three-trace coherence c1: each trace against one neighbour along each axis, at the best lag."""

import math
from typing import NamedTuple

import numpy as np

from seisviz.attributes.common.traces_kernel import prepare, sinc_taps, sound_rows
from seisviz.simd.compiler import inlined, kernel
from seisviz.simd.lanes import (
    LANES,
    Lanes,
    anywhere,
    fma,
    known,
    lane_numbers,
    larger,
    smaller,
    spread,
    sqrt,
    where,
)
from seisviz.simd.memory import SINC_TAPS, Pointer, integers, interpolate, load, pointer, store_first, vectors
from seisviz.survey.region import Triple
from seisviz.survey.volume import Floats

_LAGS_PER_SAMPLE = 3


class _Lags(NamedTuple):
    size: int
    whole: Pointer
    taps: Pointer


class _Pair(NamedTuple):
    real: Pointer
    present: Pointer
    height: int
    top: int
    bottom: int
    kept: Pointer
    own: Pointer
    other: Pointer


def crosscorrelation(
    block: Floats, halo: Triple, record: range, height: int, limits: tuple[float, float]
) -> Floats:
    traces, sound = prepare(block, record, analytic=False, presence=True), sound_rows(record, height)
    scratch = [vectors(height // LANES + 2) for _ in range(3)]
    pair = _Pair(pointer(traces.real), pointer(traces.present), height, sound.start, sound.stop, *scratch)
    values = np.empty(np.subtract(block.shape, np.multiply(halo, 2)), np.float32)
    strides = block.shape[1] * block.shape[2], block.shape[2]
    _correlate(pair, (_lags(limits[0]), _lags(limits[1])), strides, halo[2], values.shape, pointer(values))
    return values


def _lags(limit: float) -> _Lags:
    side = math.ceil(limit * _LAGS_PER_SAMPLE)
    whole, fractions = np.divmod(np.arange(-side, side + 1) / side * limit, 1)
    return _Lags(len(whole), integers(whole), pointer(sinc_taps(fractions)))


@inlined
def _cut_own_rows(p: _Pair, top: int, first_row: int) -> None:
    for vector in range(p.height // LANES + 2):
        rows, start = lane_numbers() + (first_row + vector * LANES), top + vector * LANES
        p.kept[vector] = where((rows >= p.top) & (rows < p.bottom), load(p.present, start), 0)
        p.own[vector] = load(p.real, start) * p.kept[vector]


@inlined
def _correlation(p: _Pair, start: int, taps: Pointer) -> Lanes:
    for vector in range(p.height // LANES + 2):
        p.other[vector] = interpolate(p.real, start + vector * LANES, taps) * p.kept[vector]
    product = own_energy = other_energy = spread(0)
    for row in range(p.height):
        own, other = load(p.own, row), load(p.other, row)
        product, own_energy = fma(own, other, product), fma(own, own, own_energy)
        other_energy = fma(other, other, other_energy)
    return product / (sqrt(own_energy) * sqrt(other_energy))


@inlined
def _best_correlation(p: _Pair, lags: _Lags, top: int) -> Lanes:
    """NaN where the neighbour is missing, or either trace is silent."""
    best, before, last = spread(-2), spread(np.nan), spread(np.nan)
    for lag in range(lags.size):
        value = _correlation(p, top + lags.whole[lag], lags.taps + lag * SINC_TAPS)
        slope, bend = value - before, last * 2 - value - before
        between = where((last > before) & (last >= value), last + slope * slope / (bend * 8), value)
        best, before, last = larger(between, larger(value, best)), last, value
    usable = (best > -2) & (load(p.present, top + p.height // 2) > 0)
    return where(usable, smaller(larger(best, 0), 1), np.nan)


@kernel
def _correlate(
    p: _Pair, lags: tuple[_Lags, _Lags], strides: tuple[int, int], above: int, shape: Triple, values: Pointer
) -> None:
    rows, columns, samples = shape
    for trace in range(rows * columns):
        for k in range(0, samples, LANES):
            first_row = above + k - p.height // 2
            top = (trace // columns + 1) * strides[0] + (trace % columns + 1) * strides[1] + first_row
            _cut_own_rows(p, top, first_row)
            product, count = spread(1), spread(0)
            for axis in range(2):
                # The next trace; or, at an edge or a hole, the one before.
                best = spread(np.nan)
                for side in (1, -1):
                    if anywhere(~known(best)):
                        best = where(
                            known(best), best, _best_correlation(p, lags[axis], top + side * strides[axis])
                        )
                product, count = product * smaller(best, 1), count + where(known(best), 1, 0)
            coherence = where(count > 1, sqrt(product), product)
            live = load(p.present, top + p.height // 2) > 0
            store_first(values, trace * samples + k, where(live, coherence, np.nan), samples - k)
