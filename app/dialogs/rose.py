"""One rose for the whole box."""

from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from seisviz.display.rose_marks import summary_rose_marks
from seisviz.display.roses import Doubles
from seisviz.workspace.summary_rose import SummaryRose

from ..widgets.builders import column, label
from ..widgets.marks import draw_marks
from ..widgets.theme import mark_palette

_SIDE, _RADIUS = 360, 150


class _Rose(QWidget):
    def __init__(self, sums: Doubles) -> None:
        super().__init__()
        self.setFixedSize(_SIDE, _SIDE)
        self._marks = summary_rose_marks(sums, _RADIUS)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(mark_palette().paper))
            painter.translate(_SIDE / 2, _SIDE / 2)
            draw_marks(painter, self._marks)


class RoseDialog(QDialog):
    """Accepted when the user wants it exported: as a table, or as a figure."""

    def __init__(self, parent: QWidget, rose: SummaryRose) -> None:
        super().__init__(parent)
        self.setWindowTitle("Summary rose")
        self.as_figure = False
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.export = buttons.addButton("Export CSV…", QDialogButtonBox.ButtonRole.AcceptRole)
        self.figure = buttons.addButton("Figure…", QDialogButtonBox.ButtonRole.ActionRole)
        self.figure.clicked.connect(self._choose_figure)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.finding = label(rose.finding, "remark", wrap=True)
        self.setLayout(
            column(label(rose.coat.title, "title"), _Rose(rose.sums), self.finding, buttons, margin=12)
        )

    def _choose_figure(self) -> None:
        self.as_figure = True
        self.accept()
