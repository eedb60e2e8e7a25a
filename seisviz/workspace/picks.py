"""A horizon's picks as a workspace stores them: by line number, so that they survive a new crop."""

from __future__ import annotations

import base64
import math
import zlib
from functools import cached_property
from pathlib import Path
from typing import Any

import msgspec
import numpy as np

from seisviz.survey.aligned import axis_offset
from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import METRES, Axis, Geometry
from seisviz.survey.horizon import Horizon
from seisviz.survey.region import Region, triple
from seisviz.survey.volume import Floats

_MOST_TRACES = 500_000_000
_MOST_TRACES_ADDED = 50_000_000


class _Stored(msgspec.Struct, forbid_unknown_fields=True):
    inlines: Axis
    crosslines: Axis
    unit: str
    z: bytes
    """Little-endian float32, inline by inline, compressed with zlib."""


class Picks:
    """It never changes, and equals only itself."""

    def __init__(self, z: Floats, inlines: Axis, crosslines: Axis, unit: str) -> None:
        self.z, self.inlines, self.crosslines, self.unit = z, inlines, crosslines, unit
        self.nbytes = z.nbytes
        self.paths: tuple[Path, ...] = ()
        self._placed: Horizon | None = None

    @classmethod
    def of(cls, horizon: Horizon) -> Picks:
        geometry = horizon.geometry
        picks = cls(horizon.z, geometry.inlines, geometry.crosslines, geometry.z_unit)
        picks._placed, picks.paths = horizon, horizon.paths
        return picks

    def on(self, geometry: Geometry, name: str) -> Horizon:
        placed = self._placed
        if placed is None or placed.name != name or placed.geometry != geometry:
            placed = self._placed = Horizon(self._regridded(geometry), geometry, name, self.paths)
        return placed

    def _covered(self, geometry: Geometry) -> Region | None:
        """Their grid in the survey's indices; None if their lines fall between the survey's."""
        i, j = axis_offset(self.inlines, geometry.inlines), axis_offset(self.crosslines, geometry.crosslines)
        return None if i is None or j is None else Region.whole((*self.z.shape, 1)).shifted((i, j, 0))

    def reach(self, geometry: Geometry) -> bool:
        """Whether any of their grid lies on the survey's."""
        covered = self._covered(geometry)
        return covered is not None and covered.clipped(geometry.region).size > 0

    def _scale(self, geometry: Geometry) -> float:
        lengths = self.unit in METRES and geometry.z_unit in METRES
        return METRES[self.unit] / METRES[geometry.z_unit] if lengths else 1.0

    def _regridded(self, geometry: Geometry) -> Floats:
        z = np.full(geometry.shape[:2], np.nan, np.float32)
        if (covered := self._covered(geometry)) and (shared := covered.clipped(geometry.region)).size:
            z[shared.slices[:2]] = self.z[shared.within(covered)[:2]] * self._scale(geometry)
        return z

    def edited(self, horizon: Horizon) -> Picks:
        """With `horizon` on its survey's traces. The picks that a crop leaves out stay as they are."""
        geometry, seen = horizon.geometry, Region.whole((*horizon.shape, 1))
        covered = self._covered(geometry)
        if covered == seen:
            return Picks.of(horizon)
        both = covered and Region(
            triple(np.minimum(covered.start, seen.start)), triple(np.maximum(covered.stop, seen.stop))
        )
        if not covered or not both or both.size > covered.size + seen.size + _MOST_TRACES_ADDED:
            raise SeisvizError(
                f"{horizon.name} was picked on other line numbers, so this edit would lose its picks. "
                "Read the cube as before, or start a new horizon."
            )
        z = np.full(both.shape[:2], np.nan, np.float32)
        z[covered.within(both)[:2]] = self.z * self._scale(geometry)
        z[seen.within(both)[:2]] = horizon.z
        inlines, crosslines = (
            Axis(axis.value(start), axis.step, count)
            for axis, start, count in zip(geometry.axes[:2], both.start, both.shape, strict=False)
        )
        picks = Picks(z, inlines, crosslines, geometry.z_unit)
        picks._placed, picks.paths = horizon, self.paths
        return picks

    @cached_property
    def stored(self) -> dict[str, Any]:
        packed = base64.b64encode(zlib.compress(self.z.astype("<f4").tobytes(), 1)).decode()
        return {"inlines": self.inlines, "crosslines": self.crosslines, "unit": self.unit, "z": packed}

    @classmethod
    def from_stored(cls, data: Any) -> Picks:
        """Raises ValueError if `data` is damaged."""
        stored = msgspec.convert(data, _Stored)
        shape = stored.inlines.count, stored.crosslines.count
        if (
            min(shape) < 1
            or math.prod(shape) > _MOST_TRACES
            or min(stored.inlines.step, stored.crosslines.step) <= 0
        ):
            raise ValueError("a horizon has an impossible grid")
        try:
            unpacked = zlib.decompressobj().decompress(stored.z, 4 * math.prod(shape))
        except zlib.error as error:
            raise ValueError("a horizon's picks are damaged") from error
        z = np.frombuffer(unpacked, "<f4").reshape(shape).astype(np.float32)
        return cls(z, stored.inlines, stored.crosslines, stored.unit)
