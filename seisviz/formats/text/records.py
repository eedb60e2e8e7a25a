"""Small tables that are known by their headings: names, gaps and as few as one column of numbers."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from seisviz.survey.errors import SeisvizError

from .headings import heading_cells, unit_of, words_of
from .layout import SEPARATORS, is_content, padded, rejoined, split, tidy_label
from .lines import damaged
from .numbers import to_number

_SEARCHED_LINES, _TRIED_ROWS = 300, 30
_WITH_UNIT = re.compile(r"(.*\d)\s*(m|ft|ms|s|°|deg)")
_FORMULA_MARKS = ("=", "+", "-", "@", "\t", "\r")
_SUMMARY = re.compile(r"(grand )?totals?|sum|average|mean", re.IGNORECASE)


class Vocabulary(NamedTuple):
    role_of: Callable[[str], str | None]
    suffice: Callable[[set[str]], bool]
    text_roles: tuple[str, ...]
    """Those likeliest to hold several words come first."""
    reworded: Callable[[list[str]], list[str]]
    """For headings whose meaning depends on the others."""
    forgiving: bool = False
    """Damaged rows are skipped, which is enough to tell what a file is."""


@dataclass
class Records:
    headings: list[str]
    rows: list[list[str]]
    line_numbers: list[int]
    preamble: list[str]
    separator: str


def as_text(name: str) -> str:
    """A CSV cell that a spreadsheet will not run as a formula."""
    return "'" + name if name.lstrip(" ").startswith(_FORMULA_MARKS) else name


def from_text(cell: str) -> str:
    return tidy_label(cell[1:] if cell.startswith("'") and cell[1:].startswith(_FORMULA_MARKS) else cell)


def read_records(
    lines: Sequence[str], file: str, vocabulary: Vocabulary, notes: list[str], given: Sequence[str] = ()
) -> Records | None:
    """None if no headings fit the rows. `given` headings stand in for the file's."""
    lines = rejoined(lines)
    top = list(lines[: _SEARCHED_LINES + 2 * _TRIED_ROWS])
    best: tuple[tuple[bool, int, int, bool], _Columns, int] | None = None
    for headings, start in [(list(given), 0)] if given else _candidates(top, vocabulary):
        headings = vocabulary.reworded(headings)
        roles = {role for role in map(vocabulary.role_of, headings) if role}
        if not vocabulary.suffice(roles):
            continue
        tried = list(islice(filter(_is_row, top[start:]), _TRIED_ROWS))
        for separator in SEPARATORS:
            columns = _Columns(headings, separator, vocabulary)
            fits = [columns.row(line) is not None for line in tried]
            if any(fits):
                score = fits[0] or 2 * sum(fits) > len(fits), len(roles), sum(fits), fits[0]
                best = (score, columns, start) if not best or score > best[0] else best
    return _records(lines, file, best[1], best[2], notes) if best else None


def _is_row(line: str) -> bool:
    # In a table of names, "@north" and "#1 Smith" are names.
    return bool(re.search(r"[^\W_]", line)) and (
        is_content(line) or bool(re.match(r"@\w|#\d+ [^\W\d].*\d", line))
    )


def _candidates(lines: list[str], vocabulary: Vocabulary) -> Iterator[tuple[list[str], int]]:
    """Lists of headings, each with the line after it."""
    plain = [line.strip() for line in lines]
    if "BEGIN HEADER" in plain and "END HEADER" in plain:
        end = plain.index("END HEADER")
        yield plain[plain.index("BEGIN HEADER") + 1 : end], end + 1
        return
    for place, line in enumerate(lines[:_SEARCHED_LINES]):
        if not re.search(r"[^\W\d]", line) or len(line) > 20_000:
            continue
        ways = [heading_cells(line, separator) for separator in SEPARATORS]
        ways += [_phrases(ways[-1], vocabulary), heading_cells(re.sub(r"\s{2,}", "\t", line.strip()), "\t")]
        below = lines[place + 1] if place + 1 < len(lines) else ""
        for way, cells in enumerate(ways):
            while cells and not cells[-1]:
                cells.pop()
            if len(cells) < 2 or cells in ways[:way] or 2 * sum(map(_is_number, cells)) >= len(cells):
                continue
            if units := _units(below, cells, vocabulary):
                pairs = zip(cells, units, strict=True)
                yield (
                    [
                        f"{cell} ({unit.strip('()[]')})" if unit.strip("()[]-") else cell
                        for cell, unit in pairs
                    ],
                    place + 2,
                )
            else:
                yield cells, place + 1


def _is_number(cell: str) -> bool:
    return any(map(str.isdigit, cell)) and to_number(cell) is not None


def _phrases(words: list[str], vocabulary: Vocabulary) -> list[str]:
    cells: list[str] = []
    for word in words:
        if cells and vocabulary.role_of(f"{cells[-1]} {word}"):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


