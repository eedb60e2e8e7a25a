"""Which rectangles of which slices stand in the 3D view: three crossing slices, or a chair."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seisviz.display.faces import SLICE_PLACES
from seisviz.workspace.plan import Plan

from .camera import default_camera, facing_corner
from .world import Points, World

Span = tuple[float, float]


class Panel(NamedTuple):
    slot: str
    axis: int
    level: float
    """Its index along `axis`."""
    rows: Span
    columns: Span
    outward: int = 0
    """For a side of the chair, the direction along `axis` from which it can be seen."""

    @property
    def grid_corners(self) -> Points:
        """Row and column of each corner, in order around it."""
        (top, bottom), (left, right) = self.rows, self.columns
        return np.array([(top, left), (bottom, left), (bottom, right), (top, right)])

    @property
    def corners(self) -> Points:
        return np.insert(self.grid_corners, self.axis, self.level, axis=1)


def panels(plan: Plan, world: World, indices: Sequence[int]) -> list[Panel]:
    """With the slices, or the chair's cut, at `indices`."""
    whole = [(-0.5, count - 0.5) for count in plan.geometry.shape]
    if not plan.workspace.chair:
        shown = [axis for axis in range(3) if plan.workspace.slices[axis]]
        return [_panel(SLICE_PLACES[axis], axis, indices[axis], whole) for axis in shown]
    high = (*(plan.workspace.corner or facing_corner(world, default_camera(world))), False)
    cut: list[Span] = []
    kept: list[Span] = []
    for (start, stop), index, at_high_end in zip(whole, indices, high, strict=True):
        cut.append((index, stop) if at_high_end else (start, index))
        kept.append((start, index) if at_high_end else (index, stop))
    found = []
    for axis in range(3):
        found.append(_panel(SLICE_PLACES[axis], axis, indices[axis], cut, 1 if high[axis] else -1))
        first, second = (other for other in range(3) if other != axis)
        for end in (0, 1):
            pieces = [whole]
            if end == high[axis]:
                pieces = [_with(whole, first, kept[first]), _with(cut, second, kept[second])]
            found += [
                _panel(f"wall:{axis}:{end}", axis, whole[axis][end], piece, 2 * end - 1) for piece in pieces
            ]
    return found


def _with(spans: list[Span], axis: int, span: Span) -> list[Span]:
    return [span if place == axis else other for place, other in enumerate(spans)]


def _panel(slot: str, axis: int, level: float, spans: list[Span], outward: int = 0) -> Panel:
    rows, columns = (span for place, span in enumerate(spans) if place != axis)
    return Panel(slot, axis, level, rows, columns, outward)


def other_slots(plan: Plan) -> list[str]:
    """What stands in the 3D view besides the panels."""
    lines = [slot for slot, line in plan.lines.items() if line.visible]
    horizons = [slot for slot, view in plan.horizon_views.items() if view.visible and view.in_3d]
    level = ["strata"] if plan.age and plan.strata and plan.strata.in_3d else []
    return [*lines, *horizons, *level, *(place for place in ("box", "roses") if plan.stack.on(place))]
