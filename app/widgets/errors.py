"""Telling the user what went wrong."""

import logging
import logging.handlers
from contextlib import suppress
from pathlib import Path

from PySide6.QtWidgets import QMessageBox, QWidget

from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import cache_folder

from .builders import message_box

_LOG_BYTES = 10**6


def log_path() -> Path:
    return cache_folder() / "seisviz.log"


def _log(error: BaseException) -> None:
    with suppress(OSError):
        log_path().parent.mkdir(parents=True, exist_ok=True)
        handler = logging.handlers.RotatingFileHandler(log_path(), "a", _LOG_BYTES, 1, "utf-8")
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        details = type(error), error, error.__traceback__
        handler.emit(logging.makeLogRecord({"msg": "Unexpected error", "exc_info": details}))
        handler.close()


def report(parent: QWidget, error: BaseException) -> None:
    if isinstance(error, SeisvizError):
        text = str(error)
    elif isinstance(error, MemoryError):
        text = "Out of memory. Close other programs, or lower the memory budget in Preferences."
    else:
        _log(error)
        text = "Something unexpected went wrong. Your workspace is kept."
        text += f"\n\n{error!r:.300}\n\nDetails are in {log_path()}"
    # An error that repeats on every frame must not bury the window in boxes.
    if text not in [box.text() for box in parent.findChildren(QMessageBox) if box.isVisible()]:
        message_box(parent, text).open()
