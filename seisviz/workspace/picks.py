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
from numpy.typing import NDArray

from seisviz.survey.aligned import axis_offset
from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import METRES, Axis, Geometry
from seisviz.survey.horizon import Horizon
from seisviz.survey.region import Region, triple
from seisviz.survey.volume import Floats

_MOST_TRACES = 500_000_000
_MOST_TRACES_ADDED = 50_000_000

Notes = NDArray[np.uint16]
"""For each trace: 1 + `_SURE` times its pick's confidence, or 0 if that is not known; plus `_FLAGS`."""
_SURE = 200
_FLAGS = {"is_filled": 0x100, "outside": 0x200, "rubbed_out": 0x400}


class _Stored(msgspec.Struct, forbid_unknown_fields=True):
    inlines: Axis
    crosslines: Axis
    unit: str
    z: bytes
    """Little-endian float32, inline by inline, compressed with zlib."""
    notes: bytes = b""
    """Likewise, as uint16."""


def _notes_of(horizon: Horizon) -> Notes:
    known = np.rint(np.nan_to_num(horizon.confidence, nan=-1 / _SURE) * _SURE + 1).astype(np.uint16)
    for name, bit in _FLAGS.items():
        known |= getattr(horizon, name) * np.uint16(bit)
    return known


def _noted(notes: Notes) -> dict[str, Any]:
    """As arguments of a horizon."""
    if not notes.any():
        return {}
    level = (notes & 0xFF).astype(np.float32)
    confidence = np.where(level > 0, np.minimum((level - 1) / _SURE, 1), np.nan)
    return {"confidence": confidence} | {name: notes & bit > 0 for name, bit in _FLAGS.items()}


def _packed(array: NDArray[Any], form: str) -> str:
    return base64.b64encode(zlib.compress(array.astype(form).tobytes(), 1)).decode()


def _unpacked(data: bytes, form: str, shape: tuple[int, int]) -> NDArray[Any]:
    try:
        unpacked = zlib.decompressobj().decompress(data, np.dtype(form).itemsize * math.prod(shape))
    except zlib.error as error:
        raise ValueError("a horizon's picks are damaged") from error
    return np.frombuffer(unpacked, form).reshape(shape).astype(form[1:])


class Picks:
    """It never changes, and equals only itself."""

    def __init__(
        self, z: Floats, inlines: Axis, crosslines: Axis, unit: str, notes: Notes | None = None
    ) -> None:
        self.notes = np.broadcast_to(np.uint16(0), z.shape) if notes is None else notes
        self.z, self.inlines, self.crosslines, self.unit = z, inlines, crosslines, unit
        self.nbytes = z.nbytes + self.notes.nbytes
        self.paths: tuple[Path, ...] = ()
        self._placed: Horizon | None = None

    @classmethod
    def of(cls, horizon: Horizon) -> Picks:
        geometry = horizon.geometry
        picks = cls(horizon.z, geometry.inlines, geometry.crosslines, geometry.z_unit, _notes_of(horizon))
        picks._placed, picks.paths = horizon, horizon.paths
        return picks

    def on(self, geometry: Geometry, name: str) -> Horizon:
        placed = self._placed
        if placed is None or placed.name != name or placed.geometry != geometry:
            z = self._regridded(self.z, geometry, np.nan) * np.float32(self._scale(geometry))
            noted = _noted(self._regridded(self.notes, geometry, 0))
            placed = self._placed = Horizon(z, geometry, name, self.paths, **noted)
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

    def _regridded(self, values: NDArray[Any], geometry: Geometry, blank: float) -> NDArray[Any]:
        placed = np.full(geometry.shape[:2], blank, values.dtype)
        if (covered := self._covered(geometry)) and (shared := covered.clipped(geometry.region)).size:
            placed[shared.slices[:2]] = values[shared.within(covered)[:2]]
        return placed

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
        notes = np.zeros(z.shape, np.uint16)
        notes[covered.within(both)[:2]] = self.notes
        notes[seen.within(both)[:2]] = _notes_of(horizon)
        inlines, crosslines = (
            Axis(axis.value(start), axis.step, count)
            for axis, start, count in zip(geometry.axes[:2], both.start, both.shape, strict=False)
        )
        picks = Picks(z, inlines, crosslines, geometry.z_unit, notes)
        picks._placed, picks.paths = horizon, self.paths
        return picks

    @cached_property
    def stored(self) -> dict[str, Any]:
        grid = {"inlines": self.inlines, "crosslines": self.crosslines, "unit": self.unit}
        notes = {"notes": _packed(self.notes, "<u2")} if self.notes.any() else {}
        return grid | {"z": _packed(self.z, "<f4")} | notes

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
        notes = _unpacked(stored.notes, "<u2", shape) if stored.notes else None
        return cls(_unpacked(stored.z, "<f4", shape), stored.inlines, stored.crosslines, stored.unit, notes)
