"""Wells in 3D: paths, tops, and a log as a coloured tube."""

import numpy as np
from numpy.typing import NDArray

from seisviz.display.colour_maps import LEVELS, colour_map

from ...shapes import Shape, path_cells
from ...world import Points, World
from .drawing import Drawing

LOG_COLOURS = "viridis"
_SIDES = 6
_RADIUS = 0.0035
"""In the survey's size."""
_MOST_RINGS, _MOST_RINGS_A_WELL = 4000, 240
_MOST_TUBES = 40
"""More than this are drawn as coloured lines, which cost a tenth as much."""
_MOST_LINE_PIECES = 8000


def shapes(drawing: Drawing, world: World) -> list[Shape]:
    is_crowd = len(drawing.wells) > _MOST_TUBES
    owners = drawing.places[drawing.numbers[drawing.outline[:, 0]]]
    paths = Shape(
        drawing.points, drawing.outline, drawing.rgb[drawing.numbers], owners, 1.0 if is_crowd else 2.5
    )
    made = [paths.part(np.ones(len(owners), bool))]
    for number in drawing.curves:
        most = (_MOST_LINE_PIECES if is_crowd else _MOST_RINGS) // len(drawing.curves)
        points, shares = _thinned(drawing.curves[number].points, drawing.shares(number), most)
        colours = colour_map(LOG_COLOURS)[np.rint(np.nan_to_num(shares) * (LEVELS - 1)).astype(int)]
        rgb, place = np.rint(255 * colours).astype(np.uint8), int(drawing.places[number])
        is_read = np.isfinite(shares[:-1] + shares[1:])
        if is_crowd:
            made.append(Shape(points, path_cells(len(points))[is_read], rgb, place, 2.0))
        else:
            rings = _rings(world, points, np.gradient(points, axis=0), _RADIUS * (1 + np.nan_to_num(shares)))
            cells = _walls(len(points))[is_read].reshape(-1, 3)
            made.append(Shape(rings.reshape(-1, 3), cells, np.repeat(rgb, _SIDES, axis=0), place))
    return [*made, _top_ticks(drawing) if is_crowd else _tops(drawing, world, 3.2 * _RADIUS)]


def _thinned(points: Points, shares: Points, most: int) -> tuple[Points, Points]:
    count = min(len(points), max(most, 4), _MOST_RINGS_A_WELL)
    starts = np.linspace(0, len(points), count, endpoint=False).astype(int)
    sums, counts = (
        np.add.reduceat(each, starts) for each in (np.nan_to_num(shares), 1.0 * np.isfinite(shares))
    )
    middles = (starts + np.r_[starts[1:], len(points)] - 1) // 2
    return points[middles], sums / np.where(counts > 0, counts, np.nan)


def _rings(world: World, centres: Points, directions: Points, radii: Points) -> Points:
    """(n, _SIDES, 3) indices, round in the scene whatever its exaggeration."""
    ahead = directions @ world.basis
    ahead /= np.maximum(np.linalg.norm(ahead, axis=1, keepdims=True), 1e-30)
    # Square to the way that the well drifts, which it therefore never runs along.
    east, north, _ = ahead.sum(axis=0) + (1e-6, 0, 0)
    first = np.cross(ahead, (-north, east, 0))
    first /= np.maximum(np.linalg.norm(first, axis=1, keepdims=True), 1e-30)
    turns = np.linspace(0, 2 * np.pi, _SIDES, endpoint=False)[:, None]
    around = np.cos(turns) * first[:, None] + np.sin(turns) * np.cross(ahead, first)[:, None]
    return world.indices(world.points(centres)[:, None] + radii[:, None, None] * around)


def _walls(count: int) -> NDArray[np.intp]:
    """(count - 1, 2 * _SIDES, 3): the triangles between each ring and the next."""
    here, beside = np.arange(_SIDES), np.roll(np.arange(_SIDES), -1)
    wall = np.r_[np.c_[here, beside, beside + _SIDES], np.c_[here, beside + _SIDES, here + _SIDES]]
    return wall + _SIDES * np.arange(count - 1)[:, None, None]


def _top_ticks(drawing: Drawing) -> Shape:
    half = 0.006 * drawing.geometry.z.count
    points = (drawing.tops[:, None] + np.array([(0, 0, -half), (0, 0, half)])).reshape(-1, 3)
    colours, owners = np.repeat(drawing.top_rgb, 2, axis=0), drawing.places[drawing.top_numbers]
    return Shape(points, np.arange(len(points)).reshape(-1, 2), colours, owners, 4.0)


def _tops(drawing: Drawing, world: World, radius: float) -> Shape:
    """Flat diamonds, which show from the side as well as from above."""
    corners = np.array([(1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0), (0, 0, 0.4), (0, 0, -0.4)]) * radius
    faces = np.array([(side, (side + 1) % 4, tip) for side in range(4) for tip in (4, 5)])
    points = world.indices(world.points(drawing.tops)[:, None] + corners).reshape(-1, 3)
    cells = (faces + len(corners) * np.arange(len(drawing.tops))[:, None, None]).reshape(-1, 3)
    owners = np.repeat(drawing.places[drawing.top_numbers], len(faces))
    return Shape(points, cells, np.repeat(drawing.top_rgb, len(corners), axis=0), owners)
