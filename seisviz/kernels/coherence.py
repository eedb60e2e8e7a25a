"""What is measured in an aligned window: its principal component, its semblance and its lateral slope."""

import math

import numpy as np

from seisviz.survey.region import Triple
from seisviz.survey.volume import Floats

from .compiler import inlined, kernel
from .eigen import Solver, gram, largest_eigenvalue, solver
from .lanes import LANES, Lanes, Mask, fma, known, larger, smaller, spread, sqrt, where
from .memory import Pointer, floats, padded, pointer, store, store_first, vectors
from .plane_fit import Fit, no_moments, plane_fit, slopes, with_trace
from .windows import (
    MOVE_A,
    MOVE_B,
    MOVE_DOWN,
    SAMPLE,
    Windows,
    align_traces,
    live_count,
    trace_shift,
    unless_null,
)

_RATIO, _ENERGY, _PROJECTION = range(3)
_LARGEST = float(np.finfo(np.float32).max)


def eigenvalue_ratio(windows: Windows, shape: Triple) -> Floats:
    return _of_component(windows, shape, _RATIO, 1.0, tolerance=2e-4)


def energy_and_gradients(windows: Windows, shape: Triple, scale: float) -> Floats:
    """The first eigenvalue, then its product with the eigenvector's slope per trace along each axis."""
    values = _of_component(windows, (3, *shape), _ENERGY, scale, tolerance=1e-6)
    return np.clip(values, -_LARGEST, _LARGEST, out=values)


def projected_amplitude(windows: Windows, shape: Triple, scale: float) -> Floats:
    """Each voxel's sample, as rebuilt from its window's first principal component."""
    return _of_component(windows, shape, _PROJECTION, scale, tolerance=2e-5)


def _of_component(w: Windows, shape: tuple[int, ...], output: int, scale: float, tolerance: float) -> Floats:
    values = padded(shape)
    size = min(w.traces, w.parts * w.height)
    _principal_component(w, solver(size, tolerance), vectors(w.traces), output, 1 / scale, pointer(values))
    return values


def semblance(windows: Windows, shape: Triple) -> Floats:
    values = padded(shape)
    _stack_share(windows, False, floats(np.ones(windows.traces)), pointer(values))
    return values


def sobel(windows: Windows, shape: Triple, offsets: np.ndarray) -> Floats:
    """One minus the share of the energy that lies in a lateral slope, under Sobel's binomial weights."""
    radius, values = int(offsets.max()), padded(shape)
    weights = [math.comb(2 * radius, radius + a) * math.comb(2 * radius, radius + b) for a, b in offsets]
    _stack_share(windows, True, floats(np.divide(weights, max(weights))), pointer(values))
    return values


@inlined
def _trace_weights(w: Windows, s: Solver, scale: Lanes, weights: Pointer) -> None:
    """The unit eigenvector over the traces, with a positive sum, even if it was found over the rows."""
    length, total, squares = w.parts * w.height, spread(0), spread(0)
    for trace in range(w.traces):
        if w.traces <= length:
            weight = s.vector[trace]
        else:
            weight = spread(0)
            for row in range(length):
                weight = fma(w.rows[trace * length + row], s.vector[row] * scale, weight)
        weights[trace], total, squares = weight, total + weight, fma(weight, weight, squares)
    scale = where(total < 0, -1, 1) / sqrt(squares)
    for trace in range(w.traces):
        weights[trace] = weights[trace] * scale


@inlined
def _eigenvector_slopes(w: Windows, weights: Pointer) -> tuple[Lanes, Lanes]:
    moments, total, along_a, along_b = no_moments(), spread(0), spread(0), spread(0)
    for trace in range(w.traces):
        a, b, weight = w.offsets[2 * trace], w.offsets[2 * trace + 1], weights[trace]
        moments = with_trace(moments, w.live[trace], a, b)
        total, along_a, along_b = total + weight, fma(weight, a, along_a), fma(weight, b, along_b)
    return slopes(plane_fit(moments), total, along_a, along_b)


@inlined
def reaches_record(w: Windows, trace: int) -> Mask:
    """Whether the voxel's reflector meets this trace within the record."""
    sample = w.voxel[SAMPLE] + trace_shift(w, trace)
    return (w.live[trace] > 0) & (sample > w.record_top - 0.25) & (sample < w.record_bottom - 0.75)


