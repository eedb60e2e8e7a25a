"""Telling a 2D line by the path that its traces follow."""

import numpy as np

from ..findings import Finding
from ..limits import MOST_REPEATED
from ..options import named
from .encoding import CDP, Headers
from .fitting import Points, lattice_step
from .numbering import LineFields

MOST_WINDING = 3
"""The length of a crooked line over the diagonal of its map. A 3D survey's is about its count of lines."""


def is_one_path(traces: Headers, points: Points) -> bool:
    """Whether these traces, at these points, run across the map once, in the file's order or the CDPs'."""
    if len(points) < 3 or not np.ptp(points, axis=0).any() or _in_gathers(traces, points):
        return False
    orders = [np.arange(len(points))]
    if _mostly_distinct(traces[CDP]):
        orders.append(np.argsort(traces[CDP], kind="stable"))
    return any(_winding(points[order]) <= MOST_WINDING for order in orders)


def is_unbroken(traces: Headers, points: Points) -> bool:
    """Whether each trace lies next to the last, however the path winds."""
    hops = np.hypot(*np.diff(points, axis=0).T) / np.diff(traces.numbers)
    if not hops.any() or traces.offsets_differ or _in_gathers(traces, points):
        return False
    longest, extent = np.quantile(hops, 0.998, method="lower"), np.hypot(*np.ptp(points, axis=0))
    return bool(longest <= min(4 * hops[hops > 0].mean(), extent / 20))


def _winding(points: Points) -> float:
    if len(points) > 20:  # a lone wild position is no detour
        points = np.median([points[:-2], points[1:-1], points[2:]], axis=0)
    extent = np.hypot(*np.ptp(points, axis=0))
    return float(np.hypot(*np.diff(points, axis=0).T).sum() / extent) if extent else np.inf


def _in_gathers(traces: Headers, points: Points) -> bool:
    """Positions also repeat where they are logged less often than traces, so more evidence is needed."""
    adjacent = np.diff(traces.numbers) == 1
    still = adjacent & ~np.diff(points, axis=0).any(axis=1)
    if not traces.offsets_differ:
        still &= (np.diff(traces[CDP]) == 0) & (np.ptp(traces[CDP]) > 0)
    return bool(still.sum() > 0.3 * adjacent.sum())


def _mostly_distinct(values: np.ndarray) -> bool:
    return len(values) > 1 and len(values) - len(np.unique(values)) <= max(MOST_REPEATED * len(values), 1)


def as_line(
    sample: Headers, traces: int, points: Points | None, doubtful: bool
) -> tuple[LineFields, Finding]:
    """`points` holds a position for each trace of the sample, if there are any."""
    cdps = sample[CDP]
    by_cdp = _mostly_distinct(cdps) and bool(np.ptp(cdps) < 2 * traces * lattice_step(cdps))
    if by_cdp and points is not None:  # only a trace that truly repeats another may be left out
        by_cdp = len(np.unique(np.column_stack([cdps, points]), axis=0)) == len(np.unique(cdps))
    reason = "None found" if points is None else "The traces follow one path"
    numbering = f"by the CDP at {CDP}" if by_cdp else "from 1"
    text = f"{reason}, so this is taken as a 2D line: one inline, with its traces numbered {numbering}."
    if doubtful:
        text += f" If it is a 3D survey, set {named('inline_byte', 'crossline_byte')}."
    return LineFields(None, CDP if by_cdp else None), Finding("Line numbers", text, doubtful)
