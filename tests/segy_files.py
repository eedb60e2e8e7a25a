"""One small survey, saved as SEG-Y in every way that people have it. Shares no code with the reader."""

import math
import struct
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

CODES = {
    "ibm": 1,
    "int32": 2,
    "int16": 3,
    "float32": 5,
    "float64": 6,
    "int24": 7,
    "int8": 8,
    "int64": 9,
    "uint32": 10,
    "uint16": 11,
    "uint64": 12,
    "uint24": 15,
    "uint8": 16,
}


def encoded(values, kind, order):
    """The bytes of each value, along a new last axis."""
    values = np.asarray(values, float)
    if kind == "ibm":
        exponent = -(-np.frexp(values)[1] // 4)
        fraction = np.floor(np.abs(values) / 16.0**exponent * 2**24).astype(np.int64)
        values, kind = (
            np.where(values != 0, (values < 0) << 31 | (exponent + 64) << 24 | fraction, 0),
            "uint32",
        )
    if kind.endswith("24"):
        return encoded(values, "int32", order)[..., slice(1, 4) if order == ">" else slice(0, 3)]
    values = values if kind.startswith("float") else np.rint(values)
    return values[..., None].astype(np.dtype(kind).newbyteorder(order)).view(np.uint8)


def ragged(shape):
    """Two corners cut off, and a hole."""
    i, j = np.indices(shape[:2])
    return (i + j > 2) & (i + j < shape[0] + shape[1] - 4) & ~((i == shape[0] // 2) & (abs(j - 5) < 2))


@dataclass(frozen=True)
class Survey:
    shape: tuple = (9, 13, 21)
    first_lines: tuple = (110, 2040)
    line_steps: tuple = (1, 1)
    origin: tuple = (612345.0, 6074321.0)
    bins: tuple = (25.0, 12.5)
    azimuth: float = 32.0
    mirrored: bool = True
    present: np.ndarray | None = None
    dead: np.ndarray | None = None
    cube: np.ndarray | None = None
    sorting: str = "inline"
    descending: tuple = (False, False)
    order: str = ">"
    kind: str = "float32"
    code: int | None = None
    line_bytes: tuple = (189, 193)
    line_type: str = "int32"
    xy_bytes: tuple | None = (181, 185)
    xy_type: str = "int32"
    scalar: int = -100
    intervals: tuple = (4000, 4000)
    delay: tuple = (0, 0)
    text: tuple = ("A SMALL SURVEY",)
    text_encoding: str = "cp037"
    text_blocks: int = 0
    extra_headers: int = 0
    blank_dead: bool = False
    binary: dict = field(default_factory=dict)
    """byte: (struct code, value)"""
    headers: dict = field(default_factory=dict)
    """byte: (type, a value or a function of inline index, crossline index and trace number)"""

    def but(self, **changes):
        return replace(self, **changes)

    @property
    def values(self):
        if self.cube is not None:
            return self.cube
        values = np.random.default_rng(5).integers(-100, 101, self.shape).astype(np.float32)
        return values + 100 if self.kind.startswith("uint") else values

    @property
    def expected(self):
        live = np.ones(self.shape[:2], bool) if self.present is None else self.present
        return np.where((live if self.dead is None else live & ~self.dead)[..., None], self.values, np.nan)

    def lines(self, axis):
        return self.first_lines[axis] + self.line_steps[axis] * np.arange(self.shape[axis])

    def xy(self, i, j):
        turns = math.radians(self.azimuth), math.radians(self.azimuth + (-90 if self.mirrored else 90))
        return tuple(
            start + i * self.bins[0] * part(turns[0]) + j * self.bins[1] * part(turns[1])
            for start, part in zip(self.origin, (math.sin, math.cos), strict=True)
        )

    def save(self, path):
        Path(path).write_bytes(self.file_headers() + self.traces().tobytes())
        return path

    def file_headers(self):
        cards = "".join(f"C{n:2} {line}".ljust(80) for n, line in enumerate(self.text, 1)).ljust(3200)
        head = bytearray(cards.encode(self.text_encoding) + bytes(400))
        fields = {
            3217: ("H", self.intervals[0]),
            3221: ("H", self.shape[2]),
            3225: ("H", CODES[self.kind] if self.code is None else self.code),
            3505: ("h", self.text_blocks),
        }
        if self.extra_headers:
            fields |= {3501: ("B", 2), 3507: ("I", self.extra_headers)}
        for byte, (code, value) in (fields | self.binary).items():
            struct.pack_into(self.order + code, head, byte - 1, value)
        blocks = ["((Notes)) more words"] * (self.text_blocks - 1) + ["((SEG: EndText))"] * (
            self.text_blocks > 0
        )
        return bytes(head) + "".join(block.ljust(3200) for block in blocks).encode(self.text_encoding)

    def traces(self):
        i, j = np.nonzero(np.ones(self.shape[:2]) if self.present is None else self.present)
        keys = [-index if down else index for index, down in zip((i, j), self.descending, strict=True)]
        sequence = {
            "inline": np.lexsort(keys[::-1]),
            "crossline": np.lexsort(keys),
            "serpentine": np.lexsort((np.where(i % 2, -j, j), i)),
            "shuffled": np.random.default_rng(1).permutation(len(i)),
        }[self.sorting]
        i, j = i[sequence], j[sequence]
        dead = np.zeros(len(i), bool) if self.dead is None else self.dead[i, j]
        fields = {
            29: ("int16", 1 + dead),
            71: ("int16", self.scalar),
            109: ("int16", self.delay[0]),
            115: ("uint16", self.shape[2]),
            117: ("uint16", self.intervals[1]),
            215: ("int16", self.delay[1]),
        }
        for byte, (kind, value) in self.headers.items():
            fields[byte] = kind, value(i, j, np.arange(len(i))) if callable(value) else value
        factor = -self.scalar if self.scalar < 0 else 1 / (self.scalar or 1)
        for byte, value in zip(self.xy_bytes or (), self.xy(i, j), strict=False):
            fields[byte] = self.xy_type, value * factor
        for byte, value in zip(self.line_bytes, (self.lines(0)[i], self.lines(1)[j]), strict=False):
            fields[byte] = self.line_type, value
        headers = np.zeros((len(i), 240 * (1 + self.extra_headers)), np.uint8)
        headers[:, 240:] = 0x33
        for byte, (kind, value) in fields.items():
            raw = encoded(value, kind, self.order)
            headers[:, byte - 1 : byte - 1 + raw.shape[-1]] = raw
        if self.blank_dead:
            headers[dead, :28] = headers[dead, 30:] = 0
        return np.hstack([headers, encoded(self.values[i, j], self.kind, self.order).reshape(len(i), -1)])


def assert_same_survey(volume, survey, within=0.02):
    np.testing.assert_array_equal(volume, survey.expected)
    np.testing.assert_array_equal(volume.inlines, survey.lines(0))
    np.testing.assert_array_equal(volume.crosslines, survey.lines(1))
    assert volume.geometry.georeferenced == bool(survey.xy_bytes)
    if survey.xy_bytes:
        expected = survey.xy(*np.indices(survey.shape[:2]))
        np.testing.assert_allclose(volume.coordinates(), expected, rtol=0, atol=within)


def doubts(volume):
    return {finding.topic: finding.text for finding in volume.findings if finding.doubtful}
