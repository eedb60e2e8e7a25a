"""A face's picture in a section or a map."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from seisviz.display.blending import Rgba
from seisviz.display.painting import Picture
from seisviz.display.shrinking import may_blend

_MOST_CONVERTED = 2_000_000
"""Pixels. Qt draws its own format sooner, but a larger picture is zoomed in on, and mostly out of sight."""


class FaceImage(pg.GraphicsObject):
    """One unit is one sample, however many of those a pixel of the picture stands for."""

    def __init__(self) -> None:
        super().__init__()
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self.rgba: Rgba = np.zeros((1, 1, 4), np.uint8)
        self._image, self._bounds, self._source = QImage(), QRectF(0, 0, 1, 1), QRectF()
        self._smooth = True

    def show_picture(self, picture: Picture) -> None:
        """The view must be told to repaint."""
        (rows, columns), (down, across), self.rgba = picture.face.shape, picture.factors, picture.rgba
        if self._bounds != QRectF(0, 0, columns, rows):
            self.prepareGeometryChange()  # which costs the view a second painting
        self._bounds, self._source = QRectF(0, 0, columns, rows), QRectF(0, 0, columns / across, rows / down)
        self._smooth = may_blend(picture.order.coats, picture.factors)
        height, width = self.rgba.shape[:2]
        self._image = QImage(self.rgba.data, width, height, QImage.Format.Format_RGBA8888)
        if width * height <= _MOST_CONVERTED:
            self._image = self._image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)

    def boundingRect(self) -> QRectF:
        return self._bounds

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, self._smooth)
        painter.drawImage(self._bounds, self._image, self._source)
