"""From sticks, the lines that a fault is picked as, to its surface, and back."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .fault import Fault, Points, from_indices, to_indices
from .geometry import Geometry

_WIDEST_SPACING = 8
"""Lines between the sticks that are cut from a surface."""
_POINTS_PER_STICK = 12


def from_sticks(sticks: Iterable[ArrayLike], geometry: Geometry, name: str, **others: Any) -> Fault:
    """Each stick is joined to its neighbours, in whatever order and direction they were picked."""
    lines = [np.asarray(stick, float).reshape(-1, 3) for stick in sticks]
    lines = [stick for stick in lines if len(stick)]
    points = np.concatenate(lines)
    places = to_indices(points, geometry)
    runs = np.split(np.arange(len(points)), np.cumsum([len(stick) for stick in lines])[:-1])
    # Sticks on time slices cross those on sections, so only the commoner kind can be put in order.
    level = [run for run in runs if len(run) > 1 and np.ptp(places[run, 2]) < 0.5]
    steep = [run for run in runs if len(run) == 1 or np.ptp(places[run, 2]) >= 0.5]
    chain, triangles = _in_order(max(steep, level, key=len), places), []
    for place in range(1, len(chain)):
        one, other = chain[place - 1 : place + 1]
        ends = places[one[[0, -1]]]
        if np.linalg.norm(ends - places[other[[-1, 0]]]) < np.linalg.norm(ends - places[other[[0, -1]]]):
            other = chain[place] = other[::-1]
        triangles += _strip(one, other, places)
    return Fault(points, triangles, geometry, name, sticks=lines, **others)


def _in_order(runs: list[Any], places: Points) -> list[Any]:
    """From one end of the fault, each time to the nearest stick that is left."""
    middles = np.array([places[run].mean(axis=0) for run in runs])
    # A short stick's middle may lie far up or down the fault, so only the distance across sticks counts.
    spans = np.array([places[run[-1]] - places[run[0]] for run in runs])
    if spans.any():
        down = np.linalg.eigh(spans.T @ spans)[1][:, 2]
        middles -= np.outer(middles @ down, down)
    order = [int(np.linalg.norm(middles - middles.mean(axis=0), axis=1).argmax())]
    while len(order) < len(runs):
        distances = np.linalg.norm(middles - middles[order[-1]], axis=1)
        distances[order] = np.inf
        order.append(int(distances.argmin()))
    return [runs[each] for each in order]


def _strip(one: Any, other: Any, places: Points) -> list[tuple[int, int, int]]:
    """Down both sticks at once, always by the shorter diagonal."""
    a, b, triangles = 0, 0, []
    while a + 1 < len(one) or b + 1 < len(other):
        first, second = (
            np.linalg.norm(places[one[i]] - places[other[j]]) if i < len(one) and j < len(other) else np.inf
            for i, j in ((a + 1, b), (a, b + 1))
        )
        triangles.append((one[a], other[b], one[a + 1] if first <= second else other[b + 1]))
        a, b = (a + 1, b) if first <= second else (a, b + 1)
    return triangles


def sticks_of(fault: Fault) -> tuple[Points, ...]:
    """Those it was picked as; or else its cuts by inlines or crosslines, whichever cross it better."""
    if fault.sticks or not len(fault.triangles):
        return fault.sticks or (fault.points,)
    places = fault.indices
    a, b, c = places[fault.triangles.T]
    axis = int(np.abs(np.cross(b - a, c - a)).sum(axis=0)[:2].argmin())
    low, high = places[:, axis].min(), places[:, axis].max()
    count = max(int((high - low) // _WIDEST_SPACING) + 2, 5)
    lines = np.unique(np.rint(np.linspace(np.ceil(low), np.floor(high), count)))
    if high - low < 2:
        lines = np.linspace(low, high, 3)
    sides = np.unique(np.sort(fault.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1), axis=0)
    starts, stops = places[sides.T]
    sticks = []
    for line in lines:
        before, after = starts[:, axis] - line, stops[:, axis] - line
        crossing = (before * after <= 0) & (before != after)
        share = before[crossing] / (before - after)[crossing]
        cut = np.unique((starts[crossing] + share[:, None] * (stops - starts)[crossing]).round(6), axis=0)
        if len(cut) > 1:
            cut = cut[np.argsort(cut[:, 2 if np.ptp(cut[:, 2]) else 1 - axis], kind="stable")]
            kept = np.unique(np.linspace(0, len(cut) - 1, _POINTS_PER_STICK).round().astype(int))
            sticks.append(from_indices(cut[kept], fault.geometry))
    return tuple(sticks) or (fault.points,)
