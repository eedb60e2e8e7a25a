"""A rose of strikes, on which a range can be swept out with the mouse."""

import math
from collections.abc import Sequence

from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from seisviz.display.rose_marks import PETAL_DEGREES, PETALS, Span, petal_sums, rose_marks

from .marks import draw_marks

_MARGIN = 18
_SLIP_DEGREES = 3
"""A sweep that ends on a petal's edge overshoots by about this much, and does not mean the next petal."""


class Rose(QWidget):
    swept = Signal(float, float)
    """Strikes clockwise from the first to the last, in whole petals. A click takes one petal."""

    def __init__(self, selectable: bool = True, colour: str = "faint", side: int = 190) -> None:
        super().__init__()
        self.setMinimumSize(side, side)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._selectable, self._colour = selectable, colour
        if selectable:
            self.setCursor(Qt.CursorShape.CrossCursor)
        self._sweep: list[float] = []
        """Where the pointer was pressed and where it is, in degrees that do not wrap."""
        self.show_strikes([])

    def show_strikes(
        self, strikes: ArrayLike, weights: ArrayLike | None = None, spans: Sequence[Span] = ()
    ) -> None:
        self.sums, self._spans = petal_sums(strikes, weights), spans
        self.update()

    def position_of(self, strike: float) -> QPointF:
        turn = math.radians(strike)
        return self._centre + QPointF(math.sin(turn), -math.cos(turn)) * (0.8 * self._radius)

    @property
    def _centre(self) -> QPointF:
        return QPointF(self.width(), self.height()) / 2

    @property
    def _radius(self) -> float:
        return min(self.width(), self.height()) / 2 - _MARGIN

    def _bearing(self, event: QMouseEvent) -> float:
        offset = event.position() - self._centre
        return math.degrees(math.atan2(offset.x(), -offset.y()))

    def _swept(self) -> tuple[float, float]:
        low, high = sorted(self._sweep)
        slip = min(_SLIP_DEGREES, (high - low) / 2)
        first, last = sorted(math.floor(turn / PETAL_DEGREES) for turn in (low + slip, high - slip))
        return first % PETALS * PETAL_DEGREES, min(last + 1, first + PETALS) % PETALS * PETAL_DEGREES

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._selectable and event.button() == Qt.MouseButton.LeftButton:
            self._sweep = [self._bearing(event)] * 2
            self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._sweep:
            self._sweep[1] += (self._bearing(event) - self._sweep[1] + 180) % 360 - 180
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._sweep:
            span, self._sweep = self._swept(), []
            self.update()
            self.swept.emit(*span)

    def paintEvent(self, event: QPaintEvent) -> None:
        spans = [Span(*self._swept(), "ink"), *self._spans] if self._sweep else self._spans
        centre = self._centre.x(), self._centre.y()
        with QPainter(self) as painter:
            draw_marks(painter, rose_marks(self.sums, centre, self._radius, spans, self._colour))
