"""An interpreted surface on a survey's grid."""

import hashlib
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from .errors import SeisvizError
from .geometry import Geometry
from .volume import Floats, digest


class Horizon:
    """A time or depth per (inline, crossline), NaN where there is no pick. It never changes.

    Public: `np.asarray(horizon)`, indexing, `shape` and `name`.
    """

    def __init__(
        self, z: ArrayLike, geometry: Geometry, name: str = "horizon", paths: tuple[Path, ...] = ()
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
