"""Writing volumes as Zarr stores that xarray opens with labelled axes.

Stores are in Zarr format 2: it is the one whose consolidated metadata is standard, and the one that
most other tools read. The `seisviz` attribute is written last, and marks a store as finished.
"""

import math
import os
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from seisviz.survey.description import CHUNK_SIDE
from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import PathLike
from seisviz.survey.geometry import Geometry
from seisviz.survey.region import Region, Triple, triple
from seisviz.survey.volume import Floats, Volume


def is_zarr_store(path: PathLike) -> bool:
    return any(Path(path, name).is_file() for name in (".zgroup", ".zarray", "zarr.json"))


def zarr_size(geometry: Geometry) -> int:
    """The bytes that a store takes if nothing compresses."""
    rows, columns, _ = geometry.shape
    return 4 * geometry.region.size + 16 * rows * columns + 2**16


def _chunk_indices(region: Region, chunks: Triple) -> Iterator[Triple]:
    first = triple(start // side for start, side in zip(region.start, chunks, strict=True))
    stop = triple(math.ceil(stop / side) for stop, side in zip(region.stop, chunks, strict=True))
    return (cell.start for cell in Region(first, stop).tiles((1, 1, 1)))


class ZarrWriter:
    """Creates or reopens a store. Any thread or process may write boxes made of whole chunks."""

    def __init__(self, path: PathLike, volume: Volume) -> None:
        from .zarr_library import zarr

        self._path, self._volume = Path(path), volume
        self._folder = self._path / volume.name
        self._unsynced: list[Triple] = []
        self._lock = threading.Lock()
        if not (self._folder / ".zarray").exists():
            self._create()
        # Every chunk is stored, even an empty one, so that a reader can tell when one has been lost.
        self._array = zarr.open_array(self._folder, mode="r+", zarr_format=2).with_config(
            {"write_empty_chunks": True}
        )

    def _create(self) -> None:
        from numcodecs import Blosc

        from .zarr_library import zarr

        volume = self._volume
        zarr.open_group(self._path, mode="w", zarr_format=2).create_array(
            volume.name,
            shape=volume.shape,
            chunks=tuple(min(count, CHUNK_SIDE) for count in volume.shape),
            dtype="<f4",
            fill_value=np.nan,
            compressors=Blosc("zstd", clevel=1, shuffle=Blosc.SHUFFLE),
            chunk_key_encoding={"name": "v2", "separator": "/"},
            attributes={
                "_ARRAY_DIMENSIONS": volume.description.dimensions,
                "coordinates": "x y",
                **volume.description.attributes(),
            },
        )

    def _chunk_file(self, index: Triple) -> Path:
        return self._folder.joinpath(*map(str, index))

    def write(self, region: Region, values: Floats) -> None:
        # Given several chunks, Zarr goes on writing the others after one has failed and been tidied away.
        for chunk in region.tiles(self._array.chunks):
            self._array[chunk.slices] = values[chunk.within(region)]
        with self._lock:
            self._unsynced += _chunk_indices(region, triple(self._array.chunks))

    def flush(self) -> None:
        with self._lock:
            written, self._unsynced = self._unsynced, []
        for index in written:
            with self._chunk_file(index).open("rb+") as chunk:
                os.fsync(chunk.fileno())

    def finish(self) -> None:
        from .zarr_library import zarr

        self.flush()
        for abandoned in self._folder.rglob("*.partial"):  # by a writer that was killed
            abandoned.unlink(missing_ok=True)
        volume = self._volume
        chunks = _chunk_indices(volume.geometry.region, triple(self._array.chunks))
        if not all(self._chunk_file(index).exists() for index in chunks):
            raise SeisvizError(f"Chunks of {self._path} have been lost. Delete it and export again.")
        group = zarr.open_group(self._path, mode="r+", zarr_format=2, use_consolidated=False)
        self._write_coordinates(group)
        group.attrs["seisviz"] = volume.description.as_text()
        zarr.consolidate_metadata(self._path, zarr_format=2)

    def _write_coordinates(self, group: Any) -> None:
        for name, (dimensions, values, attributes) in self._volume.description.coordinates().items():
            group.create_array(
                name,
                data=values,
                fill_value=None,  # or xarray would take line 0 for a missing value
                attributes={"_ARRAY_DIMENSIONS": dimensions, **attributes},
                config={"write_empty_chunks": True},
                overwrite=True,
            )

    def close(self) -> None:
        """No file stays open between writes."""
