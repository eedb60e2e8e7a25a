"""Controls for an attribute's parameters, made from its declaration."""

import functools
import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from PySide6.QtWidgets import QWidget

from seisviz.attributes.declaration import (
    Azimuth,
    Choice,
    Count,
    Flag,
    Number,
    Parameter,
    Surface,
    Wavelength,
)
from seisviz.attributes.dip.parameters import DIP_PARAMETERS
from seisviz.attributes.trace.parameters import Frequency
from seisviz.display.blends import GAINS, RGB
from seisviz.display.layer import Cube
from seisviz.survey.geometry import Geometry
from seisviz.workspace.plan import Plan

from ..widgets.builders import column, holding
from .fields import AzimuthField, ChoiceField, FlagField, Folding, LogarithmicField, NumberField
from .spectrum import Spectrum

_PACE_MS = 40
"""Between the edits of a dragged slider. The preview skips those that it cannot keep up with."""
_SPECIAL_FIELDS: dict[type, type[NumberField]] = {Wavelength: LogarithmicField, Azimuth: AzimuthField}


class ParameterForm(QWidget):
    def __init__(
        self, parameters: Iterable[Parameter], edited: Callable[[dict[str, Any]], object], fold_dip: bool
    ) -> None:
        super().__init__()
        self._parameters, self._edited = {each.name: each for each in parameters}, edited
        self._horizons: list[str] = []
        self.fields = {name: field for name, each in self._parameters.items() if (field := self._field(each))}
        steering = [each.name for each in DIP_PARAMETERS if fold_dip and each.name in self.fields]
        replaced = [name for name in self.fields if self._parameters[name].unless]
        gains = [name for name in GAINS if name in self.fields]
        leading = (field for name, field in self.fields.items() if name not in (*steering, *replaced, *gains))
        layout = column(*leading, spacing=7)
        self._frequencies = [each for each in self._parameters.values() if isinstance(each, Frequency)]
        self.spectrum = self._spectrum() if self._frequencies else None
        if self.spectrum:
            layout.insertWidget(0, self.spectrum)
        for heading, help, names in (
            ("Strength of each colour", "How soon each of the three reaches its full colour", gains),
            (
                "Instead of a wavelength",
                "Changing one of these sets the wavelength aside",
                replaced,
            ),
            ("Dip steering", "How the reflectors that this follows are found", steering),
        ):
            if names:
                content = holding(column(*(self.fields[name] for name in names), spacing=7))
                layout.addWidget(Folding(heading, help, content))
        self.setLayout(layout)

    def _spectrum(self) -> Spectrum:
        """Its handles move the sliders, which pace the edits."""
        fields = [self.fields[each.name] for each in self._frequencies]
        spectrum = Spectrum(RGB.colours if len(fields) == 3 else ["#3d9bf5"] * len(fields))

        def let_go(handle: int) -> None:
            fields[handle].slider.setSliderDown(False)
            spectrum.place(handle, fields[handle].number.value())

        spectrum.dragged.connect(lambda handle, frequency: fields[handle].slide_to(frequency))
        spectrum.released.connect(let_go)
        for field in fields:
            field.slider.hide()
        return spectrum

    def _field(self, parameter: Parameter) -> Any:
        edit, words = functools.partial(self._edit, parameter), (parameter.label, parameter.help)
        if isinstance(parameter, Number):
            return _SPECIAL_FIELDS.get(type(parameter), NumberField)(
                *words, (parameter.low, parameter.high, parameter.step), edit, parameter.unit, _PACE_MS
            )
        if isinstance(parameter, Choice):
            return ChoiceField(*words, _items(parameter), edit)
        if isinstance(parameter, Surface):
            return ChoiceField(*words, [], edit)
        return FlagField(*words, edit) if isinstance(parameter, Flag) else None

    def _edit(self, parameter: Parameter, value: Any) -> None:
        if isinstance(parameter, Count):
            value = int(parameter.low + parameter.step * math.ceil((value - parameter.low) / parameter.step))
        changes = {parameter.name: value} | ({parameter.unless: None} if parameter.unless else {})
        for other in self._parameters.values():
            if isinstance(other, Surface) and other.only_if == (parameter.name, (value,)) and self._horizons:
                changes[other.name] = self._horizons[0]
        self._edited(changes)

    def refresh(self, given: Mapping[str, Any], plan: Plan, cube: Cube | None = None) -> None:
        settings = {name: _usable(each, given) for name, each in self._parameters.items()}
        self._horizons = list(plan.horizons)
        for name, field in self.fields.items():
            parameter = self._parameters[name]
            if isinstance(parameter, Surface):
                field.choices.offer((each, each) for each in plan.horizons)
            elif isinstance(parameter, Choice) and "horizon" in parameter.choices:
                usable = bool(plan.horizons) or settings[name] == "horizon"
                field.choices.offer(item for item in _items(parameter) if usable or item[0] != "horizon")
            elif isinstance(parameter, Frequency):
                span = parameter.low, parameter.highest(plan.geometry), parameter.step
                field.set_span(span, plan.geometry.frequency_unit)
            if isinstance(parameter, Wavelength):
                _show_wavelength(field, parameter, settings, plan.geometry)
            else:
                field.show_value(settings[name])
            ignored = name == "velocity" and plan.geometry.domain == "depth"
            field.setVisible(parameter.applies(settings | {"wavelength": None}) and not ignored)
            if parameter.remark and isinstance(field, NumberField):
                field.remark.setText(parameter.remark(settings[name], plan.geometry))
                field.remark.setVisible(bool(field.remark.text()))
        if self.spectrum:
            # A search's lowest frequency is no band.
            width = settings.get("bandwidth", 0) * ("lowest_frequency" not in settings)
            chosen = [settings[each.name] for each in self._frequencies]
            self.spectrum.show_bands(plan.survey.measures_of(cube), chosen, width)


def _show_wavelength(
    field: NumberField, parameter: Wavelength, settings: Mapping[str, Any], geometry: Geometry
) -> None:
    """While it is not set, the slider rests at the size that the other settings pick."""
    if field.number.minimum() != (shortest := parameter.shortest(geometry)):
        field.set_span((shortest, parameter.high, parameter.step), parameter.unit)
    value = settings[parameter.name]
    field.show_value(round(parameter.stand_in(settings, geometry)) if value is None else value)
    field.remark.setText("Set in traces, below")
    field.remark.setVisible(value is None)


def _items(parameter: Choice) -> list[tuple[Any, str]]:
    return [(each, f"{each} {parameter.unit}".replace("_", " ").strip()) for each in parameter.choices]


def _usable(parameter: Parameter, given: Mapping[str, Any]) -> Any:
    """A workspace edited by hand may hold anything."""
    value = given.get(parameter.name, parameter.default)
    try:
        return value if isinstance(parameter, Surface) else parameter.checked(value)
    except ValueError:
        return parameter.default
