"""The shapes of faces, in cube indices, with the place on the face of each vertex."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisviz.display.faces import HorizonFace, LineFace

from .panels import Panel
from .world import Points

_HORIZON_VERTICES = 30_000
"""The texture carries the detail; more triangles would only slow software rendering."""
_BRIDGED_VERTICES = 2


class Mesh(NamedTuple):
    indices: Points
    cells: NDArray[np.intp]
    """A row of vertex numbers for each polygon or line."""
    on_face: Points | None = None
    """Row and column of each vertex."""
    tangents: tuple[Points, Points] | None = None
    """For a lit surface, two directions along it at each vertex."""


def separate_cells(points: Points, on_face: Points | None = None) -> Mesh:
    """From (cell, vertex, 3) points."""
    cells = np.arange(points.shape[0] * points.shape[1]).reshape(points.shape[:2])
    return Mesh(points.reshape(-1, 3), cells, on_face)


def panel_mesh(pieces: Sequence[Panel]) -> Mesh:
    on_face = np.concatenate([piece.grid_corners for piece in pieces])
    return separate_cells(np.array([piece.corners for piece in pieces]), on_face)


def _grid_cells(rows: int, columns: int) -> NDArray[np.intp]:
    first = np.arange(rows * columns).reshape(rows, columns)[:-1, :-1].reshape(-1, 1)
    return first + np.array([0, columns, columns + 1, 1])


def line_mesh(face: LineFace) -> Mesh:
    bends = np.abs(np.diff(face.i, 2)) + np.abs(np.diff(face.j, 2)) > 1e-6
    traces = np.unique([0, *(np.flatnonzero(bends) + 1), face.shape[0] - 1])
    rows, columns = np.meshgrid(traces, [-0.5, face.shape[1] - 0.5], indexing="ij")
    points = np.stack(face.indices(rows, columns), axis=-1).reshape(-1, 3)
    return Mesh(points, _grid_cells(*rows.shape), np.stack([rows, columns], axis=-1).reshape(-1, 2))


def horizon_mesh(face: HorizonFace) -> Mesh:
    """It bridges narrow gaps, as at faults, and reaches a little past the picks. Those parts show no data."""
    stride = max(np.sqrt(face.shape[0] * face.shape[1] / _HORIZON_VERTICES), 1)
    i, j = (np.linspace(0, count - 1, max(round(count / stride), 2)) for count in face.shape)
    rows, columns = np.meshgrid(i, j, indexing="ij")
    # A hair higher when flattened, or it would flicker against the slice at its own level.
    heights = face.indices(rows, columns)[2].astype(float) - (0.0 if face.flatten is None else 0.2)
    picked = np.isfinite(heights)
    if not picked.all():
        from scipy import ndimage

        picked |= ndimage.binary_closing(picked, iterations=_BRIDGED_VERTICES)
        for _ in range(_BRIDGED_VERTICES + 2):
            heights = _spread_into_gaps(heights)
    cells = _grid_cells(*rows.shape)
    cells = cells[picked.ravel()[cells].any(axis=1)]
    points = np.stack([rows, columns, heights], axis=-1)
    down, across = (np.nan_to_num(np.gradient(points, axis=axis)).reshape(-1, 3) for axis in (0, 1))
    points = np.nan_to_num(points).reshape(-1, 3)
    return Mesh(points, cells, points[:, :2], (down, across))


def _spread_into_gaps(heights: Points) -> Points:
    padded = np.pad(heights, 1, constant_values=np.nan)
    around = np.stack([padded[:-2, 1:-1], padded[2:, 1:-1], padded[1:-1, :-2], padded[1:-1, 2:]])
    with np.errstate(invalid="ignore"):
        return np.where(
            np.isnan(heights), np.nansum(around, axis=0) / np.isfinite(around).sum(axis=0), heights
        )


def bend_edges(face: LineFace) -> Points:
    """(bend, 2, 3)."""
    rows, columns = np.meshgrid(face.bends, [-0.5, face.shape[1] - 0.5], indexing="ij")
    return np.stack(face.indices(rows, columns), axis=-1)


def picks_on(panel: Panel, face: HorizonFace) -> Points:
    """Where a horizon crosses an upright panel, as (n, 2, 3)."""
    along = np.arange(np.ceil(panel.rows[0]), panel.rows[1])
    traces = (np.full_like(along, panel.level), along)[:: 1 - 2 * panel.axis]
    points = np.column_stack(face.indices(*traces))
    inside = (points[:, 2] >= panel.columns[0]) & (points[:, 2] <= panel.columns[1])
    return np.stack([points[:-1], points[1:]], axis=1)[inside[:-1] & inside[1:]]


def box_edges(corners: Points) -> Points:
    """(12, 2, 3), from the eight corners as `world.corners` orders them."""
    return corners[[(corner, corner | bit) for bit in (4, 2, 1) for corner in range(8) if not corner & bit]]


def chair_edges(panels: Sequence[Panel]) -> Points:
    """The panels' sides that lie along the cube's own edges, as (n, 2, 3)."""
    sides = np.concatenate([panel.corners[[(0, 1), (1, 2), (2, 3), (3, 0)]] for panel in panels])
    # The cube's outside lies halfway between indices, and the cuts lie on them.
    on_outside = (sides[:, 0] == sides[:, 1]) & (sides[:, 0] % 1 != 0)
    return sides[on_outside.sum(axis=1) == 2]
