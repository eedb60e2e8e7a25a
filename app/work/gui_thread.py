"""Letting a task have a call made on the GUI thread, which alone may use OpenGL."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any

from PySide6.QtCore import QObject, Signal

from seisviz.survey.progress import check_cancelled


class GuiThread(QObject):
    _asked = Signal(object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._asked.connect(self._answer)

    def call(self, work: Callable[[], Any]) -> Any:
        """It heeds cancelling while it waits, since the GUI thread may be waiting for the task to end."""
        answer: Future[Any] = Future()
        check_cancelled()
        self._asked.emit(work, answer)
        try:
            while not wait([answer], 0.02).done:
                check_cancelled()
        finally:
            answer.cancel()
        return answer.result()

    def _answer(self, work: Callable[[], Any], answer: Future[Any]) -> None:
        if answer.set_running_or_notify_cancel():
            try:
                answer.set_result(work())
            except Exception as error:
                answer.set_exception(error)
