"""Filling between picked inlines and crosslines, however they are spaced.

The lines of one direction are joined straight across, and the result is bent to pass through the ties: a
Coons patch in each cell. Each function works on lines that are rows, and is given the transpose for ties.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import binary_opening, maximum_filter1d

from seisviz.survey.progress import check_cancelled

Doubles = NDArray[np.float64]
Mask = NDArray[np.bool_]
_SHORTEST_LINE = 6
_WIDEST_STRIDE = 5
"""Of picks along a line."""
_WIDEST_GAP = 2.5
"""In usual spacings of the lines."""


class _Family(NamedTuple):
    """What the lines of one direction say about each trace."""

    between: Doubles
    breaks: Mask
    holes: Mask
    """The breaks, widened to the lines on either side."""
    spacing: float


def filled_lattice(z: Doubles, fewest_lines: int) -> Doubles | None:
    """`z` with the traces between its lines filled, or None if it was not picked along lines."""
    solid = _opened(np.isfinite(z), 3, 3)
    thin = np.isfinite(z) & ~solid
    if not thin.any():
        return None
    z = _joined(_joined(z, thin).T, thin.T).T
    thin = np.isfinite(z) & ~solid
    rows, columns = _drawn(thin), _drawn(thin.T).T
    lines = rows.any(axis=1).sum() + columns.any(axis=0).sum()
    # The ragged edges of a tracked surface are thin too, but seldom straight.
    if lines < fewest_lines or 2 * (rows | columns).sum() < thin.sum():
        return None
    across, along = _family(z, rows, columns, solid), _family(z.T, columns.T, rows.T, solid.T)
    if np.isfinite(along.between).sum() > np.isfinite(across.between).sum():
        return _blended(z.T, along, across).T
    return _blended(z, across, along)


def _opened(mask: Mask, height: int, width: int) -> Mask:
    """The part of `mask` that boxes of this size can cover."""
    check_cancelled()
    return binary_opening(mask, np.ones((height, width), bool))


def _standing_out(thin: Mask) -> Mask:
    """The rows with many more picks than those beside them."""
    counts = np.pad(thin.sum(axis=1), 2)
    before, after = np.minimum(counts[:-4], counts[1:-3]), np.minimum(counts[3:-1], counts[4:])
    return counts[2:-2] >= np.maximum(1.6 * np.maximum(before, after), _SHORTEST_LINE)


def _joined(z: Doubles, thin: Mask) -> Doubles:
    """Makes continuous the lines that were picked at every second trace or so."""
    z = z.copy()
    for row in np.flatnonzero(_standing_out(thin)):
        picked = np.flatnonzero(thin[row])
        gaps = np.diff(picked)
        stride = np.bincount(gaps).argmax()
        if 1 < stride <= _WIDEST_STRIDE and np.mean(gaps == stride) > 0.6:
            missing = picked[0] + np.flatnonzero(np.repeat(gaps <= stride, gaps))
            missing = missing[np.isnan(z[row, missing])]
            z[row, missing] = np.interp(missing, picked, z[row, picked])
    return z


def _drawn(thin: Mask) -> Mask:
    """The picks that run along lines."""
    is_line = _standing_out(thin) & _opened(thin, 1, _SHORTEST_LINE).any(axis=1)
    return _opened(thin, 1, 3) & is_line[:, None]


def _neighbours(known: Mask) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """The nearest known row at or before each place, and at or after it; else -1 or the row count."""
    check_cancelled()
    rows = np.arange(len(known), dtype=np.int32)[:, None]
    before = np.maximum.accumulate(np.where(known, rows, -1))
    return before, np.minimum.accumulate(np.where(known, rows, len(known))[::-1])[::-1]


def _at(values: NDArray[np.generic], rows: NDArray[np.int32]) -> NDArray:
    return np.take_along_axis(values, np.clip(rows, 0, len(values) - 1), axis=0)


def _breaks(picked: Mask, drawn: Mask, ties: Mask, solid: Mask) -> Mask:
    """Where a line was left unpicked on purpose, as at a fault, rather than being a short infill."""
    breaks = np.zeros_like(picked)
    lines = np.flatnonzero(drawn.any(axis=1))
    lengths = np.asarray(picked[lines].sum(axis=1))
    for place, row in enumerate(lines):
        is_full = lengths[place] >= 0.8 * lengths[max(place - 4, 0) : place + 5].max()
        changes = np.flatnonzero(np.diff(drawn[row] | solid[row], prepend=True, append=True))
        for start, stop in changes.reshape(-1, 2):
            is_inner = start > 0 and stop < picked.shape[1]
            # Where a tie is picked across the gap, the surface is there.
            if (is_full or (is_inner and stop - start < lengths[place])) and not ties[row, start:stop].any():
                breaks[row, start:stop] = ~picked[row, start:stop]
    return breaks


def _family(z: Doubles, drawn: Mask, ties: Mask, solid: Mask) -> _Family:
    picked = np.isfinite(z)
    anchors = solid | (picked & drawn.any(axis=1, keepdims=True))
    before, after = _neighbours(anchors)
    width = after - before
    is_gap: Mask = (before >= 0) & (after < len(z)) & (width > 0) & ~(_at(solid, before) & _at(solid, after))
    breaks = _breaks(picked, drawn, ties, solid)
    last_break, next_break = _neighbours(breaks)
    holes = breaks | (is_gap & ((last_break > before) | (next_break < after)))
    is_gap &= ~holes & (_at(~solid, before) | _at(drawn, after)) & (_at(~solid, after) | _at(drawn, before))
    opens: Mask = is_gap & (before == np.arange(len(z))[:, None] - 1)
    spacing = _usual_spacing(before[opens], width[opens])
    share = (np.arange(len(z))[:, None] - before) / np.maximum(width, 1)
    between = _at(z, before) * (1 - share) + _at(z, after) * share
    return _Family(
        np.where(anchors | (is_gap & (width <= _WIDEST_GAP * spacing)), between, np.nan),
        breaks,
        holes,
        spacing,
    )


def _usual_spacing(starts: NDArray[np.int32], widths: NDArray[np.int32]) -> float:
    """The widest but one: infill lines make narrower gaps, and the widest may part two picked areas."""
    gaps, counts = np.unique(widths.astype(np.int64) << 32 | starts, return_counts=True)
    widest = gaps[counts >= 3] >> 32
    if not widest.size:
        return 0.0
    return float(min(widest[-2 if len(widest) > 2 else -1], 10 * np.median(widest)))


def _blended(z: Doubles, lines: _Family, ties: _Family) -> Doubles:
    misfit = (z - lines.between).T
    before, after = _neighbours(np.isfinite(misfit))
    reach = max(_WIDEST_GAP * ties.spacing, lines.spacing, 1)
    is_closed = (before >= 0) & (after < len(misfit)) & (after - before <= reach)
    # Beyond the last tie, its misfit fades out over one spacing of the lines.
    fade = np.where(is_closed, np.maximum(after - before, 1), max(lines.spacing, 1))
    bend = np.zeros_like(misfit)
    for tie in before, after:
        weight = np.maximum(1 - np.abs(np.arange(len(misfit))[:, None] - tie) / fade, 0)
        bend += np.where((tie >= 0) & (tie < len(misfit)), weight * _at(misfit, tie), 0)
    filled = np.where(np.isnan(lines.between), ties.between.T, lines.between + bend.T)
    # Ties lie far apart, and a hole from one to the next would look like a fault of its own.
    near_break = maximum_filter1d(ties.breaks, int(lines.spacing) | 1, axis=0)
    filled[lines.holes | (ties.holes & near_break).T] = np.nan
    return np.where(np.isnan(z), filled, z)
