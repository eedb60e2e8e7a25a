"""Grids as text: ZMAP+, IRAP classic, CPS-3, Surfer and Esri.

They are read here because each is a dozen header numbers and a list, and the libraries that read them
bring GDAL, pandas or a whole modelling suite.
"""

import math
import re
from collections.abc import Sequence

import numpy as np

from ..text.statements import read_statements
from .grid import (
    Doubles,
    Grid,
    checked,
    from_south_west,
    header_numbers,
    irap_grid,
    listed_numbers,
    require_header,
    shaped,
)
from .gxf import GXF_LABEL, read_gxf

_IRAP_HEADER_NUMBERS = 19
_HEADER_LINES = 500


def read_text_grid(lines: Sequence[str], file: str) -> Grid | None:
    """The grid in map coordinates, or None if the file is not a grid."""
    readers = {
        r"@.*,\s*GRID\s*,": _zmap,
        r"-996\s+\d+(\s+\S+){2,}\s*$": _irap,
        r"FS(ASCI|ATTR|LIMI|NROW)\s": _cps3,
        r"DSAA\s*$": _surfer,
        r"(ncols|nrows|[xy]llc(orner|enter))\s+\S+\s*$": _esri,
    }
    head = list(lines[:_HEADER_LINES])
    if {"POIN", "ROWS"} <= {label[1] for line in head if (label := GXF_LABEL.match(line))}:
        return checked(read_gxf(lines, file), file)
    for start, line in enumerate(head):
        for opening, read in readers.items():
            if re.match(opening, line.lstrip(), re.IGNORECASE):
                comments = head[:start] + [text for text in head[start:] if text.lstrip()[:1] in ("!", "#")]
                return checked(read(lines, start, file), file)._replace(stated=read_statements(comments))
        if re.match(r"\s*-?[\d.,]+[\s,;]+-?[\d.,]+[\s,;]+-?\d", line):
            break
    return None


def _zmap(lines: Sequence[str], start: int, file: str) -> Grid:
    head = [line.strip() for line in lines[start + 1 : start + _HEADER_LINES]]
    length = next((n for n, line in enumerate(head) if line.startswith("@")), 0)
    header = [line.removesuffix(",") for line in head[:length] if line and line[0] != "!"]
    numbers = header_numbers([field.strip() for line in header for field in line.split(",")])
    require_header(numbers[:1] + numbers[5:11], 7, "ZMAP+", file)
    width, null, other_null, _, _, rows, columns, *limits = numbers[:11]
    z = shaped(listed_numbers(lines, start + length + 2, file, int(width)), columns, rows, "ZMAP+", file)
    z[np.isin(z, (null, other_null))] = np.nan
    return _down_from_north_west(z, *limits)


def _down_from_north_west(z: Doubles, west: float, east: float, south: float, north: float) -> Grid:
    steps = np.diag([(east - west) / (z.shape[0] - 1), (south - north) / (z.shape[1] - 1)])
    return Grid(z, np.array([west, north]), steps)


def _irap(lines: Sequence[str], start: int, file: str) -> Grid:
    numbers = listed_numbers(lines, start, file)
    return irap_grid(numbers[:12], numbers[_IRAP_HEADER_NUMBERS:], file)


def _keywords(lines: Sequence[str], start: int) -> tuple[dict[str, list[float]], int]:
    """The numbers after each line's first word, and the line where the values begin."""
    header: dict[str, list[float]] = {}
    for place, line in enumerate(lines[start : start + _HEADER_LINES], start):
        keyword, *fields = line.lower().split() or [""]
        if re.match(r"[-+\u2212]?[.,]?\d|nan$", keyword):
            return header, place
        header.setdefault(keyword, header_numbers(fields))
    return header, len(lines)


def _cps3(lines: Sequence[str], start: int, file: str) -> Grid:
    header, end = _keywords(lines, start)
    numbers = header.get("fsnrow", [])[:2] + header.get("fslimi", [])[:4]
    require_header(numbers, 6, "CPS-3", file)
    rows, columns, *limits = numbers
    z = shaped(listed_numbers(lines, end, file), columns, rows, "CPS-3", file)
    if len(opening := header.get("fsasci", [])) >= 5:
        z[z == opening[-1]] = np.nan
    return _down_from_north_west(z, *limits)


def _surfer(lines: Sequence[str], start: int, file: str) -> Grid:
    """Its blanks, at 1.70141e38, are null by their size."""
    numbers = listed_numbers(lines, start + 1, file)
    require_header(numbers, 6, "Surfer", file)
    columns, rows, west, east, south, north = numbers[:6]
    z = shaped(numbers[8:], rows, columns, "Surfer", file)
    return from_south_west(z, west, south, (east - west) / (columns - 1), (north - south) / (rows - 1))


def _esri(lines: Sequence[str], start: int, file: str) -> Grid:
    header, end = _keywords(lines, start)

    def first(*keywords: str) -> float:
        return next((header[keyword][0] for keyword in keywords if header.get(keyword)), math.nan)

    rows, columns = first("nrows"), first("ncols")
    x_step, y_step = first("cellsize", "dx", "xdim"), first("cellsize", "dy", "ydim")
    # A value belongs to the middle of its cell.
    west = first("xllcenter") if "xllcenter" in header else first("xllcorner") + x_step / 2
    south = first("yllcenter") if "yllcenter" in header else first("yllcorner") + y_step / 2
    require_header([rows, columns, x_step, y_step, west, south], 6, "Esri ASCII", file)
    z = shaped(listed_numbers(lines, end, file), rows, columns, "Esri ASCII", file)
    z[z == first("nodata_value", "nodata")] = np.nan
    return from_south_west(z[::-1], west, south, x_step, y_step)
