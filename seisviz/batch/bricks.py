"""A local copy of a trace-ordered cube, laid out so that time slices are quick.

The source already serves sections well, so the copy only has to serve flat regions. Each file holds a
column of 64 x 64 traces as a stack of bricks one sample thick, which makes any slab of it a single
contiguous read, and each brick ends with its check. A file appears only when it is whole, so a build
resumes, and may run in two programs at once, with no journal or lock.
"""

import functools
import os
import shutil
import time
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from seisviz.engine.budget import budget
from seisviz.survey.disk_cache import (
    CHECK_BYTES,
    DEFAULT_CACHE_LIMIT,
    SPARE_DISK_BYTES,
    bricks_root,
    by_age,
    check_of,
    evict,
    folder_bytes,
    origin_of,
    state_of,
)
from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import replacing
from seisviz.survey.progress import Progress, check_cancelled, ignore_progress
from seisviz.survey.region import Region, Triple
from seisviz.survey.volume import Floats, Volume, digest

from .columns import slabs
from .export import file_stamp
from .targets import size_in_words

_LAYOUT_VERSION = 2
_SIDE = 64
_BRICK_BYTES = 4 * _SIDE**2
_SLAB, _RECENT_SLABS = 16, 160
_SEEK_BYTES = 4096
"""What reaching one more trace costs: a page."""
_ABANDONED_SECONDS = 600


def wants_bricks(volume: Volume) -> bool:
    """Whether a time slice, which touches every trace, would have to go back to the disk for them."""
    return getattr(volume, "trace_ordered", False) and 4 * volume.geometry.region.size > budget.memory // 2


