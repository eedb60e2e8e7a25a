"""Telling apart the horizons in one table, and finding what the headers state about each."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.errors import SeisvizError
from seisviz.survey.progress import check_cancelled

from ..text.layout import is_content, split
from ..text.statements import Statements, read_statements
from ..text.table import Table
from .headings import role_of
from .placing import LINES, MAP

Integers = NDArray[np.integer]
_MOST_UNNAMED = 50
_CLOSING = re.compile(r"eo[bdf]|end\b.*", re.IGNORECASE)


class Parts(NamedTuple):
    names: list[str]
    of_row: Integers
    """An index into `names`."""


class Sections:
    """The runs of rows between header lines."""

    def __init__(self, table: Table) -> None:
        self.headers = list(table.headers.values())
        self.lengths = np.diff([*table.headers, len(table.numbers)])
        self.stated: list[Statements] = []
        for header in self.headers:
            check_cancelled()
            stated = read_statements(header)
            self.stated.append(stated.over(self.stated[-1]) if self.stated else stated)

    def parts(self, names: list[str]) -> Parts:
        """Given a name for each section."""
        distinct, of_section = _coded(names)
        return Parts(distinct, np.repeat(of_section, self.lengths))

    def stated_for(self, rows: NDArray[np.bool_] | slice, file: str) -> Statements:
        sections = np.repeat(np.arange(len(self.lengths), dtype=np.int32), self.lengths)[rows]
        stated = [self.stated[section] for section in np.flatnonzero(np.bincount(sections))]
        for meaning in ("z_unit", "depth_unit", "time_unit", "xy_unit", "domain", "positive"):
            if len(values := {getattr(each, meaning) for each in stated} - {None}) > 1:
                raise SeisvizError(
                    f"The headers in {file} state both {' and '.join(sorted(values))} for one horizon. "
                    "Put each part in a file of its own."
                )
        return stated[-1]


def find_parts(table: Table, sections: Sections, roles: tuple[str, ...], guess: bool) -> Parts | None:
    """The horizons, or None if nothing names any. With `guess`, skipped columns may tell them apart."""
    named = _of_column(table, roles.index("name")) if "name" in roles else None
    if named and named.names == ["nan"]:  # a column with no values
        named = None
    if named and len(named.names) > 1:
        return named
    if any(stated.name for stated in sections.stated):
        stated = sections.parts([each.name or "unnamed" for each in sections.stated])
        if len(stated.names) > 1:
            return stated
        named = named or stated
    titles = [_title(header, table) for header in sections.headers[: _MOST_UNNAMED + 1]]
    if 1 < len(titles) <= _MOST_UNNAMED:
        # Titles that differ only in a number, such as "Inline 310", may head the lines of one horizon.
        if all(titles) and len({re.sub(r"[\d\W]", "", title) for title in titles}) > 1:
            return sections.parts(titles)
        are_names = all(titles) and len(set(titles)) == len(titles)
        parts = sections.parts(titles if are_names else [f"part {n + 1}" for n in range(len(titles))])
        if _overlap(table, roles, parts):
            return parts
    rivals = _of_skipped_columns(table, roles) if guess else ()
    return next((parts for parts in rivals if _overlap(table, roles, parts)), named)


def _coded(labels: list[str]) -> Parts:
    codes = {name: code for code, name in enumerate(dict.fromkeys(labels))}
    return Parts(list(codes), np.fromiter(map(codes.__getitem__, labels), np.int32, len(labels)))


def _of_column(table: Table, column: int) -> Parts:
    if column in table.labels:
        return _coded(table.labels[column])
    numbers, of_row = np.unique(table.numbers[:, column], return_inverse=True)
    names, of_number = _coded([f"{number:g}" for number in numbers])
    return Parts(names, of_number[of_row])


def _of_skipped_columns(table: Table, roles: tuple[str, ...]) -> Iterator[Parts]:
    for column in [column for column, role in enumerate(roles) if role == "skip"]:
        check_cancelled()
        values = table.numbers[:, column]
        if column in table.labels or ((values == np.round(values)).all() and np.unique(values).size < 10):
            parts = _of_column(table, column)
            if 1 < len(parts.names) <= _MOST_UNNAMED:
                yield parts


def _title(header: list[str], table: Table) -> str:
    """The last line that is neither a comment, the headings nor the end of the section before."""
    for line in reversed(header):
        cells = [cell for cell in split(line, table.separator) if cell]
        roles = set(map(role_of, cells))
        is_headings = set(LINES) <= roles or set(MAP) <= roles
        if is_content(line) and not is_headings and not _CLOSING.fullmatch(title := " ".join(cells)):
            return title if re.search(r"[^\W_]", title) else ""
    return ""


def _overlap(table: Table, roles: tuple[str, ...], parts: Parts) -> bool:
    """Whether the parts give different picks at the same places, more often than crossing lines do."""
    pair = MAP if set(MAP) <= set(roles) else LINES
    first, second, z = (table.numbers[:, roles.index(role)] for role in (*pair, "z"))
    order = np.lexsort((parts.of_row, first, second))
    check_cancelled()
    with np.errstate(invalid="ignore"):
        same_place = (np.diff(first[order]) == 0) & (np.diff(second[order]) == 0)
        disputed = same_place & (np.diff(parts.of_row[order]) != 0) & (np.abs(np.diff(z[order])) > 0)
    beyond_largest = len(z) - np.bincount(parts.of_row).max()
    return bool(disputed.sum() > max(0.4 * beyond_largest, 0.02 * len(z), 2))
