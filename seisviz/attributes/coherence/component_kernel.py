"""What is made from a window's first eigenvector: coherent energy, its gradients and filtered samples."""

import numpy as np

from seisviz.attributes.common.averages_kernel import Average, average, trimmed_mean
from seisviz.attributes.common.plane_fit_kernel import no_moments, plane_fit, slopes, with_trace
from seisviz.attributes.common.windows_kernel import (
    AMPLITUDE,
    MOVE_A,
    MOVE_B,
    MOVE_DOWN,
    SAMPLE,
    Windows,
    align_traces,
    trace_shift,
    unless_null,
)
from seisviz.simd.compiler import inlined, kernel
from seisviz.simd.lanes import LANES, Lanes, Mask, fma, known, larger, smaller, spread, sqrt, where
from seisviz.simd.memory import Pointer, padded, pointer, store, store_first, vectors
from seisviz.survey.region import Triple
from seisviz.survey.volume import Floats

from .coherence_kernel import principal_component, window_solver
from .eigen_kernel import Solver

_LARGEST = float(np.finfo(np.float32).max)


def energy_and_gradients(w: Windows, shape: Triple, scale: float) -> Floats:
    """The first eigenvalue, then its product with the eigenvector's slope per trace along each axis."""
    values = padded((3, *shape))
    _energy_and_gradients(w, window_solver(w, 1e-6), vectors(w.traces), 1 / scale, pointer(values))
    return np.clip(values, -_LARGEST, _LARGEST, out=values)


def projected_amplitude(w: Windows, shape: Triple, scale: float) -> Floats:
    """Each voxel's sample, as rebuilt from its window's first principal component."""
    values = padded(shape)
    _project(w, window_solver(w, 1e-4), vectors(w.traces), 1 / scale, pointer(values))
    return values


def averaged_amplitude(w: Windows, shape: Triple, scale: float, trim: float) -> Floats:
    """The trimmed mean across windows that are one sample high."""
    values = padded(shape)
    _average(w, average(w.traces, trim), 1 / scale, pointer(values))
    return values


@inlined
def _trace_weights(w: Windows, s: Solver, energy: Lanes, weights: Pointer) -> None:
    """The unit eigenvector over the traces, with a positive sum, even if it was found over the rows."""
    length, total, squares, scale = w.parts * w.height, spread(0), spread(0), 1 / sqrt(energy)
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
def _eigenvector_slopes(w: Windows, weights: Pointer) -> tuple[Lanes, Lanes, Lanes]:
    """Per trace along each axis; then the share of the traces that are live."""
    moments, total, along_a, along_b = no_moments(), spread(0), spread(0), spread(0)
    for trace in range(w.traces):
        a, b, weight = w.offsets[2 * trace], w.offsets[2 * trace + 1], weights[trace]
        moments = with_trace(moments, w.live[trace], a, b)
        total, along_a, along_b = total + weight, fma(weight, a, along_a), fma(weight, b, along_b)
    slope_a, slope_b = slopes(plane_fit(moments), total, along_a, along_b)
    return slope_a, slope_b, moments[0] / w.traces


@kernel
def _energy_and_gradients(w: Windows, s: Solver, weights: Pointer, unscale: float, values: Pointer) -> None:
    for first in range(0, w.voxels, LANES):
        ratio, total = principal_component(w, s, first)
        _trace_weights(w, s, total, weights)
        slope_a, slope_b, share = _eigenvector_slopes(w, weights)
        # A window cut short by an edge reads as a whole one would, so that the edge leaves no rim.
        sample = w.voxel[SAMPLE]
        rows = smaller(sample + (w.height // 2 + 1), w.sound.bottom) - larger(
            sample - w.height // 2, w.sound.top
        )
        energy = total * ratio * w.height / (rows * share)
        for channel, value in enumerate(
            (energy, energy * sqrt(share) * slope_a, energy * sqrt(share) * slope_b)
        ):
            result = where(known(value) & (total > 0), value * unscale * unscale, 0)
            store_first(values, channel * w.voxels + first, unless_null(w, result), w.voxels - first)


@inlined
def _has_reflector(w: Windows, trace: int) -> Mask:
    """Whether the voxel's reflector meets this trace within the record."""
    sample = w.voxel[SAMPLE] + trace_shift(w, trace)
    return (w.live[trace] > 0) & (sample > w.record.top - 0.25) & (sample < w.record.bottom - 0.75)


@inlined
def _projection(w: Windows, weights: Pointer) -> Lanes:
    """Marfurt (2006), eq. 14. NaN if the voxel's own trace was left out of the window."""
    amplitude, squares, own = spread(0), spread(0), spread(np.nan)
    for trace in range(w.traces):
        sample, usable = spread(0), _has_reflector(w, trace)
        for row in range(w.height):
            at_voxel = w.voxel[MOVE_DOWN] == w.height // 2 - row
            sample = where(at_voxel, w.rows[trace * w.parts * w.height + row], sample)
        weight = where(usable, weights[trace], 0)
        amplitude, squares = fma(sample, weight, amplitude), fma(weight, weight, squares)
        mine = (w.voxel[MOVE_A] == -w.offsets[2 * trace]) & (w.voxel[MOVE_B] == -w.offsets[2 * trace + 1])
        own = where(mine & usable, weight, own)
    return amplitude * own / squares


@kernel
def _project(w: Windows, s: Solver, weights: Pointer, unscale: float, values: Pointer) -> None:
    for first in range(0, w.voxels, LANES):
        _, energy = principal_component(w, s, first)
        _trace_weights(w, s, energy, weights)
        amplitude = _projection(w, weights)
        amplitude = where(known(amplitude) & (energy > 0), amplitude, w.voxel[AMPLITUDE])
        store(values, first, unless_null(w, amplitude * unscale))


@kernel
def _average(w: Windows, a: Average, unscale: float, values: Pointer) -> None:
    for first in range(0, w.voxels, LANES):
        align_traces(w, first)
        for trace in range(w.traces):
            a.values[trace] = where(_has_reflector(w, trace), w.rows[trace], np.inf)
        store(values, first, unless_null(w, trimmed_mean(a) * unscale))
