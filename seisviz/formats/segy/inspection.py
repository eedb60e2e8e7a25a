"""A SEG-Y file's headers as they stand, for someone who has to choose its options."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seisviz.survey.errors import SeisvizError

from ..options import OpenOptions
from ..records import SourceFile
from .encoding import TRACE_HEADER_BYTES, Field, Headers
from .layout import FILE_HEADER_BYTES, ORDERS, find_layout
from .reader import sampled_headers
from .text import TEXT_BYTES, cards

SHOWN_TRACES = 12
_LONG = {
    1: "Trace in line",
    5: "Trace in file",
    9: "Field record",
    13: "Channel",
    17: "Source point",
    21: "CDP",
    25: "Trace in CDP",
    37: "Offset",
    73: "Source X",
    77: "Source Y",
    81: "Receiver X",
    85: "Receiver Y",
    181: "CDP X",
    185: "CDP Y",
    189: "Inline",
    193: "Crossline",
    197: "Shotpoint",
}
_SHORT = {
    29: "Trace code",
    71: "Coordinate scalar",
    89: "Coordinate units",
    105: "Lag time A",
    109: "Delay",
    115: "Samples",
    117: "Sample interval",
    169: "Trace weight",
    215: "Delay scalar",
}
_FIELDS = [
    *(Field(byte) for byte in (*range(1, 29, 4), *range(37, 69, 4), *range(73, 89, 4), *range(181, 240, 4))),
    *(Field(byte, "int16") for byte in (*range(29, 37, 2), 69, 71, *range(89, 181, 2), 215)),
]


class HeaderRow(NamedTuple):
    field: Field
    meaning: str
    """In the standard."""
    used_as: str
    least: float
    most: float
    """Among the traces sampled from all over the file."""
    values: list[float]
    """In the first traces."""


def text_header(source: SourceFile) -> str:
    return "\n".join(cards(source.bytes_at(0, TEXT_BYTES)))


def header_rows(source: SourceFile, options: OpenOptions) -> list[HeaderRow]:
    """The fields that hold something, and those that the options point at."""
    first, sample = _headers(source, options)
    uses = {
        Field(byte, kind or "int32"): use
        for use, byte, kind in [
            ("Inline", options.inline_byte, options.inline_type),
            ("Crossline", options.crossline_byte, options.crossline_type),
            ("X", options.x_byte, options.coordinate_type),
            ("Y", options.y_byte, options.coordinate_type),
        ]
        if byte
    }
    rows = []
    for field in sorted({*uses, *(each for each in _FIELDS if not each.overlaps(*uses))}):
        if (
            field.fits
            and len(first)
            and ((values := np.r_[first[field], sample[field]]).any() or field in uses)
        ):
            meaning = (_LONG | _SHORT).get(field.byte, "")
            shown = first[field].tolist()
            rows.append(HeaderRow(field, meaning, uses.get(field, ""), values.min(), values.max(), shown))
    return rows


def _headers(source: SourceFile, options: OpenOptions) -> tuple[Headers, Headers]:
    for kind in (options.sample_format, "int32", "int16", "int8"):
        try:
            layout = find_layout(source, replace(options, sample_format=kind))
        except SeisvizError:
            continue
        return layout.headers(np.arange(min(layout.count, SHOWN_TRACES))), sampled_headers(layout)
    raw = np.frombuffer(source.bytes_at(FILE_HEADER_BYTES, TRACE_HEADER_BYTES), np.uint8)
    count = len(raw) // TRACE_HEADER_BYTES
    rows = raw[: count * TRACE_HEADER_BYTES].reshape(count, TRACE_HEADER_BYTES)
    only = Headers(rows, ORDERS[options.byte_order or "big"], np.arange(count))
    return only, only
