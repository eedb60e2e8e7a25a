"""Throw: the shift that best matches the reflections of a fault's two walls."""

import math
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from seisviz.attributes.step import Step
from seisviz.engine.graph import pull
from seisviz.survey.region import Region, triple
from seisviz.survey.volume import Floats

from .sheet import Grid, Mask, Sheet

_NEAR, _FAR = 3.25, 7.0
"""Traces from the fault. Each wall is read twice, so that the dip of its beds is not taken for throw."""
_COLUMNS_AT_ONCE = 16
_LARGEST_THROW = 12
"""In nodes of the likelihood, which makes about three periods."""
_LARGEST_DOUBT = 0.15
"""In correlation, against the largest lag: of two cycles that match alike, the nearer is likelier."""


class Match(NamedTuple):
    """At each node of a sheet."""

    throw: Grid
    """In samples; positive where the hanging wall is down."""
    fit: Grid
    """The walls' correlation at that throw."""
    unbroken: Grid
    """The same if the beds ran straight through."""
    live: Mask


def matched_walls(sheet: Sheet, signal: Step) -> Match:
    from .lags_kernel import correlations

    most, steepest = _LARGEST_THROW * sheet.cell, 5 * sheet.cell
    edges = np.ceil(sheet.samples(np.arange(sheet.out.shape[1] + 1) - 0.5)).astype(np.int64)
    samples = np.arange(edges[0] - most // 2, edges[-1] + most // 2)
    edges -= samples[0]
    walls = _walls(sheet, signal, samples)
    far_foot, foot, hanging, far_hanging = _balanced(walls, 3 * sheet.cell)
    within = correlations(far_foot, foot, edges, steepest) + correlations(
        hanging, far_hanging, edges, steepest
    )
    beds, across = _best_lags(within, sheet.on)[0], correlations(foot, hanging, edges, most)
    lags, fit = _best_lags(across, sheet.on)
    dip = smoothed(beds, sheet.on, 2.0) * 2 * _NEAR / (_FAR - _NEAR)
    unbroken = ndimage.map_coordinates(across, [*np.indices(dip.shape), dip + most], float, order=1)
    live = np.isfinite(np.fmax(*walls[1:3, :, edges[:-1] + 1]))
    return Match(smoothed(lags - dip, sheet.on, 1.0), fit, unbroken, live)


def _walls(sheet: Sheet, signal: Step, samples: np.ndarray) -> Floats:
    """(4, along, samples): the amplitudes on copies of the sheet, moved to either side. NaN if unread."""
    down = sheet.nodes(samples)
    offsets = np.array([-_FAR, -_NEAR, _NEAR, _FAR])[:, None, None, None] * sheet.frame[1]
    walls = np.full((4, len(sheet.out), len(samples)), np.nan, np.float32)
    margin = _LARGEST_THROW / 2
    for first in range(0, len(sheet.out), _COLUMNS_AT_ONCE):
        columns = np.arange(first, min(first + _COLUMNS_AT_ONCE, len(sheet.out)))
        used = np.flatnonzero(sheet.on[max(first - 2, 0) : columns[-1] + 3].any(axis=0))
        if not used.size:
            continue
        rows = np.flatnonzero((down > used[0] - margin) & (down < used[-1] + margin))
        # A tall, gentle fault has a wide box, so it is read in parts.
        for part in np.array_split(rows, math.ceil(len(rows) / 128)):
            points = sheet.indices(*np.meshgrid(columns, down[part], indexing="ij")) + offsets
            points[..., 2] = samples[part]
            low, high = np.floor(points.min(axis=(0, 1, 2))), np.floor(points.max(axis=(0, 1, 2))) + 2
            box = Region(triple(low), triple(high)).clipped(signal.geometry.region)
            if box.size:
                at = np.moveaxis(points - box.start, -1, 0)
                values = ndimage.map_coordinates(pull(signal, box), at, order=1, cval=np.nan)
                walls[:, columns[:, None], part] = values
    return walls


def _balanced(walls: Floats, height: int) -> Floats:
    """With unit energy everywhere, so that one bright reflector does not decide; 0 where missing."""
    live = np.isfinite(walls)
    values = np.where(live, walls, 0).astype(float)
    energy, share = (ndimage.convolve1d(each, np.hanning(4 * height + 1)) for each in (values**2, live * 1.0))
    return np.divide(values, np.sqrt(energy / np.maximum(share, 1e-9)), out=values, where=energy > 0).astype(
        np.float32
    )


def _best_lags(correlations: Floats, on: Mask) -> tuple[Grid, Grid]:
    """The lag at each node and its correlation. Lags must change slowly, so they do not jump a cycle."""
    from .lags_kernel import best_path_scores

    doubt = np.abs(np.linspace(-_LARGEST_DOUBT, _LARGEST_DOUBT, correlations.shape[2], dtype=np.float32))
    scores = best_path_scores((correlations - doubt) * on[..., None])
    scores = best_path_scores(np.ascontiguousarray(scores.transpose(1, 0, 2))).transpose(1, 0, 2)
    best = scores[..., 1:-1].argmax(axis=2)[..., None] + 1
    before, peak, after = (np.take_along_axis(correlations, best + side, 2)[..., 0] for side in (-1, 0, 1))
    offset = ((after - before) / np.maximum(4 * peak - 2 * (before + after), 1e-6)).clip(-1, 1)
    return best[..., 0] + offset - correlations.shape[2] // 2, peak.astype(float)


def smoothed(values: Grid, on: Mask, scale: float) -> Grid:
    total, share = (ndimage.gaussian_filter(each, scale) for each in (values * on, on * 1.0))
    return total / np.maximum(share, 1e-9)
