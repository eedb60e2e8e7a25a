"""Drawing marks with Qt."""

from collections.abc import Iterable

import numpy as np
import pyqtgraph
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPainter, QPen
from PySide6.QtWidgets import QApplication

from seisviz.display.marks import Bitmap, Line, Mark, Text

from ..theme import mark_palette

_ALIGNMENT = {"left": 0.0, "center": 0.5, "right": 1.0}


def draw_marks(painter: QPainter, marks: Iterable[Mark]) -> None:
    palette = mark_palette()
    painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
    for mark in marks:
        if isinstance(mark, Bitmap):
            pixels = np.ascontiguousarray(mark.rgba)
            image = QImage(pixels.data, pixels.shape[1], pixels.shape[0], QImage.Format.Format_RGBA8888)
            painter.drawImage(QRectF(*mark[:4]), image)
            continue
        colour = QColor(getattr(palette, mark.colour, mark.colour))
        if isinstance(mark, Text):
            _draw_text(painter, mark, colour)
            continue
        x, y = np.asarray(mark.points, float).T
        if isinstance(mark, Line):
            painter.strokePath(pyqtgraph.arrayToQPath(x, y, connect="finite"), QPen(colour, mark.width))
        else:
            colour.setAlphaF(mark.opacity)
            painter.fillPath(pyqtgraph.arrayToQPath(x, y), colour)


def _draw_text(painter: QPainter, mark: Text, colour: QColor) -> None:
    font = QFont(QApplication.font())
    font.setPixelSize(round(mark.size))
    font.setBold(mark.bold)
    painter.save()
    painter.setFont(font)
    painter.setPen(QPen(colour, 1, Qt.PenStyle.SolidLine))
    painter.translate(mark.x, mark.y)
    painter.rotate(mark.angle)
    metrics = painter.fontMetrics()
    painter.drawText(
        QPointF(-_ALIGNMENT[mark.align] * metrics.horizontalAdvance(mark.text), metrics.capHeight() / 2),
        mark.text,
    )
    painter.restore()


def cursor_marks(x: float, y: float) -> list[Mark]:
    gap = (np.nan, np.nan)
    arms = [(-10, 0), (-3, 0), gap, (3, 0), (10, 0), gap, (0, -10), (0, -3), gap, (0, 3), (0, 10)]
    points = np.array(arms) + (x, y)
    return [Line(points, "#000000", 3.5), Line(points, "#ffe14d", 1.5)]
