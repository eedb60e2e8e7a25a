"""A block of amplitudes made ready for kernels: scaled, with zeros for nulls, and in quadrature."""

import math
from typing import NamedTuple

import numpy as np

from seisviz.simd.compiler import inlined, kernel
from seisviz.simd.lanes import LANES, Lanes, fma, known, lane, larger, spread, where
from seisviz.simd.memory import SINC_TAPS, Pointer, load, padded, pointer, store
from seisviz.survey.volume import Floats

from .reach import HILBERT_REACH

_PEAK_EXPONENT = 40
"""Blocks are scaled to peak near 2**40: sums of squares cannot overflow, and weak zones 1e30 below
the peak do not underflow. A power of two changes no digit, so neither does the block's extent."""

_ODD_LAGS = np.arange(1, HILBERT_REACH + 1, 2)
HILBERT_TAPS = (
    2 / (np.pi * _ODD_LAGS) * np.kaiser(2 * HILBERT_REACH + 3, 4)[HILBERT_REACH + 1 + _ODD_LAGS]
).astype(np.float32)


def sinc_taps(fractions: np.ndarray) -> Floats:
    """A row of weights per fraction of a sample: the least-squares interpolator up to 0.65 Nyquist."""
    lags = np.arange(SINC_TAPS) + 1 - SINC_TAPS // 2
    # Weighting the low frequencies, where reflections are, keeps their phase exact to 0.1 percent.
    frequencies = np.linspace(0, 0.65 * np.pi, 40)
    weights = 1 / (0.3 + frequencies)
    waves = weights * np.exp(1j * np.outer(lags, frequencies))
    wanted = weights * np.exp(1j * np.outer(fractions, frequencies))
    taps = np.linalg.solve((waves @ waves.conj().T).real, (waves @ wanted.conj().T).real).T
    taps[fractions == 0] = lags == 0
    return np.ascontiguousarray(taps / taps.sum(axis=1, keepdims=True), np.float32)


def sound_rows(record: range, window: int) -> range:
    """The rows that shifted windows use. At the record's very ends, the cut looks like a flat reflector."""
    margin = min(3, len(record) // 4, window // 3)
    return range(record.start + margin, record.stop - margin)


class Traces(NamedTuple):
    """Arrays of one shape. Those that were not asked for are stand-ins, and must not be read."""

    real: Floats
    quadrature: Floats
    present: Floats
    """1 where there is a sample, 0 where there is none."""
    scale: float
    gaps: bool
    """Whether anything is missing, apart from the rows above and below the record."""


def peak_scale(block: Floats) -> tuple[float, int]:
    """The factor to scale the block by, and its number of nulls."""
    peak, nulls = _survey(pointer(block), block.size)
    return math.ldexp(1, min(_PEAK_EXPONENT - math.frexp(peak)[1], 126)), nulls


def scaled_copy(block: Floats) -> tuple[Floats, float]:
    """Padded, and with its nulls kept; and the factor that it was scaled by."""
    scale = peak_scale(block)[0]
    return np.multiply(block, np.float32(scale), out=padded(block.shape)), scale


def prepare(block: Floats, record: range, analytic: bool, presence: bool = False) -> Traces:
    """`record` holds the block's sample indices that lie within the survey; it may overhang."""
    scale, nulls = peak_scale(block)
    rows, columns, samples = block.shape
    inside = min(record.stop, samples) - max(record.start, 0)
    gaps = nulls != rows * columns * (samples - inside)
    real = padded(block.shape)
    present = padded(block.shape) if gaps or presence else real
    _fill(pointer(block), block.size, scale, pointer(real), pointer(present), gaps or presence)
    quadrature = padded(block.shape) if analytic else real
    if analytic:
        _hilbert(pointer(real), block.size, pointer(HILBERT_TAPS), pointer(quadrature))
    return Traces(real, quadrature, present, scale, gaps)


@kernel
def _survey(block: Pointer, size: int) -> tuple[float, int]:
    """The largest magnitude, and the number of nulls."""
    peaks, counts = spread(0), spread(0)
    whole = size - size % LANES
    for index in range(0, whole, LANES):
        values = load(block, index)
        peaks = larger(abs(values), peaks)
        counts += where(known(values), 0, 1)
    peak, nulls = 0.0, 0
    for number in range(LANES):
        value = block[whole + number] if whole + number < size else 0.0
        nulls += int(lane(counts, number)) + (value != value)
        for magnitude in (np.float64(lane(peaks, number)), np.float64(abs(value))):
            peak = magnitude if magnitude > peak else peak
    return peak, nulls


@kernel
def _fill(block: Pointer, size: int, scale: float, real: Pointer, present: Pointer, presence: bool) -> None:
    whole = size - size % LANES
    for index in range(0, whole, LANES):
        values = load(block, index)
        if presence:
            store(present, index, where(known(values), 1, 0))
        store(real, index, where(known(values), values * scale, 0))
    for index in range(whole, size):
        value = block[index]
        present[index] = value == value
        real[index] = value * scale if value == value else 0


@inlined
def _nearby_magnitude(real: Pointer, index: int) -> Lanes:
    total = spread(0)
    for lag in range(-2, 3):
        total += abs(load(real, index + lag))
    return total


@kernel
def _hilbert(real: Pointer, size: int, taps: Pointer, quadrature: Pointer) -> None:
    # The block is filtered as one long trace: only its halo sees the joins.
    for index in range(0, size, LANES):
        total = spread(0)
        for tap in range((HILBERT_REACH + 1) // 2):
            lag = 2 * tap + 1
            total = fma(load(real, index - lag) - load(real, index + lag), taps[tap], total)
        # A mute stays silent: the filter's tails would fill it with false reflections.
        store(quadrature, index, where(_nearby_magnitude(real, index) > 0, total, 0))