class BrickedVolume(Volume):
    """`source`, read from its bricked copy wherever that exists and is quicker."""

    def __init__(self, source: Volume) -> None:
        self.source, self.geometry, self.key = source, source.geometry, source.key
        self.name, self.unit, self.period = source.name, source.unit, source.period
        self.recipe, self.paths = source.recipe, source.paths
        self._origin = origin_of(source.paths) if source.paths else digest(source.key)
        self._state = state_of(source.paths)
        self._folder = bricks_root() / f"{self._origin}-{digest(_LAYOUT_VERSION, source.key, self._state)}"
        self._recent = functools.lru_cache(_RECENT_SLABS)(self._read_slab)

    def __reduce__(self) -> tuple[Any, ...]:
        # Another machine has no use for this one's copy.
        return _itself, (self.source,)

    def read(self, region: Region) -> Floats:
        columns = self._columns(region)
        rows, across, samples = region.shape
        if len(columns) * samples * _BRICK_BYTES >= rows * across * (4 * samples + _SEEK_BYTES):
            return self.source.read(region)
        values = np.empty(region.shape, np.float32)
        try:
            for column in columns:
                check_cancelled()
                part = column.clipped(region)
                self._fill(values[part.within(region)], column, part)
        except OSError:  # the file is not built yet, or the cache has just been cleared
            return self.source.read(region)
        return values

    def read_every(self, region: Region, steps: Triple) -> Floats:
        # Drafts come back to the same few traces for every slice, so the system keeps those in memory.
        return self.source.read_every(region, steps)

    def _fill(self, values: Floats, column: Region, part: Region) -> None:
        """The steps behind a tile read much the same samples in turn, so thick reads are remembered."""
        top, bottom = part.start[2], part.stop[2]
        thick = bottom - top >= _SLAB // 4
        for first in range(top - top % _SLAB, bottom, _SLAB) if thick else [top]:
            slab = column.along(2, first, min(first + _SLAB, column.stop[2]) if thick else bottom)
            shared = slab.clipped(part)
            bricks = (self._recent if thick else self._read_slab)(column, slab)
            values[shared.within(part)] = bricks[shared.within(slab)]

    def _read_slab(self, column: Region, slab: Region) -> Floats:
        rows, across, samples = slab.shape
        stored = np.empty((samples, rows * across + 1), np.float32)
        with self._file(column).open("rb", buffering=0) as file:
            file.seek(stored[0].nbytes * slab.start[2])
            whole = file.readinto(stored.data) == stored.nbytes
        bricks = enumerate(stored[:, :-1], self._seal(column) + slab.start[2])
        if not whole or b"".join(check_of(each, seal) for seal, each in bricks) != stored[:, -1].tobytes():
            self._file(column).unlink()
            raise OSError("damaged")
        return stored[:, :-1].T.copy().reshape(slab.shape)

    def build(self, progress: Progress = ignore_progress, limit: int = DEFAULT_CACHE_LIMIT) -> None:
        """Make or finish the copy, evicting others so that all together take at most `limit` bytes.

        Call it on every opening: it returns at once if the copy is whole, and marks it as recently used.
        It runs on the calling thread alone, which leaves the other cores to the picture.
        """
        missing, whole = self._missing(), self.geometry.region.size
        left = sum(column.size for column in missing)
        try:
            self._make_room(sum(map(_stored_bytes, missing)), limit)
        except OSError as error:
            raise SeisvizError(
                f"Cannot keep a bricked copy in {bricks_root()}: {error.strerror or error}. "
                "Time slices will be slow until that folder can be written."
            ) from error
        for column in missing:
            progress(1 - left / whole)
            with replacing(self._file(column)) as temporary:
                self._copy(column, temporary)
                if state_of(self.paths) != self._state:
                    raise SeisvizError(f"{self.paths[0]} has changed since it was opened. Open it again.")
            left -= column.size
        progress(1.0)

    def _copy(self, column: Region, path: Path) -> None:
        with path.open("wb") as file:
            for slab in slabs(column):
                check_cancelled()
                bricks = np.ascontiguousarray(self.source.read(slab).transpose(2, 0, 1))
                for seal, brick in enumerate(bricks, self._seal(column) + slab.start[2]):
                    file.write(brick.data)
                    file.write(check_of(brick, seal))

    def _seal(self, column: Region) -> int:
        return zlib.crc32(f"{self._folder.name} {column}".encode())

    def _make_room(self, needed: int, limit: int) -> None:
        for stale in set(bricks_root().glob(f"{self._origin}-*")) - {self._folder}:
            shutil.rmtree(stale, ignore_errors=True)
        size = sum(map(_stored_bytes, self._columns(self.geometry.region)))
        if size > limit:
            raise SeisvizError(
                f"A bricked copy would take {size_in_words(size)}, over the cache limit of "
                f"{size_in_words(limit)}. Time slices will be slow until you raise the limit."
            )
        self._folder.mkdir(parents=True, exist_ok=True)
        # The folder's own time says when it was last used.
        os.utime(self._folder)
        for leftover in self._folder.glob("*.partial"):
            with suppress(OSError):
                if time.time() - leftover.stat().st_mtime > _ABANDONED_SECONDS:
                    leftover.unlink()
        others = [copy for copy in by_age() if copy != self._folder]
        held = sum(map(folder_bytes, others))
        available = shutil.disk_usage(self._folder).free + held - SPARE_DISK_BYTES
        if needed > max(available, 0):
            raise SeisvizError(
                f"A bricked copy needs {size_in_words(needed)} more, and {bricks_root()} has too little "
                "room. Time slices will be slow until you free some."
            )
        evict(others, min(limit - size, available - needed) if needed else limit - size)

    def _columns(self, region: Region) -> list[Region]:
        whole = self.geometry.region
        (row, across, _), (last_row, last_across, _) = region
        return [
            Region((i, j, 0), (i + _SIDE, j + _SIDE, whole.stop[2])).clipped(whole)
            for i in range(row - row % _SIDE, last_row, _SIDE)
            for j in range(across - across % _SIDE, last_across, _SIDE)
        ]

    def _file(self, column: Region) -> Path:
        return self._folder / f"{column.start[0]}_{column.start[1]}"

    def _missing(self) -> list[Region]:
        columns = self._columns(self.geometry.region)
        return [column for column in columns if _file_bytes(self._file(column)) != _stored_bytes(column)]


def _itself(source: Volume) -> Volume:
    return source


def _stored_bytes(column: Region) -> int:
    return 4 * column.size + CHECK_BYTES * column.shape[2]


def _file_bytes(path: Path) -> int:
    return (file_stamp(path) or (0, 0))[0]
