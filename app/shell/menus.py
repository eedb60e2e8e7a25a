"""Every command of the window, with its words, its key and its place in the menus."""

import functools
from collections.abc import Callable
from importlib.metadata import version
from typing import Any, NamedTuple

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow, QMenu, QMessageBox

from seisviz.scene.camera import facing_corner
from seisviz.workspace.displays import shows, with_box_in_sight, with_comparison, with_roses, with_volume
from seisviz.workspace.plan import Plan
from seisviz.workspace.single_line import needs_an_area

from ..dialogs.shortcuts import ShortcutsDialog
from ..documents.exporting import Exports
from ..documents.opening import Documents
from ..documents.recovery import last_session
from ..documents.saving import WorkspaceFile
from ..panels.contents import Contents
from ..preview.pictures import Preview
from ..state.preferences import Preferences
from ..state.session import Selection, Session
from ..tools.modes import Tools
from ..views.area import ViewArea
from ..widgets.builders import icon, menu_text, message_box, rule_out, tip
from ..widgets.theme import apply_theme

_NEEDING_AN_AREA = {
    "chair": "The chair",
    "corner": "The chair",
    "volume": "Volume rendering",
    "roses": "A rose diagram",
}


class Parts(NamedTuple):
    """What the commands act on."""

    session: Session
    preferences: Preferences
    preview: Preview
    tools: Tools
    documents: Documents
    file: WorkspaceFile
    exports: Exports
    area: ViewArea
    contents: Contents


