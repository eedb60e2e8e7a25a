"""Geologic time on disk: the sample of each level at every trace, in a file that is checked before use.

The file holds a header, then float32 as (level, inline, crossline), so that one horizon is read in one piece.
"""

import contextlib
import os
import shutil
import struct
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

import numpy as np

from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import cache_folder, replacing
from seisviz.survey.progress import check_cancelled
from seisviz.survey.volume import Floats

_CHECKSUM, _HEADER = struct.Struct("<I"), struct.Struct("<5I")
"""The checksum covers all that follows it. The header has the shape, the cell and the top."""
_START = _CHECKSUM.size + _HEADER.size
_KEPT = 6
_CURE = "Set SEISVIZ_CACHE to a folder that you can write to, with room to spare."


def path_of(key: str) -> Path:
    return cache_folder() / "geologic-time" / f"{key}.levels"


def load(key: str) -> tuple[Floats, int, int] | None:
    """The levels, their cell and their top; None if the copy is gone or damaged."""
    path = path_of(key)
    try:
        with path.open("rb") as file:
            if _CHECKSUM.unpack(file.read(_CHECKSUM.size))[0] != _checksum(file):
                return None
            file.seek(_CHECKSUM.size)
            *shape, cell, top = _HEADER.unpack(file.read(_HEADER.size))
        levels = np.asarray(np.memmap(path, np.float32, "r", _START, tuple(shape)))
    except (OSError, ValueError, struct.error):
        return None
    with contextlib.suppress(OSError):
        os.utime(path)
    return (levels, cell, top) if levels.size else None


def make_room(key: str, size: int) -> None:
    """Drop the copies that have gone longest unused, and refuse early if `size` bytes cannot be kept."""
    folder = path_of(key).parent
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SeisvizError(f"Cannot keep geologic time in {folder}: {error.strerror}. {_CURE}") from error
    with contextlib.suppress(OSError):
        for old in sorted(folder.glob("*.levels"), key=os.path.getmtime)[: 1 - _KEPT]:
            old.unlink()
    if shutil.disk_usage(folder).free < size:
        raise SeisvizError(f"Geologic time needs about {size / 1e6:,.0f} MB free in {folder}. {_CURE}")


def save(key: str, strips: Iterable[Floats], shape: tuple[int, int, int], cell: int, top: int) -> None:
    """`strips` are (inline, crossline, level), from the first inline to the last."""
    (_, rows, columns), row = shape, 0
    with replacing(path_of(key)) as temporary, temporary.open("wb+") as file:
        file.write(_CHECKSUM.pack(0) + _HEADER.pack(*shape, cell, top))
        for strip in strips:
            for level, values in enumerate(np.moveaxis(strip, 2, 0)):
                file.seek(_START + 4 * (level * rows + row) * columns)
                file.write(values.tobytes())
            row += len(strip)
        file.seek(_CHECKSUM.size)
        checksum = _checksum(file)
        file.seek(0)
        file.write(_CHECKSUM.pack(checksum))


def _checksum(file: BinaryIO) -> int:
    checksum = 0
    while block := file.read(2**22):
        check_cancelled()
        checksum = zlib.crc32(block, checksum)
    return checksum
