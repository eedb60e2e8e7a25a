"""Reading a section closely: wiggles, polarity, and a ruler that serves the map too."""

import numpy as np

from seisviz.display.marks import RIM_COLOUR, Dots, Line, Mark, Patch, Text, rectangle, text_width
from seisviz.scene.flat_view import FlatView
from seisviz.scene.measuring import OnFace, ruler_words, velocity_of
from seisviz.scene.overlays.wiggles import Wiggles, roomy_zoom

from ..shell.desk import Desk
from ..state.session import Session
from ..tools.tool import Tool, Touch

_COLOUR = "#ffe14d"
_LINE_HEIGHT = 15


class Ruler(Tool):
    hint = "Drag on the section or the map to measure distance, height and dip. Esc ends."

    def __init__(self, session: Session) -> None:
        self._session = session
        self._face, self._ends = "", list[OnFace]()
        self.words: list[str] = []

    def reset(self) -> None:
        self._face, self.words = "", []

    def press(self, touch: Touch) -> bool:
        if touch.view:
            self._face, self._ends, self.words = (
                touch.view.face.key,
                [(touch.hit.row, touch.hit.column)] * 2,
                [],
            )
        return touch.view is not None

    def drag(self, touch: Touch) -> None:
        if touch.view and touch.view.face.key == self._face:
            self._ends[1] = touch.hit.row, touch.hit.column
            self.words = ruler_words(
                touch.view.face, self._ends[0], self._ends[1], velocity_of(self._session.workspace)
            )

    def marks(self, view: FlatView) -> list[Mark]:
        if view.face.key != self._face or not self.words:
            return []
        ends = view.pixels(*np.transpose(self._ends))
        size = np.array([max(map(text_width, self.words)) + 12, _LINE_HEIGHT * len(self.words) + 6])
        beyond = ends[1] + np.where(ends[1] >= ends[0], 10, -10 - size)
        left, top = np.maximum(np.minimum(beyond, view.size - size - 2), 2)
        return [
            Line(ends, RIM_COLOUR, 4),
            Line(ends, _COLOUR, 2),
            Dots(ends, _COLOUR, 3.5),
            Patch(rectangle(left, top, *size), "paper", 0.9),
            *(
                Text(left + 6, top + 10 + _LINE_HEIGHT * row, words, "left", bold=True)
                for row, words in enumerate(self.words)
            ),
        ]


def install(desk: Desk) -> None:
    session, section = desk.session, desk.area.section

    def wiggles_show() -> bool:
        return section.view.flat is not None and Wiggles().fit(section.view.flat_view)

    def toggle_wiggles() -> None:
        """Asked for where there is no room, they bring the zoom that makes it."""
        if not section.isVisible():
            session.said.emit("Wiggles are drawn on the section. F6 shows it.")
        elif wiggles_show():
            session.set(wiggles=False)
        elif session.workspace.pinned:
            session.said.emit("Wiggles are left out while two settings are compared.")
        elif section.view.flat:
            zoom = roomy_zoom(section.view.flat_view)
            session.set(wiggles=True)
            session.look(section_zoom=zoom)

    wiggles = desk.add_command(
        "wiggles",
        "W&iggle traces",
        toggle_wiggles,
        "U",
        help="Wiggle traces appear as you zoom in. This zooms in to them, or turns them off",
        menu="View",
        checked=wiggles_show,
    )
    section.reframed.connect(lambda: wiggles.setChecked(wiggles_show()))
    polarity = desk.add_command(
        "polarity",
        "Reverse the polarit&y",
        lambda: session.set(reversed_polarity=not session.workspace.reversed_polarity),
        "N",
        help="Show the seismic with the opposite polarity, in every view. Values and exports do not change",
        menu="View",
        checked=lambda: session.workspace.reversed_polarity,
    )

    def measure() -> None:
        desk.layouts.reveal("section", "map")
        desk.tools.toggle("ruler")

    desk.add_tool("ruler", Ruler(session))
    ruler = desk.add_command(
        "ruler",
        "&Measure with the ruler",
        measure,
        "D",
        help="Measure distance, time or depth, and dip",
        checked=lambda: desk.tools.mode == "ruler",
    )
    for action, picture in ((wiggles, "sine-wave"), (polarity, "plus-minus-variant"), (ruler, "ruler")):
        desk.add_to_view(section, action, picture)
    desk.add_to_view(desk.area.map, ruler, "ruler")


FEATURES = [install]
