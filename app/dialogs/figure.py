"""Choosing a figure's view, size and dress."""

from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from seisviz.scene.figure_style import SIDES, FigureStyle

from ..widgets.builders import Choices, configured, label, row, tip
from ..widgets.number_box import NumberBox

_VIEWS = {"3d": "3D view", "section": "Section", "map": "Map"}


class FigureDialog(QDialog):
    def __init__(self, parent: QWidget, view: str, style: FigureStyle) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export a figure")
        self.to_clipboard = False
        self.view = Choices("Sections and maps keep their zoom", lambda _: None, _VIEWS.items())
        self.view.show_value(view)
        self.title = configured(
            QLineEdit(style.title), placeholderText="None", toolTip=tip("A heading over the figure")
        )
        self.sides = [
            NumberBox(decimals=0, minimum=SIDES[0], maximum=SIDES[1], suffix=" px", toolTip=side)
            for side in ("Width", "Height")
        ]
        self.dpi = NumberBox(
            decimals=0,
            minimum=50,
            maximum=1200,
            suffix=" dpi",
            toolTip=tip("Sets the printed size, and so the size of the text"),
        )
        self._printed = label(role="remark")
        for box, value in zip((*self.sides, self.dpi), (style.width, style.height, style.dpi), strict=True):
            box.setValue(round(value))
            box.valueChanged.connect(self._show_printed)
        self.ground = Choices(
            "White for reports, dark for slides", lambda _: None, [(False, "White"), (True, "Dark")]
        )
        self.ground.show_value(style.dark)
        self.legends = configured(
            QCheckBox("Legends"), checked=style.legends, toolTip=tip("Colour bars for the layers")
        )
        self.axes = configured(
            QCheckBox("Axes"), checked=style.axes, toolTip=tip("Line numbers, scale and north")
        )
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.save = buttons.addButton("Save…", QDialogButtonBox.ButtonRole.AcceptRole)
        self.copy = buttons.addButton("Copy to clipboard", QDialogButtonBox.ButtonRole.ActionRole)
        self.save.setDefault(True)
        self.copy.clicked.connect(self._copy)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow("View", self.view)
        form.addRow("Title", self.title)
        form.addRow("Size", row(self.sides[0], label("×"), self.sides[1], label("at"), self.dpi))
        form.addRow("", self._printed)
        form.addRow("Ground", self.ground)
        form.addRow("With", row(self.legends, self.axes, None))
        form.addRow(buttons)
        self._show_printed()

    @property
    def figure_style(self) -> FigureStyle:
        width, height = (round(side.value()) for side in self.sides)
        dress = self.ground.value, self.title.text().strip(), self.legends.isChecked(), self.axes.isChecked()
        return FigureStyle(width, height, self.dpi.value(), *dress)

    def _show_printed(self) -> None:
        width, height = (2.54 * side.value() / self.dpi.value() for side in self.sides)
        self._printed.setText(f"{width:.1f} × {height:.1f} cm in print")

    def _copy(self) -> None:
        self.to_clipboard = True
        self.accept()
