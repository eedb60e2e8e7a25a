"""Keeping the pictures up with the plan: compute what is seen, and paint it."""

import functools
import time
from collections.abc import Hashable, Iterable, Mapping

import numpy as np
from PySide6.QtCore import QObject, Signal

from seisviz.display.painting import Order, Picture, paint
from seisviz.display.sheets import Sheet
from seisviz.engine.budget import budget
from seisviz.scene.visibility import Ranks

from ..state.session import Session
from ..widgets.builders import single_shot
from ..work.pool import Job, Pool
from .prefetch import Prefetch
from .tile_jobs import is_quick, sample_jobs, tile_jobs
from .warm_up import WarmUp

_HOLD_SECONDS, _LONGEST_HOLD_SECONDS, _RECONSIDER_MS = 0.06, 0.25, 25
"""A finished picture waits for a finished successor, rather than flicker, if that is coming soon."""
_PARTIAL_FRAME_MS = 150
_FIRST_TILES_MS = 10
"""Drawing takes cores from computing, so tiles are shown in batches."""
_SLOW_PAINT_MS = 60


class Preview(QObject):
    updated = Signal()
    """Time to redraw from `pictures` and the session's plan."""
    progressed = Signal()
    failed = Signal(object)

    def __init__(self, session: Session, warm_up: WarmUp) -> None:
        super().__init__(session)
        self._session, self._warm_up = session, warm_up
        self._batch = single_shot(self, _PARTIAL_FRAME_MS, self._paint)
        self._slow = single_shot(self, _SLOW_PAINT_MS, self.updated.emit)
        self._first_frame = single_shot(self, _SLOW_PAINT_MS, warm_up.release)
        self.updated.connect(self._after_first_frame)
        self._start_pools()
        self._forget()
        session.opened.connect(self._forget)
        warm_up.advanced.connect(self._carry_on)

    def _after_first_frame(self) -> None:
        if self._latest or not self._painting:
            self.updated.disconnect(self._after_first_frame)
            self._first_frame.start()

    def _start_pools(self) -> None:
        self._painters = Pool(self, min(budget.threads, 3))
        self._workers = Pool(self, budget.threads, niceness=5)
        self.prefetch = Prefetch(self._session, self._warm_up)
        self._painters.finished.connect(self._painted)
        self._workers.finished.connect(self._computed)
        self.prefetch.progressed.connect(self.progressed)

    def _forget(self) -> None:
        self.pictures: dict[str, Picture] = {}
        self._latest: dict[str, Picture] = {}
        self._orders: dict[str, Order] = {}
        self._ranks: Mapping[str, Ranks] = {}
        self._held_since: dict[str, float] = {}
        self._painting: dict[Hashable, str] = {}
        self._pending: dict[Hashable, list[Sheet]] = {}
        self._broken: set[Sheet] = set()
        """They are not tried again until they have left the views."""
        self._most_pending = 0

    def close(self) -> None:
        for timer in (self._batch, self._slow, self._first_frame):
            timer.stop()
        self.prefetch.close()
        for pool in (self._painters, self._workers):
            pool.finished.disconnect()
            pool.close()
        self._forget()

    def restart(self) -> None:
        """After a change of budget."""
        ranks = self._ranks
        self.close()
        self._start_pools()
        self._warm_up.release()
        if ranks:
            self.want(ranks)

    @property
    def settled(self) -> bool:
        """Whether the pictures are all that they will be."""
        return not (self._pending or self._painting or self._held_since or self._batch.isActive())

    @property
    def idle(self) -> bool:
        return self.settled and self.prefetch.idle

    @property
    def progress(self) -> tuple[str, float] | None:
        if self._pending:
            return "Computing", 1 - len(self._pending) / self._most_pending
        return self.prefetch.progress

    def want(self, ranks: Mapping[str, Ranks]) -> None:
        """Show the session's plan in these slots; `updated` follows."""
        self._ranks = ranks
        self._orders = {slot: self._session.plan.order(slot) for slot in ranks}
        for store in (self.pictures, self._latest, self._held_since):
            for slot in store.keys() - ranks.keys():
                del store[slot]
        self._broken &= {sheet for order in self._orders.values() for sheet in order.every_sheet}
        self._schedule()
        self._paint()
        if not (self._painting or self._held_since):
            self.updated.emit()
        elif not self._slow.isActive():
            self._slow.start()

    def _schedule(self) -> None:
        if not self._orders:
            return
        survey, selected = self._session.plan.survey, self._session.selected_coat
        samples = [
            sheet
            for order in self._orders.values()
            for sheet in order.samples.values()
            if not is_quick(sheet)
        ]
        histogram = [survey.sheets.get(survey.sample, selected.ranged)] if selected else []
        ranging, tiles = sample_jobs([*samples, *histogram]), tile_jobs(self._orders, self._ranks)
        # The first of the sample is enough to colour the first tiles by.
        jobs = [*ranging[:1], *tiles[: budget.threads], *ranging[1:], *tiles[budget.threads :]]
        jobs = [(job, sheets) for job, sheets in jobs if self._broken.isdisjoint(sheets)]
        self._most_pending = max(len(jobs), self._most_pending if self._pending else 0)
        self._pending = {job.key: sheets for job, sheets in jobs}
        self._workers.replace(
            job for job, sheets in jobs if all(self._warm_up.is_ready(s.volume) for s in sheets)
        )
        self.prefetch.stand_aside()
        self.progressed.emit()

    def _carry_on(self) -> None:
        self._schedule()
        self._paint()

    def _computed(self, job: Job, outcome: object) -> None:
        sheets = self._pending.pop(job.key, None)
        if sheets is None:
            return
        if isinstance(outcome, Exception):
            self._give_up(sheets, outcome)
        if not self._pending:
            self._paint()
            if not self._painting:
                self.updated.emit()
        else:
            self._paint_soon(_FIRST_TILES_MS if self._awaits_first_tiles else _PARTIAL_FRAME_MS)
        self.progressed.emit()

    @property
    def _awaits_first_tiles(self) -> bool:
        return not any(
            picture.current.any()
            for slot, picture in self._latest.items()
            if not self._is_whole(slot, picture)
        )

    def _give_up(self, sheets: Iterable[Sheet], error: Exception) -> None:
        self._broken.update(sheet for sheet in sheets if not sheet.done.all())
        self._schedule()
        self.failed.emit(error)

    def _paint_soon(self, milliseconds: int = _PARTIAL_FRAME_MS) -> None:
        if not 0 <= self._batch.remainingTime() <= milliseconds:
            self._batch.start(milliseconds)

    def _paint(self) -> None:
        """Paint every slot that is behind. They are shown together, so one edit costs one frame."""
        if self._painting:
            return
        self._batch.stop()
        jobs = []
        for slot, order in self._orders.items():
            earlier = self._latest.get(slot)
            unread = [
                sheet
                for sheet in order.every_sheet
                if is_quick(sheet) and not sheet.done.all() and sheet not in self._broken
            ]
            if unread or earlier is None or earlier.is_behind(order):
                jobs.append(Job(object(), functools.partial(_read_and_paint, unread, order, earlier)))
                self._painting[jobs[-1].key] = slot
        self._painters.replace(jobs)
        if not jobs and self._held_since:
            self._publish()
        if self.settled and self._orders and self.prefetch.idle:
            self.prefetch.resume(self._ranks)

    def _painted(self, job: Job, outcome: Picture | Exception) -> None:
        slot = self._painting.pop(job.key, None)
        if slot is None:
            return
        if slot in self._orders and isinstance(outcome, Picture):
            self._latest[slot] = outcome
        elif slot in self._orders and isinstance(outcome, Exception):
            self._held_since.pop(slot, None)
            self._give_up(filter(is_quick, self._orders.pop(slot).every_sheet), outcome)
        if not self._painting:
            self._publish()
            if self._pending and all(
                self._latest[s].order.key == o.key for s, o in self._orders.items() if s in self._latest
            ):
                self._paint_soon()
            else:
                self._paint()

    def _is_whole(self, slot: str, picture: Picture) -> bool:
        seen = np.isfinite(self._ranks[slot])
        return seen.shape == picture.stamps.shape and bool(picture.current[seen].all())

    def _publish(self) -> None:
        now, news = time.monotonic(), False
        for slot, picture in self._latest.items():
            shown = self.pictures.get(slot)
            if shown is picture:
                continue
            if shown is not None and shown.face.key != picture.face.key and self._pending:
                waited = now - self._held_since.setdefault(slot, now)
                soon = waited < _HOLD_SECONDS + _LONGEST_HOLD_SECONDS * (
                    1 - len(self._pending) / self._most_pending
                )
                if picture.blank or (
                    soon and self._is_whole(slot, shown) and not self._is_whole(slot, picture)
                ):
                    self._paint_soon(_PARTIAL_FRAME_MS if picture.blank else _RECONSIDER_MS)
                    continue
            self._held_since.pop(slot, None)
            self.pictures[slot], news = picture, True
        if news:
            self._slow.stop()
            self.updated.emit()
        elif self._held_since:
            self._slow.stop()


def _read_and_paint(unread: Iterable[Sheet], order: Order, earlier: Picture | None) -> Picture:
    for sheet in unread:
        sheet.fill_at_once()
    return paint(order, earlier)
