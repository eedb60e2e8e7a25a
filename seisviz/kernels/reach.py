"""How far the kernels read. Declarations size their halos from this without importing Numba."""

import math
from typing import NamedTuple

HILBERT_REACH = 15
SINC_REACH = 4
GRADIENT_REACH = 3
"""Of the Gaussian derivative, in traces and in samples."""
SMOOTHING_REACH = (2, 2, 5)
"""Of the average behind the tensor and instantaneous dips."""


def window_reach(samples: int, shift: float, analytic: bool) -> int:
    """Samples read above and below the centre of a window whose traces move by up to `shift`."""
    interpolation = math.ceil(shift) + SINC_REACH if shift else 0
    return samples // 2 + interpolation + (HILBERT_REACH if analytic else 0)


def vertical_offsets(samples: int) -> list[int]:
    """The centres of the (up to five) windows of `samples` that compete for a point."""
    return sorted({round(fraction * (samples // 2)) for fraction in (-0.8, -0.4, 0, 0.4, 0.8)}, key=abs)


class Search(NamedTuple):
    """A grid of candidate dips: `side` of them on each side of zero, out to `limits` samples per trace."""

    limits: tuple[float, float]
    side: int

    def spacing(self) -> tuple[float, tuple[int, int]]:
        """A unit shift in samples, and how many of them part the candidates along each axis.

        With both spacings whole multiples of one unit, a few dozen shifted copies of a trace serve
        every candidate. On awkward bin ratios one axis therefore searches a little past its limit.
        """
        options = [
            (max(self.limits[0] / a, self.limits[1] / b) / self.side, (a, b))
            for a in range(1, 5)
            for b in range(1, 5)
        ]
        # The finest grid wins; each further copy counts as a little coarseness.
        return min(options, key=lambda each: each[0] ** 2 * math.prod(each[1]) * 1.02 ** sum(each[1]))

    def reach(self, samples: int) -> int:
        unit, steps = self.spacing()
        return window_reach(samples, unit * sum(steps) * self.side, analytic=True)
