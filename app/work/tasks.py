"""The one way to run work in the background, with progress and cancel: `run_task`."""

import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from PySide6.QtCore import QObject, QThread, Signal
from PySide6.QtWidgets import QWidget

from seisviz.survey.errors import Cancelled
from seisviz.survey.progress import Progress, cancellable

from ..widgets.errors import report

STACK_BYTES = 16 * 2**20
"""The default on macOS is too small for the compiler."""

_NICENESS = 10

_running: set["Task"] = set()


def yield_to_the_window(niceness: int) -> None:
    """Lower the priority of this thread and those it starts. On Linux Qt's priorities do nothing."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(niceness)


class _Announcer(QObject):
    started = Signal(object)


announcer = _Announcer()


class Task(QThread):
    """Runs `work(progress)`. The callbacks run in the GUI thread, and never after `cancel`."""

    ended = Signal(object)
    """Sent with the task itself, however it ended."""
    progressed = Signal(object, float)
    cancelling = Signal()
    retitled = Signal()
    _progressed = Signal(float)

    def __init__(
        self,
        work: Callable[[Progress], Any],
        on_done: Callable[[Any], object] | None,
        on_error: Callable[[Exception], object] | None,
        on_progress: Callable[[float], object] | None,
        title: str,
        window: QObject,
    ) -> None:
        super().__init__()
        self.title, self.window = title, window
        self._work, self._on_done, self._on_error, self._on_progress = work, on_done, on_error, on_progress
        self._stop = threading.Event()
        self._result: Any = None
        self._error: Exception | None = None
        self.setStackSize(STACK_BYTES)
        self._progressed.connect(self._report)
        self.finished.connect(self._deliver)

    def run(self) -> None:
        yield_to_the_window(_NICENESS)
        try:
            with cancellable(self._stop):
                self._result = self._work(self._progressed.emit)
        except Cancelled:
            self._stop.set()
        except Exception as error:
            self._error = error

    @property
    def cancelled(self) -> bool:
        return self._stop.is_set()

    def cancel(self) -> None:
        self._stop.set()
        self.cancelling.emit()

    def retitle(self, title: str) -> None:
        self.title = title
        self.retitled.emit()

    def _report(self, fraction: float) -> None:
        if not self.cancelled:
            self.progressed.emit(self, fraction)
            if self._on_progress:
                self._on_progress(fraction)

    def _deliver(self) -> None:
        self.wait()
        _running.discard(self)
        self.ended.emit(self)
        if self.cancelled:
            return
        if self._error is None:
            if self._on_done:
                self._on_done(self._result)
        elif self._on_error:
            self._on_error(self._error)
        elif isinstance(self.window, QWidget):
            report(self.window, self._error)
        else:
            raise self._error


def run_task(
    work: Callable[[Progress], Any],
    parent: QObject,
    on_done: Callable[[Any], object] | None = None,
    on_error: Callable[[Exception], object] | None = None,
    on_progress: Callable[[float], object] | None = None,
    title: str = "",
) -> Task:
    """Start `work` on its own thread. It is cancelled if `parent` is destroyed.

    With a `title`, the status bar shows its progress and can stop it. Without `on_error`, the user is told.
    """
    window = parent
    while above := window.parent():
        window = above
    task = Task(work, on_done, on_error, on_progress, title, window)
    stop = task._stop
    link = parent.destroyed.connect(lambda: stop.set())
    task.ended.connect(lambda: QObject.disconnect(link))
    _running.add(task)
    announcer.started.emit(task)
    task.start()
    return task


def tasks_running() -> bool:
    return bool(_running)


def stop_tasks() -> None:
    """Cancel every task and wait until each has cleaned up."""
    for task in _running:
        task.cancel()
    for task in list(_running):
        task.wait()
    _running.clear()
