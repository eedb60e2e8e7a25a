"""The gradient structure tensor: the dip of its first eigenvector, and how ordered the reflectors are.

Tensors are held as (aa, ab, az, bb, bz, zz), for array axes a, b and z.
"""

import numpy as np

from seisviz.attributes.common.plane_fit_kernel import no_moments, plane_fit, slopes, with_trace
from seisviz.attributes.common.reach import GRADIENT_REACH
from seisviz.attributes.common.traces_kernel import scaled_copy
from seisviz.simd.compiler import inlined, kernel
from seisviz.simd.lanes import (
    LANES,
    Lanes,
    anywhere,
    fma,
    known,
    larger,
    limited,
    smaller,
    spread,
    sqrt,
    where,
)
from seisviz.simd.memory import Pointer, floats, integers, load, padded, pointer, store, store_first
from seisviz.survey.region import Triple
from seisviz.survey.volume import Floats

from .local_sums_kernel import (
    Neighbourhood,
    Six,
    dip_neighbourhood,
    gaussian,
    neighbourhood,
    sum_across,
    sum_down,
)

_UPRIGHT, _TIPPED, _DAMPING = 0.8, 1.3, 0.2
"""Lateral change that no dip explains, over vertical change: where the eigenvector is kept, and given up."""
_MARGIN = (GRADIENT_REACH,) * 3
_LAGS = np.arange(-GRADIENT_REACH, GRADIENT_REACH + 1)
_BELL = gaussian(GRADIENT_REACH, 0.85)
_SMOOTH, _SLOPE = _BELL / _BELL.sum(), _BELL * _LAGS / (_BELL @ _LAGS**2)
# The operator's traces, within a disc; the second half mirrors the first.
_OFFSETS = np.array([(a, b) for a in _LAGS for b in _LAGS if a * a + b * b <= GRADIENT_REACH**2 + 1])
_WEIGHTS = _BELL[_OFFSETS + GRADIENT_REACH].prod(axis=1)
_WEIGHTS /= _WEIGHTS.sum()
_TRACES = len(_OFFSETS)
_WEIGHT, _A, _B, _SLOPE_A, _SLOPE_B, _COLUMNS = range(6)
"""Of the operator, which has a row for each trace."""
_OPERATOR = np.column_stack(
    [_WEIGHTS, _OFFSETS, _WEIGHTS[:, None] * _OFFSETS / (_WEIGHTS @ _OFFSETS[:, 0] ** 2)]
)


def tensor_dips(block: Floats, limits: tuple[float, float]) -> Floats:
    around = dip_neighbourhood(block.shape, _MARGIN)
    dips = np.empty((2, *around.shape), np.float32)
    _analyse(around, *_gradients(block), True, limits, pointer(dips))
    return dips


def order(block: Floats, offsets: np.ndarray, height: int) -> Floats:
    """1 - l2 / (l1 + l3) of the eigenvalues of the tensor, summed over an untapered window."""
    around = neighbourhood(block.shape, _MARGIN, offsets, np.ones(len(offsets)), np.ones(height))
    values = np.empty(around.shape, np.float32)
    _analyse(around, *_gradients(block), False, (0.0, 0.0), pointer(values))
    return values


def _gradients(block: Floats) -> tuple[Pointer, Pointer]:
    """The scaled block, and its three gradients: zero where a trace lacks the vertical operator's rows."""
    scaled, filtered, gradients = scaled_copy(block)[0], padded((2, *block.shape)), padded((3, *block.shape))
    _filter_down(pointer(scaled), block.size, floats(_SMOOTH), floats(_SLOPE), pointer(filtered))
    moves = integers(_OFFSETS @ (block.shape[1] * block.shape[2], block.shape[2]))
    _filter_across(pointer(filtered), block.shape, moves, floats(_OPERATOR), pointer(gradients))
    return pointer(scaled), pointer(gradients)


@kernel
def _filter_down(block: Pointer, size: int, smooth: Pointer, slope: Pointer, filtered: Pointer) -> None:
    for index in range(0, size, LANES):
        level, change, middle = spread(0), spread(0), load(block, index)
        for tap in range(2 * GRADIENT_REACH + 1):
            # Slopes are measured from the middle, so that a constant has none at all, even in float32.
            samples = load(block, index + tap - GRADIENT_REACH)
            level, change = fma(samples, smooth[tap], level), fma(samples - middle, slope[tap], change)
        store_first(filtered, index, level, size - index)
        store(filtered, size + index, change)


