"""Counting lines from the coordinates, for a regular stack that has no line numbers."""

from dataclasses import dataclass, replace

import numpy as np

from seisviz.survey.geometry import Pair

from ..limits import MAX_LINES
from .encoding import COORDINATE_SCALAR, Field, Headers, scaled
from .fitting import Coordinates, Points, spreads
from .layout import Layout

BLOCK_TRACES = 2**16
"""Enough in a row to hold neighbouring lines."""
NEIGHBOURS = 40
"""Enough to reach the next line where bins are 16 times as long as they are wide."""
SLACK = 0.3
"""How far from the middle of its bin a trace may lie, in bins."""


@dataclass(frozen=True)
class Lattice:
    x: Field
    y: Field
    scalar: int | None
    origin: Pair
    """Of inline 0, crossline 0."""
    steps: tuple[Pair, Pair]
    counts: Pair = (np.inf, np.inf)

    def positions(self, headers: Headers) -> Points:
        scalars = headers[COORDINATE_SCALAR][:, None] if self.scalar is None else self.scalar
        return scaled(np.column_stack([headers[self.x], headers[self.y]]), scalars)

    def locate(self, headers: Headers) -> tuple[Points, np.ndarray]:
        """Each trace's nearest bin, and whether it lies there."""
        points = self.positions(headers)
        exact = (points - self.origin) @ np.linalg.inv(self.steps)
        lines = np.rint(exact)
        # Zeros are no position, except in a survey that starts from there.
        known = points.any(axis=1) | (headers.live & (np.abs(exact - lines).max(axis=1) < 0.05))
        return lines, known & (np.abs(exact - lines).max(axis=1) <= SLACK)

    def read(self, headers: Headers) -> Points:
        """Zeros, which mean no numbers, for a trace that is off the grid."""
        lines, placed = self.locate(headers)
        return lines * (placed & ((lines >= 1) & (lines <= self.counts)).all(axis=1))[:, None]


def find_lattice(layout: Layout, sample: Headers, place: Coordinates, scalar: int | None) -> Lattice | None:
    """None unless the coordinates fill a regular grid. Crosslines count along the file's order."""
    first = max((layout.count - BLOCK_TRACES) // 2, 0)
    block = layout.headers(np.arange(first, min(first + BLOCK_TRACES, layout.count)))
    lattice = Lattice(place.x, place.y, scalar, (0, 0), ((1, 0), (0, 1)))
    points = lattice.positions(block.where(block.live))
    points = points[points.any(axis=1)]
    steps = _shortest_steps(np.unique(points, axis=0))
    fitted = None if steps is None else _refined(steps, points, place.points)
    if fitted is None:
        return None
    lattice = _in_file_order(_with_grid(lattice, *fitted), block)
    lines, placed = lattice.locate(sample.where(place.present))
    if placed.mean() < 0.95:
        return None
    lattice = _from_one(lattice, layout, lines[placed])
    rows, columns = lattice.counts
    return lattice if spreads(rows, columns, layout.count) and layout.count > 0.05 * rows * columns else None


def _with_grid(lattice: Lattice, origin: Points, steps: Points) -> Lattice:
    (x, y), (across, along) = origin.tolist(), map(tuple, steps.tolist())
    return replace(lattice, origin=(x, y), steps=(across, along))


def _shortest_steps(points: Points) -> Points | None:
    """Roughly, the hop to the nearest trace, and the shortest that leaves that line."""
    from scipy.spatial import KDTree

    if len(points) < 4:
        return None
    some = points[:: len(points) // 1000 + 1]
    nearest = KDTree(points).query(some, min(NEIGHBOURS, len(points)))[1]
    hops = points[nearest[:, 1:]] - some[:, None]

    def typical(shortest: Points, reach: float | None = None) -> Points:
        step = shortest[np.argsort(np.hypot(*shortest.T))[len(shortest) // 4]]
        for _ in range(2):
            alike = np.linalg.norm(hops - step, axis=2) <= 0.4 * (reach or np.hypot(*step))
            step = hops[alike].mean(axis=0)
        return step

    along = typical(hops[:, 0])
    length = float(np.hypot(*along))
    aside = np.abs(hops @ [along[1], -along[0]]) > 0.5 * length**2
    if not (found := aside.any(axis=1)).any():
        return None
    return np.array([typical(hops[found, aside[found].argmax(axis=1)], length), along])


def _refined(steps: Points, near: Points, far: Points) -> tuple[Points, Points] | None:
    """Fitted over ever wider squares, so that an error in a step never adds up to a whole bin."""
    origin = near[np.hypot(*(near - np.median(near, axis=0)).T).argmin()]
    points, reach = np.concatenate([near, far]), 3
    while reach < 2 * MAX_LINES:
        if not abs(np.linalg.det(steps)) > 0.1 * np.hypot(*steps.T).prod():
            return None
        exact = (points - origin) @ np.linalg.inv(steps)
        lines = np.rint(exact)
        used = (np.abs(lines).max(axis=1) <= reach) & (np.abs(exact - lines).max(axis=1) <= SLACK)
        design = np.column_stack([np.ones(used.sum()), lines[used]])
        solution, _, rank, _ = np.linalg.lstsq(design, points[used] - origin)
        if rank == 3:
            origin, steps = origin + solution[0], solution[1:]
        if reach > np.quantile(np.abs(lines[len(near) :]), 0.99) * 2:
            break
        reach *= 2
    return origin, steps


def _in_file_order(lattice: Lattice, block: Headers) -> Lattice:
    lines, placed = lattice.locate(block)
    hops, steps = np.diff(lines[placed], axis=0), np.array(lattice.steps)
    if np.count_nonzero(hops[:, 0]) > np.count_nonzero(hops[:, 1]):
        hops, steps = hops[:, ::-1], steps[::-1]
    signs = np.where(np.sign(hops).sum(axis=0) < 0, -1, 1)
    return _with_grid(lattice, np.array(lattice.origin), steps * signs[:, None])


def _from_one(lattice: Lattice, layout: Layout, sampled: Points) -> Lattice:
    """Only a pass over every header finds the first and last lines. Wild positions are passed over."""
    low, high = np.quantile(sampled, [0.02, 0.98], axis=0, method="nearest")
    middle, reach = (low + high) / 2, 2 * (high - low + 1)
    for first in range(0, layout.count, BLOCK_TRACES):
        lines, placed = lattice.locate(
            layout.headers(np.arange(first, min(first + BLOCK_TRACES, layout.count)))
        )
        lines = np.vstack([low, high, lines[placed & (np.abs(lines - middle) <= reach).all(axis=1)]])
        low, high = lines.min(axis=0), lines.max(axis=0)
    steps, (rows, columns) = np.array(lattice.steps), (high - low + 1).tolist()
    return replace(_with_grid(lattice, lattice.origin + (low - 1) @ steps, steps), counts=(rows, columns))
