"""Edits to a horizon. Each returns a new one, so undo is a matter of keeping the old."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .errors import SeisvizError
from .geometry import Geometry
from .horizon import Horizon
from .progress import check_cancelled

DEFAULT_MIN_COHERENCE = 0.8
"""How alike the wavelet must stay for tracking to go on."""
LARGEST_SMOOTHING_RADIUS = 10


def erased(horizon: Horizon, path: ArrayLike, radius_traces: float) -> Horizon:
    """Without the picks within `radius_traces` of a point or polyline of trace indices, or nearest to it."""
    gone, bends = np.zeros(horizon.shape, bool), np.array(path, float, ndmin=2)
    lengths = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(bends, axis=0).T))])
    for along in np.linspace(0, lengths[-1], math.ceil(lengths[-1]) + 1):
        check_cancelled()
        centre = np.array([np.interp(along, lengths, coordinate) for coordinate in bends.T])
        low, high = (
            np.clip(centre + reach, 0, gone.shape).astype(int)
            for reach in (-radius_traces, radius_traces + 2)
        )
        i, j = np.ogrid[low[0] : high[0], low[1] : high[1]]
        rubbed = np.hypot(i - centre[0], j - centre[1]) <= radius_traces
        rubbed |= (i == np.rint(centre[0])) & (j == np.rint(centre[1]))
        gone[low[0] : high[0], low[1] : high[1]] |= rubbed
    return _without(horizon, gone)


def _without(horizon: Horizon, gone: np.ndarray) -> Horizon:
    return horizon.changed(np.where(gone, np.nan, horizon.z), rubbed_out=horizon.rubbed_out | gone)


def erased_inside(horizon: Horizon, polygon: ArrayLike) -> Horizon:
    """Without the picks inside a polygon of trace indices."""
    corners = np.array(polygon, float, ndmin=2)
    if corners.shape[1:] != (2,) or len(corners) < 3 or not np.isfinite(corners).all():
        raise SeisvizError("A polygon needs three or more corners on the map. Add another corner.")
    rows, columns = horizon.shape
    crossings = np.zeros((rows, columns + 1), int)
    for (i, j), (next_i, next_j) in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        crossed = np.arange(*np.ceil(np.clip(sorted([i, next_i]), 0, rows)).astype(int))
        at = j + (crossed - i) / (next_i - i) * (next_j - j)
        crossings[crossed, np.ceil(at.clip(0, columns)).astype(int)] += 1
    return _without(horizon, crossings.cumsum(axis=1)[:, :-1] % 2 == 1)


def thickness(top: Horizon, base: Horizon) -> np.ndarray:
    """The vertical distance between two horizons, where both are picked. Horizons that cross are refused."""
    lines = [(each.geometry.axes[:2], each.geometry.z_unit) for each in (top, base)]
    if lines[0] != lines[1]:
        raise SeisvizError(f"{top.name} and {base.name} belong to different surveys. Open both on one.")
    refuse_crossing(top, base)
    return np.abs(base.z - top.z)


def refuse_crossing(one: Horizon, other: Horizon) -> None:
    """They may touch, as at a pinch-out, and so overlap by the half sample that picks can be off."""
    geometry, gap = one.geometry, np.nan_to_num(other.z - one.z)
    if np.sign(gap).sum() < 0:
        one, other, gap = other, one, -gap
    crossed = gap < -geometry.z.step / 2
    if crossed.any():
        i, j = np.unravel_index(gap.argmin(), gap.shape)
        raise SeisvizError(
            f"The horizons {one.name!r} and {other.name!r} cross on {crossed.sum():,} of their traces, "
            f"most at {trace_words(geometry, i, j)}, where {one.name!r} is {-gap[i, j]:.3g} "
            f"{geometry.z_unit} too deep. Erase or correct the picks there."
        )


def trace_words(geometry: Geometry, i: Any, j: Any) -> str:
    return f"inline {geometry.inlines.value(i):.10g}, crossline {geometry.crosslines.value(j):.10g}"


def smoothed(horizon: Horizon, radius_traces: int = 2, fault_samples: float = 1.5) -> Horizon:
    """With jitter averaged away over `radius_traces`, and lone mis-picks put back among their neighbours.

    Holes and planar dip are kept, and so are steps of more than about `fault_samples`.
    """
    if radius_traces not in range(1, LARGEST_SMOOTHING_RADIUS + 1) or not fault_samples > 0:
        raise SeisvizError(
            f"Smooth over 1 to {LARGEST_SMOOTHING_RADIUS} whole traces, with a fault step above zero."
        )
    radius, step = int(radius_traces), fault_samples * horizon.geometry.z.step
    z = _despiked(horizon.z, step)
    # The passes along the two axes add up to a round Gaussian.
    z = _averaged(_averaged(z, radius, step).T, radius, step).T
    return horizon.changed(z)


def _despiked(z: np.ndarray, step: float) -> np.ndarray:
    """A spike stands above, or below, all four neighbours; the edge of a fault block does not."""
    padded = np.pad(z, 1, constant_values=np.nan)
    around = [padded[:-2, 1:-1], padded[2:, 1:-1], padded[1:-1, :-2], padded[1:-1, 2:]]
    among = np.clip(z, np.min(around, axis=0), np.max(around, axis=0))
    return np.where(np.abs(z - among) > step / 4, among, z)


def _averaged(z: np.ndarray, radius: int, step: float) -> np.ndarray:
    """Along axis 0, over pairs of opposite neighbours: a plane is then unchanged, even beside a hole."""
    count = len(z)
    padded = np.pad(z, ((radius + 1, radius + 1), (0, 0)), constant_values=np.nan)
    slopes = np.diff(padded, axis=0)
    before, after = np.roll(slopes, 1, axis=0), np.roll(slopes, -1, axis=0)
    # A fault is a slope unlike those on both sides of it; steady dip, however steep, is not.
    unbroken = np.fmin(np.abs(slopes - before), np.abs(slopes - after)) <= step
    change, total, joined = np.zeros_like(z), np.ones_like(z), np.ones(z.shape, bool)
    for distance in range(1, radius + 1):
        check_cancelled()
        back, on = radius + 1 - distance, radius + 1 + distance
        bend = padded[back : back + count] + padded[on : on + count] - 2 * z
        joined &= unbroken[back : back + count] & unbroken[on - 1 : on - 1 + count]
        joined &= np.abs(bend) <= 2 * step
        weight = math.exp(-2 * (distance / (radius + 0.5)) ** 2)
        change += np.where(joined, weight * bend, 0)
        total += 2 * weight * joined
    return z + change / total
