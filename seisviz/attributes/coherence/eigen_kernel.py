"""The first principal component of sixteen windows at once, to a proven accuracy.

Matrices are rows of vectors, `stride` apart, with the stride a multiple of three.
"""

import math
from typing import NamedTuple

from seisviz.simd.compiler import inlined, subroutine
from seisviz.simd.lanes import Lanes, Mask, anywhere, fma, larger, smaller, spread, sqrt, where
from seisviz.simd.memory import Pointer, vectors

_ITERATIONS = 10
_SQUARINGS = 12
"""The power 4096 leaves at most 0.0003 of the total energy in doubt, however close the eigenvalues."""


class Solver(NamedTuple):
    size: int
    stride: int
    tolerance: float
    matrix: Pointer
    power: Pointer
    spare: Pointer
    vector: Pointer
    image: Pointer


def solver(size: int, tolerance: float) -> Solver:
    stride = 3 * math.ceil(size / 3)
    return Solver(size, stride, tolerance, *(vectors(stride**power) for power in (2, 2, 2, 1, 1)))


@subroutine
def gram(
    data: Pointer, size: int, across: int, length: int, along: int, result: Pointer, stride: int
) -> Lanes:
    """The dot products of `size` series, `across` apart, with `length` terms `along` apart; and their trace.

    They are taken six at a time, which is as many sums as the registers hold.
    """
    for i in range(0, size, 3):
        for j in range(0, i, 2):
            s00 = s01 = s10 = s11 = s20 = s21 = spread(0)
            for term in range(length):
                left, right = data + (i * across + term * along), data + (j * across + term * along)
                a0, a1, a2, b0, b1 = left[0], left[across], left[2 * across], right[0], right[across]
                s00, s01 = fma(a0, b0, s00), fma(a0, b1, s01)
                s10, s11 = fma(a1, b0, s10), fma(a1, b1, s11)
                s20, s21 = fma(a2, b0, s20), fma(a2, b1, s21)
            _put_three(result, stride, j, i, s00, s10, s20)
            _put_three(result, stride, j + 1, i, s01, s11, s21)
        s00 = s10 = s11 = s20 = s21 = s22 = spread(0)
        for term in range(length):
            left = data + (i * across + term * along)
            a0, a1, a2 = left[0], left[across], left[2 * across]
            s00, s10, s11 = fma(a0, a0, s00), fma(a1, a0, s10), fma(a1, a1, s11)
            s20, s21, s22 = fma(a2, a0, s20), fma(a2, a1, s21), fma(a2, a2, s22)
        _put_three(result, stride, i, i, s00, s10, s20)
        _put_three(result, stride, i + 1, i, s10, s11, s21)
        _put_three(result, stride, i + 2, i, s20, s21, s22)
    trace = spread(0)
    for i in range(size):
        trace += result[i * stride + i]
    return trace


@inlined
def _put_three(
    matrix: Pointer, stride: int, i: int, j: int, first: Lanes, second: Lanes, third: Lanes
) -> None:
    """In row `i` from column `j` on, and in their mirror images."""
    row, column = matrix + (i * stride + j), matrix + (j * stride + i)
    row[0], row[1], row[2] = first, second, third
    column[0], column[stride], column[2 * stride] = first, second, third


@inlined
def _normalise(s: Solver, matrix: Pointer, trace: Lanes) -> Lanes:
    """Scale to a trace of one, which leaves the row sums in `image`. Returns the sum of squares."""
    scale, squares = 1 / trace, spread(0)
    for i in range(s.size):
        row, total, row_squares = matrix + i * s.stride, spread(0), spread(0)
        for j in range(s.size):
            entry = row[j] * scale
            row[j], total, row_squares = entry, total + entry, fma(entry, entry, row_squares)
        s.image[i] = total
        squares += row_squares
    return squares


@inlined
def _step(s: Solver, active: Mask) -> tuple[Lanes, Lanes]:
    """Make `image` the unit `vector`, and multiply it. Returns its Rayleigh quotient and squared residual."""
    length = spread(0)
    for i in range(s.size):
        length = fma(s.image[i], s.image[i], length)
    scale = 1 / sqrt(length)
    for i in range(s.size):
        s.vector[i] = where(active, s.image[i] * scale, s.vector[i])
    for i in range(0, s.size, 3):
        first = second = third = spread(0)
        for j in range(s.size):
            entries, weight = s.matrix + (j * s.stride + i), s.vector[j]
            first, second, third = (
                fma(entries[0], weight, first),
                fma(entries[1], weight, second),
                fma(entries[2], weight, third),
            )
        s.image[i], s.image[i + 1], s.image[i + 2] = first, second, third
    quotient = length = spread(0)
    for i in range(s.size):
        quotient, length = fma(s.image[i], s.vector[i], quotient), fma(s.image[i], s.image[i], length)
    return quotient, length - quotient * quotient


@subroutine
def _square_until_pure(s: Solver, active: Mask) -> None:
    """Raise the matrix to ever higher powers, and leave its strongest column in `image`."""
    source, target, other, unsettled = s.matrix, s.power, s.spare, active
    for _ in range(_SQUARINGS):
        trace = gram(source, s.size, s.stride, s.size, 1, target, s.stride)
        purity, strongest = _normalise(s, target, trace), spread(0)
        for i in range(s.size):
            column = target + i * s.stride
            chosen = unsettled & (column[i] > strongest)
            strongest = larger(column[i], strongest)
            if anywhere(chosen):
                for j in range(s.size):
                    s.vector[j] = where(chosen, column[j], s.vector[j])
        # The column's share of other components is about the square of the matrix's.
        unsettled = unsettled & ((1 - purity) * (1 - purity) * s.size > s.tolerance)
        if not anywhere(unsettled):
            break
        source, target, other = target, other, target
    for i in range(s.size):
        s.image[i] = s.vector[i]


@subroutine
def largest_eigenvalue(s: Solver, trace: Lanes) -> Lanes:
    """As a share of `trace`, or 1 where that is 0. The unit eigenvector is left in `vector`.

    A lane stops changing once it is proven, so its value owes nothing to its neighbours.
    """
    squares = _normalise(s, s.matrix, trace)
    loud = trace > 1e-37
    active, quotient = loud, spread(1)
    for iteration in range(_ITERATIONS + 1):
        if iteration == _ITERATIONS:
            _square_until_pure(s, active)
        quotient, residual = _step(s, active)
        # Kato-Temple: the quotient falls short by at most the residual over the gap to the second
        # eigenvalue, which the trace and the sum of squares both bound.
        second = smaller(sqrt(larger(squares - quotient * quotient, 0)), 1 - quotient)
        active = active & ~((residual <= (quotient - second) * s.tolerance) & (quotient > second))
        if not anywhere(active):
            break
    return where(loud, smaller(quotient, 1), 1)
