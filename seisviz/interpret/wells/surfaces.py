"""Wells against a horizon: where they cut it, and how far their tops are from it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from seisviz.survey.horizon import Horizon
from seisviz.survey.well import Well
from seisviz.survey.well_path import Doubles


class Misfit(NamedTuple):
    """Positive where the top is deeper than the horizon; NaN where that has no pick."""

    well: int
    top: str
    md: float
    top_z: float
    horizon_z: float
    misfit: float
    """In the survey's vertical unit."""
    metres: float


def heights(horizon: Horizon, x: Doubles, y: Doubles) -> Doubles:
    """Bilinear, but for the nearest pick beside a hole; NaN off the survey."""
    places = np.array(horizon.geometry.to_index(x, y))
    inside = ((places >= -0.5) & (places <= np.array(horizon.shape)[:, None] - 0.5)).all(axis=0)
    nearest, smooth = (
        ndimage.map_coordinates(horizon.z, places, float, order=order, mode="nearest") for order in (0, 1)
    )
    return np.where(inside, np.where(np.isnan(smooth), nearest, smooth), np.nan)


def misfits(wells: Sequence[Well], horizon: Horizon) -> list[Misfit]:
    found = []
    for place, well in enumerate(wells):
        md = list(well.tops.values())
        x, y, z = well.at(md).T
        picked = heights(horizon, x, y)
        metres = well.depth_of(z) - well.depth_of(picked)
        numbers = np.column_stack([md, z, picked, z - picked, metres]).tolist()
        found += [Misfit(place, name, *row) for name, row in zip(well.tops, numbers, strict=True)]
    return found


def likeliest_top(rows: Sequence[Misfit], horizon_name: str) -> str | None:
    """The one with the horizon's name, or else the nearest."""
    sizes: dict[str, list[float]] = {}
    for row in rows:
        if row.top.casefold() == horizon_name.casefold():
            return row.top
        if np.isfinite(row.misfit):
            sizes.setdefault(row.top, []).append(abs(row.misfit))
    return min(sizes, key=lambda top: float(np.median(sizes[top])), default=None)


def piercing(well: Well, horizon: Horizon) -> tuple[Doubles, bool]:
    """Map x and y where it first cuts the horizon, and True; else where it comes nearest, and False."""
    points = well.at(well.stations)
    below = points[:, 2] - heights(horizon, points[:, 0], points[:, 1])
    for leg in np.flatnonzero((below[:-1] * below[1:] <= 0) & (below[:-1] != below[1:]))[:1]:
        share = below[leg] / (below[leg] - below[leg + 1])
        return (points[leg] + share * (points[leg + 1] - points[leg]))[:2], True
    return points[np.nanargmin(np.abs(below)) if np.isfinite(below).any() else -1, :2], False
