"""A progress bar with the time left, for terminals and notebooks."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .progress import Progress, ignore_progress, watcher

_FORMAT = "{desc} {percentage:3.0f}%|{bar}| {elapsed} gone, {remaining} left"
PATIENCE_SECONDS = 1.0
_one_at_a_time = threading.Lock()


def _is_watched() -> bool:
    is_seen = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    return is_seen and threading.current_thread() is threading.main_thread()


@contextmanager
def progress_bar(label: str, fleeting: bool = False) -> Iterator[Progress]:
    """Yield a `Progress` that draws on standard error in a terminal or a notebook, and is otherwise silent.

    A `fleeting` bar shows only if the work is slow, and is wiped afterwards. One within another is silent.
    """
    if not _is_watched() or not _one_at_a_time.acquire(blocking=False):
        yield ignore_progress
        return
    bars: list[Any] = []
    due = time.monotonic() + fleeting * PATIENCE_SECONDS

    def show(fraction: float) -> None:
        if time.monotonic() < due:
            return
        # Starting at the first report keeps the share that a resumed run inherits out of its speed.
        if not bars:
            from tqdm import tqdm

            bars.append(
                tqdm(
                    desc=label,
                    total=1.0,
                    initial=fraction,
                    bar_format=_FORMAT,
                    smoothing=0,
                    leave=not fleeting,
                )
            )
        bars[0].update(min(fraction, 1.0) - bars[0].n)

    try:
        yield show
    finally:
        _one_at_a_time.release()
        for bar in bars:
            bar.close()


@contextmanager
def waiting(label: str) -> Iterator[None]:
    """A fleeting bar for work that is one pass through tiles."""
    with progress_bar(label, fleeting=True) as progress:
        token = watcher.set(progress)
        try:
            yield
        finally:
            watcher.reset(token)