class Menus(QObject):
    def __init__(self, window: QMainWindow, parts: Parts) -> None:
        super().__init__(window)
        self._window, self._parts, self._session = window, parts, parts.session
        self.actions: dict[str, QAction] = {}
        self._needing_survey: list[QAction] = []
        self.menus: dict[str, QMenu] = {}
        self._ends: dict[str, QAction] = {}
        """What stays below the commands that features add."""
        for title, fill in (
            ("&File", self._file),
            ("&Edit", self._edit),
            ("&View", self._view),
            ("&Interpret", lambda: None),
            ("&Window", lambda: None),
            ("&Help", self._help),
        ):
            self._menu = self.menus[title.replace("&", "")] = window.menuBar().addMenu(title)
            self._menu.setToolTipsVisible(True)
            fill()
        parts.session.opened.connect(self._suit_survey)
        parts.session.changed.connect(self._refresh)

    def add(self, menu: str, name: str, text: str, run: Callable[[], object], key: str) -> QAction:
        assert name not in self.actions, name
        self._menu = self.menus[menu]
        action = self._add(name, text, lambda *_: run(), key)
        if menu in self._ends:
            self._menu.insertAction(self._ends[menu], action)
        return action

    def add_separator(self, menu: str) -> None:
        own = self.menus[menu]
        own.insertSeparator(self._ends[menu]) if menu in self._ends else own.addSeparator()

    def _add(
        self, name: str, text: str, run: Callable[..., object], key: str = "", always: bool = False
    ) -> QAction:
        action = self.actions[name] = self._menu.addAction(text)
        action.setShortcut(key)
        action.triggered.connect(lambda: run(action.isChecked()) if action.isCheckable() else run())
        if not always:
            action.setEnabled(False)
            self._needing_survey.append(action)
        return action

    def _switch(
        self, name: str, text: str, run: Callable[[bool], object], key: str = "", always: bool = False
    ) -> QAction:
        action = self._add(name, text, run, key, always)
        action.setCheckable(True)
        return action

    @staticmethod
    def dress_for_bar(action: QAction, picture: str, word: str, help: str) -> None:
        action.setIcon(icon(picture))
        action.setIconVisibleInMenu(not action.isCheckable())
        action.setIconText(word)
        action.setToolTip(tip(f"{help} ({key})" if (key := action.shortcut().toString()) else help))

    def _file(self) -> None:
        documents, exports = self._parts.documents, self._parts.exports
        opening = self._add("open", "&Open…", documents.choose, "Ctrl+O", always=True)
        self.dress_for_bar(
            opening, "folder-open-outline", "Open", "Open a cube or a workspace, or drop one on the window"
        )
        self.recent = self._menu.addMenu("Open &recent")
        self.recent.aboutToShow.connect(self._list_recent)
        self._add("demo", "Open the &demo survey", documents.open_demo, always=True)
        self._add("import", "&Import a cube with options…", documents.import_with_options, always=True)
        self._add("options", "&How this cube is read…", documents.review_options, "Ctrl+I")
        self._menu.addSeparator()
        self._add("save", "&Save workspace", self._parts.file.save, "Ctrl+S")
        self._add("save as", "Save workspace &as…", self._parts.file.save_as, "Ctrl+Shift+S")
        self._menu.addSeparator()
        figure = self._add("figure", "Export a &figure…", exports.figures.choose_figure, "Ctrl+E")
        self.dress_for_bar(
            figure, "image-outline", "Figure", "Export a view as PNG or PDF, with legends and axes"
        )
        self._add("sweep", "Export a s&weep as an animation…", exports.figures.choose_sweep)
        volumes = self._add("volumes", "Export &volumes…", exports.volumes, "Ctrl+Shift+E")
        self.dress_for_bar(volumes, "export-variant", "Export", "Export layers as SEG-Y or Zarr volumes")
        self._add("map", "Export the &map's values or image…", exports.map)
        self._ends["File"] = self._menu.addSeparator()
        self._add("quit", "&Quit", self._window.close, "Ctrl+Q", always=True)

    def _edit(self) -> None:
        self._add("undo", "&Undo", self._session.undo, "Ctrl+Z")
        self._add("redo", "&Redo", self._session.redo).setShortcuts(["Ctrl+Shift+Z", "Ctrl+Y"])  # type: ignore[list-item]
        self._menu.addSeparator()
        self._add("add layer", "&Add a layer…", self._parts.contents.layers.choose, "A")
        self._menu.addSeparator()
        self._add("copy", "&Copy the view as a figure", self._parts.exports.figures.copy_view, "Ctrl+Shift+C")
        self._menu.addSeparator()
        self._add("preferences", "&Preferences…", self._preferences, "Ctrl+,", always=True)

    def _view(self) -> None:
        session, area = self._session, self._parts.area
        chair = self._switch("chair", "&Chair display", self._chair, "C")
        self.dress_for_bar(
            chair, "cube-outline", "Chair", "The cube as a solid block, cut open at the three slices"
        )
        self._add("corner", "Cut the chair's corner that &faces me", lambda: self._chair(True), "Shift+C")
        volume = self._switch("volume", "&Volume rendering", self._volume, "G")
        self.dress_for_bar(
            volume,
            "cloud-outline",
            "Volume",
            "See the selected layer's strongest features in 3D, inside the box",
        )
        roses = self._switch("roses", "&Rose diagrams", self._roses, "R")
        self.dress_for_bar(
            roses, "flower-outline", "Roses", "Lineament directions, cell by cell, around the time slice"
        )
        self._menu.addSeparator()
        compare = self._switch("compare", "Compare two &settings", self._compare, "W")
        self.dress_for_bar(
            compare,
            "compare",
            "Compare",
            "Pin the present settings; then change them, and swipe between the two",
        )
        self._switch("side", "Compare side &by side", lambda side: self._compare(True, side), "Shift+W")
        self._add("flip", "Flip the se&lection on or off", self._parts.contents.flip, "V")
        self._add(
            "play", "&Play through the slices", lambda: area.slices.toggle_play(session.active_axis), "Space"
        )
        self._menu.addSeparator()
        cameras = {"oblique": ("Oblique view", "Home"), "top": ("View from above", "T")}
        cameras |= {"inline": ("Face the inlines", "I"), "crossline": ("Face the crosslines", "X")}
        for name, (text, key) in cameras.items():
            self._add(name, text, functools.partial(area.scene.view.look_from, name), key)
        self._menu.addSeparator()
        self._ends["View"] = self._menu.addSeparator()
        self._switch("dark", "&Dark theme", self._set_dark, always=True).setChecked(
            self._parts.preferences.get("dark", True)
        )

    def _help(self) -> None:
        self._add(
            "shortcuts",
            "&Keys and mouse",
            lambda: ShortcutsDialog(self._window, self.actions.values()).open(),
            "F1",
            always=True,
        )
        about = f"seisviz {version('seisviz')}\nLive coherence, curvature and shape on 3D seismic surveys."
        self._add(
            "about",
            "&About",
            lambda: message_box(self._window, about, QMessageBox.Icon.Information).open(),
            always=True,
        )

    def _list_recent(self) -> None:
        documents = self._parts.documents
        self.recent.clear()
        for path in self._parts.preferences.recent:
            self.recent.addAction(menu_text(path), functools.partial(documents.open, path))
        self.recent.addSeparator()
        reopen = functools.partial(documents.restore, last_session())
        self.recent.addAction("The workspace as last closed", reopen).setEnabled(last_session().exists())

    def _set_dark(self, dark: bool) -> None:
        self._parts.preferences.set("dark", dark)
        apply_theme(dark)
        self._parts.area.apply_theme()

    def _preferences(self) -> None:
        from ..dialogs.preferences import PreferencesDialog

        dialog = PreferencesDialog(self._window, self._parts.preferences)
        dialog.accepted.connect(self._parts.preview.restart)
        dialog.open()

    @property
    def _facing_corner(self) -> tuple[bool, bool]:
        projector = self._parts.area.scene.view.projector
        return facing_corner(projector.world, projector.camera)

    def _chair(self, shown: bool) -> None:
        self._session.set(chair=shown, corner=self._facing_corner)

    def _volume(self, shown: bool) -> None:
        plan = self._session.plan
        if shown:
            plan = Plan(plan.survey, with_box_in_sight(plan, self._facing_corner))
        workspace = with_volume(plan, shown, self._session.selected("layers"))
        self._session.edit(
            workspace, select=Selection("layers", len(workspace.layers) - 1) if shown else None
        )

    def _roses(self, shown: bool) -> None:
        workspace = with_roses(self._session.plan, shown, self._session.selected("layers"))
        counted = [
            Selection("layers", place)
            for place, layer in enumerate(workspace.layers)
            if "roses" in layer.places
        ]
        self._session.edit(workspace, select=counted[0] if counted else None)

    def _compare(self, shown: bool, side_by_side: bool = False) -> None:
        arrangement: Any = "side" if side_by_side else "swipe"
        self._session.edit(with_comparison(self._session.workspace, arrangement if shown else None))
        if shown:
            self._session.said.emit(
                "These settings are pinned on the left of the section and the map. Now change any of them."
            )

    def _suit_survey(self) -> None:
        for action in self._needing_survey:
            action.setEnabled(True)
        for name, what in _NEEDING_AN_AREA.items():
            rule_out(self.actions[name], needs_an_area(what, self._session.plan.geometry))

    def _refresh(self) -> None:
        if not self._session.is_open:
            return
        session, workspace = self._session, self._session.workspace
        arrangement = workspace.pinned and workspace.pinned.arrangement
        checked = {
            "chair": workspace.chair,
            "volume": shows(workspace, "box"),
            "roses": shows(workspace, "roses"),
        }
        checked |= {
            "compare": bool(arrangement),
            "side": arrangement == "side",
        }
        for name, state in checked.items():
            self.actions[name].setChecked(state)
        for name, state in {
            "undo": session.can_undo,
            "redo": session.can_redo,
        }.items():
            self.actions[name].setEnabled(state)
