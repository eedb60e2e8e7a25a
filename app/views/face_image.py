"""A face's picture in a section or a map."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PIL import Image
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from seisviz.display.blending import Rgba


class FaceImage(pg.GraphicsObject):
    """One unit is one sample. Samples that share a pixel are averaged, or thin faults would break up."""

    def __init__(self) -> None:
        super().__init__()
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self.rgba: Rgba = np.zeros((1, 1, 4), np.uint8)
        self._reduced: dict[tuple[int, int], QImage] = {}

    def show_pixels(self, rgba: Rgba) -> None:
        self.prepareGeometryChange()
        self.rgba, self._reduced = rgba, {}

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, self.rgba.shape[1], self.rgba.shape[0])

    def paint(self, painter: QPainter, *_: Any) -> None:
        to_device = painter.deviceTransform()
        pixels = np.hypot([to_device.m11(), to_device.m21()], [to_device.m12(), to_device.m22()])
        across, down = np.clip(0.3 + 1 / np.maximum(pixels, 1e-9), 1, self.rgba.shape[1::-1]).astype(int)
        if (factors := (int(across), int(down))) not in self._reduced:
            self._reduced = {factors: _reduced(self.rgba, factors)}
        image = self._reduced[factors]
        painter.drawImage(
            self.boundingRect(), image, QRectF(0, 0, self.rgba.shape[1] / across, self.rgba.shape[0] / down)
        )


def _reduced(rgba: Rgba, factors: tuple[int, int]) -> QImage:
    if factors != (1, 1):
        # As CMYK, which has no alpha for Pillow to multiply in and out again.
        channels = Image.frombuffer("CMYK", rgba.shape[1::-1], rgba, "raw", "CMYK", 0, 1)
        rgba = np.asarray(channels.reduce(factors))
    image = QImage(rgba.data, rgba.shape[1], rgba.shape[0], QImage.Format.Format_RGBA8888)
    return image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
