"""The folder in which an output grows until it is whole, and the journal that lets it resume.

`NAME.partial/` holds a lock, the unfinished data, and a journal of the columns that are safely on disk.
"""

import errno
import importlib.metadata
import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

import numpy as np

from seisviz.survey.errors import SeisvizError
from seisviz.survey.region import Region
from seisviz.survey.volume import Volume, digest

CELL_SIDE = 16
"""Traces. Progress is kept on this grid, so that it does not depend on the size of a run's columns."""
_JOURNAL_VERSION = 1
_LONGEST_NAME_BYTES = 240


def program_version() -> str:
    try:
        return importlib.metadata.version("seisviz")
    except importlib.metadata.PackageNotFoundError:
        return "unknown"


def export_identity(volume: Volume) -> str:
    """Equal for two exports only if they would write the same file."""
    described = volume.geometry, volume.name, volume.unit, volume.recipe
    return digest(_JOURNAL_VERSION, program_version(), volume.key, described)


def partial_folder(target: Path) -> Path:
    name = target.name if len(os.fsencode(target.name)) < _LONGEST_NAME_BYTES else digest(target.name)
    return target.with_name(f"{name}.partial")


class PartialOutput:
    """Holds the sole right to write `target`, from construction until `release`."""

    def __init__(self, target: Path, volume: Volume) -> None:
        self.target = target
        self.folder = partial_folder(target)
        # Named by content, so that not even a straggler on a cluster can write into another recipe's data.
        identity = export_identity(volume)
        self.data = self.folder / f"data-{identity}"
        self._journal = self.folder / f"journal-{identity}"
        self._replaced = self.folder / "replaced"
        self._done = np.zeros([-(-count // CELL_SIDE) for count in volume.shape[:2]], bool)
        self._lock = self._take_lock()

    def _take_lock(self) -> BinaryIO:
        path = self.folder / "lock"
        self.folder.mkdir(exist_ok=True)
        lock = path.open("ab")
        # The second test fails if the last holder removed the file just as we opened it.
        if _try_lock(lock) and path.exists() and os.path.samestat(os.fstat(lock.fileno()), path.stat()):
            return lock
        lock.close()
        raise SeisvizError(f"Another export is writing {self.target}. Wait for it, or choose another name.")

    def recover(self) -> None:
        """Take up what an interrupted run of the same export left, and drop what any other did."""
        self._restore_replaced()
        resumable = self.data.exists() and self._journal.exists()
        self._remove_contents(spare=(self.data, self._journal) if resumable else ())
        if resumable:
            for line in self._journal.read_bytes().splitlines():
                # A line torn by a kill lacks its full stop.
                with suppress(ValueError):
                    row, column, last_row, last_column, stop = line.split()
                    if stop == b".":
                        self._done[int(row) : int(last_row), int(column) : int(last_column)] = True

    @property
    def fraction_done(self) -> float:
        return float(self._done.mean())

    def has(self, column: Region) -> bool:
        return bool(self._done[_cells(column)].all())

    def record(self, columns: list[Region]) -> None:
        """Note columns whose data have been flushed."""
        with self._journal.open("a", encoding="ascii") as journal:
            for rows, across in map(_cells, columns):
                journal.write(f"\n{rows.start} {across.start} {rows.stop} {across.stop} .")
                self._done[rows, across] = True

    def publish(self) -> None:
        """Give the finished data their name."""
        # No portable call swaps folders in one step, so the earlier store steps aside first.
        try:
            if self.data.is_dir() and self.target.exists():
                os.replace(self.target, self._replaced)
            os.replace(self.data, self.target)
        except PermissionError as error:
            raise SeisvizError(
                f"Cannot replace {self.target}: {error.strerror}. It may be open in another program. "
                "Close it there or change its permissions, then run the export again."
            ) from error

    def release(self, keep: bool) -> None:
        try:
            self._restore_replaced()
            if not keep:
                self._remove_contents()
                with suppress(OSError):  # Windows removes no open file
                    (self.folder / "lock").unlink()
        finally:
            self._lock.close()
        if not keep:
            with suppress(OSError):
                if sys.platform == "win32":
                    (self.folder / "lock").unlink()
                self.folder.rmdir()

    def _restore_replaced(self) -> None:
        if self._replaced.exists() and not self.target.exists():
            os.replace(self._replaced, self.target)

    def _remove_contents(self, spare: tuple[Path, ...] = ()) -> None:
        # Journals go first: data without one are never trusted.
        for pattern in ("journal-" + "?" * 24, "data-" + "?" * 24, self._replaced.name):
            for path in set(self.folder.glob(pattern)) - set(spare):
                if path.is_dir():
                    shutil.rmtree(path)
                else:
                    path.unlink()


def _cells(column: Region) -> tuple[slice, slice]:
    rows, across = (
        slice(start // CELL_SIDE, -(-stop // CELL_SIDE))
        for start, stop in zip(column.start[:2], column.stop[:2], strict=True)
    )
    return rows, across


def _try_lock(file: BinaryIO) -> bool:
    """The system drops this lock when its process dies, so it is never stale."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        # Some network file systems have no locks at all; that should not stop an export.
        return error.errno in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP)
    return True
