"""Carrying a horizon over faults: from the picks on one wall, by the throw, to the other wall."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree

from seisviz.survey.horizon_cuts import Cuts
from seisviz.survey.volume import Floats

Array = NDArray[Any]

_CLEARANCE = 4
"""Traces. Nearer to a sloping fault than this, a wavelet holds some of each wall."""
_NEIGHBOURS, _NEIGHBOURHOOD = 7, 8.0


class Leaps(NamedTuple):
    """A row for each."""

    starts: Array
    """The picked trace."""
    ends: Array
    """The trace beyond the fault."""
    samples: Array
    """Where the reflector should be on it."""


def leaps(picks: Floats, cuts: Cuts) -> Leaps:
    """From wherever the horizon, carried on at its own dip, meets a fault with no pick beyond it."""
    found = [Leaps(np.empty((0, 2), int), np.empty((0, 2), int), np.empty(0))]
    for axis, crossings in enumerate(cuts.along[:2]):
        # Each piece of a fault is taken along the lines that cut it more squarely.
        square = np.abs(crossings.normals[:, axis]) >= np.abs(crossings.normals[:, 1 - axis])
        i, j, k = np.unravel_index(crossings.voxels[square], cuts.shape)
        normals, throws = crossings.normals[square], crossings.throws[square]
        for way in (1, -1):
            step = way * np.eye(2, dtype=int)[axis]
            starts = np.column_stack([i, j]) + (way < 0) * np.abs(step) - _CLEARANCE * step
            near = _at(picks, starts)
            close = np.abs(near - k) < 3 * _CLEARANCE
            starts, near, normal = starts[close], near[close], normals[close]
            dip = np.nan_to_num((near - _at(picks, starts - 3 * step)) / 3)
            jump = throws[close] * np.sign(way * normal[:, axis])
            heave = -jump * normal[:, 2] / (way * normal[:, axis])
            distance = 2 * _CLEARANCE + 1 + np.rint(heave.clip(-_CLEARANCE, 60)).astype(int)
            ends = starts + distance[:, None] * step
            meets = np.abs(near + (_CLEARANCE + 0.5) * dip - k[close]) <= 0.6
            meets &= np.isnan(_at(picks, ends, outside=0))
            found.append(Leaps(starts[meets], ends[meets], (near + jump + 0.7 * dip * distance)[meets]))
    return Leaps(*map(np.concatenate, zip(*found, strict=True)))


def agreed(ends: Array, samples: Array, fits: Array, period: float) -> Array:
    """Each landing's correlation, held down to the mean of those around it: one may be high by chance."""
    distances, around = cKDTree(ends).query(ends, _NEIGHBOURS, distance_upper_bound=_NEIGHBOURHOOD)
    present = np.isfinite(distances)
    around = np.where(present, around, 0)
    alike = present & (np.abs(samples[around] - samples[:, None]) < period / 2)
    return np.minimum(fits, (alike * fits[around]).sum(axis=1) / np.maximum(present.sum(axis=1), 4))


def _at(picks: Floats, traces: Array, outside: float = math.nan) -> Array:
    inside = ((traces >= 0) & (traces < picks.shape)).all(axis=1)
    return np.where(inside, picks[tuple((traces * inside[:, None]).T)], outside)
