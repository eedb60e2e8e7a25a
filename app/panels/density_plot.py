"""A density of points, on which the mouse draws and edits a polygon."""

import html
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt, Signal

from seisviz.display.colour_maps import colour_map
from seisviz.display.crossplot import Cloud
from seisviz.workspace.kinds.crossplots import MOST_CORNERS

from ..widgets.builders import silently
from ..widgets.plot import Plot
from ..widgets.theme import mark_palette

Corners = tuple[tuple[float, float], ...]
_LASSO_TOLERANCE = 2.5
"""In pixels."""
_CLOSING_PIXELS = 9


class _Sheet(pg.ViewBox):
    """The left button draws. The middle one pans, and the wheel zooms."""

    dragged, clicked = Signal(object), Signal(object)

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        if event.button() == Qt.MouseButton.LeftButton and axis is None:
            event.accept()
            self.dragged.emit(event)
        else:
            super().mouseDragEvent(event, axis)

    def mouseClickEvent(self, event: Any) -> None:
        self.clicked.emit(event)


class DensityPlot(Plot):
    drawn = Signal(object)
    """The polygon's new corners."""

    def __init__(self) -> None:
        self.sheet = _Sheet(enableMenu=False)
        super().__init__(viewBox=self.sheet)
        self.setFixedHeight(340)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.image = pg.ImageItem(axisOrder="row-major")
        self._trail = pg.PlotDataItem(symbolSize=5, symbolPen=None)
        self._trail.scatter.mouseClickEvent = self._click  # or its dots would swallow the closing click
        self.outline = pg.PolyLineROI([], closed=True, rotatable=False, resizable=False)
        for item in (self.image, self._trail, self.outline):
            self.addItem(item, ignoreBounds=True)
        for side in ("left", "bottom"):
            self.getAxis(side).enableAutoSIPrefix(False)
        # Values are drawn in these units, since Qt's transforms give up on tiny ones.
        self._units = np.ones(2)
        self._corners: Corners = ()
        self._begun: list[tuple[float, float]] = []
        self._spans: object = None
        self.sheet.dragged.connect(self._lasso)
        self.sheet.clicked.connect(self._click)
        self.outline.sigRegionChanged.connect(self._edited)

    def show_cloud(self, cloud: Cloud | None, unit_names: Sequence[str]) -> None:
        palette = mark_palette()
        self.setBackground(palette.paper)
        for side, unit in zip(("bottom", "left"), unit_names, strict=True):
            self.getAxis(side).setPen(palette.faint)
            self.getAxis(side).setTextPen(palette.ink)
            self.getAxis(side).setLabel(html.escape(unit) or None)
        if cloud is None:
            self.image.clear()
            return
        # A logarithm, so that a lone point shows beside a million.
        levels = np.log(np.maximum(cloud.counts, 1)) / math.log(max(cloud.counts.max(), 2))
        colours = colour_map("magma")[np.rint(255 * (0.28 + 0.7 * levels)).astype(int)]
        rgba = np.dstack([colours, cloud.counts > 0])
        self.image.setImage(np.rint(255 * rgba).astype(np.uint8), autoLevels=False, levels=None)
        units = 10.0 ** np.floor(np.log10(np.ptp(cloud.spans, axis=1)))
        (left, right), (bottom, top) = np.divide(cloud.spans, units[:, None]).tolist()
        area = QRectF(left, bottom, right - left, top - bottom)
        self.image.setRect(area)
        if cloud.spans != self._spans:
            self._spans, self._units, self._begun = cloud.spans, units, []
            self.getAxis("bottom").setScale(units[0])
            self.getAxis("left").setScale(units[1])
            self.setRange(area, padding=0.05)
            self._place_outline()

    def show_polygon(self, corners: Corners, colour: str) -> None:
        self._trail.setPen(pg.mkPen(colour, width=2))
        self._trail.setSymbolBrush(colour)
        if corners != self._corners or self.outline.pen.color().name() != colour:
            self._corners, self._begun = corners, []
            self.outline.setPen(pg.mkPen(colour, width=2))
            self.outline.handlePen = pg.mkPen(colour, width=1.5)
            self._place_outline()

    def _place_outline(self) -> None:
        with silently(self.outline):
            self.outline.setPos(0, 0)
            self.outline.setPoints([tuple(corner / self._units) for corner in self._corners])
        self.outline.setVisible(bool(self._corners))
        self._show_trail()

    def _show_trail(self, symbol: str | None = "o") -> None:
        self._trail.setData(*np.reshape([self._values(*at) / self._units for at in self._begun], (-1, 2)).T)
        self._trail.setSymbol(symbol)

    def _values(self, x: float, y: float) -> np.ndarray:
        """Under a point of the scene."""
        point = self.sheet.mapSceneToView(pg.Point(x, y))
        return self._units * (point.x(), point.y())

    def _lasso(self, event: Any) -> None:
        from skimage.measure import approximate_polygon

        if event.isStart():
            self._begun = [tuple(event.buttonDownScenePos())]
        self._begun.append(tuple(event.scenePos()))
        self._show_trail(None)
        if event.isFinish():
            corners = approximate_polygon(np.array(self._begun), _LASSO_TOLERANCE).tolist()
            self._close(corners[:-1] if math.dist(corners[0], corners[-1]) < _CLOSING_PIXELS else corners)

    def _click(self, event: Any) -> None:
        event.accept()
        here = tuple(event.scenePos())
        if event.button() != Qt.MouseButton.LeftButton:
            self._close([])
        elif any(math.dist(here, end) < _CLOSING_PIXELS for end in self._begun[:1] + self._begun[-1:]):
            if len(self._begun) >= 3:
                self._close(self._begun)
        else:
            self._begun.append(here)
            self._show_trail()

    def _close(self, points: Sequence[Sequence[float]]) -> None:
        self._begun = []
        self._show_trail()
        if len(points) >= 3:
            self.drawn.emit(_as_corners([self._values(*at) for at in points]))

    def _edited(self) -> None:
        points = [self.outline.mapToParent(handle.pos()) for handle in self.outline.getHandles()]
        # The outline has these already. Placing it again would take the handle from under the mouse.
        self._corners = _as_corners([self._units * (each.x(), each.y()) for each in points])
        self.drawn.emit(self._corners)


def _as_corners(points: Sequence[np.ndarray]) -> Corners:
    every = math.ceil(len(points) / MOST_CORNERS) or 1
    return tuple((x, y) for x, y in np.clip(points[::every], -1e38, 1e38).tolist())
