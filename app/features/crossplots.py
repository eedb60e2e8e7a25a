"""Crossplots in the contents tree."""

from typing import Any

from PySide6.QtWidgets import QWidget

from seisviz.workspace.kind import with_added
from seisviz.workspace.kinds.crossplots import Crossplot, missing_axes, new_crossplot

from ..panels.group import Group
from ..shell.desk import Desk
from ..state.session import Selection


class Crossplots(Group):
    field, title, icon, rank = "crossplots", "Crossplots", "chart-scatter-plot", 80
    help = "A ticked one lights up the places in its polygon."

    def page(self) -> QWidget:
        from ..panels.crossplot_page import CrossplotPage

        return CrossplotPage(self.session)

    def state(self) -> Any:
        return self.items, [self.dimmed(*each) for each in enumerate(self.items)]

    def dimmed(self, place: int, item: Crossplot) -> bool:
        return bool(missing_axes(self.session.plan, item))

    def add(self) -> None:
        coat = self.session.selected_coat
        new = new_crossplot(self.session.plan, coat.volumes[-1] if coat else None)
        self.session.edit(
            with_added(self.session.workspace, self.field, [new]),
            select=Selection(self.field, len(self.items)),
        )


def install(desk: Desk) -> None:
    group = Crossplots(desk.session)
    desk.add_group(group)
    desk.add_command(
        "crossplot",
        "Cross&plot",
        group.add,
        "Shift+X",
        help="Plot two layers against each other, and light up the places that stand apart",
        adds=True,
    )


FEATURES = [install]
