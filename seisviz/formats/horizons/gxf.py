"""Grid eXchange Format, plain or compressed, in any of its eight storage orders."""

import math
import re
from collections.abc import Sequence

import numpy as np

from seisviz.survey.errors import SeisvizError
from seisviz.survey.progress import check_cancelled

from ..text.headings import unit_of
from ..text.statements import Statements, map_unit_of, read_statements
from .grid import Doubles, Grid, header_numbers, listed_numbers, require_header, shaped, turned

GXF_LABEL = re.compile(r"\s*#([A-Z]{4})[A-Z_]*\s*$")
_MOST_NODES = 50_000_000
"""A compressed file may promise any number in a few bytes."""
_EAST, _NORTH, _WEST, _SOUTH = (1, 0), (0, 1), (-1, 0), (0, -1)
_SENSES = {
    1: (_NORTH, _EAST),
    -1: (_EAST, _NORTH),
    2: (_EAST, _SOUTH),
    -2: (_SOUTH, _EAST),
    3: (_SOUTH, _WEST),
    -3: (_WEST, _SOUTH),
    4: (_WEST, _NORTH),
    -4: (_NORTH, _WEST),
}
"""The direction from one stored row to the next, and that along a row."""


def read_gxf(lines: Sequence[str], file: str) -> Grid:
    header, end = _header(lines)

    def numbers(label: str, *defaults: float) -> list[float]:
        text = header.get(label, "").strip()
        fields = re.split(r"[\s,]+", text) if len(defaults) > 1 else text.split()
        given = header_numbers(fields) if text else []
        return [*given, *defaults[len(given) :]][: len(defaults)]

    defaults = {"ROWS": math.nan, "POIN": math.nan, "RWSE": 1, "PTSE": 1, "XORI": 0, "YORI": 0, "ROTA": 0}
    defaults |= {"SENS": 1, "GTYP": 0}
    values = [numbers(label, default)[0] for label, default in defaults.items()] + numbers("TRAN", 1, 0)
    rows, points, row_step, point_step, x, y, degrees, sense, digits, scale, offset = values
    require_header(values if sense in _SENSES and digits in range(9) else [], len(values), "GXF", file)
    if digits:
        listed = _decompressed(lines[end:], int(digits), rows * points, file)
    else:
        listed = listed_numbers(lines, end, file)
        listed[listed == numbers("DUMM", math.nan)[0]] = np.nan
    z = shaped(listed, rows, points, "GXF", file)
    steps = np.array(_SENSES[int(sense)]) * np.array([[row_step], [point_step]], float)
    # The origin is the bottom left corner, wherever the values begin.
    first = -(np.array(z.shape) - 1) @ np.minimum(steps, 0)
    stated = Statements(z_unit=unit_of(header.get("TRAN", "")), xy_unit=map_unit_of(header.get("UNIT", "")))
    with np.errstate(over="ignore", invalid="ignore"):
        z = z * scale + offset
    origin = np.array([x, y]) + first @ turned(degrees)
    return Grid(z, origin, steps @ turned(degrees), stated.over(read_statements(lines[:end])))


def _header(lines: Sequence[str]) -> tuple[dict[str, str], int]:
    """The line after each label, by the label's first four letters, and the line where the values begin."""
    header: dict[str, str] = {}
    waiting = None
    for place, line in enumerate(lines):
        if label := GXF_LABEL.match(line):
            waiting = label[1]
            if waiting == "GRID":
                return header, place + 1
        elif waiting and line.strip():
            header[waiting], waiting = line, None
    return {}, 0


def _decompressed(lines: Sequence[str], digits: int, promised: float, file: str) -> Doubles:
    """Numbers in base 90. A leading ! marks a null, and a leading " a count and a value to repeat."""
    if promised > _MOST_NODES:
        raise SeisvizError(f"The GXF grid in {file} has over {_MOST_NODES:,} nodes. Cut it to the survey.")
    text = "".join(line.strip() for line in lines if not line.startswith("$")).encode()
    codes = np.frombuffer(text, np.uint8, len(text) // digits * digits).reshape(-1, digits)
    values = np.zeros(len(codes))
    for digit in codes.T:
        check_cancelled()
        values = 90 * values + digit - ord("%")
    values[codes[:, 0] == ord("!")] = np.nan
    marks = np.flatnonzero(codes[:-2, 0] == ord('"'))
    counts = np.ones(len(codes))
    counts[marks + 2] = values[marks + 1]
    counts[marks] = counts[marks + 1] = 0
    if not (counts >= 0).all() or counts.sum() > promised:
        raise SeisvizError(f"The compressed GXF values in {file} are damaged. Export the grid again.")
    return np.repeat(values, counts.astype(int))
