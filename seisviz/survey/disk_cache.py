"""What is kept on disk between runs, all under one limit: bricked copies, header scans and dear results.

Nothing here may give a wrong value or raise. A folder's name holds the state of its sources and of our own
code, files appear whole or not at all, and every read is checked, so the worst that can happen is a miss.
"""

import functools
import hashlib
import os
import shutil
import sys
import threading
import time
import uuid
import zlib
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from .files import cache_folder
from .volume import digest

DEFAULT_CACHE_LIMIT = 100 * 10**9
SPARE_DISK_BYTES = 10**9
CHECK_BYTES = 4
_BETWEEN_COUNTS = 10**9
"""Other programs write here too, so the room is counted again after so many bytes."""
_FULL_SECONDS = 30
_PARTS_BEHIND_VALUES = ("survey", "formats", "simd", "attributes", "engine", "interpret")


class Allowance:
    """How much may be written."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self.keeps_results = False
        """The app turns it on. A script passes over a cube once, and would only fill the disk."""
        self.set_limit(DEFAULT_CACHE_LIMIT)

    def set_limit(self, limit: int) -> None:
        self.limit, self._room, self._full_until = limit, 0, 0.0

    def take(self, size: int, folder: Path) -> bool:
        """Room for `size` more bytes in `folder`, made if need be from what has been used least lately."""
        with self._lock:
            if size > self._room and time.monotonic() >= self._full_until:
                self._room = self._count(size, folder)
                self._full_until = time.monotonic() + _FULL_SECONDS * (size > self._room)
            granted = size <= self._room
            self._room -= size * granted
            return granted

    def _count(self, size: int, folder: Path) -> int:
        own_copy = bricks_root() / folder.parent.name.partition("-")[0]
        held, used = by_age(), cache_usage()
        most = min(self.limit, used + shutil.disk_usage(cache_folder()).free - SPARE_DISK_BYTES)
        if used + size > most > size:
            others = [each for each in held if each != folder and not str(each).startswith(str(own_copy))]
            wanted = size + min(most // 10, _BETWEEN_COUNTS)
            evict(others, most - wanted - (used - sum(map(folder_bytes, others))))
            used = cache_usage()
        return min(most - used, max(_BETWEEN_COUNTS, size))


allowance = Allowance()


class Folder:
    """Files worked out from `sources`, as those are now. `key` names everything else that they depend on."""

    def __init__(self, sources: Sequence[Path], key: str) -> None:
        self._files = [path for path in sources if not os.path.isdir(path)]
        self._files_state = state_of(self._files)
        state = digest(state_of(sources), _code_state())
        self.path = cache_folder() / "results" / f"{origin_of(sources)}-{state}" / key
        self.touch()

    @property
    def is_current(self) -> bool:
        return state_of(self._files) == self._files_state

    def touch(self) -> None:
        """The folder's own time says when it was last used."""
        with suppress(OSError):
            os.utime(self.path)

    def names(self) -> list[str]:
        try:
            return [name for name in os.listdir(self.path) if not name.startswith(".")]
        except OSError:
            return []

    def write(self, name: str, pieces: Sequence[Any]) -> bool:
        """Each of these buffers is followed by its check. False if there is no room."""
        temporary = self.path / f".{uuid.uuid4().hex[:12]}.partial"
        views = [memoryview(piece).cast("B") for piece in pieces]
        try:
            cache_folder().mkdir(parents=True, exist_ok=True)
            if not (self.is_current and allowance.take(sum(len(v) + CHECK_BYTES for v in views), self.path)):
                return False
            if not self.path.is_dir():
                self._begin()
            seal = self.seal(name)
            with temporary.open("wb", buffering=2**20) as file:
                for place, view in enumerate(views):
                    file.write(view)
                    file.write(check_of(view, seal + place))
            os.replace(temporary, self.path / name)
            return True
        except OSError:
            self.remove(temporary.name)
            return False

    def read(self, name: str) -> bytes | None:
        """A file that was written as one piece."""
        try:
            stored = (self.path / name).read_bytes()
        except OSError:
            return None
        content = stored[:-CHECK_BYTES]
        return content if stored[-CHECK_BYTES:] == check_of(content, self.seal(name)) else None

    def seal(self, name: str) -> int:
        """It starts the checks, so that a sound file under another's name fails them."""
        return zlib.crc32(f"{self.path.parent.name}/{self.path.name}/{name}".encode())

    def remove(self, name: str) -> None:
        with suppress(OSError):
            (self.path / name).unlink()

    def _begin(self) -> None:
        family = self.path.parent
        for stale in set(family.parent.glob(f"{family.name.partition('-')[0]}-*")) - {family}:
            shutil.rmtree(stale, ignore_errors=True)
        self.path.mkdir(parents=True, exist_ok=True)


def check_of(content: Any, seal: int) -> bytes:
    return zlib.crc32(content, seal % 2**32).to_bytes(CHECK_BYTES, "little")


def origin_of(sources: Iterable[Path]) -> str:
    return digest([str(path) for path in sources])


def state_of(sources: Iterable[Path]) -> str:
    """It changes with any write to these files or folders, even one that puts the modified time back."""
    states: list[object] = []
    for source in sources:
        inside = sorted(os.path.join(top, name) for top, _, names in os.walk(source) for name in names)
        for path in inside or [str(source)]:
            with suppress(OSError):
                status = os.stat(path)
                # Windows keeps no time of the last change, but a file that replaces another has a new number.
                changed = status.st_ino if sys.platform == "win32" else status.st_ctime_ns
                states.append((path, status.st_size, status.st_mtime_ns, changed))
    return digest(states)


@functools.cache
def _code_state() -> str:
    """A version number would miss the changes between releases."""
    library, state = Path(__file__).parents[1], hashlib.blake2b()
    for part in _PARTS_BEHIND_VALUES:
        for source in sorted((library / part).rglob("*.py")):
            state.update(source.read_bytes())
    # A desktop bundle has no sources, and changes only as a whole.
    return state.hexdigest() if Path(__file__).exists() else state_of([Path(sys.executable)])


def bricks_root() -> Path:
    return cache_folder() / "bricks"


def by_age() -> list[Path]:
    """The folders that are evicted whole, the least recently used first."""
    ages = {}
    for folder in (*bricks_root().glob("*-*"), *cache_folder().glob("results/*-*/*")):
        with suppress(OSError):
            ages[folder] = folder.stat().st_mtime_ns
    return sorted(ages, key=ages.__getitem__)


def evict(folders: Sequence[Path], limit: int) -> None:
    """From the first on, until the rest take at most `limit` bytes."""
    sizes = [folder_bytes(folder) for folder in folders]
    left = sum(sizes)
    for folder, size in zip(folders, sizes, strict=True):
        if left > limit:
            shutil.rmtree(folder, ignore_errors=True)
            left -= size


def folder_bytes(folder: Path) -> int:
    total = 0
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            with suppress(OSError):
                total += entry.stat().st_size
    return total


def cache_usage() -> int:
    return sum(map(folder_bytes, by_age()))


def clear_cache(limit: int = 0) -> None:
    """Delete the least recently used until at most `limit` bytes remain. Open volumes carry on without."""
    evict(by_age(), limit)
