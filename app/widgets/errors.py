"""Telling the user what went wrong."""

import logging
import logging.handlers
from pathlib import Path

from PySide6.QtWidgets import QMessageBox, QWidget

from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import cache_folder

from .builders import message_box

_LOG_BYTES = 10**6


def log_path() -> Path:
    return cache_folder() / "seisviz.log"


def _log(error: BaseException) -> str:
    """Returns where the details are."""
    try:
        log_path().parent.mkdir(parents=True, exist_ok=True)
        handler = logging.handlers.RotatingFileHandler(log_path(), "a", _LOG_BYTES, 1, "utf-8")
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        details = type(error), error, error.__traceback__
        handler.emit(logging.makeLogRecord({"msg": "Unexpected error", "exc_info": details}))
        handler.close()
    except OSError as failure:
        return f"Its details could not be written to {log_path()}: {failure.strerror}."
    return f"Details are in {log_path()}"


def in_words(error: BaseException) -> str:
    """What to tell the user. An unexpected error is logged."""
    if isinstance(error, SeisvizError):
        return str(error)
    if isinstance(error, MemoryError):
        return "Out of memory. Close other programs, or lower the memory budget in Preferences."
    return f"Something unexpected went wrong. Your workspace is kept.\n\n{error!r:.300}\n\n{_log(error)}"


def report(parent: QWidget, error: BaseException) -> None:
    text = in_words(error)
    # An error that repeats on every frame must not bury the window in boxes.
    if text not in [box.text() for box in parent.findChildren(QMessageBox) if box.isVisible()]:
        message_box(parent, text).open()
