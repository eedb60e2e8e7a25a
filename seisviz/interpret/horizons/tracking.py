"""Tracking a reflector outward from a seed."""

import math
import numbers
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from seisviz.attributes.step import Input, Step
from seisviz.engine.graph import pull
from seisviz.survey.errors import SeisvizError
from seisviz.survey.fault import Fault
from seisviz.survey.horizon import Horizon
from seisviz.survey.horizon_cuts import Cuts, checked_faults, cuts_of
from seisviz.survey.horizon_edits import DEFAULT_MIN_COHERENCE, trace_words
from seisviz.survey.progress import Progress, check_cancelled, ignore_progress
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from ..extraction import on_survey
from .crossing import agreed, leaps
from .crossing_kernel import best_landing
from .growing_kernel import HALO, NO_OFFER, grow, wavelet_at
from .seeds import period_near, polarity, require_inside, signs_of, snapped_seed
from .window import discordant_side, usual_coherence, window

_TILE = 64
_SLAB_SAMPLES = 32
"""Slabs begin and end on multiples of this, so that a later visit finds the same one in the cache."""
_PASSES = (0.98, 0.96, 0.93, 0.9, 0.85, 0.8, 0.7, 0.6, 0.5)
"""The whole survey is grown to each coherence in turn: best first, yet with one tile in memory."""
_INNER = np.s_[HALO:-HALO, HALO:-HALO]
_MOST_CONFIDENCE = 0.99
_SEEDS_MEASURED = 9
_CLEAR, _EASING = 0.95, 2.0
"""Where the seeds' surroundings are less coherent than the first, the limit falls as this power of that."""
_FOOTHOLD, _LEAD = 7, 0.45
"""Traces around a seed that has got nowhere, and how much lower the limit is there."""


def track(
    volume: Volume,
    seed: tuple[float, float, float],
    existing: Horizon | None = None,
    event: str = "nearest",
    min_coherence: float = DEFAULT_MIN_COHERENCE,
    progress: Progress = ignore_progress,
) -> Horizon:
    """`track_seeds` from one seed."""
    return track_seeds(volume, [seed], existing, event, min_coherence, progress)


def track_seeds(
    volume: Volume,
    seeds: ArrayLike,
    existing: Horizon | None = None,
    event: str = "nearest",
    min_coherence: float = DEFAULT_MIN_COHERENCE,
    progress: Progress = ignore_progress,
    faults: Iterable[Fault] | None = None,
) -> Horizon:
    """The peak or trough at `seeds`, each (i, j, fractional sample), followed as far as it is coherent.

    Coherence here is the mean correlation, along the horizon, of a trace's wavelet with those already
    picked around it. A sudden drop in it counts twice, and unlikeness to every seed counts a little. The
    best matches are taken first, so the horizon goes round a fault's tip rather than across it. It crosses
    `faults` only by their throw. The picks of `existing` are kept, but for filled ones; a seed on one of
    them extends all their edges.
    """
    geometry, points = volume.geometry, np.array(seeds, float, ndmin=2)
    signs_of(event)
    if not isinstance(min_coherence, numbers.Real) or not 0 <= min_coherence <= 1:
        raise SeisvizError(f"min_coherence cannot be {min_coherence!r}. Use a number from 0 to 1.")
    require_inside(geometry, points, "seed")
    kept = on_survey(existing, volume) if existing else Horizon(np.full(volume.shape[:2], np.nan), geometry)
    kept = _opened(kept.unfilled(), points)
    faults = kept.faults if faults is None else checked_faults(faults, geometry)
    first = points[:_SEEDS_MEASURED]
    period = float(np.median([period_near(volume, point) for point in first]))
    sign, side = polarity(volume, first, event, period), discordant_side(volume, first, period)
    front = _Front(volume, sign, period, side, kept, cuts_of(faults, geometry))
    for point in points:
        _, place, trace = snapped_seed(volume, point, "peak" if sign > 0 else "trough", period)
        front.look_for(sign * trace, place)
        _plant(front, kept, point, place)

    def spread(lowest: float) -> None:
        while tiles := front.open_tiles(lowest):
            for tile in tiles:
                front.advance(tile, lowest)
                progress(front.fraction_picked)

    def grow_to(limit: float) -> None:
        for lowest in [*(level for level in _PASSES if level > limit), limit]:
            spread(lowest)
            while front.cross_faults(lowest):
                spread(lowest)

    limit = min_coherence * min(usual_coherence(volume, first, period) / _CLEAR, 1) ** _EASING
    grow_to(limit)
    if front.accepted < _FOOTHOLD**2 * len(points):
        # Beside a fault a seed's wavelet is unlike its neighbours', so it needs a lead to get away.
        with front.confined(points, _FOOTHOLD):
            spread(limit - _LEAD)
        grow_to(limit)
    progress(1.0)
    fresh = np.isnan(kept.z)
    return kept.changed(
        np.where(fresh, geometry.z.value(front.picks[_INNER]), kept.z),
        confidence=np.where(fresh, front.confidence[_INNER].clip(0, _MOST_CONFIDENCE), kept.confidence),
        faults=faults,
        outside=beyond_outline(volume, points[0, 2]) & np.isnan(front.picks[_INNER]),
    )


