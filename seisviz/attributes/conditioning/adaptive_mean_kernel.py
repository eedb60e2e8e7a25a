"""A mean along the reflector that keeps to one side of a fault, and keeps the brightness of narrow channels.

A disc of traces competes with sixteen of its halves: the less its traces scatter, the more its mean counts.
That mean has the waveform. Its strength is then fitted to the few traces at the centre.
"""

from typing import NamedTuple

import numpy as np

from seisviz.attributes.common.along_dip_kernel import Reflectors, along, reflectors, shifts_at
from seisviz.simd.compiler import inlined, kernel, subroutine
from seisviz.simd.lanes import LANES, Lanes, fma, known, larger, smaller, spread, where
from seisviz.simd.memory import Pointer, floats, integers, load, padded, pointer, store, store_first, vectors
from seisviz.survey.volume import Floats

_SETS = 17
_SLACK = 0.25
"""Halves askew to the grid fall short by this sine, so that one fits beside a fault of any strike."""
_CENTRE, _BESIDE = 25.0, 5.0
"""The weights that measure strength. A channel three traces wide keeps nine tenths of its contrast."""
_LEAST_SCATTER = 0.002
"""Of the energy. Below it the sets are equals, so that clean folds are not cut into facets."""
_NOISE, _SIGNAL = 0.7, 1.4
"""In units of the scatter. Noise alone leaves about 0.3 of it in the mean of the nearest traces."""
_MEAN, _NEAR, _SCATTER, _FREEDOM, _PARTS = range(5)


class _Disc(NamedTuple):
    traces: int
    offsets: Pointer
    """The nine nearest traces come first."""
    members: Pointer
    """For each set, 1 or 0 for each trace."""
    nearness: Pointer
    choosing: int
    """Samples above and below over which scatter is judged."""
    fitting: int
    """Likewise for strength."""
    length: int
    """Of each series down a trace."""
    aligned: Pointer
    """The traces along dip, then whether each is live."""
    ranking: Pointer
    """The scatter of each set, then its size."""
    series: Pointer
    """`_PARTS` for each set; then the energy."""


class _Blend(NamedTuple):
    """The sets weighed together, down one trace."""

    own: Pointer
    mean: Pointer
    near: Pointer
    """The mean of the nearest traces alone."""
    scatter: Pointer
    products: Pointer
    """Of `mean` and `near`."""
    squares: Pointer


