"""The poles of the faults on a stereonet. A click takes the nearest, and a loop takes all within it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QWidget

from seisviz.display.marks import Dots, Line, Mark, Text
from seisviz.display.stereonet import great_circle, on_net
from seisviz.scene.shapes import GRIP
from seisviz.survey.fault import Fault, Points

from ...widgets.builders import tip
from ...widgets.marks import draw_marks

_MARGIN = 18
_MOST_PLANES = 12


class Pole(NamedTuple):
    place: int
    fault: Fault
    colour: str


class Stereonet(QWidget):
    chosen = Signal(list)

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(190, 190)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setToolTip(
            tip(
                "Poles to the faults, on the lower hemisphere with equal areas: steep faults plot near "
                "the rim, opposite their dip. Click one, or draw a loop around several."
            )
        )
        self._loop: list[QPointF] = []
        self.show_poles([], [])

    def show_poles(self, poles: Sequence[Pole], selected: Sequence[int]) -> None:
        self._poles, self._selected = [each for each in poles if each.fault.area > 0], set(selected)
        self._places = on_net(np.reshape([each.fault.normal for each in self._poles], (-1, 3)))
        self.update()

    def _pixels(self, places: Points) -> Points:
        middle = np.array([self.width(), self.height()]) / 2
        return middle + places * (middle.min() - _MARGIN)

    def position_of(self, fault: Fault) -> QPointF:
        return QPointF(*self._pixels(on_net(fault.normal)))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._loop = [event.position()] if event.button() == Qt.MouseButton.LeftButton else []

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._loop:
            self._loop.append(event.position())
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        loop, self._loop = QPolygonF(self._loop), []
        self.update()
        if loop.isEmpty() or not self._poles:
            return
        pixels, size = self._pixels(self._places), loop.boundingRect().size()
        if size.width() + size.height() < GRIP:
            distances = np.hypot(*(pixels - (event.position().x(), event.position().y())).T)
            taken = (distances == distances.min()) & (distances <= GRIP)
        else:
            taken = np.array([loop.containsPoint(QPointF(*at), Qt.FillRule.WindingFill) for at in pixels])
        self.chosen.emit([pole.place for pole, is_taken in zip(self._poles, taken, strict=True) if is_taken])

    def _net(self) -> list[Mark]:
        turns = np.linspace(0, 2 * np.pi, 73)
        circle = np.c_[np.sin(turns), np.cos(turns)]
        radii = np.sqrt(2) * np.sin(np.radians([30, 60, 90]) / 2)
        marks: list[Mark] = [Line(self._pixels(circle * r), "faint", dashed=bool(r < 0.9)) for r in radii]
        for letter, way in zip("NESW", np.array([(0, -1), (1, 0), (0, 1), (-1, 0)]), strict=True):
            marks.append(Line(self._pixels(np.outer([0, 1], way)), "faint", 0.5))
            x, y = self._pixels(way) + 9 * way
            marks.append(Text(x, y, letter))
        return marks

    def paintEvent(self, event: QPaintEvent) -> None:
        marks, pixels = self._net(), self._pixels(self._places)
        lit = np.array([each.place in self._selected for each in self._poles], bool)
        for pole in [each for each in self._poles if each.place in self._selected][:_MOST_PLANES]:
            plane = great_circle(pole.fault.dip_azimuth, pole.fault.dip)
            marks.append(Line(self._pixels(plane), pole.colour, 1.5))
        colours = np.array([each.colour for each in self._poles], str)
        for some in ~lit, lit:
            marks += [Dots(pixels[lit], "ink", 5.5)] * (some is lit)
            marks += [Dots(pixels[some & (colours == each)], each) for each in sorted(set(colours[some]))]
        if len(self._loop) > 1:
            marks.append(Line([(at.x(), at.y()) for at in [*self._loop, self._loop[0]]], dashed=True))
        with QPainter(self) as painter:
            draw_marks(painter, marks)
