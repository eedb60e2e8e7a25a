"""A copy of the workspace that is always up to date, for after a crash and for the next start."""

import threading
import uuid
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject

from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import settings_folder
from seisviz.workspace.model import Workspace
from seisviz.workspace.storage import SUFFIX, save_workspace

from ..state.session import Session
from ..widgets.builders import single_shot
from ..work.tasks import run_task

_SAVE_AFTER_MS = 1500


def last_session() -> Path:
    return settings_folder() / f"last-session{SUFFIX}"


def _lock(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # only its owner's death frees it
    return lock


class Recovery(QObject):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._path = settings_folder() / "recovery" / f"{uuid.uuid4().hex}{SUFFIX}"
        with suppress(OSError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
        self._lock, self._writing = _lock(self._path), threading.Lock()
        self._lock.tryLock(0)
        self._saved: Workspace | None = None
        self._timer = single_shot(self, _SAVE_AFTER_MS, lambda: run_task(lambda _: self.save(), self))
        session.changed.connect(self._note_change)

    def _note_change(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def abandoned(self) -> Path | None:
        """The newest copy left by a window that never closed."""
        for path in sorted(self._path.parent.glob(f"*{SUFFIX}"), key=lambda path: -path.stat().st_mtime):
            lock = _lock(path)
            if lock.tryLock(0):
                lock.unlock()
                return path
        return None

    def save(self) -> None:
        with self._writing, suppress(SeisvizError):  # a read-only home must not stop the work
            if self._session.is_open and (workspace := self._session.workspace) != self._saved:
                save_workspace(workspace, self._path)
                self._saved = workspace

    def adopt(self, abandoned: Path) -> None:
        """It has been restored, and this window's own copy takes over."""
        self.save()
        abandoned.unlink(missing_ok=True)

    def close(self) -> None:
        self._timer.stop()
        with suppress(SeisvizError, OSError):
            if self._session.is_open:
                save_workspace(self._session.workspace, last_session())
            self._path.unlink(missing_ok=True)
        self._lock.unlock()
