"""The bar along the top: presets, then the ways of viewing."""

import functools

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QInputDialog, QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from seisviz.survey.errors import SeisvizError
from seisviz.workspace.preset_stacks import current_preset, with_preset
from seisviz.workspace.presets import BUILT_IN, Preset, delete_preset, preset, save_preset, saved_presets
from seisviz.workspace.single_line import why_not_layers

from ..state.session import Selection, Session
from ..widgets.builders import button, menu_text, rule_out, tip
from ..widgets.errors import report
from .menus import Menus


class PresetBar(QToolBar):
    def __init__(self, session: Session, menus: Menus) -> None:
        super().__init__("Presets", movable=False)
        self._session = session
        self.setIconSize(self.iconSize() * 0.75)
        self.addAction(menus.actions["open"])
        self.addSeparator()
        self.buttons: dict[str, QToolButton] = {}
        self._commands: list[QToolButton] = []
        for key, name in zip("1234567890", BUILT_IN, strict=False):
            action = QAction(
                name.capitalize(),
                self,
                checkable=True,
                toolTip=tip(f"{preset(name).summary} ({key}; twice resets it)"),
            )
            action.setShortcut(key)
            action.triggered.connect(functools.partial(self._apply_built_in, name))
            self.buttons[name] = self._add(action, Qt.ToolButtonStyle.ToolButtonTextOnly)
            self.buttons[name].setProperty("role", "preset")
        self.own = QMenu(self, toolTipsVisible=True)
        self.own.aboutToShow.connect(self._list_own)
        own = self.addWidget(button("star-outline", "Your own presets", self.own))
        own.setEnabled(False)
        session.opened.connect(lambda: own.setEnabled(True))
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)
        for name in ("chair", "volume", "roses", "compare"):
            self._add(menus.actions[name], Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._after_commands = self.addSeparator()
        for name in ("figure", "volumes"):
            self._add(menus.actions[name], Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        session.opened.connect(self._suit_survey)
        session.changed.connect(self._refresh)

    def _add(self, action: QAction, style: Qt.ToolButtonStyle, before: QAction | None = None) -> QToolButton:
        self.insertAction(before, action) if before else self.addAction(action)
        made = self.widgetForAction(action)
        assert isinstance(made, QToolButton)
        made.setToolButtonStyle(style)
        if style == Qt.ToolButtonStyle.ToolButtonTextBesideIcon:
            self._commands.append(made)
        return made

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Commands give up their words, the last first, before anything is pushed out of sight."""
        layout = self.layout()
        assert layout is not None
        for each in self._commands:
            each.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for each in reversed(self._commands):
            layout.invalidate()
            if layout.sizeHint().width() <= self.width():
                break
            each.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        super().resizeEvent(event)

    def add_command(self, action: QAction) -> None:
        self._add(action, Qt.ToolButtonStyle.ToolButtonTextBesideIcon, self._after_commands)
        self._commands.insert(0, self._commands.pop())  # tools are the hardest to tell by their icons

    def _suit_survey(self) -> None:
        for name, each in self.buttons.items():
            rule_out(each.defaultAction(), why_not_layers(preset(name).layers, self._session.plan.geometry))

    def _apply_built_in(self, name: str, *_: object) -> None:
        if self._session.is_open:
            self.apply(preset(name))
        else:
            self.buttons[name].defaultAction().setChecked(False)

    def apply(self, chosen: Preset) -> None:
        before = self._session.workspace
        workspace = with_preset(before, chosen, self._session.plan.survey)
        # The layer that makes the preset what it is: the first above the amplitude.
        featured = Selection("layers", min(1, len(workspace.layers) - 1)) if workspace.layers else None
        self._session.edit(workspace, select=featured)
        if chosen.name == current_preset(before) and workspace.layers != before.layers:
            self._session.said.emit("The preset is reset. Undo brings your layers back.")
        self._refresh()

    def _refresh(self) -> None:
        shown = current_preset(self._session.workspace)
        for name, each in self.buttons.items():
            each.defaultAction().setChecked(name == shown)

    def _list_own(self) -> None:
        self.own.clear()
        damaged: list[str] = []
        saved = saved_presets(damaged.append)
        for name, each in saved.items():
            action = self.own.addAction(menu_text(name), functools.partial(self.apply, each))
            rule_out(action, why_not_layers(each.layers, self._session.plan.geometry))
        for words in damaged:
            self.own.addAction(
                "A damaged preset…", functools.partial(report, self.window(), SeisvizError(words))
            )
        self.own.addSeparator()
        self.own.addAction("Save these layers as a preset…", self._ask_name)
        if saved:
            deleting = self.own.addMenu("Delete")
            for name in saved:
                deleting.addAction(menu_text(name), functools.partial(delete_preset, name))

    def _ask_name(self) -> None:
        dialog = QInputDialog(self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle("Save a preset")
        dialog.setLabelText("Name (an existing preset of that name is replaced):")
        dialog.textValueSelected.connect(self._save)
        dialog.open()

    def _save(self, name: str) -> None:
        try:
            save_preset(name.strip(), self._session.workspace.layers)
        except SeisvizError as error:
            report(self.window(), error)
        else:  # or what was built on the preset that it replaces would come back in its place
            kept = self._session.workspace.set_aside.items()
            self._session.set(set_aside={each: stack for each, stack in kept if each != name.strip()})
