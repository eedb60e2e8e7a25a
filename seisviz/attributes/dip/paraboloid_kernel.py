"""The dip between the candidates: the top of a paraboloid through the best one and its neighbours."""

from seisviz.simd.compiler import inlined, subroutine
from seisviz.simd.lanes import LANES, Lanes, Mask, anywhere, floor, fma, lane_numbers, limited, spread, where
from seisviz.simd.memory import Pointer, gather

_LEVEL = 2e-6
"""A second difference this small is rounding: the data say nothing about the dip along that axis."""


@inlined
def _log_ratio(value: Lanes, peak: Lanes) -> Lanes:
    """log(value / peak) by its series, which stays finite as `value` falls to zero."""
    x = (value - peak) / (value + peak)
    square = x * x
    return x * fma(square, fma(square, 2 / 5, 2 / 3), 2)


@subroutine
def refine_peak(semblances: Pointer, side: int, winner: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """The peak's place along both axes, in candidate steps from zero dip, and its height."""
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
    # At the rim an axis is given no neighbours, so it reads as level and keeps its candidate.
    stride_a, stride_b = where(abs(a) < side, count * LANES, 0), where(abs(b) < side, LANES, 0)
    centre = fma(fma(a + side, count, b + side), LANES, lane_numbers())
    peak = gather(semblances, centre)
    slope_a = slope_b = bend_a = bend_b = twist = spread(0)
    for neighbour in range(8):
        i, j = (neighbour + neighbour // 4) // 3 - 1, (neighbour + neighbour // 4) % 3 - 1
        value = _log_ratio(gather(semblances, centre + stride_a * i + stride_b * j), peak)
        # The corners give the twist only: on a coarse search they lie far down the peak's flanks.
        if i * j == 0:
            slope_a, slope_b = fma(value, i / 2, slope_a), fma(value, j / 2, slope_b)
            bend_a, bend_b = fma(value, i * i, bend_a), fma(value, j * j, bend_b)
        twist = fma(value, i * j / 4, twist)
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
