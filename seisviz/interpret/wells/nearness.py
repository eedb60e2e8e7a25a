"""Lineaments as seen from a well."""

from collections.abc import Sequence

import numpy as np

from seisviz.survey.geometry import METRES
from seisviz.survey.lineament import Lineament
from seisviz.survey.well_path import Doubles


class Legs:
    """The straight pieces of some lineaments, in metres, with north real and east imaginary."""

    def __init__(self, lines: Sequence[Lineament]) -> None:
        self._to_metres = np.array([1j, 1]) * METRES[lines[0].map_unit if lines else "m"]
        starts = np.concatenate([np.empty(0), *(line.points[:-1] @ self._to_metres for line in lines)])
        legs = np.concatenate([np.empty(0), *(line.legs for line in lines)])
        self._starts, self._legs = starts[legs != 0], legs[legs != 0]
        self.strikes, self.lengths = np.degrees(np.angle(self._legs)) % 180, np.abs(self._legs)

    def _seen_from(self, point: Doubles) -> tuple[Doubles, Doubles]:
        """How far the point is along each leg, and to its side."""
        turned = (point @ self._to_metres - self._starts) * self.lengths / self._legs
        return turned.real, turned.imag

    def distance(self, point: Doubles) -> float:
        """Metres from map x and y to the nearest; NaN if there are none."""
        along, aside = self._seen_from(point)
        return float(np.hypot(along - along.clip(0, self.lengths), aside).min()) if along.size else np.nan

    def lengths_within(self, point: Doubles, radius: float) -> Doubles:
        along, aside = self._seen_from(point)
        half = np.sqrt(np.maximum(radius**2 - aside**2, 0))
        return (along + half).clip(0, self.lengths) - (along - half).clip(0, self.lengths)


def fracture_strikes(fractures: Doubles) -> Doubles:
    return (fractures[:, 2] - 90) % 180
