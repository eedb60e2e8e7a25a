"""What a click in a view does: track or erase a horizon, draw a line, or place the box."""

from collections import deque
from collections.abc import Callable
from typing import Literal

import numpy as np
from msgspec.structs import replace
from PySide6.QtCore import QObject, Qt, Signal

from seisviz.display.marks import BOX_COLOUR, LINE_COLOUR, Line, Mark, Patch
from seisviz.engine.flattening import datum
from seisviz.scene.picking import Hit
from seisviz.scene.world import Points
from seisviz.survey.horizon import Horizon
from seisviz.survey.horizon_edits import DEFAULT_MIN_COHERENCE, erased, smoothed
from seisviz.survey.progress import Progress
from seisviz.survey.region import Region, triple
from seisviz.workspace.edits import point_at, unused_name, with_box, with_horizon, with_item
from seisviz.workspace.model import ArbitraryLine
from seisviz.workspace.picks import Picks

from .activity import Activities
from .session import Selection, Session

Mode = Literal["browse", "track", "erase", "line", "box"]
HorizonEdit = Callable[[Horizon | None, Progress], Horizon]
_HINTS = {
    "browse": "",
    "track": "Click a reflector on a section to track it; click again across faults. Esc ends.",
    "erase": "Drag over the horizon to rub out its picks. Esc ends.",
    "line": "Click the bends of the line on the map; double-click or Enter ends it, Esc drops it.",
    "box": "Drag on the map for the box's sides, and on a section for its top and base. Esc ends.",
}


