"""Opening cubes and workspaces, and saving workspaces. Whatever fails leaves the open survey as it was."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from seisviz.demo.cached import demo_path
from seisviz.display.layer import Cube, Layer
from seisviz.engine.bricks import BrickedVolume
from seisviz.engine.cache import cache
from seisviz.formats.opening import NeedsOptions
from seisviz.formats.options import OpenOptions
from seisviz.formats.remembered import is_remembered, remember_options, remembered_options
from seisviz.survey.progress import Progress
from seisviz.workspace.model import Workspace
from seisviz.workspace.open_survey import MissingCube, OpenSurvey
from seisviz.workspace.presets import DEFAULT_PRESET, preset
from seisviz.workspace.storage import (
    SUFFIX,
    cubes_of,
    is_workspace,
    load_workspace,
    save_workspace,
    with_paths,
)

from ..dialogs.files import CUBES, WORKSPACES, choose_file, choose_name
from ..state.preferences import Preferences
from ..state.session import Selection, Session
from ..widgets.builders import ask
from ..widgets.errors import report
from ..work.tasks import Task, run_task


class Documents(QObject):
    renamed = Signal()

    def __init__(self, window: QWidget, session: Session, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._session = window, session
        self._preferences = preferences
        self.path: Path | None = None
        """Of the workspace's own file."""
        self._saved: Workspace | None = None
        self._opening: Task | None = None
        self._bricking: Task | None = None

    def _work_in(self, workspace: Workspace | None) -> list[object]:
        """What would be a loss. Merely looking around is not work."""
        fields = ["horizons", "lines", "chain", *(["layers"] if self.path else [])]
        return [getattr(workspace, name, ()) for name in fields]

    @property
    def unsaved(self) -> bool:
        if not self._session.is_open:
            return False
        return self._work_in(self._session.workspace) != self._work_in(self._saved)

    def when_saved(self, then: Callable[[], object]) -> None:
        if self.unsaved:
            answers = {"Save": lambda: self.save(then), "Discard": then, "Cancel": None}
            ask(self._window, "This workspace has changes that are not saved.", answers)
        else:
            then()

    def choose(self) -> None:
        choose_file(self._window, "Open a cube or a workspace", CUBES + WORKSPACES, self.open)

    def open(self, path: str | Path) -> None:
        path = os.path.abspath(path)
        if Path(path).name == "zarr.json":  # a file dialog cannot pick the folder
            path = os.path.dirname(path)
        if is_workspace(path):
            self.open_workspace(Path(path))
        else:
            self._open_cube(path)

    def open_demo(self) -> None:
        def work(progress: Progress) -> tuple[OpenSurvey, Workspace]:
            cube = Cube(str(demo_path(progress)))
            return OpenSurvey(cube), Workspace(cube, preset(DEFAULT_PRESET).layers)

        self._run(
            "Opening the demo survey", work, lambda opened: self.when_saved(lambda: self._start(*opened))
        )

    def _run(self, title: str, work: Any, done: Any, failed: Any = None) -> None:
        if self._opening:
            self._opening.cancel()
        self._opening = run_task(work, self, done, failed, title=title)

    def _open_cube(self, path: str, options: OpenOptions | None = None, again: bool = False) -> None:
        """`again` keeps the workspace, and only reads its cube in another way."""
        others = cubes_of(self._session.workspace)[1:] if again else []

        def work(progress: Progress) -> tuple[OpenSurvey, Cube]:
            cube = Cube(path, options or remembered_options(path))
            survey = OpenSurvey(cube, progress)
            for other in others:
                survey.add(other, progress)
            if options is not None:
                remember_options(path, options)
            return survey, cube

        def done(opened: tuple[OpenSurvey, Cube]) -> None:
            survey, cube = opened
            if (
                options is None
                and not is_remembered(path)
                and any(each.doubtful for each in survey.file.findings)
            ):
                self._ask_options(Cube(path))
            elif again:
                saved, framing = self._saved, dict.fromkeys(("position", "exaggeration", "camera", "box"))
                self._start(survey, replace(self._session.workspace, cube=cube, **framing), self.path)
                self._saved = saved
            else:
                self._preferences.add_recent(path)
                # Asked only now: work may have gone on while the file was read.
                self.when_saved(lambda: self._start(survey, Workspace(cube, preset(DEFAULT_PRESET).layers)))

        def failed(error: Exception) -> None:
            if isinstance(error, NeedsOptions) and options is None:
                self._ask_options(Cube(path))
            else:
                report(self._window, error)

        self._run(f"Opening {Path(path).name}", work, done, failed)

    def _ask_options(self, cube: Cube, again: bool = False) -> None:
        self._import_dialog(cube, lambda options: self._open_cube(cube.path, options, again))

    def _import_dialog(self, cube: Cube, then: Callable[[OpenOptions], object]) -> None:
        from ..dialogs.import_dialog import ImportDialog

        dialog = ImportDialog(Path(cube.path), cube.options, self._window)
        dialog.accepted.connect(lambda: then(dialog.options))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def import_with_options(self) -> None:
        def chosen(path: str) -> None:
            self._ask_options(Cube(path, remembered_options(path)))

        choose_file(self._window, "Import a cube", CUBES, chosen)

    def review_options(self) -> None:
        self._ask_options(self._session.workspace.cube, again=True)

    def add_cube_layer(self, path: str, options: OpenOptions | None = None) -> None:
        survey = self._session.plan.survey

        def work(progress: Progress) -> Cube:
            cube = Cube(os.path.abspath(path), options or remembered_options(path))
            survey.add(cube, progress)
            return cube

        def done(cube: Cube) -> None:
            if self._session.plan.survey is survey:
                layers = (*self._session.workspace.layers, Layer(cube=cube))
                self._session.edit(
                    replace(self._session.workspace, layers=layers),
                    select=Selection("layers", len(layers) - 1),
                )

        def failed(error: Exception) -> None:
            if isinstance(error, NeedsOptions) and options is None:
                self._import_dialog(Cube(path), lambda chosen: self.add_cube_layer(path, chosen))
            else:
                report(self._window, error)

        run_task(work, self, done, failed, title=f"Opening {Path(path).name}")

    def open_workspace(
        self, path: Path, own_file: bool = True, then: Callable[[], object] | None = None
    ) -> None:
        """Recovered copies are not `own_file`s: saving asks for a name."""

        def attach(workspace: Workspace) -> None:
            def done(survey: OpenSurvey) -> None:
                self.when_saved(lambda: start(survey))

            def start(survey: OpenSurvey) -> None:
                self._start(survey, workspace, path if own_file else None)
                if own_file:
                    self._preferences.add_recent(str(path))
                else:
                    self._saved = None
                if then:
                    then()

            def failed(error: Exception) -> None:
                if not isinstance(error, MissingCube):
                    report(self._window, error)
                    return
                lost = error.path

                def found(new: str) -> None:
                    attach(with_paths(workspace, lambda old: new if old == lost else old))

                def locate() -> None:
                    choose_file(self._window, f"Locate {Path(lost).name}", CUBES, found)

                ask(
                    self._window,
                    f"This workspace's cube is no longer at\n{lost}",
                    {"Locate it…": locate, "Cancel": None},
                )

            self._run(
                f"Opening {path.name}", lambda progress: OpenSurvey.behind(workspace, progress), done, failed
            )

        self._run(f"Opening {path.name}", lambda _: load_workspace(path), attach)

    def _start(self, survey: OpenSurvey, workspace: Workspace, path: Path | None = None) -> None:
        if self._session.is_open and self._session.plan.survey.volume.key != survey.volume.key:
            cache.clear()
        self.path, self._saved = path, workspace
        self._session.start(survey, workspace)
        self.renamed.emit()
        if self._bricking:
            self._bricking.cancel()
        if isinstance(volume := survey.volume, BrickedVolume):
            limit = self._preferences.brick_limit
            self._bricking = run_task(
                lambda progress: volume.build(progress, limit),
                self,
                title="Copying for quick time slices",
                on_error=lambda error: self._session.said.emit(str(error)),
            )

    def save(self, then: Callable[[], object] | None = None) -> None:
        if self.path:
            self.save_to(self.path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Callable[[], object] | None = None) -> None:
        name = self.path.name if self.path else Path(self._session.workspace.cube.path).stem + SUFFIX
        choose_name(
            self._window, "Save the workspace", name, WORKSPACES, lambda path: self.save_to(Path(path), then)
        )

    def save_to(self, path: Path, then: Callable[[], object] | None = None) -> None:
        workspace, survey = self._session.workspace, self._session.plan.survey

        def done(_: None) -> None:
            if self._session.plan.survey is survey:
                self.path, self._saved = path, workspace
            self._preferences.add_recent(str(path))
            self._session.said.emit(f"Saved {path}")
            self.renamed.emit()
            if then:
                then()

        run_task(lambda _: save_workspace(workspace, path), self, done, title="Saving")
