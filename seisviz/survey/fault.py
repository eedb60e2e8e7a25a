"""An interpreted fault: a triangle mesh in a survey."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from .errors import SeisvizError
from .geometry import DEFAULT_VELOCITY, METRES, Geometry
from .volume import digest

Points = NDArray[np.float64]


def to_indices(points: ArrayLike, geometry: Geometry) -> Points:
    """Fractional array indices of `(inline, crossline, z)` points."""
    starts, steps = np.array([(axis.start, axis.step) for axis in geometry.axes], float).T
    return (np.asarray(points, float) - starts) / steps


def from_indices(indices: ArrayLike, geometry: Geometry) -> Points:
    starts, steps = np.array([(axis.start, axis.step) for axis in geometry.axes], float).T
    return starts + np.asarray(indices, float) * steps


def metres_per_index(geometry: Geometry, velocity: float) -> Points:
    """`indices @` this is metres east, north and down."""
    matrix = np.diag([0.0, 0.0, geometry.sample_metres(velocity)])
    matrix[:2, :2] = geometry.steps * METRES[geometry.map_unit]
    return matrix


class Fault:
    """A surface of triangles. It never changes.

    Public: `points`, (n, 3) as (inline, crossline, z); `triangles`, (m, 3) indices of points; `throw`, (n,)
    in the vertical unit, positive on a normal fault and NaN where unknown; `likelihood`, (n,) from 0 to 1;
    `name`; `strike`, 0 to 180 degrees from north; `dip` and `dip_azimuth` in degrees; `area` in square
    metres; `length` along strike in metres; and `sticks`, the lines of points that it was picked as, if any.
    """

    def __init__(
        self,
        points: ArrayLike,
        triangles: ArrayLike,
        geometry: Geometry,
        name: str = "fault",
        *,
        throw: ArrayLike = np.nan,
        likelihood: ArrayLike = np.nan,
        sticks: Iterable[ArrayLike] = (),
        velocity: float = DEFAULT_VELOCITY,
        paths: tuple[Path, ...] = (),
    ) -> None:
        self.points: Points = _rows(points, np.float64, "points")
        self.triangles: NDArray[np.int32] = _rows(triangles, np.int32, "triangles")
        self.sticks: tuple[Points, ...] = tuple(_rows(stick, np.float64, "sticks") for stick in sticks)
        count = len(self.points)
        if not count:
            raise SeisvizError(f"The fault '{name}' has no points. Give at least one.")
        if self.triangles.size and not 0 <= self.triangles.min() <= self.triangles.max() < count:
            raise SeisvizError(f"A triangle of '{name}' names a missing point. Use 0 to {count - 1}.")
        self.throw, self.likelihood = _each(throw, count, "throw"), _each(likelihood, count, "likelihood")
        self.geometry, self.name, self.velocity, self.paths = geometry, name, velocity, paths

    def changed(self, **changes: Any) -> Fault:
        """A copy with some of the constructor's arguments replaced."""
        names = ("points", "triangles", "geometry", "name", "throw", "likelihood", "sticks", "velocity")
        return Fault(**{name: getattr(self, name) for name in (*names, "paths")} | changes)

    @cached_property
    def key(self) -> str:
        """Equal keys promise equal surfaces, whatever their names."""
        content = hashlib.blake2b()
        arrays: list[NDArray[Any]] = [self.points, self.triangles, self.throw, self.likelihood, *self.sticks]
        for array in arrays:
            content.update(array.tobytes())
        return digest(content.hexdigest(), list(map(len, self.sticks)), self.geometry, self.velocity)

    @cached_property
    def indices(self) -> Points:
        """The points as fractional array indices."""
        return _rows(to_indices(self.points, self.geometry), np.float64, "points")

    @property
    def metres(self) -> Points:
        """The points east, north and down from the survey's first sample."""
        return self.indices @ metres_per_index(self.geometry, self.velocity)

    def facets(self) -> Points:
        """Each triangle's normal, (east, north, down), as long as its area."""
        a, b, c = self.metres[self.triangles.T]
        return np.cross(b - a, c - a) / 2

    @cached_property
    def area(self) -> float:
        return float(np.linalg.norm(self.facets(), axis=1).sum())

    @cached_property
    def normal(self) -> Points:
        """The mean unit normal, (east, north, down). It points into the hanging wall."""
        if self.area > 0:
            # Files wind their triangles either way, so each is turned to face the commonest direction.
            facets = self.facets()
            scaled = facets / np.sqrt(np.maximum(np.linalg.norm(facets, axis=1, keepdims=True), 1e-30))
            normal = np.sign(facets @ np.linalg.eigh(scaled.T @ scaled)[1][:, 2]) @ facets
        else:
            normal = np.full(3, np.nan)
        return normal / np.linalg.norm(normal) * (-1 if normal[2] > 0 else 1)

    @property
    def dip(self) -> float:
        return math.degrees(math.atan2(math.hypot(*self.normal[:2]), -self.normal[2]))

    @property
    def dip_azimuth(self) -> float:
        return round(math.degrees(math.atan2(*self.normal[:2])), 9) % 360

    @property
    def strike(self) -> float:
        return (self.dip_azimuth + 90) % 180

    @cached_property
    def length(self) -> float:
        """Along strike, in metres."""
        return float(np.ptp(self.metres[:, :2] @ _level(self.strike)))

    @cached_property
    def mean_likelihood(self) -> float:
        return (
            float(known.mean()) if (known := self.likelihood[np.isfinite(self.likelihood)]).size else math.nan
        )

    @cached_property
    def throws(self) -> tuple[float, float]:
        """The median, and the largest of that sense but for the last 2%, which may be mismatches."""
        if not (known := self.throw[np.isfinite(self.throw)]).size:
            return math.nan, math.nan
        least, median, most = map(float, np.percentile(known, [2, 50, 98]))
        return median, most if median >= 0 else least

    def __repr__(self) -> str:
        # Cache keys are built from reprs, so this one names the content.
        return f"<Fault {self.name!r}, strike {self.strike:.0f}, dip {self.dip:.0f}, {self.key}>"


def _level(azimuth: float) -> Points:
    return np.array([math.sin(math.radians(azimuth)), math.cos(math.radians(azimuth))])


def _rows(given: ArrayLike, dtype: DTypeLike, what: str) -> NDArray[Any]:
    rows = np.array(given, dtype, order="C")
    if rows.size and (rows.ndim != 2 or rows.shape[1] != 3 or not np.isfinite(rows).all()):
        raise SeisvizError(f"A fault's {what} cannot be these. Give rows of three finite numbers.")
    rows = rows.reshape(-1, 3)
    rows.flags.writeable = False
    return rows


def _each(given: ArrayLike, count: int, what: str) -> NDArray[np.float32]:
    if np.shape(given) not in ((), (count,)):
        raise SeisvizError(f"A fault's {what} has shape {np.shape(given)}. Give one value for each point.")
    values = np.full(count, given, np.float32)
    values.flags.writeable = False
    return values
