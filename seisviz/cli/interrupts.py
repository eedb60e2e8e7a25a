"""Ending long work cleanly on Ctrl-C, or when a batch queue asks."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from seisviz.survey.errors import Cancelled, SeisvizError
from seisviz.survey.progress import cancellable

_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]
"""The last is Windows' Ctrl-Break."""


@contextmanager
def stopping_on_signals(last_words: Callable[[], str]) -> Iterator[None]:
    """The first signal cancels the block, then exits with the shell's status for it. A second one kills."""
    stop = threading.Event()
    received: list[int] = []
    # Only the main thread may set handlers, and a job in the background is meant to ignore Ctrl-C.
    in_main_thread = threading.current_thread() is threading.main_thread()
    handled = [each for each in _SIGNALS if in_main_thread and signal.getsignal(each) != signal.SIG_IGN]

    def ask_to_stop(number: int, frame: object) -> None:
        received.append(number)
        stop.set()
        for each in handled:
            signal.signal(each, signal.SIG_DFL)

    earlier = {each: signal.signal(each, ask_to_stop) for each in handled}
    try:
        with cancellable(stop):
            yield
    except (Cancelled, SeisvizError):
        # The same signal reaches local workers, whose end is then no error.
        if not received:
            raise
        print(last_words(), file=sys.stderr)
        raise SystemExit(128 + received[0]) from None
    finally:
        for each, handler in earlier.items():
            signal.signal(each, handler)
