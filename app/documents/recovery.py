"""A copy of the workspace that is always up to date, for after a crash and for the next start."""

import os
import threading
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Literal

import msgspec
from PySide6.QtCore import QLockFile, QObject

from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import replacing, settings_folder
from seisviz.workspace.storage import SUFFIX, save_workspace

from ..state.session import Session
from ..widgets.builders import single_shot
from ..work.tasks import run_task
from .saving import WorkspaceFile

_SAVE_AFTER_MS = 1500


class Origin(msgspec.Struct, frozen=True):
    """Kept beside a copy: the file that it is a copy of."""

    path: str | None = None
    modified: int | None = None
    unsaved: bool = True
    version: Literal[1] = 1

    @classmethod
    def of(cls, copy: Path) -> "Origin":
        try:
            return msgspec.json.decode(_origin_file(copy).read_bytes(), type=cls)
        except (OSError, ValueError):  # the copy still opens, and saving it asks for a name
            return cls()

    @property
    def overtaken(self) -> bool:
        """Whether the file has been written since, so that saving the copy over it could lose work."""
        return self.path is not None and _modified(Path(self.path)) not in (self.modified, None)


def _modified(path: Path) -> int | None:
    try:
        return path.stat().st_mtime_ns
    except OSError:
        return None


def _origin_file(copy: Path) -> Path:
    return copy.with_suffix(".origin")


def last_session() -> Path:
    return settings_folder() / f"last-session{SUFFIX}"


def discard(copy: Path) -> None:
    for path in (copy, _origin_file(copy)):
        path.unlink(missing_ok=True)


def _lock(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # only its owner's death frees it
    return lock


class Recovery(QObject):
    def __init__(self, session: Session, file: WorkspaceFile) -> None:
        super().__init__(session)
        self._session, self._file = session, file
        self._path = settings_folder() / "recovery" / f"{uuid.uuid4().hex}{SUFFIX}"
        with suppress(OSError):  # the first write reports it
            self._path.parent.mkdir(parents=True, exist_ok=True)
        self._lock, self._writing = _lock(self._path), threading.Lock()
        self._lock.tryLock(0)
        self._saved: object = None
        self._failing = False
        self._timer = single_shot(self, _SAVE_AFTER_MS, lambda: run_task(lambda _: self.save(), self))
        session.changed.connect(self._note_change)
        file.renamed.connect(self._note_change)

    def _note_change(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def abandoned(self) -> Path | None:
        """The newest copy left by a window that never closed."""
        for path in sorted(self._path.parent.glob(f"*{SUFFIX}"), key=lambda path: -(_modified(path) or 0)):
            lock = _lock(path)
            if lock.tryLock(0):
                lock.unlock()
                return path
        return None

    def save(self) -> bool:
        """Whether the copy is up to date. A read-only home must not stop the work, so it is said once."""
        return self._write(self._path, unsaved=True)

    def _write(self, copy: Path, unsaved: bool) -> bool:
        with self._writing:
            if not self._session.is_open:
                return True
            own, workspace = self._file.path, self._session.workspace
            origin = Origin(str(own), _modified(own), unsaved) if own else Origin(unsaved=unsaved)
            try:
                if (copy, origin, workspace) != self._saved or not os.path.exists(copy):
                    save_workspace(workspace, copy)
                    with replacing(_origin_file(copy)) as temporary:
                        temporary.write_bytes(msgspec.json.encode(origin))
            except (SeisvizError, UnicodeError) as error:
                if not self._failing:
                    self._session.said.emit(f"No copy is kept for after a crash, so save often. {error}")
                self._failing = True
                return False
            self._saved, self._failing = (copy, origin, workspace), False
            return True

    def adopt(self, abandoned: Path) -> None:
        """It has been restored, and this window's own copy takes over."""
        if self.save():
            discard(abandoned)

    def close(self) -> None:
        self._timer.stop()
        if self._write(last_session(), self._file.unsaved):
            with suppress(OSError):  # at worst it is offered at the next start
                discard(self._path)
        self._lock.unlock()
