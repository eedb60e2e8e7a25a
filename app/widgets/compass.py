"""A dial for a direction on the map."""

import math

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractSlider

from .theme import mark_palette

_RADIUS, _LETTERS = 30, 9


class Compass(QAbstractSlider):
    """Its range runs once round, clockwise from north."""

    def sizeHint(self) -> QSize:
        return QSize(1, 1) * (2 * (_RADIUS + 2 * _LETTERS))

    minimumSizeHint = sizeHint

    def point(self, degrees: float, radius: float = _RADIUS) -> QPointF:
        turn = math.radians(degrees)
        return QRectF(self.rect()).center() + QPointF(math.sin(turn), -math.cos(turn)) * radius

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.setSliderDown(True)
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.isSliderDown():
            offset = event.position() - self.point(0, 0)
            self.setValue(
                round(math.atan2(offset.x(), -offset.y()) / math.tau * self.maximum()) % self.maximum()
            )

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.setSliderDown(False)

    def paintEvent(self, event: QPaintEvent) -> None:
        faint, accent = QColor(mark_palette().faint), self.palette().highlight().color()
        degrees = 360 * self.value() / self.maximum()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(accent if self.hasFocus() else faint)
            painter.setBrush(self.palette().base())
            painter.drawEllipse(self.point(0, 0), _RADIUS, _RADIUS)
            painter.setPen(faint)
            for tick in range(0, 360, 30):
                painter.drawLine(self.point(tick, _RADIUS - 4), self.point(tick))
            for quarter, letter in enumerate("NESW"):
                box = QRectF(0, 0, 2 * _LETTERS, 2 * _LETTERS)
                box.moveCenter(self.point(90 * quarter, _RADIUS + _LETTERS))
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, letter)
            painter.setPen(QPen(accent, 2.5))
            painter.setBrush(accent)
            painter.drawLine(self.point(0, 0), self.point(degrees, _RADIUS - 4))
            painter.drawEllipse(self.point(degrees, _RADIUS - 4), 3, 3)
