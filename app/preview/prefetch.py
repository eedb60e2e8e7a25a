"""Using idle time: the slices that the user is likely to step to, then the whole cube."""

import functools
import itertools
import statistics
import time
from collections.abc import Hashable, Mapping

from PySide6.QtCore import QObject, Signal

from seisviz.attributes.step import Step
from seisviz.display.faces import SLICE_PLACES
from seisviz.display.sheets import sheet_budget
from seisviz.engine.budget import budget
from seisviz.engine.cache import cache
from seisviz.engine.drafts import draft_of, draft_strides, lattice
from seisviz.engine.graph import StepVolume, pull_ahead
from seisviz.engine.tiling import even_tiles
from seisviz.scene.visibility import Ranks
from seisviz.survey.region import Region

from ..state.session import Session
from ..widgets.builders import single_shot
from ..work.pool import Job, Pool
from .keeping import worth_keeping
from .tile_jobs import is_quick, tile_jobs
from .warm_up import WarmUp

_PAUSE_MS = 30
_LONGEST_SECONDS = 30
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
        self._cubes: dict[str, _WholeCube] = {}

    @property
    def idle(self) -> bool:
        return not self._waiting and not self._pause.isActive()

    @property
    def progress(self) -> tuple[str, float] | None:
        if not (self._waiting and any(cube.left for cube in self._cubes.values())):
            return None
        dips = [cube for cube in self._cubes.values() if cube.step.name == "dip"]
        words, cubes = "Preparing dips", dips
        if not any(cube.left for cube in dips):
            words, cubes = "Preparing the layers", [cube for cube in self._cubes.values() if cube not in dips]
        return words, 1 - sum(len(cube.left) for cube in cubes) / sum(cube.count for cube in cubes)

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
        cache.favoured = frozenset()

    def _begin(self) -> None:
        plan = self._session.plan
        shown = {sheet for slot in self._ranks for sheet in plan.order(slot).sheets.values()}
        volumes = {sheet.volume for sheet in shown if self._warm_up.is_ready(sheet.volume)}
        lattices = [lattice(plan.geometry, stride) for stride in draft_strides(plan.geometry)]
        drafts = {draft_of(volume, every) for volume in volumes for every in lattices}
        kept = worth_keeping(volumes, [each for each in drafts if each is not None], len(lattices) > 1)
        # What was not favoured may have left the cache, so it is begun again.
        favoured = {step.key for step in kept.in_memory}
        known = {key: cube for key, cube in self._cubes.items() if key not in favoured - cache.favoured}
        self._cubes = {step.key: known.get(step.key) or _WholeCube(step) for run in kept.runs for step in run}
        cache.favoured = favoured
        room = sheet_budget() - sum(sheet.nbytes for sheet in shown)
        jobs = self._neighbour_jobs(room, len(lattices) > 1)
        for run in kept.runs:
            together = itertools.zip_longest(*(self._cubes[step.key].jobs() for step in run))
            jobs += filter(None, itertools.chain.from_iterable(together))
        self._waiting = {job.key for job in jobs}
        self._pool.replace(jobs)

    def _neighbour_jobs(self, room: int, large: bool) -> list[Job]:
        """Those of a large survey's time slice would take longer than drafts of the whole cube."""
        plan, axis, direction = self._session.plan, self._session.active_axis, self._session.direction
        slot, jobs = SLICE_PLACES[axis], []
        for step in (direction, 2 * direction, -direction) if slot in self._ranks else ():
            room -= sum(sheet.nbytes for sheet in plan.order(slot).sheets.values())
            if room > 0 and (order := plan.neighbour(axis, step)):
                jobs += [Job(each, each.fill_at_once) for each in order.sheets.values() if is_quick(each)]
                wanted = tile_jobs([(order.sheets.values(), self._ranks[slot])])
                jobs += [
                    job
                    for job, sheets in wanted
                    if all(self._warm_up.is_ready(sheet.volume) for sheet in sheets)
                    and not (large and axis == 2 and isinstance(sheets[0].volume, StepVolume))
                ]
        return jobs

    def _finished(self, job: Job, outcome: object) -> None:
        """A failure here is left to surface if the user ever looks at that place."""
        self._waiting.discard(job.key)
        self.progressed.emit()


@functools.lru_cache(maxsize=8)
def _tiles(survey: Region) -> list[Region]:
    return even_tiles(survey, _DIP_TILE)


class _WholeCube:
    """One step's tiles. Unless they are dips, they are given up if they would take long."""

    def __init__(self, step: Step) -> None:
        self.step, self.left = step, dict.fromkeys(_tiles(step.geometry.region))
        self.count, self._seconds = len(self.left), list[float]()

    def jobs(self) -> list[Job]:
        return [Job((self.step.key, tile), functools.partial(self._fill, tile)) for tile in list(self.left)]

    def _fill(self, tile: Region) -> None:
        slow = (
            len(self._seconds) > 2
            and statistics.median(self._seconds) * self.count > _LONGEST_SECONDS * budget.threads
        )
        if self.step.name == "dip" or not slow:
            started = time.thread_time()
            pull_ahead(self.step, tile)
            self._seconds.append(time.thread_time() - started)
        self.left.pop(tile, None)
        # A layer's slices are read while the window waits, and a few boxes are quicker than many.
        strip = tile.along(1, 0, self.step.geometry.shape[1])
        if not self.step.cached and cache.holding(self.step.key, strip):
            pull_ahead(self.step, strip)
