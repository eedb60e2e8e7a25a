"""An interpreted surface on a survey's grid."""

from __future__ import annotations

import functools
import hashlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from .errors import SeisvizError
from .fault import Fault
from .geometry import Geometry
from .volume import Floats, digest


class Horizon:
    """A time or depth per (inline, crossline), NaN where there is no pick. It never changes.

    Public: `np.asarray(horizon)`, indexing, `shape`, `name`, `filled`, `confidence` and `is_filled`.
    """

    def __init__(
        self,
        z: ArrayLike,
        geometry: Geometry,
        name: str = "horizon",
        paths: tuple[Path, ...] = (),
        *,
        confidence: ArrayLike = np.nan,
        is_filled: ArrayLike = False,
        faults: Iterable[Fault] = (),
        outside: ArrayLike = False,
        rubbed_out: ArrayLike = False,
    ) -> None:
        self.z: Floats = np.array(z, np.float32, order="C")
        if self.z.shape != geometry.shape[:2]:
            raise SeisvizError(
                f"The horizon has shape {self.z.shape} but the survey has {geometry.shape[:2]} traces. "
                "Open the horizon on this survey."
            )
        self.z[np.isinf(self.z)] = np.nan
        self.z.flags.writeable = False
        self.geometry, self.name, self.paths = geometry, name, paths
        self.key = digest(hashlib.blake2b(self.z.data).hexdigest(), geometry)
        self.is_filled = self._per_pick(is_filled, False)
        """True where a pick was interpolated by `filled`."""
        self.confidence = self._per_pick(confidence, np.float32(np.nan))
        """Up to 0.99 where tracked, 1 where picked by hand, 0 where filled, and NaN where not known."""
        self.faults = tuple(faults)
        self.outside = np.broadcast_to(np.array(outside, bool), self.shape)
        """True beyond the outline of the live traces, where filling stops."""
        self.rubbed_out = np.broadcast_to(np.array(rubbed_out, bool), self.shape)
        """True where picks were erased, which tracking again must not bring back."""

    def _per_pick(self, values: ArrayLike, blank: Any) -> NDArray[Any]:
        array = np.asarray(values, type(blank))
        if array.ndim or array == array and array != blank:
            array = np.where(np.isnan(self.z), blank, array)
        return np.broadcast_to(array, self.shape)

    def changed(self, z: ArrayLike, **changes: Any) -> Horizon:
        """With other picks, and all else kept but for `changes`, which are arguments of the constructor."""
        names = ("geometry", "name", "paths", "confidence", "is_filled", "faults", "outside", "rubbed_out")
        return Horizon(z, **{name: getattr(self, name) for name in names} | changes)

    def filled(self, faults: Iterable[Fault] | None = None) -> Horizon:
        """With a pick on every trace. It steps at `faults`, by default those that it was tracked with."""
        from .horizon_cuts import checked_faults, cuts_of
        from .horizon_filling import fill

        faults = self.faults if faults is None else checked_faults(faults, self.geometry)
        holes = np.isnan(self.z) | self.is_filled
        if holes.all():
            raise SeisvizError(
                f"The horizon {self.name!r} has no picks to fill from. Track or pick some first."
            )
        samples = fill(np.where(holes, np.nan, self.samples), cuts_of(faults, self.geometry))
        z = np.where(holes, np.where(self.outside, np.nan, self.geometry.z.value(samples)), self.z)
        return self.changed(z, confidence=np.where(holes, 0, self.confidence), is_filled=holes, faults=faults)

    @functools.cached_property
    def edition(self) -> str:
        """Like `key`, but it also covers each pick's confidence and whether it is filled."""
        return digest(
            self.key, hashlib.blake2b(self.confidence.tobytes() + self.is_filled.tobytes()).hexdigest()
        )

    def unfilled(self) -> Horizon:
        return self.changed(np.where(self.is_filled, np.nan, self.z)) if self.is_filled.any() else self

    @property
    def shape(self) -> tuple[int, ...]:
        return self.z.shape

    @property
    def samples(self) -> Floats:
        """The surface as fractional sample indices."""
        return self.geometry.z.index(self.z).astype(np.float32)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.z, dtype)

    def __getitem__(self, index: Any) -> Any:
        return self.z[index]

    def __repr__(self) -> str:
        # Cache keys are built from reprs, so this one names the content.
        return f"<Horizon {self.key}>"
