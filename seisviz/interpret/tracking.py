"""Tracking a reflector outward from a seed."""

import math

import numpy as np
from scipy import ndimage

from seisviz.attributes.step import Input, Step
from seisviz.engine.graph import pull
from seisviz.survey.errors import SeisvizError, unknown_name
from seisviz.survey.horizon import Horizon
from seisviz.survey.horizon_edits import DEFAULT_MIN_COHERENCE
from seisviz.survey.progress import Progress, ignore_progress
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from .extraction import on_survey
from .growing_kernel import HALO, NO_OFFER, grow, nearest_peak, wavelet_at

EVENTS = ("peak", "trough", "nearest")
_TILE = 64
_SLAB_SAMPLES = 32
"""Slabs begin and end on multiples of this, so that a later visit finds the same one in the cache."""
_PASSES = (0.98, 0.96, 0.93, 0.9, 0.85, 0.8, 0.7, 0.6, 0.5)
"""The whole survey is grown to each coherence in turn: best first, yet with one tile in memory."""
_SEED_NEIGHBOURHOOD = (4, 4, 48)
_PERIODS = (4.0, 48.0)
_WINDOW_PERIODS = 1.6


def track(
    volume: Volume,
    seed: tuple[float, float, float],
    existing: Horizon | None = None,
    event: str = "nearest",
    min_coherence: float = DEFAULT_MIN_COHERENCE,
    progress: Progress = ignore_progress,
) -> Horizon:
    """The peak or trough at `seed`, (i, j, fractional sample), followed for as far as it is coherent.

    Coherence here is the mean correlation, along the horizon, of a trace's wavelet with those already
    picked around it. A sudden drop in it counts twice, and unlikeness to the seed counts a little. The best
    matches are taken first, so the horizon goes round a fault's tip rather than across it. The picks of
    `existing` are kept; a seed on one of them extends all their edges.
    """
    if event not in EVENTS:
        raise unknown_name("event", event, EVENTS)
    if not 0 <= min_coherence <= 1:
        raise SeisvizError(f"min_coherence cannot be {min_coherence!r}. Use a number from 0 to 1.")
    if not all(-0.5 <= place < count - 0.5 for place, count in zip(seed, volume.shape, strict=True)):
        raise SeisvizError("The seed is outside the survey. Pick a reflector inside it.")
    geometry, i, j = volume.geometry, round(seed[0]), round(seed[1])
    kept = on_survey(existing, volume) if existing else Horizon(np.full(volume.shape[:2], np.nan), geometry)
    period = _dominant_period(volume, (i, j, round(seed[2])))
    trace = volume.read(Region((i, j, 0), (i + 1, j + 1, volume.shape[2])))[0, 0]
    sign, sample = _snap(trace, seed[2], event, period)

    front = _Front(volume, sign, period, kept.samples)
    front.look_for(sign * trace, sample)
    if np.isnan(kept.z[i, j]):
        front.offer((i, j), sample)
    elif abs(kept.samples[i, j] - sample) < period / 4:
        in_record = (kept.z >= geometry.z.start) & (kept.z <= geometry.z.last)
        edges = in_record & ndimage.binary_dilation(np.isnan(kept.z))
        front.offer(edges, kept.samples[edges])
    else:
        raise SeisvizError(
            f"{kept.name} is already picked on this trace, at {kept.z[i, j]:.0f} {geometry.z_unit}. "
            "Erase that pick first, or start a new horizon."
        )
    passes = [*(level for level in _PASSES if level > min_coherence), min_coherence]
    for lowest in passes:
        while tiles := front.open_tiles(lowest):
            for tile in tiles:
                front.advance(tile, lowest)
                progress(front.fraction_picked)
    progress(1.0)
    z = np.where(np.isnan(kept.z), geometry.z.value(front.picks[HALO:-HALO, HALO:-HALO]), kept.z)
    return Horizon(z, geometry, kept.name, kept.paths)


