"""Text in columns: the rows of data, and the lines above and between them."""

import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.errors import SeisvizError
from seisviz.survey.progress import check_cancelled

from .layout import (
    COMMENT_MARKS,
    Layout,
    count_numbers,
    find_layout,
    is_content,
    padded,
    rejoined,
    row_fields,
    split,
    tidy_label,
)
from .lines import LINES_AT_ONCE, damaged
from .numbers import to_number

_PREVIEW_ROWS = 12


@dataclass
class Table:
    numbers: NDArray[np.float64]
    """(row, column); NaN for nulls and text."""
    labels: dict[int, list[str]]
    """The columns that hold text."""
    first_rows: list[list[str]]
    line_numbers: NDArray[np.int32]
    """Of each row, counting from 1."""
    headers: dict[int, list[str]]
    """The comments, titles and headings that stand above a row, by that row. Row 0 always has an entry."""
    separator: str
    headings: list[str] | None = None
    """Set by formats that fix them; otherwise they are sought in the preamble."""

    @property
    def preamble(self) -> list[str]:
        return self.headers[0]

    @property
    def width(self) -> int:
        return self.numbers.shape[1]

    @property
    def numeric(self) -> list[int]:
        return [column for column in range(self.width) if column not in self.labels]


def read_table(lines: Sequence[str], file: str, notes: list[str], cure: str, titled: bool = True) -> Table:
    """`cure` is the advice for a file that holds no table. If `titled`, words between rows are expected."""
    lines = rejoined(lines)
    layout = find_layout(lines)
    if not layout:
        raise SeisvizError(f"{file} has no rows of three or more numbers. {cure}")
    rows = _Rows(layout, file, titled)
    for start in range(0, len(lines), LINES_AT_ONCE):
        check_cancelled()
        block = lines[start : start + LINES_AT_ONCE]
        if not rows.add_regular(block, start + 1):
            for number, line in enumerate(block, start + 1):
                rows.add(line, number)
    if not rows.line_numbers or len(rows.numeric) < 3:
        raise SeisvizError(f"{file} has no three columns of numbers. {cure}")
    return rows.table(notes)


