"""A section or a map as one view or figure shows it: what overlays and tools draw on."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seisviz.display.faces import Face, HorizonFace, LineFace, SliceFace
from seisviz.display.marks import Mark, coloured_segments
from seisviz.display.painting import Picture
from seisviz.survey.geometry import METRES
from seisviz.workspace.plan import Plan, flattened

from .camera import Size
from .flat import Flat, ToPixels
from .shapes import Numbers, Shape, zero_crossings
from .world import Points

_BRIDGES = (3, 7)
"""Traces from a gap in a horizon at which picks are sought."""


@dataclass(frozen=True)
class FlatView:
    plan: Plan
    flat: Flat
    pictures: Mapping[str, Picture]
    to_pixels: ToPixels
    size: Size

    @property
    def face(self) -> Face:
        return self.flat.face

    def pixels(self, rows: Any, columns: Any) -> Points:
        """Of points of the face. On a map, rows and columns are the indices i and j."""
        return self.to_pixels(self.flat.page(rows, columns))

    def shown_at(self, indices: ArrayLike) -> Points:
        """The pixel nearest to one point as the views place it, such as a `Hit`'s."""
        return self.pixels(*self.flat.locate(np.asarray(indices, float)))

    def project(self, points: ArrayLike) -> tuple[Points, Points]:
        """The pixels nearest to (n, 3) indices, flattened as the view is, and how far off each is.

        That is in metres, and signed except on an arbitrary line; on a map, in samples below it.
        """
        face = self.face
        places = flattened(np.asarray(points, float).reshape(-1, 3), face.flatten)
        if isinstance(face, LineFace):
            rows, off = np.full(len(places), np.nan), np.full(len(places), np.inf)
            for (first, last), along, across, length in _legs(face, places):
                within = np.clip(along, 0, length)
                distance = np.hypot(along - within, across)
                rows = np.where(distance < off, first + within / length * (last - first), rows)
                off = np.fmin(off, distance)
            return self.pixels(rows, places[:, 2]), off
        on_face, off = _against(face, places)
        if isinstance(face, SliceFace) and face.axis < 2:
            steps = face.geometry.steps * METRES[face.geometry.map_unit]
            off = off * abs(np.linalg.det(steps)) / np.hypot(*steps[1 - face.axis])
        return self.pixels(*on_face.T), off

    def cut(self, shape: Shape) -> list[Mark]:
        """The lines along which a shape's triangles cross the face."""
        ends, cells = _cut(shape, self.face)
        colours = shape.vertex_colours[shape.cells[cells, 0]]
        pixels = self.pixels(ends[..., 0], ends[..., 1])
        return coloured_segments(pixels, colours, shape.width, shape.cell_owners[cells])


def _against(face: Face, places: Points) -> tuple[Points, Points]:
    """Rows and columns on a slice or a horizon, and the indices past it."""
    if isinstance(face, SliceFace):
        return places[:, face.axes], places[:, face.axis] - face.index
    assert isinstance(face, HorizonFace)
    return places[:, :2], places[:, 2] - _heights(face, np.nan_to_num(places[:, :2]))


def _heights(face: HorizonFace, traces: Points) -> Points:
    """They bridge narrow gaps, since a tracked horizon has one just where a fault cuts it."""
    heights = np.array(face.indices(*traces.T)[2], float)
    gaps = np.flatnonzero(np.isnan(heights))
    total, weight = np.zeros((2, len(gaps)))
    for distance in _BRIDGES:
        for turn in np.arange(8) * np.pi / 4:
            near = face.indices(*(traces[gaps] + distance * np.array([np.cos(turn), np.sin(turn)])).T)[2]
            total, weight = total + np.nan_to_num(near) / distance, weight + np.isfinite(near) / distance
    heights[gaps] = total / np.where(weight > 0, weight, np.nan)
    return heights


def _legs(face: LineFace, places: Points) -> Any:
    """For each straight leg: its rows, the metres of `places` along it and across it, and its length."""
    to_map = face.geometry.steps @ (1, 1j) * METRES[face.geometry.map_unit]
    corners, points = face.points @ to_map, places[:, :2] @ to_map
    lengths = np.abs(np.diff(corners))
    rows = np.interp([0, *np.cumsum(lengths)], face.metres, np.arange(face.shape[0]))
    for leg in np.flatnonzero(lengths):
        turned = (points - corners[leg]) * lengths[leg] / (corners[leg + 1] - corners[leg])
        yield rows[leg : leg + 2], turned.real, turned.imag, lengths[leg]


@functools.lru_cache(maxsize=8)
def _cut(shape: Shape, face: Face) -> tuple[Points, Numbers]:
    """In rows and columns, so that zooming cuts nothing anew."""
    places = flattened(shape.points, face.flatten)
    if not isinstance(face, LineFace):
        on_face, off = _against(face, places)
        return zero_crossings(off, shape.cells, on_face)
    pieces = [(np.empty((0, 2, 2)), np.empty(0, np.intp))]
    for (first, last), along, across, length in _legs(face, places):
        ends, cells = zero_crossings(across, shape.cells, np.column_stack([along / length, places[:, 2]]))
        shares = ends[..., 0]
        kept = (shares.max(axis=1) >= 0) & (shares.min(axis=1) <= 1)
        shares, samples = shares[kept], ends[kept, :, 1]
        slopes = np.diff(samples) / np.where(np.diff(shares) == 0, np.inf, np.diff(shares))
        within = np.clip(shares, 0, 1)
        clipped = [first + within * (last - first), samples + (within - shares) * slopes]
        pieces.append((np.stack(clipped, axis=-1), cells[kept]))
    return np.concatenate([ends for ends, _ in pieces]), np.concatenate([cells for _, cells in pieces])
