"""Filling the sheets that the views need: drafts first, and the exact values once the hand has paused."""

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
        self._pause = single_shot(self, _PAUSE_MS, self.start)
        self.forget()

    def forget(self) -> None:
        self._pending: dict[Hashable, _Task] = {}
        self._most_pending = 0
        self.broken: set[Sheet] = set()
        """They are not tried again until they have left the views."""

    def close(self) -> None:
        self._pause.stop()
        self._pool.finished.disconnect()
        self._pool.close()
        self.forget()

    @property
    def busy(self) -> bool:
        return bool(self._pending)

    @property
    def drafting(self) -> bool:
        """Whether a first draft is on its way."""
        return any(
            task.is_draft and not task.stage and self._can_run(task) for task in self._pending.values()
        )

    @property
    def fraction(self) -> float:
        return 1 - len(self._pending) / max(self._most_pending, 1)

    def want(self, needs: Mapping[str, Need], histogram: Iterable[Sheet], hurried: bool) -> None:
        orders = [each for need in needs.values() for each in (need.order, *(d.own for d in need.drafts))]
        self.broken &= {sheet for order in orders for sheet in order.every_sheet}
        tasks: dict[Hashable, _Task] = {}
        for task in _tasks(list(needs.values()), histogram):
            if self.broken.isdisjoint(task.sheets):
                tasks.setdefault(task.job.key, task)
        self._most_pending = max(len(tasks), self._most_pending if self._pending else 0)
        self._pending = tasks
        if hurried:
            # A tile in hand cannot be dropped at once, and would hold up the next draft.
            self._pause.start()
        self.start()

    def start(self) -> None:
        paused = self._pause.isActive()
        tasks = self._pending.values()
        self._pool.replace(task.job for task in tasks if not (paused and task.stage) and self._can_run(task))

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
        if ended and self._pause.isActive():
            self._pause.start()
        self.advanced.emit(ended)


def _tasks(needs: Sequence[Need], histogram: Iterable[Sheet]) -> Iterator[_Task]:
    """The most urgent first."""
    last = max((len(need.drafts) for need in needs), default=0)
    for stage in range(last + 1):
        drafts = [(need.drafts[stage], need.ranks) for need in needs if stage < len(need.drafts)]
        rough = _jobs(
            [Need(each.own, np.where(each.needs(np.isfinite(ranks)), 0, np.inf)) for each, ranks in drafts]
        )
        rough += tile_jobs((each.exact_sheets, ranks) for each, ranks in drafts)
        exact = _jobs(
            [need for need in needs if stage == len(need.drafts)], histogram if stage == last else ()
        )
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
