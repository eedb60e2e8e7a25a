"""Keeping the pictures up with the plan: have what is seen computed, and paint it for each view."""

import functools
import itertools
import math
import time
from collections.abc import Hashable, Iterable, Mapping, Sequence

import numpy as np
from PySide6.QtCore import QObject, Signal

from seisviz.display.drafts import Draft
from seisviz.display.order import Order
from seisviz.display.painting import Picture, paint
from seisviz.display.sheets import Sheet, Tiles
from seisviz.display.shrinking import Factors
from seisviz.engine.budget import budget
from seisviz.engine.drafts import draft_of
from seisviz.scene.visibility import Ranks, Sight

from ..state.session import Session
from ..widgets.builders import single_shot
from ..work.pool import Job, Pool
from .computing import Computing, Need
from .drafting import drafts_for
from .first_pictures import FirstPictures
from .prefetch import Prefetch
from .tile_jobs import is_quick
from .warm_up import WarmUp

Views = Mapping[Hashable, Mapping[str, Sight]]
"""What each view sees, by slot."""
Spot = tuple[Hashable, str]
"""A view and a slot. Each view has pictures at its own resolution."""

_HOLD_SECONDS, _LONGEST_HOLD_SECONDS, _RECONSIDER_MS = 0.06, 0.25, 25
"""A finished picture waits for a finished successor, rather than flicker, if that is coming soon."""
_DRAFT_SECONDS = 1.0
"""How long a first draft is waited for. Edits meanwhile wait too, or a moving hand would never see one."""
_MOVING_SECONDS = 0.3
_PARTIAL_FRAME_MS = 150
_FIRST_TILES_MS = 10
"""Drawing takes cores from computing, so tiles are shown in batches."""
_SLOW_PAINT_MS = 60


