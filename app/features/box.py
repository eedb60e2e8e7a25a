"""The box, for volume rendering, the summary rose and cropped exports."""

import functools

import numpy as np
from PySide6.QtWidgets import QWidget

from seisviz.display.marks import BOX_COLOUR, Line, Mark
from seisviz.scene.flat_view import FlatView
from seisviz.scene.picking import Hit
from seisviz.survey.geometry import Geometry
from seisviz.survey.region import Region, triple
from seisviz.workspace.edits import with_box
from seisviz.workspace.plan import PINNED

from ..dialogs.survey_part import AxisBox
from ..shell.desk import Desk
from ..state.session import Session
from ..tools.modes import BROWSE, Tools
from ..tools.tool import Tool, Touch
from ..widgets.builders import button, holding, label, row, silently, tip


class BoxTool(Tool):
    hint = "Drag the box's sides on the map and its top and base on a section, or type its limits. Esc ends."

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


class BoxLimits(QWidget):
    """A strip under the views, while the box is being placed."""

    def __init__(self, session: Session, tools: Tools) -> None:
        super().__init__()
        self._session, self._tools = session, tools
        self._geometry: Geometry | None = None
        self._fields = QWidget()
        self.limits: list[tuple[AxisBox, AxisBox]] = []
        whole = button("", "Make it the whole survey", lambda: self._set(session.plan.geometry.region), "All")
        done = button("", "Leave the box as it is (Esc)", lambda: tools.switch(BROWSE), "Done")
        self._row = row(label("Box", "heading"), self._fields, None, whole, done, margin=5)
        self.setLayout(self._row)
        self.hide()
        session.changed.connect(self._refresh)
        tools.switched.connect(self._refresh)

    def _build(self, geometry: Geometry) -> None:
        self._geometry, self.limits = (
            geometry,
            [(AxisBox(axis, 0), AxisBox(axis, 0)) for axis in geometry.axes],
        )
        parts: list[QWidget] = []
        for axis, (title, (first, last)) in enumerate(zip(geometry.axis_titles, self.limits, strict=True)):
            parts += [label(f"  {title}"), first, label("to"), last]
            for end, word in ((first, "first"), (last, "last")):
                end.setButtonSymbols(AxisBox.ButtonSymbols.NoButtons)
                end.setToolTip(tip(f"The box's {word} {title.lower()}. Type it, then press Enter."))
                end.valueChanged.connect(functools.partial(self._typed, axis, end))
        earlier, self._fields = self._fields, holding(row(*parts, spacing=4))
        self._row.replaceWidget(earlier, self._fields)
        earlier.deleteLater()

    def _typed(self, axis: int, end: AxisBox, _: float) -> None:
        """An end that is typed past the other carries the box along, so that either may be typed first."""
        box, index = self._session.plan.box, end.index
        first, last, length = box.start[axis], box.stop[axis] - 1, box.shape[axis] - 1
        if end is self.limits[axis][0]:
            first, last = index, last if index <= last else index + length
        else:
            first, last = first if index >= first else index - length, index
        self._set(box.along(axis, first, last + 1).clipped(self._session.plan.geometry.region))
        self._refresh()

    def _set(self, box: Region) -> None:
        self._session.edit(with_box(self._session.plan, box))

    def _refresh(self) -> None:
        self.setVisible(placing := self._tools.mode == "box")
        if placing:
            geometry, box = self._session.plan.geometry, self._session.plan.box
            if geometry != self._geometry:
                self._build(geometry)
            for axis, (first, last), start, stop in zip(geometry.axes, self.limits, *box, strict=True):
                with silently(first, last):
                    first.setValue(axis.value(start))
                    last.setValue(axis.value(stop - 1))


def install(desk: Desk) -> None:
    desk.area.add_strip(BoxLimits(desk.session, desk.tools))
    desk.add_tool("box", BoxTool(desk.session))
    desk.add_command(
        "box",
        "Place the &box",
        lambda: desk.tools.toggle("box"),
        "B",
        help="Drag out or type the box for volume rendering, the summary rose and cropped exports",
        bar=("selection-drag", "Box"),
        checked=lambda: desk.tools.mode == "box",
    )
    desk.add_command(
        "rose",
        "&Summary rose of the box…",
        desk.exports.figures.summary_rose,
        "Shift+R",
        needs_area="A rose diagram",
    )


FEATURES = [install]
