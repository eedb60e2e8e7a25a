"""A progress bar with the time left, for terminals."""

from collections.abc import Iterator
from contextlib import contextmanager

from seisviz.survey.progress import Progress

_FORMAT = "{desc} {percentage:3.0f}%|{bar}| {elapsed} gone, {remaining} left"


@contextmanager
def progress_bar(label: str, fleeting: bool = False) -> Iterator[Progress]:
    """Yield a `Progress` that draws on standard error if that is a terminal, and is otherwise silent.

    A `fleeting` bar shows only if the work is slow, and is wiped afterwards.
    """
    from tqdm import tqdm

    bars: list[tqdm] = []

    def show(fraction: float) -> None:
        # Starting at the first report keeps the share that a resumed run inherits out of its speed.
        if not bars:
            bars.append(
                tqdm(
                    desc=label,
                    total=1.0,
                    initial=fraction,
                    bar_format=_FORMAT,
                    disable=None,
                    smoothing=0,
                    leave=not fleeting,
                    delay=1 if fleeting else 0,
                )
            )
        bars[0].update(min(fraction, 1.0) - bars[0].n)

    try:
        yield show
    finally:
        for bar in bars:
            bar.close()
