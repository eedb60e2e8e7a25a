"""What is measured in an aligned window: its principal component, its semblance and its lateral slope."""

import math

import numpy as np

from seisviz.attributes.common.plane_fit_kernel import Fit, no_moments, plane_fit, slopes, with_trace
from seisviz.attributes.common.windows_kernel import Windows, align_traces, unless_null
from seisviz.simd.compiler import inlined, kernel
from seisviz.simd.lanes import LANES, Lanes, fma, larger, smaller, spread
from seisviz.simd.memory import Pointer, floats, padded, pointer, store
from seisviz.survey.region import Triple
from seisviz.survey.volume import Floats

from .eigen_kernel import Solver, gram, largest_eigenvalue, solver


def window_solver(w: Windows, tolerance: float) -> Solver:
    """The covariances of the traces and of the rows share their eigenvalues: it solves the smaller."""
    return solver(min(w.traces, w.parts * w.height), tolerance)


def eigenvalue_ratio(windows: Windows, shape: Triple) -> Floats:
    values = padded(shape)
    _eigenvalue_ratio(windows, window_solver(windows, 2e-4), pointer(values))
    return values


def summed_eigenvalue_ratio(bands: list[tuple[Windows, Triple, float]]) -> Floats:
    """Of the sum of the bands' covariances between traces. Each band is as `cut_windows` returns it."""
    windows, (shape, *_), scales = zip(*bands, strict=True)
    values, weights = padded(shape), floats([(min(scales) / scale) ** 2 for scale in scales])
    _summed_eigenvalue_ratio(windows, weights, solver(windows[0].traces, 2e-4), pointer(values))
    return values


def semblance(windows: Windows, shape: Triple) -> Floats:
    values = padded(shape)
    _semblance(windows, pointer(values))
    return values


def sobel(windows: Windows, shape: Triple, offsets: np.ndarray) -> Floats:
    """One minus the share of the energy that lies in a lateral slope, under Sobel's binomial weights."""
    radius, values = int(offsets.max()), padded(shape)
    weights = [math.comb(2 * radius, radius + a) * math.comb(2 * radius, radius + b) for a, b in offsets]
    _sobel(windows, floats(np.divide(weights, max(weights))), pointer(values))
    return values


@inlined
def principal_component(w: Windows, s: Solver, first: int) -> tuple[Lanes, Lanes]:
    """The first eigenvalue's share of the windows' energy, and that energy."""
    length = w.parts * w.height
    across, terms, along = (length, length, 1) if w.traces <= length else (1, w.traces, length)
    align_traces(w, first)
    energy = gram(w.rows, s.size, across, terms, along, s.matrix, s.stride)
    return largest_eigenvalue(s, energy), energy


@kernel
def _eigenvalue_ratio(w: Windows, s: Solver, values: Pointer) -> None:
    for first in range(0, w.voxels, LANES):
        ratio, _ = principal_component(w, s, first)
        store(values, first, unless_null(w, ratio))


@kernel
def _summed_eigenvalue_ratio(
    bands: tuple[Windows, ...], weights: Pointer, s: Solver, values: Pointer
) -> None:
    for first in range(0, bands[0].voxels, LANES):
        energy = spread(0)
        for entry in range(s.stride * s.stride):
            s.matrix[entry] = energy
        for band in range(len(bands)):
            w = bands[band]
            align_traces(w, first)
            length = w.parts * w.height
            energy = fma(gram(w.rows, s.size, length, length, 1, s.spare, s.stride), weights[band], energy)
            for entry in range(s.stride * s.stride):
                s.matrix[entry] = fma(s.spare[entry], weights[band], s.matrix[entry])
        store(values, first, unless_null(bands[0], largest_eigenvalue(s, energy)))


@kernel
def _semblance(w: Windows, values: Pointer) -> None:
    for first in range(0, w.voxels, LANES):
        align_traces(w, first)
        live = stacked = energy = spread(0)
        for trace in range(w.traces):
            live += w.live[trace]
        for row in range(w.height):
            total = squares = spread(0)
            for trace in range(w.traces):
                sample = w.rows[trace * w.height + row]
                total, squares = total + sample, fma(sample, sample, squares)
            stacked, energy = fma(total, total, stacked), energy + squares
        store(values, first, unless_null(w, smaller(stacked / (energy * live), 1)))


@inlined
def _row_energies(w: Windows, weights: Pointer, fit: Fit, row: int) -> tuple[Lanes, Lanes]:
    """What a row's lateral slope explains of its weighted energy, and that energy."""
    total = squares = along_a = along_b = spread(0)
    for trace in range(w.traces):
        sample = w.rows[trace * w.height + row]
        weighted = sample * weights[trace]
        total, squares = total + weighted, fma(weighted, sample, squares)
        along_a = fma(weighted, w.offsets[2 * trace], along_a)
        along_b = fma(weighted, w.offsets[2 * trace + 1], along_b)
    slope_a, slope_b = slopes(fit, total, along_a, along_b)
    return slope_a * (along_a - fit[0] * total) + slope_b * (along_b - fit[1] * total), squares


@kernel
def _sobel(w: Windows, weights: Pointer, values: Pointer) -> None:
    for first in range(0, w.voxels, LANES):
        align_traces(w, first)
        moments = no_moments()
        for trace in range(w.traces):
            a, b = w.offsets[2 * trace], w.offsets[2 * trace + 1]
            moments = with_trace(moments, w.live[trace] * weights[trace], a, b)
        fit, sloping, energy = plane_fit(moments), spread(0), spread(0)
        for row in range(w.height):
            explained, whole = _row_energies(w, weights, fit, row)
            sloping, energy = sloping + explained, energy + whole
        store(values, first, unless_null(w, larger(smaller(1 - sloping / energy, 1), 0)))
