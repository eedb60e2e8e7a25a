"""A well as plain data. Depths along it, and below sea level, are metres."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from .errors import SeisvizError
from .geometry import METRES, Geometry, Pair
from .point_values import values_at
from .volume import Floats, Volume, checked_volume
from .well_path import Doubles, WellPath, descending
from .well_times import TimeDepth


@dataclass(frozen=True, eq=False, repr=False)
class Well:
    """A borehole with what was measured in it. It never changes.

    Public: `name`, `head`, `datum`, `at`, `sample`, `tops`, `logs`, `units`, `fractures`, `columns`,
    `time_source` and `notes`.
    """

    name: str
    head: Pair
    """Map x and y, in `map_unit`."""
    datum: float
    """Where measured depth is zero, in metres above sea level."""
    path: WellPath
    time_depth: TimeDepth = field(default_factory=TimeDepth.from_velocity)
    z_unit: str = "ms"
    map_unit: str = "m"
    logs: dict[str, Doubles] = field(default_factory=lambda: {"MD": np.empty(0)})
    """All at the depths of "MD"; NaN where there is no reading."""
    units: dict[str, str] = field(default_factory=dict)
    """Of the logs."""
    tops: dict[str, float] = field(default_factory=dict)
    fractures: Doubles = field(default_factory=lambda: np.empty((0, 3)))
    """A row each: measured depth, dip, and the azimuth of dip."""
    columns: dict[str, float | str] = field(default_factory=dict)
    """Whatever else its table said, such as production."""
    notes: tuple[str, ...] = ()
    """What was assumed in reading it."""
    made_up: bool = False
    paths: tuple[Path, ...] = ()
    shift: float = 0.0
    """A bulk shift that ties it to the seismic, in `z_unit` and positive downward."""

    def __repr__(self) -> str:
        guess = ", times guessed" if self.time_is_guess else ""
        return f"<Well {self.name}, {self.total_depth:.0f} m{guess}>"

    @property
    def time_source(self) -> str:
        """One of "check shots", "sonic" and "velocity", which is a guess."""
        return self.time_depth.source

    @property
    def time_is_guess(self) -> bool:
        return self.z_unit == "ms" and self.time_source == "velocity"

    @cached_property
    def total_depth(self) -> float:
        """The measured depth of the deepest thing known."""
        return float(
            max(self.path.md[-1], *self.tops.values(), *self.logs["MD"][-1:], *self.fractures[:, 0], 0)
        )

    @cached_property
    def stations(self) -> Doubles:
        """Measured depths close enough to join with straight lines."""
        return self.path.stations(self.total_depth, step=20.0)

    @property
    def log_names(self) -> list[str]:
        """Of those that have readings."""
        return [name for name, log in self.logs.items() if name != "MD" and np.isfinite(log).any()]

    def number(self, column: str | None) -> float:
        """NaN if that column is blank or holds words."""
        value = self.columns.get(column or "", np.nan)
        return np.nan if isinstance(value, str) else value

    def on(self, geometry: Geometry) -> Well:
        """The same well in the units of another survey."""
        if (self.z_unit, self.map_unit) == (geometry.z_unit, geometry.map_unit):
            return self
        scale = METRES[self.map_unit] / METRES[geometry.map_unit]
        head = self.head[0] * scale, self.head[1] * scale
        return replace(self, head=head, z_unit=geometry.z_unit, map_unit=geometry.map_unit)

    def at(self, md: ArrayLike) -> Doubles:
        """(n, 3) map x, y and z at measured depths in metres; z is in the volume's vertical unit."""
        try:
            depths = np.asarray(md, float)
        except (TypeError, ValueError):
            raise SeisvizError(f"md cannot be {md!r}. Give measured depths in metres.") from None
        offsets = self.path.at(depths)
        depths = offsets[:, 2] - self.datum
        z = self.time_depth.time(depths) if self.z_unit == "ms" else depths / METRES[self.z_unit]
        return np.column_stack([offsets[:, :2] / METRES[self.map_unit] + self.head, z + self.shift])

    def indices(self, geometry: Geometry, md: ArrayLike) -> Doubles:
        """(n, 3) fractional array indices."""
        x, y, z = self.on(geometry).at(md).T
        return np.column_stack([*geometry.to_index(x, y), geometry.z.index(z)])

    def sample(self, volume: Volume, md: ArrayLike) -> Floats:
        """The values of `volume` at measured depths; NaN outside it. Only what is near the path is read."""
        return values_at(checked_volume(volume), self.indices(volume.geometry, md))

    def depth_of(self, z: ArrayLike) -> Doubles:
        """Metres below sea level, by this well's times."""
        z = np.asarray(z, float) - self.shift
        return self.time_depth.depth(z) if self.z_unit == "ms" else z * METRES[self.z_unit]

    def md_at(self, z: ArrayLike) -> Doubles:
        """The measured depth at which it first reaches each z; NaN if it never does."""
        md = self.path.stations(self.total_depth, step=1.0)
        reached = self.at(md)[:, 2]
        first = descending(reached)
        return np.interp(np.asarray(z, float), reached[first], md[first], np.nan, np.nan)
