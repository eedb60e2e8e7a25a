"""Which views and side panels have the window, and remembering that."""

import functools

from PySide6.QtCore import QByteArray, QObject, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QDockWidget, QMainWindow, QSizePolicy, QToolButton, QWidget

from seisviz.workspace.single_line import line_slot

from ..state.preferences import Preferences
from ..state.session import Session
from ..views.area import ViewArea, splitter
from ..widgets.builders import action_button, configured, holding, icon, row, tip
from .menus import Menus

ALL = "all"
_LAYOUTS = {
    "3d": ("&3D view alone", "3D", ("F5", "Ctrl+1")),
    "section": ("Sectio&n alone", "Section", ("F6", "Ctrl+2")),
    "map": ("&Map alone", "Map", ("F7", "Ctrl+3")),
    ALL: ("&All three views", "All", ("F8",)),
}
_RIGHT = Qt.DockWidgetArea.RightDockWidgetArea
_SIDES = {"contents": ("dock-left", "F3"), "settings": ("dock-right", "F4")}
_WIDE_WINDOW = 1700
"""From here up, nothing is folded unless the user folds it."""
_LEAST_BODY = 950, 330
"""Docks may squeeze it to this, rather than push the window off the screen."""
_HINT_IN_3D = (
    "Drag a slice to move it. Right-drag turns, the wheel zooms, a double click brings the slices there."
)
_FLAT_HINT = (
    "Drag a coloured line to move that slice. The wheel zooms, dragging pans, the arrow keys step the slices."
)


class Rail(QToolButton):
    """What is left of a folded panel: its name, which opens it."""

    def __init__(self, words: str, action: QAction) -> None:
        super().__init__()
        configured(self, autoRaise=True, toolTip=action.toolTip(), accessibleName=words)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Expanding)
        self.setFixedWidth(self.fontMetrics().height() + 5)
        self._picture = action.icon()
        self.clicked.connect(action.trigger)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            painter.setPen(self.palette().color(QPalette.ColorRole.WindowText))
            self._picture.paint(painter, 0, 6, self.width(), 16)
            painter.rotate(-90)
            place = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            painter.drawText(
                -self.height(), 0, self.height() - 28, self.width(), place, self.accessibleName()
            )


