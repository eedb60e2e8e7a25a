"""The window in which tracking compares wavelets. At an unconformity it omits the beds that end there."""

import numpy as np

from seisviz.survey.region import Region
from seisviz.survey.volume import Volume

from .growing_kernel import Doubles
from .seeds import Points

_HALF_PERIODS = 1.6
_AROUND = 8
"""Traces to each side of a seed, over which dips are measured."""
_DISCORD = 0.13
"""The difference between the dips above and below that marks an unconformity, in radians of phase a trace."""
_KEPT_PERIODS, _FADE_PERIODS = 0.3, 0.4


def window(period: float, side: int) -> Doubles:
    half = round(_HALF_PERIODS * period)
    taper = np.hanning(2 * half + 3)[1:-1] ** 0.5
    toward = side * np.arange(-half, half + 1) / period
    return taper * np.clip((_KEPT_PERIODS - toward) / _FADE_PERIODS + 0.5, 0, 1)


def discordant_side(volume: Volume, seeds: Points, period: float) -> int:
    """1 if steeper beds end against most seeds from below, -1 if from above, and otherwise 0."""
    votes = np.mean([_side_at(volume, seed, period) for seed in seeds])
    return int(np.sign(votes)) if abs(votes) >= 0.5 else 0


def usual_coherence(volume: Volume, seeds: Points, period: float) -> float:
    """Of the traces around the seeds: near 1 on a bright reflector, and less on a weak or noisy one."""
    found = []
    for seed in seeds:
        analytic, below = _around(volume, seed, period)
        part = analytic * np.cos(np.pi / 2 * np.clip(below / _HALF_PERIODS, -1, 1))
        with np.errstate(invalid="ignore"):
            part /= np.linalg.norm(part, axis=2, keepdims=True)
        for traces in (part, part.swapaxes(0, 1)):
            found += np.abs((traces[2:] * traces[:-2].conj()).sum(axis=2)).ravel().tolist()
    return float(np.nanmedian(found)) if np.isfinite(found).any() else 1.0


def _around(volume: Volume, seed: Points, period: float) -> tuple[np.ndarray, Doubles]:
    """The analytic traces, and how many periods each sample is below the seed."""
    voxel = Region.whole((1, 1, 1)).shifted([round(place) for place in seed])
    box = voxel.grown((_AROUND, _AROUND, round(4 * period))).clipped(volume.geometry.region)
    analytic = np.fft.ifft(np.fft.rfft(np.nan_to_num(volume.read(box).astype(float))), box.shape[2])
    below = (np.arange(box.start[2], box.stop[2]) - seed[2]) / period
    return analytic, below


def _side_at(volume: Volume, seed: Points, period: float) -> int:
    (analytic, below), dips = _around(volume, seed, period), np.empty((3, 2))
    for axis in (0, 1):
        traces = np.moveaxis(analytic, axis, 0)
        turns = traces[1:] * traces[:-1].conj()
        for place, (centre, half) in enumerate([(-1.4, 0.8), (0, 0.4), (1.4, 0.8)]):
            # The median leaves out the traces beside a fault.
            angles = np.angle(turns[..., np.abs(below - centre) <= half].sum(axis=-1))
            dips[place, axis] = np.median(angles) if angles.size else 0
    upper, own, lower = dips
    side, gentle, steep = (1, upper, lower) if np.hypot(*upper) < np.hypot(*lower) else (-1, lower, upper)
    apart = np.hypot(*(steep - gentle))
    discordant = apart > max(_DISCORD, np.hypot(*gentle)) and np.hypot(*(own - gentle)) < 0.6 * apart
    return side if discordant else 0
