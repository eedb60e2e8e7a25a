"""Putting points and grids on a survey's traces, without filling their holes."""

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.geometry import Geometry
from seisviz.survey.progress import check_cancelled

from .grids import Grid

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
    indices, z = indices[:, near], z[near]
    miss = np.abs(indices - np.round(indices)).max(axis=0)
    landed = _landed(indices, z, miss, geometry, notes)
    if (miss > LANDING).any():
        between = _triangulated(indices, z, geometry) if np.isnan(landed).any() else landed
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
    nearest = np.round(indices)
    lands = (miss <= within) & inside(nearest, geometry) & np.isfinite(z)
    traces = np.ravel_multi_index(tuple(nearest[:, lands].astype(int)), geometry.shape[:2])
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
    lines = [np.unique(along) for along in indices]
    strides = np.array([np.gcd.reduce(np.diff(used)) if len(used) > 2 else 1 for used in lines])
    if (strides == 1).all():
        return np.full(geometry.shape[:2], np.nan)
    origin = indices.min(axis=1)
    nodes = (indices - origin[:, None]) // strides[:, None]
    coarse = np.full(nodes.max(axis=1) + 1, np.nan)
    np.fmin.at(coarse, tuple(nodes), z)
    return _resampled(Grid(coarse, origin.astype(float), np.diag(strides).astype(float)), geometry)


def _triangulated(indices: Doubles, z: Doubles, geometry: Geometry) -> Doubles:
    from scipy.spatial import Delaunay, QhullError

    check_cancelled()
    # The exact ties of a regular grid double the time that triangulation takes.
    shake = np.random.default_rng(0).uniform(-1e-5, 1e-5, indices.T.shape)
    try:
        mesh = Delaunay((indices.T + shake) @ geometry.steps)
    except QhullError:
        return np.full(geometry.shape[:2], np.nan)
    check_cancelled()
    corners = mesh.points[mesh.simplices]
    longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
    # A triangle much longer than its fellows spans a hole. On a regular grid they are all alike and
    # one missing node shows; among scattered points the limit widens with their spread.
    median, upper = np.percentile(longest, [50, 75])
    spans_hole = longest > 1.15 * median + 6 * min(upper - median, 0.35 * median)
    traces = np.indices(geometry.shape[:2]).reshape(2, -1).T @ geometry.steps
    triangle = mesh.find_simplex(traces)
    transform, heights = mesh.transform[triangle], z[mesh.simplices[triangle]]
    weights = np.einsum("nij,nj->ni", transform[:, :2], traces - transform[:, 2])
    surface = heights[:, 2] + (weights * (heights[:, :2] - heights[:, 2:])).sum(axis=1)
    surface[(triangle < 0) | spans_hole[triangle]] = np.nan
    return surface.reshape(geometry.shape[:2])
