"""What lies under a pixel of the 3D view."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from seisviz.display.faces import HorizonFace, LineFace
from seisviz.display.painting import Picture

from .camera import Projector
from .panels import Panel
from .world import Points


class Hit(NamedTuple):
    slot: str
    row: float
    column: float
    indices: Points


def pick(
    projector: Projector, x: float, y: float, panels: Sequence[Panel], others: Mapping[str, Picture]
) -> Hit | None:
    origin, direction = projector.ray(x, y)
    with np.errstate(divide="ignore", invalid="ignore"):
        hits = [_on_panel(panel, origin, direction) for panel in panels]
        for slot, picture in others.items():
            if isinstance(picture.face, LineFace):
                hits.append(_on_line(slot, picture.face, origin, direction))
            elif isinstance(picture.face, HorizonFace):
                hits.append(_on_horizon(slot, picture.face, origin, direction))
    ahead = [((hit.indices - origin) @ direction, hit) for hit in hits if hit]
    return min((pair for pair in ahead if pair[0] > 0), key=lambda pair: pair[0], default=(0, None))[1]


def _on_panel(panel: Panel, origin: Points, direction: Points) -> Hit | None:
    point = origin + direction * (panel.level - origin[panel.axis]) / direction[panel.axis]
    row, column = np.delete(point, panel.axis)
    inside = panel.rows[0] <= row <= panel.rows[1] and panel.columns[0] <= column <= panel.columns[1]
    return Hit(panel.slot, row, column, point) if inside else None


def _on_line(slot: str, face: LineFace, origin: Points, direction: Points) -> Hit | None:
    east, north = face.i - origin[0], face.j - origin[1]
    side = east * direction[1] - north * direction[0]
    reach = (east * direction[0] + north * direction[1]) / (direction[:2] @ direction[:2])
    samples = origin[2] + reach * direction[2]
    crossed = np.flatnonzero(
        (side[:-1] * side[1:] <= 0) & (samples[:-1] >= 0) & (samples[:-1] <= face.shape[1] - 1)
    )
    if not crossed.size:
        return None
    row = int(crossed[np.argmin(reach[crossed])])
    return Hit(slot, row, samples[row], np.array([face.i[row], face.j[row], samples[row]]))


def _on_horizon(slot: str, face: HorizonFace, origin: Points, direction: Points) -> Hit | None:
    shape = np.array(face.geometry.shape)
    ends = np.sort([(-0.5 - origin) / direction, (shape - 0.5 - origin) / direction], axis=0)
    enter, leave = ends[0].max(), ends[1].min()
    if not enter < leave:
        return None
    path = origin + np.linspace(enter, leave, 2 * int(shape.max()))[:, None] * direction
    surface = face.indices(path[:, 0], path[:, 1])[2]
    below = path[:, 2] - surface
    crossed = np.flatnonzero(below[:-1] * below[1:] <= 0)
    if not crossed.size:
        return None
    i, j, _ = path[crossed[0]]
    return Hit(slot, i, j, np.array([i, j, surface[crossed[0]]]))


def dragged_index(projector: Projector, grabbed: Points, axis: int, dx: float, dy: float) -> float:
    """Where a slice goes when the point at which it was grabbed is pulled by (dx, dy) pixels."""
    start, stepped = projector.pixels([grabbed, grabbed + np.eye(3)[axis]])
    per_index = stepped - start
    count = projector.world.geometry.shape[axis]
    if not np.hypot(*per_index) * count > 40:
        # Seen face on it hardly moves on screen, so up and down push and pull it.
        return grabbed[axis] + dy * count / projector.size[1]
    return float(grabbed[axis] + per_index @ (dx, dy) / (per_index @ per_index))
