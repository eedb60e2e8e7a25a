"""Where a survey's traces and samples are.

Map x is easting and y is northing; z points down. Azimuths run clockwise from map north.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import SeisvizError
from .region import Region, Triple

METRES = {"m": 1.0, "ft": 0.3048}
DEFAULT_VELOCITY = 3000.0
Pair = tuple[float, float]


@dataclass(frozen=True)
class Axis:
    """Evenly spaced, ascending line numbers, times or depths."""

    start: float
    step: float
    count: int

    @property
    def values(self) -> NDArray[Any]:
        return self.start + self.step * np.arange(self.count)

    @property
    def last(self) -> float:
        return self.value(self.count - 1)

    def value(self, index: Any) -> Any:
        return self.start + self.step * index

    def index(self, value: Any) -> Any:
        """The fractional index of `value`; it may lie outside the axis."""
        return (value - self.start) / self.step

    def nearest(self, value: float) -> int:
        return min(max(round(self.index(value)), 0), self.count - 1)


@dataclass(frozen=True)
class Geometry:
    inlines: Axis
    crosslines: Axis
    z: Axis
    z_unit: Literal["ms", "m", "ft"]
    origin: Pair
    """Map position of the trace at index (0, 0)."""
    inline_step: Pair
    """Map displacement from one inline to the next, that is, along array axis 0."""
    crossline_step: Pair
    map_unit: Literal["m", "ft"] = "m"
    georeferenced: bool = True
    """False when the map position and the direction of north are assumed."""
    epsg: int | None = field(default=None, repr=False)
    """The code of the map's projection. It changes no value, so it is left out of keys."""

    def __post_init__(self) -> None:
        numbers = [*self.origin, *self.inline_step, *self.crossline_step, self.z.start, self.z.step]
        if not all(map(math.isfinite, numbers)) or np.linalg.det(self.steps) == 0:
            raise SeisvizError("The survey's grid has no area on the map. Give a bin size above zero.")
        if any(axis.count < 1 or axis.step <= 0 for axis in self.axes):
            raise SeisvizError("A survey needs at least one sample, and a sample interval above zero.")

    @property
    def axes(self) -> tuple[Axis, Axis, Axis]:
        return self.inlines, self.crosslines, self.z

    @property
    def shape(self) -> Triple:
        return self.inlines.count, self.crosslines.count, self.z.count

    @property
    def region(self) -> Region:
        return Region.whole(self.shape)

    @property
    def domain(self) -> Literal["time", "depth"]:
        return "time" if self.z_unit == "ms" else "depth"

    @property
    def axis_titles(self) -> tuple[str, str, str]:
        return "Inline", "Crossline", f"{self.domain.capitalize()} ({self.z_unit})"

    @property
    def orientation_in_words(self) -> str:
        inline, crossline = (round(math.degrees(math.atan2(*step)), 1) % 360 for step in self.steps)
        return (
            f"Inline numbers increase toward {inline:.1f} degrees, crossline numbers toward {crossline:.1f}"
        )

    @property
    def steps(self) -> NDArray[np.float64]:
        """Rows: the map displacement per index along array axes 0 and 1, in `map_unit`."""
        return np.array([self.inline_step, self.crossline_step], float)

    @property
    def bin_metres(self) -> Pair:
        """Trace spacing along array axes 0 and 1."""
        scale = METRES[self.map_unit]
        return math.hypot(*self.inline_step) * scale, math.hypot(*self.crossline_step) * scale

    @property
    def trace_spacings(self) -> list[float]:
        """`bin_metres` without the nominal one across a 2D line."""
        sides = zip(self.bin_metres, self.shape, strict=False)
        return [metres for metres, lines in sides if lines > 1] or list(self.bin_metres)

    def sample_metres(self, velocity: float = DEFAULT_VELOCITY) -> float:
        """The depth spanned by one sample; time converts as z = v t / 2."""
        return self.z.step * (velocity / 2000 if self.z_unit == "ms" else METRES[self.z_unit])

    @property
    def nyquist(self) -> float:
        """The highest frequency that the samples can hold, in `frequency_unit`."""
        return 500 / (self.z.step if self.domain == "time" else self.sample_metres())

    @property
    def frequency_unit(self) -> str:
        return "Hz" if self.domain == "time" else "cycles/km"

    def to_map(self, i: ArrayLike, j: ArrayLike) -> tuple[Any, Any]:
        """Map x and y of fractional trace indices."""
        i, j = np.asarray(i, float), np.asarray(j, float)
        (ix, iy), (jx, jy) = self.inline_step, self.crossline_step
        return self.origin[0] + i * ix + j * jx, self.origin[1] + i * iy + j * jy

    def to_index(self, x: ArrayLike, y: ArrayLike) -> tuple[Any, Any]:
        """Fractional trace indices of map positions."""
        east, north = np.asarray(x, float) - self.origin[0], np.asarray(y, float) - self.origin[1]
        inverse = np.linalg.inv(self.steps)
        return east * inverse[0, 0] + north * inverse[1, 0], east * inverse[0, 1] + north * inverse[1, 1]

    def cropped(self, region: Region) -> Geometry:
        inlines, crosslines, z = (
            Axis(axis.value(start), axis.step, count)
            for axis, start, count in zip(self.axes, region.start, region.shape, strict=True)
        )
        x, y = self.to_map(*region.start[:2])
        return replace(self, inlines=inlines, crosslines=crosslines, z=z, origin=(float(x), float(y)))

    def thinned(self, spacing: Triple) -> Geometry:
        """Every so many lines and samples, from the first to the last or just past it."""
        if spacing == (1, 1, 1):
            return self
        inlines, crosslines, z = (
            Axis(axis.start, axis.step * every, math.ceil((axis.count - 1) / every) + 1)
            for axis, every in zip(self.axes, spacing, strict=True)
        )
        (ix, iy), (jx, jy) = (self.steps * np.array(spacing[:2])[:, None]).tolist()
        return replace(
            self, inlines=inlines, crosslines=crosslines, z=z, inline_step=(ix, iy), crossline_step=(jx, jy)
        )


def could_be_projection(epsg: int) -> bool:
    """Whether GeoTIFF can hold this code, and it is not in the block of latitudes and longitudes."""
    return 2000 <= epsg <= 32766 and (epsg == 4217 or not 4120 <= epsg <= 4326)


def grid_steps(bin_size: Pair, azimuth: float = 0.0, mirrored: bool = False) -> tuple[Pair, Pair]:
    """`inline_step` and `crossline_step` of a rectangular grid.

    Inline numbers increase toward `azimuth`; crossline numbers 90 degrees clockwise from it, or
    anticlockwise if `mirrored`.
    """
    east, north = math.sin(math.radians(azimuth)), math.cos(math.radians(azimuth))
    across = -bin_size[1] if mirrored else bin_size[1]
    return (bin_size[0] * east, bin_size[0] * north), (across * north, -across * east)
