"""Choosing, for each point, the most coherent of the windows that contain it (Marfurt 2006)."""

from typing import NamedTuple

import numpy as np

from seisviz.attributes.common.reach import vertical_offsets
from seisviz.simd.compiler import kernel
from seisviz.simd.lanes import LANES, fma, known, lane_numbers, spread, where
from seisviz.simd.memory import Pointer, floats, gather, integers, load, padded, pointer, store_first
from seisviz.survey.region import Triple
from seisviz.survey.volume import Floats


class HeadStart(NamedTuple):
    """For the best of the first few windows. Without one, noise would break the picture into patches."""

    windows: int
    gain: float
    bonus: float


def competing_windows(traces: int, samples: int) -> np.ndarray:
    """Rows of offsets from a point to the centres of its windows; the nearest come first."""
    lateral = range(-(traces // 2), traces // 2 + 1)
    offsets = [(i, j, k) for k in vertical_offsets(samples) for i in lateral for j in lateral]
    return np.array(sorted(offsets, key=lambda offset: np.abs(offset).sum()))


def describe_windows(dips: Floats, coherence: Floats, amplitudes: Floats) -> Floats:
    """The input of `pick_windows`. `amplitudes` has a further lateral halo of the windows' radius."""
    windows = padded((4, *coherence.shape))
    windows[:2], windows[2] = dips, coherence
    (rows, columns), live = coherence.shape[:2], (amplitudes == amplitudes).view(np.uint8)
    side = range(len(amplitudes) - rows + 1)
    lines = sum(live[i : i + rows] for i in side)
    windows[3] = sum(np.asarray(lines)[:, j : j + columns] for j in side)
    return windows


def pick_windows(windows: Floats, offsets: np.ndarray, head_start: HeadStart) -> tuple[Floats, Floats]:
    """The winner's two shifts and its row of `offsets`, for each point inside the offsets' halo.

    `windows` is a padded array of the two shifts, coherence and live count of every centred window.
    """
    halo = offsets.max(axis=0)
    rows, columns, samples = windows.shape[1:]
    shape: Triple = (rows - 2 * int(halo[0]), columns - 2 * int(halo[1]), samples - 2 * int(halo[2]))
    strides = np.array([columns * samples, samples, 1])
    dips, winners = np.empty((2, *shape), np.float32), padded(shape)
    first = pointer(windows.reshape(-1)[halo @ strides :])
    moves = offsets @ strides
    _pick(
        first, windows[0].size, columns * samples, samples, integers(moves), floats(moves), len(moves),
        *head_start, shape, pointer(dips), pointer(winners),
    )  # fmt: skip
    return dips, winners


@kernel
def _pick(
    windows: Pointer,
    channel: int,
    row_stride: int,
    trace_stride: int,
    moves: Pointer,
    float_moves: Pointer,
    count: int,
    favoured: int,
    gain: float,
    bonus: float,
    shape: Triple,
    dips: Pointer,
    winners: Pointer,
) -> None:
    rows, columns, samples = shape
    coherence, live = windows + 2 * channel, windows + 3 * channel
    for i in range(rows):
        for j in range(columns):
            for k in range(0, samples, LANES):
                point = i * row_stride + j * trace_stride + k
                best = load(coherence, point)
                needed, winner, move = load(live, point), spread(0), spread(0)
                for window in range(1, count):
                    if window == favoured:
                        best = fma(best, gain, bonus)
                    score = load(coherence, point + moves[window])
                    better = (score > best) & (load(live, point + moves[window]) >= needed)
                    best, winner = where(better, score, best), where(better, window, winner)
                    move = where(better, float_moves[window], move)
                target = (i * columns + j) * samples + k
                store_first(winners, target, winner, samples - k)
                for axis in range(2):
                    shift = gather(windows + (axis * channel + point), move + lane_numbers())
                    shift = where(known(best), shift, np.nan)
                    store_first(dips, axis * rows * columns * samples + target, shift, samples - k)
