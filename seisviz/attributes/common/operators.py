"""The taps of derivatives, each with the low-pass that it is the derivative of."""

import functools
import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.volume import Floats

Doubles = NDArray[np.floating]
_LOBES = 3
"""Of the Lanczos kernel that carries the fourth-order taps over to the finer axis."""


def _positions(reach: float, spacing: float) -> Doubles:
    """Of the taps on one side that lie short of `reach`, in coarser bins."""
    return spacing * np.arange(1, math.ceil(reach / spacing - 1e-9))


def fractional_taps(alpha: float, spacing: float) -> Doubles:
    reach = math.ceil(3.5 / alpha - 1e-9) + 1
    x = _positions(reach, spacing)
    steps = 512
    k = (np.arange(steps) + 0.5) / steps * math.pi * min(alpha, 1 / spacing)
    return np.sin(np.outer(x, k)) @ np.sin(k / alpha) ** alpha * np.cos(math.pi * x / (2 * reach)) ** 2


def _fourth_order(_: float, spacing: float) -> Doubles:
    distance = _positions(2 + _LOBES, spacing)[:, None] - np.array([-2, -1, 1, 2])
    lanczos = np.sinc(distance) * np.sinc(distance / _LOBES) * (np.abs(distance) < _LOBES)
    return lanczos @ np.array([1, -8, 8, -1])


def _torreao_amaral(length: float, spacing: float) -> Doubles:
    # By the end of its second lobe the operator has decayed to 0.2%.
    x = _positions(2 * math.pi * length, spacing) / length
    return np.sin(x) * np.exp(-x)


def _tapered(window: float, spacing: float) -> Doubles:
    """The slope of a line fitted under a raised cosine that is `window` bins wide."""
    x = _positions((window + 1) / 2, spacing)
    return x * np.cos(math.pi * x / (window + 1)) ** 2


def _gaussian(sigma: float, spacing: float) -> Doubles:
    sigma = max(sigma, 0.45 * spacing)  # only across a 2D line can it be less
    x = _positions(max(3.3 * sigma, 1.5 * spacing), spacing)
    return x * np.exp(-0.5 * (x / sigma) ** 2)


_TAPS: dict[str, Callable[[float, float], Doubles]] = {
    "fractional": fractional_taps,
    "fourth_order": _fourth_order,
    "torreao_amaral": _torreao_amaral,
    "tapered": _tapered,
    "gaussian": _gaussian,
}


def unit_slope(taps: Doubles) -> Doubles:
    """One side's taps without their trailing zeros, scaled to read 1 on a ramp."""
    taps = taps[: np.flatnonzero(np.abs(taps) > 1e-6 * np.abs(taps).max())[-1] + 1]
    return taps / (2 * taps @ np.arange(1, len(taps) + 1))


def _low_pass(taps: Doubles) -> Doubles:
    """One side of the low-pass, centre first, whose exact derivative has the response of `taps`."""
    offsets = np.arange(len(taps) + 1)
    steps = 4 * len(offsets)
    k = (np.arange(steps) + 0.5) / steps * math.pi
    response = 2 * np.sin(np.outer(k, offsets[1:])) @ taps / k
    # Cut to the derivative's own length it cannot match everywhere, so long wavelengths come first.
    weight = np.cos(k / 2) ** 2
    basis = 2 * np.cos(np.outer(k, offsets[1:])) - 2
    side = np.linalg.lstsq(basis * weight[:, None], (response - 1) * weight)[0]
    return np.concatenate([[1 - 2 * side.sum()], side])


@functools.lru_cache(maxsize=128)
def operator_table(kind: str, scale: float, spacing: float, count: int) -> Floats:
    """For `even_and_odd`, on an axis of `count` points that are `spacing` coarser bins apart."""
    # Taps further off than the survey is wide could only ever meet gaps.
    taps = unit_slope(_TAPS[kind](scale, spacing)[: max(count, 8)])
    low_pass = _low_pass(taps)
    taper = np.cos(math.pi * np.arange(len(low_pass)) / (2 * len(low_pass))) ** 2
    weights = np.maximum(low_pass / low_pass.max(), 0) + 0.05 * taper
    return np.stack([low_pass, np.concatenate([[0], taps]), weights], axis=1).astype(np.float32)
