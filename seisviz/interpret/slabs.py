"""Reading a volume along a surface: thin slabs around it, interpolated between samples."""

import functools
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from seisviz.attributes.declaration import Attribute
from seisviz.engine.tiling import TILE_VOXELS, box_cost
from seisviz.survey.progress import check_cancelled
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

Area = tuple[slice, slice]

_SINC_TAPS = 8
_PHASES = 2048
_FEWEST_TRACES = 128


def read_along(
    volume: Volume, first: NDArray[Any], corner: tuple[int, int], count: int = 1
) -> Iterator[tuple[Area, Floats]]:
    """`count` values of each trace, a sample apart, down from the fractional sample indices `first`.

    `first[0, 0]` is the trace at `corner`. Yields areas of `first` with their values, NaN outside the
    record; areas with nothing to read are left out.
    """
    taps = _taps(volume)
    length, record = count + taps - 1, volume.shape[2]
    first = np.where((first > -count - 1) & (first < record), first, np.nan).astype(np.float64)
    # Rounding puts a pick that is on a sample but for float32 error exactly on it.
    first = np.rint(first * _PHASES) / _PHASES
    starts = np.floor(first) - (taps // 2 - 1)
    for box in _plan(starts, (0, 0), length)[1]:
        check_cancelled()
        area, wanted = box.slices[:2], box.shifted((*corner, 0))
        inside = wanted.clipped(volume.geometry.region)
        slab = np.full(box.shape, np.nan, np.float32)
        if inside.size:
            slab[inside.within(wanted)] = volume.read(inside)
        picked = np.isfinite(starts[area])
        offsets = np.where(picked, starts[area] - box.start[2], 0).astype(np.intp)
        rows, columns = np.indices(picked.shape, sparse=True)
        traces = sliding_window_view(slab, length, axis=2)[rows, columns, offsets]
        traces[~picked] = np.nan
        fraction = np.where(picked, first[area] % 1, 0).astype(np.float32)[..., None]
        yield area, _between_samples(traces, fraction, taps, volume)


def read_at(volume: Volume, samples: NDArray[Any], tile: Region) -> Floats:
    """The values at any fractional `samples` of each trace of `tile`; NaN outside the record."""
    samples = np.rint(samples.astype(np.float64) * _PHASES) / _PHASES
    inside = (samples >= 0) & (samples <= volume.shape[2] - 1)
    values = np.full(samples.shape, np.nan, np.float32)
    if not inside.any():
        return values
    above, taps = np.floor(samples[inside]).astype(np.intp), _taps(volume)
    box = tile.along(2, int(above.min()) - taps // 2 + 1, int(above.max()) + taps // 2 + 1)
    record, slab = box.clipped(volume.geometry.region), np.full(box.shape, np.nan, np.float32)
    slab[record.within(box)] = volume.read(record)
    around = sliding_window_view(slab, taps, axis=2)[*np.nonzero(inside)[:2], above - above.min()]
    fractions = (samples[inside] - above).astype(np.float32)
    values[inside] = _between_samples(around[None], fractions[None, :, None], taps, volume).ravel()
    return values


def _taps(volume: Volume) -> int:
    return 2 if volume.period else _SINC_TAPS if _is_waveform(volume) else 4


def angle_difference(angle: Floats, reference: Floats, period: float) -> NDArray[Any]:
    """The short way round from `reference` to `angle`."""
    return (angle - reference + period / 2) % period - period / 2


def wrapped(angle: Floats, volume: Volume) -> Floats:
    """Into the range of that volume's angles: azimuths begin at 0, and phase at -180."""
    declared, period = _declared(volume), volume.period or 360.0
    lowest = declared.look.limits[0] if declared and declared.look.limits else 0.0
    # A tiny negative angle rounds up to the period itself, which the second pass takes to 0.
    return (angle.astype(np.float32) - lowest) % period % period + lowest


def _declared(volume: Volume) -> Attribute | None:
    if volume.name == Volume.name:
        return None
    from seisviz.attributes.catalogue import catalogue

    return catalogue().get(volume.name)


def _is_waveform(volume: Volume) -> bool:
    """Amplitude, and whatever swings about zero down the trace as it does."""
    if (declared := _declared(volume)) is None:
        return True
    return declared.family in ("conditioning", "trace") and declared.look.scale == "symmetric"


def _plan(starts: NDArray[np.float64], corner: tuple[int, int], length: int) -> tuple[int, list[Region]]:
    """The cost and the boxes of the cheapest way, by halving, to cover `length` samples from each start."""
    picked = np.isfinite(starts)
    rows, columns = np.flatnonzero(picked.any(axis=1)), np.flatnonzero(picked.any(axis=0))
    if not rows.size:
        return 0, []
    starts = starts[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    i, j = corner[0] + int(rows[0]), corner[1] + int(columns[0])
    top, deepest = int(np.fmin.reduce(starts, axis=None)), int(np.fmax.reduce(starts, axis=None))
    box = Region((i, j, top), (i + starts.shape[0], j + starts.shape[1], deepest + length))
    cost = box_cost(box)
    fits = box.size <= TILE_VOXELS
    if starts.size == 1 or fits and (starts.size <= _FEWEST_TRACES or deepest - top <= 1):
        return cost, [box]
    axis = int(np.argmax(starts.shape))
    near, far = np.array_split(starts, 2, axis)
    far_corner = (i, j + near.shape[1]) if axis else (i + near.shape[0], j)
    near_cost, near_boxes = _plan(near, (i, j), length)
    far_cost, far_boxes = _plan(far, far_corner, length)
    if fits and cost <= near_cost + far_cost:
        return cost, [box]
    return near_cost + far_cost, near_boxes + far_boxes


def _between_samples(traces: Floats, fraction: Floats, taps: int, volume: Volume) -> Floats:
    count = traces.shape[2] - taps + 1
    shifted = [traces[..., tap : tap + count] for tap in range(taps)]
    above, below = shifted[taps // 2 - 1], shifted[taps // 2]
    if period := volume.period:
        values = wrapped(above + fraction * angle_difference(below, above, period), volume)
        return np.where(fraction == 0, above, values)
    if taps == _SINC_TAPS:
        weights = _sinc_weights()[np.rint(fraction[..., 0] * _PHASES).astype(np.intp)]
        values = functools.reduce(np.add, (weights[..., tap, None] * shifted[tap] for tap in range(taps)))
        # An attribute read back from a file passes for amplitude. Energy stays positive, coherence below 1.
        low, high = functools.reduce(np.minimum, shifted), functools.reduce(np.maximum, shifted)
        values = np.where(low >= 0, np.where(high <= 1, values.clip(0, 1), values.clip(0)), values)
    else:
        before, after = shifted[0], shifted[3]
        bend = (2 - fraction) * (before - 2 * above + below) + (1 + fraction) * (above - 2 * below + after)
        values = above + fraction * (below - above) - fraction * (1 - fraction) / 6 * bend
        values = np.clip(values, np.minimum(above, below), np.maximum(above, below))
    # Beside a null or the end of the record, only the two nearest samples can be counted on.
    values = np.where(np.isnan(values), above + fraction * (below - above), values)
    return np.where(fraction == 0, above, values)


@functools.cache
def _sinc_weights() -> Floats:
    """A Kaiser-windowed sinc for each phase, adjusted to be exact on constants and ramps."""
    half = _SINC_TAPS // 2
    distance = np.arange(1 - half, half + 1) - np.arange(_PHASES)[:, None] / _PHASES
    window = np.i0(5 * np.sqrt(1 - (distance / half) ** 2))
    weights = np.sinc(distance) * window
    weights /= weights.sum(axis=1, keepdims=True)
    tilt = window * (distance - np.average(distance, axis=1, weights=window, keepdims=True))
    weights -= tilt * ((weights * distance).sum(axis=1) / (tilt * distance).sum(axis=1))[:, None]
    return weights.astype(np.float32)
