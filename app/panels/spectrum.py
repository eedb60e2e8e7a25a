"""The survey's amplitude spectrum, with a handle on each frequency that a layer or a filter uses."""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Signal

from seisviz.attributes.measures import Measures

from ..widgets.builders import tip
from ..widgets.plot import Plot
from ..widgets.theme import mark_palette

_BAND_HEIGHT = 0.55


class Spectrum(Plot):
    dragged = Signal(int, float)
    """The number of a handle, and its frequency."""
    released = Signal(int)

    def __init__(self, colours: Sequence[str]) -> None:
        super().__init__()
        self.setFixedHeight(112)
        self.setToolTip(tip("The survey's spectrum, before any filter. Drag a handle to another frequency."))
        self.plotItem.hideAxis("left")
        self.setMouseEnabled(False, False)
        self._curve = self.plot(fillLevel=0, brush="#7f8b9c90", pen=None)
        self._bands = [self.plot(fillLevel=0, brush=f"{colour}48", pen=None) for colour in colours]
        self.handles = [self._handle(*each) for each in enumerate(colours)]

    def _handle(self, number: int, colour: str) -> Any:
        handle = pg.InfiniteLine(
            movable=True, pen=pg.mkPen(colour, width=2), hoverPen=pg.mkPen(colour, width=4)
        )
        handle.addMarker("o", 0.92, 11)
        handle.sigDragged.connect(functools.partial(self._drag, number))
        handle.sigPositionChangeFinished.connect(lambda: self.released.emit(number))
        self.addItem(handle)
        return handle

    def _drag(self, number: int, handle: Any) -> None:
        self.dragged.emit(number, handle.value())

    def show_bands(self, survey: Measures, frequencies: Sequence[float], bandwidth: float) -> None:
        palette, nyquist = mark_palette(), survey.geometry.nyquist
        self.setBackground(palette.paper)
        self.getAxis("bottom").setPen(palette.faint)
        self.getAxis("bottom").setTextPen(palette.faint)
        places = np.linspace(0, nyquist, len(survey.power))
        amplitudes = np.sqrt(np.convolve(survey.power, np.hanning(5), "same"))
        self._curve.setData(places, amplitudes / (amplitudes.max() or 1))
        if not any(handle.moving for handle in self.handles):
            # Finely sampled surveys have nothing in most of their range.
            highest = min(max(4 * survey.frequency, 1.15 * max(frequencies)), nyquist)
            self.setRange(xRange=(-0.03 * highest, 1.03 * highest), yRange=(0, 1.2), padding=0)
        for number, (band, frequency) in enumerate(zip(self._bands, frequencies, strict=True)):
            deviations = np.linspace(-3, 3, 41 if bandwidth else 0)
            band.setData(
                frequency * (1 + bandwidth * deviations), _BAND_HEIGHT * np.exp(-(deviations**2) / 2)
            )
            if not self.handles[number].moving:
                self.handles[number].setBounds((0, nyquist))
                self.place(number, frequency)

    def place(self, handle: int, frequency: float) -> None:
        self.handles[handle].setValue(frequency)

    def wheelEvent(self, event: Any) -> None:
        event.ignore()
