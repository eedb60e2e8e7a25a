"""Putting points and grids on a survey's traces, without filling their holes."""

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.geometry import Geometry
from seisviz.survey.progress import check_cancelled

from .grid import Grid
from .triangles import triangulated

Doubles = NDArray[np.float64]
LINES = ("inline", "crossline")
MAP = ("x", "y")
LANDING = 0.1
"""A point within this fraction of a bin of a trace is on it."""
_MARGIN = 64
"""Traces beyond the survey's edge within which points still shape the surface inside it."""


def trace_indices(pair: Doubles, roles: tuple[str, str], geometry: Geometry) -> Doubles:
    """Line numbers or map positions, as fractional array indices. Both are (2, point)."""
    with np.errstate(invalid="ignore", over="ignore"):
        if roles == LINES:
            return np.array([geometry.inlines.index(pair[0]), geometry.crosslines.index(pair[1])])
        return np.array(geometry.to_index(*pair))


def inside(indices: Doubles, geometry: Geometry, margin: float = 0.5) -> NDArray[np.bool_]:
    last = np.array(geometry.shape[:2])[:, None] - 1
    return np.all((indices >= -margin) & (indices <= last + margin), axis=0)


def place_map_grid(grid: Grid, geometry: Geometry) -> Doubles:
    origin = np.array(geometry.to_index(*grid.origin))
    return _resampled(Grid(grid.z, origin, grid.steps @ np.linalg.inv(geometry.steps)), geometry)


def _resampled(grid: Grid, geometry: Geometry) -> Doubles:
    """Bilinear values of a grid laid out in trace indices; NaN wherever a node that matters is."""
    padded, inverse = np.pad(grid.z, 1, constant_values=np.nan), np.linalg.inv(grid.steps)
    on_nodes, surface = np.empty((2, *geometry.shape[:2]))
    all_land, columns = True, np.arange(geometry.shape[1])
    for row in range(geometry.shape[0]):
        check_cancelled()
        position: Doubles = (np.column_stack([np.full_like(columns, row), columns]) - grid.origin) @ inverse
        node = np.round(position)
        lands = (np.abs((position - node) @ grid.steps) <= LANDING).all(axis=1)
        all_land &= bool(lands.all())
        on_nodes[row] = _bilinear(padded, node)
        between = _bilinear(padded, np.where(np.abs(position - node) < 1e-3, node, position))
        surface[row] = np.where(lands & np.isnan(between), on_nodes[row], between)
    return on_nodes if all_land else surface


def _bilinear(padded: Doubles, position: Doubles) -> Doubles:
    position = np.clip(position + 1, 0, np.array(padded.shape) - 1)
    (top, left), (bottom, right) = np.floor(position).astype(int).T, np.ceil(position).astype(int).T
    down, across = (position % 1).T
    upper, lower = (padded[row, left] * (1 - across) + padded[row, right] * across for row in (top, bottom))
    return upper * (1 - down) + lower * down


def place_points(indices: Doubles, z: Doubles, geometry: Geometry, notes: list[str], fill: bool) -> Doubles:
    """With `fill`, traces between neighbouring points are interpolated. A NaN in `z` marks a hole."""
    near = inside(indices, geometry, _MARGIN)
    if not near.all():
        indices, z = indices[:, near], z[near]
    miss = np.maximum(*(np.abs(along - np.round(along)) for along in indices))
    landed = _landed(indices, z, miss, geometry, notes)
    if (miss > LANDING).any():
        between = triangulated(indices, z, geometry) if np.isnan(landed).any() else landed
    elif fill:
        between = _between_lines(np.round(indices).astype(int), z, geometry)
    else:
        return landed
    surface = np.where(np.isnan(landed), between, landed)
    if filled := np.count_nonzero(np.isnan(landed) & ~np.isnan(surface)):
        notes.append(f"{filled:,} traces were interpolated between neighbouring points.")
    elif np.isnan(surface).all():
        notes.append("The points are too few to interpolate, so each went to its nearest trace.")
        return _landed(indices, z, miss, geometry, notes, within=0.5)
    return surface


def _landed(
    indices: Doubles, z: Doubles, miss: Doubles, geometry: Geometry, notes: list[str], within: float = LANDING
) -> Doubles:
    check_cancelled()
    lands = np.flatnonzero((miss <= within) & np.isfinite(z))
    lands = lands[inside(np.round(indices[:, lands]), geometry)]
    traces = np.ravel_multi_index(tuple(np.round(indices[:, lands]).astype(int)), geometry.shape[:2])
    order = np.lexsort((z[lands], np.round(miss[lands], 3), traces))
    traces, picks = traces[order], z[lands][order]
    first = np.diff(traces, prepend=-1) > 0
    surface = np.full(geometry.shape[:2], np.nan)
    surface.flat[traces[first]] = picks[first]
    if disputed := len(np.unique(traces[np.abs(surface.flat[traces] - picks) > geometry.z.step])):
        notes.append(
            f"{disputed:,} traces had several different picks; the nearest, then shallowest, was kept."
        )
    return surface


def _between_lines(indices: NDArray[np.int_], z: Doubles, geometry: Geometry) -> Doubles:
    """Picks on every second or tenth line are a coarse grid, not a surface full of holes."""
    from .lattice import filled_lattice  # SciPy is slow to import.

    lines = [np.unique(along) for along in indices]
    strides = np.array([np.gcd.reduce(np.diff(used)) if len(used) > 2 else 1 for used in lines])
    origin = indices.min(axis=1)
    nodes = (indices - origin[:, None]) // strides[:, None]
    coarse = np.full(nodes.max(axis=1) + 1, np.nan)
    np.fmin.at(coarse, tuple(nodes), z)
    is_null = np.zeros(coarse.shape, bool)
    is_null[tuple(nodes[:, np.isnan(z)])] = True
    # A stride already shows that lines were picked; without one, a line or two may be slivers between faults.
    filled = filled_lattice(coarse, fewest_lines=3 if (strides == 1).all() else 1)
    if filled is not None:
        coarse = np.where(is_null, coarse, filled)
    elif (strides == 1).all():
        return np.full(geometry.shape[:2], np.nan)
    return _resampled(Grid(coarse, origin.astype(float), np.diag(strides).astype(float)), geometry)
