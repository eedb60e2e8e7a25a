"""Which tiles a view can see, and how far each is from its centre. Only those are computed."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisviz.display.faces import SLICE_PLACES, BoxFace, Face, SliceFace
from seisviz.display.shrinking import WHOLE, Factors, factor_for
from seisviz.workspace.plan import Plan

from .camera import Projector, Size
from .panels import Panel, other_slots, panels
from .world import Points, corners

Ranks = NDArray[np.float64]
"""By tile: 0 at the centre of the view, 1 at its corner, infinite out of sight."""


class Sight(NamedTuple):
    """How one view sees one face."""

    ranks: Ranks
    factors: Factors = WHOLE


def tile_edges(face: Face) -> tuple[Points, Points]:
    rows, columns = (
        np.minimum(np.arange(count + 1) * side, total) - 0.5
        for count, side, total in zip(face.tile_counts, face.tile_shape, face.shape, strict=False)
    )
    return rows, columns


def rank_tiles(face: Face, to_pixels: Callable[[Any, Any], Points], size: Size) -> Ranks:
    """`to_pixels(rows, columns)` gives where points of the face appear in a view of `size`."""
    grid = to_pixels(*np.meshgrid(*tile_edges(face), indexing="ij"))
    quads = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[:-1, 1:], grid[1:, 1:]])
    # A corner behind the camera is NaN, which keeps its tile in.
    hidden = ((quads.max(axis=0) < 0) | (quads.min(axis=0) > size)).any(axis=-1)
    offsets = np.linalg.norm(quads.mean(axis=0) - np.divide(size, 2), axis=-1) / (np.hypot(*size) / 2)
    return np.where(hidden, np.inf, np.nan_to_num(offsets, nan=1.0))


def everywhere(face: Face) -> Ranks:
    return _from_the_middle(face.tile_counts)


@functools.lru_cache(maxsize=32)
def _from_the_middle(counts: tuple[int, int]) -> Ranks:
    rows, columns = ((np.arange(count) + 0.5) / count * 2 - 1 for count in counts)
    return np.hypot(rows[:, None], columns) / np.sqrt(2)


def visible_in_3d(plan: Plan, projector: Projector) -> dict[str, Ranks]:
    found: dict[str, Ranks] = {}
    eye = projector.world.indices(projector.eye)
    for panel in panels(plan, projector.world, plan.indices):
        if panel.outward * (eye[panel.axis] - panel.level) >= 0 or panel.slot in SLICE_PLACES:
            ranks = _ranks(plan.face(panel.slot), projector)
            if plan.workspace.chair:
                ranks = np.where(_within(plan.face(panel.slot), panel), ranks, np.inf)
            found[panel.slot] = np.minimum(found.get(panel.slot, np.inf), ranks)
    for slot in other_slots(plan):
        face = plan.face(slot)
        # A horizon's tiles bulge beyond their corners; the box and the roses are shown whole.
        relief = 0.1 * plan.geometry.shape[2] * (face.place == "horizon")
        ranks = np.min([_ranks(face, projector, lift) for lift in {-relief, 0.0, relief}], axis=0)
        found[slot] = everywhere(face) if isinstance(face, BoxFace) else ranks
    return found


def _ranks(face: Face, projector: Projector, lift: float = 0.0) -> Ranks:
    if projector.shows_everything:
        return everywhere(face)

    def to_pixels(rows: Points, columns: Points) -> Points:
        return projector.pixels(np.stack(face.indices(rows, columns), axis=-1) - (0, 0, lift))

    return rank_tiles(face, to_pixels, projector.size)


def _within(face: Face, panel: Panel) -> NDArray[np.bool_]:
    rows, columns = (
        (edges[1:] > low) & (edges[:-1] < high)
        for edges, (low, high) in zip(tile_edges(face), (panel.rows, panel.columns), strict=True)
    )
    return rows[:, None] & columns


def factors_in_3d(face: Face, projector: Projector, pixel_ratio: float) -> Factors:
    if not face.is_surface:
        return WHOLE
    along = _factors_by_axis(projector, pixel_ratio)
    if face.place == "line":
        return min(along[:2]), along[2]
    rows, columns = face.axes if isinstance(face, SliceFace) else (0, 1)
    return along[rows], along[columns]


@functools.lru_cache(maxsize=2)
def _factors_by_axis(projector: Projector, pixel_ratio: float) -> list[int]:
    """For where the cube is nearest. An axis seen end on keeps half its detail, so that it can be turned."""
    world, factors = projector.world, []
    ends = corners(world.geometry.region)
    here = projector.pixels(ends)
    for step in np.eye(3):
        sideways = world.indices(world.points(ends) + np.linalg.norm(step @ world.basis) * projector.frame[0])
        seen, face_on = (
            np.linalg.norm(projector.pixels(to) - here, axis=1) for to in (ends + step, sideways)
        )
        pixels = np.maximum(seen, face_on / 2).max() * pixel_ratio
        factors.append(factor_for(1 / pixels) if pixels > 0 else 1)  # NaN if a corner is behind the camera
    return factors
