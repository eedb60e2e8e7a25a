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
from seisviz.survey.geometry import METRES, Axis, Geometry
from seisviz.survey.horizon import Horizon
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats

_MOST_TRACES = 500_000_000


class _Stored(msgspec.Struct):
    inlines: Axis
    crosslines: Axis
    unit: str
    z: bytes
    """Little-endian float32, inline by inline, compressed with zlib."""


class Picks:
    """It never changes, and equals only itself."""

    def __init__(self, z: Floats, inlines: Axis, crosslines: Axis, unit: str) -> None:
        self.z, self.inlines, self.crosslines, self.unit = z, inlines, crosslines, unit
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

    def _regridded(self, geometry: Geometry) -> Floats:
        z = np.full(geometry.shape[:2], np.nan, np.float32)
        i, j = axis_offset(self.inlines, geometry.inlines), axis_offset(self.crosslines, geometry.crosslines)
        if i is not None and j is not None:
            covered = Region.whole((*self.z.shape, 1)).shifted((i, j, 0))
            shared = covered.clipped(geometry.region)
            if shared.size:
                z[shared.slices[:2]] = self.z[shared.within(covered)[:2]]
        if self.unit in METRES and geometry.z_unit in METRES:
            z *= METRES[self.unit] / METRES[geometry.z_unit]
        return z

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
