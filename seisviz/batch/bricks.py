"""A local copy of a trace-ordered cube, laid out so that time slices are quick.

The source already serves sections well, so the copy only has to serve flat regions. Each file holds a
column of 64 x 64 traces as a stack of bricks one sample thick, which makes any slab of it a single
contiguous read. A file appears only when it is whole, so a build resumes, and may run in two programs at
once, with no journal or lock.
"""

import os
import shutil
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from seisviz.engine.budget import budget
from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import cache_folder, replacing
from seisviz.survey.progress import Progress, check_cancelled, ignore_progress
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume, digest

from .columns import slabs
from .export import file_stamp
from .targets import size_in_words

DEFAULT_CACHE_LIMIT = 100 * 10**9
_LAYOUT_VERSION = 1
_SIDE = 64
_BRICK_BYTES = 4 * _SIDE**2
_SEEK_BYTES = 4096
"""What reaching one more trace costs: a page."""
_SPARE_DISK_BYTES = 10**9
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
        self._origin = digest([str(path) for path in source.paths] or source.key)
        self._folder = _root() / f"{self._origin}-{digest(_LAYOUT_VERSION, source.key)}"

    def __reduce__(self) -> tuple[Any, ...]:
        # Another machine has no use for this one's copy.
        return _itself, (self.source,)

    def read(self, region: Region) -> Floats:
        columns = self._columns(region)
        rows, across, samples = region.shape
        if len(columns) * samples * _BRICK_BYTES >= rows * across * (4 * samples + _SEEK_BYTES):
            return self.source.read(region)
        values = np.empty(region.shape, np.float32)
        for column in columns:
            check_cancelled()
            part = column.clipped(region)
            values[part.within(region)] = self._read_part(column, part)
        return values

    def _read_part(self, column: Region, part: Region) -> Floats:
        slab = column.along(2, part.start[2], part.stop[2])
        rows, across, samples = slab.shape
        bricks = np.empty((samples, rows, across), np.float32)
        # The file may not be built yet, or the cache may have just been cleared.
        with suppress(OSError), self._file(column).open("rb") as file:
            file.seek(4 * rows * across * slab.start[2])
            if file.readinto(bricks.data) == bricks.nbytes:
                return bricks.transpose(1, 2, 0)[part.within(slab)]
        return self.source.read(part)

    def build(self, progress: Progress = ignore_progress, limit: int = DEFAULT_CACHE_LIMIT) -> None:
        """Make or finish the copy, evicting others so that all together take at most `limit` bytes.

        Call it on every opening: it returns at once if the copy is whole, and marks it as recently used.
        It runs on the calling thread alone, which leaves the other cores to the picture.
        """
        stamps = [file_stamp(path) for path in self.paths]
        missing, whole = self._missing(), self.geometry.region.size
        left = sum(column.size for column in missing)
        try:
            self._make_room(4 * left, limit)
        except OSError as error:
            raise SeisvizError(
                f"Cannot keep a bricked copy in {_root()}: {error.strerror or error}. "
                "Time slices will be slow until that folder can be written."
            ) from error
        for column in missing:
            progress(1 - left / whole)
            with replacing(self._file(column)) as temporary:
                self._copy(column, temporary)
                if [file_stamp(path) for path in self.paths] != stamps:
                    raise SeisvizError(f"{self.paths[0]} has changed since it was opened. Open it again.")
            left -= column.size
        progress(1.0)

    def _copy(self, column: Region, path: Path) -> None:
        with path.open("wb") as file:
            for slab in slabs(column):
                check_cancelled()
                file.write(np.ascontiguousarray(self.source.read(slab).transpose(2, 0, 1)).data)

    def _make_room(self, needed: int, limit: int) -> None:
        for stale in set(_root().glob(f"{self._origin}-*")) - {self._folder}:
            shutil.rmtree(stale, ignore_errors=True)
        size = 4 * self.geometry.region.size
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
        others = [copy for copy in _copies() if copy != self._folder]
        held = sum(map(_folder_bytes, others))
        available = shutil.disk_usage(self._folder).free + held - _SPARE_DISK_BYTES
        if needed > max(available, 0):
            raise SeisvizError(
                f"A bricked copy needs {size_in_words(needed)} more, and {_root()} has too little room. "
                "Time slices will be slow until you free some."
            )
        _evict(others, min(limit - size, available - needed) if needed else limit - size)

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
        return [column for column in columns if _file_bytes(self._file(column)) != 4 * column.size]


def cache_usage() -> int:
    """The bytes that all bricked copies take."""
    return sum(map(_folder_bytes, _copies()))


def clear_cache(limit: int = 0) -> None:
    """Delete copies, least recently used first, until at most `limit` bytes remain.

    Open volumes carry on from their sources.
    """
    _evict(_copies(), limit)


def _itself(source: Volume) -> Volume:
    return source


def _root() -> Path:
    return cache_folder() / "bricks"


def _copies() -> list[Path]:
    """The least recently used first."""
    return sorted(_root().glob("*-*"), key=lambda copy: (file_stamp(copy) or (0, 0))[1])


def _evict(copies: list[Path], limit: int) -> None:
    sizes = [_folder_bytes(copy) for copy in copies]
    for place, copy in enumerate(copies):
        if sum(sizes[place:]) > limit:
            shutil.rmtree(copy, ignore_errors=True)


def _file_bytes(path: Path) -> int:
    return (file_stamp(path) or (0, 0))[0]


def _folder_bytes(folder: Path) -> int:
    return sum(map(_file_bytes, folder.glob("*")))
