"""ZMAP+ and IRAP classic grids.

They are read here because each is a dozen header numbers and a list, and the libraries that read them
bring pandas or a whole modelling suite.
"""

import math
import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.errors import SeisvizError
from seisviz.survey.progress import check_cancelled

from .text import to_number

_IRAP_HEADER_NUMBERS = 19
_IRAP_NULL = 9999900.0
_HEADER_LINES = 500


class Grid(NamedTuple):
    z: NDArray[np.float64]
    origin: NDArray[np.float64]
    """The position of `z[0, 0]`."""
    steps: NDArray[np.float64]
    """Rows: the displacement per index along each axis of `z`."""

    def positions(self) -> NDArray[np.float64]:
        """Of every node, as (2, node)."""
        return self.origin[:, None] + self.steps.T @ np.indices(self.z.shape).reshape(2, -1)


def read_grid(lines: list[str], file: str) -> Grid | None:
    """The grid in map coordinates, or None if the file is not a grid."""
    for start, line in enumerate(lines[:_HEADER_LINES]):
        if re.match(r"\s*@.*,\s*GRID\s*,", line, re.IGNORECASE):
            return _checked(_zmap(lines, start, file), file)
        if re.fullmatch(r"\s*-996\s+\d+(\s+\S+){2,}\s*", line):
            return _checked(_irap(lines, start, file), file)
        if re.match(r"\s*-?[\d.,]+[\s,;]+-?[\d.,]+[\s,;]+-?\d", line):
            break
    return None


def _zmap(lines: list[str], start: int, file: str) -> Grid:
    end = next((n for n in range(start + 1, len(lines)) if lines[n].strip().startswith("@")), start)
    header = [line.strip() for line in lines[start + 1 : end] if line.strip() and line.strip()[0] != "!"]
    fields = [to_number(field.strip()) for line in header for field in line.removesuffix(",").split(",")]
    numbers = [math.nan if field is None else field for field in fields]
    if len(numbers) < 11 or not np.isfinite([numbers[0], *numbers[5:11]]).all():
        raise SeisvizError(f"The ZMAP+ header of {file} is incomplete. Export the grid again.")
    width, null, other_null, _, _, rows, columns, west, east, south, north = numbers[:11]
    z = _shaped(_numbers(lines, end + 1, file, int(width)), columns, rows, file)
    z[np.isin(z, (null, other_null))] = np.nan
    # Values run down each column from the north.
    steps = np.diag([(east - west) / (columns - 1), (south - north) / (rows - 1)])
    return Grid(z, np.array([west, north]), steps)


def _irap(lines: list[str], start: int, file: str) -> Grid:
    numbers = _numbers(lines, start, file)
    if len(numbers) < _IRAP_HEADER_NUMBERS or not np.isfinite(numbers[:12]).all():
        raise SeisvizError(f"The IRAP header of {file} is incomplete. Export the grid again.")
    _, rows, x_step, y_step, west, _, south, _, columns, degrees, *pivot = numbers[:12]
    z = _shaped(numbers[_IRAP_HEADER_NUMBERS:], rows, columns, file)
    z[z >= _IRAP_NULL] = np.nan
    cosine, sine = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    anticlockwise = np.array([[cosine, sine], [-sine, cosine]])
    origin = pivot + (np.array([west, south]) - pivot) @ anticlockwise
    return Grid(z, origin, np.array([[0, y_step], [x_step, 0]]) @ anticlockwise)


def _numbers(lines: list[str], start: int, file: str, width: int = 0) -> NDArray[np.float64]:
    numbers: list[float | None] = []
    for place in range(start, len(lines)):
        check_cancelled()
        line = lines[place].rstrip()
        if line.lstrip().startswith(("!", "#", "+ ")) or line == "+":
            continue
        row = [to_number(field) for field in line.split()]
        if None in row and width > 0:
            # Values that fill their fixed-width fields run together.
            row = [to_number(line[at : at + width].strip()) for at in range(0, len(line), width)]
        if None in row:
            raise SeisvizError(
                f"Line {place + 1} of {file} should hold numbers, not {line.strip()[:40]!r}. Correct it."
            )
        numbers += row
    return np.array(numbers, float)


def _shaped(numbers: NDArray[np.float64], slow: float, fast: float, file: str) -> NDArray[np.float64]:
    if min(slow, fast) < 2 or slow % 1 or fast % 1 or slow * fast != numbers.size:
        raise SeisvizError(
            f"{file} holds {numbers.size:,} values, but its header promises a grid of {slow:g} by {fast:g}. "
            "It may be cut short; export it again."
        )
    return numbers.reshape(int(slow), int(fast))


def _checked(grid: Grid, file: str) -> Grid:
    spacing = np.hypot(*grid.steps.T)
    if not ((spacing > 1e-9) & (spacing < 1e9)).all():
        raise SeisvizError(f"The grid in {file} has no usable node spacing. Export it again.")
    return grid
