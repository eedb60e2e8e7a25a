"""What a feature is given: the window's parts, and the ways to add to it."""

import functools
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QDockWidget, QMainWindow, QWidget

from seisviz.workspace.discovery import declared
from seisviz.workspace.single_line import needs_an_area

from ..panels.group import Group
from ..tools.tool import Tool
from ..views.panes import PlanePane
from ..widgets.builders import action_button, icon, rule_out, tip
from .layouts import Layouts
from .menus import Menus, Parts
from .preset_bar import PresetBar

Claim = Callable[[Path, bytes], int]
"""From a dropped file and its first bytes, which for a folder are none: 0, or how sure it is to be ours."""
BY_SUFFIX, BY_CONTENT = 1, 2
_HEAD_BYTES = 8192


class Desk:
    def __init__(
        self, window: QMainWindow, parts: Parts, menus: Menus, bar: PresetBar, layouts: Layouts
    ) -> None:
        self.window, self.menus, self._bar, self.layouts = window, menus, bar, layouts
        self.session, self.preferences, self.preview = parts.session, parts.preferences, parts.preview
        self.tools, self.exports, self.area, self.contents = (
            parts.tools,
            parts.exports,
            parts.area,
            parts.contents,
        )
        self.docks: dict[str, QDockWidget] = {}
        self._takers: list[tuple[Claim, Callable[[list[Path]], object]]] = []

    def install_features(self) -> None:
        for install in declared("seisviz_app.features", "FEATURES"):
            self.menus.add_separator("Interpret")
            self.menus.add_separator("View")
            self.contents.adding.addSeparator()
            install(self)

    def add_group(self, group: Group) -> None:
        self.contents.tree.add_group(group)

    def add_tool(self, mode: str, tool: Tool) -> None:
        """`tools.switch(mode)` gives it the mouse, until Esc."""
        assert mode not in self.tools.by_mode, mode
        self.tools.by_mode[mode] = tool

    def add_command(
        self,
        name: str,
        text: str,
        run: Callable[[], object],
        key: str = "",
        *,
        help: str = "",
        menu: str = "Interpret",
        bar: tuple[str, str] | None = None,
        adds: bool = False,
        checked: Callable[[], bool] | None = None,
        enabled: Callable[[], bool] | None = None,
        needs_area: str = "",
    ) -> QAction:
        """`bar` is an icon and a word for the tool bar; `adds` also lists it under the tree's Add button.

        `checked` and `enabled` are asked at each change. `needs_area` names it where a 2D line rules it out.
        """
        action = self.menus.add(menu, name, text, run, key)
        action.setCheckable(checked is not None)
        action.setToolTip(tip(help) if help else "")
        if bar:
            self.menus.dress_for_bar(action, *bar, help)
            self._bar.add_command(action)
        if adds:
            self.contents.adding.addAction(action)

        def refresh() -> None:
            if self.session.is_open:
                reason = needs_area and needs_an_area(needs_area, self.session.plan.geometry)
                rule_out(action, reason)
                action.setEnabled(not reason and (enabled is None or enabled()))
                action.setChecked(checked is not None and checked())

        if checked or enabled or needs_area:
            for signal in (self.session.changed, self.tools.switched, action.triggered):
                signal.connect(refresh)
        return action

    def add_to_view(self, pane: PlanePane, action: QAction, picture: str) -> None:
        """A command as a button above the section or the map."""
        key = action.shortcut().toString()
        action.setIcon(icon(picture))
        action.setIconVisibleInMenu(False)
        made = action_button(action)
        if key and f"({key})" not in action.toolTip():
            action.setToolTip(action.toolTip().replace("</qt>", f" ({key})</qt>"))
        pane.commands.addWidget(made)

    def add_panel(
        self,
        name: str,
        title: str,
        make: Callable[[], QWidget],
        key: str = "",
        side: Qt.DockWidgetArea = Qt.DockWidgetArea.BottomDockWidgetArea,
    ) -> Callable[[], QWidget]:
        """A dock, listed in the View menu. Returns what shows it.

        It is made when first shown, and its `refresh()` is called at each change while it is open.
        """
        makes = functools.cache(make)

        def refresh() -> None:
            action.setChecked(is_open := not self.docks[name].isHidden())
            if is_open:
                makes().refresh()  # type: ignore[attr-defined]

        def show() -> QWidget:
            if name not in self.docks:
                dock = self.docks[name] = QDockWidget(title, self.window)
                dock.setWidget(makes())
                self.layouts.add_dock(side, dock)
                dock.toggleViewAction().toggled.connect(action.setChecked)
                self.session.changed.connect(refresh)
            self.docks[name].show()
            self.docks[name].raise_()
            refresh()
            return makes()

        def toggle() -> None:
            show() if action.isChecked() else self.docks[name].hide()

        action = self.menus.add("View", name, title, toggle, key)
        action.setCheckable(True)
        return show

    def take_drops(self, claim: Claim, load: Callable[[list[Path]], object]) -> None:
        """Each dropped file or folder goes to the surest claim; `load` gets all of its own at once."""
        self._takers.append((claim, load))

    def dropped(self, paths: Sequence[Path]) -> list[Path]:
        """Returns those that no feature takes."""
        taken: dict[int | None, list[Path]] = {}
        for path in paths:
            head = _head(path)
            claims = [claim(path, head) for claim, _ in self._takers]
            taken.setdefault(claims.index(max(claims)) if any(claims) else None, []).append(path)
        for taker, own in taken.items():
            if taker is not None:
                self._takers[taker][1](own)
        return taken.get(None, [])


def _head(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(_HEAD_BYTES)
    except OSError:  # whoever reads it in earnest says why
        return b""
