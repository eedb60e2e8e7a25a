"""Growing pieces of fault over the crests, likeliest first.

A piece keeps its heading, so it passes a crossing fault by; and it never lies twice behind one point of its
own plane, so it takes only one arm of a fork.
"""

import heapq
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisviz.simd.compiler import inlined, kernel
from seisviz.survey.progress import check_cancelled
from seisviz.survey.volume import Floats

from .crests import NODE, Crests

_REACH = 3
"""Traces."""
_LEAST_AGREEMENT = math.cos(math.radians(16))
_WIDEST_TURN = math.cos(math.radians(50))
"""From the seed's strike."""
_OFF_PLANE = 1.0
_MEMORY = 0.92
"""The share of its heading that a crest inherits from the one that reached it."""
_THICKNESS = 2.5
_SEEDS_AT_ONCE = 100_000


def grow(crests: Crests, seed_likelihood: float, weakest: float) -> list[NDArray[np.intp]]:
    """The crests of each piece that has at least `weakest` in likelihood beyond a seed's."""
    if not len(crests.likelihood):
        return []
    traces = np.rint(crests.positions[:, :2]).astype(np.int32)
    traces += _REACH - traces.min(axis=0)
    rows, columns = (int(each) + _REACH + 1 for each in traces.max(axis=0))
    starts = np.searchsorted(
        traces[:, 0].astype(np.int64) * columns + traces[:, 1], np.arange(rows * columns + 1)
    )
    seeds = np.flatnonzero(crests.likelihood >= seed_likelihood)
    seeds = seeds[np.argsort(-crests.likelihood[seeds], kind="stable")]
    pieces, headings = np.full(len(traces), -1, np.int32), crests.normals.copy()
    plane = (rows + columns + 2, round(crests.positions[:, 2].max() / NODE) + 1)
    owners, depths = np.full(plane, -1, np.int32), np.zeros(plane, np.float32)
    for first in range(0, len(seeds), _SEEDS_AT_ONCE):
        check_cancelled()
        some = seeds[first : first + _SEEDS_AT_ONCE]
        _grow(*crests, traces, starts, columns, some, pieces, headings, owners, depths)
    large = np.flatnonzero(np.bincount(pieces[seeds], crests.likelihood[seeds] - seed_likelihood) >= weakest)
    kept = np.flatnonzero(np.isin(pieces, large))
    kept = kept[np.argsort(pieces[kept], kind="stable")]
    return np.split(kept, np.searchsorted(pieces[kept], large))[1:]


@kernel
def _grow(
    positions: Floats,
    normals: Floats,
    likelihood: Floats,
    traces: NDArray[np.int32],
    starts: NDArray[np.int64],
    columns: int,
    seeds: NDArray[np.int64],
    pieces: NDArray[np.int32],
    headings: Floats,
    owners: NDArray[np.int32],
    depths: Floats,
) -> None:
    """`owners` and `depths` are the seed's vertical plane: who lies behind each point, and how far."""
    for seed in seeds:
        if pieces[seed] >= 0:
            continue
        flat = math.hypot(normals[seed, 0], normals[seed, 1])
        a, b = normals[seed, 0] / flat, normals[seed, 1] / flat
        front = [(0.0, seed, seed)]
        while front:
            _, crest, parent = heapq.heappop(front)
            if pieces[crest] >= 0:
                continue
            x, y = positions[crest, 0] - positions[seed, 0], positions[crest, 1] - positions[seed, 1]
            place = (round((y * a - x * b) / 2) + len(owners) // 2, round(positions[crest, 2] / NODE))
            if owners[place] == seed and abs(depths[place] - (x * a + y * b)) > _THICKNESS:
                continue
            pieces[crest], owners[place], depths[place] = seed, seed, x * a + y * b
            _inherit(headings, parent, crest)
            for row in range(traces[crest, 0] - _REACH, traces[crest, 0] + _REACH + 1):
                middle = row * columns + traces[crest, 1]
                for other in range(starts[middle - _REACH], starts[middle + _REACH + 1]):
                    if pieces[other] >= 0 or abs(positions[other, 2] - positions[crest, 2]) > 1.5 * NODE:
                        continue
                    p, q = normals[other, 0], normals[other, 1]
                    if abs(p * a + q * b) > _WIDEST_TURN * math.hypot(p, q):
                        agreement = _agreement(positions, headings, crest, other)
                        if agreement > 0:
                            heapq.heappush(front, (-agreement * likelihood[other], other, crest))


@inlined
def _dot(first: Floats, one: int, second: Floats, other: int) -> Any:
    return (
        first[one, 0] * second[other, 0] + first[one, 1] * second[other, 1] + first[one, 2] * second[other, 2]
    )


@inlined
def _inherit(headings: Floats, parent: int, crest: int) -> None:
    own = math.copysign(1 - _MEMORY, _dot(headings, parent, headings, crest))
    for axis in range(3):
        headings[crest, axis] = _MEMORY * headings[parent, axis] + own * headings[crest, axis]
    length = math.sqrt(_dot(headings, crest, headings, crest))
    for axis in range(3):
        headings[crest, axis] /= length


@inlined
def _agreement(positions: Floats, headings: Floats, crest: int, other: int) -> float:
    """Above 0 if `other` carries the surface on, and 1 if it does so exactly."""
    off = 0.0
    for axis in range(3):
        off += (positions[other, axis] - positions[crest, axis]) * headings[crest, axis]
    parallel = (abs(_dot(headings, crest, headings, other)) - _LEAST_AGREEMENT) / (1 - _LEAST_AGREEMENT)
    return min(parallel, 1 - (off / _OFF_PLANE) ** 2)
