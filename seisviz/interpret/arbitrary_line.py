"""Sections along a polyline drawn on the map."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisviz.engine.tiling import TILE_VOXELS
from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import METRES, Geometry
from seisviz.survey.progress import check_cancelled
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from .slabs import angle_difference, wrapped

Doubles = NDArray[np.float64]

MOST_TRACES = 100_000
_TRACES_READ_PER_TRACE = 8
"""Lets a diagonal line be read in boxes about ten traces wide: smaller ones would be mostly halo."""


def line_traces(geometry: Geometry, points: ArrayLike) -> tuple[Doubles, Doubles, Doubles]:
    """Fractional trace indices `i`, `j` along a polyline of (i, j) points, and the metres along it.

    They run from its first point to its last, evenly spaced at about the smaller side of a bin.
    """
    corners = np.asarray(points, float)
    if corners.ndim != 2 or corners.shape[1] != 2 or not corners.size or not np.isfinite(corners).all():
        raise SeisvizError("An arbitrary line needs points, each with an inline and a crossline position.")
    legs = np.diff(corners, axis=0) @ geometry.steps * METRES[geometry.map_unit]
    along = np.concatenate([[0], np.cumsum(np.hypot(*legs.T))])
    steps = along[-1] / min(geometry.bin_metres)
    if not steps < MOST_TRACES:
        raise SeisvizError(f"The arbitrary line is over {MOST_TRACES:,} traces long. Draw a shorter one.")
    metres = np.linspace(0, along[-1], max(round(steps), int(steps > 0)) + 1)
    return np.interp(metres, along, corners[:, 0]), np.interp(metres, along, corners[:, 1]), metres


def line_bends(geometry: Geometry, points: ArrayLike) -> Doubles:
    """The metres along a polyline of (i, j) points at which it changes direction."""
    legs = np.diff(np.asarray(points, float), axis=0) @ geometry.steps * METRES[geometry.map_unit] @ (1, 1j)
    legs = legs[legs != 0]
    return np.cumsum(np.abs(legs))[:-1][np.abs(np.angle(legs[1:] / legs[:-1])) > 1e-6]


def read_traces(volume: Volume, i: ArrayLike, j: ArrayLike, top: int, bottom: int) -> Floats:
    """Samples `top` to `bottom` at fractional trace indices, shape `(len(i), bottom - top)`, on this thread.

    Values are bilinear between the live ones of the four traces around, and NaN where the nearest is
    dead or outside the survey, so holes keep their size.
    """
    # Rounding keeps a line that runs along the grid from reading the next line too.
    places = np.stack([np.asarray(i, float), np.asarray(j, float)], axis=1).round(6)
    last = np.subtract(volume.shape[:2], 1)
    values = np.full((len(places), max(bottom - top, 0)), np.nan, np.float32)
    inside = np.flatnonzero(((places >= -0.5) & (places <= last + 0.5)).all(axis=1))
    start, stop = max(top, 0), min(bottom, volume.shape[2])
    if inside.size and start < stop:
        places = np.clip(places, 0, last)
        for run, box in _runs(places, inside, start, stop):
            check_cancelled()
            section = _between_traces(volume.read(box), places[run] - box.start[:2], volume)
            values[run, start - top : stop - top] = section
    return values


def _runs(
    places: Doubles, run: NDArray[np.intp], top: int, bottom: int
) -> Iterator[tuple[NDArray[np.intp], Region]]:
    """Stretches of the line, each with the small box that holds it."""
    low, high = np.floor(places[run].min(axis=0)), np.ceil(places[run].max(axis=0)) + 1
    box = Region((int(low[0]), int(low[1]), top), (int(high[0]), int(high[1]), bottom))
    if len(run) == 1 or np.prod(high - low) <= _TRACES_READ_PER_TRACE * len(run) and box.size <= TILE_VOXELS:
        yield run, box
    else:
        for half in np.array_split(run, 2):
            yield from _runs(places, half, top, bottom)


def _between_traces(box: Floats, places: Doubles, volume: Volume) -> NDArray[Any]:
    period = volume.period
    nearest = box[tuple(np.floor(places + 0.5).astype(np.intp).T)]
    low, high = np.floor(places).astype(np.intp), np.ceil(places).astype(np.intp)
    beyond = (places - low).astype(np.float32)
    change, total = np.zeros_like(nearest), np.zeros_like(nearest)
    for rows, row_weight in (low[:, 0], 1 - beyond[:, 0]), (high[:, 0], beyond[:, 0]):
        for columns, column_weight in (low[:, 1], 1 - beyond[:, 1]), (high[:, 1], beyond[:, 1]):
            traces = box[rows, columns]
            difference = angle_difference(traces, nearest, period) if period else traces - nearest
            weight = (row_weight * column_weight)[:, None] * np.isfinite(traces)
            change += weight * np.nan_to_num(difference)
            total += weight
    with np.errstate(invalid="ignore"):
        values = nearest + change / total
    return wrapped(values, volume) if period else values