@inlined
def _whole_operator(level: Pointer, change: Pointer, moves: Pointer, operator: Pointer) -> tuple[Lanes, ...]:
    along_a, along_b, down = (
        spread(0),
        spread(0),
        load(change, 0) * operator[_TRACES // 2 * _COLUMNS + _WEIGHT],
    )
    for trace in range(_TRACES // 2):
        move, weights = moves[trace], operator + _COLUMNS * trace
        difference = load(level, move) - load(level, -move)
        along_a, along_b = (
            fma(difference, weights[_SLOPE_A], along_a),
            fma(difference, weights[_SLOPE_B], along_b),
        )
        down = fma(load(change, move) + load(change, -move), weights[_WEIGHT], down)
    return along_a, along_b, down


@inlined
def _fitted_plane(level: Pointer, change: Pointer, moves: Pointer, operator: Pointer) -> tuple[Lanes, ...]:
    moments = no_moments()
    total = along_a = along_b = down = spread(0)
    for trace in range(_TRACES):
        value, row = load(level, moves[trace]) - load(level, 0), operator + _COLUMNS * trace
        a, b, weight = row[_A], row[_B], where(known(value), row[_WEIGHT], 0)
        moments = with_trace(moments, weight, a, b)
        down += where(known(value), load(change, moves[trace]) * weight, 0)
        value = where(known(value), value * weight, 0)
        total, along_a, along_b = total + value, fma(value, a, along_a), fma(value, b, along_b)
    along_a, along_b = slopes(plane_fit(moments), total, along_a, along_b)
    return along_a, along_b, down / moments[0]


@kernel
def _filter_across(
    filtered: Pointer, shape: Triple, moves: Pointer, operator: Pointer, gradients: Pointer
) -> None:
    rows, columns, samples = shape
    size = rows * columns * samples
    for i in range(GRADIENT_REACH, rows - GRADIENT_REACH):
        first, last = (i * columns + GRADIENT_REACH) * samples, ((i + 1) * columns - GRADIENT_REACH) * samples
        for index in range(first, last, LANES):
            level, change = filtered + index, filtered + (size + index)
            a, b, down = _whole_operator(level, change, moves, operator)
            live, whole = known(load(level, 0)), known(down)
            if anywhere(live & ~whole):
                fit_a, fit_b, fit_down = _fitted_plane(level, change, moves, operator)
                a, b, down = where(whole, a, fit_a), where(whole, b, fit_b), where(whole, down, fit_down)
            store(gradients, index, where(live, a, 0))
            store(gradients, size + index, where(live, b, 0))
            store(gradients, 2 * size + index, where(live, down, 0))


@inlined
def _unit_trace(t: Six) -> Six:
    scale = 1 / (t[0] + t[3] + t[5])
    return t[0] * scale, t[1] * scale, t[2] * scale, t[3] * scale, t[4] * scale, t[5] * scale


@inlined
def _squared(t: Six) -> Six:
    aa, ab, az, bb, bz, zz = t
    return (
        fma(aa, aa, fma(ab, ab, az * az)),
        fma(aa, ab, fma(ab, bb, az * bz)),
        fma(aa, az, fma(ab, bz, az * zz)),
        fma(ab, ab, fma(bb, bb, bz * bz)),
        fma(ab, az, fma(bb, bz, bz * zz)),
        fma(az, az, fma(bz, bz, zz * zz)),
    )


@inlined
def _order(t: Six, normal: Six) -> Lanes:
    """From a tensor of unit trace and the outer product of its first eigenvector."""
    aa, ab, az, bb, bz, zz = t
    first = (
        aa * normal[0]
        + bb * normal[3]
        + zz * normal[5]
        + (ab * normal[1] + az * normal[2] + bz * normal[4]) * 2
    )
    squares = aa * aa + bb * bb + zz * zz + (ab * ab + az * az + bz * bz) * 2
    rest = 1 - first
    second = (rest + sqrt(larger((squares - first * first) * 2 - rest * rest, 0))) * 0.5
    return larger(smaller(1 - second / (1 - second), 1), 0)


@inlined
def _shifts(t: Six, normal: Six) -> tuple[Lanes, Lanes]:
    """From a tensor of unit trace and the outer product of its first eigenvector.

    Noise changes faster from trace to trace than from sample to sample, and can tip that vector over.
    Where it does, the damped least-squares slope takes over, which noise can only flatten.
    """
    aa, _, az, bb, bz, zz = t
    unexplained = larger(aa + bb - (az * az + bz * bz) / zz, 0)
    tipped = smaller(
        larger(fma(unexplained / zz, 1 / (_TIPPED - _UPRIGHT), -_UPRIGHT / (_TIPPED - _UPRIGHT)), 0), 1
    )
    damped = fma(unexplained, _DAMPING, zz)
    own_a, own_b = limited(normal[2] / normal[5], 1e6), limited(normal[4] / normal[5], 1e6)
    return fma(own_a, tipped - 1, -(az / damped * tipped)), fma(own_b, tipped - 1, -(bz / damped * tipped))


@kernel
def _analyse(
    n: Neighbourhood,
    block: Pointer,
    gradients: Pointer,
    dips: bool,
    limits: tuple[float, float],
    values: Pointer,
) -> None:
    rows, columns, samples = n.shape
    for trace in range(rows * columns):
        top = n.origin + trace // columns * n.row_stride + trace % columns * n.trace_stride
        sum_across(n, gradients + top, True)
        for k in range(0, samples, LANES):
            tensor = normal = _unit_trace(sum_down(n, k))
            # High powers of the tensor tend to the outer product of its first eigenvector.
            for _ in range(2 if dips else 4):
                normal = _unit_trace(_squared(_squared(_squared(normal))))
            live, target = known(load(block, top + k)), trace * samples + k
            if dips:
                shifts = _shifts(tensor, normal)
                for axis in range(2):
                    shift = limited(shifts[axis], limits[axis])
                    store_first(
                        values,
                        axis * rows * columns * samples + target,
                        where(live, shift, np.nan),
                        samples - k,
                    )
            else:
                store_first(values, target, where(live, _order(tensor, normal), np.nan), samples - k)
