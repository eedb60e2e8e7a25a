"""Semblance with no steering. Windows then share their rows, so each row is stacked only once."""

from typing import NamedTuple

import numpy as np

from seisviz.attributes.common.traces_kernel import scaled_copy
from seisviz.simd.compiler import inlined, kernel
from seisviz.simd.lanes import LANES, fma, known, smaller, spread, where
from seisviz.simd.memory import Pointer, integers, load, padded, pointer, store, vectors
from seisviz.survey.region import Triple
from seisviz.survey.volume import Floats


class _Window(NamedTuple):
    traces: int
    moves: Pointer
    """From its corner to each trace."""
    height: int


class _Rows(NamedTuple):
    """Down one window's traces: the energy of each row's stack, and that of its samples."""

    stacked: Pointer
    energies: Pointer


def flat_semblance(block: Floats, offsets: np.ndarray, height: int) -> Floats:
    """For the voxels inside the window's own halo."""
    radius, strides = int(offsets.max()), (block.shape[1] * block.shape[2], block.shape[2])
    values = padded(np.subtract(block.shape, (2 * radius, 2 * radius, height - 1)).tolist())
    window = _Window(len(offsets), integers((offsets + radius) @ strides), height)
    rows = _Rows(*(vectors(block.shape[2] // LANES + 2) for _ in _Rows._fields))
    _flat_semblance(pointer(scaled_copy(block)[0]), strides, window, rows, values.shape, pointer(values))
    return values


@inlined
def _stack_rows(corner: Pointer, window: _Window, count: int, rows: _Rows) -> None:
    for row in range(0, count, LANES):
        total = squares = live = spread(0)
        for neighbour in range(window.traces):
            sample = load(corner, window.moves[neighbour] + row)
            live, sample = where(known(sample), live + 1, live), where(known(sample), sample, 0)
            total, squares = total + sample, fma(sample, sample, squares)
        store(rows.stacked, row, where(live > 0, total * total / live, 0))
        store(rows.energies, row, squares)


@kernel
def _flat_semblance(
    block: Pointer, strides: tuple[int, int], window: _Window, rows: _Rows, shape: Triple, values: Pointer
) -> None:
    _, columns, samples = shape
    for trace in range(shape[0] * columns):
        corner = block + (trace // columns * strides[0] + trace % columns * strides[1])
        _stack_rows(corner, window, samples + window.height - 1, rows)
        for k in range(0, samples, LANES):
            stack = energy = spread(0)
            for row in range(k, k + window.height):
                stack, energy = stack + load(rows.stacked, row), energy + load(rows.energies, row)
            own = known(load(corner, window.moves[window.traces // 2] + window.height // 2 + k))
            # What runs past this trace's end is overwritten by the next.
            store(values, trace * samples + k, where(own, smaller(stack / energy, 1), np.nan))
