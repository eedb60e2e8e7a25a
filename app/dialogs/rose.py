"""One rose for the whole box."""

import numpy as np
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from seisviz.display.colour_maps import HUE_SPANS, hues
from seisviz.display.marks import Line, Mark, Patch, Text
from seisviz.display.roses import BIN_DEGREES, Doubles, petal_triangles
from seisviz.survey.geometry import Geometry

from ..widgets.builders import column, label
from ..widgets.marks import draw_marks
from ..widgets.theme import mark_palette

_SIDE, _RADIUS = 360, 150


class _Rose(QWidget):
    def __init__(self, sums: Doubles) -> None:
        super().__init__()
        self.setFixedSize(_SIDE, _SIDE)
        turn = np.linspace(0, 2 * np.pi, 90)
        circle = _RADIUS * np.column_stack([np.cos(turn), np.sin(turn)])
        self._marks: list[Mark] = [Line(share * circle, "faint") for share in (0.5, 1)]
        for place, petal in enumerate(petal_triangles(sums / (sums.max() or 1)) * (_RADIUS, -_RADIUS)):
            colour = QColor.fromRgbF(*hues(HUE_SPANS["strike"][0] + 2 * BIN_DEGREES * place)).name()
            self._marks += [Patch(petal, colour), Line([*petal, petal[0]])]
        for letter, (x, y) in zip("NESW", [(0, -1), (1, 0), (0, 1), (-1, 0)], strict=True):
            self._marks.append(Text(x * (_RADIUS + 14), y * (_RADIUS + 14), letter, size=13, bold=True))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(mark_palette().paper))
            painter.translate(_SIDE / 2, _SIDE / 2)
            draw_marks(painter, self._marks)


class RoseDialog(QDialog):
    """Accepted when the user wants it exported."""

    def __init__(self, parent: QWidget, title: str, sums: Doubles, box: Geometry) -> None:
        super().__init__(parent)
        self.setWindowTitle("Summary rose")
        spans = ", ".join(
            f"{name} {axis.start:g} to {axis.last:g}"
            for name, axis in zip(box.axis_titles, box.axes, strict=True)
        )
        peak = (
            f"Most run {np.argmax(sums) * BIN_DEGREES}° from north."
            if sums.any()
            else "There are no lineaments."
        )
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.export = buttons.addButton("Export CSV…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.finding = label(f"{peak} {spans}.", "remark", wrap=True)
        self.setLayout(column(label(title, "title"), _Rose(sums), self.finding, buttons, margin=12))
