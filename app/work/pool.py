"""A pool of QThreads that works through the jobs wanted now, and drops the rest."""

import threading
from collections import deque
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, QThread, Signal

from seisviz.survey.errors import Cancelled
from seisviz.survey.progress import cancellable

from .tasks import STACK_BYTES, yield_to_the_window


class Job(NamedTuple):
    key: Hashable
    """Jobs with equal keys do the same thing."""
    run: Callable[[], Any]


class _Worker(QThread):
    def __init__(self, loop: Callable[[], None], niceness: int) -> None:
        super().__init__()
        self._loop, self._niceness = loop, niceness
        self.setStackSize(STACK_BYTES)

    def run(self) -> None:
        yield_to_the_window(self._niceness)
        self._loop()


class Pool(QObject):
    finished = Signal(object, object)
    """A job, and its result or the exception that it raised. Not sent for a job that was dropped."""

    def __init__(self, parent: QObject, threads: int, niceness: int = 0) -> None:
        super().__init__(parent)
        self._changed = threading.Condition()
        self._waiting: deque[Job] = deque()
        self._running: dict[threading.Event, Hashable] = {}
        self._closed = False
        self._workers = [_Worker(self._work, niceness) for _ in range(threads)]
        for worker in self._workers:
            worker.start(QThread.Priority.LowPriority if niceness else QThread.Priority.InheritPriority)

    def replace(self, jobs: Iterable[Job]) -> None:
        """Work through `jobs` in order. Running jobs that are not among them are cancelled."""
        wanted = {job.key: job for job in jobs}
        with self._changed:
            for stop, key in self._running.items():
                if not stop.is_set() and wanted.pop(key, None) is None:
                    stop.set()
            self._waiting = deque(wanted.values())
            self._changed.notify(len(wanted))

    @property
    def idle(self) -> bool:
        with self._changed:
            return not self._waiting and not self._running

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        self.replace([])
        for worker in self._workers:
            worker.wait()

    def _work(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting or self._closed)
                if self._closed:
                    return
                job, stop = self._waiting.popleft(), threading.Event()
                self._running[stop] = job.key
            with suppress(Cancelled):
                self.finished.emit(job, _outcome(job, stop))
            del job  # an idle worker must not keep a closed survey's file open
            with self._changed:
                del self._running[stop]


def _outcome(job: Job, stop: threading.Event) -> Any:
    try:
        with cancellable(stop):
            return job.run()
    except Cancelled:
        raise
    except Exception as error:
        return error
