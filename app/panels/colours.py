"""The colour and opacity controls of the selected layer."""

import numpy as np
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QWidget
from superqt import QRangeSlider

from seisviz.display.blending import colour_table
from seisviz.display.colour_maps import OFFERED, colour_map
from seisviz.display.painting import Order

from ..state.session import Session
from ..widgets.builders import (
    Choices,
    button,
    column,
    ignore_passing_wheel,
    label,
    row,
    silently,
    single_shot,
    tip,
)
from .fields import AnyNumber, ChoiceField, NumberField
from .histogram import Histogram

_FADES = {"none": "nowhere", "low": "at low values", "high": "at high values", "middle": "in the middle"}
_SWATCH = QSize(30, 11)
_PAIR_FADES = {"none": "nowhere", "low": "where weak"}


def _map_title(name: str) -> str:
    return name.removeprefix("cmc.").replace("_", " ")


class _MapChoices(Choices):
    def showPopup(self) -> None:
        # Only now, since the maps take a while to load.
        self.setIconSize(_SWATCH)
        for place, (name, _) in enumerate(self.items):
            colours = np.rint(255 * colour_map(name)).astype(np.uint8, order="C")
            strip = QImage(colours.data, len(colours), 1, QImage.Format.Format_RGB888)
            self.setItemIcon(place, QPixmap.fromImage(strip.scaled(_SWATCH)))
        super().showPopup()


class ColourControls(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, edit = session, session.edit_selected
        self.colour_map = ChoiceField(
            "Colour map",
            "The colours from low values to high",
            [],
            lambda name: edit(colour_map=name),
            _MapChoices,
        )
        self.weak = ChoiceField(
            "Weak values",
            "What flat or featureless geology looks like",
            [("white", "white"), ("black", "black")],
            lambda name: edit(weak=name),
        )
        self.histogram = Histogram()
        self.histogram.dragged.connect(lambda low, high: edit("limits", limits=(low, high)))
        self.ends = [AnyNumber(f"The value at the {end} end of the colours") for end in ("low", "high")]
        for end in self.ends:
            end.valueChanged.connect(self._typed)
        self.auto = button(
            "", "Take the range from a sample of the whole survey", lambda: edit(limits=None), "Auto"
        )
        self.auto.setCheckable(True)
        self.opacity = NumberField(
            "Opacity",
            "How much of the layers below shows through. The lowest layer on a face is always solid.",
            (0, 100, 1),
            lambda percent: edit("opacity", opacity=percent / 100),
            "%",
        )
        self.fade = ChoiceField(
            "See-through", "Which values let the layers below show", [], lambda name: edit(fade=name)
        )
        self.fade_range = QRangeSlider(Qt.Orientation.Horizontal)
        self.fade_range.setRange(0, 100)
        self.fade_range.setToolTip(
            tip("Clear up to the left handle, solid from the right. Raise the left to keep only strong ones.")
        )
        self.fade_range.valueChanged.connect(
            lambda ends: edit("fade", fade_range=(ends[0] / 100, ends[1] / 100))
        )
        ignore_passing_wheel(self.fade_range)
        limits = row(self.ends[0], self.auto, self.ends[1])
        parts = self.colour_map, self.weak, self.histogram, limits, self.opacity, self.fade, self.fade_range
        self.setLayout(column(label("Colours", "heading"), *parts))
        self._shown: object = None
        self._refreshing = single_shot(self, 0, self._refresh)

    def _typed(self) -> None:
        low, high = (end.value() for end in self.ends)
        if low < high:
            self._session.edit_selected(limits=(low, high))
        else:
            self._session.said.emit("The low end of the colour range must be below the high end.")
            self._shown = None
            self._refresh()

    def refresh_soon(self) -> None:
        """In a turn of the event loop of its own, so that the histogram holds up no edit and no frame."""
        self._refreshing.start()

    def _refresh(self) -> None:
        coat, survey = self._session.selected_coat, self._session.plan.survey
        if coat is None:
            return
        sheet = survey.sheets.get(survey.sample, coat.ranged)
        order = Order(survey.sample, [coat], survey.sheets, survey.sample)
        limits = coat.fixed_limits or order.sampled_limits(coat)
        self.auto.setChecked(coat.layer.limits is None)
        shown = coat.key, limits, bool(sheet.done.all()), self.palette().window().color()
        if shown == self._shown:
            return
        self._shown = shown
        self.colour_map.setVisible(not (coat.pair or coat.blend))
        ranging: list[QWidget] = [self.histogram, self.auto, *self.ends]
        for control in ranging:
            control.setVisible(not coat.blend)
        self.weak.setVisible(bool(coat.pair))
        self.colour_map.choices.offer(
            (name, _map_title(name)) for name in dict.fromkeys([*OFFERED, coat.colour_map])
        )
        self.colour_map.show_value(coat.colour_map)
        self.weak.show_value(coat.layer.weak)
        self.opacity.show_value(round(100 * coat.layer.opacity))
        self.fade.choices.offer((_PAIR_FADES if coat.pair or coat.blend else _FADES).items())
        self.fade.show_value(coat.fade)
        self.fade_range.setVisible(coat.fade != "none")
        with silently(self.fade_range, *self.ends):
            self.fade_range.setValue(tuple(round(100 * end) for end in coat.layer.fade_range))
            for end, value in zip(self.ends, limits or (), strict=False):
                end.setValue(value)
        if limits and not coat.blend:
            table = colour_table(coat, solid=True)
            colours = np.ascontiguousarray(table[:, -1]) if coat.pair else table
            self.histogram.show_values(sheet.values if sheet.done.all() else None, coat.sign, limits, colours)
