"""A SEG-Y file as a lazy volume."""

from dataclasses import replace
from typing import Any

import numpy as np

from seisviz.survey.files import real_path
from seisviz.survey.geometry import Axis, Geometry
from seisviz.survey.progress import Progress
from seisviz.survey.region import Region, Triple
from seisviz.survey.volume import Floats, Volume, blank_nulls, digest

from ..findings import Finding, NeedsOptions
from ..options import OpenOptions, named
from ..overrides import unplaced
from ..records import Integers, SourceFile
from .coordinates import place
from .description import Description, claims_to_be_ours, read_description
from .encoding import COORDINATE_SCALAR, DELAY, DELAY_SCALAR, Field, Headers, X, Y, decode, scaled, size_of
from .floats import find_sample_format
from .index import TraceIndex
from .layout import FILE_HEADER_BYTES, Layout, find_layout
from .lines import find_lines
from .numbering import LineFields
from .text import TEXT_BYTES, cards
from .vertical import (
    checked_by_text,
    closest_delay,
    find_first_sample,
    find_interval,
    find_map_unit,
    find_unit,
    stored_delay,
    stored_interval,
)
from .weights import factors, find_weights

SAMPLED_TRACES = 2048
SAMPLED_RUN = 32
BINS_AT_ONCE = 2**17


