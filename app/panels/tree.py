"""The contents tree. It shows the workspace and asks its groups for edits; Qt never moves a row itself."""

import functools
from typing import Any

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QDragMoveEvent, QDropEvent, QIcon, QImage, QMouseEvent, QPixmap
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from ..state.session import Session
from ..widgets.builders import icon, silently, tip
from .group import Group

_Flag = Qt.ItemFlag
_DIMMED = "#8590a0"
_SWATCH_SPAN = range(23, 41)
"""Pixels from the left of a row, between its tick and its name."""


@functools.lru_cache(maxsize=4096)
def _swatch(colours: tuple[str, ...]) -> QIcon:
    if not colours:
        return QIcon()
    image = QImage(14, 14, QImage.Format.Format_RGB32)
    image.fill(QColor(_DIMMED))
    for x in range(12):
        colour = QColor(colours[x * len(colours) // 12])
        for y in range(12):
            image.setPixelColor(x + 1, y + 1, colour)
    made = QIcon(QPixmap.fromImage(image))
    made.addPixmap(QPixmap.fromImage(image), QIcon.Mode.Selected)  # or it would be tinted
    return made


class Branch(QTreeWidgetItem):
    def __init__(self, group: Group) -> None:
        super().__init__()
        self.group = group
        self.state: Any = None
        self.rows: list[tuple[str, bool, tuple[str, ...], bool]] = []
        self.setIcon(0, icon(group.icon))
        self.setToolTip(0, tip(group.help or group.title))
        self.setFlags(_Flag.ItemIsEnabled | _Flag.ItemIsUserCheckable | _Flag.ItemIsDropEnabled)
        font = self.font(0)
        font.setBold(True)
        self.setFont(0, font)

    def flip(self, number: int) -> int:
        """Between a row and a place in the workspace."""
        return number if self.group.top_down else len(self.rows) - 1 - number

    def refresh(self) -> bool:
        """Whether anything changed. Rows are reused, since this may run inside one of their own signals."""
        group = self.group
        if (state := group.state()) == self.state:
            return False
        rows = [
            (group.label(item), getattr(item, group.switch), group.colours(at, item), group.dimmed(at, item))
            for at, item in enumerate(group.items)
        ][:: 1 if group.top_down else -1]
        self.state, earlier, self.rows = state, self.rows, rows
        for number in range(self.childCount() - 1, len(rows) - 1, -1):
            self.takeChild(number)
        kept = self.childCount()
        new = [QTreeWidgetItem() for _ in rows[kept:]]
        flags = (
            _Flag.ItemIsEnabled | _Flag.ItemIsSelectable | _Flag.ItemIsUserCheckable | _Flag.ItemIsDragEnabled
        )
        for entry in new:
            entry.setFlags(flags | _Flag.ItemIsEditable if group.renamable else flags)
        for number, row in enumerate(rows):
            if number >= len(earlier) or row != earlier[number]:
                _write(self.child(number) if number < kept else new[number - kept], *row)
        self.addChildren(new)
        ticked = sum(row[1] for row in rows)
        self.setCheckState(0, Qt.CheckState(bool(ticked) + (ticked == len(rows))))
        self.setText(0, group.title + (f" ({len(rows):,})" if len(rows) > 5 else ""))
        self.setHidden(not rows)
        return True


def _write(entry: Any, label: str, ticked: bool, colours: tuple[str, ...], dimmed: bool) -> None:
    entry.setText(0, label)
    entry.setToolTip(0, tip(label))
    entry.setCheckState(0, Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
    entry.setIcon(0, _swatch(colours))
    entry.setData(0, Qt.ItemDataRole.ForegroundRole, QBrush(QColor(_DIMMED)) if dimmed else None)


class Tree(QTreeWidget):
    recolouring = Signal()
    """The swatch of a selected item that has a colour of its own was double-clicked."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.branches: dict[str, Branch] = {}
        self._selected: object = None
        self.setHeaderHidden(True)
        self.setUniformRowHeights(True)
        self.setIndentation(13)
        self.setSelectionMode(self.SelectionMode.ExtendedSelection)
        self.setDragDropMode(self.DragDropMode.InternalMove)
        self.setEditTriggers(self.EditTrigger.DoubleClicked | self.EditTrigger.EditKeyPressed)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemChanged.connect(self._item_changed)
        self.itemSelectionChanged.connect(self._selection_changed)
        session.changed.connect(self.refresh)

    def add_group(self, group: Group) -> None:
        branch = Branch(group)
        self.insertTopLevelItem(sum(each.group.rank <= group.rank for each in self.branches.values()), branch)
        self.branches[group.field] = branch
        branch.setExpanded(True)
        branch.setHidden(True)

    def entry(self, field: str, place: int) -> Any:
        return self.branches[field].child(self.branches[field].flip(place))

    def refresh(self) -> None:
        with silently(self):
            self._show_selection(rewritten=bool([each for each in self.branches.values() if each.refresh()]))

    def _show_selection(self, rewritten: bool) -> None:
        selection, chosen = self._session.selection, self._session.chosen
        if (selection, chosen) == self._selected and not rewritten:
            return
        moved, self._selected = (selection, chosen) != self._selected, (selection, chosen)
        ranges, model = QItemSelection(), self.selectionModel()
        if selection and (branch := self.branches.get(selection.field)):
            rows = {branch.flip(place) for place in chosen.places}
            firsts, lasts = (sorted(row for row in rows if row + side not in rows) for side in (-1, 1))
            for first, last in zip(firsts, lasts, strict=True):
                ranges.select(
                    *(
                        self.indexFromItem(self.entry(selection.field, branch.flip(row)))
                        for row in (first, last)
                    )
                )
            if moved:
                model.setCurrentIndex(
                    self.indexFromItem(self.entry(*selection)), QItemSelectionModel.SelectionFlag.NoUpdate
                )
        model.select(ranges, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def _selection_changed(self) -> None:
        """Only items of one group are selected together: that of the one clicked last."""
        current = self.currentItem()
        if current is not None and isinstance(branch := current.parent(), Branch):
            above = self.indexFromItem(branch)
            spans: Any = self.selectionModel().selection()
            rows = [
                row
                for each in spans
                if each.parent() == above
                for row in range(each.top(), each.bottom() + 1)
            ]
            rows.sort(key=self.currentIndex().row().__eq__)
            self._session.select_several(branch.group.field, [branch.flip(row) for row in rows])
        with silently(self):
            self._show_selection(True)

    def _item_changed(self, entry: QTreeWidgetItem) -> None:
        branch = entry.parent() or entry
        assert isinstance(branch, Branch)
        group, ticked = branch.group, entry.checkState(0) != Qt.CheckState.Unchecked
        if entry is branch:
            group.change(range(len(branch.rows)), **{group.switch: ticked})
            return
        number = branch.indexOfChild(entry)
        place, selected = branch.flip(number), self._session.selected_places(group.field)
        if entry.text(0) == branch.rows[number][0]:
            group.change(selected if place in selected else [place], **{group.switch: ticked})
        else:
            branch.state, branch.rows[number] = None, ("", *branch.rows[number][1:])
            group.rename(place, entry.text(0).strip())
            self.refresh()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point, selection = event.position().toPoint(), self._session.selection
        entry = self.itemAt(point)
        if (
            entry
            and selection
            and entry.isSelected()
            and point.x() - self.visualItemRect(entry).left() in _SWATCH_SPAN
        ):
            if hasattr(self.branches[selection.field].group.items[selection.place], "colour"):
                self.recolouring.emit()
        else:
            super().mouseDoubleClickEvent(event)

    def _drop_place(self, event: QDropEvent) -> int | None:
        """The place before which the selected items would land, if that is in their own group."""
        point, selection = event.position().toPoint(), self._session.selection
        if selection is None:
            return None
        branch, target = self.branches[selection.field], self.itemAt(point)
        if target is None or target is branch:
            gap = 0 if target else len(branch.rows)
        elif target.parent() is branch:
            gap = branch.indexOfChild(target) + (point.y() > self.visualItemRect(target).center().y())
        else:
            return None
        return gap if branch.group.top_down else len(branch.rows) - gap

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        super().dragMoveEvent(event)
        event.setAccepted(self._drop_place(event) is not None)

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.IgnoreAction)
        event.accept()
        self.stopAutoScroll()
        self.setState(self.State.NoState)
        if (before := self._drop_place(event)) is not None:
            field, places = self._session.chosen
            self.branches[field].group.move(list(places), before)
