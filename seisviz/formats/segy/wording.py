"""What a text header says of the vertical axis and of units, in the words of the programs that write one."""

import re
from typing import NamedTuple

from ..units import converted, unit_named

_NUMBER = r"[-+]?\d+(?:\.\d*)?"
_METRES, _FEET = r"M|METRES?|METERS?", r"FT|FEET|FOOT|FTUS|USFT"
_LENGTHS = f"{_METRES}|{_FEET}"
_TIMES = r"MS|MSECS?|US|USECS?|MILLISEC\w*|MICROSEC\w*"
_IS = r"[\s.:=(\[]*"
_BESIDE_THE_POINT = re.compile(
    r"\b(?:WATER|SEA|SEA[\s-]?(?:BED|FLOOR)|BOTTOM|SOURCES?|SHOTS?|GUNS?|ARRAY|CABLES?|STREAMERS?|RECEIVERS?"
    r"|GEOPHONES?|HYDROPHONES?|NODES?|HOLES?|CHARGES?|TOW|TOWING|TARGET|WELL|DATUM|WEATHERING|BIT)[\s_-]*DEPTHS?"
    r"|\bDEPTHS?\s+OF\s+(?!(?:THE\s+)?(?:FIRST|LAST)\s+SAMPLE)"
    r"|\b(?:SPATIAL|LATERAL|TRACE|SHOT|RECEIVER|CDP|CMP|OFFSET|IN-?LINE|CROSS-?LINE|X-?LINE|VELOCITY|GRID)"
    r"\s+SAMPL\w+"
)
"""Most headers have such depths and samplings, whatever their domain."""
_SAMPLING = r"(?:SAMPLE[\s_]+(?:INTERVAL|RATE|INT|INCREMENT|STEP)|SAMPLING(?:\s+(?:INTERVAL|RATE))?)"
_VERTICAL = r"\b(?:Z|VERTICAL)[\s_-]*"
_DEPTH, _TIME = r"DEPTH|TVD(?:SS)?", r"TIME|TWT"
_EITHER = r"(?:TIME\s*(?:/|OR)\s*DEPTH|DEPTH\s*(?:/|OR)\s*TIME)"
_NOT_EITHER = r"\b(?!\s*(?:/|OR\b|TO\b))"
_RANGE = rf"\s+MIN:\s*({_NUMBER})\s+MAX:\s*({_NUMBER})\s+DELTA:"


def _by_exporter(word: str) -> str:
    """Petrel gives the range of its axis; OpendTect names a depth survey, and a start other than zero."""
    return (
        rf"^(?:C\s*\d+)?\s*(?:ELEVATION\s+)?(?:{word}){_RANGE}"
        rf"|\b(?:{word})\s+SURVEY:|FIRST SAMPLE (?:{word})\s*\(\w+\):"
    )


def _as_a_field(word: str) -> str:
    return (
        rf"(?:DOMAIN|{_VERTICAL}(?:AXIS|TYPE)|(?:DATA|VOLUME|SURVEY)\s*TYPE|{_EITHER}(?=\s*[:=]))"
        rf"[\s.]*(?:[:=]|IS\b)?[\s.]*(?:{word}){_NOT_EITHER}"
    )


def _by_sampling(word: str, units: str) -> str:
    return (
        rf"(?:{_SAMPLING}|{_VERTICAL}(?:UNITS?|STEP|INCREMENT)|(?<!/)\b(?:{word})\s+(?:STEP|INCREMENT))"
        rf"[\s\d.:=(\[]*(?:{units})\b(?!/)"
    )


def _in_prose(word: str) -> str:
    return (
        rf"(?<![/\w])(?<!OR ){word}[\s-]+(?:DOMAIN|CUBE|VOLUME|CONVERTED)\b"
        rf"|(?:CONVERTED|STRETCHED|SCALED)\s+(?:BACK\s+)?TO\s+{word}\b"
        rf"|(?:CUBE|VOLUME|DATA|STACK|PSDM)\s+(?:IS\s+)?IN\s+{word}\b"
    )


def _by_extent(word: str) -> str:
    return (
        rf"\b(?:(?:START|FIRST|END|LAST)(?:\s+SAMPLE)?\s+{word}|{word}\s+OF\s+(?:THE\s+)?(?:FIRST|LAST)\s+SAMPLE)"
        rf"{_IS}(?:[A-Z]+[)\]]{_IS})?{_NUMBER}"
    )


