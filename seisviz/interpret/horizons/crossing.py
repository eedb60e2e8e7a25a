"""Carrying a horizon over faults: from the picks on one wall, by the throw, to the other wall."""

import itertools
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree

from seisviz.survey.horizon_cuts import Cuts
from seisviz.survey.volume import Floats

Array = NDArray[Any]

_CLEARANCES = {4: 0.1, 8: -0.03}
"""Traces from a fault, and what is added to a match there. Nearer, a wavelet holds some of each wall.

The walls may be less alike than neighbours are. The long leap clears a broken zone, but errs more easily.
"""
_NEIGHBOURS, _NEIGHBOURHOOD = 7, 8.0


class Leaps(NamedTuple):
    """A row for each."""

    starts: Array
    """The picked trace."""
    ends: Array
    """The trace beyond the fault."""
    samples: Array
    """Where the reflector should be on it."""
    allowances: Array


def leaps(picks: Floats, cuts: Cuts) -> Leaps:
    """From wherever the horizon, carried on at its own dip, meets a fault with no pick beyond it."""
    found = [Leaps(np.empty((0, 2), int), np.empty((0, 2), int), np.empty(0), np.empty(0))]
    for axis, crossings in enumerate(cuts.along[:2]):
        # Each piece of a fault is taken along the lines that cut it more squarely.
        square = np.abs(crossings.normals[:, axis]) >= np.abs(crossings.normals[:, 1 - axis])
        i, j, k = np.unravel_index(crossings.voxels[square], cuts.shape)
        normals, throws = crossings.normals[square], crossings.throws[square]
        for way, clearance in itertools.product((1, -1), _CLEARANCES):
            step = way * np.eye(2, dtype=int)[axis]
            starts = np.column_stack([i, j]) + (way < 0) * np.abs(step) - clearance * step
            near = _at(picks, starts)
            close = np.abs(near - k) < 3 * clearance
            starts, near, normal = starts[close], near[close], normals[close]
            dip = np.nan_to_num((near - _at(picks, starts - 3 * step)) / 3)
            jump = throws[close] * np.sign(way * normal[:, axis])
            heave = -jump * normal[:, 2] / (way * normal[:, axis])
            distance = 2 * clearance + 1 + np.rint(heave.clip(-clearance, 60)).astype(int)
            ends = starts + distance[:, None] * step
            meets = np.abs(near + (clearance + 0.5) * dip - k[close]) <= 0.6
            meets &= np.isnan(_at(picks, ends, outside=0))
            landings, allowances = (
                near + jump + 0.7 * dip * distance,
                np.full(len(ends), _CLEARANCES[clearance]),
            )
            found.append(Leaps(starts[meets], ends[meets], landings[meets], allowances[meets]))
    return Leaps(*map(np.concatenate, zip(*found, strict=True)))


def agreed(ends: Array, samples: Array, fits: Array, period: float) -> Array:
    """Each landing's correlation, held down to the mean of those around it: one may be high by chance."""
    distances, around = cKDTree(ends).query(ends, _NEIGHBOURS, distance_upper_bound=_NEIGHBOURHOOD)
    present = np.isfinite(distances)
    around = np.where(present, around, 0)
    alike = present & (np.abs(samples[around] - samples[:, None]) < period / 2)
    return np.minimum(fits, (alike * fits[around]).sum(axis=1) / np.maximum(present.sum(axis=1), 4))


def _at(picks: Floats, traces: Array, outside: float = math.nan) -> Array:
    inside: Any = ((traces >= 0) & (traces < picks.shape)).all(axis=1)
    return np.where(inside, picks[tuple((traces * inside[:, None]).T)], outside)
