"""Mending a horizon: tracking it again, picking by hand, and snapping picks to an event."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from seisviz.engine.tiling import even_tiles, for_each
from seisviz.survey.errors import SeisvizError
from seisviz.survey.fault import Fault
from seisviz.survey.horizon import Horizon
from seisviz.survey.progress import Progress, ignore_progress
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from ..extraction import extract
from ..slabs import read_along
from .growing_kernel import nearest_peaks
from .seeds import Points, period_near, require_inside, signs_of
from .tracking import track_seeds

_PATCH = (128, 128, 1)
_PLACES_MEASURED = 5


def retracked(
    volume: Volume,
    horizon: Horizon,
    seeds: Points,
    event: str,
    min_coherence: float,
    faults: Iterable[Fault] = (),
    progress: Progress = ignore_progress,
) -> Horizon:
    """With its tracked picks made anew from `seeds`. Imported picks and those made by hand stay."""
    by_hand = horizon.confidence == 1
    # A line of picks would fence the tracker in, so those made by hand go on afterwards.
    found = horizon.changed(np.where(np.isnan(horizon.confidence), horizon.z, np.nan))
    if len(seeds):
        found = track_seeds(volume, seeds, found, event, min_coherence, progress, faults)
    return found.changed(
        np.where(by_hand, horizon.z, found.z), confidence=np.where(by_hand, 1, found.confidence)
    )


def picked(volume: Volume, horizon: Horizon, points: ArrayLike, event: str | None = None) -> Horizon:
    """With a pick at each (i, j, sample), moved to the `event` nearest to it if one is given."""
    places = np.array(points, float, ndmin=2)
    require_inside(volume.geometry, places, "pick")
    traces, samples = tuple(np.rint(places[:, :2]).astype(int).T), np.full(horizon.shape, np.nan, np.float32)
    samples[traces] = places[:, 2]
    if event:
        samples = _snapped(volume, samples, event)
    new = np.isfinite(samples)
    return horizon.changed(
        np.where(new, volume.geometry.z.value(samples), horizon.z),
        confidence=np.where(new, 1, horizon.confidence),
        is_filled=horizon.is_filled & ~new,
    )


def snapped(volume: Volume, horizon: Horizon, event: str = "nearest") -> Horizon:
    """With each pick moved to the event, if there is one within half a period. Filled picks stay."""
    samples = _snapped(volume, horizon.unfilled().samples, event)
    return horizon.changed(np.where(horizon.is_filled, horizon.z, volume.geometry.z.value(samples)))


def _snapped(volume: Volume, samples: Floats, event: str) -> Floats:
    """ "Nearest" is decided once for all the picks, so that they do not hop between a peak and a trough."""
    signs, axis = signs_of(event), volume.geometry.z
    inside = np.argwhere((samples >= 0) & (samples <= axis.count - 1))
    if not len(inside):
        raise SeisvizError(
            f"There are no picks to snap from {axis.start:g} to {axis.last:g} {volume.z_unit}, "
            "where the survey is. Check the horizon's vertical unit."
        )
    measured = inside[np.linspace(0, len(inside) - 1, _PLACES_MEASURED).astype(int)]
    period = float(np.median([period_near(volume, np.array([i, j, samples[i, j]])) for i, j in measured]))
    if len(signs) > 1:
        values = extract(volume, Horizon(axis.value(samples), volume.geometry))
        signs = [1 if np.nansum(np.sign(values)) >= 0 else -1]
    reach, moved = math.ceil(period / 2) + 2, samples.copy()

    def snap(patch: Region) -> None:
        own = moved[patch.slices[:2]]
        first = np.rint(own) - reach
        for area, windows in read_along(volume, first, patch.start[:2], 2 * reach + 1):
            traces = np.ascontiguousarray(signs[0] * windows, np.float32).reshape(-1, 2 * reach + 1)
            places = nearest_peaks(traces, (own - first)[area].ravel(), period / 2).reshape(windows.shape[:2])
            own[area] = np.where(np.isnan(places), own[area], first[area] + places)

    for_each(snap, even_tiles(Region.whole((*samples.shape, 1)), _PATCH))
    return moved
