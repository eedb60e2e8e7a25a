"""Edits of horizons. Each builds on the one before, so they run one at a time."""

from collections import deque
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QObject, Qt

from seisviz.scene.world import Points
from seisviz.survey.errors import SeisvizError
from seisviz.survey.horizon import Horizon
from seisviz.workspace.edits import with_horizon, with_item
from seisviz.workspace.horizon_work import Bench
from seisviz.workspace.model import HorizonView, Point

from ...state.session import Selection, Session
from ...work.tasks import Task, run_task


@dataclass
class _Target:
    name: str | None = None
    """None until the first seed or pick has made the horizon."""


class _Edit(NamedTuple):
    title: str
    target: _Target
    apply: Callable[[Bench], object]
    can_start: bool = False
    """Whether it may make a new horizon."""
    gesture: Hashable = None


class HorizonEditor(QObject):
    """Edits go to the horizon that was selected last, even after a layer has been selected."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self.eraser_traces, self.snaps_picks = 8.0, True
        self._target, self._selected = _Target(), ""
        self._edits: deque[_Edit] = deque()
        self._task: Task | None = None
        session.opened.connect(self._abandon)
        session.changed.connect(self._follow_selection)

    @property
    def busy(self) -> bool:
        return self._task is not None

    @property
    def target(self) -> HorizonView | None:
        return self._session.plan.horizon_views.get(f"horizon:{self._target.name}")

    def _abandon(self) -> None:
        self._edits.clear()
        self._target = _Target()
        if self._task:
            self._task.cancel()

    def _follow_selection(self) -> None:
        place = self._session.selected("horizons")
        name = "" if place is None else self._session.workspace.horizons[place].name
        if name and name not in (self._selected, self._target.name):
            self._target = _Target(name)
        self._selected = name

    def aim(self, at_new_horizon: bool) -> None:
        self._target = _Target(None if at_new_horizon else self._selected or self._target.name)

    def _in_cube(self, indices: Points) -> Points:
        plan = self._session.plan
        return np.array(plan.unflattened(np.clip(indices, 0, np.array(plan.geometry.shape) - 1)))

    def seed(self, indices: Points, instead_of: Point | None = None) -> None:
        """At a point as the views show it."""
        if np.isfinite(place := self._in_cube(indices)).all():
            self._queue("Tracking", lambda bench: bench.seed(place, instead_of), can_start=True)

    def unseed(self, seed: Point) -> None:
        self._queue("Tracking", lambda bench: bench.seed(None, seed))

    def pick(self, path: Points) -> None:
        places, snapping = np.array([self._in_cube(point) for point in path]), self.snaps_picks
        last = self._session.plan.geometry.z.count - 1
        if len(places := places[(places[:, 2] >= 0) & (places[:, 2] <= last)]):
            self._queue("Picking", lambda bench: bench.pick(places, snapping), can_start=True)

    def erase(self, path: Points) -> None:
        radius = self.eraser_traces
        self._queue("Erasing", lambda bench: bench.erase(path, radius))

    def erase_inside(self, polygon: Points) -> None:
        self._queue("Erasing", lambda bench: bench.erase_inside(polygon))

    def smooth(self) -> None:
        self._on_selected("Smoothing", Bench.smooth)

    def snap(self) -> None:
        self._on_selected("Snapping", Bench.snap)

    def fill(self, on: bool) -> None:
        self._on_selected("Filling", lambda bench: bench.set(fill=on))

    def retrack(self, **settings: Any) -> None:
        gesture = ("tracking", self._selected, *settings)
        if self._edits and self._edits[-1].gesture == gesture:  # a slider has moved on since
            self._edits.pop()
        self._on_selected("Tracking", lambda bench: bench.retrack(**settings), gesture)

    def _on_selected(self, title: str, apply: Callable[[Bench], object], gesture: Hashable = None) -> None:
        self.aim(at_new_horizon=False)
        self._queue(title, apply, gesture=gesture)

    def _queue(
        self, title: str, apply: Callable[[Bench], object], can_start: bool = False, gesture: Hashable = None
    ) -> None:
        if can_start and self._target.name and not self.target:  # undone or deleted
            self._target = _Target()
        self._edits.append(_Edit(title, self._target, apply, can_start, gesture))
        if self._task is None:
            self._run_next()

    def _run_next(self) -> None:
        self._task, plan = None, self._session.plan
        while self._edits and self._task is None:
            edit = self._edits.popleft()
            view = plan.horizon_views.get(f"horizon:{edit.target.name}")
            if view is None and (edit.target.name or not edit.can_start):
                self._session.said.emit("Select a horizon first.")
            else:
                self._start(edit, view)
        if self._task is None:
            self._session.look()  # so that the page drops any setting whose edit failed or was stopped

    def _start(self, edit: _Edit, view: HorizonView | None) -> None:
        plan = self._session.plan

        def work(progress: Callable[[float], None]) -> Bench:
            bench = Bench(plan, view, progress)
            edit.apply(bench)
            bench.finish()
            return bench

        self._task = run_task(work, self, lambda bench: self._keep(edit, view, bench), title=edit.title)
        self._task.ended.connect(self._run_next, Qt.ConnectionType.QueuedConnection)

    def _keep(self, edit: _Edit, old: HorizonView | None, bench: Bench) -> None:
        session, workspace = self._session, self._session.workspace
        places = [place for place, each in enumerate(workspace.horizons) if old and each.picks is old.picks]
        if old is None:
            place = len(workspace.horizons)
            added = with_item(with_horizon(workspace, bench.horizon), "horizons", place, **bench.changes)
            edit.target.name = added.horizons[-1].name
            session.edit(added, select=Selection("horizons", place))
        elif places:
            try:
                picks = old.picks.edited(bench.horizon)
            except SeisvizError as error:
                session.said.emit(str(error))
                return
            session.edit(
                with_item(workspace, "horizons", places[0], picks=picks, **bench.changes), edit.gesture
            )
        else:
            session.said.emit(f"{old.name} changed meanwhile, so that edit was dropped.")
            return
        session.said.emit(coverage(bench.horizon))


def coverage(horizon: Horizon) -> str:
    filled = horizon.is_filled.mean()
    words = f"Picked on {np.isfinite(horizon.z).mean() - filled:.0%} of the traces"
    return f"{words}, and filled on {filled:.0%}." if filled else f"{words}."
