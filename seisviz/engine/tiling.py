"""Cutting a region into tiles, and working through tiles on all cores."""

import contextvars
import math
import operator
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from seisviz.survey.progress import ignore_progress, watcher
from seisviz.survey.region import Region

from .budget import budget

Item = TypeVar("Item")
Result = TypeVar("Result")

TILE_VOXELS = 2**20
_TALLEST_TILE = 512
_TYPICAL_MARGINS, _VOXELS_PER_CALL = (2, 2, 14), 15_000


def box_cost(box: Region) -> int:
    """In voxels, with its halo and the call that computes it. This decides when one box beats several."""
    return _VOXELS_PER_CALL + math.prod(map(operator.add, box.shape, _TYPICAL_MARGINS))


def even_tiles(region: Region, largest: Iterable[int]) -> list[Region]:
    """Tiles of at most `largest`, as equal as can be, so that none is mostly halo."""
    sides = [
        math.ceil(side / math.ceil(side / most)) for side, most in zip(region.shape, largest, strict=True)
    ]
    return list(region.tiles(sides))


def work_tiles(region: Region, voxels: int | None = None) -> list[Region]:
    """Tall, squarish tiles of about `voxels`; by default, enough to keep every thread busy."""
    threads = 1 if voxels else budget.threads
    voxels = voxels or min(TILE_VOXELS, max(region.size // (4 * threads), 2**14))
    rows, columns, samples = region.shape
    height = min(samples, _TALLEST_TILE)
    traces = max(voxels // height, 1)
    tile_rows = min(rows, max(math.isqrt(traces), traces // columns))
    widest = min(columns, max(traces // tile_rows, 1))
    # An odd tile out would leave the other threads idle at the end; slightly narrower ones may avoid it.
    others = math.ceil(rows / tile_rows) * math.ceil(samples / height)
    widths = range(widest, widest * 2 // 3, -1)
    width = next((each for each in widths if others * math.ceil(columns / each) % threads == 0), widest)
    return even_tiles(region, (tile_rows, width, height))


def in_parallel(work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """`map` on the budget's threads. It runs only a little ahead, so results do not pile up."""
    threads = budget.threads
    running: deque[Future[Result]] = deque()
    with ThreadPoolExecutor(threads, "seisviz") as pool:
        try:
            for item in items:
                # The copied context carries the caller's cancellation to the thread.
                running.append(pool.submit(contextvars.copy_context().run, work, item))
                if len(running) > 2 * threads:
                    yield running.popleft().result()
            while running:
                yield running.popleft().result()
        finally:
            for future in running:
                future.cancel()


def for_each(work: Callable[[Item], object], items: Iterable[Item]) -> None:
    items, progress = list(items), watcher.get() or ignore_progress
    token = watcher.set(None)  # loops within an item are no measure of the whole
    try:
        for done, _ in enumerate(in_parallel(work, items), 1):
            progress(done / len(items))
    finally:
        watcher.reset(token)
