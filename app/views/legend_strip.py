"""The legends under the views."""

import math
from collections.abc import Sequence

from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from seisviz.display.legends import ROW_HEIGHT, Key, Legend, legend_look, legend_marks
from seisviz.display.marks import Mark

from ..widgets.marks import draw_marks
from ..widgets.theme import mark_palette

_MARGIN = 8
_MOST_ROWS = 3
_SCALES = (1.0, 0.9, 0.82)
_CRAMPED_SCALES, _CRAMPED_HEIGHT = (0.75, 0.68), 480
"""Further ones, for where the views, the legends and the sliders have fewer pixels than that."""


class LegendStrip(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(ROW_HEIGHT)
        self._keys: Sequence[Key] = []
        self._gaps, self._scale = False, 1.0
        self._others: Sequence[Legend] = []
        self.marks: list[Mark] = []

    def show_keys(self, keys: Sequence[Key], gaps: bool) -> None:
        if gaps != self._gaps or [legend_look(*key) for key in keys] != [
            legend_look(*key) for key in self._keys
        ]:
            self._keys, self._gaps = keys, gaps
            self.lay_out()

    def show_others(self, others: Sequence[Legend]) -> None:
        self._others = others
        self.lay_out()

    def lay_out(self) -> None:
        """A little smaller, where that saves the views a row."""
        room, fewest = self.width() - 2 * _MARGIN, math.inf
        area = self.parentWidget()
        for scale in _SCALES + _CRAMPED_SCALES * bool(area and area.height() < _CRAMPED_HEIGHT):
            marks, height = legend_marks(self._keys, room / scale, self._gaps, self._others)
            if height < fewest:
                self.marks, self._scale, fewest = marks, scale, height
            if height <= ROW_HEIGHT:
                break
        self.setFixedHeight(max(round(min(fewest, _MOST_ROWS * ROW_HEIGHT) * self._scale), ROW_HEIGHT))
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.lay_out()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(mark_palette().paper))
            painter.translate(_MARGIN, 0)
            painter.scale(self._scale, self._scale)
            draw_marks(painter, self.marks)
