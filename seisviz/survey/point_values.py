"""A volume's values at scattered points, such as those of a well."""

import numpy as np
from numpy.typing import NDArray

from .progress import check_cancelled
from .region import Region, triple
from .volume import Floats, Volume

_CELL = (12, 12, 128)
"""Points that share a cell are read as one box."""


def values_at(volume: Volume, indices: NDArray[np.float64]) -> Floats:
    """At (n, 3) fractional indices: bilinear between traces and cubic between samples.

    NaN outside the survey and where the nearest sample is missing. Only small boxes are read.
    """
    last, places = np.subtract(volume.shape, 1), indices.round(6)
    slack = np.array([0.5, 0.5, 1e-3])
    inside = np.flatnonzero(((places >= -slack) & (places <= last + slack)).all(axis=1))
    values = np.full(len(places), np.nan, np.float32)
    places = np.clip(places, 0, last)
    cells = np.ravel_multi_index(tuple((places[inside] // _CELL).astype(np.intp).T), volume.shape)
    for cell in np.unique(cells):
        check_cancelled()
        near = inside[cells == cell]
        low, high = np.floor(places[near].min(axis=0)), np.ceil(places[near].max(axis=0)) + 1
        box = Region(triple(low), triple(high)).grown((0, 0, 2)).clipped(volume.geometry.region)
        values[near] = _interpolated(volume.read(box), places[near] - box.start, volume)
    return values


def _interpolated(box: Floats, places: NDArray[np.float64], volume: Volume) -> NDArray[np.float64]:
    box = np.pad(box, [(0, 1), (0, 1), (1, 2)], constant_values=np.nan)
    i, j, k = np.floor(places + 0.5).astype(np.intp).T
    nearest = box[i, j, k + 1].astype(float)
    (i, j, k), (u, v, w) = np.floor(places).astype(np.intp).T, (places % 1).T
    total, weights = np.zeros((2, 4, len(places)))
    for row, row_weight in (i, 1 - u), (i + 1, u):
        for column, column_weight in (j, 1 - v), (j + 1, v):
            change = box[row, column, k + np.arange(4)[:, None]] - nearest
            if volume.period:
                change = (change + volume.period / 2) % volume.period - volume.period / 2
            total += row_weight * column_weight * np.nan_to_num(change)
            weights += row_weight * column_weight * np.isfinite(change)
    before, above, below, after = total / np.where(weights > 0, weights, np.nan)
    bend = (2 - w) * (before - 2 * above + below) + (1 + w) * (above - 2 * below + after)
    change = above + w * (below - above) - w * (1 - w) / 6 * np.nan_to_num(bend)
    if volume.name != Volume.name:
        # An attribute must not overshoot its range, as a waveform may between samples.
        change = np.clip(change, np.minimum(above, below), np.maximum(above, below))
    values = nearest + np.nan_to_num(change)
    return (values % volume.period).astype(np.float32) % volume.period if volume.period else values
