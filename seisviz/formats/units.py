"""Units of time and length, and map projections, as other programs name them."""

import re

from seisviz.survey.geometry import METRES, could_be_projection

_SIZES = {
    ("ms", 1.0): "ms msec msecs millisecond milliseconds",
    ("ms", 1000.0): "s sec secs second seconds",
    ("ms", 1e-3): "us µs usec microsecond microseconds",
    ("ms", 1e-6): "ns nanosecond nanoseconds",
    ("m", 1.0): "m metre metres meter meters",
    ("m", 1000.0): "km kilometre kilometres kilometer kilometers",
    ("m", 0.01): "cm",
    ("m", 0.001): "mm",
    ("ft", 1.0): "ft ftus feet foot usft us_survey_foot",
    ("ft", 1000.0): "kft",
}
SI = {"ms": 1e-3, **METRES}
"""Each of our units, in seconds or metres."""


def unit_named(name: object) -> tuple[str, float] | None:
    """The one of our units that suits, and how many of it make one of these."""
    word = str(name).strip().lower()
    return next((size for size, words in _SIZES.items() if word in words.split()), None)


def epsg_named(name: object) -> int | None:
    """The code in "EPSG:23031" or 23031, if it may be a map projection's."""
    code = re.fullmatch(r"(?i)\s*(?:EPSG\W*)?([0-9]{1,9})\s*", str(name))
    return int(code[1]) if code and could_be_projection(int(code[1])) else None


def converted(value: float, scale: float) -> float:
    """Without the rounding error that would make 0.007 s into 7.000000000000001 ms."""
    return value if scale == 1 else float(f"{value * scale:.12g}")
