"""What the well panel reads from the cube for one well, and how it lays that out."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from seisviz.display.well_tracks import Track
from seisviz.interpret.wells.sampling import sampling_depths
from seisviz.interpret.wells.synthetic import BESIDE, Tie, reflections, ricker, traces_along, wavelet_from
from seisviz.survey.volume import Volume
from seisviz.survey.well import Well
from seisviz.survey.well_path import Doubles, descending

from .tracks import SYNTHETIC

_LOG_COLOURS = ("#2fb85a", "#3d9bf5", "#e5484d", "#b07cf0", "#19b5a5")
_LAYER_COLOUR, _SYNTHETIC_COLOUR = "#e08a00", "#3d9bf5"


class Readings:
    """Made in the background."""

    def __init__(self, well: Well, seismic: Volume, layers: Mapping[str, Volume], period: float) -> None:
        self.well, self.axis, self._period = well, seismic.geometry.z, period
        self.md = sampling_depths(well, seismic.geometry)
        self.layers = {title: well.sample(volume, self.md).astype(float) for title, volume in layers.items()}
        self.units = {title: volume.unit for title, volume in layers.items()}
        self.traces = traces_along(well, seismic)
        self.series = reflections(well, self.axis)

    def tie(self, period: float | None) -> Tie | None:
        """With a Ricker wavelet of this period in samples, or else one from the traces beside the logs."""
        if self.series is None:
            return None
        first, last = np.clip(self.series.samples[[0, -1]] + (-30, 30), 0, self.axis.count).astype(int)
        wavelet = ricker(period) if period else wavelet_from(self.traces[:, first:last], self._period)
        return Tie.of(self.series, wavelet, self.traces[BESIDE])

    def table(self) -> dict[str, Doubles]:
        """The logs, the well's z and the layers, all at the same depths."""
        well, md = self.well, np.union1d(self.md, self.well.logs["MD"])
        own = {
            name: np.interp(md, well.logs["MD"], well.logs[name], np.nan, np.nan) for name in well.log_names
        }
        added = {"TWT" if well.z_unit == "ms" else "TVDSS": well.at(md)[:, 2]}
        added |= {name: np.interp(md, self.md, each, np.nan, np.nan) for name, each in self.layers.items()}
        return {"MD": md} | own | {name + " seismic" * (name in own): each for name, each in added.items()}


@dataclass
class Layout:
    """Down the panel runs measured depth, or else the survey's z."""

    well: Well
    by_md: bool
    pulled: float
    """The shift beyond the well's own, while it is dragged or not yet read anew."""

    def of_md(self, md: Doubles) -> Doubles:
        return md if self.by_md else self.well.at(md)[:, 2] + self.pulled

    def of_z(self, z: Doubles) -> Doubles:
        return self.well.md_at(z - self.pulled) if self.by_md else z

    def _track(self, title: str, at: Doubles, values: Doubles, colour: str, unit: str = "") -> Track:
        known = np.flatnonzero(np.isfinite(at))
        known = known[descending(at[known])] if known.size else known
        return Track(title, at[known], values[..., known], colour, unit)

    def logs(self, names: Sequence[str]) -> list[Track]:
        well, at = self.well, self.of_md(self.well.logs["MD"])
        return [
            self._track(name, at, well.logs[name], colour, well.units.get(name, ""))
            for name, colour in zip(names, itertools.cycle(_LOG_COLOURS))
        ]

    def seismic(self, readings: Readings, tie: Tie | None) -> list[Track]:
        from scipy import ndimage

        axis, tracks = readings.axis, []
        if tie:
            at = self.of_z(axis.value(tie.samples) + self.pulled)
            tracks.append(self._track(SYNTHETIC, at, tie.synthetic[None], _SYNTHETIC_COLOUR))
        if axis.count > 1:
            fine = np.arange(4 * axis.count - 3) / 4
            traces = np.array(
                [
                    ndimage.map_coordinates(each, [fine], mode="nearest")
                    for each in np.nan_to_num(readings.traces)
                ]
            )
            traces[np.isnan(readings.traces[:, np.rint(fine).astype(int)])] = np.nan
            tracks.append(self._track("Seismic", self.of_z(axis.value(fine)), traces, "ink"))
        at = self.of_md(readings.md) - (0 if self.by_md else self.pulled)
        for title, values in readings.layers.items():
            tracks.append(self._track(title, at, values, _LAYER_COLOUR, readings.units[title]))
        return tracks
