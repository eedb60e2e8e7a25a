"""The searchable list of layers."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFont, QKeyEvent, QPainter, QPalette
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QWidget,
)

from seisviz.workspace.goals import Offer, search

from ..widgets.builders import column, icon, label, row, silently, tip

_LINE = Qt.ItemDataRole.UserRole
_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class _Rows(QStyledItemDelegate):
    """A heading, or a title over its line."""

    def sizeHint(self, option: Any, index: Any) -> QSize:
        height = option.fontMetrics.height()
        return QSize(0, 2 * height + 7 if index.data(_LINE) else height + 14)

    def paint(self, painter: QPainter, option: Any, index: Any) -> None:
        palette, area, line = option.palette, option.rect.adjusted(8, 3, -8, -3), index.data(_LINE)
        selected = bool(option.state & QStyle.StateFlag.State_Selected)
        usable = bool(index.flags() & Qt.ItemFlag.ItemIsEnabled)
        Role, font = QPalette.ColorRole, QFont(option.font)

        def write(text: str, role: QPalette.ColorRole, place: Qt.AlignmentFlag) -> None:
            painter.setPen(
                palette.color(QPalette.ColorGroup.Active, Role.HighlightedText if selected else role)
            )
            shown = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, area.width())
            painter.drawText(area, place, shown)

        painter.save()
        if selected or not line:
            ground = Role.Highlight if selected else Role.AlternateBase
            painter.fillRect(option.rect, palette.color(QPalette.ColorGroup.Active, ground))
        font.setBold(not line)
        painter.setFont(font)
        if line:
            area.setLeft(area.left() + 8)
            write(index.data(), Role.Text if usable else Role.PlaceholderText, Qt.AlignmentFlag.AlignTop)
            write(line, Role.PlaceholderText, Qt.AlignmentFlag.AlignBottom)
        else:
            write(index.data(), Role.Text, Qt.AlignmentFlag.AlignVCenter)
        painter.restore()


class AddLayerDialog(QDialog):
    def __init__(
        self, parent: QWidget, title: str, why_not: Callable[[str], str], add: Callable[[str], object]
    ) -> None:
        """`why_not` gives the reason for which an attribute is ruled out, or nothing."""
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._why_not, self._add = why_not, add
        self._offers: list[Offer | None] = []
        """For each row; a heading has none."""
        self.search = QLineEdit(placeholderText="Search: fault, channel, karst, k1…", clearButtonEnabled=True)
        self.search.addAction(icon("magnify"), QLineEdit.ActionPosition.LeadingPosition)
        self.goals = QListWidget()
        self.goals.setToolTip(tip("What you are looking for"))
        self.goals.addItems(["Everything", *search("")])
        self.goals.setCurrentRow(0)
        self.goals.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.goals.setFixedWidth(self.goals.sizeHintForColumn(0) + 16)
        self.list = QListWidget()
        self.list.setItemDelegate(_Rows(self.list))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.summary = label(wrap=True)
        self.summary.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.summary.setFixedHeight(3 * self.fontMetrics().lineSpacing() + 4)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.add_button = buttons.addButton("Add", QDialogButtonBox.ButtonRole.AcceptRole)
        self.add_button.setDefault(True)
        buttons.accepted.connect(self._take)
        buttons.rejected.connect(self.reject)
        self.setLayout(column(self.search, row(self.goals, self.list), self.summary, buttons, margin=10))
        self.resize(
            round(self.fontMetrics().averageCharWidth() * 150), min(parent.window().height() - 120, 640)
        )
        self.search.textChanged.connect(self._typed)
        self.goals.currentRowChanged.connect(self._narrowed)
        self.list.currentRowChanged.connect(self._describe)
        self.list.itemDoubleClicked.connect(self._take)
        self._fill()

    @property
    def offer(self) -> Offer | None:
        return self._offers[self.list.currentRow()] if self.list.currentRow() >= 0 else None

    def _typed(self) -> None:
        with silently(self.goals):
            self.goals.setCurrentRow(0)
        self._fill()

    def _narrowed(self) -> None:
        with silently(self.search):
            self.search.clear()
        self._fill()

    def _fill(self) -> None:
        goal = self.goals.currentItem().text() if self.goals.currentRow() else None
        groups = {goal: search("")[goal]} if goal else search(self.search.text())
        self.list.clear()
        self._offers, usable = [], []
        for heading, offers in groups.items():
            self._offers += [None, *offers]
            QListWidgetItem(heading, self.list).setFlags(Qt.ItemFlag.NoItemFlags)
            for offer in offers:
                entry, reason = QListWidgetItem(offer.title, self.list), self._why_not(offer.attribute)
                entry.setData(_LINE, reason or offer.summary)
                entry.setToolTip(tip(reason or offer.summary))
                entry.setFlags(Qt.ItemFlag.NoItemFlags) if reason else usable.append(entry)
        if usable:
            self.list.setCurrentItem(usable[0])
        self._describe()

    def _describe(self) -> None:
        nothing = "" if self.list.count() else "Nothing matches. Try fewer words, or what you hope to see."
        self.summary.setText(self.offer.summary if self.offer else nothing)
        self.add_button.setEnabled(self.offer is not None)

    def _take(self) -> None:
        if offer := self.offer:
            self.accept()
            self._add(offer.attribute)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _LIST_KEYS and self.search.hasFocus():
            self.list.keyPressEvent(event)
        else:
            super().keyPressEvent(event)
