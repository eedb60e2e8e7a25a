"""Six fields summed over a weighted neighbourhood, a trace at a time, so that the sums stay in cache."""

from typing import NamedTuple

import numpy as np

from seisviz.attributes.common.reach import SMOOTHING_REACH
from seisviz.simd.compiler import inlined
from seisviz.simd.lanes import LANES, Lanes, fma, spread
from seisviz.simd.memory import Pointer, floats, integers, load, vectors
from seisviz.survey.region import Triple

Six = tuple[Lanes, Lanes, Lanes, Lanes, Lanes, Lanes]


class _Across(NamedTuple):
    traces: int
    moves: Pointer
    weights: Pointer


class _Down(NamedTuple):
    height: int
    taps: Pointer
    depth: int
    sums: Pointer
    """The lateral sums down one trace: `depth` vectors for each field."""


class Neighbourhood(NamedTuple):
    shape: Triple
    """Of the result."""
    origin: int
    """The index of its first voxel in a field."""
    row_stride: int
    trace_stride: int
    channel: int
    """The size of a field."""
    across: _Across
    down: _Down


def gaussian(reach: int, sigma: float) -> np.ndarray:
    return np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)


def neighbourhood(
    block: tuple[int, ...], margin: Triple, offsets: np.ndarray, weights: np.ndarray, taps: np.ndarray
) -> Neighbourhood:
    """For fields with the shape `block`, of which `margin` on each side holds nothing of use."""
    radius = int(offsets.max())
    halo = np.add(margin, (radius, radius, len(taps) // 2))
    rows, columns, samples = (np.array(block) - 2 * halo).tolist()
    strides = block[1] * block[2], block[2]
    depth = (samples + len(taps)) // LANES + 2
    across = _Across(len(offsets), integers(offsets @ strides), floats(weights))
    down = _Down(len(taps), floats(taps), depth, vectors(6 * depth))
    origin = int(halo @ (*strides, 1))
    return Neighbourhood((rows, columns, samples), origin, *strides, block[0] * strides[0], across, down)


def dip_neighbourhood(block: tuple[int, ...], margin: Triple) -> Neighbourhood:
    radius, _, down = SMOOTHING_REACH
    offsets = np.indices((2 * radius + 1,) * 2).reshape(2, -1).T - radius
    offsets = offsets[np.abs(offsets).sum(axis=1) < 2 * radius]
    weights = gaussian(radius, 1.2)[offsets + radius].prod(axis=1)
    return neighbourhood(block, margin, offsets, weights, gaussian(down, 3.0))


@inlined
def sum_across(n: Neighbourhood, fields: Pointer, products: bool) -> None:
    """The lateral sums down one trace: of six `fields`, or of the `products` of three."""
    for vector in range((n.shape[2] + n.down.height - 2) // LANES + 1):
        s0 = s1 = s2 = s3 = s4 = s5 = spread(0)
        for trace in range(n.across.traces):
            at, weight = (
                fields + (n.across.moves[trace] + vector * LANES - n.down.height // 2),
                n.across.weights[trace],
            )
            x, y, z = load(at, 0), load(at, n.channel), load(at, 2 * n.channel)
            if products:
                wx, wy = x * weight, y * weight
                s0, s1, s2 = fma(wx, x, s0), fma(wx, y, s1), fma(wx, z, s2)
                s3, s4, s5 = fma(wy, y, s3), fma(wy, z, s4), fma(z * weight, z, s5)
            else:
                s0, s1, s2 = fma(x, weight, s0), fma(y, weight, s1), fma(z, weight, s2)
                s3, s4 = fma(load(at, 3 * n.channel), weight, s3), fma(load(at, 4 * n.channel), weight, s4)
                s5 = fma(load(at, 5 * n.channel), weight, s5)
        sums = n.down.sums + vector
        sums[0], sums[n.down.depth], sums[2 * n.down.depth] = s0, s1, s2
        sums[3 * n.down.depth], sums[4 * n.down.depth], sums[5 * n.down.depth] = s3, s4, s5


@inlined
def sum_down(n: Neighbourhood, sample: int) -> Six:
    s0 = s1 = s2 = s3 = s4 = s5 = spread(0)
    sums, field = n.down.sums, n.down.depth * LANES
    for tap in range(n.down.height):
        at, weight = sample + tap, n.down.taps[tap]
        s0, s1 = fma(load(sums, at), weight, s0), fma(load(sums, at + field), weight, s1)
        s2, s3 = fma(load(sums, at + 2 * field), weight, s2), fma(load(sums, at + 3 * field), weight, s3)
        s4, s5 = fma(load(sums, at + 4 * field), weight, s4), fma(load(sums, at + 5 * field), weight, s5)
    return s0, s1, s2, s3, s4, s5
