"""Geologic time as a volume, its horizons, and a cube flattened on it."""

import functools
import math
from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisviz.engine.tiling import work_tiles
from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import Geometry
from seisviz.survey.horizon import Horizon
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume, digest

from ..flattening import read_in_tiles
from ..slabs import _SINC_TAPS, _between_samples, _is_waveform
from .stack_kernel import ages_at

_SAMPLED_LINES = 64
_TILE_VOXELS = 2**18


class GeologicTime(Volume):
    """Constant along a reflector and increasing downward. A level is about its reflector's mean z."""

    name = "geologic_time"

    def __init__(self, levels: Floats, cell: int, top: int, geometry: Geometry, key: str) -> None:
        self._levels, self._cell, self._top = levels, cell, top
        self.geometry, self.key, self.unit = geometry, key, geometry.z_unit

    def read(self, region: Region) -> Floats:
        levels = self._levels[:, *region.slices[:2]]
        ages = ages_at(levels, region.start[2], region.shape[2], self._cell)
        return self.geometry.z.value((ages - self._top) * self._cell).astype(np.float32)

    def samples_of(self, level: float, area: tuple[slice, slice] = np.s_[:, :]) -> Floats:
        """The fractional sample at which `level` lies in each trace, even if that is outside the record."""
        place = float(self.geometry.z.index(level)) / self._cell + self._top
        within = min(max(place, 0), len(self._levels) - 1)
        first = min(int(within), len(self._levels) - 2)
        above, below = self._levels[first : first + 2, *area]
        return above + (within - first) * (below - above) + (place - within) * self._cell

    def horizon(self, level: float, name: str | None = None) -> Horizon:
        """The reflector at which the volume equals `level`, with no pick where it leaves the record."""
        if not math.isfinite(level):
            raise SeisvizError(f"The level cannot be {level!r}. Give a value of geologic time.")
        samples, axis = self.samples_of(level), self.geometry.z
        z = np.where((samples >= 0) & (samples <= axis.count - 1), axis.value(samples), np.nan)
        return Horizon(z, self.geometry, name or f"Level {level:.6g}", self.paths)

    def level_at(self, i: int, j: int, sample: float) -> float:
        """The level of the reflector through a point, in array indices; NaN on a dead trace."""
        places = self._levels[:, i, j]
        beyond = sample - np.clip(sample, places[0], places[-1])
        place = np.interp(sample, places, np.arange(len(places)) - self._top) * self._cell + beyond
        return float(self.geometry.z.value(place))

    @functools.cached_property
    def span(self) -> tuple[float, float]:
        """The first and last levels that are in the record over half the survey."""
        lines = [slice(None, None, math.ceil(count / _SAMPLED_LINES)) for count in self.shape[:2]]
        levels = self._levels[:, *lines]
        if np.isnan(levels[0]).all():
            return self.geometry.z.start, self.geometry.z.last
        ends = (np.nanmedian(ages_at(levels, k, 1, self._cell)) for k in (0, self.shape[2] - 1))
        first, last = (float(self.geometry.z.value((end - self._top) * self._cell)) for end in ends)
        return first, last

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
            values[part] = _read_at(self.source, samples[part], tile)
        return values

    def read_parallel(self, region: Region) -> Floats:
        return read_in_tiles(self, region)


def _read_at(volume: Volume, samples: Floats, tile: Region) -> Floats:
    """The values at fractional `samples` of the traces of `tile`."""
    inside = (samples >= 0) & (samples <= volume.shape[2] - 1)
    values = np.full(samples.shape, np.nan, np.float32)
    if not inside.any():
        return values
    above = np.floor(samples[inside]).astype(np.intp)
    taps = 2 if volume.period else _SINC_TAPS if _is_waveform(volume) else 4
    box = tile.along(2, int(above.min()) - taps // 2 + 1, int(above.max()) + taps // 2 + 1)
    record, slab = box.clipped(volume.geometry.region), np.full(box.shape, np.nan, np.float32)
    slab[record.within(box)] = volume.read(record)
    around = sliding_window_view(slab, taps, axis=2)[*np.nonzero(inside)[:2], above - above.min()]
    fractions = (samples[inside] - above).astype(np.float32)
    values[inside] = _between_samples(around[None], fractions[None, :, None], taps, volume.period).ravel()
    return values
