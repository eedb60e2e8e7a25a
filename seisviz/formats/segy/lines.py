"""Finding the inline and crossline fields from a sample of trace headers."""

import itertools
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..findings import Finding, NeedsOptions
from ..limits import grid_fault
from ..options import OpenOptions, named
from .encoding import CROSSLINE, INLINE, OFFSET, Field, Headers
from .fitting import Coordinates, Points, coordinate_fields, lattice_step
from .text import stated_bytes

STANDARD = (INLINE.byte, CROSSLINE.byte)
USUAL_BYTES = [STANDARD, (9, 21), (5, 21), (221, 225), (221, 21), (9, 13), (5, 9), (181, 185), (213, 217)]
RECORD, CDP = Field(9), Field(21)
SHOT_AND_CHANNEL = (9, 13)
WITHIN_GATHER = (13, 25)
MOST_REPEATED = 0.05
"""The share of traces that may fall in a bin already taken, in a file that is still post-stack."""
MOST_FIELDS = 12
BOTH_BYTES = named("inline_byte", "crossline_byte")


class LineFields(NamedTuple):
    """Without an inline field there is one line. Without a crossline field, traces count from 1."""

    inline: Field | None
    crossline: Field | None

    def read(self, headers: Headers) -> Points:
        inlines = headers[self.inline] if self.inline else np.ones(len(headers))
        crosslines = headers[self.crossline] if self.crossline else headers.numbers + 1.0
        return np.column_stack([inlines, crosslines])

    def __str__(self) -> str:
        if self.inline is None:
            return "no line numbers"
        return f"inline at {self.inline} and crossline at {self.crossline}"


@dataclass
class _Reading:
    """Two fields taken as line numbers, and the evidence for them."""

    fields: LineFields
    lines: Points
    fill: float
    repeated: float
    coarse: bool
    """The steps are more like those of coordinates."""
    is_count: bool
    """One field is a sequence number that restarts on each line."""
    mapped: bool = False
    """The coordinates make a grid with these numbers."""

    @property
    def bytes(self) -> tuple[int, ...]:
        return tuple(field.byte for field in self.fields if field)

    @property
    def merit(self) -> tuple[bool, ...]:
        return self.mapped, self.mapped or not self.coarse, self.fill >= 0.2, not self.is_count


def find_lines(
    path: Path, sample: Headers, traces: int, text: list[str], options: OpenOptions
) -> tuple[LineFields, Finding]:
    given = options.inline_byte, options.crossline_byte
    if given[0] and given[1]:
        fields = LineFields(
            _given_field(sample, given[0], options.inline_type),
            _given_field(sample, given[1], options.crossline_type),
        )
        return fields, _finding(fields, ", as given.")
    stated = stated_bytes(text, r"I(?:N-?)?LINES?", r"(?:X|CROSS)[- ]?LINES?")
    standard = _reading(sample, LineFields(INLINE, CROSSLINE), traces)
    is_grid = standard is not None and standard.fill >= 0.2 and not standard.coarse
    unguided = not any((*given, options.inline_type, options.crossline_type))
    if (
        unguided
        and standard
        and is_grid
        and standard.repeated <= MOST_REPEATED
        and stated in (None, STANDARD)
    ):
        return standard.fields, _finding(standard.fields, ", the standard places.")

    usual = list(dict.fromkeys([*filter(None, [stated]), *USUAL_BYTES]))
    readings = _readings(sample, traces, usual, options)
    places = [each for place in coordinate_fields(sample, options, None, False) for each in place]
    for reading in readings:
        reading.mapped = any(_is_mapped(reading, place) for place in places)
    best = max(readings, key=lambda reading: reading.merit, default=None)  # the first of equals
    has_offsets = len(np.unique(sample[OFFSET])) > 1
    is_folded = standard and standard.repeated > MOST_REPEATED and np.ptp(standard.lines, axis=0).all()
    if is_grid and is_folded and (has_offsets or not (best and best.mapped)):
        raise prestack(path, "several traces share each inline and crossline")
    if best is None:
        if not unguided:
            raise NeedsOptions(f"No grid of line numbers in {path} fits the options. Set both {BOTH_BYTES}.")
        return _without_grid(path, sample, traces, places, has_offsets)
    if has_offsets and best.bytes != STANDARD and (not best.mapped or set(best.bytes) & set(WITHIN_GATHER)):
        raise prestack(path, "its traces have differing offsets")
    if best.bytes == SHOT_AND_CHANNEL != stated and unguided and not best.mapped and best.fill < 0.5:
        raise prestack(path, "its traces are numbered only by shot record and channel")
    return best.fields, _judged(best, readings, usual, stated, any(given))


