"""Pairs of trace header fields that may be line numbers, and the evidence for each."""

import itertools
from dataclasses import dataclass

import numpy as np

from ..findings import NeedsOptions
from ..limits import MOST_REPEATED, grid_fault
from ..options import OpenOptions, named
from .encoding import OFFSET, Field, Headers
from .fitting import Coordinates, Points, lattice_step, spreads
from .numbering import LineFields

BOTH_BYTES = named("inline_byte", "crossline_byte")
MOST_OVERLAP = 0.5
"""Merged stacks repeat less than this share of their traces; gathers repeat at least as much."""
MOST_FIELDS = 12


@dataclass
class Reading:
    """Two fields taken as line numbers, and the evidence for them."""

    fields: LineFields
    lines: Points
    fill: float
    spreads: bool
    """Over an area, not along a path."""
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
        plausible = self.mapped, self.mapped or not self.coarse, self.fill >= 0.2
        return *plausible, not self.is_count, self.repeated <= MOST_REPEATED


def given_field(sample: Headers, byte: int, kind: str | None) -> Field:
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


def all_readings(
    sample: Headers, traces: int, usual: list[tuple[int, int]], options: OpenOptions
) -> list[Reading]:
    """Every pair of fields that makes a grid: usual places first, then with the slower field as inline."""

    def candidates(given: int | None, kind: str | None) -> dict[int, Field]:
        if given:
            return {given: given_field(sample, given, kind)}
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
        reading_of(sample, LineFields(inlines[first], crosslines[second]), traces)
        for first, second in dict.fromkeys([*usual, *others])
        if first != second and first in inlines and second in crosslines
    )
    may_overlap = [] if sample.offsets_differ else usual
    return [
        each
        for each in readings
        if each
        and (each.repeated <= MOST_REPEATED or (each.repeated < MOST_OVERLAP and each.bytes in may_overlap))
    ]


def reading_of(sample: Headers, fields: LineFields, traces: int) -> Reading | None:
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
    fill, repeated = traces / (rows * columns), 1 - bins / len(numbered)
    return Reading(fields, lines, fill, spreads(rows, columns, traces), repeated, min(steps) > 4, is_count)


def is_mapped(reading: Reading, place: Coordinates) -> bool:
    if place.x.overlaps(*reading.fields) or place.y.overlaps(*reading.fields):
        return False
    fit = place.fit(reading.lines)
    # Line numbers are just as much an affine map of coordinates, but one that shrinks them.
    return fit is not None and np.hypot(*fit.steps.T).min() >= place.precision and fit.skew < 0.5