class SegyVolume(Volume):
    trace_ordered = True

    def __init__(self, source: SourceFile, options: OpenOptions, progress: Progress) -> None:
        self._layout = layout = find_layout(source, options)
        text = cards(layout.binary.raw[:TEXT_BYTES])
        ours = read_description(text)
        self.findings = _layout_findings(layout, options)
        if claims_to_be_ours(text) and not ours:
            words = (
                "Damaged, or from a newer seisviz: the attribute and the exact geometry are not read from it."
            )
            self.findings.append(Finding("Text header", words, doubtful=True))
        self._kind = self._noted(find_sample_format(layout, trusted=bool(options.sample_format or ours)))
        sample = sampled_headers(layout)
        fields = self._noted(find_lines(layout, sample, text, options))
        numbered = fields.read(sample).any(axis=1)
        sample = sample.where(numbered) if numbered.any() else sample

        map_unit = options.map_unit or self._noted(find_map_unit(layout, text))
        z_unit = self._noted(find_unit(text, map_unit))
        if options.z_unit or options.domain not in (None, "time" if z_unit == "ms" else "depth"):
            z_unit = options.z_unit or ("ms" if options.domain == "time" else map_unit)
        exact = ours.geometry.z if ours and _still_sampled_as(ours, layout, sample) else None
        if exact:
            step = exact.step
            self.findings.append(Finding("Sample interval", f"{step:g} {z_unit}."))
        else:
            step = options.sample_interval or self._noted(find_interval(layout, sample, text, z_unit))

        self.index = TraceIndex(layout, fields, sample, options, progress)
        inside = self.index.covers(fields.read(sample))
        sample = sample.where(inside) if inside.any() else sample
        start = options.first_sample
        if exact:
            start = exact.start
            self.findings.append(Finding("First sample", f"{start:g} {z_unit}."))
        elif start is None:
            found = find_first_sample(layout, sample, fields, self.index.delays, z_unit)
            start = self._noted(checked_by_text(*found, text, step * (layout.samples - 1), z_unit))
        self.findings.append(self.index.finding)

        grid = unplaced(
            self.index.inlines, self.index.crosslines, Axis(start, step, layout.samples), z_unit, map_unit
        )
        self.geometry = self._noted(
            (ours and _as_described(grid, ours, sample, fields, options))
            or place(grid, sample, fields, text, options)
        )
        placed_by = self.findings[-1].choice
        taken = [*fields, *(Field(byte) for byte in (placed_by.x_byte, placed_by.y_byte) if byte)]
        self._weighted = self._noted(find_weights(layout, self._kind, sample, taken, options))
        if ours:
            self.name, self.unit, self.period, self.recipe = ours.name, ours.unit, ours.period, ours.recipe
        self.key = digest(
            "segy", str(real_path(source.path)), source.stamp, self._kind, fields, self._weighted
        )

    def _noted(self, result: tuple[Any, Finding | None]) -> Any:
        if result[1]:
            self.findings.append(result[1])
        return result[0]

    def read(self, region: Region) -> Floats:
        return self.read_every(region, (1, 1, 1))

    def read_every(self, region: Region, steps: Triple) -> Floats:
        values = np.empty(region.shape_of_every(steps), np.float32)
        rows, columns = (np.arange(region.start[axis], region.stop[axis], steps[axis]) for axis in (0, 1))
        most = max(BINS_AT_ONCE // max(len(columns), 1), 1)
        for first in range(0, len(rows) if values.size else 0, most):
            numbers = self.index.traces_at(rows[first : first + most], columns).ravel()
            self._fill(values[first : first + most].reshape(len(numbers), -1), numbers, region.start[2])
        return values

    def _fill(self, traces: Floats, numbers: Integers, first_sample: int) -> None:
        layout, size = self._layout, size_of(self._kind)
        order = None
        if numbers[0] < 0 or (numbers[1:] <= numbers[:-1]).any():
            missing = numbers < 0
            traces[missing] = np.nan
            order = np.argsort(numbers, kind="stable")[np.count_nonzero(missing) :]
            numbers = numbers[order]
        chunks = layout.records.chunks(
            numbers, layout.header_bytes + first_sample * size, traces.shape[1] * size
        )
        with np.errstate(over="ignore", invalid="ignore"):
            for part, raw in chunks:
                stored = decode(raw, self._kind, layout.binary.order)
                if self._weighted:
                    stored = stored * factors(layout, numbers[part])
                if order is None:
                    traces[part] = stored
                    blank_nulls(traces[part])
                else:
                    traces[order[part]] = blank_nulls(stored.astype(np.float32))


def _layout_findings(layout: Layout, options: OpenOptions) -> list[Finding]:
    whole = f"{layout.count:,} whole traces"
    if layout.spare_bytes and not options.accept_truncated:
        raise NeedsOptions(
            f"{layout.source.path} is cut short: it has {whole} and {layout.spare_bytes:,} bytes of another. "
            f"Copy it again, or open those traces with {named('accept_truncated')}."
        )
    text = f"SEG-Y, {layout.count:,} traces of {layout.samples:,} samples."
    if layout.spare_bytes:
        text = f"SEG-Y, cut short after {whole} of {layout.samples:,} samples."
    if layout.samples != layout.binary.at(3221):
        text += f" The binary header's count of {layout.binary.at(3221):,} does not fit the file."
    if layout.start > FILE_HEADER_BYTES:
        text += f" Extended text headers take {layout.start - FILE_HEADER_BYTES:,} bytes."
    order = "big" if layout.binary.order == ">" else "little"
    return [
        Finding("Format", text),
        Finding("Byte order", f"{order.capitalize()}-endian.", choice=OpenOptions(byte_order=order)),
    ]


def sampled_headers(layout: Layout) -> Headers:
    """Headers of live traces from all over the file: runs, to show the sorting, and single traces."""
    numbers = np.arange(min(layout.count, SAMPLED_TRACES))
    if layout.count > SAMPLED_TRACES:
        # Stepping by the golden ratio never falls into time with the length of a line.
        last = layout.count - SAMPLED_RUN
        singles = (np.arange(SAMPLED_TRACES // 2) * (5**0.5 - 1) / 2 % 1 * last).astype(np.int64)
        starts = np.r_[singles[: len(singles) // SAMPLED_RUN], last]
        numbers = np.union1d(singles, starts[:, None] + np.arange(SAMPLED_RUN))
    headers = layout.headers(numbers)
    live = headers.live & headers.raw.any(axis=1)
    return headers.where(live) if live.sum() >= min(8, (len(headers) + 1) // 2) else headers


def _still_sampled_as(ours: Description, layout: Layout, sample: Headers) -> bool:
    """Another program may have resampled one of our exports and kept its text header."""
    z = ours.geometry.z
    written = (closest_delay if ours.version == 1 else stored_delay)(z.start)
    same_start = (scaled(sample[DELAY], sample[DELAY_SCALAR]) == scaled(*written)).all()
    return bool(same_start) and layout.binary.at(3217) == stored_interval(z.step)


def _as_described(
    grid: Geometry, ours: Description, sample: Headers, fields: LineFields, options: OpenOptions
) -> tuple[Geometry, Finding] | None:
    """The unrounded map geometry of one of our exports, if the trace headers still agree with it."""
    stated = ours.geometry
    overruled = options.x_byte or options.y_byte or options.coordinate_type or options.coordinate_scalar
    stated_lines, found_lines = (
        [(axis.start, axis.last, axis.count) for axis in each.axes[:2]] for each in (stated, grid)
    )
    if overruled or stated_lines != found_lines:
        return None
    inlines, crosslines = fields.read(sample).T
    expected = stated.to_map(stated.inlines.index(inlines), stated.crosslines.index(crosslines))
    scalars = sample[COORDINATE_SCALAR]
    for field, wanted in zip((X, Y), expected, strict=True):
        if (np.abs(scaled(sample[field], scalars) - wanted) > scaled(1, scalars)).any():
            return None
    text = f"X at {X} and Y at {Y}." if stated.georeferenced else "Those assumed when the file was exported."
    geometry = replace(stated, z=grid.z, z_unit=grid.z_unit)
    return geometry, Finding("Coordinates", text, choice=OpenOptions(x_byte=X.byte, y_byte=Y.byte))