def adaptive_mean(block: Floats, dips: Floats, limits: tuple[float, float], reach: tuple[int, int]) -> Floats:
    """`dips` reach `sum(reach)` samples above and below the result, and `block` as far as they can lead."""
    r, scale = reflectors(block, dips, limits)
    radius, (choosing, fitting) = r.halo[0], reach
    square = np.indices((2 * radius + 1,) * 2).reshape(2, -1).T - radius
    distances = (square**2).sum(axis=1)
    offsets = square[np.argsort(distances, kind="stable")][: (distances <= radius**2 + 1).sum()]
    turns = np.arange(_SETS - 1) * np.pi / 8
    slack = np.outer(np.arange(_SETS - 1) % 2 * _SLACK, np.hypot(*offsets.T)) - 1e-6
    halves = np.column_stack([np.cos(turns), np.sin(turns)]) @ offsets.T >= slack
    length = (r.shape[2] // LANES + 2) * LANES
    disc = _Disc(
        traces=len(offsets), offsets=integers(offsets), members=floats([np.ones(len(offsets)), *halves]),
        nearness=floats([_CENTRE, *[_BESIDE] * 4, *[1] * 4]), choosing=choosing, fitting=fitting,
        length=length, aligned=vectors(2 * len(offsets)), ranking=vectors(2 * _SETS),
        series=pointer(np.zeros((_SETS * _PARTS + 2) * length, np.float32)),
    )  # fmt: skip
    values = padded((*r.shape[:2], r.shape[2] - 2 * sum(reach)))
    _smooth(r, disc, _Blend(*map(pointer, np.zeros((6, length), np.float32))), 1 / scale, pointer(values))
    return values


@inlined
def _window_sum(series: Pointer, row: int, reach: int) -> Lanes:
    total = load(series, row)
    for distance in range(1, reach + 1):
        total += load(series, row - distance) + load(series, row + distance)
    return total


@subroutine
def _describe_sets(r: Reflectors, d: _Disc, blend: _Blend, i: int, j: int, top: int) -> None:
    shift_a, shift_b = shifts_at(r, i, j, top)
    values, live = d.aligned, d.aligned + d.traces
    own = along(r, i, j, top, spread(0))
    store(blend.own, top, own)
    for trace in range(d.traces):
        a, b = d.offsets[2 * trace], d.offsets[2 * trace + 1]
        # Measured from the trace's own sample, so that a large mean does not drown the scatter.
        value = along(r, i + a, j + b, top, fma(shift_a, a, shift_b * b)) - own
        values[trace], live[trace] = where(known(value), value, 0), where(known(value), 1, 0)
    for number in range(_SETS):
        total = squares = count = near = nearness = spread(0)
        for trace in range(d.traces):
            if d.members[number * d.traces + trace]:
                value = values[trace]
                total, squares, count = total + value, fma(value, value, squares), count + live[trace]
                if trace < 9:
                    near, nearness = (
                        fma(value, d.nearness[trace], near),
                        fma(live[trace], d.nearness[trace], nearness),
                    )
        series, mean = d.series + number * _PARTS * d.length, total / larger(count, 1)
        store(series, _MEAN * d.length + top, own + mean)
        store(series, _NEAR * d.length + top, own + near / nearness)
        store(series, _SCATTER * d.length + top, larger(squares - total * mean, 0))
        store(series, _FREEDOM * d.length + top, larger(count - 1, 0))
    store(d.series, _SETS * _PARTS * d.length + top, where(known(own), own * own, 0))


@subroutine
def _blend_sets(d: _Disc, b: _Blend, row: int) -> None:
    energy = _window_sum(d.series + _SETS * _PARTS * d.length, row, d.choosing) * (1 / (2 * d.choosing + 1))
    scatters, sizes, least = d.ranking, d.ranking + _SETS, spread(np.inf)
    for number in range(_SETS):
        series = d.series + number * _PARTS * d.length
        sizes[number] = _window_sum(series + _FREEDOM * d.length, row, d.choosing)
        scatter = _window_sum(series + _SCATTER * d.length, row, d.choosing) / sizes[number]
        # At the survey's edge a set may be down to a few traces, which agree by chance.
        scatters[number] = fma(energy, _LEAST_SCATTER, scatter * (1 + (d.choosing * 0.5) / sizes[number]))
        least = smaller(scatters[number], least)
    mean = near = total = spread(0)
    for number in range(_SETS):
        series, weight = d.series + number * _PARTS * d.length, least / scatters[number]
        for _ in range(5):  # the 32nd power
            weight = weight * weight
        weight = where(known(weight), weight, 0) * sizes[number] + (1e-6 if number == 0 else 0)
        mean = fma(load(series, _MEAN * d.length + row), weight, mean)
        near, total = fma(load(series, _NEAR * d.length + row), weight, near), total + weight
    mean, near = mean / total, near / total
    store(b.mean, row, mean)
    store(b.near, row, near)
    store(b.scatter, row, least)
    store(b.products, row, where(known(mean), mean * near, 0))
    store(b.squares, row, where(known(mean), mean * mean, 0))


@subroutine
def _fit_strength(d: _Disc, b: _Blend, row: int) -> Lanes:
    """The mean, as strong as the nearest traces; and what else they hold that is too loud to be noise."""
    energy = _window_sum(b.squares, row, d.fitting)
    strength = where(energy > 0, _window_sum(b.products, row, d.fitting) / energy, 1)
    reach, unexplained = d.fitting * 2 // 3, spread(0)
    for other in range(row - reach, row + reach + 1):
        rest = load(b.near, other) - load(b.mean, other) * strength
        unexplained += where(known(rest), rest * rest, 0)
    # A channel may be far thinner than the window that strength is fitted in.
    loudness = unexplained / (load(b.scatter, row) * (2 * reach + 1))
    kept, whole = _ramp(loudness, _NOISE, _SIGNAL), _ramp(loudness, _SIGNAL, 3 * _SIGNAL)
    fitted, near = load(b.mean, row) * strength, load(b.near, row)
    return fma(load(b.own, row) - near, whole, fma(near - fitted, kept, fitted))


@inlined
def _ramp(value: Lanes, low: float, high: float) -> Lanes:
    return smaller(larger((value - low) / (high - low), 0), 1)


@kernel
def _smooth(r: Reflectors, d: _Disc, b: _Blend, unscale: float, values: Pointer) -> None:
    rows, columns, samples = r.shape
    margin = d.choosing + d.fitting
    count = samples - 2 * margin
    for trace in range(rows * columns):
        for top in range(0, samples, LANES):
            _describe_sets(r, d, b, trace // columns, trace % columns, top)
        for row in range(d.choosing, samples - d.choosing, LANES):
            _blend_sets(d, b, row)
        for done in range(0, count, LANES):
            store_first(
                values, trace * count + done, _fit_strength(d, b, margin + done) * unscale, count - done
            )
