"""How far the kernels read. Declarations size their halos from this without importing Numba."""

import math
from typing import NamedTuple

HILBERT_REACH = 15
SINC_REACH = 4
GRADIENT_REACH = 3
"""Of the Gaussian derivative, in traces and in samples."""
SMOOTHING_REACH = (2, 2, 5)
"""Of the average behind the tensor and instantaneous dips."""
PEAK_REACH = 3
"""Lags on each side of a correlation's peak that place it between samples."""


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


class Aperture(NamedTuple):
    """The traces and samples over which correlations are summed. Pairs are for array axes 0 and 1."""

    limits: tuple[float, float]
    """The steepest dip sought, in samples per trace."""
    baselines: tuple[int, int]
    """How many traces away the neighbours are."""
    radii: tuple[int, int]
    cell: int
    """Samples from one node to the next."""
    cells: int
    is_line: bool
    """The survey is too narrow for neighbours along one axis."""

    def lag_reach(self, axis: int) -> int:
        return max(math.ceil(self.limits[axis] * self.baselines[axis] - 0.5), 1) + PEAK_REACH

    @property
    def halo(self) -> tuple[int, int, int]:
        first, second = (
            radius + baseline for radius, baseline in zip(self.radii, self.baselines, strict=True)
        )
        return first, second, (self.cells // 2 + 1) * self.cell + max(self.lag_reach(0), self.lag_reach(1))
