"""Labelled controls for the inspectors."""

import math
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractSlider, QCheckBox, QSlider, QToolButton, QWidget

from ..widgets.builders import (
    Choices,
    column,
    configured,
    ignore_passing_wheel,
    label,
    row,
    silently,
    single_shot,
    tip,
)
from ..widgets.compass import Compass
from ..widgets.number_box import NumberBox


class NumberField(QWidget):
    """A name and a number, over a slider."""

    def __init__(
        self,
        name: str,
        help: str,
        span: tuple[float, float, float],
        edited: Callable[[float], object],
        unit: str = "",
        pace_ms: int = 0,
    ) -> None:
        """`span` is low, high and step. While dragging, edits are at least `pace_ms` apart."""
        super().__init__(toolTip=tip(help))
        self._edited, self._waiting = edited, False
        self.number = NumberBox(alignment=Qt.AlignmentFlag.AlignRight)
        self.number.setButtonSymbols(NumberBox.ButtonSymbols.NoButtons)
        self.slider = self._new_slider()
        self.remark = label(role="remark", wrap=True)
        self.setLayout(column(row(label(name), None, self.number), self.slider, self.remark, spacing=1))
        self.remark.hide()
        self.set_span(span, unit)
        self._pace = single_shot(self, pace_ms, self._catch_up)
        for control in (self.number, self.slider):
            ignore_passing_wheel(control)
        self.slider.valueChanged.connect(self._slid)
        self.slider.sliderReleased.connect(self._catch_up)
        self.number.valueChanged.connect(self._typed)

    def _new_slider(self) -> QAbstractSlider:
        return QSlider(Qt.Orientation.Horizontal)

    def _typed(self, value: float) -> None:
        self.show_value(value)
        self._edited(value)

    def set_span(self, span: tuple[float, float, float], unit: str) -> None:
        self._low, high, self._step = span
        with silently(self.number, self.slider):
            self.number.setDecimals(0 if float(self._step).is_integer() else 2)
            self.number.setRange(self._low, high)
            self.number.setSingleStep(self._step)
            self.number.setSuffix({"": "", "degrees": "°"}.get(unit, f" {unit}"))
            self.slider.setRange(0, self._position(high))
            self.slider.setPageStep(max(self.slider.maximum() // 10, 1))

    def show_value(self, value: float) -> None:
        if not self._waiting and (value != self.number.value() or not self.slider.isSliderDown()):
            with silently(self.number, self.slider):
                if value != self.number.value():
                    self.number.setValue(value)
                self.slider.setValue(self._position(value))

    def slide_to(self, value: float) -> None:
        """As if its slider were being dragged there."""
        self.slider.setSliderDown(True)
        self.slider.setValue(self._position(value))

    def _position(self, value: float) -> int:
        return round((value - self._low) / self._step)

    def _value(self, position: int) -> float:
        return self._low + position * self._step

    def _slid(self, position: int) -> None:
        with silently(self.number):
            self.number.setValue(self._value(position))
        self._waiting = True
        if not (self._pace.isActive() and self.slider.isSliderDown()):
            self._catch_up()

    def _catch_up(self) -> None:
        if self._waiting:
            self._waiting = False
            self._pace.start()
            self._edited(self.number.value())


class LogarithmicField(NumberField):
    """Each notch of its slider is the same ratio."""

    _NOTCHES_PER_DOUBLING = 8

    def _position(self, value: float) -> int:
        return round(math.log2(max(value, self._low) / self._low) * self._NOTCHES_PER_DOUBLING)

    def _value(self, position: int) -> float:
        if position == self.slider.maximum():
            return self.number.maximum()
        return (
            float(f"{self._low * 2 ** (position / self._NOTCHES_PER_DOUBLING):.2g}")
            if position
            else self._low
        )


class AzimuthField(NumberField):
    def _new_slider(self) -> QAbstractSlider:
        return Compass()


class ChoiceField(QWidget):
    def __init__(
        self, name: str, help: str, items: Any, edited: Callable[[Any], object], kind: type[Choices] = Choices
    ) -> None:
        super().__init__(toolTip=tip(help))
        self.choices = kind(help, edited, items)
        self.choices.setMinimumWidth(round(self.fontMetrics().averageCharWidth() * 17 + 26))
        self.choices.setSizeAdjustPolicy(Choices.SizeAdjustPolicy.AdjustToContents)
        self.choices.setMinimumContentsLength(0)
        self.setLayout(row(label(name), None, self.choices))
        self.show_value = self.choices.show_value


class FlagField(QCheckBox):
    def __init__(self, name: str, help: str, edited: Callable[[bool], object]) -> None:
        super().__init__(name)
        self.setToolTip(tip(help))
        self.clicked.connect(lambda: edited(self.isChecked()))
        self.show_value = self.setChecked


class AnyNumber(NumberBox):
    """For values of any size, such as amplitudes of 1e-12."""

    def __init__(self, help: str) -> None:
        super().__init__(decimals=45, minimum=-1e38, maximum=1e38, toolTip=tip(help))
        self.setButtonSymbols(NumberBox.ButtonSymbols.NoButtons)
        self.setStepType(NumberBox.StepType.AdaptiveDecimalStepType)
        ignore_passing_wheel(self)

    def textFromValue(self, value: float) -> str:
        return f"{value:.6g}" if 100 <= abs(value) < 1e6 else f"{value:.4g}"


class Folding(QWidget):
    """A heading that opens to show its content."""

    def __init__(self, heading: str, help: str, content: QWidget) -> None:
        super().__init__()
        self.handle = configured(
            QToolButton(), text=heading, checkable=True, autoRaise=True, toolTip=tip(help)
        )
        self.handle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._content = content
        self.handle.toggled.connect(self._fold)
        self.setLayout(column(self.handle, content))
        self._fold(False)

    def _fold(self, opened: bool) -> None:
        self.handle.setArrowType(Qt.ArrowType.DownArrow if opened else Qt.ArrowType.RightArrow)
        self._content.setVisible(opened)
