"""Faults in the tree, the menus and the tool bar."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from seisviz.formats.faults.sniffing import holds_faults
from seisviz.scene.overlays.faults import FaultColours
from seisviz.workspace.kind import settings_of
from seisviz.workspace.kinds.faults import FAULTS

from ...panels.group import Entry, Group
from ...shell.desk import BY_CONTENT, Desk
from .editor import FaultEditor
from .page import SPLITS, FaultPage
from .panel import FaultPanel
from .sticks import STICKS, StickTool


class Faults(Group):
    field, title, icon, rank = FAULTS, "Faults", "slash-forward", 25
    help = "Surfaces that were found, imported or picked"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk.session)
        self.editor, self.sticks = FaultEditor(desk), StickTool(desk.session, desk.tools)
        self.show_table = desk.add_panel(
            "fault table", "Fault table", lambda: FaultPanel(self.editor), "Shift+T"
        )
        self._colours: tuple[object, FaultColours] | None = None

    def page(self) -> QWidget:
        return FaultPage(self.editor, self.sticks, self.show_table)

    def colours(self, place: int, item: Any) -> tuple[str, ...]:
        plan = self.session.plan
        if not self._colours or self._colours[0] is not plan.workspace:
            self._colours = plan.workspace, FaultColours(plan)
        return (self._colours[1].of_fault(item.on(plan.geometry), item.colour),)

    def dimmed(self, place: int, item: Any) -> bool:
        return not settings_of(self.session.workspace, FAULTS).passes(item.on(self.session.plan.geometry))

    def entries(self, places: Sequence[int]) -> list[Entry]:
        export: Entry = "Export…", lambda: self.editor.export(places)
        if len(places) > 1:
            return [("Merge", self.editor.merge), export]
        return [
            ("Bring the slices to it", lambda: self.editor.go_to(places[0])),
            ("Edit its sticks", self.sticks.edit_selected),
            *((f"Split {words.lower()}", partial(self.editor.split, axis)) for axis, words in SPLITS.items()),
            export,
        ]


def install(desk: Desk) -> None:
    group = Faults(desk)
    editor = group.editor
    desk.add_group(group)
    desk.add_tool(STICKS, group.sticks)
    desk.add_command(
        "find faults",
        "Find the &faults",
        editor.find,
        "Shift+F",
        help="Find fault surfaces and their throw in the whole survey",
        bar=(group.icon, "Find faults"),
        adds=True,
        needs_area="Finding faults",
    )
    desk.add_command(
        "find faults in box",
        "Find the faults in the box",
        lambda: editor.find(True),
        needs_area="Finding faults",
    )
    desk.add_command("pick fault", "Pic&k a new fault", group.sticks.start_new, "K", adds=True)
    desk.add_command("import faults", "Import faults…", editor.choose, adds=True)
    desk.add_command(
        "export faults", "Export the faults…", editor.export, menu="File", enabled=lambda: bool(group.items)
    )
    desk.take_drops(lambda _, head: BY_CONTENT * holds_faults(head), editor.load)


FEATURES = [install]
