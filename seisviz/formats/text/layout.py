"""How a table's lines divide into fields."""

import csv
import math
import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from .numbers import decimal_mark, to_number

COMMENT_MARKS = ("#", "!", "@", "//", "%", '"#')
SEPARATORS = ("\t", ";", "|", ",", " ")
_QUOTED_OR_WORD = re.compile(r'"([^"]*)"|([^ \t]+)')
_TRAILING_COMMENT = re.compile(r"(?<=\d)[ \t]+((?:#|!|//)[^ \t,;|]*)")
_SAMPLED_LINES = 400
_MOST_CELL_LINES = 20
_SAMPLED_PASSAGES, _PASSAGE_LINES = 1000, 20
_SPREADSHEET_ERROR = re.compile(r'\s*"?#(N/A|(DIV/0|VALUE|REF|NUM|NULL)!|NAME\?)')


class Layout(NamedTuple):
    separator: str
    decimal: str | None
    is_text: list[bool]
    """By column."""


def find_layout(lines: Sequence[str]) -> Layout | None:
    """None if there are no rows of three or more numbers."""
    stride = max(len(lines) // _SAMPLED_PASSAGES, _PASSAGE_LINES)
    passages = (lines[at : at + _PASSAGE_LINES] for at in range(0, len(lines), stride))
    content = [line[:2000] for passage in passages for line in passage if is_content(line)]
    sample = content[:: len(content) // _SAMPLED_LINES + 1]
    trials = {separator: _tried(sample, separator) for separator in SEPARATORS}
    separator = max(trials, key=lambda separator: trials[separator][0])
    score, rows = trials[separator]
    if not score:
        return None
    columns = zip(*rows, strict=True)
    is_text = [2 * sum(to_number(text) is None for text in column) > len(rows) for column in columns]
    return Layout(separator, decimal_mark(text for row in rows for text in row), is_text)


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


def padded(fields: list[str], width: int) -> list[str]:
    """Spreadsheets leave out empty cells at the end of a row, or add some."""
    return fields if any(fields[width:]) else (fields + [""] * width)[:width]


def _opens_cell(line: str) -> bool:
    return bool(line.count('"') % 2 and re.search(r'(^|[,;\t|])"[^"]*$', line))


def rejoined(lines: Sequence[str]) -> Sequence[str]:
    """With each quoted cell of several lines on its first; the others stay as blanks, for the numbering."""
    if not any(map(_opens_cell, lines)):
        return lines  # a list of them takes several times the file's size
    joined = list(lines)
    for place, line in enumerate(joined):
        if _opens_cell(line):
            following = enumerate(joined[place + 1 : place + _MOST_CELL_LINES], place + 1)
            last = next((n for n, each in following if '"' in each), None)
            if last and re.match(r'([^"]|"")*"($|[,;\t|])', joined[last]):
                joined[place : last + 1] = [" ".join(joined[place : last + 1]), *[""] * (last - place)]
    return joined


def tidy_label(text: str) -> str:
    return sys.intern(unicodedata.normalize("NFC", " ".join(text.split())))


def _uncommented(line: str, separator: str) -> str:
    """Neither a null such as #N/A nor the end of a name such as "Top 1 #2" starts a comment."""
    comment = _TRAILING_COMMENT.search(line)
    if not comment or to_number(comment[1]) is not None:
        return line
    row = line[: comment.start()]
    fields = split(row, separator)
    return row if len(fields) >= 3 and None not in map(to_number, fields[1:]) else line


def row_fields(line: str, separator: str) -> list[str]:
    fields = split(_uncommented(line, separator), separator)
    if separator == " ":
        # An unquoted name of several words is still one column.
        while len(fields) > 1 and to_number(fields[0]) is None and to_number(fields[1]) is None:
            fields[:2] = [" ".join(fields[:2])]
    return fields


def count_numbers(fields: list[str]) -> int:
    return sum(value is not None and not math.isnan(value) for value in map(to_number, fields))


def is_content(line: str) -> bool:
    if line.lstrip().startswith(COMMENT_MARKS):
        return bool(_SPREADSHEET_ERROR.match(line))
    return bool(line.strip())


def _tried(sample: list[str], separator: str) -> tuple[int, list[list[str]]]:
    """How well `separator` explains the sample, and the rows of the commonest width that it gives."""
    split_rows = (row_fields(line, separator) for line in sample)
    rows = [(fields, count) for fields in split_rows if (count := count_numbers(fields)) >= 2]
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