def prestack(path: Path, evidence: str) -> NeedsOptions:
    return NeedsOptions(
        f"{path} looks pre-stack: {evidence}. Stack it first or, if it is stacked, set {BOTH_BYTES}."
    )


def _finding(fields: LineFields, ending: str, doubtful: bool = False) -> Finding:
    inline, crossline = fields
    assert inline and crossline
    choice = OpenOptions(
        inline_byte=inline.byte,
        inline_type=inline.kind,
        crossline_byte=crossline.byte,
        crossline_type=crossline.kind,
    )
    return Finding("Line numbers", f"I{str(fields)[1:]}{ending}", doubtful, choice)


def _judged(
    best: _Reading,
    readings: list[_Reading],
    usual: list[tuple[int, int]],
    stated: tuple[int, int] | None,
    guided: bool,
) -> Finding:
    if best.bytes == stated:
        return _finding(best.fields, ", as the text header says.")
    if best.bytes == STANDARD and best.mapped:
        return _finding(best.fields, ", the standard places.")
    rivals = [
        each
        for each in readings
        if each.merit == best.merit
        and not np.array_equal(each.lines, best.lines)
        and (each.bytes in usual or best.bytes not in usual)
        and (each.bytes in usual or not np.array_equal(each.lines[:, ::-1], best.lines))
    ]
    if rivals:
        doubt = f"So does {rivals[0].fields}"
    elif best.bytes not in usual and not guided:
        doubt = "Nothing says which of the two is the inline"
    elif best.bytes == SHOT_AND_CHANNEL and not best.mapped:
        doubt = "They may be the shots and channels of a pre-stack file"
    elif not all(best.merit[1:3]):
        doubt = "They may be something else, such as coordinates"
    else:
        return _finding(best.fields, ", whose values make a grid.")
    return _finding(best.fields, f", whose values make a grid. {doubt}; to choose, set {BOTH_BYTES}.", True)


def _given_field(sample: Headers, byte: int, kind: str | None) -> Field:
    field = Field(byte, kind) if kind else _line_field(sample, byte, None) or Field(byte)
    if not field.fits:
        raise NeedsOptions(f"A field at {field} runs past the end of the trace header. Change {BOTH_BYTES}.")
    return field


def _line_field(sample: Headers, byte: int, kind: str | None) -> Field | None:
    """The first way of reading this byte that gives repeating whole numbers in modest steps."""
    if not sample.raw[:, byte - 1 : byte + 7].any():
        return None
    for field in (Field(byte, each) for each in ([kind] if kind else ["int32", "float32", "ibm", "int16"])):
        if not field.fits:
            continue
        values = sample[field]
        # A few wild values must not make half of the field look like a better field.
        if np.mean(near := np.abs(values - np.median(values)) < 2**16) > 0.7:
            values = values[near]
        distinct = np.unique(values[values != 0] if np.count_nonzero(values) > 1 else values)
        if not 1 < len(np.unique(values)) < len(values) or (distinct % 1).any():
            continue
        step = lattice_step(distinct) or 1
        if step <= 10_000 and np.ptp(distinct) / step < 2**16 and np.abs(distinct).max() < 1e9:
            return field
    return None


