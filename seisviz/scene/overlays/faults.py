"""Faults: surfaces in 3D, and lines wherever a section or a map cuts them."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisviz.display.colour_maps import colour_map
from seisviz.display.legends import Legend, colour_bar, swatches
from seisviz.display.marks import RIM_COLOUR, Mark, Segments, coloured_segments, round_step
from seisviz.survey.fault import Fault, to_indices
from seisviz.workspace.kind import items_of, settings_of
from seisviz.workspace.kinds.faults import FAULTS, shown_faults
from seisviz.workspace.plan import Plan

from ..flat_view import FlatView
from ..overlay import Overlay, Seen
from ..shapes import Shape, path_cells

_MAPS = {"strike": "strike", "dip": "plasma", "throw": "turbo"}
_LEVELS = 48
"""A section draws one batch of lines for each colour."""
_UNKNOWN = (150, 150, 150)
_WIDTH = 1.6
_MOST_NAMED = 9


def _limits(colouring: str, faults: Iterable[Fault]) -> tuple[float, float]:
    if colouring != "throw":
        return (0, 180) if colouring == "strike" else (30, 90)
    throws = np.abs(np.concatenate([[np.nan], *(fault.throw[::5] for fault in faults)]))
    largest = float(np.nanpercentile(throws, 93)) if np.isfinite(throws).any() else 0.0
    step = round_step(max(largest, 1e-3) / 8)
    return 0, max(np.ceil(largest / step), 1) * step


class FaultColours:
    """The scale is that of all the faults, so that filtering changes no colour."""

    def __init__(self, plan: Plan) -> None:
        self.colouring = settings_of(plan.workspace, FAULTS).colouring
        every = (item.on(plan.geometry) for item in items_of(plan.workspace, FAULTS))
        self.limits = _limits(self.colouring, every)
        # The darkest ends of these maps would be lost against the seismic.
        rows = np.linspace(*((0, 255) if self.colouring == "strike" else (30, 240)), _LEVELS).astype(int)
        self.table = np.rint(255 * colour_map(_MAPS.get(self.colouring, "grey"))[rows]).astype(np.uint8)

    def of_values(self, values: Any) -> NDArray[np.uint8]:
        low, high = self.limits
        levels = np.rint(np.nan_to_num((np.abs(values) - low) / (high - low)).clip(0, 1) * (_LEVELS - 1))
        return np.where(np.isnan(values)[..., None], _UNKNOWN, self.table[levels.astype(int)]).astype(
            np.uint8
        )

    def of_fault(self, fault: Fault, own: str) -> str:
        if self.colouring == "name":
            return own
        value = fault.throws[0] if self.colouring == "throw" else getattr(fault, self.colouring)
        return "#" + self.of_values(np.array(value)).tobytes().hex()


class Faults(Overlay):
    kind, rank = FAULTS, 60
    _shown: tuple[object, dict[int, Fault]] = None, {}

    def shown(self, plan: Plan) -> dict[int, Fault]:
        """It is asked for at every frame."""
        kept, key = self._shown, (super().state(plan), plan.geometry)
        if kept[0] != key:
            kept = self._shown = key, shown_faults(plan.workspace, plan.geometry)
        return kept[1]

    def state(self, plan: Plan) -> Any:
        items, settings = super().state(plan)
        return items, settings.colouring, settings.in_3d, tuple(self.shown(plan))

    def in_3d(self, plan: Plan) -> list[Shape]:
        if not (shown := self.shown(plan)):
            return []
        items, colours, shapes = items_of(plan.workspace, FAULTS), FaultColours(plan), []
        last = np.array(plan.geometry.shape) - 1
        for place, fault in shown.items():
            colour = colours.of_fault(fault, items[place].colour)
            paint = colours.of_values(fault.throw) if colours.colouring == "throw" else colour
            surface = Shape(fault.indices, fault.triangles.astype(np.intp), paint, place, _WIDTH)
            if (fault.indices < -1).any() or (fault.indices > last + 1).any():
                corners = fault.indices[fault.triangles]
                surface = surface.part(
                    ((corners.max(axis=1) >= 0) & (corners.min(axis=1) <= last)).all(axis=1)
                )
            shapes.append(surface)
            for stick in fault.sticks:
                shapes.append(
                    Shape(to_indices(stick, plan.geometry), path_cells(len(stick)), colour, place, 3)
                )
        return shapes

    def placed_shapes(self, plan: Plan) -> list[Shape]:
        return super().placed_shapes(plan) if settings_of(plan.workspace, FAULTS).in_3d else []

    def cuts(self, view: FlatView) -> list[Mark]:
        """On a dark rim, since every colour is also somewhere in the picture."""
        lines = [*super().cuts(view), *self._sticks(view)]
        every = [mark.points for mark in lines if isinstance(mark, Segments)]
        return [Segments(np.concatenate(every), RIM_COLOUR, _WIDTH + 1.2), *lines] if every else []

    def _sticks(self, view: FlatView) -> list[Mark]:
        """Those that lie in the face, which a cut would miss at the ends of a fault."""
        marks: list[Mark] = []
        for shape in self._shapes(view.plan)[0]:
            if shape.cells.shape[1] == 2:
                pixels, near = in_face(view, shape.points)
                inside = near[shape.cells].all(axis=1)
                cells = shape.cells[inside]
                colours = shape.vertex_colours[cells[:, 0]]
                marks += coloured_segments(pixels[cells], colours, _WIDTH, shape.cell_owners[inside])
        return marks

    def legends(self, plan: Plan, seen: Seen) -> list[Legend]:
        if not (shown := list(filter(seen.has, self.shown(plan)))):
            return []
        items, colours = items_of(plan.workspace, FAULTS), FaultColours(plan)
        if colours.colouring == "name":
            names = [(items[place].name, items[place].colour) for place in shown]
            return [swatches("Faults", names)] if len(names) <= _MOST_NAMED else []
        unit = plan.geometry.z_unit if colours.colouring == "throw" else "degrees"
        table = np.c_[colours.table, np.full(_LEVELS, 255, np.uint8)]
        return [colour_bar(f"Fault {colours.colouring} ({unit})", table, colours.limits)]


def in_face(view: FlatView, indices: NDArray[Any]) -> tuple[NDArray[Any], NDArray[np.bool_]]:
    """The pixels of points, and which of them lie within half a line or a sample of the face."""
    pixels, off = view.project(indices)
    return pixels, np.abs(off) <= (0.5 if view.flat.is_map else 0.5 * min(view.plan.geometry.bin_metres))


OVERLAYS = [Faults()]
