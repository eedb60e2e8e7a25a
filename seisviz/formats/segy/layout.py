"""Where a SEG-Y file's traces are, and how their samples are stored.

Headers disagree with each other, so each layout that they suggest is tried against the file itself.
"""

import itertools
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from seisviz.survey.errors import SeisvizError

from ..findings import NeedsOptions
from ..limits import MAX_SAMPLES
from ..options import OpenOptions, named
from ..records import Integers, Records, SourceFile
from .encoding import FORMAT_CODES, SAMPLE_COUNT, TRACE_HEADER_BYTES, Headers, size_of
from .text import TEXT_BYTES, ends_text, is_text

FILE_HEADER_BYTES = 3600
MAX_TEXT_BLOCKS = 1000
MAX_EXTRA_HEADERS = 255
ORDERS = {"big": ">", "little": "<"}


@dataclass(frozen=True)
class BinaryHeader:
    raw: bytes
    order: str

    def at(self, byte: int, code: str = "H") -> Any:
        return struct.unpack_from(self.order + code, self.raw, byte - 1)[0]

    @property
    def is_revision_2(self) -> bool:
        return self.raw[3500] == 2 or (self.order == "<" and self.raw[3501] == 2)


@dataclass(frozen=True)
class Layout:
    source: SourceFile
    binary: BinaryHeader
    kind: str
    start: int
    header_bytes: int
    samples: int
    trailer_bytes: int

    @property
    def stride(self) -> int:
        return self.header_bytes + self.samples * size_of(self.kind)

    @property
    def count(self) -> int:
        return (self.source.size - self.start - self.trailer_bytes) // self.stride

    @property
    def spare_bytes(self) -> int:
        return (self.source.size - self.start - self.trailer_bytes) % self.stride

    @property
    def records(self) -> Records:
        return Records(self.source, self.start, self.stride, self.count)

    def headers(self, numbers: Integers) -> Headers:
        return Headers(self.records.gather(numbers, 0, TRACE_HEADER_BYTES), self.binary.order, numbers)

    def spread(self, most: int) -> Integers:
        return np.unique(np.linspace(0, self.count - 1, most).astype(np.int64))


def find_layout(source: SourceFile, options: OpenOptions) -> Layout:
    """The likeliest layout. It may leave `spare_bytes` over."""
    raw = source.bytes_at(0, FILE_HEADER_BYTES)
    if len(raw) < FILE_HEADER_BYTES:
        raise _not_segy(source, f"it has only {len(raw):,} bytes, too few for the file headers")
    if not any(raw):
        raise _not_segy(source, "its file headers are blank, as those of an unfinished export are")
    headers = [
        BinaryHeader(raw, order) for name, order in ORDERS.items() if options.byte_order in (None, name)
    ]
    headers = [binary for binary in headers if 1 <= binary.at(3225) <= 16] or headers
    code = headers[0].at(3225)
    kind = options.sample_format or FORMAT_CODES.get(code)
    if kind is None:
        raise _unknown_format(source, headers, options)
    layouts = [layout for binary in headers for layout in _suggested(source, binary, kind)]
    if not layouts:
        raise NeedsOptions(
            f"The headers of {source.path} give no number of samples between 1 and {MAX_SAMPLES:,}. "
            f"It is damaged or not SEG-Y, unless {named('byte_order')} is wrong."
        )
    if all(layout.count < 1 for layout in layouts):
        raise SeisvizError(f"{source.path} ends before its first whole trace. Copy or export it again.")
    best = _best([layout for layout in layouts if layout.count >= 1])
    if best is None:
        raise NeedsOptions(
            f"The traces of {source.path} are not {layouts[0].samples:,} samples of {kind} each, as stated. "
            f"If they vary in length, export them at one length; otherwise "
            f"{options.advice('sample_format')}."
        )
    return best


def _not_segy(source: SourceFile, reason: str) -> SeisvizError:
    return SeisvizError(f"{source.path} is not SEG-Y: {reason}. Choose a SEG-Y, ZGY, NumPy or Zarr cube.")


