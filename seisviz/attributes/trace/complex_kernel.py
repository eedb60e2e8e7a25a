"""What is read off a complex trace, and averages down a trace that leave its gaps out."""

import math

import numpy as np

from seisviz.attributes.common.traces_kernel import scaled_copy
from seisviz.simd.compiler import inlined, kernel
from seisviz.simd.lanes import LANES, Lanes, fma, known, larger, smaller, spread, sqrt, where
from seisviz.simd.memory import Pointer, floats, load, load_first, padded, pointer, store, store_first
from seisviz.survey.volume import Floats

from .runs_kernel import magnitude


def magnitudes(pair: Floats) -> Floats:
    values = np.empty(pair.shape[1:], np.float32)
    _polar(pointer(pair[0]), pointer(pair[1]), values.size, False, pointer(values))
    return values


def phases(pair: Floats) -> Floats:
    """In degrees, from -180 up to but not including 180."""
    values = np.empty(pair.shape[1:], np.float32)
    _polar(pointer(pair[0]), pointer(pair[1]), values.size, True, pointer(values))
    return values


def turning_rates(pair: Floats, weights: np.ndarray, nyquist: float) -> Floats:
    """The mean frequency under `weights`, which has one for each step from a sample to the next."""
    scaled, (_, rows, columns, length) = scaled_copy(pair)[0], pair.shape
    values = padded((rows, columns, length - len(weights)))
    traces = pointer(scaled[0]), pointer(scaled[1]), rows * columns, length
    turns = (pointer(np.zeros(length + 2 * LANES, np.float32)) for _ in range(2))
    _turning_rates(*traces, floats(weights), len(weights), *turns, nyquist / 180, pointer(values))
    return values


def root_mean_squares(block: Floats, weights: np.ndarray) -> Floats:
    (scaled, scale), (rows, columns, length) = scaled_copy(block), block.shape
    values = padded((rows, columns, length - len(weights) + 1))
    window = floats(weights), len(weights)
    _root_mean_squares(pointer(scaled), rows * columns, length, *window, 1 / scale, pointer(values))
    return values


@inlined
def _degrees(y: Lanes, x: Lanes) -> Lanes:
    """The arctangent, to a thousandth of a degree; 0 for a zero vector. NumPy's takes ten times as long."""
    long, short = larger(abs(x), abs(y)), smaller(abs(x), abs(y))
    ratio = where(long > 0, short / long, 0)
    # Halving the angle leaves a short series enough.
    half = ratio / (1 + sqrt(fma(ratio, ratio, 1)))
    square = half * half
    series = fma(fma(fma(fma(square, 1 / 9, -1 / 7), square, 1 / 5), square, -1 / 3), square, 1)
    angle = half * series * (360 / math.pi)
    angle = where(abs(y) > abs(x), 90 - angle, angle)
    angle = where(x < 0, 180 - angle, angle)
    return where(y < 0, -angle, angle)


@kernel
def _polar(real: Pointer, imaginary: Pointer, size: int, angles: bool, values: Pointer) -> None:
    for place in range(0, size, LANES):
        x, y = load_first(real, place, size - place), load_first(imaginary, place, size - place)
        if angles:
            angle = _degrees(y, x)
            value = where(known(x), where(angle < 180, angle, -180), x)
        else:
            value = magnitude(x, y)
        store_first(values, place, value, size - place)


@kernel
def _turning_rates(
    real: Pointer,
    imaginary: Pointer,
    traces: int,
    length: int,
    weights: Pointer,
    count: int,
    cosines: Pointer,
    sines: Pointer,
    per_degree: float,
    values: Pointer,
) -> None:
    outputs = length - count
    for trace in range(traces):
        for place in range(0, length - 1, LANES):
            at = trace * length + place
            x, y = load(real, at), load(imaginary, at)
            next_x, next_y = load(real, at + 1), load(imaginary, at + 1)
            cosine, sine = fma(next_x, x, next_y * y), next_y * x - next_x * y
            store(cosines, place, where(known(cosine), cosine, 0))
            store(sines, place, where(known(sine), sine, 0))
        for place in range(0, outputs, LANES):
            cosine = sine = spread(0)
            for n in range(count):
                cosine = fma(load(cosines, place + n), weights[n], cosine)
                sine = fma(load(sines, place + n), weights[n], sine)
            store(values, trace * outputs + place, _degrees(abs(sine), cosine) * per_degree)


@kernel
def _root_mean_squares(
    block: Pointer, traces: int, length: int, weights: Pointer, count: int, unscale: float, values: Pointer
) -> None:
    outputs = length - count + 1
    for trace in range(traces):
        for place in range(0, outputs, LANES):
            top = block + (trace * length + place)
            total = weight = spread(0)
            for n in range(count):
                value = load(top, n)
                total = fma(where(known(value), value * value, 0), weights[n], total)
                weight += where(known(value), weights[n], 0)
            middle = load(top, count // 2)
            root = where(known(middle), sqrt(total / weight) * unscale, middle)
            store(values, trace * outputs + place, root)