def _units(line: str, headings: list[str], vocabulary: Vocabulary) -> list[str] | None:
    """The cells of a row of units, one for each heading."""
    if not any(map(unit_of, words_of(line))) or re.search(r"(?<![^\W\d])\d[\d.]*\s*[mfs]", line):
        return None
    numeric = [n for n, cell in enumerate(headings) if vocabulary.role_of(cell) not in vocabulary.text_roles]
    for separator in SEPARATORS:
        cells = split(line.lstrip("#!% "), separator)
        if any(map(_is_number, cells)) or any(len(cell.split()) > 2 for cell in cells):
            continue
        if separator == " " and len(cells) == len(numeric):
            return [cells[numeric.index(n)] if n in numeric else "" for n in range(len(headings))]
        if len(cells) >= len(headings) and not any(cells[len(headings) :]):
            return cells[: len(headings)]
    return None


class _Columns:
    def __init__(self, headings: list[str], separator: str, vocabulary: Vocabulary) -> None:
        self.headings, self.separator = headings, separator
        roles = [vocabulary.role_of(heading) for heading in headings]
        self.texts = [roles.index(role) for role in vocabulary.text_roles if role in roles]
        known = [n for n, role in enumerate(roles) if role and role not in vocabulary.text_roles]
        self.numeric = known or [n for n in range(len(roles)) if n not in self.texts]
        self.is_strict, self.is_forgiving = bool(known), vocabulary.forgiving
        self.cell_units: dict[int, set[str]] = {}

    def fields(self, line: str) -> list[str]:
        width = len(self.headings)
        fields = split(line, self.separator)
        if len(fields) > width or fields and not _is_number(fields[-1]) and width - 1 in self.numeric:
            fields = split(re.sub(r"(?<=\d)\s+(#|!|//)(?!\d|N/A).*", "", line), self.separator)
        if self.separator != " ":
            return padded(fields, width) if len(fields) > 1 else fields
        if self.texts and len(fields) > width:
            words = slice(self.texts[0], self.texts[0] + len(fields) - width + 1)
            fields[words] = [" ".join(fields[words])]
        return fields

    def row(self, line: str) -> list[str] | None:
        fields = self.fields(line)
        if len(fields) != len(self.headings):
            return None
        for n in self.numeric if self.is_strict else ():
            if to_number(fields[n]) is None:
                quantity = _WITH_UNIT.fullmatch(fields[n])
                if not quantity or to_number(quantity[1]) is None:
                    return None
                fields[n] = quantity[1]
                self.cell_units.setdefault(n, set()).add(quantity[2])
        return fields if any(_is_number(fields[n].rstrip(" %")) for n in self.numeric) else None

    def is_damaged(self, line: str) -> bool:
        """Tells a row gone wrong from a title, a repeated heading, a footer or a row with no values."""
        fields = self.fields(line)
        if self.separator == " " and self.texts:
            return bool(re.search(r"(^|\s)\d[\d.,]{2,}\w?(\s|$)", line)) and ":" not in line
        doubtful = r"([^\W\d]+\.? )?[-+.<>~]?\d" if len(fields) == len(self.headings) else r"[-+.<>~]?\d"
        digits = [bool(re.match(doubtful, fields[n])) for n in self.numeric if n < len(fields)]
        return any(digits) or len(fields) > len(self.headings) and any(map(_is_number, fields[1:]))


def _records(lines: Sequence[str], file: str, columns: _Columns, start: int, notes: list[str]) -> Records:
    records = Records(list(map(from_text, columns.headings)), [], [], list(lines[:start]), columns.separator)
    skipped = []
    for number, line in enumerate(islice(lines, start, None), start + 1):
        if not _is_row(line):
            if not records.rows:
                records.preamble.append(line)
        elif _SUMMARY.fullmatch(columns.fields(line)[0].rstrip(":")):
            skipped.append(number)
        elif row := columns.row(line):
            records.rows.append(row)
            records.line_numbers.append(number)
        elif not columns.is_forgiving and columns.is_damaged(line):
            raise damaged(file, number, line, f"does not fit the headings {', '.join(records.headings)}")
        elif columns.fields(line) != columns.headings:
            skipped.append(number)
    for place, written in columns.cell_units.items():
        heading = records.headings[place]
        units = sorted(filter(None, {unit_of(heading), *map(unit_of, written)}))
        if len(units) > 1:
            raise SeisvizError(f"The column {heading} of {file} mixes {' and '.join(units)}. Use one unit.")
        records.headings[place] += f" ({units[0]})" if units and not unit_of(heading) else ""
    if skipped:
        notes.append(
            f"Lines of {file} that hold no values were skipped: {len(skipped):,}, from line {skipped[0]}."
        )
    return records