_SAMPLED = _by_sampling("DEPTH", _LENGTHS), _by_sampling("TIME", _TIMES)
_EXTENT = _by_extent("DEPTH"), _by_extent("TIME")
_CLUES = [  # (depth, time), the most telling first
    (_by_exporter(_DEPTH), _by_exporter(_TIME)),
    (_as_a_field(_DEPTH), _as_a_field(_TIME)),
    _SAMPLED,
    (_in_prose("DEPTH") + r"|\bTVDSS\b", _in_prose("TIME") + r"|\bTWT\b|TWO.WAY.TIME"),
    _EXTENT,
]
_HINT = (
    r"PSDM|PRESDM|\bRTM\b|\bTVD\b|DEPTH[\s-]+(?:MIGRAT|IMAG|STACK|CONVERSION)"
    r"|(?<!/)\bDEPTH\s+(?:RANGE|UNITS?|INTERVAL|STEP|MIN|MAX)|\bMAX(?:IMUM|\.)?\s+DEPTH"
)


def _relevant(lines: list[str]) -> str:
    return _BESIDE_THE_POINT.sub("~", "\n".join(lines).upper())


class StatedDomain(NamedTuple):
    domain: str | None
    unit: str | None = None
    unclear: bool = False
    """Depth is spoken of, but not so as to decide the matter."""


def stated_domain(lines: list[str]) -> StatedDomain:
    text = _relevant(lines)
    found = [[re.search(pattern, text, re.M) for pattern in clue] for clue in _CLUES]
    hinted = bool(re.search(_HINT, text))
    for rank, (depth, time) in enumerate(found):
        if depth and time:
            return StatedDomain(None, unclear=True)
        if depth:
            return StatedDomain("depth", _depth_unit(text, depth), unclear=_CLUES[rank] == _EXTENT)
        if time:
            # An interval or a length in milliseconds may be that of the field records behind a depth cube.
            depths, times = (any(each) for each in zip((None, None), *found[rank + 1 : -1], strict=True))
            depths |= bool(found[-1][0]) or (hinted and not times)
            return StatedDomain("time", unclear=_CLUES[rank] in (_SAMPLED, _EXTENT) and depths)
    return StatedDomain(None, unclear=hinted)


def _depth_unit(text: str, clue: re.Match[str]) -> str | None:
    named = rf"\b(?:DEPTH|Z|VERTICAL)[\s_-]*(?:UNITS?|RANGE|IN)\b[^\n,;]*|{_EXTENT[0]}[^\n,;]*"
    others = (match[0] for pattern in (_SAMPLED[0], named) for match in re.finditer(pattern, text))
    # The rest of the clue's line, as far as anything that has a unit of its own.
    rest = re.split(r"\n|~|\b(?:BINS?|XY|COORD\w*|DATUM)\b", text[clue.start() :].lstrip())[0]
    return next(filter(None, map(_length_unit, (rest, *others))), None)


def _length_unit(text: str) -> str | None:
    unit = re.search(rf"(?<![A-Z])(?:({_FEET})|{_METRES})\b(?!/)", text)
    return unit and ("ft" if unit[1] else "m")


def stated_map_unit(lines: list[str]) -> str | None:
    """None if the header names no unit for the map, or more than one."""
    statements = re.finditer(
        r"\b(?:(?:X[\s/,&-]*Y|COORD\w*\.?|HORIZONTAL|MAP|SURFACE|DISTANCE|PROJECTION|GRID)[\s_-]*UNITS?"
        rf"|MEASUREMENT\s+(?:SYSTEM|UNITS?)|COORDINATES\s+(?:ARE\s+)?IN){_IS}"
        rf"(?:(?:US|U\.S\.|SURVEY|INTERNATIONAL)[\s_-]+)*(?P<unit>{_LENGTHS})\b(?!\s*(?:/|OR\b|=))"
        rf"|\b(?:CRS|PROJECTION)\s*:[^\n]*?(?<![A-Z\d])(?<!\d )(?P<of_system>{_FEET})\b",
        "\n".join(lines).upper(),
    )
    units = {_length_unit(each["unit"] or each["of_system"]) for each in statements}
    return units.pop() if len(units) == 1 else None


def stated_intervals(lines: list[str], unit: str) -> list[float]:
    """Every sample interval that is given with a unit, in `unit`."""
    found = re.findall(rf"{_SAMPLING}{_IS}({_NUMBER})\s*([A-Z]+)", _relevant(lines))
    sizes = ((float(number), unit_named(name)) for number, name in found)
    return [converted(number, size[1]) for number, size in sizes if size and size[0] == unit]


def stated_start(lines: list[str], length: float) -> float | None:
    """The first sample as Petrel or OpendTect gives it, for traces that span `length`."""
    text = "\n".join(lines).upper()
    if match := re.search(rf"\bTRACE{_RANGE}", text):  # as elevations
        bottom, top = float(match[1]), float(match[2])
        return 0.0 - top if abs(top - bottom - length) < 0.02 else None
    match = re.search(rf"FIRST SAMPLE (?:TIME|DEPTH)\s*\((?:MS|M|FT)\):\s*({_NUMBER})", text)
    return float(match[1]) if match else None
