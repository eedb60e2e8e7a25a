"""The semblance of 3 x 3 analytic traces along every candidate dip, for sixteen samples down the traces.

A dip moves opposite traces opposite ways, so their shifted copies are added in pairs first. A candidate's
stack is then the sum of the middle column of three traces, and three pairs.
"""

from typing import NamedTuple

from seisviz.simd.compiler import inlined, subroutine
from seisviz.simd.lanes import Lanes, fma
from seisviz.simd.memory import Pointer, vectors
from seisviz.simd.window_sums import USUAL_ROWS, Window, window_sums

from .copies_kernel import ENERGY, PARTS, QUADRATURE, REAL

_USUAL_SIDE = 5


class Candidates(NamedTuple):
    """A square of dips. They are numbered along axis 1 first, from the most negative."""

    side: int
    """How many lie on each side of zero."""
    step_a: int
    step_b: int
    """From one to the next along each axis, in shifts."""


class Lines(NamedTuple):
    """The unshifted copy of the middle trace in each of a window's three rows.

    Its other shifts lie on either side, and beyond them those of the traces beside it.
    """

    behind: Pointer
    middle: Pointer
    ahead: Pointer


class Space(NamedTuple):
    pairs: Pointer
    energies: Pointer
    """Of one row of candidates."""


class _Pairs(NamedTuple):
    """Sums of opposite traces."""

    beside: Pointer
    falling: Pointer
    """The diagonal along which both axes grow."""
    rising: Pointer


def space_for(c: Candidates) -> Space:
    count, shifts = 2 * c.side + 1, 2 * c.side * (c.step_a + c.step_b) + 1
    return Space(vectors(PARTS * (count + 2 * shifts)), vectors(count))


@inlined
def _add_opposites(ahead: Pointer, behind: Pointer, side: int, step: int, parts: int, sums: Pointer) -> None:
    for shift in range(-side, side + 1):
        first, second = ahead + shift * step * PARTS, behind - shift * step * PARTS
        for part in range(parts):
            sums[shift * PARTS + part] = first[part] + second[part]


@inlined
def _add_pairs(c: Candidates, lines: Lines, parts: int, space: Pointer) -> _Pairs:
    """For every shift. The result points at zero shift."""
    longest = c.side * (c.step_a + c.step_b)
    trace, falling = (2 * longest + 1) * PARTS, space + (2 * c.side + 1 + longest) * PARTS
    pairs = _Pairs(space + c.side * PARTS, falling, falling + trace)
    _add_opposites(lines.middle + trace, lines.middle - trace, c.side, c.step_b, parts, pairs.beside)
    _add_opposites(lines.ahead + trace, lines.behind - trace, longest, 1, parts, pairs.falling)
    _add_opposites(lines.ahead - trace, lines.behind + trace, longest, 1, parts, pairs.rising)
    return pairs


@inlined
def _column(c: Candidates, lines: Lines, a: int, part: int) -> Lanes:
    shift = a * c.step_a * PARTS
    return lines.middle[part] + (lines.ahead[part + shift] + lines.behind[part - shift])


@inlined
def _along(c: Candidates, pairs: _Pairs, a: int, b: int) -> _Pairs:
    down_a, down_b = a * c.step_a * PARTS, b * c.step_b * PARTS
    return _Pairs(
        pairs.beside + b * PARTS, pairs.falling + (down_a + down_b), pairs.rising + (down_a - down_b)
    )


@inlined
def _power(real: Lanes, quadrature: Lanes, pairs: _Pairs, weight: Lanes) -> Lanes:
    """Of the weighted stack of the `pairs` and a column, which is weighted already."""
    real = fma(pairs.beside[REAL], weight, fma(pairs.falling[REAL] + pairs.rising[REAL], weight, real))
    corners = pairs.falling[QUADRATURE] + pairs.rising[QUADRATURE]
    quadrature = fma(pairs.beside[QUADRATURE], weight, fma(corners, weight, quadrature))
    return fma(real, real, quadrature * quadrature)


@inlined
def _keep_powers(c: Candidates, lines: Lines, weight: Lanes, space: Space, history: Pointer) -> None:
    pairs = _add_pairs(c, lines, ENERGY, space.pairs)
    for a in range(-c.side, c.side + 1):
        real, quadrature = _column(c, lines, a, REAL) * weight, _column(c, lines, a, QUADRATURE) * weight
        for b in range(-c.side, c.side + 1):
            history[0] = _power(real, quadrature, _along(c, pairs, a, b), weight)
            history = history + 1


@inlined
def _try_all(
    c: Candidates, window: Window, lines: Lines, weight: Lanes, space: Space, history: Pointer, found: Pointer
) -> None:
    pairs, count = _add_pairs(c, lines, PARTS, space.pairs), 2 * c.side + 1
    for row in range(count):
        a, semblances = row - c.side, found + row * count
        real, quadrature = _column(c, lines, a, REAL) * weight, _column(c, lines, a, QUADRATURE) * weight
        energy = _column(c, lines, a, ENERGY)
        # Two short loops overlap better in the processor than one long chain.
        for b in range(count):
            dip = _along(c, pairs, a, b - c.side)
            power = _power(real, quadrature, dip, weight)
            space.energies[b] = energy + dip.beside[ENERGY] + dip.falling[ENERGY] + dip.rising[ENERGY]
            semblances[b] = power
        for b in range(count):
            semblances[b] = window_sums(window, history, row * count + b, semblances[b]) / space.energies[b]


@subroutine
def find_semblances(
    c: Candidates,
    window: Window,
    lines: Lines,
    weight: Lanes,
    space: Space,
    history: Pointer,
    found: Pointer,
    topmost: bool,
) -> None:
    """Of the windows that start `window.lag` vectors up. `weight` is one over the root of the live traces."""
    if topmost and window.rows == USUAL_ROWS:
        # No window ends here, so the stacks need only be kept. This matters on depth slices.
        _keep_powers(c, lines, weight, space, history)
    elif (c.side, c.step_a, c.step_b, window.rows) == (_USUAL_SIDE, 1, 1, USUAL_ROWS):
        # With the default sizes spelt out, the compiler unrolls the loops.
        _try_all(
            Candidates(_USUAL_SIDE, 1, 1), Window(USUAL_ROWS, 1, 1), lines, weight, space, history, found
        )
    else:
        _try_all(c, window, lines, weight, space, history, found)
