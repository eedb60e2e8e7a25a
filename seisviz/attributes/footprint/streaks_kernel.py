"""What smoothing along the reflector, from one line to the next, takes out of a trace."""

import numpy as np

from seisviz.attributes.common.along_dip_kernel import Reflectors, along, reflectors, shifts_at
from seisviz.simd.compiler import kernel
from seisviz.simd.lanes import LANES, fma, known, spread, where
from seisviz.simd.memory import Pointer, floats, pointer, store_first
from seisviz.survey.volume import Floats


def departures(block: Floats, dips: Floats, limits: tuple[float, float], axis: int, taps: Floats) -> Floats:
    """Each sample less the mean along `axis`, whose `taps` reach as far as the block's lateral halo."""
    layers, scale = reflectors(block, dips, limits)
    values = np.empty(layers.shape, np.float32)
    _depart(layers, axis, floats(taps[len(taps) // 2 :] / scale), len(taps) // 2, pointer(values))
    return values


@kernel
def _depart(layers: Reflectors, axis: int, taps: Pointer, reach: int, values: Pointer) -> None:
    rows, columns, samples = layers.shape
    for trace in range(rows * columns):
        i, j = trace // columns, trace % columns
        for top in range(0, samples, LANES):
            shift = shifts_at(layers, i, j, top)[axis]
            own = along(layers, i, j, top, spread(0))
            total = own - own
            for distance in range(1, reach + 1):
                a, b = distance * (1 - axis), distance * axis
                ahead = along(layers, i + a, j + b, top, shift * distance)
                behind = along(layers, i - a, j - b, top, shift * -distance)
                # Neighbours count in pairs, so that a slope in brightness leaves nothing at an edge.
                bend = (own - ahead) + (own - behind)
                total = fma(where(known(bend), bend, 0), taps[distance], total)
            store_first(values, trace * samples + top, total, samples - top)
