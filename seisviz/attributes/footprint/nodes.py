"""What a notch takes, as the complex amplitude of its wave at a node every few traces, and back again."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.progress import check_cancelled
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats

from .notches import Notch, Wavenumber
from .stripes import VOXELS_AT_ONCE, local_detail, window

Complex = NDArray[np.complexfloating[Any, Any]]
_NODES_PER_WIDTH = 4
_ASIDE = 0.6
"""Of a notch's width: how far from its middle the spectrum is probed for reflectors."""


def node_spacing(width: float) -> int:
    return max(int(1 / width / _NODES_PER_WIDTH), 1)


def as_channels(amplitudes: Complex) -> Floats:
    """Steps hand on real numbers only."""
    return np.stack([amplitudes.real, amplitudes.imag])


def from_channels(values: Floats) -> Complex:
    return values[0] + 1j * values[1]


def at_nodes(cube: Floats, nodes: Region, every: int, notches: tuple[Notch, ...]) -> Complex:
    """For each notch, its wave's amplitude, then what that leaves unexplained just inside and outside it.

    `cube` runs from the first node to the last, with a rim of the notches' `halo` around that.
    """
    step = max(VOXELS_AT_ONCE // (cube.shape[0] * cube.shape[1]), 1)
    amplitudes = np.empty((len(notches), 3, *nodes.shape), np.complex64)
    for start in range(0, cube.shape[2], step):
        check_cancelled()
        detail, weight = local_detail(cube[..., start : start + step], relative=False)
        for notch, out in zip(notches, amplitudes[..., start : start + step], strict=True):
            middle = np.array(notch.wavenumber)
            aside = middle * (_ASIDE * notch.width / max(np.hypot(*middle), 1e-9))
            cover = np.maximum(_under_window(weight, nodes, every, notch.width, (0, 0)).real, 1e-12)
            out[0] = _under_window(detail, nodes, every, notch.width, middle) / cover
            for side, move in ((1, -aside), (2, aside)):
                explained = out[0] * _under_window(weight, nodes, every, notch.width, move)
                out[side] = (
                    _under_window(detail, nodes, every, notch.width, middle + move) - explained
                ) / cover
    return amplitudes


def _turns(wavenumber: float, lines: NDArray[Any]) -> Complex:
    """Lines count from the survey's first, so that phases do not depend on where a region was cut."""
    return np.exp(2j * np.pi * wavenumber * lines).astype(np.complex64)[:, None, None]


def _under_window(field: NDArray[Any], nodes: Region, every: int, width: float, wavenumber: Any) -> Complex:
    taps = window(width)
    for axis, k in enumerate(wavenumber):
        places = every * np.arange(nodes.start[axis], nodes.stop[axis])
        span = places[-1] - places[0] + 1
        rim = (len(field) - span) // 2
        total = np.zeros((len(places), *field.shape[1:]), np.complex64 if k else field.dtype)
        for offset, tap in enumerate(taps, -(len(taps) // 2)):
            lines = field[rim + offset : rim + offset + span : every]
            total += lines * (tap * _turns(-k, places + offset) if k else tap)
        field = total.swapaxes(0, 1)
    return field


def on_traces(amplitude: Complex, region: Region, every: int, wavenumber: Wavenumber) -> Floats:
    """The wave in `region`, from its amplitude at the nodes that span it."""
    for axis, k in enumerate(wavenumber):
        lines = np.arange(region.start[axis], region.stop[axis])
        before = lines // every - lines[0] // every
        past, turns = (lines % every / every).astype(np.float32)[:, None, None], _turns(k, lines)
        after = np.minimum(before + 1, len(amplitude) - 1)
        amplitude = (amplitude[before] * ((1 - past) * turns) + amplitude[after] * (past * turns)).swapaxes(
            0, 1
        )
    return 2 * amplitude.real
