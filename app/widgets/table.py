"""A table of words and numbers that sorts by any column."""

import math
from collections.abc import Collection, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtWidgets import QTableView

Cell = str | float | None
_ROWS_MEASURED = 50


def _is_blank(cell: Cell) -> bool:
    return cell is None or not isinstance(cell, str) and math.isnan(cell)


class _Model(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.headings: Sequence[str] = ()
        self.formats: Sequence[str] = ()
        self.rows: Sequence[Sequence[Cell]] = ()
        self.order: list[int] = []

    def rowCount(self, parent: Any = None) -> int:
        return len(self.order)

    def columnCount(self, parent: Any = None) -> int:
        return len(self.headings)

    def headerData(self, section: int, side: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        is_heading = side == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return self.headings[section] if is_heading and section < len(self.headings) else None

    def data(self, index: Any, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        cell = self.rows[self.order[index.row()]][index.column()]
        if role == Qt.ItemDataRole.TextAlignmentRole:
            side = Qt.AlignmentFlag.AlignLeft if isinstance(cell, str) else Qt.AlignmentFlag.AlignRight
            return side | Qt.AlignmentFlag.AlignVCenter
        if role != Qt.ItemDataRole.DisplayRole or _is_blank(cell):
            return None
        return cell if isinstance(cell, str) else format(cell, self.formats[index.column()] or ".6g")

    def arrange(self, column: int, descending: bool) -> None:
        """Blanks come last either way."""
        self.order = list(range(len(self.rows)))
        if 0 <= column < len(self.headings):
            cells: list[Any] = [row[column] for row in self.rows]
            keys = {
                row: (isinstance(cell, str), cell.casefold() if isinstance(cell, str) else cell)
                for row, cell in enumerate(cells)
                if not _is_blank(cell)
            }
            blanks = [row for row in self.order if row not in keys]
            self.order = sorted(keys, key=keys.__getitem__, reverse=descending) + blanks


class Table(QTableView):
    """Rows are always counted as they were given, however they are sorted."""

    chosen = Signal(list)
    """The user has selected these rows."""
    opened = Signal(int)
    """A row was double-clicked."""

    def __init__(self) -> None:
        super().__init__()
        self._model, self._is_showing = _Model(), False
        self.setModel(self._model)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setResizeContentsPrecision(_ROWS_MEASURED)
        header.setSortIndicatorShown(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(self._sort)
        self.selectionModel().selectionChanged.connect(self._selected)
        self.doubleClicked.connect(lambda index: self.opened.emit(self._model.order[index.row()]))

    @property
    def headings(self) -> Sequence[str]:
        return self._model.headings

    @property
    def rows(self) -> list[Sequence[Cell]]:
        """As they are sorted."""
        return [self._model.rows[row] for row in self._model.order]

    @property
    def selected_rows(self) -> list[int]:
        spans = self.selectionModel().selection()
        places = (place for span in spans.toList() for place in range(span.top(), span.bottom() + 1))
        return list(dict.fromkeys(self._model.order[place] for place in places))

    def show_rows(
        self, headings: Sequence[str], rows: Sequence[Sequence[Cell]], formats: Sequence[str] = ()
    ) -> None:
        """`formats` are those of the first columns' numbers, such as ".1f"."""
        model, header = self._model, self.horizontalHeader()
        model.beginResetModel()
        model.headings, model.rows, model.formats = headings, rows, [*formats, *[""] * len(headings)]
        model.arrange(
            header.sortIndicatorSection(), header.sortIndicatorOrder() != Qt.SortOrder.AscendingOrder
        )
        model.endResetModel()
        self.resizeColumnsToContents()

    def show_selected(self, rows: Collection[int]) -> None:
        """Without it coming back as `chosen`."""
        wanted, model = set(rows), self._model
        if wanted == set(self.selected_rows):
            return
        places = [place for place, row in enumerate(model.order) if row in wanted]
        selection = QItemSelection()
        for place in places:
            selection.select(model.index(place, 0), model.index(place, model.columnCount() - 1))
        self._is_showing = True
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._is_showing = False
        if places:
            self.scrollTo(model.index(places[0], 0))

    def _sort(self) -> None:
        selected = self.selected_rows
        self.show_rows(self.headings, self._model.rows, self._model.formats[: len(self.headings)])
        self.show_selected(selected)

    def _selected(self) -> None:
        if not self._is_showing:
            self.chosen.emit(self.selected_rows)
