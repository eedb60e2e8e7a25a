"""The box, for volume rendering, the summary rose and cropped exports."""

import numpy as np

from seisviz.display.marks import BOX_COLOUR, Line, Mark
from seisviz.scene.flat_view import FlatView
from seisviz.scene.picking import Hit
from seisviz.survey.region import Region, triple
from seisviz.workspace.edits import with_box
from seisviz.workspace.plan import PINNED

from ..shell.desk import Desk
from ..state.session import Session
from ..tools.tool import Tool, Touch


class BoxTool(Tool):
    hint = "Drag on the map for the box's sides, and on a section for its top and base. Esc ends."

    def __init__(self, session: Session) -> None:
        self._session = session
        self._ends: list[Hit] = []

    def reset(self) -> None:
        self._ends = []

    def press(self, touch: Touch) -> bool:
        self._ends = [touch.hit, touch.hit]
        return True

    def drag(self, touch: Touch) -> None:
        if self._ends and touch.hit.slot == self._ends[0].slot:
            self._ends[1] = touch.hit

    @property
    def _on_map(self) -> bool:
        return self._session.plan.face(self._ends[0].slot.removeprefix(PINNED)).place in ("z", "horizon")

    def release(self) -> None:
        plan = self._session.plan
        ends = np.rint(np.nan_to_num([hit.indices for hit in self._ends]))
        drawn, box = Region(triple(ends.min(axis=0)), triple(ends.max(axis=0) + 1)), plan.box
        for axis in (0, 1) if self._on_map else (2,):
            if drawn.shape[axis] > 1:
                box = box.along(axis, drawn.start[axis], drawn.stop[axis])
        self.reset()
        self._session.edit(with_box(plan, box))

    def marks(self, view: FlatView) -> list[Mark]:
        marks = view.flat.box(view.plan, view.to_pixels) if self.active or view.plan.stack.on("box") else []
        if self._ends:
            a, b = (hit.indices for hit in self._ends)
            first = np.array([b[0], (a if self._on_map else b)[1], a[2]])
            marks.append(
                Line([view.shown_at(point) for point in (a, first, b, a + b - first, a)], BOX_COLOUR, 1.5)
            )
        return marks


def install(desk: Desk) -> None:
    desk.add_tool("box", BoxTool(desk.session))
    desk.add_command(
        "box",
        "Place the &box",
        lambda: desk.tools.toggle("box"),
        "B",
        help="Drag out the box for volume rendering, the summary rose and cropped exports",
        bar=("selection-drag", "Box"),
        checked=lambda: desk.tools.mode == "box",
    )
    desk.add_command(
        "rose", "&Summary rose of the box…", desk.exports.summary_rose, "Shift+R", needs_area="A rose diagram"
    )


FEATURES = [install]
