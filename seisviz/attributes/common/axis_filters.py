"""Filtering a cube along one axis. The result is shorter by the filter's reach at both ends."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.volume import Floats


def even_and_odd(
    cube: Floats,
    axis: int,
    table: Floats,
    *,
    even: bool = True,
    odd: bool = True,
    shifts: Floats | None = None,
) -> tuple[Floats, Floats]:
    """The cube through a symmetric and an antisymmetric filter. One that is not asked for comes back empty.

    `table` has a row for each distance from the centre: the even tap, the odd tap, and a weight.
    The cube may have gaps (NaN) if the filters are a low-pass and a derivative: a line, fitted to the
    live values with those weights, then stands in for the missing ones. With `shifts`, in samples per
    trace and shaped like the result, the filters follow the reflectors into a margin above and below.
    """
    from seisviz.simd.memory import LANES, floats, pointer

    from .line_filters_kernel import EVEN, ODD, Operator, Outputs, filter_along_dip, filter_axis

    reach, wanted = len(table) - 1, even * EVEN + odd * ODD
    before, after = cube.shape[:axis], cube.shape[axis + 1 :]
    shape = (*before, cube.shape[axis] - 2 * reach, *after) if shifts is None else shifts.shape
    first, second = (np.empty(shape if asked else 0, np.float32) for asked in (even, odd))
    arrays = Outputs(pointer(first), pointer(second), wanted), pointer(np.ascontiguousarray(cube, np.float32))
    operator = Operator(floats(table), reach, floats(np.zeros((2 * reach + 1) * LANES)))
    if shifts is None:
        filter_axis(*arrays, (math.prod(before), cube.shape[axis], math.prod(after)), operator)
    else:
        margin = (cube.shape[2] - shape[2]) // 2
        filter_along_dip(*arrays, axis, pointer(np.ascontiguousarray(shifts)), shape, margin, operator)
    return first, second


def table_of(taps: NDArray[Any]) -> Floats:
    """The table of centred taps whose real part is symmetric and whose imaginary part is antisymmetric."""
    side = taps[len(taps) // 2 :]
    return np.stack([side.real, side.imag, np.ones(len(side))], axis=1).astype(np.float32)


def filtered(cube: Floats, axis: int, taps: NDArray[Any]) -> Floats:
    """A cube without gaps, through a symmetric filter."""
    return even_and_odd(cube, axis, table_of(taps), odd=False)[0]


def muted(cube: Floats) -> NDArray[np.bool_]:
    """Which samples lie in a run of zeros down the trace. A lone zero is just a crossing."""
    zero = cube == 0
    return zero[..., 1:-1] & (zero[..., :-2] | zero[..., 2:])
