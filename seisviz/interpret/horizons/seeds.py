"""Points that a user gives, checked against the survey; and the events near them."""

import math
from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisviz.survey.errors import SeisvizError, unknown_name
from seisviz.survey.fault import from_indices, to_indices
from seisviz.survey.geometry import Geometry
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from .growing_kernel import nearest_peak

Points = NDArray[np.float64]

EVENTS = ("peak", "trough", "nearest")
_SIGNS = {"peak": [1], "trough": [-1], "nearest": [1, -1]}
_NEIGHBOURHOOD = (4, 4, 48)
_PERIODS = (4.0, 48.0)


def seed_indices(seeds: ArrayLike, geometry: Geometry) -> Points:
    """Of one (inline, crossline, z), or of several."""
    with suppress(TypeError, ValueError):
        points = np.array(seeds, float, ndmin=2)
        if points.ndim == 2 and points.shape[1] == 3 and len(points):
            return to_indices(points, geometry)
    raise SeisvizError(f"The seeds cannot be {seeds!r:.80}. Give one or more (inline, crossline, z).")


def point_words(geometry: Geometry, indices: ArrayLike) -> str:
    inline, crossline, z = from_indices(indices, geometry)
    return f"inline {inline:.8g}, crossline {crossline:.8g}, {z:.6g} {geometry.z_unit}"


def require_inside(geometry: Geometry, points: Points, kind: str) -> None:
    for point in points:
        if not all(-0.5 <= place < count - 0.5 for place, count in zip(point, geometry.shape, strict=True)):
            inlines, crosslines, z = (f"{axis.start:.8g} to {axis.last:.8g}" for axis in geometry.axes)
            raise SeisvizError(
                f"The {kind} at {point_words(geometry, point)} is outside the survey. Pick within "
                f"inlines {inlines}, crosslines {crosslines}, and {z} {geometry.z_unit}."
            )


def signs_of(event: str) -> list[int]:
    """Those that make such an event a peak."""
    if event not in EVENTS:
        raise unknown_name("event", event, EVENTS)
    return _SIGNS[event]


def period_near(volume: Volume, point: Points) -> float:
    """In samples, from how much the traces around a point change from one sample to the next."""
    voxel = Region.whole((1, 1, 1)).shifted([round(place) for place in point])
    values = volume.read(voxel.grown(_NEIGHBOURHOOD).clipped(volume.geometry.region)).astype(np.float64)
    changes, values = np.diff(values), values[np.isfinite(values)]
    changes = changes[np.isfinite(changes)]
    if not changes.any():
        return _PERIODS[0]
    half_turn = math.asin(min(math.sqrt(np.mean(changes**2) / values.var()) / 2, 1))
    return float(np.clip(math.pi / half_turn, *_PERIODS))


def snapped_seed(volume: Volume, seed: Points, event: str, period: float) -> tuple[int, float, Floats]:
    """The sign that makes the seed's event a peak, the event's fractional sample, and the trace."""
    i, j = round(seed[0]), round(seed[1])
    trace = volume.read(Region((i, j, 0), (i + 1, j + 1, volume.shape[2])))[0, 0]
    found = [(sign, nearest_peak(sign * trace, float(seed[2]), period)) for sign in signs_of(event)]
    found = [(sign, place) for sign, place in found if not math.isnan(place)]
    if not found:
        wanted = "peak or trough" if event == "nearest" else event
        dead = "" if np.nan_to_num(trace).any() else ", which is on a dead trace"
        raise SeisvizError(
            f"There is no {wanted} near the seed at {point_words(volume.geometry, seed)}{dead}. "
            "Pick a reflector on a live trace."
        )
    # A notch in a peak is a local minimum too, but it is not the trough that was meant.
    sign, place = min(found, key=lambda each: (each[0] * trace[round(each[1])] <= 0, abs(each[1] - seed[2])))
    return sign, place, trace


def polarity(volume: Volume, seeds: Points, event: str, period: float) -> int:
    """The sign that makes the seeds' event a peak. The stronger seeds outvote one that fell in a notch."""
    snapped = [snapped_seed(volume, seed, event, period) for seed in seeds]
    votes = sum(sign * abs(float(trace[round(place)])) for sign, place, trace in snapped)
    return int(np.sign(votes)) or snapped[0][0]
