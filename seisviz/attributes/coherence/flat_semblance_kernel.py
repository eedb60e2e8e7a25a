"""Semblance with no steering. Windows then share their rows, so each row is stacked only once."""

import numpy as np

from seisviz.attributes.common.traces_kernel import scaled_copy
from seisviz.simd.compiler import kernel
from seisviz.simd.lanes import LANES, fma, known, smaller, spread, where
from seisviz.simd.memory import Pointer, integers, load, padded, pointer, store, vectors
from seisviz.survey.region import Triple
from seisviz.survey.volume import Floats


def flat_semblance(block: Floats, offsets: np.ndarray, height: int) -> Floats:
    """For the voxels inside the window's own halo."""
    radius, strides = int(offsets.max()), (block.shape[1] * block.shape[2], block.shape[2])
    values = padded(np.subtract(block.shape, (2 * radius, 2 * radius, height - 1)).tolist())
    rows = [vectors(block.shape[2] // LANES + 2) for _ in range(2)]
    moves = integers((offsets + radius) @ strides)
    _flat_semblance(
        pointer(scaled_copy(block)[0]),
        strides,
        moves,
        len(offsets),
        height,
        *rows,
        values.shape,
        pointer(values),
    )
    return values


@kernel
def _flat_semblance(
    block: Pointer,
    strides: tuple[int, int],
    moves: Pointer,
    traces: int,
    height: int,
    stacked: Pointer,
    energies: Pointer,
    shape: Triple,
    values: Pointer,
) -> None:
    rows, columns, samples = shape
    for trace in range(rows * columns):
        corner = block + (trace // columns * strides[0] + trace % columns * strides[1])
        for row in range(0, samples + height - 1, LANES):
            total = squares = live = spread(0)
            for neighbour in range(traces):
                sample = load(corner, moves[neighbour] + row)
                live, sample = where(known(sample), live + 1, live), where(known(sample), sample, 0)
                total, squares = total + sample, fma(sample, sample, squares)
            stacked[row // LANES], energies[row // LANES] = where(live > 0, total * total / live, 0), squares
        for k in range(0, samples, LANES):
            stack = energy = spread(0)
            for row in range(k, k + height):
                stack, energy = stack + load(stacked, row), energy + load(energies, row)
            own = known(load(corner, moves[traces // 2] + height // 2 + k))
            # What runs past this trace's end is overwritten by the next.
            store(values, trace * samples + k, where(own, smaller(stack / energy, 1), np.nan))
