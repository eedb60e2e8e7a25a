"""Arbitrary lines in the window: drawing them, and moving, adding and removing their bends."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtWidgets import QWidget

from seisviz.display.faces import LineFace
from seisviz.display.marks import LINE_COLOUR, Dots, Line, Mark
from seisviz.scene.flat_view import FlatView
from seisviz.scene.overlays.lines import line_pixels
from seisviz.scene.picking import Hit
from seisviz.scene.shapes import GRIP
from seisviz.scene.world import Points
from seisviz.workspace.edits import point_at
from seisviz.workspace.kinds.lines import with_line
from seisviz.workspace.model import MOST_LINE_POINTS

from ..panels.group import Entry, Group
from ..shell.desk import Desk
from ..state.session import Selection, Session
from ..tools.modes import BROWSE, Tools
from ..tools.tool import Tool, Touch
from ..widgets.builders import column, label

Bend = tuple[float, float]
_BENDING = (
    "On the map, drag a bend to move it, drag a small dot to add one, and double-click a bend to remove it."
)


def _bend_at(session: Session, hit: Hit) -> Bend:
    return point_at(session.plan.geometry, (*hit.indices[:2], 0))[:2]


def _without_repeats(bends: Sequence[Bend]) -> tuple[Bend, ...]:
    distinct = tuple(point for place, point in enumerate(bends) if not place or point != bends[place - 1])
    return distinct[:MOST_LINE_POINTS]


class LineTool(Tool):
    hint = "Click the bends of the line on the map; double-click or Enter ends it, Esc drops it."

    def __init__(self, session: Session, tools: Tools) -> None:
        self._session, self._tools = session, tools
        self._stroke: list[Hit] = []

    def reset(self) -> None:
        self._stroke = []

    def press(self, touch: Touch) -> bool:
        self._stroke.append(touch.hit)
        return True

    def double_click(self, touch: Touch) -> None:
        self.finish()

    def finish(self) -> None:
        workspace = self._session.workspace
        points = _without_repeats([_bend_at(self._session, hit) for hit in self._stroke])
        self._tools.switch(BROWSE)
        if len(points) > 1:
            self._session.edit(with_line(workspace, points), select=Selection("lines", len(workspace.lines)))

    def marks(self, view: FlatView) -> list[Mark]:
        points = np.array([view.shown_at(hit.indices) for hit in self._stroke])
        return [Line(points, LINE_COLOUR, 2.0), Dots(points, LINE_COLOUR, 4.0)] if self._stroke else []


class BendTool(Tool):
    """The selected line has a handle at each point, and one in the middle of each leg for a new point."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._before: tuple[Bend, ...] = ()
        self._handle, self._gesture = 0, object()

    def _handles(self, view: FlatView | None) -> Points:
        """Points at the even places, the middles of the legs between them."""
        place = self._session.selected("lines")
        if place is None or view is None or not view.flat.is_map:
            return np.empty((0, 2))
        line = self._session.workspace.lines[place]
        doubled = np.repeat(line_pixels(view, line), 2, axis=0)
        return (doubled[:-1] + doubled[1:]) / 2 if line.visible else np.empty((0, 2))

    def _handle_at(self, touch: Touch) -> int | None:
        if touch.pixel is None or not len(handles := self._handles(touch.view)):
            return None
        distances = np.hypot(*(handles - touch.pixel).T)
        return int(distances.argmin()) if distances.min() <= GRIP + 1 else None

    def grabs(self, touch: Touch) -> bool:
        return self._handle_at(touch) is not None

    def press(self, touch: Touch) -> bool:
        self._before = self._session.workspace.lines[self._session.selected("lines") or 0].points
        self._handle, self._gesture = self._handle_at(touch) or 0, object()
        return True

    def drag(self, touch: Touch) -> None:
        head, tail = self._before[: (self._handle + 1) // 2], self._before[self._handle // 2 + 1 :]
        self._reshape([*head, _bend_at(self._session, touch.hit), *tail])

    def double_click(self, touch: Touch) -> None:
        self.press(touch)
        if self._handle % 2 == 0:
            self._reshape([point for place, point in enumerate(self._before) if 2 * place != self._handle])

    def _reshape(self, bends: Sequence[Bend]) -> None:
        if len(points := _without_repeats(bends)) < 2:
            self._session.said.emit("A line needs two ends. To be rid of it, remove it from the contents.")
        elif self._session.selected("lines") is not None:
            self._session.edit_selected(self._gesture, points=points)

    def marks(self, view: FlatView) -> list[Mark]:
        handles = self._handles(view)
        return (
            [Dots(handles[1::2], "#ffffff", 3.0), Dots(handles[::2], LINE_COLOUR, 5.0)]
            if len(handles)
            else []
        )


class LinePage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.title, self._words = label(role="title", wrap=True), label(wrap=True)
        self.setLayout(column(self.title, self._words, label(_BENDING, "remark", wrap=True)))

    def refresh(self) -> None:
        line = self._session.workspace.lines[self._session.selected("lines") or 0]
        face = self._session.plan.face(f"line:{line.name}")
        assert isinstance(face, LineFace)
        bends = "\n".join(f"Inline {inline:g}, crossline {crossline:g}" for inline, crossline in line.points)
        self.title.setText(line.name)
        self._words.setText(f"{face.metres[-1] / 1000:.2f} km, through:\n{bends}")


class Lines(Group):
    field, title, icon, rank = "lines", "Arbitrary lines", "vector-polyline", 30
    help = "Sections along lines drawn on the map"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk.session)
        self._desk = desk

    def page(self) -> QWidget:
        return LinePage(self.session)

    def draw(self) -> None:
        self._desk.layouts.reveal("map")
        self._desk.tools.switch("line")

    def _show(self, name: str) -> None:
        self._desk.layouts.reveal("section")
        self.session.set(section=f"line:{name}")

    def colours(self, place: int, item: Any) -> tuple[str, ...]:
        return (item.colour or LINE_COLOUR,)

    def entries(self, places: Sequence[int]) -> list[Entry]:
        line = self.items[places[0]]
        own: list[Entry] = [
            ("Show in the section", lambda: self._show(line.name)),
            ("Reverse", lambda: self.change(places, points=line.points[::-1])),
        ]
        return own if len(places) == 1 else []


def install(desk: Desk) -> None:
    desk.add_group(lines := Lines(desk))
    desk.add_tool("line", LineTool(desk.session, desk.tools))
    desk.add_tool("bend", BendTool(desk.session))
    desk.add_command(
        "line",
        "Draw an arbitrary &line",
        lines.draw,
        "L",
        adds=True,
        needs_area="An arbitrary line",
    )


FEATURES = [install]
