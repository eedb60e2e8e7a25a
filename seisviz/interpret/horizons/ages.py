"""Geologic time as a volume, its horizons, and a cube flattened on it."""

import functools
import math
import numbers
from collections.abc import Iterator
from typing import Any

import numpy as np

from seisviz.engine.tiling import work_tiles
from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import Geometry
from seisviz.survey.horizon import Horizon
from seisviz.survey.region import Region, Triple
from seisviz.survey.thinning import thinned_geometry
from seisviz.survey.volume import Floats, Volume, digest

from ..flattening import read_in_tiles
from ..slabs import read_at

_SAMPLED_LINES = 64
_TILE_VOXELS = 2**18


class GeologicTime(Volume):
    """Constant along a reflector and increasing downward. A level is about its reflector's mean z."""

    name = "geologic_time"

    def __init__(self, levels: Floats, cell: int, top: int, geometry: Geometry, key: str) -> None:
        self._levels, self._cell, self._top = levels, cell, top
        self.geometry, self.key, self.unit = geometry, key, geometry.z_unit

    def read(self, region: Region) -> Floats:
        from .stack_kernel import ages_at

        levels = self._levels[:, *region.slices[:2]]
        ages = ages_at(levels, region.start[2], region.shape[2], self._cell)
        return self.geometry.z.value((ages - self._top) * self._cell).astype(np.float32)

    def thinned(self, every: Triple) -> "GeologicTime":
        """Of every few traces, for drafts."""
        levels, geometry = self._levels[:, :: every[0], :: every[1]], thinned_geometry(self.geometry, every)
        return GeologicTime(levels, self._cell, self._top, geometry, digest(self.key, every))

    def samples_of(self, level: float, traces: Any = ...) -> Floats:
        """The fractional sample of `level` in the traces of a NumPy index, in the record or not."""
        place = float(self.geometry.z.index(level)) / self._cell + self._top
        within = min(max(place, 0), len(self._levels) - 1)
        first = min(int(within), len(self._levels) - 2)
        above, below = self._levels[first][traces], self._levels[first + 1][traces]
        return above + (within - first) * (below - above) + (place - within) * self._cell

    def horizon(self, level: float, name: str | None = None) -> Horizon:
        """The reflector at which the volume equals `level`, with no pick where it leaves the record."""
        if not isinstance(level, numbers.Real) or not math.isfinite(level):
            raise SeisvizError(f"The level cannot be {level!r}. Give a value of geologic time.")
        samples, axis = self.samples_of(level), self.geometry.z
        z = np.where((samples >= 0) & (samples <= axis.count - 1), axis.value(samples), np.nan)
        return Horizon(z, self.geometry, name or f"Level {level:.6g}", self.paths)

    def level_at(self, i: Any, j: Any, sample: Any) -> Any:
        """The levels of the reflectors through points, in array indices; NaN on a dead trace."""
        low = np.zeros(np.broadcast(i, j, sample).shape, np.intp)
        for power in reversed(range(len(self._levels).bit_length())):
            tried = np.minimum(low + 2**power, len(self._levels) - 2)
            low = np.where(self._levels[tried, i, j] <= sample, tried, low)
        above, below = self._levels[low, i, j], self._levels[low + 1, i, j]
        within = np.clip(sample, above, below)
        place = low - self._top + (within - above) / (below - above)
        return self.geometry.z.value(place * self._cell + (sample - within))

    @functools.cached_property
    def span(self) -> tuple[float, float]:
        """The first and last levels that are in the record over half the survey."""
        i, j = np.ix_(*(np.arange(0, count, math.ceil(count / _SAMPLED_LINES)) for count in self.shape[:2]))
        first, last = self.level_at(i, j, 0), self.level_at(i, j, self.shape[2] - 1)
        if np.isnan(first).all():
            return self.geometry.z.start, self.geometry.z.last
        return float(np.nanmedian(first)), float(np.nanmedian(last))

    def horizons(self, count: int) -> Iterator[Horizon]:
        """That many, evenly spread over `span`, from the top down."""
        first, last = self.span
        return (self.horizon(first + (last - first) * (n + 0.5) / count) for n in range(count))


class FlattenedOnAge(Volume):
    """Every reflector flat, at the z that equals its level. NaN where it is outside the record."""

    def __init__(self, volume: Volume, age: GeologicTime) -> None:
        if volume.geometry.axes != age.geometry.axes:
            raise SeisvizError("This geologic time belongs to another survey. Compute it on this volume.")
        self.source, self.age = volume, age
        self.geometry, self.key = volume.geometry, digest("flattened on age", volume.key, age.key)
        self.name, self.unit, self.period = volume.name, volume.unit, volume.period
        self.recipe, self.paths = (*volume.recipe, "flattened on geologic time"), (*volume.paths, *age.paths)

    def read(self, region: Region) -> Floats:
        area, levels = region.slices[:2], self.geometry.z.values[region.slices[2]]
        samples = np.stack([self.age.samples_of(level, area) for level in levels], axis=-1)
        values = np.full(region.shape, np.nan, np.float32)
        for tile in work_tiles(region, _TILE_VOXELS):
            part = tile.within(region)
            values[part] = read_at(self.source, samples[part], tile)
        return values

    def read_parallel(self, region: Region) -> Floats:
        return read_in_tiles(self, region)
