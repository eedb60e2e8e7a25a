"""Choosing, for each point, the most coherent of the windows that contain it (Marfurt 2006)."""

from typing import NamedTuple

import numpy as np

from seisviz.attributes.common.reach import vertical_offsets
from seisviz.simd.compiler import inlined, kernel
from seisviz.simd.lanes import LANES, Lanes, fma, known, lane_numbers, larger, spread, where
from seisviz.simd.memory import Pointer, floats, gather, integers, load, padded, pointer, store_first
from seisviz.survey.region import Triple
from seisviz.survey.volume import Floats


class HeadStart(NamedTuple):
    """For the best of the first few windows. Without one, noise would break the picture into patches."""

    windows: int
    gain: float
    bonus: float


class _Described(NamedTuple):
    """Every centred window. The pointers are to that of the first point."""

    shift_a: Pointer
    shift_b: Pointer
    coherence: Pointer
    live: Pointer
    row_stride: int
    trace_stride: int


class _Rivals(NamedTuple):
    size: int
    moves: Pointer
    """From a point to the centre of each of its windows."""
    lane_moves: Pointer
    """The same as float32."""
    head_start: HeadStart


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
    shift_a, shift_b, coherence, live = map(pointer, windows.reshape(4, -1)[:, halo @ strides :])
    moves = offsets @ strides
    described = _Described(shift_a, shift_b, coherence, live, columns * samples, samples)
    rivals = _Rivals(len(moves), integers(moves), floats(moves), head_start)
    _pick(described, rivals, shape, pointer(dips), pointer(winners))
    return dips, winners


@inlined
def _challenged(
    w: _Described, rivals: _Rivals, point: int, windows: range, best: Lanes, winner: Lanes
) -> tuple[Lanes, Lanes]:
    """A window competes only if it has as many live traces as the centred one."""
    needed, number = load(w.live, point), spread(windows.start)
    for window in windows:
        centre = point + rivals.moves[window]
        score = where(load(w.live, centre) >= needed, load(w.coherence, centre), 0)
        best, winner, number = larger(score, best), where(score > best, number, winner), number + 1
    return best, winner


@kernel
def _pick(w: _Described, rivals: _Rivals, shape: Triple, dips: Pointer, winners: Pointer) -> None:
    rows, columns, samples = shape
    favoured, gain, bonus = rivals.head_start
    for trace in range(rows * columns):
        for k in range(0, samples, LANES):
            point = trace // columns * w.row_stride + trace % columns * w.trace_stride + k
            best, winner = _challenged(
                w, rivals, point, range(1, favoured), load(w.coherence, point), spread(0)
            )
            best, winner = _challenged(
                w, rivals, point, range(favoured, rivals.size), fma(best, gain, bonus), winner
            )
            target, places = trace * samples + k, gather(rivals.lane_moves, winner) + lane_numbers()
            store_first(winners, target, winner, samples - k)
            for axis, shifts in enumerate((w.shift_a, w.shift_b)):
                shift = where(known(best), gather(shifts + point, places), np.nan)
                store_first(dips, axis * rows * columns * samples + target, shift, samples - k)
