"""Volumes as Zarr stores that xarray opens with labelled axes.

Stores are in Zarr format 2: it is the one whose consolidated metadata is standard, and the one that
most other tools read. The `seisviz` attribute is written last, and marks a store as finished.
"""

import dataclasses
import functools
import math
import os
import threading
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import msgspec
import numpy as np

from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import PathLike
from seisviz.survey.geometry import Geometry
from seisviz.survey.region import Region, Triple, triple
from seisviz.survey.volume import Floats, Volume, blank_nulls, digest

VERSION = 1
CHUNK_SIDE = 64
_KEPT_CHUNKS = 48
"""Decoded chunks, 1 MB each, so that neighbouring slices and halos are not decompressed again."""


@dataclasses.dataclass(frozen=True)
class _Description:
    version: int
    variable: str
    geometry: Geometry
    unit: str
    period: float | None
    recipe: tuple[str, ...]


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


def _dimensions(geometry: Geometry) -> list[str]:
    return ["inline", "crossline", geometry.domain]


class ZarrWriter:
    """Creates or reopens a store. Any thread or process may write boxes made of whole chunks."""

    def __init__(self, path: PathLike, volume: Volume) -> None:
        import zarr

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
        import zarr
        from numcodecs import Blosc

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
                "_ARRAY_DIMENSIONS": _dimensions(volume.geometry),
                "coordinates": "x y",
                "units": volume.unit,
            },
        )

    def _chunk_file(self, index: Triple) -> Path:
        return self._folder.joinpath(*map(str, index))

    def write(self, region: Region, values: Floats) -> None:
        self._array[region.slices] = values
        with self._lock:
            self._unsynced += _chunk_indices(region, triple(self._array.chunks))

    def flush(self) -> None:
        with self._lock:
            written, self._unsynced = self._unsynced, []
        for index in written:
            with self._chunk_file(index).open("rb+") as chunk:
                os.fsync(chunk.fileno())

    def finish(self) -> None:
        import zarr

        self.flush()
        for abandoned in self._folder.rglob("*.partial"):  # by a writer that was killed
            abandoned.unlink(missing_ok=True)
        volume = self._volume
        chunks = _chunk_indices(volume.geometry.region, triple(self._array.chunks))
        if not all(self._chunk_file(index).exists() for index in chunks):
            raise SeisvizError(f"Chunks of {self._path} have been lost. Delete it and export again.")
        group = zarr.open_group(self._path, mode="r+", zarr_format=2, use_consolidated=False)
        self._write_coordinates(group)
        description = _Description(
            VERSION, volume.name, volume.geometry, volume.unit, volume.period, volume.recipe
        )
        group.attrs["seisviz"] = msgspec.to_builtins(description, enc_hook=np.generic.item)
        zarr.consolidate_metadata(self._path, zarr_format=2)

    def _write_coordinates(self, group: Any) -> None:
        geometry = self._volume.geometry
        inline, crossline, z = _dimensions(geometry)
        x, y = self._volume.coordinates()
        for name, values, dimensions, attributes in [
            (inline, geometry.inlines.values, [inline], {}),
            (crossline, geometry.crosslines.values, [crossline], {}),
            (z, geometry.z.values, [z], {"units": geometry.z_unit, "positive": "down"}),
            ("x", x, [inline, crossline], {"units": geometry.map_unit, "long_name": "easting"}),
            ("y", y, [inline, crossline], {"units": geometry.map_unit, "long_name": "northing"}),
        ]:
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


class ZarrVolume(Volume):
    def __init__(self, path: Path, array: Any, description: _Description) -> None:
        self._array, self._chunks = array, triple(array.chunks)
        self.paths, self.geometry = (path,), description.geometry
        self.name, self.unit, self.period = description.variable, description.unit, description.period
        self.recipe = description.recipe
        self._stamp = self._current_stamp()
        self.key = digest("zarr", str(path), self._stamp, description)

    def __reduce__(self) -> tuple[Any, ...]:
        return open_zarr, self.paths

    def _current_stamp(self) -> int | None:
        """Changes when the store is replaced or removed."""
        for name in (".zattrs", "zarr.json"):
            if (metadata := self.paths[0] / name).exists():
                return metadata.stat().st_mtime_ns
        return None

    def read(self, region: Region) -> Floats:
        values = np.empty(region.shape, np.float32)
        for index in _chunk_indices(region, self._chunks):
            chunk = _decoded_chunk(self, index)
            place = Region.whole(chunk.shape).shifted(np.multiply(index, self._chunks).tolist())
            shared = place.clipped(region)
            values[shared.within(region)] = chunk[shared.within(place)]
        return values

    def decode(self, index: Triple) -> Floats:
        path, key = self.paths[0], self._array.metadata.encode_chunk_key(index)
        try:
            # Zarr reads a lost chunk as empty, which would pass for dead traces.
            (path / self.name / key).stat()
            values = blank_nulls(np.asarray(self._array.blocks[index], np.float32))
        except (OSError, RuntimeError, ValueError) as error:
            self._check_unchanged()
            raise SeisvizError(
                f"Chunk {key} of {path} is missing or damaged. Copy or export the store again."
            ) from error
        self._check_unchanged()
        return values

    def _check_unchanged(self) -> None:
        if self._current_stamp() != self._stamp:
            raise SeisvizError(f"{self.paths[0]} has changed or gone since it was opened. Open it again.")


@functools.lru_cache(_KEPT_CHUNKS)
def _decoded_chunk(volume: ZarrVolume, index: Triple) -> Floats:
    return volume.decode(index)


def open_zarr(path: PathLike) -> Volume:
    import zarr

    path = Path(path).absolute()
    if not is_zarr_store(path):
        raise SeisvizError(f"{path} is not a Zarr store. Give the folder whose name ends in .zarr.")
    try:
        with warnings.catch_warnings(action="ignore"):
            group = zarr.open_group(path, mode="r", use_consolidated=False)
        description = _read_description(path, group.attrs.get("seisviz"))
        array: Any = group[description.variable]
        usable = min(array.chunks) > 0 and math.prod(array.chunks) <= 8 * CHUNK_SIDE**3
        if array.shape != description.geometry.shape or not usable:
            raise SeisvizError(f"{path} has been cut or rechunked by another program. Export it again.")
        return ZarrVolume(path, array, description)
    except SeisvizError:
        raise
    except (OSError, ValueError, LookupError, TypeError, AttributeError, msgspec.MsgspecError) as error:
        raise SeisvizError(f"The metadata of {path} cannot be read. Copy or export it again.") from error


def _read_description(path: Path, stored: Any) -> _Description:
    if stored is None:
        raise SeisvizError(
            f"{path} is unfinished, or was not written by seisviz. "
            "Run its export again, or load its array with seisviz.from_array."
        )
    if stored["version"] > VERSION:
        raise SeisvizError(f"{path} was written by a newer seisviz. Upgrade to open it.")
    description = msgspec.convert(stored, _Description)
    # Line numbers are whole, though an Axis is declared to hold floats.
    inlines, crosslines = (
        dataclasses.replace(axis, start=int(axis.start), step=int(axis.step))
        if axis.start.is_integer() and axis.step.is_integer()
        else axis
        for axis in description.geometry.axes[:2]
    )
    geometry = dataclasses.replace(description.geometry, inlines=inlines, crosslines=crosslines)
    return dataclasses.replace(description, geometry=geometry)
