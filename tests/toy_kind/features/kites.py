import numpy as np
from PySide6.QtWidgets import QLabel
from seisviz.workspace.kinds.kites import Kite
from seisviz_app.panels.group import Group
from seisviz_app.shell.desk import BY_CONTENT
from seisviz_app.state.session import Selection
from seisviz_app.tools.tool import Tool

from seisviz.workspace.edits import point_at
from seisviz.workspace.kind import items_of, with_added
from seisviz.workspace.packed import Packed

SPAN = np.array([(-15, -10, -40), (15, -10, -40), (15, 10, 40), (-15, 10, 40)])


def fly(session, middles):
    workspace = with_added(
        session.workspace, "kites", (Kite("Kite", Packed(SPAN + each)) for each in middles)
    )
    session.edit(workspace, select=Selection("kites", len(items_of(workspace, "kites")) - 1))


class Selected(QLabel):
    def __init__(self, session):
        super().__init__()
        self.refresh = lambda: self.setText(str(session.selected_places("kites")))


class Kites(Group):
    field, title, icon = "kites", "Kites", "kite"

    def page(self):
        return Selected(self.session)


class KiteTool(Tool):
    def __init__(self, session):
        self._session = session

    def press(self, touch):
        plan = self._session.plan
        fly(self._session, [point_at(plan.geometry, plan.unflattened(touch.hit.indices))])
        return True


def install(desk):
    desk.add_group(Kites(desk.session))
    desk.add_tool("kite", KiteTool(desk.session))
    desk.add_command(
        "kite", "Fly a kite", lambda: desk.tools.switch("kite"), "Ctrl+Alt+K", bar=("kite", "Kite")
    )
    desk.add_panel("kites", "Kite table", lambda: Selected(desk.session))
    desk.take_drops(
        lambda path, head: BY_CONTENT * head.startswith(b"# kites"),
        lambda paths: fly(desk.session, np.concatenate([np.loadtxt(path, ndmin=2) for path in paths])),
    )


FEATURES = [install]