@inlined
def _projection(w: Windows, weights: Pointer) -> Lanes:
    """Marfurt (2006), eq. 14, over the traces that have the voxel's reflector."""
    amplitude = squares = own = spread(0)
    for trace in range(w.traces):
        sample = spread(0)
        for row in range(w.height):
            at_voxel = w.voxel[MOVE_DOWN] == w.height // 2 - row
            sample = where(at_voxel, w.rows[trace * w.parts * w.height + row], sample)
        weight = where(reaches_record(w, trace), weights[trace], 0)
        amplitude, squares = fma(sample, weight, amplitude), fma(weight, weight, squares)
        mine = (w.voxel[MOVE_A] == -w.offsets[2 * trace]) & (w.voxel[MOVE_B] == -w.offsets[2 * trace + 1])
        own = where(mine, weight, own)
    return amplitude * own / squares


@inlined
def _store_energy(
    w: Windows, energy: Lanes, unscale: float, weights: Pointer, first: int, values: Pointer
) -> None:
    # A window cut short by an edge reads as a whole one would, so that the edge leaves no rim.
    sample = w.voxel[SAMPLE]
    rows = smaller(sample + (w.height // 2 + 1), w.bottom) - larger(sample - w.height // 2, w.top)
    share = live_count(w) / w.traces
    energy = energy * w.height / (rows * share)
    slope_a, slope_b = _eigenvector_slopes(w, weights)
    for channel, value in enumerate((energy, energy * sqrt(share) * slope_a, energy * sqrt(share) * slope_b)):
        result = unless_null(w, where(known(value), value * unscale * unscale, 0))
        store_first(values, channel * w.voxels + first, result, w.voxels - first)


@kernel
def _principal_component(
    w: Windows, s: Solver, weights: Pointer, output: int, unscale: float, values: Pointer
) -> None:
    length = w.parts * w.height
    # The covariances of the traces and of the rows share their eigenvalues: solve the smaller.
    across, terms, along = (length, length, 1) if w.traces <= length else (1, w.traces, length)
    for first in range(0, w.voxels, LANES):
        align_traces(w, first)
        energy = gram(w.rows, s.size, across, terms, along, s.matrix, s.stride)
        ratio = largest_eigenvalue(s, energy)
        if output == _RATIO:
            store(values, first, unless_null(w, ratio))
            continue
        _trace_weights(w, s, 1 / sqrt(energy), weights)
        if output == _ENERGY:
            _store_energy(w, where(energy > 0, energy * ratio, np.nan), unscale, weights, first, values)
        else:
            amplitude = _projection(w, weights)
            store(
                values, first, unless_null(w, where(known(amplitude) & (energy > 0), amplitude * unscale, 0))
            )


@inlined
def _sloping_energy(w: Windows, weights: Pointer, fit: Fit, row: int, total: Lanes) -> Lanes:
    along_a = along_b = spread(0)
    for trace in range(w.traces):
        weighted = w.rows[trace * w.height + row] * weights[trace]
        along_a = fma(weighted, w.offsets[2 * trace], along_a)
        along_b = fma(weighted, w.offsets[2 * trace + 1], along_b)
    slope_a, slope_b = slopes(fit, total, along_a, along_b)
    return slope_a * (along_a - fit[0] * total) + slope_b * (along_b - fit[1] * total)


@kernel
def _stack_share(w: Windows, edges: bool, weights: Pointer, values: Pointer) -> None:
    """The share of the energy in the traces' mean or, for `edges`, outside their slope."""
    for first in range(0, w.voxels, LANES):
        align_traces(w, first)
        moments = no_moments()
        for trace in range(w.traces):
            moments = with_trace(
                moments, w.live[trace] * weights[trace], w.offsets[2 * trace], w.offsets[2 * trace + 1]
            )
        fit, explained, energy = plane_fit(moments), spread(0), spread(0)
        for row in range(w.height):
            total = squares = spread(0)
            for trace in range(w.traces):
                sample = w.rows[trace * w.height + row]
                total, squares = (
                    fma(sample, weights[trace], total),
                    fma(sample * weights[trace], sample, squares),
                )
            energy += squares
            explained += _sloping_energy(w, weights, fit, row, total) if edges else total * total
        share = larger(1 - explained / energy, 0) if edges else explained / (energy * moments[0])
        store(values, first, unless_null(w, where(energy > 0, smaller(share, 1), 1)))
