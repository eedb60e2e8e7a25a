"""Coordinates from elsewhere, dressed as the Zarr arrays that `zarr_geometry` reads."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike


class Labels:
    metadata = None

    def __init__(self, values: ArrayLike, dimensions: Sequence[str], attributes: Mapping[str, Any]) -> None:
        self._values = np.asarray(values)
        self.attrs = {**attributes, "_ARRAY_DIMENSIONS": list(dimensions)}
        self.shape, self.size, self.dtype = self._values.shape, self._values.size, self._values.dtype

    @property
    def oindex(self) -> "Labels":
        return self

    def __getitem__(self, index: Any) -> Any:
        return self._values if index is Ellipsis else self._values[np.ix_(*index)]
