"""Tables for spreadsheets."""

import csv
import math
from collections.abc import Iterable, Sequence
from typing import Any

from seisviz.survey.files import PathLike, replacing

from .records import as_text


def write_csv(path: PathLike, headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Text stays text in a spreadsheet, and a missing number is an empty cell."""

    def cell(value: Any) -> str:
        if isinstance(value, str):
            return as_text(value)
        return "" if value is None or math.isnan(value) else f"{value:.10g}"

    with (
        replacing(path) as temporary,
        temporary.open("w", newline="", encoding="utf-8", errors="replace") as file,
    ):
        table = csv.writer(file)
        table.writerow(map(cell, headings))
        table.writerows(map(cell, row) for row in rows)
