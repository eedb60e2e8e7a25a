"""A list of the workspace's layers, steps, horizons or lines, with ticks, selection and reordering."""

from collections.abc import Sequence
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QToolButton, QWidget

from seisviz.workspace.edits import with_item

from ..state.session import Field, Selection, Session
from ..widgets.builders import button, column, label, row, silently, tip


class _List(QListWidget):
    def __init__(self, owner: "ItemList") -> None:
        super().__init__()
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWordWrap(True)
        self._owner = owner

    def dropEvent(self, event: QDropEvent) -> None:
        # The workspace is reordered, and the list follows it; Qt must not move rows itself.
        target = self.indexAt(event.position().toPoint()).row()
        event.setDropAction(Qt.DropAction.IgnoreAction)
        event.accept()
        self._owner.move_to_row(target if target >= 0 else self.count() - 1)


class ItemList(QWidget):
    field: Field
    switch = "visible"
    """The item's field that its tick sets."""
    top_down = True

    def __init__(self, session: Session, heading: str, help: str) -> None:
        super().__init__()
        self._session = session
        self.list = _List(self)
        self.list.setToolTip(tip(help))
        self.list.setMinimumHeight(34)
        self.header = row(label(heading, "heading"), None, spacing=0)
        self.setLayout(column(self.header, self.list, spacing=2))
        self._needing_selection: list[QToolButton] = []
        self._shown: object = None
        self.list.itemChanged.connect(self._item_changed)
        self.list.itemSelectionChanged.connect(self._selection_changed)
        session.changed.connect(self.refresh)

    def add_button(self, name: str, help: str, action: Any, needs_selection: bool = True) -> QToolButton:
        made = button(name, help, action)
        self.header.addWidget(made)
        if needs_selection:
            self._needing_selection.append(made)
        return made

    def allow_reordering(self) -> None:
        self.list.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        self.up = self.add_button(
            "chevron-up", "Move it up the list", lambda: self.move_to_row(self.list.currentRow() - 1)
        )
        self.down = self.add_button(
            "chevron-down", "Move it down the list", lambda: self.move_to_row(self.list.currentRow() + 1)
        )

    def title(self, item: Any) -> str:
        return str(item.name)

    def rename(self, place: int, name: str) -> None:
        """For lists whose items have names of the user's choosing."""

    def with_items(self, items: Sequence[Any], select: int | None = None) -> None:
        workspace = replace(self._session.workspace, **{self.field: tuple(items)})
        self._session.edit(workspace, select=None if select is None else Selection(self.field, select))

    @property
    def items(self) -> list[Any]:
        return list(getattr(self._session.workspace, self.field))

    @property
    def place(self) -> int | None:
        return self._session.selected(self.field)

    def _flip(self, number: int) -> int:
        """Between a row of the list and a place in the workspace."""
        return number if self.top_down else len(self.items) - 1 - number

    def add(self, item: Any) -> None:
        self.with_items([*self.items, item], len(self.items))

    def remove(self) -> None:
        self.with_items([item for place, item in enumerate(self.items) if place != self.place])

    def move_to_row(self, number: int) -> None:
        items = self.items
        if self.place is not None and 0 <= number < len(items):
            items.insert(self._flip(number), items.pop(self.place))
            self.with_items(items, self._flip(number))

    def _item_changed(self, entry: QListWidgetItem) -> None:
        place, ticked = self._flip(self.list.row(entry)), entry.checkState() == Qt.CheckState.Checked
        if entry.text() != self.title(self.items[place]):
            self._shown = None
            self.rename(place, entry.text().strip())
            self.refresh()
        else:
            self._session.edit(with_item(self._session.workspace, self.field, place, **{self.switch: ticked}))

    def _selection_changed(self) -> None:
        if selected := self.list.selectedItems():
            self._session.select(Selection(self.field, self._flip(self.list.row(selected[0]))))

    def refresh(self) -> None:
        items = self.items if self.top_down else self.items[::-1]
        rows = [(self.title(item), getattr(item, self.switch)) for item in items]
        if (rows, self.place) == self._shown:
            return
        self._shown = rows, self.place
        with silently(self.list):
            # Rows are reused, since this may run inside one of their own signals.
            while self.list.count() > len(rows):
                self.list.takeItem(self.list.count() - 1)
            for number, (title, ticked) in enumerate(rows):
                entry = self.list.item(number) or QListWidgetItem(self.list)
                entry.setText(title)
                entry.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
                if hasattr(items[number], "name"):
                    entry.setFlags(entry.flags() | Qt.ItemFlag.ItemIsEditable)
            self.list.setCurrentRow(-1 if self.place is None else self._flip(self.place))
        for each in self._needing_selection:
            each.setEnabled(self.place is not None)
