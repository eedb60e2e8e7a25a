"""Volumes as logs of a well."""

import numpy as np

from seisviz.survey.geometry import Geometry
from seisviz.survey.well import Well
from seisviz.survey.well_path import Doubles

_MOST_ADDED = 50_000


def sampling_depths(well: Well, geometry: Geometry) -> Doubles:
    """The depths of its logs, carried on at their step for as long as it is in the cube's z range."""
    md, z = well.logs["MD"], geometry.z.index(well.at(well.stations)[:, 2])
    legs = np.flatnonzero((np.maximum(z[:-1], z[1:]) >= 0) & (np.minimum(z[:-1], z[1:]) <= geometry.z.count))
    if not legs.size:
        return md
    top, base = well.stations[[legs[0], legs[-1] + 1]]
    step = float(np.median(np.diff(md))) if len(md) > 1 else min(geometry.sample_metres() / 2, 1.0)
    step = max(step, (base - top) / _MOST_ADDED)
    md = md if len(md) else np.array([np.ceil(top)])
    above, below = np.arange(md[0] - step, top, -step)[::-1], np.arange(md[-1] + step, base, step)
    return np.r_[above[above < base], md, below[below > top]]
