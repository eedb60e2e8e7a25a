"""A column of the wells against their distance from each set of lineaments."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from seisviz.display.charts import crossplot
from seisviz.display.marks import Dots, Mark
from seisviz.scene.shapes import GRIP
from seisviz.survey.well_path import Doubles

from ...widgets.builders import tip
from ...widgets.marks import draw_marks
from ...widgets.theme import mark_palette

_FEWEST_WELLS = 4


class Series(NamedTuple):
    title: str
    colour: str
    metres: Doubles
    column: str
    amounts: Doubles

    @property
    def rank_correlation(self) -> float:
        """Spearman's, which suits a fall with distance of any shape."""
        pairs = np.array([self.metres, self.amounts])
        pairs = pairs[:, np.isfinite(pairs).all(axis=0)]
        if pairs.shape[1] < _FEWEST_WELLS or not np.ptp(pairs, axis=1).all():
            return np.nan
        ranks = [
            sum(np.searchsorted(np.sort(each), each, side) for side in ("left", "right")) for each in pairs
        ]
        return float(np.corrcoef(ranks)[0, 1])


class Crossplots(QWidget):
    clicked = Signal(int)
    """On the point of the well in this place."""

    def __init__(self) -> None:
        super().__init__(toolTip=tip("Click a point to select its well. r is the rank correlation."))
        self.setMinimumSize(240, 190)
        self.show_series([], [])

    def show_series(self, series: Sequence[Series], chosen: Sequence[int]) -> None:
        self.series, self._chosen = [each for each in series if each.column], chosen
        self.update()

    def marks(self) -> list[Mark]:
        marks: list[Mark] = []
        width = self.width() / max(len(self.series), 1)
        for place, each in enumerate(self.series):
            match = "" if np.isnan(r := each.rank_correlation) else f", r = {r:+.2f}"
            titles = each.title + match, "Distance to the nearest (m)", each.column[:30]
            box = place * width, 0, width, self.height()
            *frame, dots = crossplot(each.metres, each.amounts, box, titles, each.colour)
            assert isinstance(dots, Dots)
            marks += [*frame, Dots(dots.points[np.isin(dots.owners, self._chosen)], "ink", 7.5), dots]
        return marks

    def mousePressEvent(self, event: QMouseEvent) -> None:
        pixel, found = event.position().toTuple(), list[tuple[float, int]]()
        for dots in (mark for mark in self.marks() if isinstance(mark, Dots) and np.ndim(mark.owners)):
            found += zip(np.hypot(*(dots.points - pixel).T), np.asarray(dots.owners).tolist(), strict=True)
        if found and min(found)[0] <= GRIP + 2:
            self.clicked.emit(min(found)[1])

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(mark_palette().paper))
            draw_marks(painter, self.marks())
