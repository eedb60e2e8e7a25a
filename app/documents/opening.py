"""Opening cubes and workspaces. Whatever fails leaves the open survey as it was."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from seisviz.batch.bricks import BrickedVolume
from seisviz.demo.cached import demo_path
from seisviz.display.layer import Cube, Layer
from seisviz.engine.cache import cache
from seisviz.formats.opening import NeedsOptions
from seisviz.formats.options import OpenOptions
from seisviz.formats.remembered import is_remembered, remember_options, remembered_options
from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import real_path
from seisviz.survey.progress import Progress
from seisviz.workspace.kinds.wells import StoredWell, with_wells
from seisviz.workspace.model import Workspace
from seisviz.workspace.open_survey import MissingCube, OpenSurvey
from seisviz.workspace.preset_stacks import new_workspace
from seisviz.workspace.storage import (
    is_workspace,
    layer_cubes,
    load_workspace,
    with_paths,
)

from ..dialogs.files import CUBES, WORKSPACES, choose_file
from ..state.preferences import Preferences
from ..state.session import Selection, Session
from ..widgets.builders import ask
from ..widgets.errors import in_words, report
from ..work.tasks import Task, run_task
from .recovery import Origin
from .saving import WorkspaceFile


class Documents(QObject):
    def __init__(
        self, window: QWidget, session: Session, file: WorkspaceFile, preferences: Preferences
    ) -> None:
        super().__init__(window)
        self._window, self._session, self._file, self._preferences = window, session, file, preferences
        self._opening: Task | None = None
        self._bricking: Task | None = None
        self._volume_key = ""
        session.opened.connect(self._prepare_survey)
        session.read_anew.connect(self._remember_reading)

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
            from seisviz.demo.wells import demo_wells

            cube = Cube(str(demo_path(progress)))
            survey = OpenSurvey(cube)
            return survey, with_wells(
                new_workspace(cube, survey), map(StoredWell, demo_wells()), visible=False
            )

        self._run(
            "Opening the demo survey",
            work,
            lambda opened: self._file.when_saved(lambda: self._start_fitted(*opened)),
        )

    def _run(self, title: str, work: Any, done: Any, failed: Any = None) -> None:
        if self._opening:
            self._opening.cancel()
        self._opening = run_task(work, self, done, failed, title=title)

    def _open_cube(self, path: str, options: OpenOptions | None = None, again: bool = False) -> None:
        """`again` keeps the workspace, and only reads its cube in another way."""
        others = layer_cubes(self._session.workspace) if again else []

        def work(progress: Progress) -> tuple[OpenSurvey, Cube]:
            cube = Cube(path, options or remembered_options(path))
            survey = OpenSurvey(cube, progress)
            for other in others:
                try:
                    survey.add(other, progress)
                except SeisvizError as error:
                    raise SeisvizError(f"The layer from {other.path} stands in the way. {error}") from error
            if options is not None and not again:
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
                if layer_cubes(self._session.workspace) == others:
                    self._session.read_again(survey, cube)
                else:  # a layer came or went while the file was read
                    self._open_cube(path, options, again)
            else:
                self._preferences.add_recent(path)
                # Asked only now: work may have gone on while the file was read.
                self._file.when_saved(lambda: self._start_fitted(survey, new_workspace(cube, survey)))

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
            if self._session.is_open and real_path(path) == real_path(self._session.workspace.cube.path):
                self.review_options()
            else:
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
            if self._session.plan.survey is not survey:
                self._session.said.emit(f"The survey changed while {Path(path).name} was read. Add it again.")
            else:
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

    def open_workspace(self, path: Path) -> None:
        self._open_workspace(path, path, False, lambda: self._preferences.add_recent(str(path)))

    def restore(self, copy: Path, then: Callable[[], object] = lambda: None) -> None:
        """Open a recovery copy as the workspace that it is a copy of."""
        origin = Origin.of(copy)

        def restored() -> None:
            then()
            if origin.overtaken:
                self._session.said.emit(f"{origin.path} has changed since, so saving will ask for a name.")

        own = Path(origin.path) if origin.path and not origin.overtaken else None
        self._open_workspace(copy, own, origin.unsaved or origin.overtaken, restored)

    def _open_workspace(
        self, path: Path, own: Path | None, unsaved: bool, then: Callable[[], object]
    ) -> None:
        remarks: list[str] = []

        def attach(workspace: Workspace, relinked: bool = False) -> None:
            def done(survey: OpenSurvey) -> None:
                self._file.when_saved(lambda: start(survey))

            def start(survey: OpenSurvey) -> None:
                self._start(survey, workspace, own, unsaved or relinked)
                self._session.said.emit(" ".join(remarks))
                then()

            def failed(error: Exception) -> None:
                if not isinstance(error, MissingCube):
                    report(self._window, error)
                    return
                lost = error.path

                def found(new: str) -> None:
                    attach(with_paths(workspace, lambda old: new if old == lost else old), relinked=True)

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

        self._run(f"Opening {path.name}", lambda _: load_workspace(path, remarks.append), attach)

    def _start(
        self, survey: OpenSurvey, workspace: Workspace, path: Path | None = None, unsaved: bool = False
    ) -> None:
        self._file.start(path, None if unsaved else workspace)
        self._session.start(survey, workspace)
        self._file.renamed.emit()

    def _start_fitted(self, survey: OpenSurvey, workspace: Workspace) -> None:
        self._start(survey, workspace)
        self._session.said.emit(f"{survey.measures_of(None)}. The settings are fitted to that.")

    def _remember_reading(self) -> None:
        """Also when it is undone, or the file would open cropped next time."""
        cube = self._session.workspace.cube
        run_task(lambda _: remember_options(cube.path, cube.options), self)

    def _prepare_survey(self) -> None:
        survey = self._session.plan.survey
        if self._volume_key not in ("", survey.volume.key):
            cache.clear()
        self._volume_key = survey.volume.key
        if self._bricking:
            self._bricking.cancel()
        if isinstance(volume := survey.volume, BrickedVolume):
            limit = self._preferences.brick_limit
            self._bricking = run_task(
                lambda progress: volume.build(progress, limit),
                self,
                title="Copying for quick time slices",
                on_error=lambda error: self._session.said.emit(in_words(error)),
            )
