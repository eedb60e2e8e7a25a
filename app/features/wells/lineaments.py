"""Lineaments in the tree and the menus."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtWidgets import QWidget

from seisviz.workspace.kind import with_added
from seisviz.workspace.kinds.lineaments import LINEAMENT_COLOUR, LineamentMap

from ...dialogs.files import choose_name
from ...panels.group import Entry, Group
from ...shell.desk import Desk
from ...state.session import Selection
from ...work.tasks import run_task
from .comparison import ComparisonPanel
from .lineament_page import LineamentPage

_FILES = ("GeoJSON", (".geojson",)), ("CSV", (".csv",))


class Lineaments(Group):
    field, title, icon, rank = "lineaments", "Lineaments", "vector-line", 45
    help = "Ridges and valleys, traced as lines"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk.session)
        self._desk = desk
        self.compare = desk.add_panel("comparison", "Wells and lineaments", lambda: ComparisonPanel(desk))

    def page(self) -> QWidget:
        return LineamentPage(self.session, self.compare, self.export)

    def colours(self, place: int, item: Any) -> tuple[str, ...]:
        return (item.colour or LINEAMENT_COLOUR, *(each.colour for each in item.sets))

    def entries(self, places: Sequence[int]) -> list[Entry]:
        return [("Compare with wells", self.compare), ("Export…", self.export)] if len(places) == 1 else []

    def trace(self, kind: str) -> None:
        from seisviz.workspace.tracing import Tracing

        session, survey = self.session, self.session.plan.survey

        def add(found: LineamentMap) -> None:
            if session.plan.survey.file.uncropped != survey.file.uncropped:
                session.said.emit(f"The survey changed while the {kind}s were traced. Trace them again.")
                return
            workspace = with_added(session.workspace, self.field, [found])
            session.edit(workspace, select=Selection(self.field, len(self.items)))

        run_task(Tracing(session.plan, kind).run, self._desk.window, add, title=f"Tracing {kind}s")

    def export(self) -> None:
        from seisviz.formats.lineaments import write_lineaments

        item = self.items[self.session.selected(self.field) or 0]
        lines = item.lines(self.session.plan.geometry)
        sets = [own.title if (own := item.set_of(line)) else "" for line in lines] if item.sets else []

        def save(path: str) -> None:
            self._desk.exports.write(path, lambda _: write_lineaments(lines, path, sets=sets))

        choose_name(self._desk.window, "Export the lineaments", item.name, _FILES, save)


def install_lineaments(desk: Desk) -> None:
    lineaments = Lineaments(desk)
    desk.add_group(lineaments)
    for kind in "ridge", "valley":
        desk.add_command(
            f"{kind}s",
            f"Trace {kind}s on the map",
            lambda kind=kind: lineaments.trace(kind),  # type: ignore[misc]
            help="As lines with strike and length, at the curvature layer's wavelength and threshold",
            adds=True,
            needs_area="Tracing lineaments",
        )
