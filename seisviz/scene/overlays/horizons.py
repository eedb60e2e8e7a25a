"""Horizons as named lines on sections, and their contours. In 3D and on the map each is a face."""

import numpy as np

from seisviz.display.faces import HorizonFace, Structure
from seisviz.display.horizon_maps import filled_map, structure_of, thickness_map
from seisviz.display.legends import Legend, swatches
from seisviz.display.marks import RIM_COLOUR, Line, Mark, Patch, Text, rectangle, text_width
from seisviz.workspace.model import HorizonView
from seisviz.workspace.plan import Plan

from ..contours import contour_marks, contours_of
from ..flat_view import FlatView
from ..overlay import Overlay, Seen
from ..world import Points

_NAME_SIZE, _LONGEST_NAME = 10.0, 24
_FILLED_SWATCH = "#e6e6e6"


class Horizons(Overlay):
    kind, rank = "horizons", 20

    def slots(self, plan: Plan) -> list[str]:
        return list(plan.horizon_views)

    def on_section(self, view: FlatView) -> list[Mark]:
        plan, traces = view.plan, np.arange(view.face.shape[0])
        i, j, _ = view.face.indices(traces, traces)
        nearest = tuple(np.rint([i, j]).astype(int).clip(0, np.reshape(plan.geometry.shape[:2], (2, 1)) - 1))
        marks: list[Mark] = []
        names: list[Mark] = []
        for place, (slot, horizon) in enumerate(plan.horizon_views.items()):
            if horizon.visible:
                surface = plan.face(slot)
                assert isinstance(surface, HorizonFace)
                colour, own = plan.horizon_colour(slot), plan.own_picks(slot)
                line = view.pixels(traces, (own or surface).indices(i, j)[2])
                marks += _picks(line, plan.horizons[horizon.name].is_filled[nearest], colour, place)
                if own:
                    marks.append(
                        Line(view.pixels(traces, surface.indices(i, j)[2]), colour, 1.6, True, place)
                    )
                names += _name(horizon.name, line, colour, view, names)
        return marks + names

    def on_map(self, view: FlatView) -> list[Mark]:
        plan, face = view.plan, view.face
        shown = plan.horizon_views.get(plan.map_slot)
        if not shown or not shown.contours or not isinstance(face, HorizonFace):
            return []
        return contour_marks(view, contours_of(face, contoured(plan, shown), shown.contour_interval)[1])

    def legends(self, plan: Plan, seen: Seen) -> list[Legend]:
        if {*seen.views} == {"map"}:
            return []
        views = enumerate(plan.horizon_views.items())
        shown = {slot: each.name for place, (slot, each) in views if each.visible and seen.has(place)}
        entries = [(name, plan.horizon_colour(slot)) for slot, name in shown.items()]
        if any(filled_map(plan.horizons[name]) for name in shown.values()):
            entries.append(("filled: pale, thin", _FILLED_SWATCH))
        return [swatches("Horizons", entries)] if entries else []


def contoured(plan: Plan, view: HorizonView) -> Structure:
    """A thickness map has its own contours; any other has those of the structure."""
    other = plan.horizons.get(view.thickness_to or "") if view.colouring == "thickness" else None
    return thickness_map(plan.horizons[view.name], other)[0] if other else structure_of(plan.geometry)


def _picks(line: Points, filled: np.ndarray, colour: str, place: int) -> list[Mark]:
    if not filled.any():
        return [Line(line, colour, 1.6, owners=place)]
    pale = "#" + "".join(f"{(int(colour[at : at + 2], 16) + 255) // 2:02x}" for at in (1, 3, 5))
    tracked = np.where(filled[:, None], np.nan, line)
    return [Line(line, pale, 0.9, owners=place), Line(tracked, colour, 1.6, owners=place)]


def _name(name: str, line: Points, colour: str, view: FlatView, others: list[Mark]) -> list[Mark]:
    """Just above the line, as far left as there is room."""
    words = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
    width, (x, y) = text_width(words, _NAME_SIZE) + 6, line.T
    free = (x > 4) & (x < view.size[0] - width) & (y > 42) & (y < view.size[1] - 30)
    for other in others:
        if isinstance(other, Text):
            free &= (np.abs(y - 10 - other.y) > 14) | (x > other.x + text_width(other.text, _NAME_SIZE) + 8)
    if not free.any():
        return []
    left, top = line[np.flatnonzero(free)[x[free].argmin()]] - (0, 17)
    return [
        Patch(rectangle(left, top, width, 14), RIM_COLOUR, 0.75),
        Text(left + 3, top + 7, words, "left", _NAME_SIZE, colour=colour),
    ]


OVERLAYS = [Horizons()]
