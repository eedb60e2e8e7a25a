"""Text in columns: finding the separator, the rows of data and the lines above them."""

import csv
import math
import re
import sys
from array import array
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.errors import SeisvizError
from seisviz.survey.progress import check_cancelled

from .text import decimal_mark, to_number

COMMENT_MARKS = ("#", "!", "@", "//", "%", '"#')
_SEPARATORS = ("\t", ";", "|", ",", " ")
_QUOTED_OR_WORD = re.compile(r'"([^"]*)"|([^ \t]+)')
_TRAILING_COMMENT = re.compile(r"(?<=\d)[ \t]+((?:#|!|//)[^ \t,;|]*)")
_SAMPLED_LINES = 400
_PREVIEW_ROWS = 12


@dataclass
class Table:
    numbers: NDArray[np.float64]
    """(row, column); NaN for nulls and text."""
    labels: dict[int, list[str]]
    """The columns that hold text."""
    first_rows: list[list[str]]
    preamble: list[str] = field(default_factory=list)
    separator: str = " "
    headings: list[str] | None = None
    """Set by formats that fix them; otherwise they are sought in the preamble."""

    @property
    def width(self) -> int:
        return self.numbers.shape[1]

    @property
    def numeric(self) -> list[int]:
        return [column for column in range(self.width) if column not in self.labels]


def split(line: str, separator: str) -> list[str]:
    if separator == " ":
        if '"' in line or not line.isascii():
            return [quoted.strip() or word.strip() for quoted, word in _QUOTED_OR_WORD.findall(line)]
        return line.split()
    if '"' in line and len(line) < csv.field_size_limit():
        fields = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        fields = line.split(separator)
    return [text.strip() for text in fields]


def _uncommented(line: str, separator: str) -> str:
    """Neither a null such as #N/A nor the end of a name such as "Top 1 #2" starts a comment."""
    comment = _TRAILING_COMMENT.search(line)
    if not comment or to_number(comment[1]) is not None:
        return line
    row = line[: comment.start()]
    fields = split(row, separator)
    return row if len(fields) >= 3 and None not in map(to_number, fields[1:]) else line


def _fields(line: str, separator: str) -> list[str]:
    fields = split(_uncommented(line, separator), separator)
    if separator == " ":
        # An unquoted name of several words is still one column.
        while len(fields) > 1 and to_number(fields[0]) is None and to_number(fields[1]) is None:
            fields[:2] = [" ".join(fields[:2])]
    return fields


def _count_numbers(fields: list[str]) -> int:
    return sum(value is not None and not math.isnan(value) for value in map(to_number, fields))


def _is_content(line: str) -> bool:
    return bool(line.strip()) and not line.lstrip().startswith(COMMENT_MARKS)


def _layout(sample: list[str], separator: str) -> tuple[int, list[list[str]]]:
    """How well `separator` explains the sample, and the rows of the commonest width that it gives."""
    split_rows = (_fields(line, separator) for line in sample)
    rows = [(fields, count) for fields in split_rows if (count := _count_numbers(fields)) >= 2]
    widths = Counter(len(fields) for fields, count in rows if count >= 3)
    if not widths:
        return 0, []
    width = max(widths, key=lambda width: (widths[width], width))
    alike = [(fields, count) for fields, count in rows if len(fields) == width]
    # Commas also cut numbers in two, which leaves fragments such as "5 1200" behind.
    fragments = sum(
        bool(re.fullmatch(r"[-\d.]+[ \t;|]+[-\d. \t;|]+", text)) and to_number(text) is None
        for fields, _ in alike
        for text in fields
    )
    return max(len(alike) - fragments, 0), [fields for fields, _ in alike]


def read_table(lines: list[str], file: str, notes: list[str]) -> Table:
    content = [place for place, line in enumerate(lines) if _is_content(line)]
    sample = [lines[place][:2000] for place in content[:: len(content) // _SAMPLED_LINES + 1]]
    layouts = {separator: _layout(sample, separator) for separator in _SEPARATORS}
    separator = max(layouts, key=lambda separator: layouts[separator][0])
    score, rows = layouts[separator]
    if not score:
        raise SeisvizError(
            f"{file} has no rows of three or more numbers. A horizon needs inline, crossline and z, "
            "or x, y and z, or to be a ZMAP+ or IRAP classic grid."
        )
    width, decimal = len(rows[0]), decimal_mark(text for row in rows for text in row)
    is_text = [2 * sum(to_number(row[column]) is None for row in rows) > len(rows) for column in range(width)]
    numeric = [column for column in range(width) if not is_text[column]]
    labels: dict[int, list[str]] = {column: [] for column in range(width) if is_text[column]}
    first_rows: list[list[str]] = []
    values, first, skipped = array("d"), None, []
    plain = not labels and decimal != ","
    for place in content:
        check_cancelled()
        if (
            plain
            and len(first_rows) == _PREVIEW_ROWS
            and (quick := _plain_row(lines[place], separator, width))
        ):
            values.extend(quick)
            continue
        fields = _fields(lines[place], separator)
        if len(fields) != width and separator != " " and not any(fields[width:]):
            fields = (fields + [""] * width)[:width]
        row = [to_number(fields[column], decimal) for column in numeric] if len(fields) == width else [None]
        if None in row or (not all(fields) and _count_numbers(fields) < 2):
            if _is_damaged_row(fields, numeric, started=first is not None):
                raise SeisvizError(
                    f"Line {place + 1} of {file} is not like the other rows of {width} columns: "
                    f"{lines[place].strip()[:80]!r}. Correct or remove it."
                )
            if first is not None and any(map(str.isdigit, lines[place])):
                skipped.append(place + 1)
            continue
        first = place if first is None else first
        values.extend(row)  # type: ignore[arg-type]
        for column, texts in labels.items():
            texts.append(sys.intern(" ".join(fields[column].split())))
        if len(first_rows) < _PREVIEW_ROWS:
            first_rows.append(fields)
    if first is None or len(numeric) < 3:
        raise SeisvizError(f"{file} has no three columns of numbers. Export the horizon again.")
    if skipped:
        notes.append(f"Lines that are not points were skipped: {len(skipped):,}, from line {skipped[0]}.")
    numbers = np.full((len(values) // len(numeric), width), np.nan)
    numbers[:, numeric] = np.frombuffer(values).reshape(-1, len(numeric))
    return Table(numbers, labels, first_rows, lines[:first], separator)


def _plain_row(line: str, separator: str, width: int) -> list[float] | None:
    """The quick way through the rows that need no care, which in a large file is nearly all."""
    try:
        row = list(map(float, line.split(None if separator == " " else separator)))
    except ValueError:
        return None
    return row if len(row) == width and "_" not in line else None


def _is_damaged_row(fields: list[str], numeric: list[int], started: bool) -> bool:
    """Tells a point gone wrong from a title, a repeated heading or a footer."""
    leading = [fields[column] for column in numeric[:2] if column < len(fields)]
    if started:
        return _count_numbers(leading) == 2 or _count_numbers(fields) >= max(len(numeric) - 1, 2)
    if len(fields) == numeric[-1] + 1 and all(re.search(r"\d", fields[column]) for column in numeric):
        return _count_numbers(fields) >= 2
    return _count_numbers(leading) == 2 and len(fields) > numeric[-1] >= len(fields) - 1
