"""The bar along the top: presets, then the ways of viewing."""

import functools

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QInputDialog, QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from seisviz.display.layer import SURFACES, Layer
from seisviz.survey.errors import SeisvizError
from seisviz.workspace.displays import carried_over, with_layers
from seisviz.workspace.presets import BUILT_IN, Preset, delete_preset, preset, save_preset, saved_presets

from ..state.session import Selection, Session
from ..widgets.builders import button, menu_text, tip
from ..widgets.errors import report
from .menus import Menus


class PresetBar(QToolBar):
    def __init__(self, session: Session, menus: Menus) -> None:
        super().__init__("Presets", movable=False)
        self._session = session
        self._tuned: dict[str, tuple[Layer, ...]] = {}
        session.opened.connect(self._tuned.clear)
        self.setIconSize(self.iconSize() * 0.75)
        self.addAction(menus.actions["open"])
        self.addSeparator()
        self.buttons: dict[str, QToolButton] = {}
        for key, name in enumerate(BUILT_IN, 1):
            action = QAction(
                name.capitalize(),
                self,
                checkable=True,
                toolTip=tip(f"{preset(name).summary} ({key}; twice resets it)"),
            )
            action.setShortcut(str(key))
            action.triggered.connect(functools.partial(self._apply_built_in, name))
            self.buttons[name] = self._add(action, Qt.ToolButtonStyle.ToolButtonTextOnly)
            self.buttons[name].setProperty("role", "preset")
        self.own = QMenu(self)
        self.own.aboutToShow.connect(self._list_own)
        own = self.addWidget(button("star-outline", "Your own presets", self.own))
        own.setEnabled(False)
        session.opened.connect(lambda: own.setEnabled(True))
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)
        for name in ("chair", "volume", "box", "roses", "compare"):
            self._add(menus.actions[name], Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.addSeparator()
        for name in ("figure", "volumes"):
            self._add(menus.actions[name], Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        session.changed.connect(self._refresh)

    def _add(self, action: QAction, style: Qt.ToolButtonStyle) -> QToolButton:
        self.addAction(action)
        made = self.widgetForAction(action)
        assert isinstance(made, QToolButton)
        made.setToolButtonStyle(style)
        return made

    def _apply_built_in(self, name: str, *_: object) -> None:
        """It comes back as it was left. Pressed again, it returns to its defaults."""
        if not self._session.is_open:
            self.buttons[name].defaultAction().setChecked(False)
            return
        layers, shown, chosen = self._session.workspace.layers, self._shown, preset(name)
        if name != shown:
            if shown and not any(layer.cube or layer.parameters.get("horizon") for layer in layers):
                self._tuned[shown] = layers
            chosen = replace(chosen, layers=carried_over(layers, self._tuned.get(name, chosen.layers)))
        self.apply(chosen)

    def apply(self, chosen: Preset) -> None:
        # The layer that makes the preset what it is: the first above the amplitude.
        featured = Selection("layers", min(1, len(chosen.layers) - 1)) if chosen.layers else None
        self._session.edit(with_layers(self._session.workspace, chosen.layers), select=featured)
        self._refresh()

    @property
    def _shown(self) -> str | None:
        """The built-in preset that these layers are, give or take their settings, a volume and roses."""
        layers = self._session.workspace.layers
        shown = [layer.attribute for layer in layers if set(layer.places) & set(SURFACES)]
        return next(
            (name for name in BUILT_IN if shown == [each.attribute for each in preset(name).layers]), None
        )

    def _refresh(self) -> None:
        shown = self._shown
        for name, each in self.buttons.items():
            each.defaultAction().setChecked(name == shown)

    def _list_own(self) -> None:
        self.own.clear()
        saved = saved_presets()
        for name, each in saved.items():
            self.own.addAction(menu_text(name), functools.partial(self.apply, each))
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
