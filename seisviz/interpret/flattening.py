"""A volume hung from a horizon."""

import functools

import numpy as np

from seisviz.engine.tiling import for_each, work_tiles
from seisviz.survey.horizon import Horizon
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume, digest

from .extraction import on_survey
from .slabs import read_along


@functools.lru_cache(maxsize=2)
def datum(horizon: Horizon) -> int:
    """The sample at which the horizon lies once flattened: its median, kept inside the record."""
    picks, axis = horizon.z[np.isfinite(horizon.z)], horizon.geometry.z
    return axis.nearest(float(np.median(picks))) if picks.size else axis.count // 2


class Flattened(Volume):
    """Each trace shifted so that the horizon lies at sample `datum`; NaN where there is no pick."""

    def __init__(self, volume: Volume, horizon: Horizon) -> None:
        self.source, self.horizon = volume, on_survey(horizon, volume)
        self.datum = datum(self.horizon)
        self.geometry, self.key = volume.geometry, digest("flattened", volume.key, horizon.key)
        self.name, self.unit, self.period = volume.name, volume.unit, volume.period
        self.recipe = (*volume.recipe, f"flattened on {horizon.name}")
        self.paths = (*volume.paths, *horizon.paths)

    def read(self, region: Region) -> Floats:
        picks = self.geometry.z.index(self.horizon.z[region.slices[:2]].astype(np.float64))
        first = picks + (region.start[2] - self.datum)
        values = np.full(region.shape, np.nan, np.float32)
        for area, traces in read_along(self.source, first, region.start[:2], region.shape[2]):
            values[area] = traces
        return values

    def read_parallel(self, region: Region) -> Floats:
        return read_in_tiles(self, region)


def read_in_tiles(volume: Volume, region: Region) -> Floats:
    values = np.empty(region.shape, np.float32)

    def fill(tile: Region) -> None:
        values[tile.within(region)] = volume.read(tile)

    for_each(fill, work_tiles(region))
    return values
