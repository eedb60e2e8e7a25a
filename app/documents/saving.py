"""The workspace's own file, and whether there is work that it does not hold."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from seisviz.workspace.model import Workspace
from seisviz.workspace.preset_stacks import built_by_hand
from seisviz.workspace.storage import SUFFIX, save_workspace

from ..dialogs.files import WORKSPACES, choose_name
from ..state.preferences import Preferences
from ..state.session import Session
from ..widgets.builders import ask
from ..work.tasks import run_task

_WORK = ("cube", "horizons", "lines", "objects", "chain")
_WORK_ONCE_NAMED = ("layers", "set_aside", "pinned", "box", "roses", "flatten", "settings")


class WorkspaceFile(QObject):
    renamed = Signal()
    """Another workspace is open, or this one has been saved."""

    def __init__(self, window: QWidget, session: Session, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._session, self._preferences = window, session, preferences
        self.path: Path | None = None
        self._saved: Workspace | None = None
        self._openings = 0

    def start(self, path: Path | None, saved: Workspace | None) -> None:
        """With `saved` None, all of the workspace counts as unsaved."""
        self.path, self._saved = path, saved
        self._openings += 1

    def _work_in(self, workspace: Workspace) -> list[object]:
        """What would be a loss. Merely looking around a cube is not work."""
        fields = (*_WORK, *_WORK_ONCE_NAMED) if self.path else _WORK
        return [built_by_hand(workspace), *(getattr(workspace, name) for name in fields)]

    @property
    def unsaved(self) -> bool:
        return self._session.is_open and (
            self._saved is None or self._work_in(self._session.workspace) != self._work_in(self._saved)
        )

    def when_saved(self, then: Callable[[], object]) -> None:
        if self.unsaved:
            answers = {"Save": lambda: self.save(then), "Discard": then, "Cancel": None}
            ask(self._window, "This workspace has changes that are not saved.", answers)
        else:
            then()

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
        workspace, opening = self._session.workspace, self._openings

        def done(_: None) -> None:
            if self._openings == opening:
                self.path, self._saved = path, workspace
            self._preferences.add_recent(str(path))
            self._session.said.emit(f"Saved {path}")
            self.renamed.emit()
            if then:
                self.when_saved(then)  # work may have gone on while the file was written

        run_task(lambda _: save_workspace(workspace, path), self, done, title="Saving")
