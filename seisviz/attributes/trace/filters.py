"""The long filters down a trace. Frequencies are in cycles per sample.

Each is a table with a row for each lag from zero on: the symmetric tap, and the antisymmetric one.
"""

import functools
import math

import numpy as np

from seisviz.attributes.step import Input, Step
from seisviz.survey.geometry import Geometry
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats

ROLL_OFF = 0.42
"""Above this a wavelet fades out, or it could not tell a frequency from its alias."""
_LONGEST_REACH = 1000
_SHORTEST_REACH = 16
_HILBERT_METRES = 300.0
"""Or 200 ms, which holds the Hilbert transform to 1% down to 4 Hz."""
_DESIGN = np.fft.rfftfreq(2**14)


def filter_step(identity: tuple[object, ...], signal: Step, taps: Floats, every: int = 1) -> Step:
    """Two channels: `signal` through the symmetric taps, and through the antisymmetric ones."""

    def compute(region: Region, block: Floats) -> Floats:
        from .runs_kernel import even_and_odd_runs

        return even_and_odd_runs(block, taps, every)

    return down_traces(Step(identity, [Input(signal, (0, 0, len(taps) - 1))], compute))


def down_traces(step: Step) -> Step:
    """Marked as what it is: quick, but reading so far that a few more depth slices cost nothing."""
    step.quick, step.slab_samples = True, 8
    return step


def analytic_step(signal: Step) -> Step:
    """The trace and its Hilbert transform."""
    return filter_step(("analytic trace",), signal, hilbert_taps(signal.geometry), every=2)


def reach_of(geometry: Geometry, metres: float, least: int, most: int) -> int:
    return min(max(round(metres / geometry.sample_metres()), least), most)


def hilbert_taps(geometry: Geometry) -> Floats:
    reach = reach_of(geometry, _HILBERT_METRES, 32, 400) | 1
    taps, lags = np.zeros((reach + 1, 2), np.float32), np.arange(1, reach + 1, 2)
    taps[0, 0], taps[lags, 1] = 1, 2 / (np.pi * lags) * np.kaiser(2 * reach + 3, 4.5)[reach + 1 + lags]
    return taps


def tapered_taps(response: np.ndarray, reach: int, flat: float = 0.6) -> np.ndarray:
    """From lag zero on, for a response from zero to Nyquist. The first `flat` of them are not tapered."""
    fade = np.maximum(np.arange(reach + 1) / (reach + 1) - flat, 0) / (1 - flat)
    return np.fft.irfft(response)[..., : reach + 1] * np.cos(np.pi / 2 * fade) ** 2


def _bounded(reach: float) -> int:
    return min(max(math.ceil(reach), _SHORTEST_REACH), _LONGEST_REACH)


@functools.lru_cache(maxsize=16)
def integral_taps(lowest: float) -> Floats:
    """The running sum, whole from `lowest` up and fading out below."""
    passed = 1 - np.exp(-((1.55 * _DESIGN / lowest) ** 4))
    odd = tapered_taps(-1j * passed / (2 * np.pi * np.maximum(_DESIGN, 1e-9)), _bounded(1.7 / lowest))
    return np.stack([np.zeros_like(odd), odd], axis=1).astype(np.float32)


@functools.lru_cache(maxsize=256)
def morlet_taps(
    centre: float, bandwidth: float, edge: float = ROLL_OFF, most: int = _LONGEST_REACH
) -> Floats:
    """A Gaussian band whose deviation is `bandwidth` times `centre`, rolled off from `edge` to Nyquist."""
    sigma = bandwidth * centre
    response = np.exp(-0.5 * ((_DESIGN - centre) / sigma) ** 2)
    reach = 4 / (2 * np.pi * sigma)
    if response[-1] > 1e-3:
        reach = max(reach, 2 / (0.5 - edge))
    response *= np.cos(np.pi / 2 * np.maximum(_DESIGN - edge, 0) / (0.5 - edge)) ** 2
    reach = min(_bounded(reach), most)
    even, odd = tapered_taps(response, reach, 0.75), tapered_taps(-1j * response, reach, 0.75)
    # A bias in the data must not show at any frequency.
    bell = np.cos(np.pi / 2 * np.arange(reach + 1) / (reach + 1)) ** 2
    even -= bell * (2 * even.sum() - even[0]) / (2 * bell.sum() - 1)
    return np.stack([even, odd], axis=1).astype(np.float32)


def calibrated_morlet(centre: float, bandwidth: float) -> Floats:
    """A cosine at `centre` returns its amplitude exactly, however close to zero or Nyquist."""
    taps = morlet_taps(centre, bandwidth, max(ROLL_OFF, centre)).astype(float)
    turns = 2 * np.pi * centre * np.arange(len(taps))
    gains = 2 * taps[:, 0] @ np.cos(turns) - taps[0, 0], 2 * taps[:, 1] @ np.sin(turns)
    return (taps / np.maximum(gains, 0.01)).astype(np.float32)