def _opened(kept: Horizon, seeds: np.ndarray) -> Horizon:
    """A seed in an erased patch lets that patch be tracked again."""
    if not kept.rubbed_out.any():
        return kept
    patches = ndimage.label(kept.rubbed_out)[0]
    seeded = patches[tuple(np.rint(seeds[:, :2]).astype(int).T)]
    return kept.changed(kept.z, rubbed_out=kept.rubbed_out & ~np.isin(patches, seeded))


def _plant(front: "_Front", kept: Horizon, seed: np.ndarray, sample: float) -> None:
    i, j, axis = round(seed[0]), round(seed[1]), kept.geometry.z
    if np.isnan(kept.z[i, j]):
        front.offer((i, j), sample)
    elif abs(axis.index(kept.z[i, j]) - sample) < front.period / 4:
        edges = (kept.z >= axis.start) & (kept.z <= axis.last) & ndimage.binary_dilation(np.isnan(kept.z))
        front.offer(edges, kept.samples[edges])
    else:
        raise SeisvizError(
            f"{kept.name} is already picked at {trace_words(kept.geometry, i, j)}, at {kept.z[i, j]:.0f} "
            f"{kept.geometry.z_unit}. Erase that pick first, or start a new horizon."
        )


def beyond_outline(volume: Volume, near: float) -> np.ndarray:
    """The missing traces that reach the edge of the grid. Where the edge is whole, only it is read."""
    sample = min(max(round(near), 0), volume.shape[2] - 1)
    level = volume.geometry.region.along(2, sample, sample + 1)
    edges = [level.along(axis, at, at + 1) for axis in (0, 1) for at in (0, volume.shape[axis] - 1)]
    if min(volume.shape[:2]) == 1 or not any(np.isnan(volume.read(edge)).any() for edge in edges):
        return np.zeros(volume.shape[:2], bool)
    return ~ndimage.binary_fill_holes(np.isfinite(volume.read(level)[..., 0]))


