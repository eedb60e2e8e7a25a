"""The lag at which a correlation peaks, between whole samples. `at_zero[lag]` is the correlation."""

import functools
from typing import NamedTuple

import numpy as np

from seisviz.attributes.common.reach import PEAK_REACH
from seisviz.simd.compiler import inlined, subroutine
from seisviz.simd.lanes import LANES, Lanes, fma, lane_numbers, larger, limited, smaller, spread, where
from seisviz.simd.memory import Pointer, floats, gather, numbers

_DEGREE = 4
"""Of the polynomial that stands for the correlation between whole lags."""
_STEEP_HANDICAP = 0.25
"""At the longest lag. Of two peaks a cycle apart that match about as well, the gentler dip wins."""


class PeakSearch(NamedTuple):
    longest: int
    """Of the whole lags that may win. Correlations reach `PEAK_REACH` further."""
    limit: float
    preferences: Pointer
    """For each whole lag from zero up."""
    polynomial: Pointer


def peak_search(reach: int, limit: float) -> PeakSearch:
    longest = reach - PEAK_REACH
    preferences = 1 - _STEEP_HANDICAP * np.arange(longest + 1) / longest
    return PeakSearch(longest, limit, floats(preferences), floats(_peak_polynomial()))


@functools.cache
def _peak_polynomial() -> np.ndarray:
    """Weights that turn the correlations around a whole lag into each coefficient of the polynomial."""
    lags, fractions = np.arange(-PEAK_REACH, PEAK_REACH + 1), np.linspace(-0.6, 0.6, 13)
    frequencies = np.linspace(0.02, 0.6 * np.pi, 40)
    weights = 1 / (0.3 + frequencies) ** 2
    waves, wanted = (weights * np.exp(1j * np.outer(places, frequencies)) for places in (lags, fractions))
    taps = np.linalg.solve((waves @ waves.conj().T).real, (waves @ wanted.conj().T).real)
    return np.polynomial.polynomial.polyfit(fractions, taps.T, _DEGREE)


@inlined
def _best_whole_lag(s: PeakSearch, at_zero: Pointer) -> Lanes:
    """The highest peak. The longest lag counts as one if the correlation still rises there."""
    best, winner, number = spread(0), spread(0), spread(-s.longest)
    before = value = at_zero[-s.longest]
    for lag in range(-s.longest, s.longest + 1):
        after = at_zero[min(lag + 1, s.longest)]
        score = where(value >= larger(before, after), value * s.preferences[abs(lag)], 0)
        best, winner = larger(score, best), where(score > best, number, winner)
        before, value, number = value, after, number + 1
    return winner


@inlined
def _refined(s: PeakSearch, at_zero: Pointer, lag: Lanes, energy: Lanes) -> tuple[Lanes, Lanes]:
    """The peak's place and height between whole lags, by Newton's method on the polynomial."""
    width, centre = 2 * PEAK_REACH + 1, fma(lag, LANES, lane_numbers())
    middle = gather(numbers(at_zero), centre)
    c0 = c1 = c2 = c3 = c4 = spread(0)
    for distance in range(1, PEAK_REACH + 1):
        after, before = (
            gather(numbers(at_zero + distance), centre),
            gather(numbers(at_zero - distance), centre),
        )
        # Measured from the middle, a constant has no peak and flat layers read exactly zero.
        even, odd = after - middle + (before - middle), after - before
        taps = s.polynomial + (PEAK_REACH + distance)
        c0, c2, c4 = fma(even, taps[0], c0), fma(even, taps[2 * width], c2), fma(even, taps[4 * width], c4)
        c1, c3 = fma(odd, taps[width], c1), fma(odd, taps[3 * width], c3)
    x = spread(0)
    for _ in range(3):
        slope = fma(fma(fma(c4 * 4, x, c3 * 3), x, c2 * 2), x, c1)
        bend = fma(fma(c4 * 12, x, c3 * 6), x, c2 * 2)
        x = limited(where(bend < 0, x - slope / bend, x), 0.7)
    x = where(middle < energy * (1 - 1e-6), x, 0)  # nothing beats a perfect match
    return lag + x, middle + fma(fma(fma(fma(c4, x, c3), x, c2), x, c1), x, c0)


@subroutine
def find_peak(s: PeakSearch, at_zero: Pointer, energy: Lanes) -> tuple[Lanes, Lanes]:
    """The lag, and the correlation there as a share of `energy`. Both are zero where there is none."""
    lag, height = _refined(s, at_zero, _best_whole_lag(s, at_zero), energy)
    fit = larger(smaller(height / energy, 1), 0)
    return where(energy > 0, limited(lag, s.limit), 0), where(energy > 0, fit, 0)
