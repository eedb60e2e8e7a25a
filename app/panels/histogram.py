"""The spread of a layer's values, with the colour range dragged over it."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Signal

from seisviz.display.coat import Limits
from seisviz.survey.volume import Floats

from ..widgets.builders import silently, tip
from ..widgets.plot import Plot
from ..widgets.theme import mark_palette

_BINS = 64
_COLOUR_STRIP = 0.16


class Histogram(Plot):
    dragged = Signal(float, float)

    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(64)
        self.setToolTip(
            tip("Drag the ends of the colour range. A narrower range brings out subtler features.")
        )
        self.plotItem.showAxes(False)
        self.setMouseEnabled(False, False)
        # Drawn from 0 to 1 whatever the values' size, since Qt's transforms give up on tiny ones.
        self.setRange(xRange=(-0.015, 1.015), yRange=(-_COLOUR_STRIP, 1.05), padding=0)
        self._bars = self.plot(stepMode="center", fillLevel=0, brush="#7f8b9cb0", pen=None)
        self._strip = pg.ImageItem(axisOrder="row-major")
        self.region = pg.LinearRegionItem(
            brush="#3d9bf520", pen=pg.mkPen("#3d9bf5", width=2), swapMode="block"
        )
        self.region.setBounds((0, 1))
        self.addItem(self._strip)
        self.addItem(self.region)
        self.region.sigRegionChanged.connect(self._drag)
        self._span: Limits = (0.0, 1.0)
        self._sample: Floats | None = None

    def _drag(self) -> None:
        low, high = (float(f"{np.interp(end, (0, 1), self._span):.4g}") for end in self.region.getRegion())
        if low < high:
            self.dragged.emit(low, high)

    def show_values(self, sample: Floats | None, sign: int, limits: Limits, colours: np.ndarray) -> None:
        self.setBackground(mark_palette().paper)
        low, high = sorted(limits)
        held = self.region.moving or any(line.moving for line in self.region.lines)
        if not held and (sample is not self._sample or low < self._span[0] or high > self._span[1]):
            values = np.empty(0) if sample is None else sign * sample[np.isfinite(sample)].astype(float)
            ends = np.percentile(values, [0.3, 99.7]) if values.size else (low, high)
            self._sample, self._span = (
                sample,
                (min(ends[0], low), max(ends[1], high, np.nextafter(low, np.inf))),
            )
            # The square root keeps the tails, where the geology is, from vanishing.
            counts = np.sqrt(
                np.histogram(np.interp(values, self._span, (0, 1), np.nan, np.nan), _BINS, (0, 1))[0]
            )
            self._bars.setData(np.linspace(0, 1, _BINS + 1), counts / max(counts.max(), 1))
        left, right = np.interp((low, high), self._span, (0, 1))
        if not held:
            with silently(self.region):
                self.region.setRegion((left, right))
        self._strip.setImage(colours[None], autoLevels=False, levels=None)
        self._strip.setRect(left, -_COLOUR_STRIP, max(right - left, 1e-3), _COLOUR_STRIP)

    def wheelEvent(self, event: object) -> None:
        event.ignore()  # type: ignore[attr-defined]
