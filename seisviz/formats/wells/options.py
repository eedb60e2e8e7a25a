"""What a user can say about well files, and the question asked when they cannot speak for themselves."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from seisviz.survey.errors import SeisvizError, unknown_name

CHOICES: dict[str, tuple[Any, ...]] = {
    "depth_unit": ("m", "ft"),
    "depth_kind": ("md", "tvd", "tvdss"),
    "time_kind": ("twt", "owt"),
    "sonic_unit": ("us/ft", "us/m"),
    "decimal": (".", ","),
    "keep_outside": (True, False),
}
_WANTED = {
    "name": "the well's name as text",
    "head": "the map x and y of the well's head",
    "datum": "metres above sea level",
    "velocity": "m/s, from 300 to 10000",
    "columns": "a heading for each column, such as ('md', 'inclination', 'azimuth')",
    "encoding": "one such as utf-8, utf-16 or cp1252",
}


class WellQuestion(SeisvizError):
    """Something is in doubt. `WellOptions.answered` takes the answer."""

    def __init__(self, question: str, option: str, subject: str, choices: Sequence[Any] = ()) -> None:
        super().__init__(question, option, subject, choices)
        self.question, self.option = question, option
        self.subject = subject
        """The name of the file or well that it is about."""
        self.choices = tuple(choices or CHOICES.get(option, ()))
        """Empty if the answer must be typed."""

    def __str__(self) -> str:
        offers = " or ".join(f"{self.option}={choice!r}" for choice in self.choices[:8])
        more = f", or another of the {len(self.choices)}" if len(self.choices) > 8 else ""
        return f"{self.question} Give {offers + more or f'{self.option}=, {_WANTED[self.option]}'}."


class WellOptions:
    """Each is one value for all, or a dict of values by the name of a file or well."""

    def __init__(self, **given: Any) -> None:
        self._values: dict[tuple[str, str | None], Any] = {}
        for option, value in given.items():
            if option not in CHOICES | _WANTED:
                raise unknown_name("well option", option, [*_WANTED, *CHOICES])
            for subject, each in value.items() if isinstance(value, Mapping) else [(None, value)]:
                if each is not None:
                    self._values[option, subject] = _checked(option, each)

    def get(self, option: str, subject: str | None = None) -> Any:
        return self._values.get((option, subject), self._values.get((option, None)))

    def answered(self, question: WellQuestion, answer: Any) -> WellOptions:
        options = WellOptions()
        subject = None if question.option == "name" else question.subject
        options._values = self._values | {(question.option, subject): _checked(question.option, answer)}
        return options


def _checked(option: str, value: Any) -> Any:
    if option in CHOICES:
        if not isinstance(value, str | bool) or value not in CHOICES[option]:
            raise unknown_name(option, value, CHOICES[option])
        return value
    with suppress(TypeError, ValueError, LookupError, OverflowError):
        if option == "head" and not isinstance(value, str):
            x, y = map(float, value)
            if math.isfinite(x + y):
                return x, y
        if option == "datum" and abs(float(value)) < 10_000:
            return float(value)
        if option == "velocity" and 300 <= float(value) <= 10_000:
            return float(value)
        if option == "columns":
            return tuple(value.replace(",", " ").split() if isinstance(value, str) else map(str, value))
        if option == "name" and isinstance(value, str) and value.strip():
            return value
        if option == "encoding" and "0".encode(value):
            return value
    raise SeisvizError(f"{option} cannot be {value!r}. Give {_WANTED[option]}.")
