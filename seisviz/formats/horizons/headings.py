"""What a table's headings say about its columns."""

import re
from itertools import product

from .table import Table, split

_WORDS = {
    "inline": "inline inlines iline il inl iln line",
    "crossline": "crossline crosslines xline xl xln crl trace cdp",
    "x": "x easting east utmx cdpx xcoord xutm",
    "y": "y northing north utmy cdpy ycoord yutm",
    "z": "z twt twtt time twowaytime depth tvd tvdss elevation",
    "name": "name horizon surface",
}
_ROLE_OF = {word: role for role, words in _WORDS.items() for word in words.split()}
_UNIT_WORDS = {
    "ms": "ms msec millisecond milliseconds",
    "s": "s sec secs second seconds",
    "m": "m metre metres meter meters",
    "ft": "ft feet foot",
}
_UNIT_OF = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
_DOMAIN_OF = dict.fromkeys(("twt", "twtt", "time"), "time") | dict.fromkeys(
    ("depth", "tvd", "tvdss"), "depth"
)
_NUMBERED = re.compile(r"\W*(?:field|column)?\W*(\d{1,3})\s*[:=.]?\s+(\S.*)", re.IGNORECASE)


def _words(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower())


def role_of(heading: str) -> str:
    words = _words(re.sub(r"[(\[].*", "", heading))
    # Joined words come first: "X line" is a crossline, and "CDP X" an easting.
    joined = ["".join(words[:count]) for count in (3, 2)]
    roles = [_ROLE_OF[word] for word in (*joined, *words) if word in _ROLE_OF]
    return next((role for role in roles if role != "name"), roles[0] if roles else "skip")


def unit_of(heading: str) -> str | None:
    return next((_UNIT_OF[word] for word in reversed(_words(heading)) if word in _UNIT_OF), None)


def domain_of(heading: str) -> str | None:
    return next((_DOMAIN_OF[word] for word in _words(heading) if word in _DOMAIN_OF), None)


def declared_z_unit(preamble: list[str]) -> str | None:
    """From a line such as "Z unit: feet"."""
    declarations = (re.search(r"(?<![a-z])z[ _]units?(.*)", line, re.IGNORECASE) for line in preamble)
    return next((unit_of(match[1]) for match in declarations if match), None)


def find_headings(table: Table) -> list[str]:
    """The headings above the table, however many there are; none if it has no named position columns."""
    if table.headings:
        return table.headings
    lines = [line for line in table.preamble if re.search(r"[^\W\d]", line)]
    numbered = {int(match[1]): match[2] for line in lines if (match := _NUMBERED.match(line))}
    listed = re.search(r"BEGIN HEADER\n(.*)\nEND HEADER", "\n".join(map(str.strip, lines)), re.DOTALL)
    candidates = [
        [numbered.get(column + 1, "") for column in range(min(max(numbered, default=0), table.width))],
        listed[1].split("\n") if listed else [],
    ]
    for place in reversed(range(len(lines))):
        for separator in (table.separator, "\t", ",", ";", " "):
            headings = _cells(lines[place], separator)
            units = _cells(lines[place + 1], separator) if place + 1 < len(lines) else []
            if len(units) == len(headings) and all(unit_of(unit) or not _words(unit) for unit in units):
                headings = [f"{heading} ({unit})" for heading, unit in zip(headings, units, strict=True)]
            candidates.append(headings)
    named = [headings for headings in candidates if _names_a_position(headings)]
    fitted = [fit for headings in named if (fit := _fitted(headings, table))]
    return (fitted or named or [[]])[0]


def _cells(line: str, separator: str) -> list[str]:
    line = re.sub(r"^\s*[#!@/%]+ *(columns? *[:=])? *", "", line, flags=re.IGNORECASE)
    if separator == " ":
        line = re.sub(r"\s+(?=[(\[])", "", line)
    return split(line, separator)


def _names_a_position(headings: list[str]) -> bool:
    roles = set(map(role_of, headings))
    return {"inline", "crossline"} <= roles or {"x", "y"} <= roles


def _fitted(headings: list[str], table: Table) -> list[str] | None:
    """A heading per column, if they can be lined up."""
    if len(headings) >= table.width and not any(headings[table.width :]):
        return headings[: table.width]
    # OpendTect leaves the column of horizon names without a heading; a trailing separator adds another.
    filled = [column for column in table.numeric if any(row[column] for row in table.first_rows)]
    known = [heading for heading in headings if role_of(heading) not in ("skip", "name")]
    for columns, kept in product((table.numeric, filled), (headings, known)):
        if len(kept) == len(columns):
            by_column = dict(zip(columns, kept, strict=True))
            return [by_column.get(column, "") for column in range(table.width)]
    return None
