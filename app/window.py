"""The main window: it puts the parts together, and takes them apart in order."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication, QIcon, QKeyEvent
from PySide6.QtWidgets import QMainWindow

from .documents.exporting import Exports
from .documents.opening import Documents
from .documents.recovery import Recovery, discard
from .documents.saving import WorkspaceFile
from .panels.contents import Contents
from .panels.inspector import Inspector
from .preview.pictures import Preview
from .preview.warm_up import WarmUp
from .shell.desk import Desk
from .shell.layouts import Layouts
from .shell.menus import Menus, Parts
from .shell.preset_bar import PresetBar
from .shell.status import StatusBar
from .state.preferences import Preferences
from .state.session import Session
from .tools.modes import Tools
from .views.area import ViewArea
from .widgets.builders import ask
from .widgets.errors import report
from .widgets.theme import apply_theme, resource
from .work.tasks import stop_tasks

_STEP_KEYS = {
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
    Qt.Key.Key_Right: (1, 1),
    Qt.Key.Key_Left: (1, -1),
    Qt.Key.Key_PageDown: (2, 1),
    Qt.Key.Key_PageUp: (2, -1),
}
_FIRST_SIZE = QSize(1600, 950)
_FRAME_ROOM = 50
"""For the title bar, whose size is unknown until the window shows."""


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.preferences = Preferences()
        self.preferences.apply_budget()
        apply_theme(self.preferences.get("dark", True))
        self.session, self._warm_up = Session(self), WarmUp(self)
        self.preview = Preview(self.session, self._warm_up)
        self.tools = Tools(self.session)
        self.file = WorkspaceFile(self, self.session, self.preferences)
        self.documents = Documents(self, self.session, self.file, self.preferences)
        self.recovery = Recovery(self.session, self.file)
        self.area = ViewArea(self.session, self.preview, self.tools)
        self.contents = Contents(self.session, self.documents)
        self.inspector = Inspector(self.session, self.preview, self.contents.group)
        self.status = StatusBar(self.session, self.preview, self._warm_up, self.tools)
        self.exports = Exports(self, self.session, self.area.main_view)
        parts = Parts(
            self.session,
            self.preferences,
            self.preview,
            self.tools,
            self.documents,
            self.file,
            self.exports,
            self.area,
            self.contents,
        )
        self.menus = Menus(self, parts)
        self.layouts = Layouts(
            self, self.session, self.preferences, self.menus, self.area, (self.contents, self.inspector)
        )
        self.presets = PresetBar(self.session, self.menus)
        self.desk = Desk(self, parts, self.menus, self.presets, self.layouts)
        self.desk.install_features()
        self.layouts.hinted.connect(self.status.set_hint)
        self.layouts.body.setEnabled(False)
        self.setCentralWidget(self.layouts.body)
        self.addToolBar(self.presets)
        self.setStatusBar(self.status)
        if self.menuBar().isNativeMenuBar():  # which takes no widgets
            self.status.addPermanentWidget(self.layouts.switch)
        else:
            self.menuBar().setCornerWidget(self.layouts.switch)
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setWindowTitle("seisviz[*]")
        self.setWindowIcon(QIcon(resource("icons/seisviz.png")))
        self._may_close = self._closed = False
        self._restore_layout()
        self.session.opened.connect(self._opened)
        self.session.changed.connect(self._mark_unsaved)
        self.file.renamed.connect(self._retitle)
        self.preview.failed.connect(lambda error: report(self, error))

    def begin(self, path: str | None) -> None:
        """Open `path` or the demo survey, and offer what a crash left behind."""
        self.documents.open(path) if path else self.documents.open_demo()
        if left := self.recovery.abandoned():
            answers = {
                "Restore": lambda: self.documents.restore(left, lambda: self.recovery.adopt(left)),
                "Discard": lambda: discard(left),
                "Later": None,
            }
            ask(self, "seisviz did not close properly last time. Its workspace was kept.", answers)

    def survive(self, error: BaseException) -> None:
        self.recovery.save()
        report(self, error)

    def _opened(self) -> None:
        self.layouts.body.setEnabled(True)
        self.area.take_keys()

    def _retitle(self) -> None:
        names = [path.name for path in (self.file.path, Path(self.session.workspace.cube.path)) if path]
        self.setWindowTitle(" – ".join(names).replace("[*]", "[*][*]") + "[*] – seisviz")
        self._mark_unsaved()

    def _mark_unsaved(self) -> None:
        self.setWindowModified(self.file.unsaved)

    def _restore_layout(self) -> None:
        if not self.restoreGeometry(self.preferences.get("layout/window", QByteArray())):
            room = QGuiApplication.primaryScreen().availableGeometry()
            self.resize(room.size().boundedTo(_FIRST_SIZE))
            if self.height() + _FRAME_ROOM > room.height():
                self.setWindowState(Qt.WindowState.WindowMaximized)
        self.layouts.restore()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self.session.is_open:
            return
        if step := _STEP_KEYS.get(Qt.Key(event.key())):
            self.session.step(
                step[0], step[1] * (10 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
            )
        elif event.key() == Qt.Key.Key_Escape:
            self.tools.switch("browse")
            self.area.slices.stop()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.tools.finish()
            self.area.setFocus()  # hands the arrow keys back to the slices

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if paths and (not self.session.is_open or self.desk.dropped(paths) == paths):
            self.documents.open(paths[0])

    def close_without_asking(self) -> None:
        self._may_close = True
        self.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.file.unsaved and not self._may_close:
            event.ignore()
            self.file.when_saved(self.close_without_asking)
        elif not self._closed:
            self._closed = True
            self.preferences.set("layout/window", self.saveGeometry())
            self.layouts.save()
            self.preferences.save()
            self.area.slices.stop()
            self.area.hide()
            # Workers first: nothing may deliver a picture to a view that has gone.
            self._warm_up.close()
            stop_tasks()
            self.preview.close()
            self.recovery.close()
            self.area.scene.view.canvas.close()
