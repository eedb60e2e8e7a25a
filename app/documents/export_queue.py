"""Volume exports in the background, one after another."""

import os
from collections import deque
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Qt, Signal

from seisviz.batch.export import export_volumes
from seisviz.survey.errors import SeisvizError
from seisviz.survey.volume import Volume

from ..work.tasks import Task, run_task


class _Export(NamedTuple):
    jobs: list[tuple[Volume, Path]]
    overwrite: bool

    @property
    def title(self) -> str:
        return self.jobs[0][1].name if len(self.jobs) == 1 else f"{len(self.jobs)} volumes"


class ExportQueue(QObject):
    """Stopping the export that runs drops those that wait."""

    finished = Signal(str)
    failed = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._waiting: deque[_Export] = deque()
        self._running: tuple[_Export, Task] | None = None

    @property
    def busy(self) -> bool:
        """After a stop, until the partial files are gone."""
        return self._running is not None

    def start(self, jobs: Sequence[tuple[Volume, Path]]) -> None:
        """Write these in one pass. Files that exist now are replaced, so the caller must have asked."""
        wanted = list(self._waiting)
        if self._running and not self._running[1].cancelled:
            wanted.append(self._running[0])
        taken = {path for export in wanted for _, path in export.jobs}
        for _, path in jobs:
            if path in taken:
                words = f"{path.name} is being exported already. Wait for it, or choose another name."
                self.failed.emit(SeisvizError(words))
                return
        self._waiting.append(_Export(list(jobs), any(os.path.exists(path) for _, path in jobs)))
        if self._running:
            self._running[1].retitle(self._title(self._running[0]))
        else:
            self._run_next()

    def _title(self, export: _Export) -> str:
        return f"Exporting {export.title}" + (f" ({len(self._waiting)} waiting)" if self._waiting else "")

    def _run_next(self) -> None:
        self._running = None
        if not self._waiting:
            return
        export = self._waiting.popleft()
        task = run_task(
            lambda progress: export_volumes(
                export.jobs, overwrite=export.overwrite, progress=progress, keep_if_cancelled=False
            ),
            self,
            lambda _: self.finished.emit(f"Exported {export.title} to {export.jobs[0][1].parent}"),
            self.failed.emit,
            title=self._title(export),
        )
        task.cancelling.connect(self._waiting.clear)
        task.ended.connect(self._run_next, Qt.ConnectionType.QueuedConnection)
        self._running = export, task
