"""Sections and maps: where a face lies on the page, and what is drawn over it."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seisviz.display.bearings import compass_word, north_arrow, numbered_edge, scale_bar
from seisviz.display.faces import Face, HorizonFace, LineFace, SliceFace
from seisviz.display.marks import (
    BOX_COLOUR,
    LINE_COLOUR,
    ROSE_COLOUR,
    SLICE_COLOURS,
    Line,
    Mark,
    NoData,
    Patch,
    plate,
)
from seisviz.display.painting import Picture
from seisviz.survey.geometry import METRES
from seisviz.workspace.model import Zoom
from seisviz.workspace.plan import Plan

from .camera import Size
from .world import Points

ToPixels = Callable[[Points], Points]
"""From page coordinates to pixels with y down."""
Ranges = tuple[tuple[float, float], tuple[float, float]]
_BEND_LABEL_ROOM = 54


class Flat:
    """Page coordinates are map x and y on a map; on a section, line number or distance, and z."""

    def __init__(self, face: Face) -> None:
        self.face, geometry = face, face.geometry
        self.is_map = face.place in ("z", "horizon")
        if self.is_map:
            self.basis, self.origin = geometry.steps, np.array(geometry.origin)
            self.titles = f"X ({geometry.map_unit})", f"Y ({geometry.map_unit})"
            self.metres_per_unit = METRES[geometry.map_unit]
            return
        if isinstance(face, SliceFace):
            along = geometry.axes[face.axes[0]]
            start, step, title = along.start, along.step, geometry.axis_titles[face.axes[0]]
            self.metres_per_unit = geometry.bin_metres[face.axes[0]] / step
        else:
            assert isinstance(face, LineFace)
            self.metres_per_unit = METRES[geometry.map_unit]
            step = face.metres[-1] / max(len(face.metres) - 1, 1) / self.metres_per_unit or 1.0
            start, title = 0, f"Distance ({geometry.map_unit})"
        self.basis, self.origin = np.diag([step, geometry.z.step]), np.array([start, geometry.z.start])
        self.titles = title, geometry.axis_titles[2]

    def page(self, rows: Any, columns: Any) -> Points:
        return np.stack(np.broadcast_arrays(rows, columns), axis=-1) @ self.basis + self.origin

    def on_face(self, x: float, y: float) -> tuple[float, float]:
        row, column = ((x, y) - self.origin) @ np.linalg.inv(self.basis)
        return float(row), float(column)

    def locate(self, indices: Points) -> tuple[float, float]:
        """The row and column nearest to a point of the cube."""
        if isinstance(self.face, LineFace):
            return float(np.argmin(np.hypot(self.face.i - indices[0], self.face.j - indices[1]))), indices[2]
        row, column = np.delete(indices, self.face.axis if isinstance(self.face, SliceFace) else 2)
        return row, column

    @cached_property
    def outline(self) -> Points:
        rows, columns = self.face.shape
        return self.page(np.array([0, rows, rows, 0]) - 0.5, np.array([0, 0, columns, columns]) - 0.5)

    @cached_property
    def ranges(self) -> Ranges:
        (left, low), (right, high) = self.outline.min(axis=0), self.outline.max(axis=0)
        return (left, right), (low, high)

    def zoomed(self, zoom: Zoom | None) -> Ranges:
        """The ranges that a workspace's zoom stands for."""
        if zoom is None or any(low >= high for low, high in zoom):
            return self.ranges
        (left, right), (low, high) = (
            start + np.array(part) * (stop - start)
            for part, (start, stop) in zip(zoom, self.ranges, strict=True)
        )
        return (left, right), (low, high)

    def zoom_for(self, ranges: ArrayLike) -> Zoom:
        whole = np.array(self.ranges)
        (left, right), (low, high) = ((ranges - whole[:, :1]) / np.diff(whole)).tolist()
        return (left, right), (low, high)

    def bearings(self, to_pixels: ToPixels, size: Size) -> list[Mark]:
        """Scale and direction, and on a map the line numbers."""
        geometry, (width, height) = self.face.geometry, size
        left, right = to_pixels(np.array([self.origin, self.origin + (1, 0)]))[:, 0]
        marks = scale_bar(12, height - 15, width, self.metres_per_unit / abs(right - left or 1), geometry)
        if self.is_map:
            return [*self._numbered_edges(to_pixels), *marks, *north_arrow(width - 26, 36, geometry)]
        if geometry.georeferenced and self.face.shape[0] > 1:
            last = self.face.shape[0] - 1
            for x, rows in (
                (16, [1, 0]),
                (width - 16, [last - 1, last]),
            ):  # each end of a bent line has its own
                east, north = np.diff(geometry.to_map(*self.face.indices(np.array(rows), np.zeros(2))[:2]))[
                    :, 0
                ]
                marks += plate(x, 12, compass_word(east, north))
        return marks

    def backdrop(self, to_pixels: ToPixels) -> list[Mark]:
        """What shows through the gaps of the picture."""
        return [NoData(to_pixels(self.outline))]

    def _numbered_edges(self, to_pixels: ToPixels) -> list[Mark]:
        geometry, points = self.face.geometry, to_pixels(self.outline)
        marks: list[Mark] = [Line([*points, points[0]], "faint")]
        for axis, edges in enumerate((points[[(0, 1), (3, 2)]], points[[(0, 3), (1, 2)]])):
            start, end = max(edges, key=lambda edge: edge[:, 1].sum() - edge[:, 0].sum())
            marks += numbered_edge(
                geometry.axes[axis], geometry.axis_titles[axis], start, end, points.mean(axis=0)
            )
        return marks

    def interpretation(self, plan: Plan, pictures: Mapping[str, Picture], to_pixels: ToPixels) -> list[Mark]:
        """Horizons and bends on a section; roses and arbitrary lines on a map."""
        return self._on_map(plan, pictures, to_pixels) if self.is_map else self._on_section(plan, to_pixels)

    def _on_section(self, plan: Plan, to_pixels: ToPixels) -> list[Mark]:
        traces = np.arange(self.face.shape[0])
        i, j, _ = self.face.indices(traces, traces)
        marks: list[Mark] = []
        for slot, view in plan.horizon_views.items():
            if view.visible:
                surface = plan.face(slot)
                assert isinstance(surface, HorizonFace)
                colour, own = plan.horizon_colour(slot), plan.own_picks(slot)
                for each, dashed in ((own, False), (surface, own is not None)):
                    if each:
                        marks.append(
                            Line(to_pixels(self.page(traces, each.indices(i, j)[2])), colour, 1.6, dashed)
                        )
        labelled = -np.inf
        for number, row in enumerate(self.face.bends if isinstance(self.face, LineFace) else (), 1):
            ends = to_pixels(self.page(row, np.array([-0.5, self.face.shape[1] - 0.5])))
            marks += [Line(ends, "paper", 2.5), Line(ends, LINE_COLOUR, 1.5, dashed=True)]
            if ends[0, 0] > labelled + _BEND_LABEL_ROOM:
                labelled = ends[0, 0]
                marks += plate(labelled, max(ends[0, 1], 0) + 32, f"Bend {number}")
        return marks

    def _on_map(self, plan: Plan, pictures: Mapping[str, Picture], to_pixels: ToPixels) -> list[Mark]:
        marks: list[Mark] = []
        if self.face.place == "z" and "roses" in pictures and (roses := pictures["roses"].roses):
            petals = roses.petals(plan.geometry).reshape(len(roses.sums), 72, 2)
            # Only a hairline sets the petals off, so that the faults under them stay as they are.
            shapes = to_pixels(self.page(petals[..., 0], petals[..., 1]))
            outlines = np.pad(shapes, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2)
            marks += [Line(outlines, "#ffffff", 1.2), *(Patch(shape, ROSE_COLOUR) for shape in shapes)]
        for slot, line in plan.lines.items():
            if line.visible:
                inlines, crosslines = np.transpose(line.points)
                page = self.page(
                    plan.geometry.inlines.index(inlines), plan.geometry.crosslines.index(crosslines)
                )
                marks.append(Line(to_pixels(page), LINE_COLOUR, 2.0))
                if slot == plan.section_slot and isinstance(face := plan.face(slot), LineFace):
                    for number, (x, y) in enumerate(
                        to_pixels(self.page(*face.indices(face.bends, 0)[:2])), 1
                    ):
                        marks += plate(x + 12, y - 12, str(number))
        return marks

    def guides(self, plan: Plan, to_pixels: ToPixels) -> list[Mark]:
        """Where the other slices cross this face."""
        if isinstance(self.face, LineFace):
            axes = [None, 2]
        else:
            axes = [*self.face.axes] if isinstance(self.face, SliceFace) else [0, 1]
        marks: list[Mark] = []
        for side, axis in enumerate(axes):
            if axis is not None:
                ends = [np.array([-0.5, count - 0.5]) for count in self.face.shape]
                ends[side] = np.full(2, plan.indices[axis])
                marks.append(Line(to_pixels(self.page(*ends)), SLICE_COLOURS[axis]))
        return marks

    def box(self, plan: Plan, to_pixels: ToPixels) -> list[Mark]:
        """Its outline as seen square on; on an arbitrary line, only its top and base."""
        spans = np.transpose(plan.box) - 0.5
        if isinstance(self.face, LineFace):
            rows, columns = np.array([-0.5, self.face.shape[0] - 0.5]), spans[2]
        else:
            rows, columns = spans[self.face.axes if isinstance(self.face, SliceFace) else [0, 1]]
        return [Line(to_pixels(self.page(rows[[0, 0, 1, 1, 0]], columns[[0, 1, 1, 0, 0]])), BOX_COLOUR, 1.5)]
