"""Using idle time: the slices that the user is likely to step to, then the whole cube's dips."""

import functools
from collections.abc import Hashable, Iterable, Mapping

from PySide6.QtCore import QObject, Signal

from seisviz.attributes.step import Step
from seisviz.display.faces import SLICE_PLACES
from seisviz.display.sheets import sheet_budget
from seisviz.engine.budget import budget
from seisviz.engine.graph import pull, steps_behind
from seisviz.engine.tiling import even_tiles
from seisviz.scene.visibility import Ranks
from seisviz.survey.region import Region
from seisviz.survey.volume import Volume

from .jobs import tile_jobs
from .pool import Job, Pool
from .session import Session
from .warm_up import WarmUp
from .widgets import single_shot

_PAUSE_MS = 30
_DIP_TILE = (40, 40, 256)
"""Small, so that one in hand hardly delays what the user asks for next."""


class Prefetch(QObject):
    progressed = Signal()

    def __init__(self, session: Session, warm_up: WarmUp) -> None:
        super().__init__(session)
        self._session, self._warm_up = session, warm_up
        self._pool = Pool(self, budget.threads, niceness=15)
        self._pool.finished.connect(self._finished)
        self._pause = single_shot(self, _PAUSE_MS, self._begin)
        self._ranks: Mapping[str, Ranks] = {}
        self._waiting: set[Hashable] = set()
        self._dips: set[Hashable] = set()
        self._done: set[Hashable] = set()

    @property
    def idle(self) -> bool:
        return not self._waiting and not self._pause.isActive()

    @property
    def dips_fraction(self) -> float | None:
        left = len(self._dips & self._waiting)
        return 1 - left / len(self._dips) if left else None

    def resume(self, ranks: Mapping[str, Ranks]) -> None:
        """Once the frame in hand has been drawn."""
        self._ranks = ranks
        self._pause.start()

    def stand_aside(self) -> None:
        self._pause.stop()
        self._waiting.clear()
        self._pool.replace([])

    def close(self) -> None:
        self.stand_aside()
        self._pool.close()

    def _begin(self) -> None:
        plan = self._session.plan
        shown = {sheet for slot in self._ranks for sheet in plan.order(slot).sheets.values()}
        dips = _dip_jobs({sheet.volume for sheet in shown if self._warm_up.is_ready(sheet.volume)})
        self._dips = {job.key for job in dips}
        # Dips that have left the plan may leave the cache too.
        self._done &= self._dips
        jobs = self._neighbour_jobs(sheet_budget() - sum(sheet.values.nbytes for sheet in shown))
        jobs += [job for job in dips if job.key not in self._done]
        self._waiting = {job.key for job in jobs}
        self._pool.replace(jobs)

    def _neighbour_jobs(self, room: int) -> list[Job]:
        plan, axis, direction = self._session.plan, self._session.active_axis, self._session.direction
        slot, jobs = SLICE_PLACES[axis], []
        for step in (direction, 2 * direction, -direction) if slot in self._ranks else ():
            room -= sum(sheet.values.nbytes for sheet in plan.order(slot).sheets.values())
            if room > 0 and (order := plan.neighbour(axis, step)):
                wanted = tile_jobs({slot: order}, self._ranks)
                jobs += [
                    job for job, sheets in wanted if all(self._warm_up.is_ready(s.volume) for s in sheets)
                ]
        return jobs

    def _finished(self, job: Job, outcome: object) -> None:
        """A failure here is left to surface if the user ever looks at that place."""
        self._done.add(job.key)
        self._waiting.discard(job.key)
        self.progressed.emit()


def _dip_jobs(volumes: Iterable[Volume]) -> list[Job]:
    """For the dips behind these volumes, as far as they fit the cache with all that they need."""
    dips = {step.key: step for volume in volumes for step in steps_behind(volume) if step.name == "dip"}
    kept: set[str] = set()
    jobs = []
    for step in dips.values():
        kept |= {each.key for each in steps_behind(step) if each.cached}
        if 8 * step.geometry.region.size * len(kept) > 0.7 * budget.cache_bytes:
            break
        jobs += [
            Job((step.key, tile), functools.partial(_cache, step, tile))
            for tile in _tiles(step.geometry.region)
        ]
    return jobs


@functools.lru_cache(maxsize=1)
def _tiles(survey: Region) -> list[Region]:
    return even_tiles(survey, _DIP_TILE)


def _cache(step: Step, tile: Region) -> None:
    pull(step, tile)