class _Rows:
    """A table in the making."""

    def __init__(self, layout: Layout, file: str, titled: bool) -> None:
        self.file, self.width, self.titled = file, len(layout.is_text), titled
        self.separator, self.decimal = layout.separator, layout.decimal
        self.numeric = [column for column, is_text in enumerate(layout.is_text) if not is_text]
        self.labels: dict[int, list[str]] = {n: [] for n, is_text in enumerate(layout.is_text) if is_text}
        self.values, self.line_numbers = array("d"), array("i")
        self.first_rows: list[list[str]] = []
        self.headers: dict[int, list[str]] = {0: []}
        self.titles: list[tuple[int, str]] = []
        self.skipped: list[tuple[int, str]] = []

    def add_regular(self, block: Sequence[str], number: int) -> bool:
        """The quick way through rows that need no care, which in a large file is nearly all."""
        if len(self.first_rows) < _PREVIEW_ROWS or self.decimal == "," or not block[0].strip():
            return False
        kinds = np.dtype([("", object if column in self.labels else float) for column in range(self.width)])
        delimiter = None if self.separator == " " else self.separator
        try:
            rows = np.loadtxt(block, kinds, comments=None, delimiter=delimiter, quotechar='"', ndmin=1)
        except ValueError:
            return False
        texts = {column: rows[f"f{column}"].tolist() for column in self.labels}
        tidy = {text: tidy_label(text) for column in texts.values() for text in set(column)}
        if len(rows) != len(block) or any(text.startswith((*COMMENT_MARKS, '"')) for text in tidy.values()):
            return False
        for column, labels in self.labels.items():
            labels.extend(map(tidy.__getitem__, texts[column]))
        self.values.frombytes(np.column_stack([rows[f"f{column}"] for column in self.numeric]).tobytes())
        self.line_numbers.frombytes(np.arange(number, number + len(block), dtype=np.intc).tobytes())
        return True

    def add(self, line: str, number: int) -> None:
        if is_content(line) and self._add_row(line, number):
            self.line_numbers.append(number)
        elif line.strip(f' \t"{self.separator}'):
            self.headers.setdefault(len(self.line_numbers), []).append(line)

    def _add_row(self, line: str, number: int) -> bool:
        fields, width = row_fields(line, self.separator), self.width
        if len(fields) != width and self.separator != " ":
            fields = padded(fields, width)
        row = [to_number(fields[n], self.decimal) for n in self.numeric] if len(fields) == width else [None]
        if None in row or (not all(fields) and count_numbers(fields) < 2):
            if _is_damaged_row(fields, self.numeric, started=bool(self.line_numbers)):
                raise self._damage(number, line)
            if not self.line_numbers:
                self.titles.append((number, line))
            elif any(map(str.isdigit if self.titled else str.isalnum, line)):
                self.skipped.append((number, line))
            return False
        self.values.extend(row)  # type: ignore[arg-type]
        for column, labels in self.labels.items():
            labels.append(tidy_label(fields[column]))
        if len(self.first_rows) < _PREVIEW_ROWS:
            self.first_rows.append(fields)
        return True

    def table(self, notes: list[str]) -> Table:
        numbers = np.frombuffer(self.values).reshape(-1, len(self.numeric))
        if self.labels:
            numbers, values = np.full((len(numbers), self.width), np.nan), numbers
            numbers[:, self.numeric] = values
        self._refuse_lost_rows(numbers)
        if self.skipped:
            count, first = len(self.skipped), self.skipped[0][0]
            notes.append(f"Lines that are not points were skipped: {count:,}, from line {first}.")
        self.headers.pop(len(numbers), None)
        line_numbers = np.frombuffer(self.line_numbers, np.int32)
        return Table(numbers, self.labels, self.first_rows, line_numbers, self.headers, self.separator)

    def _refuse_lost_rows(self, numbers: NDArray[np.float64]) -> None:
        """A row with words in it looks like a title, but for numbers that are like those of its columns."""
        suspects = self.titles[-1:] + self.skipped
        if not suspects:
            return
        low, high = np.fmin.reduce(numbers), np.fmax.reduce(numbers)
        with np.errstate(invalid="ignore", over="ignore"):
            slack = np.maximum(0.1 * (high - low), 0.01 * np.abs(high))
            low, high = (low - slack).tolist(), (high + slack).tolist()
        for number, line in suspects:
            check_cancelled()
            cells = split(line, self.separator)
            is_word = [to_number(cell) is None for cell in cells]
            phrases = [cell for n, cell in enumerate(cells) if not (n and is_word[n] and is_word[n - 1])]
            for fields in row_fields(line, self.separator), cells, phrases:
                values = {n: to_number(fields[n], self.decimal) for n in self.numeric if n < len(fields)}
                alike = sum(value is not None and low[n] <= value <= high[n] for n, value in values.items())
                if alike >= 2 and alike >= count_numbers(fields) - 1:
                    raise self._damage(number, line)

    def _damage(self, number: int, line: str) -> SeisvizError:
        return damaged(self.file, number, line, f"is not like the other rows of {self.width} columns")


def _is_damaged_row(fields: list[str], numeric: list[int], started: bool) -> bool:
    """Tells a point gone wrong from a title, a repeated heading or a footer."""
    leading = [fields[column] for column in numeric[:2] if column < len(fields)]
    if started:
        return count_numbers(leading) == 2 or count_numbers(fields) >= max(len(numeric) - 1, 2)
    if len(fields) == numeric[-1] + 1 and all(re.search(r"\d", fields[column]) for column in numeric):
        return count_numbers(fields) >= 2
    return count_numbers(leading) == 2 and len(fields) > numeric[-1] >= len(fields) - 1
