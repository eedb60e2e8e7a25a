"""Binary grids: IRAP, Surfer 6 and Surfer 7."""

import struct
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from seisviz.survey.errors import SeisvizError
from seisviz.survey.progress import check_cancelled

from ..text.lines import read_bytes
from .grid import Doubles, Grid, checked, from_south_west, irap_grid, require_header, shaped

_IRAP_OPENINGS = {struct.pack(f"{order}ii", 32, -996): order for order in "><"}


def read_binary_grid(path: Path) -> Grid | None:
    """The grid in map coordinates, or None if the file is not one of these."""
    head = read_bytes(path, 8)
    if head in _IRAP_OPENINGS:
        kind, read = "IRAP", _irap
    elif head[:4] in (b"DSBB", b"DSRB"):
        kind, read = "Surfer", _surfer_6 if head[:4] == b"DSBB" else _surfer_7
    else:
        return None
    try:
        return checked(read(read_bytes(path), path.name), path.name)
    except struct.error:
        raise SeisvizError(f"The {kind} grid {path.name} is cut short or damaged. Export it again.") from None


def _values(data: bytes | memoryview, kind: str) -> Doubles:
    with np.errstate(invalid="ignore"):
        return np.frombuffer(data, kind, len(data) // np.dtype(kind).itemsize).astype(float)


def _records(data: bytes, order: str) -> Iterator[memoryview]:
    """Fortran writes each record's length before it and after it."""
    at = 0
    while at < len(data):
        check_cancelled()
        (length,) = struct.unpack_from(f"{order}I", data, at)
        if struct.unpack_from(f"{order}I", data, at + 4 + length) != (length,):
            raise struct.error
        yield memoryview(data)[at + 4 : at + 4 + length]
        at += length + 8


def _irap(data: bytes, file: str) -> Grid:
    order = _IRAP_OPENINGS[data[:8]]
    content = bytearray()
    for record in _records(data, order):
        content += record
    mark, rows, west, east, south, north, x_step, y_step, *rest = struct.unpack_from(
        f"{order}2i6fi3f", content
    )
    header = np.array([mark, rows, x_step, y_step, west, east, south, north, *rest])
    return irap_grid(header, _values(memoryview(content)[19 * 4 :], f"{order}f4"), file)


def _surfer_6(data: bytes, file: str) -> Grid:
    columns, rows, west, east, south, north = header = struct.unpack_from("<2H4d", data, 4)
    require_header(header, 6, "Surfer", file)
    z = shaped(_values(memoryview(data)[56:], "<f4"), rows, columns, "Surfer", file)
    return from_south_west(z, west, south, (east - west) / (columns - 1), (north - south) / (rows - 1))


def _surfer_7(data: bytes, file: str) -> Grid:
    sections: dict[bytes, memoryview] = {}
    at = 0
    # Faults may follow, with a DATA section of their own.
    while b"DATA" not in sections:
        check_cancelled()
        tag, length = struct.unpack_from("<4sI", data, at)
        sections[tag] = memoryview(data)[at + 8 : at + 8 + length]
        at += length + 8
    *header, _, _, _, blank = struct.unpack_from("<2i8d", sections.get(b"GRID", b""))
    require_header(header, 6, "Surfer", file)
    rows, columns, west, south, x_step, y_step = header
    z = shaped(_values(sections[b"DATA"], "<f8"), rows, columns, "Surfer", file)
    z[z == blank] = np.nan
    return from_south_west(z, west, south, x_step, y_step)
