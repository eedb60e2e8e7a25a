"""Which trace lies in which bin, from one pass over the trace headers.

Traces are held as runs of neighbours along a line, so a sorted file of any size needs almost no memory.
segyio is not used: it refuses ragged surveys, and holds the GIL throughout.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.disk_cache import Folder
from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import Axis
from seisviz.survey.progress import Progress
from seisviz.survey.volume import digest

from ..findings import Finding, NeedsOptions
from ..limits import MAX_RUNS, MOST_REPEATED, grid_fault
from ..options import OpenOptions
from ..records import Integers
from .encoding import DELAY, TRACE_CODE, Headers, commonest
from .layout import Layout
from .numbering import LineFields
from .readings import BOTH_BYTES, MOST_OVERLAP

SCAN_TRACES = 2**16
SCAN_BYTES = 128 * 2**20
RUN = np.dtype([("trace", "i8"), ("count", "i4"), ("first", "i4", 2), ("live", "?")])
KEPT_SCAN_BYTES = 2**28
"""The scan of a file this large is kept on disk."""


class Sorting(NamedTuple):
    axis: int
    """The array axis along which one trace follows another."""
    step: int
    """By how much that line number changes."""

    @classmethod
    def of(cls, lines: NDArray[np.float64], numbers: Integers) -> "Sorting":
        hops = np.diff(lines, axis=0)[np.diff(numbers) == 1]
        along = [hops[(hops[:, 1 - axis] == 0) & (hops[:, axis] != 0), axis] for axis in (0, 1)]
        axis = int(len(along[1]) >= len(along[0]))
        return cls(axis, int(commonest(along[axis])) or 1)

    def last(self, runs: np.ndarray) -> Integers:
        lines = runs["first"].astype(np.int64)
        lines[:, self.axis] += (runs["count"].astype(np.int64) - 1) * self.step
        return lines

    def axes(self, runs: np.ndarray) -> tuple[Axis, Axis]:
        ends = np.concatenate([runs["first"], self.last(runs)])
        low, high = ends.min(axis=0), ends.max(axis=0)
        steps = np.gcd.reduce(ends - low, axis=0)
        if (runs["count"] > 1).any():
            steps[self.axis] = np.gcd(steps[self.axis], self.step)
        inlines, crosslines = (
            Axis(start, step or 1, (stop - start) // (step or 1) + 1)
            for start, stop, step in zip(low.tolist(), high.tolist(), steps.tolist(), strict=True)
        )
        return inlines, crosslines


class TraceIndex:
    def __init__(
        self, layout: Layout, fields: LineFields, sample: Headers, options: OpenOptions, progress: Progress
    ) -> None:
        path = layout.source.path
        self._sorting = sorting = Sorting.of(fields.read(sample), sample.numbers)
        if len(sample) < layout.count:  # refuse nonsense now, not after reading the whole file
            _placeable(path, fields, _runs(sample, fields, sorting), sorting, layout.count, options)
        runs, self.delays = _recalled_scan(layout, fields, sorting, progress)
        dead = int(runs["count"][~runs["live"]].sum())
        runs = _placeable(path, fields, runs, sorting, None, options)
        self.inlines, self.crosslines = sorting.axes(runs)
        runs = runs[runs["live"]]
        placed = int(runs["count"].sum())
        self._arrange(runs)
        self.live = int((self._stops - self._starts).sum())
        if placed - self.live > max(MOST_REPEATED * placed, 1):
            _check_overlap(path, fields, placed, self.live, sample.offsets_differ, options)
        self.finding = self._outline(dead, placed - self.live, layout.count - dead - placed, runs)

    def _bins(self, rows: Integers, columns: Integers) -> Integers:
        """Bins are numbered in the direction in which the file runs."""
        along, across = (columns, rows) if self._sorting.axis else (rows, columns)
        length = (self.inlines, self.crosslines)[self._sorting.axis].count
        return across * length + (along if self._sorting.step > 0 else length - 1 - along)

    def _arrange(self, runs: np.ndarray) -> None:
        axes = self.inlines, self.crosslines
        rows, columns = (
            (runs["first"][:, n].astype(np.int64) - int(axis.start)) // int(axis.step)
            for n, axis in enumerate(axes)
        )
        starts, counts, traces = self._bins(rows, columns), runs["count"].astype(np.int64), runs["trace"]
        if (hop := abs(self._sorting.step) // int(axes[self._sorting.axis].step)) > 1:
            # Most traces skip bins that a few others fill, so each trace is a run of its own.
            _check_runs(int(counts.sum()))
            within = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
            starts, traces = np.repeat(starts, counts) + hop * within, np.repeat(traces, counts) + within
            counts = np.ones_like(starts)
        order = np.argsort(starts, kind="stable")
        starts, stops, shifts = starts[order], (starts + counts)[order], (traces - starts)[order]
        starts[1:] = np.maximum(starts[1:], np.maximum.accumulate(stops)[:-1])
        kept = starts < stops
        # An empty run at the front gives every bin a run to look in.
        self._starts, self._stops, self._shifts = (np.r_[-1, each[kept]] for each in (starts, stops, shifts))

    def covers(self, lines: NDArray[np.float64]) -> NDArray[np.bool_]:
        inside = [
            (numbers >= axis.start) & (numbers <= axis.last)
            for numbers, axis in zip(lines.T, (self.inlines, self.crosslines), strict=True)
        ]
        return inside[0] & inside[1]

    def traces_at(self, rows: Integers, columns: Integers) -> Integers:
        """The trace number for each row and column, or -1 where there is no live trace."""
        bins = self._bins(rows[:, None], columns[None, :])
        if bins.size:
            # Most rows lie within one run, and then only their ends need be looked up.
            low, high = bins.min(axis=1), bins.max(axis=1)
            run = np.searchsorted(self._starts, low, side="right") - 1
            if (high < self._stops[run]).all():
                return bins + self._shifts[run, None]
        run = np.searchsorted(self._starts, bins, side="right") - 1
        return np.where(bins < self._stops[run], bins + self._shifts[run], -1)

    def _outline(self, dead: int, repeated: int, strays: int, runs: np.ndarray) -> Finding:
        bins = self.inlines.count * self.crosslines.count
        text = f"{self.live:,} live traces in {bins:,} bins" + (f"; {dead:,} marked dead." if dead else ".")
        doubts = []
        if not self.live:
            doubts.append("There is nothing to show.")
        if repeated:
            doubts.append(
                f"Left out: {repeated:,} that fall in a bin already taken, as where merged stacks overlap."
            )
        if strays:
            doubts.append(f"Left out: {strays:,} whose line numbers are blank or far outside the survey.")
        across = 1 - self._sorting.axis
        lines = (self.inlines, self.crosslines)[across].count
        if (
            self.live
            and not dead
            and (self.live < 0.1 * bins or 3 * len(np.unique(runs["first"][:, across])) < lines)
        ):
            doubts.append("So empty a grid may come of a few wrong line numbers: check the outline.")
        return Finding("Outline", " ".join([text, *doubts]), bool(doubts))


def _check_overlap(
    path: Path, fields: LineFields, traces: int, bins: int, offsets_differ: bool, options: OpenOptions
) -> None:
    """Merged stacks pass; gathers do not. Naming the line numbers vouches for a doubtful case."""
    vouched = bool(options.inline_byte and options.crossline_byte)
    repeated = 1 - bins / traces
    if repeated < MOST_OVERLAP and (vouched or not offsets_differ):
        return
    if repeated == MOST_OVERLAP and vouched and not offsets_differ:
        return
    cure = "those are not its line numbers" if vouched else f"set {BOTH_BYTES}"
    raise NeedsOptions(
        f"{path} looks pre-stack: with {fields}, {traces:,} traces fall in {bins:,} bins. Stack it first. "
        f"If it holds several stacks, export one alone; if just one, {cure}."
    )


def _runs(headers: Headers, fields: LineFields, sorting: Sorting) -> np.ndarray:
    lines = np.clip(np.rint(fields.read(headers)), -(2**31), 2**31 - 1)
    live = headers.live | TRACE_CODE.overlaps(*fields)
    along, across = lines[:, sorting.axis], lines[:, 1 - sorting.axis]
    blank = (along == 0) & (across == 0)
    breaks = (np.diff(along) != sorting.step) | (np.diff(across) != 0) | (np.diff(headers.numbers) != 1)
    starts = np.flatnonzero(np.r_[True, breaks | (live[1:] != live[:-1]) | blank[1:] | blank[:-1]])
    runs = np.empty(len(starts), RUN)
    runs["trace"], runs["count"] = headers.numbers[starts], np.diff(np.r_[starts, len(headers)])
    runs["first"], runs["live"] = lines[starts], live[starts]
    return runs


def _recalled_scan(
    layout: Layout, fields: LineFields, sorting: Sorting, progress: Progress
) -> tuple[np.ndarray, set[float]]:
    source = layout.source
    if source.size < KEPT_SCAN_BYTES:
        return _scan(layout, fields, sorting, progress)
    reading = source.stamp, layout.start, layout.stride, layout.count, layout.binary.order, fields, sorting
    folder = Folder([source.path], digest("scan", reading))
    runs, delays = folder.read("runs"), folder.read("delays")
    if runs is not None and delays is not None:
        return np.frombuffer(runs, RUN), set(np.frombuffer(delays).tolist())
    scanned = _scan(layout, fields, sorting, progress)
    folder.write("runs", [scanned[0].tobytes()])
    folder.write("delays", [np.array([*scanned[1]], float).tobytes()])
    return scanned


def _scan(
    layout: Layout, fields: LineFields, sorting: Sorting, progress: Progress
) -> tuple[np.ndarray, set[float]]:
    """All the runs, and some of the delays that live traces have: more than one if they differ."""
    chunk = max(min(SCAN_TRACES, SCAN_BYTES // layout.stride), 1)
    pieces, total, delays = [], 0, set()
    for first in range(0, layout.count, chunk):
        progress(first / layout.count)
        headers = layout.headers(np.arange(first, min(first + chunk, layout.count)))
        pieces.append(_runs(headers, fields, sorting))
        _check_runs(total := total + len(pieces[-1]))
        numbered = np.repeat(pieces[-1]["live"] & pieces[-1]["first"].any(axis=1), pieces[-1]["count"])
        if len(stated := headers[DELAY][numbered]):
            delays |= {float(stated.min()), float(stated.max())}
    return np.concatenate(pieces), delays


def _check_runs(count: int) -> None:
    if count > MAX_RUNS:
        raise SeisvizError(
            f"The file has more than {MAX_RUNS:,} traces out of order, which is the limit. Sort it by line."
        )


def _placeable(
    path: Path,
    fields: LineFields,
    runs: np.ndarray,
    sorting: Sorting,
    traces: int | None,
    options: OpenOptions,
) -> np.ndarray:
    """The runs that make up the grid. `traces` is the file's total when these are only a sample."""

    def shape(some: np.ndarray) -> tuple[int, int]:
        inlines, crosslines = sorting.axes(some)
        return inlines.count, crosslines.count

    def fault(some: np.ndarray) -> str | None:
        return grid_fault(*shape(some), traces or int(some["count"].sum()))

    numbered = runs["first"].any(axis=1)
    if not numbered.any():
        if len(runs) > 1:
            raise NeedsOptions(f"With {fields}, every line number in {path} is zero. Change {BOTH_BYTES}.")
        return runs
    kept = numbered & runs["live"] if (numbered & runs["live"]).any() else numbered
    if fault(runs[kept]):  # a crop is the way to shed a few wild traces
        inside, last = kept.copy(), sorting.last(runs)
        for axis, limits in enumerate((options.inline_range, options.crossline_range)):
            if limits:
                ends = runs["first"][:, axis], last[:, axis]
                inside &= (np.maximum(*ends) >= limits[0]) & (np.minimum(*ends) <= limits[1])
        kept = inside if inside.any() else kept
    # Dead and unnumbered traces often carry junk, so they widen the grid only as far as they fill it.
    lone_zero = ~numbered & (np.count_nonzero(~numbered & runs["live"]) == 1) & runs["live"]
    for extra in (numbered & ~runs["live"] & ~kept, lone_zero):
        if extra.any():
            (rows, columns), (wide_rows, wide_columns) = shape(runs[kept]), shape(runs[kept | extra])
            if wide_rows * wide_columns <= rows * columns + 4 * (traces or int(runs["count"][extra].sum())):
                kept = kept | extra
    if problem := fault(runs[kept]):
        raise NeedsOptions(
            f"With {fields}, {path} makes {problem}. If those are not its line numbers, "
            f"{options.advice('inline_byte', 'crossline_byte')}. To crop away a few misnumbered traces, "
            f"{options.advice('inline_range', 'crossline_range')}."
        )
    return runs[kept]
