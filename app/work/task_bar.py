"""The part of the status bar that shows titled tasks, with a way to stop them."""

import time

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressBar, QWidget

from ..widgets.builders import button, label, row, tip
from .tasks import Task, announcer

_TITLE_CHARACTERS = 48
_SECONDS_BEFORE_ESTIMATING = 1.0


def slim_bar() -> QProgressBar:
    bar = QProgressBar(textVisible=False, maximum=1000)
    bar.setFixedSize(90, 7)
    return bar


def time_left_in_words(seconds: float) -> str:
    if seconds < 59.5:
        return f"{max(round(seconds), 1)} s left"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes} min left" if hours else f"{minutes} min left"


class _Pace:
    def __init__(self) -> None:
        self.fraction, self.time_left = 0.0, ""
        self._first_reports: list[tuple[float, float]] = []

    def note(self, fraction: float) -> None:
        # The first report holds what resumed work inherits, and the wait for the second any compiling.
        self.fraction, now = fraction, time.monotonic()
        if len(self._first_reports) < 2:
            self._first_reports.append((now, fraction))
        started, before = self._first_reports[-1]
        if fraction > before and now - started >= _SECONDS_BEFORE_ESTIMATING:
            self.time_left = time_left_in_words((now - started) * (1 - fraction) / (fraction - before))


class TaskBar(QWidget):
    """It shows the newest of its window's tasks, and is hidden while there are none."""

    def __init__(self) -> None:
        super().__init__()
        self._tasks: dict[Task, _Pace] = {}
        self.title, self.bar, self.time_left = label(), slim_bar(), label(role="remark")
        self.time_left.setToolTip(tip("Estimated from the speed so far"))
        self.cancel_button = button("close", "Stop this. No partial file is left.", self._cancel)
        self.setLayout(row(self.title, self.bar, self.time_left, self.cancel_button))
        self.hide()
        announcer.started.connect(self._add)

    def _add(self, task: Task) -> None:
        if task.title and task.window is self.window():
            self._tasks[task] = _Pace()
            task.progressed.connect(self._note)
            task.retitled.connect(self._show)
            task.cancelling.connect(self._show)
            task.ended.connect(self._remove)
            self._show()

    def _note(self, task: Task, fraction: float) -> None:
        if task in self._tasks:
            self._tasks[task].note(fraction)
            self._show()

    def _remove(self, task: Task) -> None:
        del self._tasks[task]
        self._show()

    def _cancel(self) -> None:
        if self._tasks:
            next(reversed(self._tasks)).cancel()

    def _show(self) -> None:
        if self._tasks:
            task, pace = next(reversed(self._tasks.items()))
            metrics = self.fontMetrics()
            width = _TITLE_CHARACTERS * metrics.averageCharWidth()
            title = "Stopping…" if task.cancelled else task.title
            self.title.setText(metrics.elidedText(title, Qt.TextElideMode.ElideMiddle, width))
            self.bar.setValue(round(1000 * pace.fraction))
            self.time_left.setText(pace.time_left)
        self.setVisible(bool(self._tasks))