def _dominant_period(volume: Volume, seed: tuple[int, int, int]) -> float:
    """In samples, from how much the traces around the seed change from one sample to the next."""
    region = Region.whole((1, 1, 1)).shifted(seed).grown(_SEED_NEIGHBOURHOOD).clipped(volume.geometry.region)
    values = volume.read(region).astype(np.float64)
    changes, values = np.diff(values), values[np.isfinite(values)]
    changes = changes[np.isfinite(changes)]
    if not changes.any():
        return _PERIODS[0]
    half_turn = math.asin(min(math.sqrt(np.mean(changes**2) / values.var()) / 2, 1))
    return float(np.clip(math.pi / half_turn, *_PERIODS))


def _snap(trace: Floats, sample: float, event: str, period: float) -> tuple[int, float]:
    """The sign that makes the seed's event a peak, and the event's fractional sample."""
    signs = {"peak": [1], "trough": [-1], "nearest": [1, -1]}[event]
    found = [(sign, nearest_peak(sign * trace, float(sample), period)) for sign in signs]
    found = [(sign, place) for sign, place in found if not math.isnan(place)]
    if not found:
        wanted = "peak or trough" if event == "nearest" else event
        raise SeisvizError(f"There is no {wanted} near the seed. Pick a reflector on a live trace.")
    # A notch in a peak is a local minimum too, but it is not the trough that was meant.
    return min(found, key=lambda each: (each[0] * trace[round(each[1])] <= 0, abs(each[1] - sample)))


class _Front:
    """The picks so far, and the offers at their edge. The maps have a border of `HALO` traces."""

    def __init__(self, volume: Volume, sign: int, period: float, picks: Floats) -> None:
        self.picks = np.pad(picks, HALO, constant_values=np.nan)
        self._offers = np.full_like(self.picks, np.nan)
        self._scores = np.full_like(self.picks, NO_OFFER)
        self._period, self._survey = period, volume.geometry.region
        self._taper = np.hanning(2 * round(_WINDOW_PERIODS * period) + 3)[1:-1] ** 0.5
        self._seed = np.zeros_like(self._taper)
        self._margin = len(self._taper) // 2 + math.ceil(period) + 3
        # As a cached step, the slabs stay within the memory budget however large the survey is.
        self._peaks = Step(("tracked slabs", sign), [Input(volume)], lambda region, values: sign * values)
        self._accepted = 0

    @property
    def fraction_picked(self) -> float:
        return min(self._accepted / math.prod(self._survey.shape[:2]), 1.0)

    def look_for(self, trace: Floats, sample: float) -> None:
        wavelet_at(trace, sample, self._taper, self._seed)

    def offer(self, traces: tuple[int, int] | np.ndarray, samples: float | Floats) -> None:
        self._offers[HALO:-HALO, HALO:-HALO][traces] = samples
        self._scores[HALO:-HALO, HALO:-HALO][traces] = 1.0

    def open_tiles(self, lowest: float) -> list[Region]:
        scores = self._scores[HALO:-HALO, HALO:-HALO]
        tiles = self._survey.tiles((_TILE, _TILE, self._survey.shape[2]))
        return [tile for tile in tiles if scores[tile.slices[:2]].max() >= np.float32(lowest)]

    def advance(self, tile: Region, lowest: float) -> None:
        box = tile.grown((HALO, HALO, 0))
        area, lowest = box.shifted((HALO, HALO, 0)).slices[:2], float(np.float32(lowest))
        picks, offers, scores = (each[area].copy() for each in (self.picks, self._offers, self._scores))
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
        safe = float(top + self._margin), float(bottom - self._margin)
        self._accepted += grow(
            slab, top, picks, offers, scores, self._period, self._taper, self._seed, lowest, *safe
        )
        self.picks[area], self._offers[area], self._scores[area] = picks, offers, scores
