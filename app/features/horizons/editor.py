"""Tracking, erasing and smoothing. Each edit builds on the one before, so they run one at a time."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QObject, Qt

from seisviz.scene.world import Points
from seisviz.survey.errors import SeisvizError
from seisviz.survey.horizon import Horizon
from seisviz.survey.horizon_edits import DEFAULT_MIN_COHERENCE, erased, smoothed
from seisviz.survey.progress import Progress
from seisviz.workspace.edits import with_horizon, with_item

from ...state.session import Selection, Session
from ...work.tasks import Task, run_task


@dataclass
class _Target:
    name: str | None = None
    """None until the first seed has made the horizon."""


class _Edit(NamedTuple):
    title: str
    target: _Target
    apply: Callable[[Any, Progress], Horizon]


class HorizonEditor(QObject):
    """Edits go to the horizon that was selected last, even after a layer has been selected."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self.event_kind, self.min_coherence, self.eraser_traces = "nearest", DEFAULT_MIN_COHERENCE, 8.0
        self._target, self._selected = _Target(), ""
        self._edits: deque[_Edit] = deque()
        self._task: Task | None = None
        session.opened.connect(self._abandon)
        session.changed.connect(self._follow_selection)

    @property
    def busy(self) -> bool:
        return self._task is not None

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

    def seed(self, indices: Points) -> None:
        plan = self._session.plan
        i, j, sample = plan.unflattened(np.clip(indices, 0, np.array(plan.geometry.shape) - 1))
        volume, event, least = plan.stack.stages[-1], self.event_kind, self.min_coherence

        def follow(existing: Horizon | None, progress: Progress) -> Horizon:
            from seisviz.interpret.horizons.tracking import track

            return track(volume, (i, j, sample), existing, event, least, progress)

        if self._target.name and self._target.name not in plan.horizons:  # undone or deleted
            self._target = _Target()
        if np.isfinite(sample):
            self._queue("Tracking", follow)

    def erase(self, path: Points) -> None:
        radius = self.eraser_traces
        self._queue("Erasing", lambda horizon, _: erased(horizon, path, radius))

    def smooth(self) -> None:
        self.aim(at_new_horizon=False)
        self._queue("Smoothing", lambda horizon, _: smoothed(horizon))

    def _queue(self, title: str, apply: Callable[[Any, Progress], Horizon]) -> None:
        self._edits.append(_Edit(title, self._target, apply))
        if self._task is None:
            self._run_next()

    def _run_next(self) -> None:
        self._task = None
        while self._edits and self._task is None:
            edit = self._edits.popleft()
            horizon = self._session.plan.horizons.get(edit.target.name or "")
            if horizon is None and (edit.target.name or edit.title != "Tracking"):
                self._session.said.emit("Select a horizon first.")
            else:
                self._start(edit, horizon)

    def _start(self, edit: _Edit, horizon: Horizon | None) -> None:
        self._task = run_task(
            lambda progress: edit.apply(horizon, progress),
            self,
            lambda new: self._keep(edit, horizon, new),
            title=edit.title,
        )
        self._task.ended.connect(self._run_next, Qt.ConnectionType.QueuedConnection)

    def _keep(self, edit: _Edit, old: Horizon | None, new: Horizon) -> None:
        session, workspace = self._session, self._session.workspace
        places = [
            place for place, each in enumerate(session.plan.horizons.values()) if old and each.key == old.key
        ]
        if old is None:
            added = with_horizon(workspace, Horizon(new.z, new.geometry, "Horizon"))
            edit.target.name = added.horizons[-1].name
            session.edit(added, select=Selection("horizons", len(workspace.horizons)))
        elif places:
            place = next((each for each in places if workspace.horizons[each].name == old.name), places[0])
            try:
                picks = workspace.horizons[place].picks.edited(new)
            except SeisvizError as error:
                session.said.emit(str(error))
                return
            session.edit(with_item(workspace, "horizons", place, picks=picks))
        else:
            session.said.emit(f"{old.name} changed meanwhile, so that edit was dropped.")
            return
        session.said.emit(f"The horizon covers {np.isfinite(new.z).mean():.0%} of the survey.")
