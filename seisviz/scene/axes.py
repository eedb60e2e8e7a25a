"""Numbered axes and a north arrow for the 3D view."""

import numpy as np

from seisviz.display.bearings import north_arrow, numbered_edge
from seisviz.display.faces import flattening_words
from seisviz.display.marks import Mark, Text
from seisviz.interpret.datums import Datum

from .camera import Projector
from .meshes import box_edges
from .world import corners


def axis_marks(projector: Projector, flatten: Datum | None = None) -> list[Mark]:
    """Each axis is numbered along an edge of the cube's silhouette, where labels never cover data."""
    world, (_, height) = projector.world, projector.size
    geometry = world.geometry
    points = projector.pixels(corners(geometry.region))
    marks: list[Mark] = []
    if np.isfinite(points).all():
        for axis, edges in enumerate(box_edges(points).reshape(3, 4, 2, 2)):
            outer = [edge for edge in edges if _on_silhouette(edge, points)]
            if outer:
                start, end = max(outer, key=lambda edge: _preference(edge, axis))
                marks += numbered_edge(
                    geometry.axes[axis], geometry.axis_titles[axis], start, end, points.mean(axis=0)
                )
    east, north = (projector.frame[:2, :2] * [[1], [-1]]).T
    marks += north_arrow(36, height - 52, geometry, (north[0], north[1]), (east[0], east[1]))
    return [
        *marks,
        Text(
            10,
            height - 12,
            f"Vertical × {world.exaggeration:g}{flattening_words(flatten)}",
            "left",
            10.0,
            colour="faint",
        ),
    ]


def _on_silhouette(edge: np.ndarray, points: np.ndarray) -> bool:
    (x, y), offsets = edge[1] - edge[0], points - edge[0]
    sides = offsets @ (y, -x)
    return bool(sides.min() > -1e-3 or sides.max() < 1e-3)


def _preference(edge: np.ndarray, axis: int) -> float:
    """Low on the screen, or to the left if the edge is upright."""
    x, y = edge.mean(axis=0)
    return float(-x if axis == 2 else y - 0.01 * x)
