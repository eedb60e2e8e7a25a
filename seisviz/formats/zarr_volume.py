"""A cube in a Zarr array, in whatever order its axes and lines are stored."""

import base64
import functools
import itertools
import math
from pathlib import Path
from typing import Any

import numpy as np

from seisviz.survey.description import CHUNK_SIDE, Description
from seisviz.survey.errors import SeisvizError
from seisviz.survey.progress import check_cancelled
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume, blank_nulls, digest

from .findings import Finding
from .records import Integers, unreadable
from .zarr_geometry import Grid

SMALL_CHUNK = 8 * CHUNK_SIDE**3
LARGEST_CHUNK = 2**25
"""In samples."""


class ZarrVolume(Volume):
    def __init__(
        self,
        path: Path,
        name: str,
        array: Any,
        dimensions: list[str],
        grid: Grid,
        description: Description | None,
    ) -> None:
        self.paths, self.name, self._array, self._folder = (path,), name, array, path / name
        if not 0 < math.prod(array.chunks) <= LARGEST_CHUNK or min(array.chunks, default=1) < 1:
            raise SeisvizError(
                f"The chunks of {path} exceed the limit of {LARGEST_CHUNK:,} samples. Save smaller ones."
            )
        if array.dtype.kind not in "fiub":
            raise SeisvizError(f"{path} holds values of type {array.dtype}. Save real numbers.")
        described = description.geometry if description else None
        self.geometry, self._stored = grid.geometry, grid.stored
        self._our_axes = [grid.names.index(name) for name in dimensions]
        self._chunks = [
            array.chunks[dimensions.index(name)] if name in dimensions else 1 for name in grid.names
        ]
        attributes = array.attrs.asdict()
        self._packing = float(attributes.get("scale_factor", 1)), float(attributes.get("add_offset", 0))
        nulls = attributes.get("_FillValue", array.fill_value if array.metadata.zarr_format == 2 else None)
        self._nulls = [each for each in (_number(nulls), attributes.get("missing_value")) if each is not None]
        if description and description.variable == self.name:
            self.unit, self.period, self.recipe = description.unit, description.period, description.recipe
        self.unit = str(attributes.get("units", self.unit))
        # We store every chunk. Other writers leave out the empty ones, and part their names with dots.
        self._is_complete = bool(description) and getattr(array.metadata, "dimension_separator", "") == "/"
        self._is_complete &= self.geometry == described
        source = (
            "its own geometry and units" if self.geometry == described else "the geometry of its coordinates"
        )
        self.findings = [Finding("Format", f"Zarr, with {source}."), *grid.findings]
        self._decoded = _small_chunk if math.prod(array.chunks) <= SMALL_CHUNK else _large_chunk
        self._stamp = self._current_stamp()
        order = [each.tobytes() for each in self._stored]
        self.key = digest("zarr", str(path), self._stamp, description, self.name, self.geometry, order)

    def _current_stamp(self) -> int | None:
        """Changes when the store is replaced or removed."""
        for name in (".zattrs", "zarr.json", ".zgroup"):
            if (metadata := self.paths[0] / name).exists():
                return metadata.stat().st_mtime_ns
        return None

    def read(self, region: Region) -> Floats:
        values = np.full(region.shape, np.nan, np.float32)
        spans = (
            _spans(stored[part], side)
            for stored, part, side in zip(self._stored, region.slices, self._chunks, strict=True)
        )
        for pieces in itertools.product(*spans):
            check_cancelled()
            index, within_chunk, within_region = zip(*pieces, strict=True)
            values[within_region] = self._decoded(self, index)[within_chunk]
        return values

    def decode(self, index: tuple[int, ...]) -> Floats:
        """A chunk, with its axes in our order."""
        path, place = self.paths[0], tuple(index[axis] for axis in self._our_axes)
        key = self._array.metadata.encode_chunk_key(place)
        box = tuple(
            slice(n * side, (n + 1) * side) for n, side in zip(place, self._array.chunks, strict=True)
        )
        try:
            if self._is_complete:  # Zarr reads a lost chunk as empty, which would pass for dead traces
                (self._folder / key).stat()
            stored = np.asarray(self._array[box])
        except PermissionError as error:
            raise unreadable(path, error) from error
        except (OSError, RuntimeError, ValueError) as error:
            self._check_unchanged()
            raise SeisvizError(
                f"Chunk {key} of {path} is missing or damaged. Copy or export the store again."
            ) from error
        self._check_unchanged()
        dropped = [axis for axis in range(3) if axis not in self._our_axes]
        stored = stored.reshape(stored.shape + (1,) * len(dropped)).transpose(
            np.argsort(self._our_axes + dropped)
        )
        with np.errstate(over="ignore"):
            values = np.asarray(
                stored if self._packing == (1, 0) else stored * self._packing[0] + self._packing[1],
                np.float32,
            )
        for null in self._nulls:
            values[np.isin(stored, null)] = np.nan
        return blank_nulls(values)

    def _check_unchanged(self) -> None:
        if self._current_stamp() != self._stamp:
            raise SeisvizError(f"{self.paths[0]} has changed or gone since it was opened. Open it again.")


# Decoded chunks are kept, so that neighbouring slices and halos are not decompressed again.
_small_chunk = functools.lru_cache(48)(ZarrVolume.decode)
_large_chunk = functools.lru_cache(2)(ZarrVolume.decode)


def _number(null: Any) -> Any:
    """The mark for no data, unless it is NaN. In format 3, xarray spells a float as its bytes in base 64."""
    if isinstance(null, str):
        null = np.frombuffer(base64.b64decode(null), "<f8")[0]
    return None if null is None or np.isnan(null) else null


def _spans(stored: Integers, side: int) -> list[tuple[int, slice, slice]]:
    """Stretches of an axis that lie in a row in one chunk: its index, and their places there and here."""
    chunks, steps = stored // side, np.diff(stored)
    direction = -1 if np.count_nonzero(steps == -1) > np.count_nonzero(steps == 1) else 1
    edges = [0, *(np.flatnonzero((steps != direction) | (np.diff(chunks) != 0)) + 1).tolist(), len(stored)]
    spans = []
    for first, stop in itertools.pairwise(edges):
        if stop > first and stored[first] >= 0:
            start = int(stored[first] % side)
            end = start + direction * (stop - first)
            spans.append(
                (int(chunks[first]), slice(start, end if end >= 0 else None, direction), slice(first, stop))
            )
    return spans
