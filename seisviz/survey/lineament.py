"""A ridge or valley, as a line on the map."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .geometry import METRES


@dataclass(frozen=True, eq=False, repr=False)
class Lineament:
    """Public: `points`, `strike`, `length`, `strength` and `kind`."""

    points: NDArray[np.float64]
    """(n, 2) map x and y."""
    kind: str = "ridge"
    strength: float = 0.0
    """The mean size of the curvature across it, in 1/km."""
    map_unit: str = "m"
    paths: tuple[Path, ...] = ()
    epsg: int | None = None

    @property
    def legs(self) -> NDArray[np.complex128]:
        """Metres north and east as real and imaginary parts, so that a leg's angle is its azimuth."""
        return np.diff(self.points, axis=0) @ np.array([1j, 1]) * METRES[self.map_unit]

    @cached_property
    def length(self) -> float:
        """Metres."""
        return float(np.abs(self.legs).sum())

    @cached_property
    def strike(self) -> float:
        """Degrees clockwise from north, from 0 to 180: the mean over its length."""
        legs = self.legs
        return float(np.degrees(np.angle((np.abs(legs) * np.exp(2j * np.angle(legs))).sum())) / 2 % 180 % 180)

    def __repr__(self) -> str:
        return f"<Lineament: {self.kind}, {self.length:.0f} m, strike {self.strike:.0f}>"
