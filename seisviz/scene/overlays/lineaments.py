"""Lineaments, draped on their surface and coloured by set."""

import functools
from dataclasses import replace

import numpy as np

from seisviz.display.legends import Legend, swatches
from seisviz.display.marks import RIM_COLOUR, Dots, Mark, Segments, coloured_segments
from seisviz.survey.geometry import Geometry
from seisviz.workspace.kinds.lineaments import LINEAMENT_COLOUR, LineamentMap
from seisviz.workspace.plan import Plan

from ..flat_view import FlatView
from ..overlay import Overlay, Seen
from ..shapes import Shape, joined, path_cells

_STEP = 3.0
"""Traces between the points of a draped line."""
_NEAR = 6.0
"""Samples from a map within which lines are drawn in full."""


@functools.lru_cache(maxsize=16)
def _draped(item: LineamentMap, place: int, geometry: Geometry) -> list[Shape]:
    z, last = item.surface.on(geometry, item.name).z, np.subtract(geometry.shape[:2], 1)
    shapes = []
    for line in item.lines(geometry):
        corners = np.column_stack(geometry.to_index(*line.points.T))
        along = np.r_[0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T))]
        steps = np.union1d(along, np.arange(0, min(along[-1], 1e5), _STEP))
        places = np.column_stack([np.interp(steps, along, axis) for axis in corners.T])
        traces = np.rint(places).clip(0, last).astype(int)
        heights = np.where((abs(places - traces) < 1).all(axis=1), z[tuple(traces.T)], np.nan)
        own = item.set_of(line)
        colour = own.colour if own else item.colour or LINEAMENT_COLOUR
        points = np.column_stack([places, geometry.z.index(heights)])
        shapes.append(Shape(points, path_cells(len(points)), colour, place, 2.5))
    return [each.part(np.isfinite(each.points[each.cells, 2]).all(axis=1)) for each in joined(shapes)]


@functools.lru_cache(maxsize=16)
def _ribbon(shape: Shape) -> Shape:
    """Upright, so that a section can cut it."""
    count, (starts, ends) = len(shape.points), shape.cells.T
    cells = np.r_[np.c_[starts, ends, ends + count], np.c_[starts, ends + count, starts + count]]
    points = np.r_[shape.points - (0, 0, 0.01), shape.points + (0, 0, 0.01)]
    return Shape(points, cells, np.tile(shape.vertex_colours, (2, 1)), np.tile(shape.cell_owners, 2))


class Lineaments(Overlay):
    kind, rank = "lineaments", 60

    def _lines(self, plan: Plan) -> list[Shape]:
        items = enumerate(self.state(plan)[0])
        return [
            shape for place, item in items if item.visible for shape in _draped(item, place, plan.geometry)
        ]

    def in_3d(self, plan: Plan) -> list[Shape]:
        # Lifted clear of the surface, which would otherwise hide half of each line.
        return [replace(shape, points=shape.points - (0, 0, 0.7)) for shape in self._lines(plan)]

    def on_map(self, view: FlatView) -> list[Mark]:
        marks: list[Mark] = []
        for shape in self._lines(view.plan):
            pixels, below = view.project(shape.points)
            ends, colours = pixels[shape.cells], shape.vertex_colours[shape.cells[:, 0]]
            near = np.abs(below[shape.cells[:, 0]]) <= _NEAR
            for kept, width in (~near, 0.7), (near, 2.0):
                marks.append(Segments(ends[kept], RIM_COLOUR, 1.8 * width))
                marks += coloured_segments(ends[kept], colours[kept], width, shape.cell_owners[kept])
        return marks

    def on_section(self, view: FlatView) -> list[Mark]:
        cuts = (mark for shape in self._lines(view.plan) for mark in view.cut(_ribbon(shape)))
        return [
            Dots(cut.points[:, 0], cut.colour, 3.5, cut.owners) for cut in cuts if isinstance(cut, Segments)
        ]

    def legends(self, plan: Plan, seen: Seen) -> list[Legend]:
        return [
            swatches(
                f"{item.kind.capitalize()}s by strike", [(each.title, each.colour) for each in item.sets]
            )
            for place, item in enumerate(self.state(plan)[0])
            if item.visible and item.sets and seen.has(place)
        ]


OVERLAYS = [Lineaments()]
