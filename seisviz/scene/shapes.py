"""Objects as triangles or lines in the cube. Hundreds are joined into one shape, and drawn in one go."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from PIL import ImageColor

from .camera import Projector
from .world import Points

Numbers = NDArray[np.intp]
GRIP = 6
"""Pixels within which a click takes a line."""


@dataclass(frozen=True, eq=False)
class Shape:
    points: Points
    """(n, 3) fractional indices in the cube as it is; the views do any flattening."""
    cells: Numbers
    """A row of three vertex numbers for each triangle, or of two for each piece of line."""
    colours: str | NDArray[np.uint8]
    """One hex colour, or (n, 3) with one for each vertex."""
    owners: int | Numbers = -1
    """The place of the item that a click selects, for all cells or for each; -1 for none."""
    width: float = 2.0
    """Of its lines, in pixels."""
    opacity: float = 1.0

    @property
    def vertex_colours(self) -> NDArray[np.uint8]:
        given = ImageColor.getrgb(self.colours)[:3] if isinstance(self.colours, str) else self.colours
        return np.broadcast_to(np.asarray(given, np.uint8), (len(self.points), 3))

    @property
    def cell_owners(self) -> Numbers:
        return np.broadcast_to(self.owners, len(self.cells))

    def part(self, kept: NDArray[np.bool_]) -> "Shape":
        """Some of its cells, with only their vertices."""
        used = np.zeros(len(self.points), bool)
        used[self.cells[kept]] = True
        return replace(
            self,
            points=self.points[used],
            cells=(np.cumsum(used) - 1)[self.cells[kept]],
            colours=self.vertex_colours[used],
            owners=self.cell_owners[kept],
        )


def path_cells(count: int) -> Numbers:
    """The cells of one line through `count` points."""
    return np.arange(max(count - 1, 0))[:, None] + np.array([0, 1])


def joined(shapes: Sequence[Shape]) -> list[Shape]:
    """As few shapes as their cells, widths and opacities allow."""
    alike: dict[object, list[Shape]] = {}
    for each in shapes:
        if len(each.cells):
            alike.setdefault((each.cells.shape[1], each.width, each.opacity), []).append(each)
    return [_joined(group) if len(group) > 1 else group[0] for group in alike.values()]


def _joined(shapes: Sequence[Shape]) -> Shape:
    firsts = np.cumsum([0, *(len(each.points) for each in shapes[:-1])])
    return replace(
        shapes[0],
        points=np.concatenate([each.points for each in shapes]),
        cells=np.concatenate([each.cells + first for each, first in zip(shapes, firsts, strict=True)]),
        colours=np.concatenate([each.vertex_colours for each in shapes]),
        owners=np.concatenate([each.cell_owners for each in shapes]),
    )


def zero_crossings(field: Points, triangles: Numbers, values: Points) -> tuple[Points, Numbers]:
    """Where `field` is zero: `values` (n, k) at both ends of each crossing, (m, 2, k), and its triangle."""
    sides = np.where(np.isnan(field), 4, field > 0).astype(np.uint8)
    above = sides[triangles[:, 0]] + sides[triangles[:, 1]] + sides[triangles[:, 2]]
    crossed = np.flatnonzero((above == 1) | (above == 2))
    starts = triangles[crossed]
    stops = np.roll(starts, -1, axis=1)
    changing = sides[starts] != sides[stops]
    starts, stops = starts[changing], stops[changing]
    share = (field[starts] / (field[starts] - field[stops]))[:, None]
    ends = values[starts] + share * (values[stops] - values[starts])
    return ends.reshape(len(crossed), 2, values.shape[1]), crossed


def nearest_on(segments: Points, point: Points) -> tuple[Points, Points]:
    """For (n, 2, 2) segments: the distance to `point`, infinite for NaN, and the share of the way along."""
    along, to_point = segments[:, 1] - segments[:, 0], point - segments[:, 0]
    share = np.clip((along * to_point).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-30), 0, 1)
    return np.nan_to_num(np.hypot(*(to_point - share[:, None] * along).T), nan=np.inf), share


def owner_under(shape: Shape, projector: Projector, x: float, y: float) -> tuple[float, int]:
    """The depth and the owner of the nearest cell at a pixel of the 3D view; infinity if there is none."""
    pixels, depths = projector.pixels(shape.points) - (x, y), projector.depths(shape.points)
    if shape.cells.shape[1] == 2:
        distances, share = nearest_on(pixels[shape.cells], np.zeros(2))
        cells, weights = np.flatnonzero(distances <= GRIP), np.column_stack([1 - share, share])
        weights = weights[cells]
    else:
        cells = zero_crossings(pixels[:, 0], shape.cells, pixels)[1]
        corners = pixels[shape.cells[cells]]
        a, b = np.roll(corners, -1, axis=1), np.roll(corners, -2, axis=1)
        areas = a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]
        inside = ((areas >= 0).all(axis=1) | (areas <= 0).all(axis=1)) & areas.any(axis=1)
        cells, weights = cells[inside], areas[inside] / areas[inside].sum(axis=1, keepdims=True)
    found = (depths[shape.cells[cells]] * weights).sum(axis=1)
    return min(zip(found.tolist(), shape.cell_owners[cells].tolist(), strict=True), default=(np.inf, -1))
