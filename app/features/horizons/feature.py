"""Horizons in the tree and the menus, and as dropped files."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from seisviz.display.faces import HorizonFace
from seisviz.formats.horizons import SUFFIXES
from seisviz.survey.horizon import Horizon
from seisviz.workspace.edits import with_horizon
from seisviz.workspace.plan import horizon_colour
from seisviz.workspace.strata import flattened_on_horizon

from ...dialogs.files import choose_file, choose_name
from ...panels.group import Entry, Group
from ...shell.desk import BY_SUFFIX, Desk
from ...state.session import Selection
from .editor import HorizonEditor
from .page import HorizonPage
from .tools import EraseTool, PickTool, PolygonTool, TrackTool


class Horizons(Group):
    field, title, icon, rank = "horizons", "Horizons", "waves", 20

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk.session)
        self._desk, self.editor = desk, HorizonEditor(desk.session)

    def page(self) -> QWidget:
        return HorizonPage(self.session, self._desk.tools, self.editor)

    def colours(self, place: int, item: Any) -> tuple[str, ...]:
        return (item.colour or horizon_colour(place),)

    def move(self, places: Sequence[int], before: int) -> None:
        """Those whose colour came from their place keep it."""
        coloured = [
            replace(each, colour=self.colours(place, each)[0]) for place, each in enumerate(self.items)
        ]
        self.reorder(coloured, places, before)

    def entries(self, places: Sequence[int]) -> list[Entry]:
        session, name = self.session, self.items[places[0]].name
        flat = session.workspace.flatten == name
        own: list[Entry] = [
            ("Show on the map", lambda: session.set(map=f"horizon:{name}")),
            (
                "Unflatten" if flat else "Flatten on it",
                lambda: session.edit(flattened_on_horizon(session.workspace, None if flat else name)),
            ),
            ("Export…", lambda: self.export(f"horizon:{name}")),
        ]
        return own if len(places) == 1 else []

    def remove(self, places: Sequence[int]) -> None:
        old = self.session.workspace
        super().remove(places)
        new, name = self.session.workspace, old.horizons[places[0]].name if len(places) == 1 else "they"
        if (new.layers, new.chain) != (old.layers, old.chain):
            self.session.said.emit(f"What {name} steered now follows scanned dips.")

    def track(self) -> None:
        self._desk.tools.switch("track")
        self.editor.aim(at_new_horizon=True)

    def draw(self) -> None:
        self._desk.tools.switch("pick")
        self.editor.aim(at_new_horizon=True)

    def export(self, slot: str) -> None:
        from seisviz.formats.horizons.exchange import FORMATS, export_horizon

        face = self.session.plan.face(slot)
        assert isinstance(face, HorizonFace)

        def save(path: str) -> None:
            self._desk.exports.write(path, lambda _: export_horizon(face.surface(), path, overwrite=True))

        kinds = tuple((title, endings) for title, (endings, _) in FORMATS.items())
        choose_name(self._desk.window, "Export the horizon", face.name.replace("%", " percent"), kinds, save)

    def choose(self) -> None:
        choose_file(self._desk.window, "Import horizons", (), lambda path: self.load([Path(path)]))

    def load(self, paths: Sequence[Path]) -> None:
        from ...dialogs.horizon_import import import_horizons

        session = self.session
        grid = session.plan.survey.file.uncropped  # or lifting a crop would show half a horizon

        def imported(horizon: Horizon, _: object, message: str) -> None:
            if session.plan.survey.file.uncropped == grid:
                session.edit(
                    with_horizon(session.workspace, horizon), select=Selection("horizons", len(self.items))
                )
                session.said.emit(message)
            else:
                session.said.emit(f"The survey changed while {horizon.name} was read. Import it again.")

        for path in paths:
            import_horizons(path, grid, self._desk.window, imported)


def install(desk: Desk) -> None:
    horizons = Horizons(desk)
    desk.add_group(horizons)
    desk.add_tool("track", TrackTool(desk.session, horizons.editor))
    desk.add_tool("pick", PickTool(desk.session, horizons.editor))
    desk.add_tool("polygon", PolygonTool(desk.session, horizons.editor))
    desk.add_tool("erase", EraseTool(desk.session, horizons.editor))
    desk.add_command("track", "&Track a new horizon", horizons.track, "H", adds=True)
    desk.add_command("draw", "&Draw a new horizon", horizons.draw, adds=True)
    desk.add_command("horizons", "&Import horizons…", horizons.choose, adds=True)
    desk.add_command(
        "horizon",
        "Export the map's hori&zon…",
        lambda: horizons.export(desk.session.plan.map_slot),
        menu="File",
        enabled=lambda: desk.session.plan.map_slot != "z",
    )
    desk.take_drops(lambda path, _: BY_SUFFIX * (path.suffix.lower() in SUFFIXES), horizons.load)


FEATURES = [install]
