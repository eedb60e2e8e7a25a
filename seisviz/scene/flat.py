"""Sections and maps: where a face lies on the page, and its bearings."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seisviz.display.bearings import clear_of, compass_word, north_arrow, numbered_edge, scale_bar
from seisviz.display.faces import Face, LineFace, SliceFace
from seisviz.display.marks import (
    BOX_COLOUR,
    SLICE_COLOURS,
    Line,
    Mark,
    NoData,
    Patch,
    plate,
)
from seisviz.survey.geometry import METRES
from seisviz.workspace.model import Zoom
from seisviz.workspace.plan import Plan

from .camera import Size
from .world import Points

ToPixels = Callable[[Points], Points]
"""From page coordinates to pixels with y down."""
Ranges = tuple[tuple[float, float], tuple[float, float]]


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

    def bearings(self, to_pixels: ToPixels, size: Size, numbered: bool = True) -> list[Mark]:
        """Scale and direction, and on a map the line numbers."""
        geometry, (width, height) = self.face.geometry, size
        left, right = to_pixels(np.array([self.origin, self.origin + (1, 0)]))[:, 0]
        marks = scale_bar(12, height - 15, width, self.metres_per_unit / abs(right - left or 1), geometry)
        if self.is_map:
            edges = self.numbered_edges(to_pixels) if numbered else []
            for ground in (each for each in marks if isinstance(each, Patch)):
                edges = clear_of(edges, np.asarray(ground.points))
            return [*edges, *marks, *north_arrow(width - 26, 36, geometry)]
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

    def numbered_edges(self, to_pixels: ToPixels) -> list[Mark]:
        geometry, points = self.face.geometry, to_pixels(self.outline)
        marks: list[Mark] = [Line([*points, points[0]], "faint")]
        for axis, edges in enumerate((points[[(0, 1), (3, 2)]], points[[(0, 3), (1, 2)]])):
            start, end = max(edges, key=lambda edge: edge[:, 1].sum() - edge[:, 0].sum())
            marks += numbered_edge(
                geometry.axes[axis], geometry.axis_titles[axis], start, end, points.mean(axis=0)
            )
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
