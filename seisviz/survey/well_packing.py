"""A whole well as one compact piece of text, for workspaces to keep."""

import base64
import zlib
from pathlib import Path
from typing import Any, Literal

import msgspec
import numpy as np

from .errors import SeisvizError
from .well import Well
from .well_path import Doubles, WellPath
from .well_times import TimeDepth, TimeSource

_LARGEST = 10**9


class _Packed(msgspec.Struct):
    """Arrays are little-endian doubles."""

    version: Literal[1]
    name: str
    head: tuple[float, float]
    datum: float
    path: tuple[bytes, bytes, bytes]
    time_depth: tuple[bytes, bytes, TimeSource]
    z_unit: Literal["ms", "m", "ft"]
    map_unit: Literal["m", "ft"]
    logs: dict[str, bytes]
    units: dict[str, str]
    tops: dict[str, float]
    fractures: bytes
    columns: dict[str, float | str]
    notes: tuple[str, ...]
    made_up: bool
    paths: list[str]


def pack_well(well: Well) -> str:
    def plain(value: object) -> object:
        if isinstance(value, np.ndarray):
            return value.astype("<f8").tobytes()
        return value.item() if isinstance(value, np.generic) else str(value)

    packed = {"version": 1} | {name: getattr(well, name) for name in _Packed.__struct_fields__[1:]}
    return base64.b64encode(zlib.compress(msgspec.msgpack.encode(packed, enc_hook=plain), 1)).decode()


def unpack_well(text: str) -> Well:
    try:
        data = zlib.decompressobj().decompress(base64.b64decode(text), _LARGEST)
        packed = msgspec.msgpack.decode(data, type=_Packed)
        md, offsets, bends = map(_array, packed.path)
        depths, times = map(_array, packed.time_depth[:2])
        count = len(_array(packed.logs["MD"]))
        for rising in md, depths:
            if len(rising) < 2 or not (np.diff(rising) > 0).all() or abs(rising).max() > 1e6:
                raise ValueError("depths out of order")
        arrays = {
            "path": WellPath(md, offsets.reshape(len(md), 3), bends.reshape(len(md) - 1, 3)),
            "time_depth": TimeDepth(depths, times.reshape(len(depths)), packed.time_depth[2]),
            "logs": {name: _array(log).reshape(count) for name, log in packed.logs.items()},
            "fractures": _array(packed.fractures).reshape(-1, 3),
            "paths": tuple(map(Path, packed.paths)),
        }
    except (ValueError, KeyError, zlib.error, msgspec.MsgspecError) as error:
        raise SeisvizError("A stored well is damaged, or is from a newer seisviz") from error
    fields: dict[str, Any] = msgspec.structs.asdict(packed) | arrays
    del fields["version"]
    return Well(**fields)


def _array(data: bytes) -> Doubles:
    return np.frombuffer(data, "<f8")
