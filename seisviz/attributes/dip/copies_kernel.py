"""Copies of sixteen samples of an analytic trace, moved up and down by every shift that a dip scan needs.

A trace is interpolated once, and its copies serve the nine windows that contain it. Their rows are dealt.
"""

import functools
from typing import NamedTuple

import numpy as np

from seisviz.attributes.common.traces_kernel import sinc_taps
from seisviz.simd.compiler import inlined, subroutine
from seisviz.simd.lanes import LANES, Lanes, fma
from seisviz.simd.memory import SINC_TAPS, Pointer, integers, load, numbers, pointer, vectors
from seisviz.simd.window_sums import HALF, Window, dealt, window_sums
from seisviz.survey.volume import Floats

REAL, QUADRATURE, ENERGY, PARTS = range(4)
"""The vectors of a copy. Its energy is already summed over the window."""


class Shifts(NamedTuple):
    """Evenly spaced, from the most negative."""

    size: int
    top: int
    """The highest sample that any of them reads."""
    whole: Pointer
    """Samples from there to each one's first tap."""
    taps: Pointer
    span: int
    unshifted: Pointer
    """Working space: `span` vectors of the trace, then as many of its quadrature."""


def shifts_of(unit: float, side: int) -> Shifts:
    """So many to each `side` of zero, `unit` samples apart."""
    whole, taps = _interpolators(unit, side)
    span, top = int(np.ptp(whole) + SINC_TAPS) // 2 + 1, int(whole[0]) + 1 - SINC_TAPS // 2
    return Shifts(len(taps), top, integers(whole - whole[0]), pointer(taps), span, vectors(2 * span))


@functools.lru_cache(16)
def _interpolators(unit: float, side: int) -> tuple[np.ndarray, Floats]:
    whole, fractions = np.divmod(unit * np.arange(-side, side + 1), 1)
    return whole, sinc_taps(fractions)


@inlined
def _interpolated(s: Shifts, shift: int) -> tuple[Lanes, Lanes]:
    # The odd rows from one sample on are the even rows from the next, so half a vector moves on a sample.
    near_real = numbers(s.unshifted) + s.whole[shift] * HALF
    near_quadrature, taps = near_real + s.span * LANES, s.taps + shift * SINC_TAPS
    real, quadrature = load(near_real, 0) * taps[0], load(near_quadrature, 0) * taps[0]
    for tap in range(1, SINC_TAPS):
        real = fma(load(near_real, tap * HALF), taps[tap], real)
        quadrature = fma(load(near_quadrature, tap * HALF), taps[tap], quadrature)
    return real, quadrature


@subroutine
def make_copies(
    s: Shifts, window: Window, trace: tuple[Pointer, Pointer], sound: Lanes, history: Pointer, copies: Pointer
) -> None:
    """`trace` points at the samples and their quadrature. `sound` is 0 for rows to leave out, else 1."""
    for vector in range(s.span):
        s.unshifted[vector] = dealt(load(trace[0], s.top + 2 * vector))
        s.unshifted[s.span + vector] = dealt(load(trace[1], s.top + 2 * vector))
    for shift in range(s.size):
        real, quadrature = _interpolated(s, shift)
        copies[shift * PARTS + REAL], copies[shift * PARTS + QUADRATURE] = real * sound, quadrature * sound
    for shift in range(s.size):
        copy = copies + shift * PARTS
        power = fma(copy[REAL], copy[REAL], copy[QUADRATURE] * copy[QUADRATURE])
        copy[ENERGY] = window_sums(window, history, shift, power)
