"""Geologic time in the app: computing it, its place in the tree, and the map's slider."""

from collections.abc import Sequence
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from seisviz.display.faces import HorizonFace
from seisviz.interpret.horizons.ages import GeologicTime
from seisviz.workspace.edits import with_horizon
from seisviz.workspace.kind import with_items
from seisviz.workspace.strata import STRATA, Strata, ages_of, strata_of
from seisviz.workspace.strata_work import computed

from ...panels.group import Entry, Group
from ...shell.desk import Desk
from ...state.session import Selection
from ...work.tasks import Task, run_task
from .strata_controls import LevelBar, StrataPage


class StrataGroup(Group):
    field, title, icon, rank = STRATA, "Strata", "layers-triple-outline", 21
    help = "Geologic time: every horizon at once. Its tick draws contours on sections."
    renamable = False

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk.session)
        self._desk = desk
        self._task: Task | None = None
        self._sought: set[str] = set()
        self.session.opened.connect(self._abandon)
        self.session.changed.connect(self._restore)

    def page(self) -> QWidget:
        return StrataPage(self.session, self.compute, self.keep_level)

    def entries(self, places: Sequence[int]) -> list[Entry]:
        return [("Show on the map", lambda: self.session.set(map=STRATA)), ("Compute again", self.compute)]

    def _abandon(self) -> None:
        self._sought.clear()
        if self._task:
            self._task.cancel()

    def _restore(self) -> None:
        """A workspace that has just been opened holds only the recipe. It is tried once, as it can fail."""
        strata = strata_of(self.session.workspace)
        if strata and not self.session.plan.age and strata.run not in self._sought:
            self._sought.add(strata.run)
            self._run(strata, restoring=True)

    def compute(self, **recipe: Any) -> None:
        """It follows the horizons that are ticked, unless `recipe` says otherwise."""
        workspace = self.session.workspace
        names = tuple(each.name for each in workspace.horizons if each.visible)
        self._run(
            replace(strata_of(workspace) or Strata(""), **{"horizons": names} | recipe), restoring=False
        )

    def _run(self, strata: Strata, restoring: bool) -> None:
        session, plan = self.session, self.session.plan
        if self._task:
            self._task.cancel()

        def keep(age: GeologicTime) -> None:
            ages_of(plan.survey)[strata.run if restoring else age.key] = age
            if not restoring:
                workspace = session.workspace
                names = tuple(name for name in strata.horizons if name in session.plan.horizons)
                recipe = {"run": age.key, "horizons": names, "honours_faults": strata.honours_faults}
                new = with_items(workspace, STRATA, [replace(strata_of(workspace) or strata, **recipe)])
                session.edit(replace(new, map=STRATA), select=Selection(STRATA, 0))
                session.said.emit("Drag the slider under the map to sweep through the strata.")
            session.look()

        self._task = run_task(
            lambda progress: computed(strata, plan.workspace, plan.survey.volume, progress),
            self._desk.window,
            keep,
            title="Computing geologic time",
        )

    def keep_level(self) -> None:
        session = self.session
        if session.plan.age:
            face = session.plan.face(STRATA)
            assert isinstance(face, HorizonFace)
            place = len(session.workspace.horizons)
            session.edit(with_horizon(session.workspace, face.surface()), select=Selection("horizons", place))


def install(desk: Desk) -> None:
    group = StrataGroup(desk)
    desk.add_group(group)
    desk.add_command(
        "strata",
        "Compute &geologic time",
        group.compute,
        "Shift+H",
        help="Follow every reflector at once, honouring the faults and horizons that are ticked",
        adds=True,
        needs_area="Geologic time",
    )
    layout = desk.area.map.layout()
    assert layout
    layout.addWidget(LevelBar(desk.session, group.keep_level))


FEATURES = [install]
