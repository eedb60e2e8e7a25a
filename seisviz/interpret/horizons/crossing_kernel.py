"""Finding a reflector again on the far side of a fault."""

import math

import numpy as np

from seisviz.simd.compiler import kernel
from seisviz.survey.volume import Floats

from .growing_kernel import Doubles, nearest_peak, wavelet_at


@kernel
def best_landing(
    near: Floats, pick: float, far: Floats, expected: float, period: float, taper: Doubles
) -> tuple[float, float]:
    """The peak of `far` close to `expected`, and its correlation with the wavelet at `pick` on `near`."""
    place, one, other = nearest_peak(far, expected, 0.35 * period), np.empty_like(taper), np.empty_like(taper)
    if not wavelet_at(near, pick, taper, one) or not wavelet_at(far, place, taper, other):
        return math.nan, 0.0
    return place, (one * other).sum()
