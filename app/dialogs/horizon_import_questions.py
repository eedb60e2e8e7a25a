"""The three things that a horizon file may leave in doubt: its columns, which horizon, and what z means."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHeaderView,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from seisviz.formats.horizons.options import Z_UNITS, AmbiguousHorizon, HorizonOptions
from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import Geometry

TITLE = "Import horizon"
_MOST_COLUMNS = 40
_UNIT_TITLES = {"ms": "Milliseconds", "s": "Seconds", "m": "Metres", "ft": "Feet"}


class Question(QDialog):
    def __init__(self, doubt: AmbiguousHorizon, request: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(TITLE)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(32 * self.fontMetrics().height())
        self.tried = doubt.options
        self.problem = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setToolTip(
            "Import nothing more from this file"
        )
        self.import_button = buttons.addButton("&Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.import_button.setToolTip("Read the file this way and place it on the survey")
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.body = QVBoxLayout()
        layout = QVBoxLayout(self)
        layout.addWidget(
            QLabel(f"{doubt.cause} {request}", textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        )
        layout.addLayout(self.body, 1)
        layout.addWidget(self.problem)
        layout.addWidget(buttons)
        self.import_button.setDefault(True)

    def answer(self) -> HorizonOptions:
        """Raises SeisvizError while the choices are incomplete."""
        raise NotImplementedError

    def check(self) -> None:
        try:
            self.answer()
            self.problem.clear()
        except SeisvizError as error:
            self.problem.setText(str(error))
        self.import_button.setEnabled(not self.problem.text())


class ColumnsQuestion(Question):
    def __init__(self, doubt: AmbiguousHorizon, geometry: Geometry, parent: QWidget) -> None:
        super().__init__(doubt, "Say what each column holds.", parent)
        titles = {
            "skip": "Skip",
            "inline": "Inline",
            "crossline": "Crossline",
            "x": "X (east)",
            "y": "Y (north)",
            "z": geometry.domain.capitalize(),
            "name": "Horizon name",
        }
        guesses = doubt.columns[:_MOST_COLUMNS]
        table = QTableWidget(len(doubt.rows) + 1, len(guesses))
        table.setToolTip("The first rows of the file, as they are written")
        table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        table.setTabKeyNavigation(False)
        table.setHorizontalHeaderLabels(doubt.headings[: len(guesses)])
        table.verticalHeader().hide()
        self.roles: list[QComboBox] = []
        for column, guess in enumerate(guesses):
            role = _choice(titles, "What this column holds. A pick needs line numbers or X and Y, and its z.")
            role.setCurrentIndex(role.findData(guess))
            role.currentIndexChanged.connect(lambda _, role=role: self._take_role(role))
            self.roles.append(role)
            table.setCellWidget(0, column, role)
            for row, fields in enumerate(doubt.rows, 1):
                cell = QTableWidgetItem(fields[column])
                cell.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                table.setItem(row, column, cell)
        width = max(role.sizeHint().width() for role in self.roles)
        table.horizontalHeader().setMinimumSectionSize(width)
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        table.resizeRowsToContents()
        table.setMinimumSize(width * min(len(guesses), 7) + 30, 14 * self.fontMetrics().height())
        self.body.addWidget(table)
        self.check()

    def _take_role(self, chosen: QComboBox) -> None:
        for role in self.roles:
            if role is not chosen and role.currentData() == chosen.currentData() != "skip":
                role.setCurrentIndex(role.findData("skip"))
        self.check()

    def answer(self) -> HorizonOptions:
        return replace(self.tried, columns=tuple(role.currentData() for role in self.roles))


class NamesQuestion(Question):
    def __init__(self, doubt: AmbiguousHorizon, geometry: Geometry, parent: QWidget) -> None:
        super().__init__(doubt, "Tick those to import.", parent)
        self.names = QListWidget()
        self.names.setToolTip("The horizons in the file. Each one ticked becomes a horizon of its own.")
        for name in doubt.names:
            QListWidgetItem(name, self.names).setCheckState(Qt.CheckState.Checked)
        self.names.itemChanged.connect(self.check)
        self.body.addWidget(self.names)

    def chosen(self) -> list[str]:
        items = map(self.names.item, range(self.names.count()))
        return [item.text() for item in items if item.checkState() == Qt.CheckState.Checked]

    def answer(self) -> HorizonOptions:
        if not self.chosen():
            raise SeisvizError("Tick at least one horizon.")
        return replace(self.tried, name=self.chosen()[0])


class VerticalQuestion(Question):
    def __init__(self, doubt: AmbiguousHorizon, geometry: Geometry, parent: QWidget) -> None:
        super().__init__(doubt, f"To import it as {geometry.domain} all the same, say what z means.", parent)
        units = {unit: _UNIT_TITLES[unit] for unit in Z_UNITS[geometry.domain]}
        self.unit = _choice(units, "The unit of the file's z. Time is never converted to depth, or back.")
        self.unit.setCurrentIndex(self.unit.findData(geometry.z_unit))
        signs = {"down": "Larger is deeper", "up": "Larger is shallower (elevation)"}
        self.sign = _choice(signs, "Some programs write picks below the datum as negative numbers")
        form = QFormLayout()
        form.addRow("&Unit", self.unit)
        form.addRow("&Direction", self.sign)
        self.body.addLayout(form)

    def answer(self) -> HorizonOptions:
        return replace(self.tried, z_unit=self.unit.currentData(), z_positive=self.sign.currentData())


def _choice(titles: dict[str, str], tip: str) -> QComboBox:
    box = QComboBox()
    box.setToolTip(tip)
    for value, title in titles.items():
        box.addItem(title, value)
    return box
