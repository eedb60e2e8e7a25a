"""The quiet signs that a picture is a draft, or is still that of the last settings."""

import functools
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPainterPath, QPolygonF

from seisviz.display.marks import Mark, plate, text_width
from seisviz.display.painting import Picture
from seisviz.scene.world import Points

_DOT_PIXELS = 8


def cue_words(pictures: Iterable[Picture]) -> str:
    drafted = [each.strides[each.unfinished].any() for each in pictures if each.unfinished.any()]
    return "" if not drafted else "Draft" if any(drafted) else "Updating"


def cue_marks(words: str) -> list[Mark]:
    """In the top left corner of a view."""
    return plate(text_width(words) / 2 + 40, 12, words) if words else []


def stipple(painter: QPainter, picture: Picture, to_pixels: Callable[[Any, Any], Points]) -> None:
    """Fine dots over the unfinished tiles. They lie on the screen's grid, so no one takes them for data."""
    path = QPainterPath()
    for rows, columns in picture.face.runs(picture.unfinished):
        down = np.array([rows.start, rows.start, rows.stop, rows.stop]) - 0.5
        across = np.array([columns.start, columns.stop, columns.stop, columns.start]) - 0.5
        path.addPolygon(QPolygonF([QPointF(x, y) for x, y in to_pixels(down, across).tolist()]))
    if not path.isEmpty():
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.fillPath(path, _dots())


@functools.cache
def _dots() -> QBrush:
    """A dark dot beside a light one, so that one of them shows on any colour."""
    tile = QImage(_DOT_PIXELS, _DOT_PIXELS, QImage.Format.Format_ARGB32)
    tile.fill(Qt.GlobalColor.transparent)
    tile.setPixelColor(0, 0, QColor(0, 0, 0, 110))
    tile.setPixelColor(1, 1, QColor(255, 255, 255, 110))
    return QBrush(tile)
