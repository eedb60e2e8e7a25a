"""An array inside a workspace. It is compressed once, however often the workspace is saved."""

from __future__ import annotations

import base64
import math
import zlib
from functools import cached_property
from typing import Annotated, Any, Literal

import msgspec
import numpy as np
from numpy.typing import ArrayLike

_MOST_BYTES = 2 * 10**9


class _Stored(msgspec.Struct, forbid_unknown_fields=True):
    type: Literal["<f4", "<f8", "<i2", "<i4", "<i8", "<u2", "<u4", "<u8", "|i1", "|u1", "|b1"]
    shape: tuple[Annotated[int, msgspec.Meta(ge=0)], ...]
    values: bytes


class Packed:
    """It never changes, and equals only itself, so comparing workspaces costs nothing."""

    def __init__(self, values: ArrayLike) -> None:
        self.values = np.array(values)
        if self.values.dtype.kind not in "fiub":
            raise TypeError(f"only numbers can be packed, not {self.values.dtype}")
        self.values.flags.writeable = False
        self.nbytes = self.values.nbytes

    @cached_property
    def stored(self) -> dict[str, Any]:
        values = self.values.astype(self.values.dtype.newbyteorder("<"), copy=False)
        text = base64.b64encode(zlib.compress(values.tobytes(), 1)).decode()
        return {"type": values.dtype.str, "shape": values.shape, "values": text}

    @classmethod
    def from_stored(cls, data: Any) -> Packed:
        """Raises ValueError if `data` is damaged."""
        stored = msgspec.convert(data, _Stored)
        size = np.dtype(stored.type).itemsize * math.prod(stored.shape)
        if size > _MOST_BYTES:
            raise ValueError("an array is over 2 GB")
        try:
            unpacked = zlib.decompressobj().decompress(stored.values, size + 1)
        except zlib.error as error:
            raise ValueError("an array is damaged") from error
        packed = cls(np.frombuffer(unpacked, stored.type).reshape(stored.shape))
        packed.stored = data
        return packed
