"""The text header, and the little that can be trusted in it."""

import re
import string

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
            rf"\b(?:{name})\b[^\d,;]{{0,24}}(\d{{1,3}}) \(\d-BYTE",
            rf"\bBYTES?\s*(\d{{1,3}})(?:\s*-\s*\d+)?[\s:=]*(?:{name})\b",
        ):
            for line in (re.sub(r"[\s.]+:", ":", line) for line in lines):
                if (match := re.search(pattern, line, re.I)) and 1 <= int(match[1]) <= 237:
                    return int(match[1])
        return None

    one, other = stated(first), stated(second)
    return (one, other) if one and other and one != other else None


def stated_coordinates(lines: list[str]) -> tuple[int, int] | None:
    return stated_bytes(lines, r"(?:CDP_?)?X(?![- ]?LINE)|EASTING", r"(?:CDP_?)?Y|NORTHING")
