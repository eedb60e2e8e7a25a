"""Linear interpolation between scattered points.

They are triangulated a tile at a time, which keeps Qhull quick, small and cancellable. A tile takes in the
points up to the longest allowed edge beyond it, so it finds every triangle that the whole would keep.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import Geometry
from seisviz.survey.progress import check_cancelled

Doubles = NDArray[np.float64]
Integers = NDArray[np.integer]
_TILE_POINTS = 8000
_TRACES_AT_ONCE = 200_000
_SHAKE = 1e-5
_EDGE = 1e-9


class _Tile(NamedTuple):
    low: Doubles
    high: Doubles
    """In trace indices. The tile holds what lies from `low` up to, but not at, `high`."""
    members: Integers
    """The points in it and around it."""


def triangulated(indices: Doubles, z: Doubles, geometry: Geometry) -> Doubles:
    """The surface through points at (2, point) trace indices; NaN beyond them and in their holes."""
    # The exact ties of a regular grid double the time that triangulation takes.
    points = np.random.default_rng(0).uniform(-_SHAKE, _SHAKE, indices.T.shape)
    points += indices.T
    whole = _Tile(indices.min(axis=1) - 0.01, indices.max(axis=1) + 0.01, np.arange(len(z), dtype=np.int32))
    reach = 1.1 * _typical_limit(points, whole, geometry) if len(z) > _TILE_POINTS else np.inf
    surface, spans, limit = _tiled(points, z, whole, reach, geometry)
    if limit > reach:
        surface, spans, limit = _tiled(points, z, whole, 1.1 * limit, geometry)
    surface[spans > limit] = np.nan
    return surface


def _hole_limit(longest: NDArray[np.floating]) -> float:
    """A triangle much longer than its fellows spans a hole.

    On a regular grid they are all alike and one missing node shows; among scattered points the limit widens
    with their spread.
    """
    if not longest.size:
        return 0.0
    median, upper = np.percentile(longest, [50, 75])
    return float(1.15 * median + 6 * min(upper - median, 0.35 * median))


def _typical_limit(points: Doubles, whole: _Tile, geometry: Geometry) -> float:
    """That of the tile with the median density of points."""
    tiles = sorted(
        _tiles(points, whole, 0.0, geometry),
        key=lambda tile: len(tile.members) / np.prod(tile.high - tile.low),
    )
    middle = np.searchsorted(np.cumsum([len(tile.members) for tile in tiles]), len(points) / 2)
    return _hole_limit(_mesh(points[tiles[middle].members], geometry)[1])


def _tiled(
    points: Doubles, z: Doubles, whole: _Tile, reach: float, geometry: Geometry
) -> tuple[Doubles, Doubles, float]:
    """The surface, the longest edge of the triangle over each trace, and the limit that the edges give."""
    surface, spans = np.full(geometry.shape[:2], np.nan), np.zeros(geometry.shape[:2])
    edges = [np.empty(0, np.float32)]
    for tile in _tiles(points, whole, reach, geometry):
        places, heights = points[tile.members], z[tile.members]
        triangles, longest = _mesh(places, geometry)
        i, j = places[:, 0][triangles], places[:, 1][triangles]
        middles = np.array([i.mean(axis=0), j.mean(axis=0)])
        is_own = ((middles >= tile.low[:, None]) & (middles < tile.high[:, None])).all(axis=0)
        edges.append(longest[is_own].astype(np.float32))
        first = np.maximum(np.ceil(tile.low), 0).astype(int)
        stop = np.minimum(np.ceil(tile.high), surface.shape).astype(int)
        rows_at_once = _TRACES_AT_ONCE // max(stop[1] - first[1], 1) + 1
        for top in range(first[0], stop[0], rows_at_once):
            check_cancelled()
            rows = range(top, min(top + rows_at_once, stop[0]))
            over, row, column, weights = _covered(i, j, rows, range(first[1], stop[1]))
            surface[row, column] = (weights * heights[triangles[:, over]]).sum(axis=0)
            spans[row, column] = longest[over]
    return surface, spans, _hole_limit(np.concatenate(edges))


def _tiles(points: Doubles, tile: _Tile, reach: float, geometry: Geometry) -> Iterator[_Tile]:
    """Halves `tile` until it has few points, or is little more than its surround of `reach` map units."""
    check_cancelled()
    size, bins = tile.high - tile.low, np.hypot(*geometry.steps.T)
    axis = int(np.argmax(size * bins))
    margin = reach * np.hypot(*np.linalg.inv(geometry.steps)[:, axis])
    if len(tile.members) <= _TILE_POINTS or size[axis] < max(4 * margin, 0.01):
        yield tile
        return
    cut, along = tile.low[axis] + size[axis] / 2, points[tile.members, axis]
    lower, upper = tile.members[along < cut + margin], tile.members[along >= cut - margin]
    del along
    on_axis = np.arange(2) == axis
    yield from _tiles(points, _Tile(tile.low, np.where(on_axis, cut, tile.high), lower), reach, geometry)
    yield from _tiles(points, _Tile(np.where(on_axis, cut, tile.low), tile.high, upper), reach, geometry)


def _mesh(places: Doubles, geometry: Geometry) -> tuple[Integers, Doubles]:
    """The triangles as (3, triangle), and the longest edge of each on the map."""
    from scipy.spatial import Delaunay, QhullError

    if len(places) < 3:
        return np.empty((3, 0), int), np.empty(0)
    on_map = (places - places.mean(axis=0)) @ geometry.steps
    try:
        # Q5 leaves out a last pass that only measures the rounding error.
        triangles = np.ascontiguousarray(Delaunay(on_map, qhull_options="Qbb Qc Qz Q12 Q5").simplices.T)
    except QhullError as error:
        if "memory" in str(error).lower() or "did not free" in str(error):
            raise MemoryError from error
        cause = str(error).strip().partition("\n")[0]
        raise SeisvizError(f"The points cannot be triangulated ({cause}). Grid them first.") from error
    x, y = on_map[:, 0][triangles], on_map[:, 1][triangles]
    return triangles, np.sqrt(((x - x[[1, 2, 0]]) ** 2 + (y - y[[1, 2, 0]]) ** 2).max(axis=0))


def _covered(
    i: Doubles, j: Doubles, rows: range, columns: range
) -> tuple[Integers, Integers, Integers, Doubles]:
    """For each trace under a triangle with corners `i`, `j`: the triangle, row, column and weights."""
    over, row = _whole_numbers(i.min(axis=0), i.max(axis=0), rows)
    i, j = i[:, over] - row, j[:, over]
    next_i, next_j = i[[1, 2, 0]], j[[1, 2, 0]]
    with np.errstate(divide="ignore", invalid="ignore"):
        crossings = np.where(i * next_i <= 0, j + (next_j - j) * i / (i - next_i), np.nan)
        cut, column = _whole_numbers(np.fmin.reduce(crossings), np.fmax.reduce(crossings), columns)
        i, j = i[:, cut], j[:, cut] - column
        areas = i[[1, 2, 0]] * j[[2, 0, 1]] - i[[2, 0, 1]] * j[[1, 2, 0]]
        return over[cut], row[cut], column, areas / areas.sum(axis=0)


def _whole_numbers(low: Doubles, high: Doubles, allowed: range) -> tuple[Integers, Integers]:
    """Every allowed whole number in each interval, after the interval that it came from."""
    first = np.maximum(np.ceil(low - _EDGE), allowed.start)
    counts = np.fmax(np.minimum(np.floor(high + _EDGE) + 1, allowed.stop) - first, 0).astype(int)
    interval = np.repeat(np.arange(len(counts)), counts)
    return interval, np.arange(len(interval)) + (first - np.cumsum(counts) + counts)[interval].astype(int)