class _Front:
    """The picks so far, and the offers at their edge. The maps have a border of `HALO` traces."""

    def __init__(
        self, volume: Volume, sign: int, period: float, side: int, kept: Horizon, cuts: Cuts
    ) -> None:
        self.picks = np.pad(kept.samples, HALO, constant_values=np.nan)
        self._barred = np.pad(kept.rubbed_out & np.isnan(kept.z), HALO)
        self.confidence = np.full_like(self.picks, np.nan)
        self._cuts, self._landings = cuts, dict[tuple[int, ...], tuple[float, float]]()
        self._volume, self._sign = volume, sign
        self._offers = np.full_like(self.picks, np.nan)
        self._scores = np.full_like(self.picks, NO_OFFER)
        self.period, self._survey = period, volume.geometry.region
        self._side, self._taper = side, window(period, side)
        self._seeds, self._brightness = np.empty((0, len(self._taper))), 0.0
        self._margin = len(self._taper) // 2 + math.ceil(period) + 3
        # As a cached step, the slabs stay within the memory budget however large the survey is.
        self._peaks = Step(("tracked slabs", sign), [Input(volume)], lambda region, values: sign * values)
        self.accepted, self._open = 0, np.ones(self.picks.shape, bool)

    @property
    def fraction_picked(self) -> float:
        return min(self.accepted / math.prod(self._survey.shape[:2]), 1.0)

    def look_for(self, trace: Floats, sample: float) -> None:
        if self._side:
            # The beds beside an unconformity change along it, so only its strength marks it out.
            self._brightness = max(self._brightness, float(abs(trace[round(sample)])))
        else:
            wavelet = np.zeros_like(self._taper)
            wavelet_at(trace, sample, self._taper, wavelet)
            self._seeds = np.vstack([self._seeds, wavelet])

    @contextmanager
    def confined(self, seeds: np.ndarray, radius: int) -> Iterator[None]:
        """Offers beyond `radius` of the seeds are made, but not accepted."""
        self._open = np.zeros(self.picks.shape, bool)
        for i, j in np.rint(seeds[:, :2]).astype(int):
            self._open[_INNER][max(i - radius, 0) : i + radius + 1, max(j - radius, 0) : j + radius + 1] = (
                True
            )
        yield
        self._open = np.ones(self.picks.shape, bool)

    def offer(self, traces: tuple[int, int] | np.ndarray, samples: float | Floats) -> None:
        self._offers[_INNER][traces] = samples
        self._scores[_INNER][traces] = 1.0

    def open_tiles(self, lowest: float) -> list[Region]:
        scores = np.where(self._open, self._scores, NO_OFFER)[_INNER]
        tiles = self._survey.tiles((_TILE, _TILE, self._survey.shape[2]))
        return [tile for tile in tiles if scores[tile.slices[:2]].max() >= np.float32(lowest)]

    def advance(self, tile: Region, lowest: float) -> None:
        box = tile.grown((HALO, HALO, 0))
        area, lowest = box.shifted((HALO, HALO, 0)).slices[:2], float(np.float32(lowest))
        maps = self.picks, self._offers, self._scores, self.confidence
        copies = _, offers, scores, _ = [each[area].copy() for each in maps]
        wanted = offers[scores >= lowest]
        if not wanted.size:
            return
        top = (math.floor(wanted.min()) - self._margin) // _SLAB_SAMPLES * _SLAB_SAMPLES
        bottom = ((math.ceil(wanted.max()) + self._margin) // _SLAB_SAMPLES + 1) * _SLAB_SAMPLES
        box = box.along(2, top, bottom)
        inside = box.clipped(self._survey)
        slab = np.full(box.shape, np.nan, np.float32)
        if inside.size:
            slab[inside.within(box)] = pull(self._peaks, inside)
        slab[self._barred[area]] = np.nan
        safe = float(top + self._margin), float(bottom - self._margin)
        walls = np.zeros(box.shape, np.uint8)
        for axis in (0, 1) if self._cuts else ():
            walls[self._cuts.inside(axis, box)[0]] |= 1 << axis
        self.accepted += grow(
            slab,
            walls,
            self._open[area].copy(),
            top,
            *copies,
            self.period,
            self._taper,
            self._seeds,
            self._brightness,
            lowest,
            *safe,
        )
        for each, copy in zip(maps, copies, strict=True):
            each[area] = copy

    def cross_faults(self, lowest: float) -> bool:
        """Make offers beyond the faults that the picks have reached. True if any scores `lowest` or more."""
        starts, ends, expected, allowances = leaps(self.picks[_INNER], self._cuts)
        if not len(ends):
            return False
        samples, fits = np.array(list(map(self._landing, starts.tolist(), ends.tolist(), expected))).T
        scores = np.minimum(agreed(ends, samples, fits, self.period) + allowances, 0.95).astype(np.float32)
        free = np.isfinite(samples) & ~self._barred[_INNER][tuple(ends.T)]
        good = np.flatnonzero((scores >= np.float32(lowest)) & free)
        good = good[np.argsort(scores[good])]
        traces = tuple(ends[good].T)
        self._offers[_INNER][traces], self._scores[_INNER][traces] = samples[good], scores[good]
        return bool(good.size)

    def _landing(self, start: list[int], end: list[int], expected: float) -> tuple[float, float]:
        key = (*start, *end, round(expected))
        if key not in self._landings:
            check_cancelled()
            near, far = (
                self._sign * self._volume.read(Region((i, j, 0), (i + 1, j + 1, self._survey.stop[2])))[0, 0]
                for i, j in (start, end)
            )
            pick = float(self.picks[_INNER][tuple(start)])
            self._landings[key] = best_landing(near, pick, far, expected, self.period, self._taper)
        return self._landings[key]
