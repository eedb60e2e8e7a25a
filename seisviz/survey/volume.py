"""The lazy volume."""

from __future__ import annotations

import hashlib
import math
import operator
import uuid
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .description import Description
from .errors import SeisvizError
from .geometry import Geometry
from .progress_bar import waiting
from .region import Region, Triple, triple

Floats = NDArray[np.float32]
NULL_MAGNITUDE = 1e29
"""Samples this large are the 1e30-style marks that other programs write for no data."""
_READ_AT_ONCE = 2**22


def digest(*parts: object) -> str:
    """A short, stable name for whatever the reprs of `parts` describe."""
    return hashlib.blake2b(repr(parts).encode(errors="replace"), digest_size=12).hexdigest()


def blank_nulls(values: Floats) -> Floats:
    """Turn infinities and null marks into NaN, in place."""
    if values.size and not (values.min() > -NULL_MAGNITUDE and values.max() < NULL_MAGNITUDE):
        values[np.abs(values) >= NULL_MAGNITUDE] = np.nan
    return values


class Volume(ABC):
    """A cube of float32 values, `(inline, crossline, sample)`, read or computed only when indexed.

    Index it as a NumPy array, or pass it to `np.asarray`. Missing and dead traces read as NaN.
    Public: indexing, `shape`, `ndim`, `dtype`, `inlines`, `crosslines`, `z`, `domain`, `z_unit`,
    `unit`, `epsg`, `coordinates` and `to_xarray`. The other members are private to seisviz.
    """

    ndim = 3
    dtype = np.dtype(np.float32)

    geometry: Geometry
    key: str
    """Equal keys promise equal values; a file's key changes when the file does."""
    name = "amplitude"
    unit = ""
    period: float | None = None
    """For angles, the value at which they wrap."""
    recipe: tuple[str, ...] = ()
    """How the values were made, a step to a line."""
    paths: tuple[Path, ...] = ()
    """The files that the values come from."""
    is_draft = False
    """It has only every few traces of a survey and is only looked at, so a step may cut corners."""

    @abstractmethod
    def read(self, region: Region) -> Floats:
        """The values in `region`, which lies inside the survey, using the calling thread only.

        Safe to call from many threads. The caller must not write to the result.
        """

    def read_every(self, region: Region, steps: Triple) -> Floats:
        """As `read`, but only every so many traces, from the first. `steps` ends with 1."""
        values = np.empty(region.shape_of_every(steps), np.float32)
        side = math.isqrt(_READ_AT_ONCE // region.shape[2])
        for part in region.tiles([*(max(side // step, 1) * step for step in steps[:2]), region.shape[2]]):
            picked = self.read(part)[:: steps[0], :: steps[1]]
            i, j = ((part.start[axis] - region.start[axis]) // steps[axis] for axis in (0, 1))
            values[i : i + picked.shape[0], j : j + picked.shape[1]] = picked
        return values

    def read_parallel(self, region: Region) -> Floats:
        """As `read`, on all cores where that helps, into an array that the caller owns."""
        values = self.read(region)
        return values if values.flags.owndata and values.flags.writeable else values.copy()

    @property
    def shape(self) -> Triple:
        return self.geometry.shape

    @property
    def inlines(self) -> NDArray[Any]:
        return self.geometry.inlines.values

    @property
    def crosslines(self) -> NDArray[Any]:
        return self.geometry.crosslines.values

    @property
    def z(self) -> NDArray[Any]:
        """The time or depth of each sample, in `z_unit`."""
        return self.geometry.z.values

    @property
    def domain(self) -> str:
        return self.geometry.domain

    @property
    def z_unit(self) -> str:
        return self.geometry.z_unit

    @property
    def epsg(self) -> int | None:
        return self.geometry.epsg

    @property
    def description(self) -> Description:
        return Description(self.name, self.geometry, self.unit, self.period, self.recipe)

    def to_xarray(self) -> Any:
        """A lazy, Dask-backed `xarray.DataArray` with line numbers, map coordinates and units."""
        return self.description.labelled(_OnCallingThread(self), self.key)

    def coordinates(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Map x and y of every trace."""
        return self.geometry.to_map(*np.indices(self.shape[:2]))

    def __len__(self) -> int:
        return self.shape[0]

    def __repr__(self) -> str:
        heading = f"<Volume {self.name}, {' x '.join(map(str, self.shape))}, in {self.domain}>"
        return "\n".join([heading, *(f"  {label:<13}{text}" for label, text in self.description.summary())])

    def _read_watched(self, region: Region) -> Floats:
        with waiting(self.name):
            return self.read_parallel(region)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(self._read_watched(self.geometry.region), dtype)

    def __getitem__(self, index: Any) -> Any:
        region, rest = _bounding_box(index, self.shape)
        values = self._read_watched(region) if region.size else np.empty(region.shape, np.float32)
        return values[rest]


def _bounding_box(index: Any, shape: Triple) -> tuple[Region, tuple[Any, ...]]:
    """Split a NumPy index into the box that it touches and the index to apply to that box."""
    entries: list[Any] = []
    for entry in index if isinstance(index, tuple) else (index,):
        if np.asarray(entry).dtype == bool and np.ndim(entry):
            if np.shape(entry) not in [shape[axis : axis + np.ndim(entry)] for axis in range(3)]:
                raise IndexError(f"A mask of shape {np.shape(entry)} does not fit a volume of {shape}.")
            entries += np.nonzero(entry)
        else:
            entries.append(entry)
    used = sum(entry is not None and entry is not Ellipsis for entry in entries)
    if used > 3:
        raise IndexError("A volume has three axes: inline, crossline and sample.")
    start, stop, rest, axis = [0, 0, 0], list(shape), [], 0
    for entry in entries:
        if entry is Ellipsis:
            axis += 3 - used
        elif entry is not None:
            start[axis], stop[axis], entry = _span(entry, shape[axis])
            axis += 1
        rest.append(entry)
    return Region(triple(start), triple(stop)), tuple(rest)


def _span(entry: Any, count: int) -> tuple[int, int, Any]:
    if isinstance(entry, slice):
        picked = range(count)[entry]
        if not picked:
            return 0, 0, slice(None)
        return min(picked[0], picked[-1]), max(picked[0], picked[-1]) + 1, slice(None, None, picked.step)
    indices = np.asarray(entry)
    if not indices.size:
        return 0, 0, indices.astype(int)
    if indices.dtype.kind not in "iu":
        raise IndexError("Index a volume with whole numbers, slices or masks.")
    if indices.min() < -count or indices.max() >= count:
        raise IndexError(
            f"Index {entry} is outside 0 to {count - 1}. Indices count from 0, not by line number."
        )
    indices = indices.astype(np.intp) % count
    low = operator.index(indices.min())
    return low, int(indices.max()) + 1, indices - low


class ArrayVolume(Volume):
    """An array in memory or mapped from a file. It must not change while it is in use."""

    def __init__(self, array: NDArray[Any], geometry: Geometry, key: str | None = None) -> None:
        self.array, self.geometry, self.key = array, geometry, key or uuid.uuid4().hex

    def read(self, region: Region) -> Floats:
        with np.errstate(over="ignore"):
            return blank_nulls(np.array(self.array[region.slices], np.float32, order="C"))


class _OnCallingThread(Volume):
    """For Dask, which brings its own threads."""

    def __init__(self, source: Volume) -> None:
        self.source, self.geometry, self.key = source, source.geometry, source.key

    def read(self, region: Region) -> Floats:
        return self.source.read(region)


class Cropped(Volume):
    """Part of a volume. Attributes cropped this way still see their neighbours outside the crop."""

    def __init__(self, whole: Volume, region: Region) -> None:
        self.whole, self.region = whole, region
        self.geometry, self.key = whole.geometry.cropped(region), digest(whole.key, region)
        self.name, self.unit, self.period = whole.name, whole.unit, whole.period
        self.recipe, self.paths = whole.recipe, whole.paths

    def read(self, region: Region) -> Floats:
        return self.whole.read(region.shifted(self.region.start))

    def read_parallel(self, region: Region) -> Floats:
        return self.whole.read_parallel(region.shifted(self.region.start))


def checked_volume(candidate: object) -> Volume:
    if not isinstance(candidate, Volume):
        raise SeisvizError(
            f"Expected a volume, not {type(candidate).__name__}. Make one with seisviz.open or from_array."
        )
    return candidate
