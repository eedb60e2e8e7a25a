"""Controls for an attribute's parameters, made from its declaration."""

import functools
import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from PySide6.QtWidgets import QWidget

from seisviz.attributes.declaration import Choice, Count, Flag, Number, Parameter, Surface, Wavelength
from seisviz.attributes.dip.parameters import DIP_PARAMETERS
from seisviz.survey.geometry import Geometry
from seisviz.workspace.plan import Plan

from ..widgets.builders import column, holding
from .fields import ChoiceField, FlagField, Folding, LogarithmicField, NumberField

_PACE_MS = 140
"""Long enough for a dragged slider's last value to show something before the next replaces it."""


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
        leading = (field for name, field in self.fields.items() if name not in (*steering, *replaced))
        layout = column(*leading, spacing=7)
        for heading, help, names in (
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

    def _field(self, parameter: Parameter) -> Any:
        edit, words = functools.partial(self._edit, parameter), (parameter.label, parameter.help)
        if isinstance(parameter, Number):
            kind = LogarithmicField if isinstance(parameter, Wavelength) else NumberField
            return kind(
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

    def refresh(self, given: Mapping[str, Any], plan: Plan) -> None:
        settings = {name: _usable(each, given) for name, each in self._parameters.items()}
        self._horizons = list(plan.horizons)
        for name, field in self.fields.items():
            parameter = self._parameters[name]
            if isinstance(parameter, Surface):
                field.choices.offer((each, each) for each in plan.horizons)
            elif isinstance(parameter, Choice) and "horizon" in parameter.choices:
                usable = bool(plan.horizons) or settings[name] == "horizon"
                field.choices.offer(item for item in _items(parameter) if usable or item[0] != "horizon")
            if isinstance(parameter, Wavelength):
                _show_wavelength(field, parameter, settings, plan.geometry)
            else:
                field.show_value(settings[name])
            ignored = name == "velocity" and plan.geometry.domain == "depth"
            field.setVisible(parameter.applies(settings | {"wavelength": None}) and not ignored)
            if parameter.remark and isinstance(field, NumberField):
                field.remark.setText(parameter.remark(settings[name], plan.geometry))
                field.remark.show()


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
