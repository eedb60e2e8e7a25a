"""Finding a table's headings, and the units and domains that words name."""

import re
from collections.abc import Callable
from itertools import product

from .layout import split
from .table import Table

_UNIT_WORDS = {
    "ms": "ms msec msecs millisec millisecs millisecond milliseconds",
    "s": "s sec secs second seconds",
    "us": "usec \u00b5s \u03bcs microsecond microseconds",
    "m": "m metre metres meter meters",
    "km": "km kilometre kilometres kilometer kilometers",
    "ft": "ft feet foot ftus usft usfeet",
}
_UNIT_OF = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
_DOMAIN_OF = dict.fromkeys(("twt", "twtt", "time"), "time")
_DOMAIN_OF |= dict.fromkeys(("depth", "tvd", "tvdss"), "depth")
_NUMBERED = re.compile(r"\W*(?:field|column)?\W*(\d{1,3})\s*[:=.]?\s+(\S.*)", re.IGNORECASE)


def words_of(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower())


def unit_of(heading: str) -> str | None:
    return next((_UNIT_OF[word] for word in reversed(words_of(heading)) if word in _UNIT_OF), None)


def domain_of(heading: str) -> str | None:
    return next((_DOMAIN_OF[word] for word in words_of(heading) if word in _DOMAIN_OF), None)


def find_headings(
    table: Table, suffice: Callable[[list[str]], bool], is_numeric: Callable[[str], bool]
) -> list[str]:
    """The headings above the table, however many there are; none if no line's cells `suffice`.

    `is_numeric` knows the headings that stand over numbers.
    """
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
            headings = heading_cells(lines[place], separator)
            units = heading_cells(lines[place + 1], separator) if place + 1 < len(lines) else []
            if len(units) == len(headings) and all(unit_of(unit) or not words_of(unit) for unit in units):
                headings = [f"{heading} ({unit})" for heading, unit in zip(headings, units, strict=True)]
            candidates.append(headings)
    named = [headings for headings in candidates if suffice(headings)]
    fitted = [fit for headings in named if (fit := _fitted(headings, table, is_numeric))]
    return (fitted or named or [[]])[0]


def heading_cells(line: str, separator: str) -> list[str]:
    line = re.sub(r"^\s*[#!@/%]+ *(columns? *[:=])? *", "", line, flags=re.IGNORECASE)
    if separator == " ":
        line = re.sub(r"\s+(?=[(\[])", "", line)
    return split(line, separator)


def _fitted(headings: list[str], table: Table, is_numeric: Callable[[str], bool]) -> list[str] | None:
    """A heading per column, if they can be lined up."""
    if len(headings) >= table.width and not any(headings[table.width :]):
        return headings[: table.width]
    # OpendTect leaves the column of names without a heading; a trailing separator adds another.
    filled = [column for column in table.numeric if any(row[column] for row in table.first_rows)]
    known = list(filter(is_numeric, headings))
    for columns, kept in product((table.numeric, filled), (headings, known)):
        if len(kept) == len(columns):
            by_column = dict(zip(columns, kept, strict=True))
            return [by_column.get(column, "") for column in range(table.width)]
    return None
