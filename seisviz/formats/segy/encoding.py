"""The ways in which SEG-Y stores numbers, in samples and in headers."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..records import Bytes

TRACE_HEADER_BYTES = 240
FORMAT_CODES = {
    1: "ibm",
    2: "int32",
    3: "int16",
    5: "float32",
    6: "float64",
    7: "int24",
    8: "int8",
    9: "int64",
    10: "uint32",
    11: "uint16",
    12: "uint64",
    15: "uint24",
    16: "uint8",
}

_IBM_SCALES = np.minimum(2.0 ** (4 * np.arange(128) - 280), np.finfo(np.float32).max).astype(np.float32)
_IBM_SCALES = np.concatenate([_IBM_SCALES, -_IBM_SCALES])
"""What a unit of the 24-bit fraction is worth, for each value of the sign and exponent byte."""


def size_of(kind: str) -> int:
    return 4 if kind == "ibm" else 3 if kind.endswith("24") else np.dtype(kind).itemsize


def in_words(kind: str) -> str:
    if kind == "ibm":
        return "IBM float"
    family = {"f": "IEEE float", "i": "integer", "u": "unsigned integer"}[kind[0]]
    return f"{8 * size_of(kind)}-bit {family}"


def decode(raw: Bytes, kind: str, order: str) -> NDArray[Any]:
    """Rows of bytes as rows of numbers; a view where NumPy knows the type. `order` is '>' or '<'."""
    if kind == "ibm":
        fractions = (raw.view(order + "i4") & 0xFFFFFF).astype(np.float32)
        with np.errstate(over="ignore", under="ignore"):
            fractions *= _IBM_SCALES.take(raw[:, (0 if order == ">" else 3) :: 4])
        return fractions
    if kind.endswith("24"):
        high, middle, low = (raw[:, byte::3] for byte in ((0, 1, 2) if order == ">" else (2, 1, 0)))
        top = (high.view(np.int8) if kind == "int24" else high).astype(np.int32)
        return top << 16 | middle.astype(np.int32) << 8 | low
    return raw.view(order + np.dtype(kind).char)


class Field(NamedTuple):
    """A place in a trace header. Bytes count from 1, as in the standard."""

    byte: int
    kind: str = "int32"

    @property
    def stop(self) -> int:
        return self.byte + size_of(self.kind)

    @property
    def fits(self) -> bool:
        return self.stop - 1 <= TRACE_HEADER_BYTES

    def overlaps(self, *others: "Field | None") -> bool:
        return any(other and self.byte < other.stop and other.byte < self.stop for other in others)

    def __str__(self) -> str:
        return f"byte {self.byte}" + ("" if self.kind == "int32" else f" ({in_words(self.kind)})")


RECORD, CDP = Field(9), Field(21)
TRACE_CODE = Field(29, "int16")
OFFSET = Field(37)
COORDINATE_SCALAR = Field(71, "int16")
COORDINATE_UNITS = Field(89, "int16")
LAG = Field(105, "int16")
DELAY = Field(109, "int16")
SAMPLE_COUNT = Field(115, "uint16")
INTERVAL = Field(117, "uint16")
WEIGHT = Field(169, "int16")
X, Y, INLINE, CROSSLINE = Field(181), Field(185), Field(189), Field(193)
DELAY_SCALAR = Field(215, "int16")
LIVE, DEAD, DUMMY = 1, 2, 3


class Headers:
    """The headers of some traces, with each trace's place in the file."""

    def __init__(self, raw: Bytes, order: str, numbers: NDArray[np.int64]) -> None:
        self.raw, self.order, self.numbers = raw, order, numbers

    def __len__(self) -> int:
        return len(self.raw)

    def __getitem__(self, field: Field) -> NDArray[np.float64]:
        """The field's value in each trace; 0 where it is not a number."""
        stored = decode(self.raw[:, field.byte - 1 : field.stop - 1], field.kind, self.order)[:, 0]
        if stored.dtype.kind != "f":
            return stored.astype(float)
        with np.errstate(invalid="ignore"):
            return np.where(np.abs(stored) < 1e15, stored, 0).astype(float)

    def where(self, keep: NDArray[Any]) -> "Headers":
        return Headers(self.raw[keep], self.order, self.numbers[keep])

    @property
    def live(self) -> NDArray[np.bool_]:
        codes = self[TRACE_CODE]
        return (codes != DEAD) & (codes != DUMMY)

    @property
    def offsets_differ(self) -> bool:
        return len(np.unique(self[OFFSET])) > 1


def scaled(values: Any, scalars: Any) -> Any:
    """A negative scalar divides, a positive one multiplies, and zero is one."""
    return values * np.maximum(scalars, 1) / np.maximum(np.negative(scalars), 1)


def commonest(values: NDArray[Any]) -> float:
    distinct, counts = np.unique(values, return_counts=True)
    return float(distinct[counts.argmax()]) if len(values) else 0.0
