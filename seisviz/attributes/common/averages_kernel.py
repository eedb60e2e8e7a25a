"""Means, trimmed means and medians of the live values, sorted in the lanes by a fixed network."""

import functools
from typing import NamedTuple

import numpy as np

from seisviz.simd.compiler import inlined, kernel
from seisviz.simd.lanes import LANES, Lanes, floor, known, larger, smaller, spread, where
from seisviz.simd.memory import Pointer, integers, load, padded_copy, pointer, store_first, vectors
from seisviz.survey.region import Triple
from seisviz.survey.volume import Floats


class Average(NamedTuple):
    size: int
    trim: float
    exchanges: int
    pairs: Pointer
    values: Pointer
    """To be filled by the caller, with infinity for each missing value."""


def average(count: int, trim: float) -> Average:
    """`trim` is the share dropped from each end: 0 gives the mean, 0.5 the median."""
    pairs = _sorting_network(count if trim else 0)
    return Average(count, trim, len(pairs), pointer(pairs), vectors(count))


@functools.cache
def _sorting_network(count: int) -> np.ndarray:
    """Batcher's merge exchange: putting each pair in order, in turn, sorts anything."""
    pairs, top = [], 1 << max(count - 1, 0).bit_length() >> 1
    for bit in (top >> level for level in range(top.bit_length())):
        span, wanted, distance = top, 0, bit
        while distance:
            pairs += [(low, low + distance) for low in range(count - distance) if low & bit == wanted]
            span, wanted, distance = span >> 1, bit, span - bit
    return np.array(pairs, np.int64)


@inlined
def trimmed_mean(a: Average) -> Lanes:
    for exchange in range(a.exchanges):
        low, high = a.pairs[2 * exchange], a.pairs[2 * exchange + 1]
        first, second = a.values[low], a.values[high]
        a.values[low], a.values[high] = smaller(first, second), larger(second, first)
    live = total = spread(0)
    for rank in range(a.size):
        live += where(a.values[rank] < np.inf, 1, 0)
    dropped = floor(smaller(live * a.trim, (live - 1) * 0.5))
    end = live - dropped if a.trim else spread(a.size)
    for rank in range(a.size):
        total += where((dropped <= rank) & (end > rank) & (a.values[rank] < np.inf), a.values[rank], 0)
    return total / (live - dropped * 2)


def lateral_average(fields: Floats, radius: int, trim: float) -> Floats:
    """Of each of `(channels, rows, columns, samples)`, over a square on each level; NaN stays NaN."""
    channels, rows, columns, samples = fields.shape
    result = np.empty((channels, rows - 2 * radius, columns - 2 * radius, samples), np.float32)
    side = np.arange(2 * radius + 1)
    moves = np.add.outer(side * columns, side).ravel() * samples
    for field, target in zip(padded_copy(fields), result, strict=True):
        _average_rows(
            average(len(moves), trim),
            pointer(field),
            columns * samples,
            integers(moves),
            target.shape,
            pointer(target),
        )
    return result


@kernel
def _average_rows(
    a: Average, field: Pointer, row_stride: int, moves: Pointer, shape: Triple, result: Pointer
) -> None:
    # With no vertical halo a row's traces join up, so even a depth slice fills the lanes.
    length = shape[1] * shape[2]
    for i in range(shape[0]):
        for index in range(0, length, LANES):
            corner = field + (i * row_stride + index)
            for neighbour in range(a.size):
                a.values[neighbour] = smaller(load(corner, moves[neighbour]), np.inf)
            mean = where(known(load(corner, moves[a.size // 2])), trimmed_mean(a), np.nan)
            store_first(result, i * length + index, mean, length - index)
