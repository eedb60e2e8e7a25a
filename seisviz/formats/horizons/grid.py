"""A regular grid of heights, and the checks that every grid format shares."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.errors import SeisvizError
from seisviz.survey.progress import check_cancelled

from ..text.lines import LINES_AT_ONCE
from ..text.numbers import to_number
from ..text.statements import Statements

Doubles = NDArray[np.float64]
_IRAP_NULL = 9999900.0


class Grid(NamedTuple):
    z: Doubles
    origin: Doubles
    """The position of `z[0, 0]`."""
    steps: Doubles
    """Rows: the displacement per index along each axis of `z`."""
    stated: Statements = Statements()

    def positions(self, row: int) -> Doubles:
        """Of the nodes of `z[row]`, as (2, node)."""
        return (self.origin + row * self.steps[0])[:, None] + np.outer(self.steps[1], range(self.z.shape[1]))


def turned(degrees: float) -> Doubles:
    """Row vectors times this are turned anticlockwise."""
    cosine, sine = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return np.array([[cosine, sine], [-sine, cosine]])


def irap_grid(header: Doubles, values: Doubles, file: str) -> Grid:
    """`header` is the first twelve numbers, in the order of the text form."""
    require_header(header, 12, "IRAP", file)
    _, rows, x_step, y_step, west, _, south, _, columns, degrees, *pivot = header
    z = shaped(values, rows, columns, "IRAP", file)
    z[z >= _IRAP_NULL] = np.nan
    origin = pivot + (np.array([west, south]) - pivot) @ turned(degrees)
    return Grid(z, origin, np.array([[0, y_step], [x_step, 0]]) @ turned(degrees))


def from_south_west(z: Doubles, west: float, south: float, x_step: float, y_step: float) -> Grid:
    """For rows that run east, the southernmost first."""
    return Grid(z, np.array([west, south], float), np.array([[0, y_step], [x_step, 0]], float))


def require_header(numbers: Sequence[float] | Doubles, count: int, kind: str, file: str) -> None:
    if len(numbers) < count or not (np.abs(numbers[:count]) < 1e15).all():
        raise SeisvizError(f"The {kind} header of {file} is incomplete. Export the grid again.")


def shaped(numbers: Doubles, slow: float, fast: float, kind: str, file: str) -> Doubles:
    if min(slow, fast) < 2 or slow % 1 or fast % 1 or slow * fast != numbers.size:
        raise SeisvizError(
            f"{file} holds {numbers.size:,} values, but its {kind} header promises a grid of {slow:g} by "
            f"{fast:g}. It may be cut short; export it again."
        )
    return numbers.reshape(int(slow), int(fast))


def checked(grid: Grid, file: str) -> Grid:
    spacing = np.hypot(*grid.steps.T)
    if not ((spacing > 1e-9) & (spacing < 1e9)).all():
        raise SeisvizError(f"The grid in {file} has no usable node spacing. Export it again.")
    return grid


def header_numbers(fields: Sequence[str]) -> list[float]:
    """NaN for what is not a number."""
    return [math.nan if number is None else number for number in map(to_number, fields)]


def listed_numbers(lines: Sequence[str], start: int, file: str, width: int = 0) -> Doubles:
    """All the numbers from line `start` on. `width` is that of their fields, where it is fixed."""
    blocks = [np.empty(0)]
    for first in range(start, len(lines), LINES_AT_ONCE):
        numbers: list[float] = []
        for place, line in enumerate(lines[first : first + LINES_AT_ONCE], first + 1):
            check_cancelled()
            numbers += _line_numbers(line.rstrip(), place, file, width)
            if len(numbers) > 100_000:
                blocks.append(np.array(numbers))
                numbers = []
        blocks.append(np.array(numbers, float))
    return np.concatenate(blocks)


def _line_numbers(line: str, place: int, file: str, width: int) -> list[float]:
    if line.lstrip().startswith(("!", "#", "+ ", "->")) or line == "+":
        return []
    row = [to_number(field) for field in line.split()]
    if None in row and width > 0:
        # Values that fill their fixed-width fields run together.
        row = [to_number(line[at : at + width].strip()) for at in range(0, len(line), width)]
    if None in row:
        raise SeisvizError(
            f"Line {place} of {file} should hold numbers, not {line.strip()[:40]!r}. Correct it."
        )
    return row  # type: ignore[return-value]
