"""The text header, and the little that can be trusted in it."""

import re
import string
from typing import NamedTuple

TEXT_BYTES = 3200
CARD = 80
_PLAIN = string.ascii_letters + string.digits + " "


def _decoded(raw: bytes) -> str:
    readings = raw.decode("cp037"), raw.decode("latin-1")
    return max(readings, key=lambda text: sum(map(text.count, _PLAIN)))


def cards(raw: bytes) -> list[str]:
    """The header's lines, from EBCDIC or ASCII, with anything unprintable blanked."""
    text = _decoded(raw)
    lines = [text[start : start + CARD] for start in range(0, len(text), CARD)]
    if any("\n" in line[:-2] for line in lines):  # typed in an editor, not punched on cards
        lines = text.split("\n")
    return ["".join(each if each.isprintable() else " " for each in line).rstrip() for line in lines]


def is_text(raw: bytes) -> bool:
    """Whether these bytes begin an extended text header, as opposed to a trace."""
    text = _decoded(raw)
    if raw.startswith((b"((", "((".encode("cp037"))):
        return True
    return bool(text) and sum(each in string.printable for each in text) > 0.95 * len(text)


def ends_text(raw: bytes) -> bool:
    return any(re.match(r"\(\(\s*SEG\s*:\s*ENDTEXT", raw.decode(code), re.I) for code in ("cp037", "latin-1"))


def stated_bytes(lines: list[str], first: str, second: str) -> tuple[int, int] | None:
    """The bytes that the header gives for two fields, whose names are these patterns."""

    def stated(name: str) -> int | None:
        for pattern in (
            rf"\b(?:{name})\b[^\d,;]{{0,24}}?\bBYTES?\b\D{{0,12}}(\d{{1,3}})\b",
            rf"\bBYTES?\s*(\d{{1,3}})(?:\s*-\s*\d+)?[\s:=]*(?:{name})\b",
        ):
            for line in lines:
                if (match := re.search(pattern, line, re.I)) and 1 <= int(match[1]) <= 237:
                    return int(match[1])
        return None

    one, other = stated(first), stated(second)
    return (one, other) if one and other and one != other else None


class StatedDomain(NamedTuple):
    domain: str | None
    unit: str | None = None
    unclear: bool = False
    """Depth is spoken of, but not so as to decide the matter."""


_METRES, _FEET = r"M|METRES?|METERS?", r"FT|FEET|FOOT"
_SAMPLING = (
    r"(?:SAMPLE\s+(?:INTERVAL|RATE|INT)|SAMPLING(?:\s+(?:INTERVAL|RATE))?|\b(?:Z|VERTICAL)[\s_-]*UNITS?)"
)
_NOT_EITHER = r"\b(?!\s*(?:/|OR\b|TO\b))"
_CLUES = [  # (depth, time), the most telling first
    tuple(
        rf"(?:DOMAIN|(?:VERTICAL|\bZ)[\s_-]*AXIS|DATA\s*TYPE)\s*(?:[:=]|IS\b)?[\s.]*(?:{word}){_NOT_EITHER}"
        for word in ("DEPTH", "TIME|TWT")
    ),
    tuple(
        rf"{_SAMPLING}[\s\d.:=(\[]*(?:{units})\b(?!/)"
        for units in (f"{_METRES}|{_FEET}", r"MS|MSECS?|US|USECS?|MILLISEC\w*|MICROSEC\w*")
    ),
    tuple(
        rf"(?<![/\w])(?<!OR ){word}[\s-]+(?:DOMAIN|CUBE|VOLUME|CONVERTED)\b"
        rf"|(?:CONVERTED|STRETCHED|SCALED)\s+(?:BACK\s+)?TO\s+{word}\b"
        rf"|(?:CUBE|VOLUME|DATA|STACK|PSDM)\s+(?:IS\s+)?IN\s+{word}\b{more}"
        for word, more in (("DEPTH", r"|\bTVDSS\b"), ("TIME", r"|\bTWT\b|TWO.WAY.TIME"))
    ),
]


def stated_domain(lines: list[str]) -> StatedDomain:
    """Water depths and source depths are in most headers, so the bare word decides nothing."""
    text = "\n".join(lines).upper()
    for depth_clue, time_clue in _CLUES:
        depth, time = re.search(depth_clue, text), re.search(time_clue, text)
        if depth and time:
            return StatedDomain(None, unclear=True)
        if time:
            return StatedDomain("time")
        if depth:
            line = text[depth.start() :].split("\n")[0]
            sampling = re.search(_CLUES[1][0], text)
            unit = re.search(
                rf"(?<![A-Z])(?:({_FEET})|{_METRES})\b", f"{line} {sampling[0] if sampling else ''}"
            )
            return StatedDomain("depth", unit and ("ft" if unit[1] else "m"))
    return StatedDomain(None, unclear=bool(re.search(r"PSDM|PRESDM|DEPTH[\s-]+MIGRAT", text)))
