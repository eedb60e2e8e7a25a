"""Drawing marks with Qt."""

import functools
from collections.abc import Callable, Iterable

import numpy as np
import pyqtgraph
from PySide6.QtCore import QLineF, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QImage, QPainter, QPainterPath, QPen, QPixmap
from PySide6.QtWidgets import QApplication

from seisviz.display.marks import (
    HATCH_PIXELS,
    NO_DATA_COLOURS,
    RIM_COLOUR,
    Bitmap,
    Dots,
    Line,
    Mark,
    NoData,
    Segments,
    Text,
)

from .theme import mark_palette

_FAR = 1e6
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
        if isinstance(mark, NoData):
            painter.fillPath(_path(np.asarray(mark.points, float)), _hatching())
            continue
        colour = QColor(getattr(palette, mark.colour, mark.colour))
        if isinstance(mark, Text):
            _draw_text(painter, mark, colour)
            continue
        points = np.asarray(mark.points, float)
        if isinstance(mark, Segments):
            _draw_segments(painter, points, QPen(colour, mark.width))
        elif isinstance(mark, Dots):
            painter.setPen(QPen(QColor(RIM_COLOUR), 1))
            painter.setBrush(colour)
            for x, y, radius in np.column_stack([points, np.broadcast_to(mark.radii, len(points))]).tolist():
                if abs(x) + abs(y) + radius < _FAR:
                    painter.drawEllipse(QPointF(x, y), radius, radius)
        elif isinstance(mark, Line):
            style = Qt.PenStyle.DashLine if mark.dashed else Qt.PenStyle.SolidLine
            painter.strokePath(_path(points), QPen(colour, mark.width, style))
        else:
            colour.setAlphaF(mark.opacity)
            painter.fillPath(_path(points), colour)


def _draw_segments(painter: QPainter, ends: np.ndarray, pen: QPen) -> None:
    """One by one, which for thousands is far quicker than one path."""
    ends = ends[np.abs(ends).max(axis=(1, 2)) < _FAR].reshape(-1, 4)
    lines = pyqtgraph.Qt.internals.PrimitiveArray(QLineF, 4)
    lines.resize(len(ends))
    lines.ndarray()[:] = ends
    painter.setPen(pen)
    if len(ends):
        painter.drawLines(*lines.drawargs())


@functools.cache
def _hatching() -> QBrush:
    tile = QImage(HATCH_PIXELS, HATCH_PIXELS, QImage.Format.Format_RGB32)
    tile.fill(QColor(NO_DATA_COLOURS[0]))
    for step in range(HATCH_PIXELS):
        tile.setPixelColor(step, HATCH_PIXELS - 1 - step, QColor(NO_DATA_COLOURS[1]))
    return QBrush(tile)


def _path(points: np.ndarray) -> QPainterPath:
    if len(points) == 2 and np.isfinite(points).all():  # most are, and pyqtgraph's way has a high fixed cost
        path = QPainterPath(QPointF(*points[0]))
        path.lineTo(*points[1])
        return path
    return pyqtgraph.arrayToQPath(*points.T, connect="finite")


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


class MarkLayer:
    """Marks that seldom change, kept as pixels: text is slow to draw on every frame."""

    def __init__(self) -> None:
        self._key: object = None
        self._pixels = QPixmap()

    def paint(
        self, painter: QPainter, size: tuple[float, float], key: object, marks: Callable[[], list[Mark]]
    ) -> None:
        ratio = painter.device().devicePixelRatioF()
        if (key := (key, size, ratio, mark_palette())) != self._key:
            self._key, self._pixels = key, QPixmap(*(max(round(side * ratio), 1) for side in size))
            self._pixels.setDevicePixelRatio(ratio)
            self._pixels.fill(Qt.GlobalColor.transparent)
            with QPainter(self._pixels) as drawing:
                draw_marks(drawing, marks())
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, False)
        painter.drawPixmap(0, 0, self._pixels)


def cursor_area(point: QPointF) -> QRect:
    return QRect(round(point.x()) - 14, round(point.y()) - 14, 28, 28)


def cursor_marks(x: float, y: float) -> list[Mark]:
    gap = (np.nan, np.nan)
    arms = [(-10, 0), (-3, 0), gap, (3, 0), (10, 0), gap, (0, -10), (0, -3), gap, (0, 3), (0, 10)]
    points = np.array(arms) + (x, y)
    return [Line(points, "#000000", 3.5), Line(points, "#ffe14d", 1.5)]
