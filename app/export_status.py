"""Volume exports in the background, shown in the status bar."""

import os
import threading
import time
from collections import deque
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QProgressBar, QToolButton, QWidget

from seisviz.engine.export import export_volumes
from seisviz.survey.errors import SeisvizError
from seisviz.survey.progress import Progress
from seisviz.survey.volume import Volume

from .tasks import Task, run_task

_BAR_STEPS = 1000
_NAME_CHARACTERS = 28
_SECONDS_BEFORE_ESTIMATING = 1.0


class _Export(NamedTuple):
    jobs: list[tuple[Volume, Path]]
    overwrite: bool

    @property
    def title(self) -> str:
        return self.jobs[0][1].name if len(self.jobs) == 1 else f"{len(self.jobs)} volumes"


def time_left_in_words(seconds: float) -> str:
    if seconds < 59.5:
        return f"{max(round(seconds), 1)} s left"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes} min left" if hours else f"{minutes} min left"


class ExportStatus(QWidget):
    """Runs exports one after another. It is hidden while there are none."""

    finished = Signal(str)
    failed = Signal(str)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._exports: deque[_Export] = deque()
        """The one that is running, then those that wait."""
        self._task: Task | None = None
        self._cancelling = False
        self._first_reports: list[tuple[float, float]] = []
        self.label = QLabel(textFormat=Qt.TextFormat.PlainText)
        self.time_left = QLabel()
        self.time_left.setToolTip("Estimated from the speed so far")
        self.time_left.setMinimumWidth(self.fontMetrics().horizontalAdvance("00 min left"))
        self.bar = QProgressBar(maximum=_BAR_STEPS)
        self.bar.setFixedWidth(14 * self.fontMetrics().averageCharWidth() + 40)
        self.bar.setToolTip("How much is written. You can go on interpreting meanwhile.")
        self.cancel_button = QToolButton()
        self.cancel_button.setText("Cancel")
        self.cancel_button.setToolTip("Stop this export and any that are waiting. No partial file is left.")
        self.cancel_button.clicked.connect(self.cancel)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self.label, self.bar, self.time_left, self.cancel_button):
            row.addWidget(widget)
        self.hide()

    @property
    def busy(self) -> bool:
        return self._task is not None

    def start(self, jobs: Sequence[tuple[Volume, Path]]) -> None:
        """Write these in one pass. Files that exist now are replaced, so the caller must have asked."""
        wanted = list(self._exports)[self._cancelling :]
        taken = {path for export in wanted for _, path in export.jobs}
        for _, path in jobs:
            if path in taken:
                self.failed.emit(
                    f"{path.name} is being exported already. Wait for it, or choose another name."
                )
                return
        self._exports.append(_Export(list(jobs), any(os.path.exists(path) for _, path in jobs)))
        if self.busy:
            self._show_title()
        else:
            self._run_next()

    def cancel(self) -> None:
        """`busy` stays true until the partial files are gone."""
        if self._task is not None:
            self._exports = deque([self._exports[0]])
            self._cancelling = True
            self._task.cancel()
            self._show_title()

    def _run_next(self) -> None:
        self._task, self._cancelling, self._first_reports = None, False, []
        if not self._exports:
            self.hide()
            return
        export, connected = self._exports[0], threading.Event()

        def work(progress: Progress) -> None:
            connected.wait()  # or it might end before anyone listens
            export_volumes(
                export.jobs, overwrite=export.overwrite, progress=progress, keep_if_cancelled=False
            )

        self._task = run_task(work, self, self._succeed, self._fail, self._show_progress)
        self._task.finished.connect(self._tidy_if_cancelled)
        connected.set()
        self.bar.setValue(0)
        self.time_left.clear()
        self._show_title()
        self.show()

    def _succeed(self, _: None) -> None:
        export = self._exports.popleft()
        self._run_next()
        self.finished.emit(f"Exported {export.title} to {export.jobs[0][1].parent}")

    def _fail(self, error: Exception) -> None:
        export = self._exports.popleft()
        self._run_next()
        if isinstance(error, SeisvizError):
            self.failed.emit(str(error))
        elif isinstance(error, MemoryError):
            self.failed.emit(f"Memory ran out while exporting {export.title}. Lower the memory budget.")
        else:
            raise error

    def _tidy_if_cancelled(self) -> None:
        # A task that ended by itself has been dealt with already, and another may be running.
        if self._task is None or self.sender() is not self._task:
            return
        if self._cancelling:
            self._exports.popleft()
        else:  # by stop_tasks, as the window closes
            self._exports.clear()
        self._run_next()

    def _show_title(self) -> None:
        metrics, waiting = self.fontMetrics(), len(self._exports) - 1
        width = _NAME_CHARACTERS * metrics.averageCharWidth()
        title = metrics.elidedText(self._exports[0].title, Qt.TextElideMode.ElideMiddle, width)
        verb = "Cancelling" if self._cancelling else "Exporting"
        self.label.setText(f"{verb} {title}" + (f" ({waiting} waiting)" if waiting else ""))
        self.cancel_button.setEnabled(not self._cancelling or waiting > 0)

    def _show_progress(self, fraction: float) -> None:
        self.bar.setValue(round(fraction * _BAR_STEPS))
        # The first report holds what a resumed export inherits, and the wait for the second any compiling.
        now = time.monotonic()
        if len(self._first_reports) < 2:
            self._first_reports.append((now, fraction))
        started, before = self._first_reports[-1]
        elapsed = now - started
        if fraction > before and elapsed >= _SECONDS_BEFORE_ESTIMATING:
            self.time_left.setText(time_left_in_words(elapsed * (1 - fraction) / (fraction - before)))
