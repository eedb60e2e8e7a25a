"""The things that layers are painted on. Each is a grid of values that can be read tile by tile."""

from __future__ import annotations

import functools
import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisviz.interpret.arbitrary_line import line_bends, line_traces, read_traces
from seisviz.interpret.datums import Datum, datum_name, flattened_on, shown_samples, thinned_datum
from seisviz.interpret.extraction import extract_patch, surface_samples
from seisviz.survey.geometry import Geometry
from seisviz.survey.horizon import Horizon
from seisviz.survey.region import Region, Triple, triple
from seisviz.survey.thinning import thinned_geometry, thinned_horizon
from seisviz.survey.volume import Floats, Volume, digest

from .coat import Limits
from .layer import Place
from .ranges import full_range
from .shrinking import GRAIN

Window = tuple[slice, slice]
"""Rows and columns of a face."""
SLICE_PLACES: tuple[Place, Place, Place] = ("inline", "crossline", "z")

_SECTION_TILE = (72, 288)
_MAP_TILE = (144, 144)
_MOST_BOX_VOXELS = 6_000_000
_LONGEST_BOX_SIDE = 512


def flattening_words(flatten: Datum | None) -> str:
    return "" if flatten is None else f", flattened on {datum_name(flatten)}"


class Face(ABC):
    key: str
    title = ""
    place: Place
    geometry: Geometry
    shape: tuple[int, ...]
    """Rows and columns, then any further axes."""
    largest_tile: tuple[int, int]
    flatten: Datum | None = None
    is_surface = False
    """Its picture can be shrunk to the screen, and drafted."""

    @abstractmethod
    def read(self, volume: Volume, window: Window) -> Floats:
        """The values of `volume` on part of this face, on the calling thread."""

    def indices(self, rows: Any, columns: Any) -> tuple[Any, Any, Any]:
        """Where points of the face are drawn, in fractional cube indices."""
        raise NotImplementedError

    def thinned(self, every: Triple) -> tuple[Face, tuple[float, float]]:
        """The nearest surface on every few traces, and how many of these rows and columns part two of its."""
        raise NotImplementedError

    @cached_property
    def tile_shape(self) -> tuple[int, int]:
        grain = GRAIN if self.is_surface else 1
        rows, columns = (
            math.ceil(side / math.ceil(side / most) / grain) * grain
            for side, most in zip(self.shape, self.largest_tile, strict=False)
        )
        return rows, columns

    @property
    def tile_counts(self) -> tuple[int, int]:
        return -(-self.shape[0] // self.tile_shape[0]), -(-self.shape[1] // self.tile_shape[1])

    @property
    def whole(self) -> Window:
        return slice(0, self.shape[0]), slice(0, self.shape[1])

    def window(self, tile: tuple[int, int]) -> Window:
        rows, columns = (
            slice(place * side, min((place + 1) * side, count))
            for place, side, count in zip(tile, self.tile_shape, self.shape, strict=False)
        )
        return rows, columns

    def runs(self, tiles: NDArray[np.bool_]) -> Iterator[Window]:
        """Windows that cover these tiles, with neighbours in a row joined."""
        if tiles.all():
            yield self.whole
            return
        ends = np.argwhere(np.diff(tiles, axis=1, prepend=False, append=False)).reshape(-1, 4)
        for row, first, _, stop in ends.tolist():
            (rows, left), (_, right) = self.window((row, first)), self.window((row, stop - 1))
            yield rows, slice(left.start, right.stop)

    def seen(self, volume: Volume) -> Volume:
        """The volume as the views place it."""
        return volume if self.flatten is None else flattened_on(volume, self.flatten)


class SliceFace(Face):
    """An inline, a crossline or a time slice. Its rows and columns are the two other axes, in order."""

    is_surface = True

    def __init__(self, geometry: Geometry, axis: int, index: int, flatten: Datum | None = None) -> None:
        self.geometry, self.axis, self.index, self.flatten = geometry, axis, index, flatten
        self.axes = [other for other in range(3) if other != axis]
        self.shape = tuple(geometry.shape[other] for other in self.axes)
        self.region = geometry.region.along(axis, index, index + 1)
        self.place, self.key = SLICE_PLACES[axis], f"{axis} {index} {flatten and flatten.key}"
        self.largest_tile = _MAP_TILE if axis == 2 else _SECTION_TILE
        value = geometry.axes[axis].value(index)
        if axis == 2:
            self.title = f"{geometry.domain.capitalize()} slice {value:.6g} {geometry.z_unit}"
        else:
            self.title = f"{geometry.axis_titles[axis]} {value:.10g}"
        self.title += flattening_words(flatten)

    def read(self, volume: Volume, window: Window) -> Floats:
        region = self.region
        for axis, span in zip(self.axes, window, strict=True):
            region = region.along(axis, span.start, span.stop)
        return self.seen(volume).read(region).squeeze(self.axis)

    def indices(self, rows: Any, columns: Any) -> tuple[Any, Any, Any]:
        coordinates = [rows, columns]
        coordinates.insert(self.axis, np.full(np.shape(rows), float(self.index)))
        return coordinates[0], coordinates[1], coordinates[2]

    def thinned(self, every: Triple) -> tuple[Face, tuple[float, float]]:
        geometry = thinned_geometry(self.geometry, every)
        index = min(round(self.index / every[self.axis]), geometry.shape[self.axis] - 1)
        face = SliceFace(geometry, self.axis, index, thinned_datum(self.flatten, every))
        return face, (every[self.axes[0]], every[self.axes[1]])


class LineFace(Face):
    """The section under a polyline of (i, j) points: a row per trace, a column per sample."""

    place: Place = "line"
    is_surface = True
    largest_tile = _SECTION_TILE

    def __init__(
        self, geometry: Geometry, title: str, points: Sequence[tuple[float, float]], flatten: Datum | None
    ) -> None:
        self.geometry, self.title, self.flatten = geometry, title + flattening_words(flatten), flatten
        self.points = np.array(points, float)
        self.i, self.j, self.metres = line_traces(geometry, points)
        self.shape, self.key = (
            (len(self.i), geometry.z.count),
            digest("line", points, flatten and flatten.key),
        )
        self.bends = np.interp(line_bends(geometry, points), self.metres, np.arange(len(self.i)))
        """Their fractional rows."""

    def read(self, volume: Volume, window: Window) -> Floats:
        rows, samples = window
        return read_traces(self.seen(volume), self.i[rows], self.j[rows], samples.start, samples.stop)

    def indices(self, rows: Any, columns: Any) -> tuple[Any, Any, Any]:
        traces = np.arange(len(self.i))
        return np.interp(rows, traces, self.i), np.interp(rows, traces, self.j), columns

    def thinned(self, every: Triple) -> tuple[Face, tuple[float, float]]:
        geometry = thinned_geometry(self.geometry, every)
        points = self.points / every[:2]
        inside = self.points <= np.subtract(self.geometry.shape[:2], 0.5)
        points = np.where(inside, np.minimum(points, np.subtract(geometry.shape[:2], 1)), points)
        face = LineFace(geometry, "", points.tolist(), thinned_datum(self.flatten, every))
        return face, (max(self.shape[0] - 1, 1) / max(face.shape[0] - 1, 1), 1)


class Structure(Volume):
    """Each sample's own time or depth, which colours a horizon by its structure."""

    def __init__(self, geometry: Geometry) -> None:
        self.geometry, self.key = geometry, digest("structure", geometry)
        self.name, self.unit = geometry.domain, geometry.z_unit

    def read(self, region: Region) -> Floats:
        return np.broadcast_to(self.z[region.slices[2]].astype(np.float32), region.shape)

    def on(self, face: HorizonFace, window: Window) -> Floats:
        """Subclasses give other maps that need no seismic."""
        return self.geometry.z.value(face.samples(window))


def statistic_for(volume: Volume, statistic: str | None) -> str | None:
    """Directions and shapes have no size or order, so they take their mean whatever is asked."""
    return "mean" if statistic and (volume.period or volume.name == "shape_index") else statistic


@functools.lru_cache(maxsize=8)
def _relief(horizon: Horizon, base: Horizon | None, fraction: float) -> Limits:
    return full_range(horizon.z if base is None else horizon.z + fraction * (base.z - horizon.z))


class HorizonFace(Face):
    """A horizon, a phantom at `offset` from it, or a stratal slice between it and `base`."""

    place: Place = "horizon"
    is_surface = True
    largest_tile = (72, 72)

    def __init__(
        self,
        horizon: Horizon,
        offset: float = 0.0,
        base: Horizon | None = None,
        fraction: float = 0.5,
        statistic: str | None = None,
        window: float = 0.0,
        flatten: Datum | None = None,
    ) -> None:
        self.geometry, self.shape, self.flatten = horizon.geometry, horizon.shape, flatten
        self.horizon, self._surface = horizon, (horizon, offset, base, fraction)
        self.statistic, self._half_window = statistic, window / 2 / self.geometry.z.step
        self.key = digest(self._surface, statistic, window, flatten and flatten.key)
        unit = self.geometry.z_unit
        self.name = horizon.name if base is None else f"{fraction:.0%} from {horizon.name} to {base.name}"
        self.name += f" {offset:+g} {unit}" if offset else ""
        self.title = self.name + (f", {statistic} over {window:g} {unit}" if statistic else "")
        self.is_derived = bool(offset) or base is not None

    def samples(self, traces: Any) -> Floats:
        return surface_samples(*self._surface, traces)

    def surface(self) -> Horizon:
        """What is shown, as a horizon."""
        horizon, offset, base, fraction = self._surface
        if not self.is_derived:
            return horizon
        z, paths = horizon.z.astype(float), horizon.paths
        if base is not None:
            z, paths = z + fraction * (base.z - z), (*paths, *base.paths)
        return Horizon(z + offset, self.geometry, self.name, paths)

    @property
    def z_range(self) -> Limits:
        horizon, offset, base, fraction = self._surface
        top, bottom = _relief(horizon, base, fraction)
        return top + offset, bottom + offset

    def read(self, volume: Volume, window: Window) -> Floats:
        if isinstance(volume, Structure):
            return volume.on(self, window)
        corner = window[0].start, window[1].start
        statistic = statistic_for(volume, self.statistic)
        return extract_patch(volume, self.samples(window), corner, statistic, self._half_window)

    def indices(self, rows: Any, columns: Any) -> tuple[Any, Any, Any]:
        i = np.clip(np.rint(rows), 0, self.shape[0] - 1).astype(np.intp)
        j = np.clip(np.rint(columns), 0, self.shape[1] - 1).astype(np.intp)
        return rows, columns, shown_samples(self.flatten, i, j, self.samples((i, j)))

    def thinned(self, every: Triple) -> tuple[Face, tuple[float, float]]:
        horizon, offset, base, fraction = self._surface
        base, window = base and thinned_horizon(base, every), 2 * self._half_window * self.geometry.z.step
        face = HorizonFace(thinned_horizon(horizon, every), offset, base, fraction, self.statistic, window)
        return face, (every[0], every[1])


class BoxFace(Face):
    """A box of voxels, thinned where it is more than a graphics card takes."""

    def __init__(
        self, geometry: Geometry, region: Region, flatten: Datum | None, place: Place = "box"
    ) -> None:
        self.geometry, self.region, self.flatten, self.place = geometry, region, flatten, place
        strides = [math.ceil(side / _LONGEST_BOX_SIDE) for side in region.shape]
        while math.prod(sides := np.ceil(np.divide(region.shape, strides))) > _MOST_BOX_VOXELS:
            strides[int(np.argmax(sides))] += 1
        self.strides, self.shape = triple(strides), triple(sides)
        side = min(math.isqrt(2**18 // region.shape[2]), 128)
        self.largest_tile = max(side // strides[0], 1), max(side // strides[1], 1)
        self.key = digest("box", region, flatten and flatten.key)

    def read(self, volume: Volume, window: Window) -> Floats:
        part = self.region
        for axis, span in enumerate(window):
            first, stride = self.region.start[axis], self.strides[axis]
            part = part.along(axis, first + span.start * stride, first + (span.stop - 1) * stride + 1)
        return self.seen(volume).read(part)[tuple(slice(None, None, stride) for stride in self.strides)]

    def indices(self, rows: Any, columns: Any) -> tuple[Any, Any, Any]:
        (i, j, top), bottom = self.region.start, self.region.stop[2] - 1
        middle = np.full(np.shape(rows), (top + bottom) / 2)
        return i + rows * self.strides[0], j + columns * self.strides[1], middle
