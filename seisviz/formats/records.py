"""Fetching the same bytes from many equal-sized records of a file, from any thread.

Long stretches are read. Slivers (a time slice) and scattered records (a crossline) are picked from a
memory map, which takes one call where reading would take thousands. Nothing holds the file for long, so
other programs may replace, rename or delete it.
"""

import errno
import io
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.errors import SeisvizError
from seisviz.survey.progress import check_cancelled

from .mapping import Mapping, guarded

Bytes = NDArray[np.uint8]
Integers = NDArray[np.int64]

CHUNK_BYTES = 4 * 2**20
MAPPED_CHUNK_BYTES = 64 * 2**20
KEPT_MAP_BYTES = 512 * 2**20
"""Larger files are mapped a chunk at a time, so that their pages do not pile up in this process."""
KEPT_MAP_SECONDS = 0.0 if sys.platform == "win32" else 5.0
"""How long a map waits for the next read. On Windows it would lock the file's name meanwhile."""
WIDE_GAP_BYTES = 2**19
"""Records this far apart are too few in each chunk to repay mapping it."""
SLIVER = 1 / 4
SHORT_RUN = 8


class SourceFile:
    """A file as it was when first seen. It is opened for each use, so its loss is noticed."""

    def __init__(self, path: Path) -> None:
        self.path = path
        status = path.stat()
        self.size = status.st_size
        self.keeps_map = self.size <= KEPT_MAP_BYTES and KEPT_MAP_SECONDS > 0
        self.stamp = status.st_size, status.st_mtime_ns
        self._map: Mapping | None = None
        self._map_wanted_until = 0.0

    @contextmanager
    def opened(self) -> Iterator[io.FileIO]:
        try:
            with open(self.path, "rb", buffering=0) as file:
                self.check(file)
                yield file
        except FileNotFoundError as error:
            raise self.changed() from error
        except OSError as error:
            raise unreadable(self.path, error) from error

    def check(self, file: io.FileIO) -> None:
        status = os.fstat(file.fileno())
        if (status.st_size, status.st_mtime_ns) != self.stamp:
            raise self.changed()

    def changed(self) -> SeisvizError:
        return SeisvizError(f"{self.path} has changed or vanished since it was opened. Open it again.")

    def bytes_at(self, start: int, length: int) -> bytes:
        """Fewer than `length` at the end of the file."""
        with self.opened() as file:
            file.seek(min(start, self.size))
            return file.read(length)

    def mapped(self, file: io.FileIO, start: int, stop: int) -> Mapping:
        """A map that covers these bytes."""
        try:
            if not self.keeps_map:
                return Mapping(file, start, stop)
            self._map_wanted_until = time.monotonic() + KEPT_MAP_SECONDS
            if (mapping := self._map) is None or mapping.lost:
                self._map = mapping = Mapping(file, 0, self.size)
                threading.Thread(target=self._drop_idle_map, name="seisviz-map", daemon=True).start()
            return mapping
        except ValueError as error:  # shorter than the map
            raise self.changed() from error

    def _drop_idle_map(self) -> None:
        while (left := self._map_wanted_until - time.monotonic()) > 0:
            time.sleep(left)
        self._map = None


def unreadable(path: Path, error: OSError) -> SeisvizError:
    return SeisvizError(
        f"Cannot read {path}: {error.strerror or error}. Check its name, disk and permissions."
    )


class Records:
    def __init__(self, source: SourceFile, start: int, stride: int, count: int) -> None:
        self.source, self.start, self.stride, self.count = source, start, stride, count

    def gather(self, numbers: Integers, offset: int, length: int) -> Bytes:
        """A row of `length` bytes, from `offset` on, for each of the ascending record `numbers`."""
        rows = np.empty((len(numbers), length), np.uint8)
        for part, chunk in self.chunks(numbers, offset, length):
            rows[part] = chunk
        return rows

    def chunks(self, numbers: Integers, offset: int, length: int) -> Iterator[tuple[slice, Bytes]]:
        """As `gather`, a few megabytes at a time, each with the part of `numbers` that it is for."""
        pick = self._suits_map(numbers, length)
        most = max(CHUNK_BYTES // (length if pick else self.stride), 1)
        span = max(MAPPED_CHUNK_BYTES // self.stride, 1)
        first = 0
        with self.source.opened() as file:
            while first < len(numbers):
                check_cancelled()
                stop = first + most
                if pick and (not self.source.keeps_map or len(numbers) > span):
                    stop = min(stop, int(np.searchsorted(numbers, numbers[first] + span)))
                part = slice(first, stop)
                yield part, (self._pick if pick else self._read)(file, numbers[part], offset, length)
                first = stop

    def _suits_map(self, numbers: Integers, length: int) -> bool:
        if not len(numbers):
            return False
        mean_gap = int(numbers[-1] - numbers[0]) * self.stride / len(numbers)
        if not self.source.keeps_map and mean_gap > WIDE_GAP_BYTES:
            return False
        runs = 1 + int(np.count_nonzero(np.diff(numbers) != 1))
        if self.source.keeps_map and runs > SHORT_RUN:
            return True  # each read is a system call, and a wait for the interpreter's lock
        return length < SLIVER * self.stride or runs > max(SHORT_RUN, len(numbers) // SHORT_RUN)

    def _read(self, file: io.FileIO, numbers: Integers, offset: int, length: int) -> Bytes:
        rows = np.empty((len(numbers), self.stride), np.uint8)
        edges = [0, *(np.flatnonzero(np.diff(numbers) != 1) + 1).tolist(), len(numbers)]
        for first, stop in zip(edges, edges[1:], strict=False):
            file.seek(self.start + int(numbers[first]) * self.stride)
            room = rows[first:stop].data.cast("B")
            while room:
                if not (count := file.readinto(room)):
                    raise self.source.changed()
                room = room[count:]
        self.source.check(file)
        return rows[:, offset : offset + length]

    def _pick(self, file: io.FileIO, numbers: Integers, offset: int, length: int) -> Bytes:
        first, count = int(numbers[0]), int(numbers[-1] - numbers[0]) + 1
        start = self.start + first * self.stride
        mapping = self.source.mapped(file, start, start + count * self.stride)
        start += offset - mapping.start
        view: NDArray[Any] = np.ndarray(count, f"V{length}", mapping.bytes, start, (self.stride,))
        with guarded(mapping):
            picked = view.copy() if count == len(numbers) else view[numbers - first]
        self.source.check(file)
        if mapping.lost:
            raise OSError(errno.EIO, os.strerror(errno.EIO))
        return picked.view(np.uint8).reshape(-1, length)
