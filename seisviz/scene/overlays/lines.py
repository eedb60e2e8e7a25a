"""Arbitrary lines on the map, and their numbered bends."""

from typing import Any

import numpy as np

from seisviz.display.faces import LineFace
from seisviz.display.marks import LINE_COLOUR, Line, Mark, plate
from seisviz.workspace.model import ArbitraryLine
from seisviz.workspace.plan import Plan

from ..flat_view import FlatView
from ..overlay import Overlay
from ..world import Points

_BEND_LABEL_ROOM = 54


def line_pixels(view: FlatView, line: ArbitraryLine) -> Points:
    """Of its points, on a map."""
    geometry, (inlines, crosslines) = view.plan.geometry, np.transpose(line.points)
    return view.pixels(geometry.inlines.index(inlines), geometry.crosslines.index(crosslines))


class Lines(Overlay):
    kind, rank = "lines", 30

    def state(self, plan: Plan) -> Any:
        return plan.workspace.lines, plan.section_slot

    def slots(self, plan: Plan) -> list[str]:
        return list(plan.lines)

    def on_section(self, view: FlatView) -> list[Mark]:
        face, labelled = view.face, -np.inf
        marks: list[Mark] = []
        for number, row in enumerate(face.bends if isinstance(face, LineFace) else (), 1):
            ends = view.pixels(row, np.array([-0.5, face.shape[1] - 0.5]))
            marks += [Line(ends, "paper", 2.5), Line(ends, LINE_COLOUR, 1.5, dashed=True)]
            if ends[0, 0] > labelled + _BEND_LABEL_ROOM:
                labelled = ends[0, 0]
                marks += plate(labelled, max(ends[0, 1], 0) + 32, f"Bend {number}")
        return marks

    def on_map(self, view: FlatView) -> list[Mark]:
        plan = view.plan
        marks: list[Mark] = []
        for place, (slot, line) in enumerate(plan.lines.items()):
            if line.visible:
                marks.append(Line(line_pixels(view, line), line.colour or LINE_COLOUR, 2.0, owners=place))
                if slot == plan.section_slot and isinstance(face := plan.face(slot), LineFace):
                    for number, (x, y) in enumerate(view.pixels(*face.indices(face.bends, 0)[:2]), 1):
                        marks += plate(x + 14, y - 14, str(number))
        return marks


OVERLAYS = [Lines()]