class Preview(QObject):
    updated = Signal()
    """Time to redraw from the pictures and the session's plan."""
    progressed = Signal()
    failed = Signal(object)

    def __init__(self, session: Session, warm_up: WarmUp) -> None:
        super().__init__(session)
        self._session, self._warm_up = session, warm_up
        self._batch = single_shot(self, _PARTIAL_FRAME_MS, self._paint)
        self._slow = single_shot(self, _SLOW_PAINT_MS, self.updated.emit)
        self._first_frame = single_shot(self, _SLOW_PAINT_MS, warm_up.release)
        self._patience = single_shot(self, round(1000 * _DRAFT_SECONDS), self._carry_on)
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
        self._computing = Computing(self, self._warm_up)
        self.prefetch = Prefetch(self._session, self._warm_up)
        self._painters.finished.connect(self._painted)
        self._computing.advanced.connect(self._computed)
        self._computing.failed.connect(self.failed)
        self.prefetch.progressed.connect(self.progressed)

    def _forget(self) -> None:
        self._shown: dict[Spot, Picture] = {}
        self._latest: dict[Spot, Picture] = {}
        self._views: Views = {}
        self._next: Views | None = None
        self._needs: dict[str, Need] = {}
        self._keys: dict[str, Hashable] = {}
        """Of the plan's orders, which may be ahead of the needs."""
        self._held_since: dict[Spot, float] = {}
        self._painting: dict[Hashable, list[Spot]] = {}
        self._edited = -math.inf
        self._first = FirstPictures(self._session.plan.survey.volume) if self._session.is_open else None
        """Until the first edit."""
        self._overtaken = False
        """There was more to paint while the painters were at work."""
        self._patience.stop()
        self._computing.forget()
        draft_of.cache_clear()

    def close(self) -> None:
        for timer in (self._batch, self._slow, self._first_frame):
            timer.stop()
        self.prefetch.close()
        self._computing.close()
        self._painters.finished.disconnect()
        self._painters.close()
        self._forget()
        self._first = None

    def restart(self) -> None:
        """After a change of budget."""
        views = self._next or self._views
        self.close()
        self._start_pools()
        self._warm_up.release()
        if views:
            self.want(views)

    def pictures_of(self, view: Hashable) -> dict[str, Picture]:
        """While its successor is waited for, a picture is marked as out of date."""
        waiting = self._patience.isActive() or bool(self._held_since)
        return {
            slot: picture.outdated if waiting and picture.order.key != self._keys.get(slot) else picture
            for (viewer, slot), picture in self._shown.items()
            if viewer is view
        }

    @property
    def pictures(self) -> dict[str, Picture]:
        """The finest of each slot."""
        coarse_first = sorted(self._shown.items(), key=lambda item: -math.prod(item[1].factors))
        return {slot: picture for (_, slot), picture in coarse_first}

    @property
    def whole(self) -> bool:
        """Whether every view shows the plan, if only in draft."""
        return all(picture is not None and picture.whole for picture in self._of_the_plan())

    @property
    def sharp(self) -> bool:
        """Whether no draft on screen is coarser than its pixels."""
        return self.settled or all(picture is not None and picture.sharp for picture in self._of_the_plan())

    def _of_the_plan(self) -> Iterable[Picture | None]:
        for spot, _, need in self._spots():
            picture = self._shown.get(spot)
            yield picture if picture and self._next is None and picture.order.key == need.order.key else None

    @property
    def settled(self) -> bool:
        """Whether the pictures are all that they will be."""
        waiting = self._held_since or self._batch.isActive() or self._next is not None
        return not (self._computing.busy or self._painting or waiting)

    @property
    def idle(self) -> bool:
        return self.settled and self.prefetch.idle

    @property
    def progress(self) -> tuple[str, float] | None:
        if self._computing.busy:
            return "Refining" if self.whole else "Computing", self._computing.fraction
        return self.prefetch.progress

    def want(self, views: Views) -> None:
        """Show the session's plan in these views; `updated` follows."""
        plan, now = self._session.plan, time.monotonic()
        ranks: dict[str, Ranks] = {}
        for sights in views.values():
            for slot, sight in sights.items():
                ranks[slot] = np.minimum(ranks.get(slot, np.inf), sight.ranks)
        keys = self._keys = {slot: plan.order(slot).key for slot in ranks}
        edited = any(slot in keys and keys[slot] != need.order.key for slot, need in self._needs.items())
        if edited and self._patience.isActive():
            self._next = views
            self._redraw_soon()
            return
        moving = self._next is not None or now - self._edited < _MOVING_SECONDS
        hurried = edited and moving and self._computing.busy
        self._views, self._next, self._edited = views, None, now if edited else self._edited
        self._first = None if edited else self._first
        self._needs = {slot: self._need(slot, seen, hurried) for slot, seen in ranks.items()}
        for store in (self._shown, self._latest, self._held_since):
            for view, slot in list(store):
                if slot not in views.get(view, ()):
                    del store[view, slot]
        selected = self._session.selected_coat
        histogram = (
            [plan.survey.sheets.get(plan.survey.sample, selected.ranged)] if selected and ranks else []
        )
        self._computing.want(self._needs, histogram, hurried)
        self.prefetch.stand_aside()
        self.progressed.emit()
        if edited and self._computing.drafting:
            self._patience.start()
        self._paint()
        if self._painting or self._held_since or self._patience.isActive():
            self._redraw_soon()
        else:
            self.updated.emit()

    def _need(self, slot: str, ranks: Ranks, hurried: bool) -> Need:
        plan = self._session.plan
        order, earlier = plan.order(slot), self._needs.get(slot)
        # A setting that has changed is likely being dragged, and a wide one is slow even from kept dips.
        retuned = earlier is not None and earlier.order.sheets.keys() != order.sheets.keys()
        drafts = drafts_for(order, np.isfinite(ranks), plan.survey.sheets, hurried or retuned)
        return Need(order, ranks, drafts)

    def _redraw_soon(self) -> None:
        if not self._slow.isActive():
            self._slow.start()

    def _spots(self) -> Iterable[tuple[Spot, Sight, Need]]:
        for view, sights in self._views.items():
            for slot, sight in sights.items():
                if slot in self._needs:
                    yield (view, slot), sight, self._needs[slot]

    def _carry_on(self) -> None:
        if self._next is not None:
            self.want(self._next)
        else:
            self._computing.start()
            self._paint()

    def _computed(self, stage_ended: bool) -> None:
        if stage_ended or not self._computing.busy:
            self._paint()
            if self.settled:
                self.updated.emit()
        else:
            self._paint_soon(_FIRST_TILES_MS if self._awaits_first_tiles else _PARTIAL_FRAME_MS)
        self.progressed.emit()

    @property
    def _awaits_first_tiles(self) -> bool:
        partial = [picture for picture in self._latest.values() if not picture.whole]
        return bool(partial) and not any(picture.current.any() for picture in partial)

    def _paint_soon(self, milliseconds: int = _PARTIAL_FRAME_MS) -> None:
        if not 0 <= self._batch.remainingTime() <= milliseconds:
            self._batch.start(milliseconds)

    def _paint(self) -> None:
        """Paint every picture that is behind. They are shown together, so one edit costs one frame."""
        self._overtaken = bool(self._painting)
        if self._painting or (self._patience.isActive() and self._computing.drafting):
            return
        self._batch.stop()
        jobs: dict[Hashable, Job] = {}
        for spot, (ranks, factors), (order, _, drafts) in self._spots():
            earlier, seen = self._latest.get(spot), np.isfinite(ranks)
            unread = [
                sheet
                for each in (order, *(draft.own for draft in drafts))
                for sheet in each.every_sheet
                if is_quick(sheet) and not sheet.done.all() and sheet not in self._computing.broken
            ]
            if unread or earlier is None or earlier.is_behind(order, seen, factors, drafts):
                # Views that see a face alike share one picture.
                alike = spot[1], factors, seen.tobytes(), earlier
                work = functools.partial(
                    _read_and_paint, unread, order, earlier, seen, factors, drafts, self._first
                )
                self._painting.setdefault(jobs.setdefault(alike, Job(object(), work)).key, []).append(spot)
        self._painters.replace(jobs.values())
        if not jobs:
            self._end_round()
        if self.settled and self._needs and self.prefetch.idle:
            self.prefetch.resume({slot: need.ranks for slot, need in self._needs.items()})

    def _painted(self, job: Job, outcome: Picture | Exception) -> None:
        spots = self._painting.pop(job.key, None)
        if spots is None:
            return
        for view, slot in spots:
            if isinstance(outcome, Exception):
                self._held_since.pop((view, slot), None)
                if need := self._needs.pop(slot, None):
                    self._computing.give_up(filter(is_quick, need.order.every_sheet))
                    self.failed.emit(outcome)
            elif slot in self._views.get(view, ()):
                self._latest[view, slot] = outcome
        if not self._painting:
            self._publish()
            self._computing.refine_soon()
            if self._overtaken or self._patience.isActive() or not self._computing.busy:
                self._paint()
            else:
                self._paint_soon()

    def _end_round(self) -> None:
        """Nothing more can be painted now, so an edit that has waited for the draft has its turn."""
        if self._held_since:
            self._publish()
        self._computing.refine_soon()
        if self._patience.isActive():
            self._patience.stop()
            self._edited = time.monotonic()
        if self._next is not None:
            self.want(self._next)

    def _publish(self) -> None:
        now, news = time.monotonic(), False
        for spot, picture in self._latest.items():
            shown = self._shown.get(spot)
            if shown is picture:
                continue
            if shown is not None and shown.face.key != picture.face.key and self._computing.busy:
                waited = now - self._held_since.setdefault(spot, now)
                soon = waited < _HOLD_SECONDS + _LONGEST_HOLD_SECONDS * self._computing.fraction
                if picture.blank or (soon and shown.whole and not picture.whole):
                    self._paint_soon(_PARTIAL_FRAME_MS if picture.blank else _RECONSIDER_MS)
                    continue
            self._held_since.pop(spot, None)
            self._shown[spot], news = picture, True
        if news:
            self._slow.stop()
            self.updated.emit()
        elif self._held_since:
            self._slow.stop()


def _read_and_paint(
    unread: Sequence[Sheet],
    order: Order,
    earlier: Picture | None,
    seen: Tiles,
    factors: Factors,
    drafts: Sequence[Draft],
    first: FirstPictures | None,
) -> Picture:
    # The views' painters share the reading, and only then wait for each other.
    for sheet in itertools.chain((each for each in unread if not each.is_being_filled), unread):
        sheet.fill_at_once()
    if first and (earlier is None or earlier.factors != factors):
        earlier = first.recall(order, factors) or earlier
    picture = paint(order, earlier, seen, factors, drafts)
    if first and (earlier is None or picture.rgba is not earlier.rgba):
        first.keep(picture)
    return picture
