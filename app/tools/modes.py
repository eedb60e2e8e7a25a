"""What a click in a view does: track or erase a horizon, draw a line, or place the box."""

from collections.abc import Callable
from typing import Literal

import numpy as np
from msgspec.structs import replace
from PySide6.QtCore import QObject, Qt, Signal

from seisviz.display.marks import BOX_COLOUR, LINE_COLOUR, Line, Mark, Patch
from seisviz.scene.picking import Hit
from seisviz.scene.world import Points
from seisviz.survey.region import Region, triple
from seisviz.workspace.edits import point_at, with_box
from seisviz.workspace.model import ArbitraryLine, unused_name
from seisviz.workspace.plan import PINNED

from ..state.session import Selection, Session
from .horizon_editor import HorizonEditor

Mode = Literal["browse", "track", "erase", "line", "box"]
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

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self.mode: Mode = "browse"
        self.horizons = HorizonEditor(session)
        self._stroke: list[Hit] = []
        session.opened.connect(lambda: self.switch("browse"))

    @property
    def cursor(self) -> Qt.CursorShape | None:
        return None if self.mode == "browse" else Qt.CursorShape.CrossCursor

    @property
    def hint(self) -> str:
        return _HINTS[self.mode]

    def switch(self, mode: Mode) -> None:
        self.mode, self._stroke = mode, []
        self.horizons.aim(at_new_horizon=False)
        self.switched.emit()
        self.sketched.emit()

    def start_horizon(self) -> None:
        self.switch("track")
        self.horizons.aim(at_new_horizon=True)

    def press(self, hit: Hit) -> bool:
        """Whether the tool takes this press."""
        if self.mode == "browse" or (self.mode == "track" and not np.isfinite(hit.indices).all()):
            return False
        if self.mode == "track":
            self.horizons.seed(hit.indices)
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
            if self.mode == "erase":
                self.horizons.erase(np.array([hit.indices[:2] for hit in stroke]))
            else:
                self._place_box(stroke)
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

    def _on_map(self, hit: Hit) -> bool:
        return self._session.plan.face(hit.slot.removeprefix(PINNED)).place in ("z", "horizon")

    def _place_box(self, stroke: list[Hit]) -> None:
        plan = self._session.plan
        ends = np.rint(np.nan_to_num([stroke[0].indices, stroke[-1].indices]))
        drawn = Region(triple(ends.min(axis=0)), triple(ends.max(axis=0) + 1))
        box = plan.box
        for axis in (0, 1) if self._on_map(stroke[0]) else (2,):
            if drawn.shape[axis] > 1:
                box = box.along(axis, drawn.start[axis], drawn.stop[axis])
        self._session.edit(with_box(plan, box))
