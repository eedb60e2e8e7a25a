"""Wells in the tree and the menus, and as dropped files."""

import functools
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from seisviz.survey.errors import SeisvizError
from seisviz.workspace.kind import with_changed
from seisviz.workspace.kinds.lines import with_line
from seisviz.workspace.kinds.wells import WELL_COLOUR

from ...dialogs.files import choose_files
from ...panels.group import Entry, Group
from ...shell.desk import BY_CONTENT, Desk
from .importing import Importer
from .lineaments import install_lineaments
from .misfit import MisfitPanel
from .page import WellPage
from .panel import WellPanel


class Wells(Group):
    field, title, icon, rank = "wells", "Wells", "tower-fire", 40
    help = "Drop LAS logs, deviation surveys, check shots, tops or a folder of them on the window"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk.session)
        self._desk = desk
        self.show_panel = desk.add_panel(
            "well_panel", "Well panel", lambda: WellPanel(desk), side=Qt.DockWidgetArea.RightDockWidgetArea
        )
        self.show_misfits = desk.add_panel("misfits", "Tops against a horizon", lambda: MisfitPanel(desk))

    def page(self) -> QWidget:
        return WellPage(self.session, self.show_panel, self.draw_line, self.add_files)

    def colours(self, place: int, item: Any) -> tuple[str, ...]:
        return (item.colour or WELL_COLOUR,)

    def entries(self, places: Sequence[int]) -> list[Entry]:
        misfits = "Tops against a horizon", self.show_misfits
        if len(places) > 1:
            return [("Line through them", self.draw_line), misfits]
        own = ("Well panel", self.show_panel), ("Go to it", self.go_to), ("Line along it", self.draw_line)
        return [*own, misfits, ("Add files…", self.add_files)]

    def go_to(self) -> None:
        geometry = self.session.plan.geometry
        well = self.items[self.session.selected("wells") or 0].on(geometry)
        path = well.indices(geometry, well.stations)
        i, j, _ = path[abs(path[:, 2] - self.session.plan.indices[2]).argmin()]
        self.session.move({0: i, 1: j})

    def draw_line(self) -> None:
        """Through the selected wells, or else through all that are shown."""
        from seisviz.interpret.wells.route import route

        session, geometry = self.session, self.session.plan.geometry
        views = [self.items[place] for place in session.selected_places("wells")]
        views = views or [each for each in self.items if each.visible] or list(self.items)
        try:
            points = route([each.on(geometry) for each in views], geometry)
        except SeisvizError as error:
            session.said.emit(str(error))
            return
        name = f"Along {views[0].name}" if len(views) == 1 else f"Through {len(views)} wells"
        names = {each.name for each in views}
        places = [place for place, each in enumerate(self.items) if each.name in names]
        shown = with_changed(session.workspace, "wells", places, visible=True)
        session.edit(with_line(shown, map(tuple, points.tolist()), name))

    def choose(self) -> None:
        choose_files(self._desk.window, "Import wells", self.load)

    def add_files(self) -> None:
        name = self.items[self.session.selected("wells") or 0].name
        choose_files(self._desk.window, f"Add files to {name}", functools.partial(self.load, into=name))

    def load(self, paths: Sequence[Path], into: str | None = None) -> None:
        Importer(self._desk.window, self.session, paths, into).read()


def _claim(path: Path, head: bytes) -> int:
    from seisviz.formats.wells.recognising import holds_wells

    return BY_CONTENT * holds_wells(path, head)


def install(desk: Desk) -> None:
    wells = Wells(desk)
    desk.add_group(wells)
    desk.add_command("wells", "Import &wells…", wells.choose, adds=True)
    desk.add_command(
        "well_line",
        "Line through wells",
        wells.draw_line,
        help="An arbitrary line through the selected wells, or along one that is deviated",
        enabled=lambda: bool(wells.items),
        needs_area="An arbitrary line",
    )
    desk.take_drops(_claim, wells.load)
    install_lineaments(desk)


FEATURES = [install]
