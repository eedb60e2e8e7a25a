"""A kx-ky spectrum, with notches that the mouse can add, move, widen and remove."""

from functools import partial
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QRectF, Qt, Signal
from PySide6.QtWidgets import QApplication, QWidget

from seisviz.attributes.footprint.notches import Notch, Notches
from seisviz.display.colour_maps import colour_map
from seisviz.survey.volume import Floats

from ..widgets.builders import silently
from ..widgets.plot import Plot

# These lie on the spectrum's own colours, which are the same in every theme.
_RING, _RING_UNDER_MOUSE, _PEAK = "#4de1ff", "#ffffff", "#35d07f"
_SIDES = (1, -1)


class SpectrumPlot(Plot):
    """Each notch is a ring as far out as it has any effect, with a twin across the origin."""

    clicked = Signal(float, float)
    """A wavenumber where there is no notch."""
    dragging = Signal(object)
    changed = Signal(int, object)
    """The number of a notch, and its new form, or None if it was removed."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._notches: Notches = ()
        self.rings: list[Any] = []
        self.image = pg.ImageItem(axisOrder="row-major")
        self.peaks = pg.ScatterPlotItem(symbol="s", size=9, pen=_PEAK, brush=None)
        self.addItem(self.image)
        self.addItem(self.peaks)
        self.setLimits(xMin=-0.5, xMax=0.5, yMin=-0.5, yMax=0.5, minXRange=0.1, minYRange=0.1)
        self.setRange(QRectF(-0.5, -0.5, 1, 1), padding=0)
        for side, lines in (("left", "inlines"), ("bottom", "crosslines")):
            self.getAxis(side).enableAutoSIPrefix(False)
            self.getAxis(side).setLabel(f"Cycles per trace, across {lines}", **{"font-size": "10px"})
        self.getAxis("left").setWidth(44)
        self.getAxis("bottom").setHeight(36)
        self._paint_axes()
        self.scene().sigMouseClicked.connect(self._click)

    def show_spectrum(self, picture: Floats | None, peaks: Notches) -> None:
        if picture is None:
            self.image.clear()
        else:
            self.image.setImage(picture, levels=(0, 1), lut=(255 * colour_map("magma")).astype("uint8"))
            height, width = (1 + 1 / (count - 1) for count in picture.shape)
            self.image.setRect(QRectF(-width / 2, -height / 2, width, height))
        self.peaks.setData(
            x=[side * peak.across_crosslines for peak in peaks for side in _SIDES],
            y=[side * peak.across_inlines for peak in peaks for side in _SIDES],
        )

    def show_notches(self, notches: Notches) -> None:
        # Rings are hidden and reused, because one may be in the middle of handling a click.
        self._notches = notches
        while len(self.rings) < 2 * len(notches):
            self.rings.append(self._new_ring(len(self.rings)))
        for number, ring in enumerate(self.rings):
            ring.setVisible(number < 2 * len(notches))
            if number < 2 * len(notches):
                self._place(number, notches[number // 2])

    def _new_ring(self, number: int) -> Any:
        ring = pg.CircleROI(
            (0, 0),
            radius=0.1,
            pen=pg.mkPen(_RING, width=1.5),
            hoverPen=pg.mkPen(_RING_UNDER_MOUSE, width=1.5),
            handlePen=pg.mkPen(_RING),
            handleHoverPen=pg.mkPen(_RING_UNDER_MOUSE),
            rotatable=False,
        )
        ring.setAcceptedMouseButtons(Qt.MouseButton.LeftButton | Qt.MouseButton.RightButton)
        ring.sigRegionChanged.connect(partial(self._drag, number))
        ring.sigRegionChangeFinished.connect(lambda _: self.changed.emit(number // 2, self._read(number)))
        ring.sigClicked.connect(partial(self._click_ring, number))
        self.addItem(ring)
        return ring

    def _place(self, number: int, notch: Notch) -> None:
        ring, side = self.rings[number], _SIDES[number % 2]
        x, y, radius = side * notch.across_crosslines, side * notch.across_inlines, notch.width
        with silently(ring):
            ring.setSize((2 * radius, 2 * radius))
            ring.setPos((x - radius, y - radius))

    def _read(self, number: int) -> Notch:
        ring, side = self.rings[number], _SIDES[number % 2]
        centre = (ring.pos() + ring.size() / 2) * side
        return Notch(self._notches[number // 2].kind, centre.y(), centre.x(), ring.size().x() / 2)

    def _drag(self, number: int, _: Any) -> None:
        notch = self._read(number)
        self._place(number ^ 1, notch)
        self.dragging.emit(notch)

    def _click_ring(self, number: int, _: Any, event: Any) -> None:
        if event.button() == Qt.MouseButton.RightButton:
            self.changed.emit(number // 2, None)

    def _click(self, event: Any) -> None:
        view = self.getViewBox()
        inside = view.sceneBoundingRect().contains(event.scenePos())
        if inside and event.button() == Qt.MouseButton.LeftButton and not event.isAccepted():
            point = view.mapSceneToView(event.scenePos())
            self.clicked.emit(point.y(), point.x())

    def _paint_axes(self) -> None:
        palette = QApplication.palette()
        self.setBackground(palette.window().color())
        for axis in map(self.getAxis, ("left", "bottom")):
            axis.setPen(palette.windowText().color())
            axis.setTextPen(palette.windowText().color())

    def changeEvent(self, event: QEvent) -> None:
        # Under a style sheet, a new theme arrives as a change of style alone.
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange) and "rings" in self.__dict__:
            self._paint_axes()
        super().changeEvent(event)