def _readings(
    sample: Headers, traces: int, usual: list[tuple[int, int]], options: OpenOptions
) -> list[_Reading]:
    """Every pair of fields that makes a grid: usual places first, then with the slower field as inline."""

    def candidates(given: int | None, kind: str | None) -> dict[int, Field]:
        if given:
            return {given: _given_field(sample, given, kind)}
        found: dict[int, Field] = {}
        for byte in dict.fromkeys([*itertools.chain(*usual), *range(1, 240, 4), *range(3, 240, 4)]):
            field = _line_field(sample, byte, kind)
            if field and not field.overlaps(OFFSET, *found.values()) and len(found) < MOST_FIELDS:
                found[byte] = field
        return found

    inlines = candidates(options.inline_byte, options.inline_type)
    alike = (options.inline_byte, options.inline_type) == (options.crossline_byte, options.crossline_type)
    crosslines = inlines if alike else candidates(options.crossline_byte, options.crossline_type)
    changes = {
        byte: np.count_nonzero(np.diff(sample[field])) for byte, field in (inlines | crosslines).items()
    }
    others = sorted(
        itertools.product(inlines, crosslines), key=lambda pair: changes[pair[0]] > changes[pair[1]]
    )
    readings = (
        _reading(sample, LineFields(inlines[first], crosslines[second]), traces)
        for first, second in dict.fromkeys([*usual, *others])
        if first != second and first in inlines and second in crosslines
    )
    return [each for each in readings if each and each.repeated <= MOST_REPEATED]


def _reading(sample: Headers, fields: LineFields, traces: int) -> _Reading | None:
    lines = fields.read(sample)
    numbered = lines[lines.any(axis=1)]
    if len(numbered) < max(len(lines) // 10, 1):
        return None
    steps = [lattice_step(column) or 1 for column in numbered.T]
    rows, columns = (int(np.ptp(column)) // step + 1 for column, step in zip(numbered.T, steps, strict=True))
    if grid_fault(rows, columns, traces):
        return None
    bins = len(np.unique(numbered[:, 0] + 1j * numbered[:, 1]))
    is_count = any(
        field and field.byte in (1, 5) and column.min() <= 1 and np.median(np.diff(column)) == 1
        for field, column in zip(fields, numbered.T, strict=True)
        if len(column) > 1
    )
    return _Reading(
        fields, lines, traces / (rows * columns), 1 - bins / len(numbered), min(steps) > 4, is_count
    )


def _is_mapped(reading: _Reading, place: Coordinates) -> bool:
    if place.x.overlaps(*reading.fields) or place.y.overlaps(*reading.fields):
        return False
    fit = place.fit(reading.lines)
    # Line numbers are just as much an affine map of coordinates, but one that shrinks them.
    return fit is not None and np.hypot(*fit.steps.T).min() >= place.precision and fit.skew < 0.5


def _without_grid(
    path: Path, sample: Headers, traces: int, places: list[Coordinates], has_offsets: bool
) -> tuple[LineFields, Finding]:
    def distinct(field: Field) -> int:
        return len(np.unique(sample[field]))

    count = len(sample)
    if 1 < distinct(INLINE) < count and 1 < distinct(CROSSLINE) < count:
        fields = LineFields(INLINE, CROSSLINE)  # placing the traces will say what is wrong with them
        return fields, _finding(fields, ", the standard places.")
    if distinct(CDP) < count:
        if has_offsets:
            raise prestack(path, "its traces have differing offsets")
        if 1 < distinct(RECORD) <= count / 2:
            raise prestack(path, "its traces are grouped in shot records, with no grid of line numbers")
    several_lines = any(1 < distinct(field) <= count / 2 for field in (INLINE, CROSSLINE, RECORD, CDP))
    if several_lines or (places and _covers_area(places[0], sample, traces)):
        raise NeedsOptions(f"No two header fields of {path} make a grid of line numbers. Set {BOTH_BYTES}.")
    by_cdp = (
        count > 1 and distinct(CDP) == count and np.ptp(sample[CDP]) < 2 * traces * lattice_step(sample[CDP])
    )
    numbering = f"by the CDP at {CDP}" if by_cdp else "from 1"
    text = f"None found, so this is taken as a 2D line: one inline, with its traces numbered {numbering}."
    if doubtful := count > 1 and not places:
        text += f" If it is a 3D survey, set {BOTH_BYTES}."
    return LineFields(None, CDP if by_cdp else None), Finding("Line numbers", text, doubtful)


def _covers_area(place: Coordinates, sample: Headers, traces: int) -> bool:
    """Whether the path from trace to trace is too long for a line, however crooked."""
    if len(place.points) < 3:
        return False
    hops = np.hypot(*np.diff(place.points, axis=0).T)[np.diff(sample.numbers[place.present]) == 1]
    return bool(len(hops) and hops.mean() * (traces - 1) > 3 * np.hypot(*np.ptp(place.points, axis=0)))
