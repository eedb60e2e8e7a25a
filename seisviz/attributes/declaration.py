"""How an attribute is declared. Panels, the command line, validation and the docs all read this."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from seisviz.survey.errors import SeisvizError, unknown_name
from seisviz.survey.geometry import Geometry
from seisviz.survey.horizon import Horizon
from seisviz.survey.volume import Volume

from .measures import Measures
from .step import Step

Settings = Mapping[str, Any]


@dataclass(frozen=True, kw_only=True)
class Parameter:
    name: str
    label: str
    help: str
    default: Any
    unit: str = ""
    only_if: tuple[str, tuple[Any, ...]] | None = None
    """It has an effect only while that other parameter takes one of these values."""
    unless: str | None = None
    """It has no effect while that other parameter is set."""
    remark: Callable[[Any, Geometry], str] | None = None
    """What a value means on a given survey, for the panel."""
    fit: Callable[[Measures], Any] | None = field(default=None, compare=False)
    """Its value on a measured survey, for `tune`."""

    @property
    def allowed(self) -> str:
        """The valid values, in words."""
        raise NotImplementedError

    def convert(self, value: Any) -> Any:
        """The value, or its text from a command line, in canonical form. Raises ValueError."""
        raise NotImplementedError

    def checked(self, value: Any) -> Any:
        try:
            return self.convert(value)
        except (ValueError, TypeError, KeyError, OverflowError):
            raise SeisvizError(f"{self.name} cannot be {value!r}. Use {self.allowed}.") from None

    def overruled_by(self, settings: Settings) -> str | None:
        """The other parameter whose value leaves this one without effect."""
        if self.unless and settings[self.unless] is not None:
            return self.unless
        return self.only_if[0] if self.only_if and settings[self.only_if[0]] not in self.only_if[1] else None

    def applies(self, settings: Settings) -> bool:
        return self.overruled_by(settings) is None


@dataclass(frozen=True, kw_only=True)
class Number(Parameter):
    low: float
    high: float
    step: float
    """The increment of its slider."""

    @property
    def allowed(self) -> str:
        return f"a number from {self.low:g} to {self.high:g}"

    def convert(self, value: Any) -> Any:
        if isinstance(value, bool) or not self.low <= float(value) <= self.high:
            raise ValueError
        return float(value)


@dataclass(frozen=True, kw_only=True)
class Count(Number):
    """A whole number; with `step=2` from an odd `low`, an odd one."""

    step: float = 1

    @property
    def allowed(self) -> str:
        return f"{'an odd' if self.step == 2 else 'a whole'} number from {self.low:g} to {self.high:g}"

    def convert(self, value: Any) -> int:
        number = super().convert(value)
        if math.fmod(number - self.low, self.step):
            raise ValueError
        return int(number)


@dataclass(frozen=True, kw_only=True)
class Wavelength(Number):
    """The size of the folds that show, on a logarithmic slider. It may be left unset."""

    name: str = "wavelength"
    label: str = "Wavelength"
    unit: str = "m"
    default: Any = None
    low: float = 1
    high: float = 5000
    step: float = 1
    stand_in: Callable[[Settings, Geometry], float] = field(compare=False)
    """The peak wavelength of the other settings, which rule while it is unset."""

    def convert(self, value: Any) -> float | None:
        return None if value is None or str(value).lower() == "none" else super().convert(value)

    def shortest(self, geometry: Geometry) -> float:
        """Four of the coarser bins, where the slider begins."""
        return min(max(round(4 * max(geometry.trace_spacings)), self.low), self.high)

    def on(self, geometry: Geometry, settings: Settings) -> float | None:
        """Its value, if the survey's traces are close enough for it."""
        value = settings[self.name]
        if value is not None and value < 0.75 * self.shortest(geometry):
            raise SeisvizError(
                f"Traces {max(geometry.trace_spacings):.3g} m apart cannot show a wavelength of {value:g} m. "
                f"Give {self.shortest(geometry):g} m or more."
            )
        return value


@dataclass(frozen=True, kw_only=True)
class Azimuth(Number):
    """A direction on the map, clockwise from north, on a dial."""

    unit: str = "degrees"
    low: float = 0
    high: float = 360
    step: float = 5


@dataclass(frozen=True, kw_only=True)
class Choice(Parameter):
    choices: tuple[Any, ...]

    @property
    def allowed(self) -> str:
        return "one of " + ", ".join(map(str, self.choices))

    def convert(self, value: Any) -> Any:
        return {str(choice): choice for choice in self.choices}[str(value)]


@dataclass(frozen=True, kw_only=True)
class Flag(Parameter):
    @property
    def allowed(self) -> str:
        return "true or false"

    def convert(self, value: Any) -> bool:
        words = dict.fromkeys(("true", "yes", "on", "1"), True) | dict.fromkeys(
            ("false", "no", "off", "0"), False
        )
        return words[str(value).lower()]


@dataclass(frozen=True, kw_only=True)
class Surface(Parameter):
    default: Any = None

    @property
    def allowed(self) -> str:
        return "a horizon of this survey"

    def convert(self, value: Any) -> Horizon | None:
        if value is not None and not isinstance(value, Horizon):
            raise ValueError
        return value


@dataclass(frozen=True)
class Look:
    """Default colours. Without fixed `limits`, `scale` says how to find them from the values."""

    colour_map: str
    scale: Literal["symmetric", "positive", "peaks", "coherence", "spread"] = "spread"
    limits: tuple[float, float] | None = None
    fade: Literal["none", "low", "high", "middle"] = "none"
    """Which values turn transparent over other layers."""
    sign: Literal[-1, 0, 1] = 0
    """On a symmetric scale, the side that marks a feature, if only one does."""


@dataclass(frozen=True, kw_only=True)
class Declaration:
    """What a panel is made from."""

    name: str
    title: str
    family: str
    summary: str
    """One or two sentences: what it measures, and its sign."""
    parameters: tuple[Parameter, ...]
    look: Look
    period: float | None = None
    needs_area: bool = False
    """On a 2D line it would be plausible nonsense."""
    along: str | None = None
    """The lines that it is measured along, "inline" or "crossline". A 2D line of the other kind has none."""

    def parameter(self, name: str) -> Parameter:
        for parameter in self.parameters:
            if parameter.name == name:
                return parameter
        raise unknown_name(f"{self.name} parameter", name, [parameter.name for parameter in self.parameters])

    def settings(self, given: Settings) -> dict[str, Any]:
        """Every parameter's checked value, with defaults for those not given."""
        checked = {
            name: self.parameter(name).checked(value.item() if isinstance(value, np.generic) else value)
            for name, value in given.items()
        }
        return {parameter.name: parameter.default for parameter in self.parameters} | checked

    def fitted(self, measures: Measures) -> dict[str, Any]:
        """The parameters that depend on the survey, with their values on this one."""
        return {each.name: each.checked(each.fit(measures)) for each in self.parameters if each.fit}


@dataclass(frozen=True, kw_only=True)
class Attribute(Declaration):
    build: Callable[[Volume, Settings], Step]
    unit: str | Callable[[Volume, Settings], str]
    unit_text: str = ""
    """The unit in words, where `unit` is a function."""
