"""One-off background work, shown in the status bar with a way to cancel it."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QProgressBar, QWidget

from seisviz.survey.progress import Progress

from .errors import report
from .tasks import Task, run_task
from .widgets import button, label, row


def slim_bar() -> QProgressBar:
    bar = QProgressBar(textVisible=False, maximum=1000)
    bar.setFixedSize(90, 7)
    return bar


class Activities(QWidget):
    """It shows the newest of the tasks that are running."""

    def __init__(self) -> None:
        super().__init__()
        self._tasks: dict[Task, tuple[str, float]] = {}
        self._title, self._bar = label(), slim_bar()
        self.setLayout(row(self._title, self._bar, button("close", "Stop this", self._cancel)))
        self.hide()

    @property
    def busy(self) -> bool:
        return bool(self._tasks)

    def run(
        self,
        title: str,
        work: Callable[[Progress], Any],
        on_done: Callable[[Any], object] | None = None,
        on_error: Callable[[Exception], object] | None = None,
    ) -> Task:
        def progressed(fraction: float) -> None:
            if task in self._tasks:
                self._tasks[task] = title, fraction
                self._show()

        task = run_task(
            work, self, on_done, on_error or (lambda error: report(self.window(), error)), progressed
        )
        self._tasks[task] = title, 0.0
        task.ended.connect(self._ended)
        self._show()
        return task

    def _ended(self, task: Task) -> None:
        self._tasks.pop(task, None)
        self._show()

    def _cancel(self) -> None:
        if self._tasks:
            next(reversed(self._tasks)).cancel()

    def _show(self) -> None:
        if self._tasks:
            title, fraction = next(reversed(self._tasks.values()))
            self._title.setText(title if len(title) < 48 else title[:47] + "…")
            self._bar.setValue(round(1000 * fraction))
        self.setVisible(bool(self._tasks))
