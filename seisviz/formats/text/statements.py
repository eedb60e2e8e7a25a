"""What a file's header states about its units, domain, sign, null and name, in each program's words."""

import json
import math
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from .headings import domain_of, unit_of, words_of
from .numbers import to_number

_LONGEST_LINE = 2000
_MARKS = ' \t"#!@/%*>-'
_PAIR = re.compile(r"(.*?)(?:->|[:=])(.*)")
_NEXT_PAIR = re.compile(r"[ \t,;|]+(?=(?:[XYZxyz]{1,2} )?[A-Za-z_]+ ?[:=])")
_UNITS = "units?(?: of measure(?:ment)?)?"
_XY = "(?:x ?y|x and y|horizontal|map|coordinates?|surface)"
_KEYS = {
    "z_unit": rf"(?:.* )?(?:z|vertical)(?: values?| axis)? ?{_UNITS}"
    rf"|{_UNITS} (?:in|of|for) z(?: direction)?|z",
    "depth_unit": rf"(?:depth|elevation|tvdss) {_UNITS}|{_UNITS} (?:in|of|for) depth",
    "time_unit": rf"(?:time|twt) {_UNITS}|{_UNITS} (?:in|of|for) time",
    "xy_unit": rf"(?:export )?{_XY} ?{_UNITS}|{_UNITS} (?:in|of|for) {_XY}(?: directions?)?",
    "any_unit": _UNITS,
    "domain": r"(?:(?:horizon|surface|z|vertical) )?(?:data )?domain|(?:z|data) type|vertical dimension"
    r"|horizon (?:attribute|type)",
    "positive": r"(?:z ?)?positive(?: direction)?|(?:z|vertical) (?:direction|sign)",
    "null": r"(?:z )?(?:null|undefined|undef|no ?data|missing)(?: values?)?",
    "name": r"(?:horizon|surface)(?: name)?|name",
}
_BARE_KEY = re.compile(r"(z[ _-]?units?|zpositive)\b(.*)", re.IGNORECASE)
_UNIT_PHRASE = re.compile(
    r"(?:^|[,;.] )(?:all )?(z|depths?|tvdss|times?|twt)(?: values)?(?: is| are)? in (?:us )?(\w+)"
)
_SIGN_PHRASE = re.compile(r"\b(positive|negative|increas\w+)[ -](up|down)(?:wards?)?\b")


class Statements(NamedTuple):
    """None, or False, where the header is silent."""

    z_unit: str | None = None
    depth_unit: str | None = None
    """The unit of any depths. Petrel states it whether or not the file holds some."""
    time_unit: str | None = None
    xy_unit: str | None = None
    """It may be "ftUS", whose two parts in a million matter in a northing."""
    any_unit: str | None = None
    """A unit given without saying of what."""
    domain: str | None = None
    positive: str | None = None
    elevation: bool = False
    """The program or the heading usually means z to grow upward."""
    null: float | None = None
    name: str | None = None

    def over(self, others: "Statements") -> "Statements":
        """These, and the others' where these are silent."""
        return others._replace(
            **{k: v for k, v in self._asdict().items() if v is not None and v is not False}
        )


def read_statements(lines: Iterable[str]) -> Statements:
    found: dict[str, Any] = {}
    for line in lines:
        for key, value in _statements(line[:_LONGEST_LINE].lstrip(_MARKS).rstrip(" \t,;|")):
            if value is not None:
                found.setdefault(key, value)
    return Statements(**found)


def map_unit_of(text: str) -> str | None:
    unit = unit_of(text)
    if unit == "ft" and {"us", "ftus", "usft", "usfeet", "survey"} & set(words_of(text)):
        return "ftUS"
    return unit if unit in ("m", "km", "ft") else None


def _statements(line: str) -> Iterator[tuple[str, Any]]:
    if (whole := _PAIR.match(line)) and _meaning(whole[1]) == "name":
        yield "name", _name(whole[2])
        return
    for part in [line, *_NEXT_PAIR.split(line)][::-1]:
        pair = _PAIR.match(part) or _BARE_KEY.match(part)
        if pair and (key := _meaning(pair[1])) and key != "name":
            yield key, _value(key, _NEXT_PAIR.split(pair[2])[0])
    plain = " ".join(line.lower().split())
    if plain.startswith("petrel points"):
        yield "elevation", True
    for quantity, unit in _UNIT_PHRASE.findall(plain):
        domain = domain_of(quantity.removesuffix("s")) or domain_of(quantity)
        yield f"{domain or 'z'}_unit", unit_of(unit)
    if (sign := _SIGN_PHRASE.search(plain)) and re.match(r"(z|depths?|times?|twt|elevations?|sign)\b", plain):
        yield "positive", "up" if (sign[2] == "up") != (sign[1] == "negative") else "down"


def _meaning(key: str) -> str | None:
    words = " ".join(words_of(key))
    return next((meaning for meaning, pattern in _KEYS.items() if re.fullmatch(pattern, words)), None)


def _value(key: str, text: str) -> str | float | None:
    if key == "domain":
        return domain_of(text)
    if key == "positive":
        signs = {"up": "up", "upward": "up", "upwards": "up", "elevation": "up"}
        signs |= dict.fromkeys(("down", "downward", "downwards", "depth"), "down")
        words = words_of(text)
        sign = next((signs[word] for word in words if word in signs), None)
        return {"up": "down", "down": "up"}[sign] if sign and "negative" in words else sign
    if key == "null":
        number = to_number(text.strip(' \t",;'))
        return number if number is not None and math.isfinite(number) else None
    return map_unit_of(text) if key == "xy_unit" else unit_of(text)


def _name(text: str) -> str | None:
    text = text.strip(" \t,;")
    if re.fullmatch(r'"(?:[^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*"', text):
        return json.loads(text) or None
    return " ".join(text.strip("\"'").split()) or None
