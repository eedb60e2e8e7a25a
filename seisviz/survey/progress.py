"""Progress reports and cancellation for long work."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .errors import Cancelled

Progress = Callable[[float], None]
"""Called with the fraction done, 0 to 1."""

_stop: ContextVar[threading.Event | None] = ContextVar("stop", default=None)
watcher: ContextVar[Progress | None] = ContextVar("watcher", default=None)
"""Told of the tiles worked through, by code that is given no `Progress` of its own."""


def ignore_progress(fraction: float) -> None:
    """The `Progress` of a caller who is not watching."""


@contextmanager
def cancellable(stop: threading.Event) -> Iterator[None]:
    """Inside this block, `check_cancelled` raises once `stop` is set."""
    token = _stop.set(stop)
    try:
        yield
    finally:
        _stop.reset(token)


def check_cancelled() -> None:
    stop = _stop.get()
    if stop is not None and stop.is_set():
        raise Cancelled
