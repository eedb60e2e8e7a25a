"""Small builders that the panels, views and dialogs share."""

import functools
import html
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QAction, QIcon, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QMessageBox,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

Widget = TypeVar("Widget", bound=QWidget)
_ICON_COLOUR = "#7f8b9c"
"""Legible on both themes."""


@functools.cache
def icon(name: str) -> QIcon:
    import qtawesome

    return qtawesome.icon(f"mdi6.{name}", color=_ICON_COLOUR, color_on="#3d9bf5", color_disabled="#407f8b9c")


def single_shot(parent: QObject, milliseconds: int, action: Callable[[], object]) -> QTimer:
    timer = QTimer(parent, singleShot=True, interval=milliseconds, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(action)
    return timer


def configured(widget: Widget, **properties: Any) -> Widget:
    """Qt takes these in constructors too, but its type stubs leave out the inherited ones."""
    for name, value in properties.items():
        getattr(widget, f"set{name[0].upper()}{name[1:]}")(value)
    return widget


def tip(text: str) -> str:
    """As rich text, so that it wraps, and so that users' words in it stay words."""
    return f"<qt>{html.escape(text)}</qt>"


def rule_out(control: QWidget | QAction, reason: str) -> None:
    """Disable it, with the reason for its tooltip. With no reason it is as it was made."""
    own = control.property("ownTip")
    if own is None:
        control.setProperty("ownTip", own := control.toolTip())
    control.setEnabled(not reason)
    control.setToolTip(tip(reason) if reason else own)


def menu_text(text: str) -> str:
    return text.replace("&", "&&")


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """`role` names a look in the style sheet."""
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    made.setProperty("role", role)
    return made


class ElidedLabel(QLabel):
    """One line of plain text that never asks for room, so that changing it costs no layout."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._text = ""

    def text(self) -> str:
        return self._text

    def setText(self, text: str) -> None:
        if text != self._text:
            self._text = text
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        shown = self.fontMetrics().elidedText(self._text, Qt.TextElideMode.ElideRight, area.width())
        with QPainter(self) as painter:
            painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, shown)


def button(name: str, help: str, action: Callable[[], object] | QMenu, text: str = "") -> QToolButton:
    made = configured(
        QToolButton(), toolTip=tip(help), autoRaise=not text, focusPolicy=Qt.FocusPolicy.TabFocus
    )
    made.setAccessibleName(text or help)
    made.setText(text)
    if name:
        made.setIcon(icon(name))
    if text:
        made.setToolButtonStyle(
            Qt.ToolButtonStyle.ToolButtonTextBesideIcon if name else Qt.ToolButtonStyle.ToolButtonTextOnly
        )
    if isinstance(action, QMenu):
        made.setMenu(action)
        made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    else:
        made.clicked.connect(lambda: action())
    return made


def action_button(action: QAction) -> QToolButton:
    """It shows the action's icon, or else its word, and follows its state."""
    made = configured(QToolButton(), autoRaise=True, focusPolicy=Qt.FocusPolicy.TabFocus)
    made.setDefaultAction(action)
    return made


class _WheelGuard(QObject):
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Wheel and isinstance(watched, QWidget) and not watched.hasFocus():
            event.ignore()
            return True
        return False


def ignore_passing_wheel(widget: QWidget) -> None:
    """Scrolling a panel must not change the controls that pass under the pointer."""
    widget.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    widget.installEventFilter(_WheelGuard(widget))


class Choices(QComboBox):
    def __init__(
        self, help: str, chosen: Callable[[Any], object], items: Iterable[tuple[Any, str]] = ()
    ) -> None:
        super().__init__()
        self.setToolTip(tip(help))
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(9)
        self.items: list[tuple[Any, str]] = []
        self.offer(items)
        self.activated.connect(lambda place: chosen(self.items[place][0]))
        ignore_passing_wheel(self)

    @property
    def value(self) -> Any:
        return self.items[self.currentIndex()][0]

    def offer(self, items: Iterable[tuple[Any, str]]) -> None:
        if (items := list(items)) != self.items:
            self.items = items
            self.clear()
            self.addItems([text for _, text in items])

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 30)
        super().showPopup()

    def show_value(self, value: Any) -> None:
        self.setCurrentIndex(next((place for place, item in enumerate(self.items) if item[0] == value), -1))


Part = QWidget | QLayout | None


def _filled(layout: QBoxLayout, parts: Iterable[Part], spacing: int, margin: int) -> Any:
    layout.setSpacing(spacing)
    layout.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        if part is None:
            layout.addStretch()
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
    return layout


def row(*parts: Part, spacing: int = 6, margin: int = 0) -> QHBoxLayout:
    """None is a stretch."""
    return _filled(QHBoxLayout(), parts, spacing, margin)


def column(*parts: Part, spacing: int = 6, margin: int = 0) -> QVBoxLayout:
    return _filled(QVBoxLayout(), parts, spacing, margin)


def segments(*buttons: QToolButton) -> QHBoxLayout:
    """Buttons that share the width of a narrow panel."""
    for each in buttons:
        each.setProperty("role", "segment")
        each.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
    return row(*buttons, spacing=2)


def holding(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


@contextmanager
def silently(*objects: QObject) -> Iterator[None]:
    """Show a value without it coming back as an edit."""
    before = [each.blockSignals(True) for each in objects]
    try:
        yield
    finally:
        for each, blocked in zip(objects, before, strict=True):
            each.blockSignals(blocked)


def message_box(
    parent: QWidget | None, text: str, kind: QMessageBox.Icon = QMessageBox.Icon.Warning
) -> QMessageBox:
    box = QMessageBox(kind, "seisviz", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def ask(parent: QWidget, question: str, answers: Mapping[str, Callable[[], object] | None]) -> None:
    """Without blocking. The first answer is the default, and Escape gives the last."""
    box = message_box(parent, question, QMessageBox.Icon.Question)
    buttons = [box.addButton(text, QMessageBox.ButtonRole.ActionRole) for text in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    actions = dict(zip(buttons, answers.values(), strict=True))
    box.finished.connect(lambda: (actions.get(box.clickedButton()) or (lambda: None))())  # type: ignore[call-overload]
    box.open()