class Tools(QObject):
    switched = Signal()
    sketched = Signal()

    def __init__(self, session: Session, activities: Activities) -> None:
        super().__init__(session)
        self._session, self._activities = session, activities
        self.mode: Mode = "browse"
        self.event_kind, self.min_coherence, self.eraser_traces = "nearest", DEFAULT_MIN_COHERENCE, 8
        self._stroke: list[Hit] = []
        self._starting_horizon = False
        self._edits: deque[tuple[str, HorizonEdit]] = deque()
        session.opened.connect(self._reset)

    def _reset(self) -> None:
        self._edits.clear()
        self.switch("browse")

    @property
    def cursor(self) -> Qt.CursorShape | None:
        return None if self.mode == "browse" else Qt.CursorShape.CrossCursor

    @property
    def hint(self) -> str:
        return _HINTS[self.mode]

    def switch(self, mode: Mode) -> None:
        self.mode, self._stroke, self._starting_horizon = mode, [], False
        self.switched.emit()
        self.sketched.emit()

    def start_horizon(self) -> None:
        self.switch("track")
        self._starting_horizon = True

    def press(self, hit: Hit) -> bool:
        """Whether the tool takes this press."""
        if self.mode == "browse" or (self.mode == "track" and not np.isfinite(hit.indices).all()):
            return False
        if self.mode == "track":
            self._seed(hit)
        else:
            self._stroke = [*self._stroke, hit] if self.mode == "line" else [hit]
            self.sketched.emit()
        return True

    def drag(self, hit: Hit) -> None:
        if self._stroke and self.mode in ("erase", "box") and hit.slot == self._stroke[0].slot:
            self._stroke = [*self._stroke, hit] if self.mode == "erase" else [self._stroke[0], hit]
            self.sketched.emit()

    def release(self) -> None:
        if self._stroke and self.mode in ("erase", "box"):
            stroke, self._stroke = self._stroke, []
            self._erase(stroke) if self.mode == "erase" else self._place_box(stroke)
            self.sketched.emit()

    def double_click(self, hit: Hit) -> None:
        if self.mode == "line":
            self.finish()
        elif self.mode == "browse":
            self._session.move({axis: index for axis, index in enumerate(hit.indices) if np.isfinite(index)})

    def finish(self) -> None:
        plan = self._session.plan
        bends = [
            point_at(plan.geometry, (*hit.indices[:2], 0))[:2] for hit in self._stroke if self.mode == "line"
        ]
        points = tuple(point for place, point in enumerate(bends) if not place or point != bends[place - 1])
        self.switch("browse")
        if len(points) > 1:
            lines = plan.workspace.lines
            line = ArbitraryLine(unused_name("Line", (each.name for each in lines)), points)
            workspace = replace(plan.workspace, lines=(*lines, line), section=f"line:{line.name}")
            self._session.edit(workspace, select=Selection("lines", len(lines)))

    def sketch(self, to_pixels: Callable[[Points], Points]) -> list[Mark]:
        """The stroke in progress, for a flat view."""
        if not self._stroke:
            return []
        if self.mode == "box":
            a, b = self._stroke[0].indices, self._stroke[-1].indices
            first = (
                np.array([b[0], a[1], a[2]])
                if self._on_map(self._stroke[0])
                else np.array([b[0], b[1], a[2]])
            )
            return [Line([to_pixels(point) for point in (a, first, b, a + b - first, a)], BOX_COLOUR, 1.5)]
        points = np.array([to_pixels(hit.indices) for hit in self._stroke])
        dots = [
            Patch(point + np.array([(-3, -3), (3, -3), (3, 3), (-3, 3)]), LINE_COLOUR) for point in points
        ]
        return [Line(points, LINE_COLOUR, 2.0), *dots]

    @staticmethod
    def _on_map(hit: Hit) -> bool:
        return hit.slot.removeprefix("pinned ").startswith(("z", "horizon:", "wall:2"))

    def _place_box(self, stroke: list[Hit]) -> None:
        plan = self._session.plan
        ends = np.rint(np.nan_to_num([stroke[0].indices, stroke[-1].indices]))
        drawn = Region(triple(ends.min(axis=0)), triple(ends.max(axis=0) + 1))
        box = plan.box
        for axis in (0, 1) if self._on_map(stroke[0]) else (0, 1, 2):
            if drawn.shape[axis] > 1:
                box = box.along(axis, drawn.start[axis], drawn.stop[axis])
        self._session.edit(with_box(plan, box))

    def _seed(self, hit: Hit) -> None:
        plan = self._session.plan
        i, j, sample = np.clip(hit.indices, 0, np.array(plan.geometry.shape) - 1)
        if plan.flatten is not None:
            sample += plan.flatten.samples[round(i), round(j)] - datum(plan.flatten)
        volume, event, least = plan.stack.stages[-1], self.event_kind, self.min_coherence

        def follow(existing: Horizon | None, progress: Progress) -> Horizon:
            from seisviz.engine.tracking import track

            return track(volume, (i, j, sample), existing, event, least, progress)

        self._queue("Tracking", follow)

    def _erase(self, stroke: list[Hit]) -> None:
        points, radius = np.array([hit.indices[:2] for hit in stroke]), self.eraser_traces

        def rub(horizon: Horizon | None, _: Progress) -> Horizon:
            assert horizon is not None
            lengths = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(points, axis=0).T))])
            for along in np.linspace(0, lengths[-1], int(2 * lengths[-1] / radius) + 2):
                i, j = (float(np.interp(along, lengths, coordinate)) for coordinate in points.T)
                horizon = erased(horizon, (i, j), radius)
            return horizon

        if self._session.selected("horizons") is None:
            self._session.said.emit("Select the horizon to erase from.")
        else:
            self._queue("Erasing", rub)

    def smooth(self) -> None:
        if self._session.selected("horizons") is not None:
            self._queue("Smoothing", lambda horizon, _: smoothed(horizon))  # type: ignore[arg-type]

    def _queue(self, title: str, edit: HorizonEdit) -> None:
        """Each edit builds on the one before, so they run one at a time."""
        self._edits.append((title, edit))
        if len(self._edits) == 1:
            self._run_next()

    def _run_next(self) -> None:
        session, (title, edit) = self._session, self._edits[0]
        survey, place = session.plan.survey, None if self._starting_horizon else session.selected("horizons")
        view = None if place is None else session.workspace.horizons[place]
        horizon = session.plan.horizons[view.name] if view else None

        def done(new: Horizon) -> None:
            workspace = session.workspace
            places = [n for n, each in enumerate(workspace.horizons) if view and each.picks is view.picks]
            if session.plan.survey is survey and places:
                session.edit(with_item(workspace, "horizons", places[0], picks=Picks.of(new)))
            elif session.plan.survey is survey and view is None:
                self._starting_horizon = False
                named = Horizon(new.z, new.geometry, "Horizon")
                session.edit(
                    with_horizon(workspace, named), select=Selection("horizons", len(workspace.horizons))
                )
            session.said.emit(f"The horizon covers {np.isfinite(new.z).mean():.0%} of the survey.")

        def ended() -> None:
            if self._edits and self._edits[0][1] is edit:
                self._edits.popleft()
                if self._edits:
                    self._run_next()

        task = self._activities.run(title, lambda progress: edit(horizon, progress), done)
        task.ended.connect(ended, Qt.ConnectionType.QueuedConnection)
