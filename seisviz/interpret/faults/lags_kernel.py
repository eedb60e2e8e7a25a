"""Correlating two walls at every lag, and following the best lag along them as dynamic warping does."""

import numpy as np
from numpy.typing import NDArray

from seisviz.simd.compiler import inlined, kernel
from seisviz.survey.volume import Floats

_BEND = 0.12
"""What a change of one lag costs, in correlation."""
_MEMORY = 0.9


@kernel
def correlations(first: Floats, second: Floats, edges: NDArray[np.int64], most: int) -> Floats:
    """(along, level, lag), for `second` from `most` samples higher than `first` to as many lower.

    A level is the samples between two `edges`. The walls have unit energy, and are 0 where missing.
    """
    columns, levels, lags = len(first), len(edges) - 1, 2 * most + 1
    sums = np.zeros((columns, levels, 2 * lags), np.float32)
    for column in range(columns):
        for level in range(levels):
            for at in range(edges[level], edges[level + 1]):
                for lag in range(lags):
                    one = first[column, at - (lag - most) // 2]
                    other = second[column, at + (lag - most + 1) // 2]
                    if one != 0 and other != 0:
                        sums[column, level, lag] += 2 * one * other
                        sums[column, level, lags + lag] += one * one + other * other
    last = np.empty(levels * 2 * lags, np.float32)
    for _ in range(3):
        _blur(sums.reshape(columns, levels * 2 * lags), last)
        for column in range(columns):
            _blur(sums[column], last)
    slight = np.float32(0.04 * (edges[-1] - edges[0]) / levels)
    result = np.empty((columns, levels, lags), np.float32)
    for column in range(columns):
        for level in range(levels):
            for lag in range(lags):
                result[column, level, lag] = sums[column, level, lag] / (
                    sums[column, level, lags + lag] + slight
                )
    return result


@inlined
def _blur(rows: Floats, last: Floats) -> None:
    """In place, by a quarter, a half and a quarter."""
    for place in range(rows.shape[1]):
        last[place] = 0
    for row in range(len(rows)):
        below = min(row + 1, len(rows) - 1)
        for place in range(rows.shape[1]):
            own = rows[row, place]
            rows[row, place] = np.float32(0.25) * (last[place] + own + own + rows[below, place])
            last[place] = own


@kernel
def best_path_scores(scores: Floats) -> Floats:
    """For (row, step, lag): the mean score along the best path of a row that passes through each."""
    rows, steps, lags = scores.shape
    total, last, new = -scores, np.empty(lags, np.float32), np.empty(lags, np.float32)
    for row in range(rows):
        for backward in range(2):
            last[:] = 0
            for count in range(steps):
                step = steps - 1 - count if backward else count
                for lag in range(lags):
                    bent = max(last[max(lag - 1, 0)], last[min(lag + 1, lags - 1)]) - _BEND
                    new[lag] = scores[row, step, lag] + _MEMORY * max(last[lag], bent)
                    total[row, step, lag] += new[lag]
                last, new = new, last
    total *= np.float32((1 - _MEMORY) / (1 + _MEMORY))
    return total
