"""Using idle time: the slices that the user is likely to step to, then the whole cube."""

import functools
import statistics
import time
from collections.abc import Hashable, Iterable, Mapping

from PySide6.QtCore import QObject, Signal

from seisviz.attributes.step import Step
from seisviz.display.faces import SLICE_PLACES
from seisviz.display.sheets import sheet_budget
from seisviz.engine.budget import budget
from seisviz.engine.cache import cache
from seisviz.engine.drafts import draft_of, draft_strides, lattice
from seisviz.engine.graph import StepVolume, pull_ahead, steps_behind
from seisviz.engine.tiling import even_tiles
from seisviz.scene.visibility import Ranks
from seisviz.survey.disk_cache import allowance
from seisviz.survey.region import Region
from seisviz.survey.volume import Volume

from ..state.session import Session
from ..widgets.builders import single_shot
from ..work.pool import Job, Pool
from .tile_jobs import is_quick, tile_jobs
from .warm_up import WarmUp

_PAUSE_MS = 30
_LONGEST_SECONDS = 30
_MOST_STORED = 2 * 10**9
"""Bytes of dips that are prepared though only the disk has room for them."""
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
        cube = next((each for each in self._cubes.values() if each.left and self._waiting), None)
        if cube is None:
            return None
        return (
            "Preparing dips" if cube.step.name == "dip" else "Preparing the layers",
            1 - len(cube.left) / cube.count,
        )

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
        volumes = {sheet.volume for sheet in shown if self._warm_up.is_ready(sheet.volume)}
        lattices = [lattice(plan.geometry, stride) for stride in draft_strides(plan.geometry)]
        drafts = {draft_of(volume, every) for volume in volumes for every in lattices}
        steps = _worth_keeping(volumes, [each for each in drafts if each is not None], len(lattices) > 1)
        # Steps that have left the plan may leave the cache too, so they are forgotten.
        self._cubes = {step.key: self._cubes.get(step.key) or _WholeCube(step) for step in steps}
        room = sheet_budget() - sum(sheet.nbytes for sheet in shown)
        jobs = self._neighbour_jobs(room, len(lattices) > 1)
        jobs += [job for cube in self._cubes.values() for job in cube.jobs()]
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


def _worth_keeping(volumes: Iterable[Volume], drafts: Iterable[Volume], large: bool) -> list[Step]:
    """The dips behind these volumes, then their slower steps, as far as all that they need fits the cache.

    A large survey is browsed in draft, so its drafts come before all else.
    """
    exact, drafted = (
        {step.key: step for volume in each for step in steps_behind(volume) if step.cached}
        for each in (volumes, drafts)
    )
    chosen, sizes = [], dict[str, int]()
    for step in sorted(
        (exact | drafted).values(),
        key=lambda step: (large and step.key in exact, step.name != "dip", _size(step)),
    ):
        needed = sizes | {each.key: _size(each) for each in steps_behind(step) if each.cached}
        if not step.quick and sum(needed.values()) <= 0.7 * budget.cache_bytes:
            chosen.append(step)
            sizes = needed
        elif step.name == "dip" and step.dear and allowance.limit >= _MOST_STORED >= _size(step):
            chosen.append(step)
    return chosen


def _size(step: Step) -> int:
    return step.geometry.region.size * (cache.bytes_per_voxel(step.key) or 8)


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
