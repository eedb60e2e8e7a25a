"""The best of a square of candidate dips, and the top of a paraboloid through it and its neighbours."""

from typing import NamedTuple

import numpy as np

from seisviz.simd.compiler import inlined, subroutine
from seisviz.simd.lanes import (
    LANES,
    Lanes,
    Mask,
    anywhere,
    floor,
    fma,
    known,
    lane_numbers,
    larger,
    limited,
    smaller,
    spread,
    where,
)
from seisviz.simd.memory import Pointer, floats, gather, numbers, zeroed_vectors

_TIE = 2e-6
"""The handicap per step from zero dip: just above rounding, so that ties go to the gentler dip."""
_LEVEL = 2e-6
"""A second difference this small is rounding: the data say nothing about the dip along that axis."""


class Contest(NamedTuple):
    side: int
    entries: int
    semblances: Pointer
    """A vector for each candidate, to be filled by the caller."""
    preferences: Pointer
    numbering: Pointer


def contest(side: int) -> Contest:
    count, steps = 2 * side + 1, np.abs(np.arange(-side, side + 1))
    # A candidate on the rim has its missing neighbours read too, and then ignored.
    semblances = zeroed_vectors(count**2, margin=count + 1)
    return Contest(
        side, count**2, semblances, floats(1 - _TIE * np.add.outer(steps, steps)), floats(range(count**2))
    )


@subroutine
def best_dip(c: Contest) -> tuple[Lanes, Lanes, Lanes]:
    """In candidate steps from zero dip along both axes; and its semblance."""
    best, winner, flat = spread(0), spread(0), c.entries // 2
    for each in range(c.entries):
        score = c.semblances[each] * c.preferences[each]
        winner, best = where(score > best, c.numbering[each], winner), larger(score, best)
    a, b, semblance = _refined(numbers(c.semblances), c.side, where(best > 0, winner, flat))
    # With no energy along zero dip, as in a mute, the window is flat and continuous.
    loud = known(c.semblances[flat])
    return where(loud, a, 0), where(loud, b, 0), where(loud, smaller(semblance, 1), 1)


@inlined
def _log_ratio(value: Lanes, peak: Lanes) -> Lanes:
    """log(value / peak) by its series, which stays finite as `value` falls to zero."""
    x = (value - peak) / (value + peak)
    square = x * x
    return x * fma(square, fma(square, 2 / 5, 2 / 3), 2)


@inlined
def _pair(semblances: Pointer, centre: Lanes, apart: int, peak: Lanes) -> tuple[Lanes, Lanes]:
    before, after = gather(semblances - apart, centre), gather(semblances + apart, centre)
    return _log_ratio(before, peak), _log_ratio(after, peak)


@inlined
def _refined(semblances: Pointer, side: int, winner: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    count = 2 * side + 1
    row = floor((winner + 0.5) * (1 / count))
    a, b = row - side, winner - row * count - side
    peak_a, peak_b, height, _ = _paraboloid(semblances, side, a, b)
    on_rim = (abs(a) == side) | (abs(b) == side)
    if anywhere(on_rim):
        # The peak may lie just inside the rim. Dips would otherwise jump to it, and draw a false ridge.
        inner_a, inner_b, inner, sound = _paraboloid(
            semblances, side, limited(a, side - 1), limited(b, side - 1)
        )
        sound = sound & on_rim
        return where(sound, inner_a, peak_a), where(sound, inner_b, peak_b), where(sound, inner, height)
    return peak_a, peak_b, height


@subroutine
def _paraboloid(semblances: Pointer, side: int, a: Lanes, b: Lanes) -> tuple[Lanes, Lanes, Lanes, Mask]:
    """Around the candidate (a, b): the top's place and height, and whether it lies within one step.

    The fit is to the logarithm, in which a semblance peak is much nearer a paraboloid.
    """
    count = 2 * side + 1
    centre = fma(fma(a + side, count, b + side), LANES, lane_numbers())
    peak, row = gather(semblances, centre), count * LANES
    before_a, after_a = _pair(semblances, centre, row, peak)
    before_b, after_b = _pair(semblances, centre, LANES, peak)
    # The corners give the twist only: on a coarse search they lie far down the peak's flanks.
    falling, rising = (
        _pair(semblances, centre, row + LANES, peak),
        _pair(semblances, centre, row - LANES, peak),
    )
    twist = (falling[0] - rising[0] - rising[1] + falling[1]) * 0.25
    slope_a, slope_b = (after_a - before_a) * 0.5, (after_b - before_b) * 0.5
    # At the rim an axis has no neighbours, so it reads as level and keeps its candidate.
    bend_a, bend_b = where(abs(a) < side, before_a + after_a, 0), where(abs(b) < side, before_b + after_b, 0)
    free_a, free_b = abs(bend_a) > _LEVEL, abs(bend_b) > _LEVEL
    slope_a, bend_a = where(free_a, slope_a, 0), where(free_a, bend_a, -1)
    slope_b, bend_b = where(free_b, slope_b, 0), where(free_b, bend_b, -1)
    twist = where(free_a & free_b, twist, 0)
    determinant = bend_a * bend_b - twist * twist
    move_a = (twist * slope_b - bend_b * slope_a) / determinant
    move_b = (twist * slope_a - bend_a * slope_b) / determinant
    sound = (bend_a < 0) & (determinant > 0) & (abs(move_a) <= 1) & (abs(move_b) <= 1)
    # Nothing beats a perfect match, so exactly flat layers read exactly zero.
    sound = sound & (peak < 1 - _LEVEL / 2)
    move_a, move_b = where(sound, move_a, 0), where(sound, move_b, 0)
    gain = where(sound, (slope_a * move_a + slope_b * move_b) * 0.5, 0)
    return a + move_a, b + move_b, fma(peak, gain, peak), sound