def _unknown_format(source: SourceFile, headers: list[BinaryHeader], options: OpenOptions) -> SeisvizError:
    code = headers[0].at(3225)
    if options.byte_order and int.from_bytes(code.to_bytes(2, "big"), "little") in FORMAT_CODES:
        return NeedsOptions(
            f"{source.path} is not {options.byte_order}-endian. Change {named('byte_order')}."
        )
    # Text and compressed data have hardly a zero byte, while a binary header is mostly zeros.
    if code != 4 and headers[0].raw[TEXT_BYTES:].count(0) < 40:
        return _not_segy(source, "it has no binary header")
    for binary, kind in itertools.product(headers, ("int32", "int16", "int8")):
        best = _best([layout for layout in _suggested(source, binary, kind) if layout.count >= 1])
        if code == 4 or (best and not best.spare_bytes):
            code = binary.at(3225)
            name = "fixed point with gain" if code == 4 else "which the standard does not define"
            return NeedsOptions(
                f"{source.path} has sample format code {code}, {name}, and seisviz does not decode that. "
                f"If you know how its samples are really stored, set {named('sample_format')}."
            )
    return _not_segy(source, f"its sample format code, {code}, is unknown and its size fits no traces")


def _suggested(source: SourceFile, binary: BinaryHeader, kind: str) -> Iterator[Layout]:
    """Every layout that some header speaks for, those that follow the standard first."""
    extras, trailers, long_count = [0], [0], 0
    if binary.is_revision_2:
        # The count of extra trace headers has four bytes in revision 2.0, and two in 2.1.
        extras = [n for n in (binary.at(3507), binary.at(3507, "I")) if 0 < n <= MAX_EXTRA_HEADERS] + [0]
        trailers = [n * TEXT_BYTES for n in [binary.at(3529, "i")] if 0 < n <= MAX_TEXT_BLOCKS] + [0]
        long_count = binary.at(3269, "i")
    for start in _starts(source, binary):
        first = source.bytes_at(start, TRACE_HEADER_BYTES).ljust(TRACE_HEADER_BYTES, b"\0")
        in_trace = BinaryHeader(first, binary.order).at(SAMPLE_COUNT.byte)
        counts = dict.fromkeys(n for n in (long_count, binary.at(3221), in_trace) if 0 < n <= MAX_SAMPLES)
        for samples, extra, trailer in itertools.product(counts, dict.fromkeys(extras), trailers):
            yield Layout(source, binary, kind, start, TRACE_HEADER_BYTES * (1 + extra), samples, trailer)


def _starts(source: SourceFile, binary: BinaryHeader) -> list[int]:
    """Where the first trace may be, after any extended text headers."""
    after_text = FILE_HEADER_BYTES
    for _ in range(MAX_TEXT_BLOCKS):
        block = source.bytes_at(after_text, TRACE_HEADER_BYTES)
        if not is_text(block):
            break
        after_text += TEXT_BYTES
        if ends_text(block):
            break
    counted = FILE_HEADER_BYTES + TEXT_BYTES * max(binary.at(3505, "h"), 0)
    has_blocks = after_text > FILE_HEADER_BYTES or not any(source.bytes_at(FILE_HEADER_BYTES, TEXT_BYTES))
    starts = [max(counted, after_text), after_text] if has_blocks else [after_text, counted]
    if binary.is_revision_2 and binary.at(3521, "Q") >= FILE_HEADER_BYTES:
        starts.insert(int(not has_blocks), binary.at(3521, "Q"))
    return [start for start in dict.fromkeys(starts) if start <= source.size] or [after_text]


def _best(layouts: list[Layout]) -> Layout | None:
    """Size alone would not do: a file that is cut short can fit a wrong layout by chance."""
    likeness = [_likeness(layout) for layout in layouts]
    enough = max(0.1, 0.6 * max((score for score in likeness if score is not None), default=0))
    proven = [each for each, score in zip(layouts, likeness, strict=True) if (score or 0) >= enough]
    untested = [each for each, score in zip(layouts, likeness, strict=True) if score is None]
    return min(proven or untested, key=lambda layout: layout.spare_bytes > 0, default=None)


def _likeness(layout: Layout) -> float | None:
    """How alike the supposed trace headers are, from 0 to 1; samples mistaken for headers are not."""
    numbers = np.union1d(layout.spread(24), np.arange(min(layout.count, 8)))
    raw = layout.headers(numbers).raw
    used = raw[raw.any(axis=1)]  # dead traces may have blank headers
    if len(raw) < 2 or not len(used):
        return None
    if len(used) == 1:
        return 0.1
    first, others = used[0], used[1:]
    same_places = ((first > 0) & (others > 0)).sum(axis=1) / ((first > 0) | (others > 0)).sum(axis=1)
    return float(np.mean(same_places * (first == others).mean(axis=1)))
