"""The kx-ky spectrum of each gate, from a fixed sample of the survey.

Footprint stands still from one sample to the next, whereas a dipping reflector sweeps across the slices.
On analytic traces the first has equal power at k and -k, and the second at only one of them.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.progress import check_cancelled
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from .notches import Gates

Measure = Callable[[Floats, Region], NDArray[Any]]
"""Turns the amplitudes of a region into the field whose spectrum is wanted."""

_PATCH = 128
"""Traces a side."""
_FEWEST_LINES = 12
"""An axis with fewer has no spectrum."""
_MOST_PATCHES = 4
_SAMPLES_AT_ONCE = 96
_MARGIN = 16
"""Samples read above and below, for the Hilbert transform."""
_SLICES_PER_GATE = 12
_TINY = np.finfo(np.float32).tiny


class Spectra(NamedTuple):
    """Power by (gate, k across inlines, k across crosslines), in FFT order, as a share of the gate's."""

    total: Floats
    standing: Floats
    """The part that does not sweep across the slices."""
    levelled: Floats
    """What stands once all traces are scaled to one level in the gate, which removes stripes in gain."""
    resolution: tuple[float, float]
    """In cycles per trace."""


def _patches(volume: Volume) -> list[Region]:
    """Whole-trace boxes spread over the survey, the fullest first."""
    starts = [
        np.linspace(0, max(count - _PATCH, 0), min(math.ceil(count / _PATCH), 3)).astype(int)
        if count <= 3 * _PATCH
        else np.array([1, 3, 5]) * count // 6 - _PATCH // 2
        for count in volume.shape[:2]
    ]
    samples = volume.shape[2]
    ranked = []
    for (a, row), (b, column) in itertools.product(*map(enumerate, starts)):
        patch = Region.whole((_PATCH, _PATCH, samples)).shifted((int(row), int(column), 0))
        patch = patch.clipped(volume.geometry.region)
        fill = np.isfinite(volume.read(patch.along(2, samples // 2, samples // 2 + 1))).mean()
        # Equally full patches are taken in a checkerboard, which spreads them.
        ranked.append((-round(fill, 1), (a + b + 1) % 2, patch))
    return [patch for *_, patch in sorted(ranked)[:_MOST_PATCHES]]


def _runs(gates: Gates) -> Iterator[range]:
    together = max(_SAMPLES_AT_ONCE // len(gates.samples(0)), 1)
    for first in range(0, gates.count, together):
        yield range(first, min(first + together, gates.count))


def gate_spectra(volume: Volume, gates: Gates, measure: Measure) -> Spectra:
    shape = [_PATCH if count >= _FEWEST_LINES else 1 for count in volume.shape[:2]]
    sums = np.zeros((3, gates.count, *shape), np.float32)
    for patch, run in itertools.product(_patches(volume), _runs(gates)):
        check_cancelled()
        top, base = gates.samples(run[0]).start, gates.samples(run[-1]).stop
        region = patch.along(2, top - _MARGIN, base + _MARGIN).clipped(patch)
        amplitudes = volume.read(region)
        live = np.asarray(np.isfinite(amplitudes).any(axis=2))
        if not live.any():
            continue
        analytic = _analytic(np.nan_to_num(measure(amplitudes, region)))
        for gate in run:
            samples = gates.samples(gate)
            inside = analytic[..., samples.start - region.start[2] : samples.stop - region.start[2]]
            slices = np.moveaxis(inside[..., :: max(len(samples) // _SLICES_PER_GATE, 1)], 2, 0)
            level = np.abs(inside.real).mean(axis=2)
            even = slices / np.maximum(level, 0.01 * level.mean() + 1e-30)
            sums[:2, gate] += _power(slices, live, shape) * live.mean()
            sums[2, gate] += _power(even, live, shape)[1] * live.mean()
    total, standing, levelled = sums / np.maximum(sums[0].sum(axis=(1, 2), keepdims=True), _TINY)
    rows, columns = (1 / min(count, _PATCH) for count in volume.shape[:2])
    return Spectra(total, standing, levelled, (rows, columns))


def _mirrored(spectrum: NDArray[Any]) -> NDArray[Any]:
    return np.roll(spectrum[..., ::-1, ::-1], (1, 1), (-2, -1))


def _analytic(field: NDArray[Any]) -> NDArray[np.complex64]:
    from scipy import fft, ndimage, signal

    # Balanced first, or the transform of a strong event would drown a weak gate below it.
    level = np.abs(field).mean(axis=(0, 1), dtype=np.float64)
    level = ndimage.gaussian_filter1d(level, _MARGIN / 2)
    balanced = (field / np.where(level > 0, level, 1)).astype(np.float32)
    return signal.hilbert(balanced, fft.next_fast_len(field.shape[2] + _MARGIN))


def _power(slices: NDArray[np.complex64], live: NDArray[np.bool_], shape: list[int]) -> Floats:
    """The total and the standing power of the slices. The total sums to 1, or to 0 if they are blank."""
    from scipy import fft, ndimage

    taper = np.outer(*(np.hanning(count + 2)[1:-1] for count in live.shape))
    if not live.all():
        # Left as zeros, a regular pattern of missing lines would pass for footprint.
        near = ndimage.gaussian_filter(live.astype(np.float32), 1)
        filled = ndimage.gaussian_filter(slices * live, 1, axes=(1, 2)) / np.maximum(near, 1e-6)
        slices = np.where(live, slices, filled)
        taper *= ndimage.gaussian_filter(np.minimum(2 * near, 1) ** 4, 2) ** 4
    if not taper.any():
        return np.zeros((2, *shape), np.float32)
    weights = (taper / taper.sum()).astype(np.float32)
    mean = (slices * weights).sum(axis=(1, 2), keepdims=True)
    tapered = (slices - mean) * weights
    tapered = tapered.sum(axis=tuple(1 + axis for axis in (0, 1) if shape[axis] == 1), keepdims=True)
    spectra = fft.fft2(tapered, shape)
    one_way = (np.abs(spectra) ** 2).sum(axis=0)
    total = one_way + _mirrored(one_way)
    # The Hilbert transform spreads stripes above and below where they are; the real traces cap that.
    real = (np.abs(spectra + _mirrored(spectra).conj()) ** 2).sum(axis=0)
    standing = np.minimum(2 * np.minimum(one_way, _mirrored(one_way)), real)
    # The mean counts in the total, so that rounding errors on flat layers do not become peaks.
    total[0, 0] += 2 * (np.abs(mean) ** 2).sum() * total.size * (weights**2).sum()
    return np.array([total, standing]) / max(total.sum(), _TINY)