class Layouts(QObject):
    """Each layout remembers which side panels were folded in it."""

    hinted = Signal(str)

    def __init__(
        self,
        window: QMainWindow,
        session: Session,
        preferences: Preferences,
        menus: Menus,
        area: ViewArea,
        sides: tuple[QWidget, QWidget],
    ) -> None:
        super().__init__(window)
        self._window, self._session, self._preferences, self._area = window, session, preferences, area
        self._panes = dict(zip(_LAYOUTS, (*area.panes, None), strict=True))
        self._panels = dict(zip(_SIDES, sides, strict=True))
        self.actions: dict[str, QAction] = {}
        for name, (text, word, keys) in _LAYOUTS.items():
            action = menus.add("Window", f"layout {name}", text, functools.partial(self.choose, name), "")
            action.setShortcuts([QKeySequence(key) for key in keys])
            action.setIconText(word)
            self.actions[name] = action
        menus.menus["Window"].addSeparator()
        for side, (picture, key) in _SIDES.items():
            action = menus.add(
                "Window", side, f"&{side.capitalize()} panel", functools.partial(self._fold, side), key
            )
            action.setIcon(icon(picture))
            action.setIconVisibleInMenu(False)
            self.actions[side] = action
        menus.menus["Window"].addSeparator()
        for action in self.actions.values():
            action.setCheckable(True)
            action.setToolTip(tip(f"{action.text().replace('&', '')} ({action.shortcut().toString()})"))
        self.rails = {side: Rail(side.capitalize(), self.actions[side]) for side in _SIDES}
        self.buttons = {
            name: action_button(self.actions[name]) for name in ("contents", *_LAYOUTS, "settings")
        }
        for name in _LAYOUTS:
            self.buttons[name].setProperty("role", "layout")
        self.switch = holding(row(*self.buttons.values(), spacing=2, margin=1))
        columns = splitter(Qt.Orientation.Horizontal, {sides[0]: 0, area: 1, sides[1]: 0})
        columns.setSizes([200, 900, 270])
        self.body = holding(row(self.rails["contents"], columns, self.rails["settings"], spacing=0))
        self.body.setMinimumSize(*_LEAST_BODY)
        window.setCorner(Qt.Corner.BottomRightCorner, _RIGHT)
        self._docks: list[QDockWidget] = []
        self._splitters = {"columns": columns, "views": area.views, "planes": area.planes}
        self.name, self._is_line = ALL, False
        for name, pane in self._panes.items():
            if pane:
                pane.enlarging.connect(functools.partial(self._toggle, name))
        session.opened.connect(self._opened)

    def restore(self) -> None:
        """Once the window has its size."""
        for name, each in self._splitters.items():
            each.restoreState(self._preferences.get(f"layout/{name}", QByteArray()))
        self._show(self._remembered)

    def save(self) -> None:
        for name, each in self._splitters.items():
            self._preferences.set(f"layout/{name}", each.saveState())

    @property
    def _remembered(self) -> str:
        return name if (name := self._preferences.get("layout/shown", ALL)) in _LAYOUTS else ALL

    def _opened(self) -> None:
        """A 2D line gets one large section, and the next 3D survey the chosen layout again."""
        was_line, self._is_line = self._is_line, line_slot(self._session.plan.geometry) is not None
        if self._is_line != was_line:
            self._show("section" if self._is_line else self._remembered)

    def choose(self, name: str) -> None:
        if not self._is_line:
            self._preferences.set("layout/shown", name)
        self._show(name)

    def reveal(self, *views: str) -> None:
        """For a command that needs one of these views: all three, unless one of them shows."""
        if self.name not in views:
            self.choose(ALL)

    def _toggle(self, name: str) -> None:
        self.choose(ALL if name == self.name else name)

    def add_dock(self, side: Qt.DockWidgetArea, dock: QDockWidget) -> None:
        """As a tab of any that is on that side already."""
        neighbours = [each for each in self._docks if self._window.dockWidgetArea(each) == side]
        self._docks.append(dock)
        self._window.addDockWidget(side, dock)
        if neighbours:
            self._window.tabifyDockWidget(neighbours[0], dock)
        elif side != _RIGHT:
            self._window.resizeDocks([dock], [self._window.height() * 2 // 7], Qt.Orientation.Vertical)
        for signal in (dock.toggleViewAction().toggled, dock.topLevelChanged, dock.dockLocationChanged):
            signal.connect(self._fold_panels)

    def _gives_way(self, side: str) -> bool:
        """Whether a dock at the right needs this panel's room. Three views need that of both."""
        docked = (each for each in self._docks if not (each.isHidden() or each.isFloating()))
        return (side == "settings" or self.name == ALL) and _RIGHT in map(self._window.dockWidgetArea, docked)

    def _setting(self, side: str) -> str:
        if self._gives_way(side):
            return f"layout/docked/{side}"
        return f"layout/{'line' if self._is_line else self.name}/{side}"

    def _fold(self, side: str) -> None:
        self._preferences.set(self._setting(side), self._panels[side].isHidden())
        self._fold_panels()
        self._area.take_keys()

    def _fold_panels(self) -> None:
        small = self._window.width() < _WIDE_WINDOW
        for side, panel in self._panels.items():
            in_the_way = self._gives_way(side) or (self.name == "section" and not self._is_line)
            panel.setVisible(
                is_open := self._preferences.get(self._setting(side), not (small and in_the_way))
            )
            self.rails[side].setVisible(not is_open)
            self.actions[side].setChecked(is_open)

    def _show(self, name: str) -> None:
        self.name = name
        self._area.show_only(self._panes[name])
        for each in _LAYOUTS:
            self.actions[each].setChecked(each == name)
        self._fold_panels()
        self._area.take_keys()
        self.hinted.emit(_FLAT_HINT if self._area.scene.isHidden() else _HINT_IN_3D)
