"""The slope of a weighted least-squares plane through whichever traces are live."""

from seisviz.simd.compiler import inlined
from seisviz.simd.lanes import Lanes, fma, spread, where

Moments = tuple[Lanes, Lanes, Lanes, Lanes, Lanes, Lanes]
"""The sums of w, wa, wb, waa, wab and wbb over traces of weight w at offsets (a, b)."""
Fit = tuple[Lanes, Lanes, Lanes, Lanes, Lanes]

_RIDGE = 1e-5
"""Keeps the fit solvable when the live traces lie on one line; the slope across it is then zero."""


@inlined
def no_moments() -> Moments:
    zero = spread(0)
    return zero, zero, zero, zero, zero, zero


@inlined
def with_trace(m: Moments, weight: Lanes, a: float, b: float) -> Moments:
    wa, wb = weight * a, weight * b
    return m[0] + weight, m[1] + wa, m[2] + wb, fma(wa, a, m[3]), fma(wa, b, m[4]), fma(wb, b, m[5])


@inlined
def plane_fit(m: Moments) -> Fit:
    """The traces' centroid, and the inverse of their scatter about it."""
    mean_a, mean_b = m[1] / m[0], m[2] / m[0]
    ridge = (m[3] + m[5]) * _RIDGE
    aa, ab, bb = m[3] - m[1] * mean_a + ridge, m[4] - m[1] * mean_b, m[5] - m[2] * mean_b + ridge
    determinant = aa * bb - ab * ab
    scale = where(determinant > 0, 1 / determinant, 0)
    return mean_a, mean_b, bb * scale, -ab * scale, aa * scale


@inlined
def slopes(fit: Fit, total: Lanes, along_a: Lanes, along_b: Lanes) -> tuple[Lanes, Lanes]:
    """Per trace along each axis, from the sums of wu, wua and wub over the values u."""
    a, b = along_a - fit[0] * total, along_b - fit[1] * total
    return fma(fit[2], a, fit[3] * b), fma(fit[3], a, fit[4] * b)
