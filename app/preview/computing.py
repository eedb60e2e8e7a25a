"""Filling the sheets that the views need: drafts first, and the exact values once the hand has paused."""

import itertools
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QObject, Signal

from seisviz.display.drafts import Draft
from seisviz.display.order import Order
from seisviz.display.sheets import Sheet
from seisviz.engine.budget import budget
from seisviz.scene.visibility import Ranks

from ..widgets.builders import single_shot
from ..work.pool import Job, Pool
from .tile_jobs import is_quick, sample_jobs, tile_jobs
from .warm_up import WarmUp

_PAUSE_MS = 150
"""From a draft to its refinement, while the hand is moving."""


class Need(NamedTuple):
    """What the views together want of one slot."""

    order: Order
    ranks: Ranks
    drafts: Sequence[Draft] = ()


class _Task(NamedTuple):
    job: Job
    sheets: list[Sheet]
    stage: int
    """Each slot's first picture is stage 0, and each refinement of it one more."""
    is_draft: bool


class Computing(QObject):
    advanced = Signal(bool)
    """A job is done; and whether it was the last of its stage's drafts, or of all its stage."""
    failed = Signal(object)

    def __init__(self, parent: QObject, warm_up: WarmUp) -> None:
        super().__init__(parent)
        self._warm_up = warm_up
        self._pool = Pool(self, budget.threads, niceness=5)
        self._pool.finished.connect(self._finished)
        self._pause = single_shot(self, _PAUSE_MS, self._carry_on)
        self.forget()

    def forget(self) -> None:
        self._pending: dict[Hashable, _Task] = {}
        self._later: list[Iterator[_Task]] = []
        self._done, self._hurried = 0, False
        self._keys: list[Hashable] = []
        self.broken: set[Sheet] = set()
        """They are not tried again until they have left the views."""

    def close(self) -> None:
        self._pause.stop()
        self._pool.finished.disconnect()
        self._pool.close()
        self.forget()

    @property
    def busy(self) -> bool:
        return bool(self._pending or self._later)

    @property
    def drafting(self) -> bool:
        """Whether a first draft is on its way."""
        first = itertools.takewhile(lambda task: not task.stage, self._pending.values())
        return any(task.is_draft and self._can_run(task) for task in first)

    @property
    def fraction(self) -> float:
        return 0.0 if self._later else self._done / max(self._done + len(self._pending), 1)

    def want(self, needs: Mapping[str, Need], histogram: Iterable[Sheet], hurried: bool) -> None:
        orders = [each for need in needs.values() for each in (need.order, *(d.own for d in need.drafts))]
        self.broken &= {sheet for order in orders for sheet in order.every_sheet}
        stages = max((len(need.drafts) for need in needs.values()), default=0) + 1
        tasks = [
            _tasks(list(needs.values()), stage, histogram if stage == stages - 1 else ())
            for stage in range(stages)
        ]
        keys: list[Hashable] = [need.order.key for need in needs.values()]
        self._done, self._keys = self._done if self._pending and keys == self._keys else 0, keys
        self._pending, self._later, self._hurried = {}, tasks[1:], hurried
        self._pause.stop()
        self._add(tasks[0])
        # A tile in hand cannot be dropped at once, and would hold up the draft, or the next one.
        if not (hurried or self.drafting):
            self._refine()
        else:
            self.start()

    def start(self) -> None:
        """Again whenever more kernels are ready."""
        self._pool.replace(task.job for task in self._pending.values() if self._can_run(task))
        self.refine_soon()

    def _add(self, tasks: Iterable[_Task]) -> None:
        for task in tasks:
            if not self.broken or self.broken.isdisjoint(task.sheets):
                self._pending.setdefault(task.job.key, task)

    def refine_soon(self) -> None:
        """Once a draft is painted: refining sooner would take the cores from its painters."""
        if self._later and not self._pause.isActive() and not self.drafting:
            self._pause.start(_PAUSE_MS if self._hurried else 0)

    def _refine(self) -> None:
        self._add(itertools.chain(*self._later))
        self._later = []
        self.start()

    def _carry_on(self) -> None:
        self._refine()
        self.advanced.emit(not self._pending)

    def give_up(self, sheets: Iterable[Sheet]) -> None:
        self.broken.update(sheet for sheet in sheets if not sheet.done.all())
        self._pending = {
            key: task for key, task in self._pending.items() if self.broken.isdisjoint(task.sheets)
        }
        self.start()

    def _can_run(self, task: _Task) -> bool:
        return all(self._warm_up.is_ready(sheet.volume) for sheet in task.sheets)

    def _finished(self, job: Job, outcome: object) -> None:
        task = self._pending.pop(job.key, None)
        if task is None:
            return
        if isinstance(outcome, Exception):
            self.give_up(task.sheets)
            # If the cause is real, the exact picture meets it too, and reports it.
            if not task.is_draft:
                self.failed.emit(outcome)
        alike = (each for each in self._pending.values() if each.stage == task.stage)
        ended = not any(each.is_draft or not task.is_draft for each in alike)
        self._done += 1
        self.advanced.emit(ended)


def _tasks(needs: Sequence[Need], stage: int, histogram: Iterable[Sheet]) -> Iterator[_Task]:
    """The most urgent first."""
    drafts = [(need.drafts[stage], need.ranks) for need in needs if stage < len(need.drafts)]
    rough = _jobs(
        [Need(each.own, np.where(each.needs(np.isfinite(ranks)), 0, np.inf)) for each, ranks in drafts]
    )
    rough += tile_jobs((each.exact_sheets, ranks) for each, ranks in drafts)
    exact = _jobs([need for need in needs if stage == len(need.drafts)], histogram)
    # The legends wait for the first of the exact sample.
    legends = sample_jobs(_samples(needs))[:1] if stage == 1 else []
    for is_draft, jobs in (False, legends), (True, rough), (False, exact):
        yield from (_Task(job, sheets, stage, is_draft) for job, sheets in jobs)


def _samples(needs: Sequence[Need]) -> list[Sheet]:
    return [sheet for need in needs for sheet in need.order.samples.values() if not is_quick(sheet)]


def _jobs(needs: Sequence[Need], more_samples: Iterable[Sheet] = ()) -> list[tuple[Job, list[Sheet]]]:
    ranging = sample_jobs([*_samples(needs), *more_samples])
    tiles = tile_jobs((need.order.sheets.values(), need.ranks) for need in needs)
    # The first of the sample is enough to colour the first tiles by.
    return [*ranging[:1], *tiles[: budget.threads], *ranging[1:], *tiles[budget.threads :]]
