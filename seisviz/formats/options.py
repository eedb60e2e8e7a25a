"""What a user may say about a file when its own headers are silent or wrong."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields, replace
from typing import Any

from seisviz.survey.errors import SeisvizError, unknown_name
from seisviz.survey.geometry import could_be_projection

from .units import epsg_named

SAMPLE_FORMATS = (
    *("ibm", "float32", "float64"),
    *("int8", "int16", "int24", "int32", "int64"),
    *("uint8", "uint16", "uint24", "uint32", "uint64"),
)
FIELD_TYPES = ("int32", "int16", "uint32", "uint16", "float32", "float64", "ibm")
LARGEST = 1e12


@dataclass(frozen=True)
class Declaration:
    """How one option is checked, and what the command line and the import dialog say of it."""

    kind: type
    help: str
    choices: tuple[str, ...] = ()
    placeholders: tuple[str, ...] = ()
    """One for each number that the option takes."""
    expects: str = "a number"
    accepts: Callable[..., bool] = lambda *values: True


def _option(kind: type, help: str, **details: Any) -> Any:
    return field(default=None, metadata={"declaration": Declaration(kind, help, **details)})


def _byte(what: str) -> Any:
    return _option(
        int,
        f"First trace header byte of {what}.",
        placeholders=("BYTE",),
        expects="a byte position from 1 to 239",
        accepts=lambda byte: 1 <= byte <= 239,
    )


def _range(what: str) -> Any:
    return _option(
        float,
        f"Keep only {what} in this range, ends included.",
        placeholders=("FIRST", "LAST"),
        expects="two numbers, the smaller first",
        accepts=lambda first, last: first <= last,
    )


@dataclass(frozen=True)
class OpenOptions:
    """The keywords of `seisviz.open`. None leaves the matter to the file."""

    byte_order: str | None = _option(str, "Byte order of headers and samples.", choices=("big", "little"))
    sample_format: str | None = _option(str, "How samples are stored.", choices=SAMPLE_FORMATS)
    accept_truncated: bool | None = _option(bool, "Open the whole traces of a file that is cut short.")
    trace_weights: bool | None = _option(bool, "Scale each trace by the weighting factor at byte 169.")
    inline_byte: int | None = _byte("the inline number")
    inline_type: str | None = _option(str, "How the inline number is stored.", choices=FIELD_TYPES)
    crossline_byte: int | None = _byte("the crossline number")
    crossline_type: str | None = _option(str, "How the crossline number is stored.", choices=FIELD_TYPES)
    x_byte: int | None = _byte("the easting")
    y_byte: int | None = _byte("the northing")
    coordinate_type: str | None = _option(str, "How easting and northing are stored.", choices=FIELD_TYPES)
    coordinate_scalar: int | None = _option(
        int,
        "Replaces the scalar at byte 71: positive multiplies coordinates, negative divides them.",
        placeholders=("N",),
        expects="a whole number",
    )
    map_unit: str | None = _option(str, "Unit of the map coordinates.", choices=("m", "ft"))
    epsg: int | None = _option(
        int,
        "EPSG code of the projection that X and Y are in. It goes into exports, and converts nothing.",
        placeholders=("CODE",),
        expects="the code of a map projection, such as 23031, and not of latitude and longitude",
        accepts=could_be_projection,
    )
    bin_size: tuple[float, float] | None = _option(
        float,
        "Metres between inlines, then between crosslines; one number serves for both.",
        placeholders=("METRES", "METRES"),
        expects="one or two distances above zero, in metres",
        accepts=lambda *sizes: min(sizes) >= 1e-6,
    )
    origin: tuple[float, float] | None = _option(
        float,
        "Map position of the first inline's first crossline.",
        placeholders=("X", "Y"),
        expects="two numbers",
    )
    azimuth: float | None = _option(
        float,
        "Direction in which inline numbers increase, in degrees clockwise from north.",
        placeholders=("DEGREES",),
    )
    mirrored: bool | None = _option(
        bool, "Crossline numbers increase anticlockwise from inline numbers, not clockwise."
    )
    domain: str | None = _option(str, "What the vertical axis measures.", choices=("time", "depth"))
    z_unit: str | None = _option(str, "Unit of the vertical axis.", choices=("ms", "m", "ft"))
    sample_interval: float | None = _option(
        float,
        "Time or depth between samples, in the vertical unit.",
        placeholders=("STEP",),
        expects="a number above zero",
        accepts=lambda step: step >= 1e-9,
    )
    first_sample: float | None = _option(
        float, "Time or depth of the first sample, in the vertical unit.", placeholders=("Z",)
    )
    inline_range: tuple[float, float] | None = _range("inline numbers")
    crossline_range: tuple[float, float] | None = _range("crossline numbers")
    z_range: tuple[float, float] | None = _range("times or depths")

    def __post_init__(self) -> None:
        # Checked here, so that options decoded from a saved file are as sound as those typed in.
        for name, value in self.given().items():
            object.__setattr__(self, name, _checked(name, value))
        if self.domain and self.z_unit and (self.domain == "time") != (self.z_unit == "ms"):
            raise SeisvizError(
                f"{self.domain.capitalize()} is not measured in {self.z_unit}. Change {named('z_unit')}."
            )

    @classmethod
    def from_keywords(cls, **keywords: Any) -> OpenOptions:
        for name in keywords:
            if name not in DECLARATIONS:
                raise unknown_name("option", name, DECLARATIONS)
        return cls(**keywords)

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}

    def advice(self, *names: str) -> str:
        """'set' these options or, if that has been done, 'change' them."""
        return f"{'change' if set(names) <= set(self.given()) else 'set'} {named(*names)}"

    def over(self, defaults: OpenOptions) -> OpenOptions:
        """These options, with `defaults` wherever they are silent."""
        if self.domain or self.z_unit:
            defaults = replace(defaults, domain=None, z_unit=None)
        return replace(defaults, **self.given())


DECLARATIONS: dict[str, Declaration] = {
    each.name: each.metadata["declaration"] for each in fields(OpenOptions)
}
THREE_WAY = ("mirrored", "trace_weights")
"""Switches for which off differs from unsaid."""


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def named(*names: str) -> str:
    """Options as a message should name them, to be of use both in Python and at the command line."""
    return f"{' and '.join(names)} ({', '.join(map(flag, names))})"


def _checked(name: str, value: Any) -> Any:
    declared = DECLARATIONS[name]
    if declared.choices:
        if not isinstance(value, str) or value not in declared.choices:
            raise unknown_name(name, value, declared.choices)
        return str(value)
    plain = value.tolist() if hasattr(value, "tolist") else value
    if name == "epsg" and (code := epsg_named(plain)):
        return code
    if declared.kind is bool:
        if not isinstance(plain, bool):
            raise SeisvizError(f"{named(name)} cannot be {value!r}. Give True or False.")
        return plain
    several = len(declared.placeholders) > 1
    values = list(plain) if several and isinstance(plain, Iterable) else [plain]
    if name == "bin_size" and len(values) == 1:
        values *= 2
    if not (
        len(values) == len(declared.placeholders)
        and all(_is_number(each, declared.kind) for each in values)
        and declared.accepts(*values)
    ):
        raise SeisvizError(f"{named(name)} cannot be {value!r}. Give {declared.expects}.")
    return tuple(map(declared.kind, values)) if several else declared.kind(plain)


def _is_number(value: Any, kind: type) -> bool:
    is_real = isinstance(value, numbers.Real) and not isinstance(value, bool)
    return is_real and abs(value) < LARGEST and (kind is float or value % 1 == 0)


NO_OPTIONS = OpenOptions()
