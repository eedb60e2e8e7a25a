"""Dips that hold in noise: correlations summed over a wide aperture, then an average that stops at edges.

The values are both shifts and their correlation, on a lattice with a node every few samples.
"""

from collections.abc import Callable

import numpy as np

from seisviz.attributes.common.reach import Aperture
from seisviz.attributes.step import Input, Step
from seisviz.survey.geometry import Geometry
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

_CELLS = 7
_WIDEST = 24
"""Traces to each side. On very fine grids the aperture stops there."""
NOISY_FIT = (0.5, 0.65)
"""Over this range of correlation, a dip goes from being replaced to being believed."""
_ENOUGH_TRUST = 0.9
"""A window that a cut leaves less of may fit well by chance."""
_BORROWING = 12
"""How many nodes up and down a replacement is sought."""


def aperture_of(geometry: Geometry, limits: tuple[float, float], metres: float, samples: int) -> Aperture:
    baselines, radii = [], []
    for spacing, lines in zip(geometry.bin_metres, geometry.shape, strict=False):
        half = min(max(round(metres / 2 / spacing), 1), _WIDEST)
        # The next trace has moved little, and shares noise that migration smeared: look further off.
        baselines.append(max(min(int(half / 2.4 + 0.8), (lines - 1) // 4), 1))
        radii.append(min(half - baselines[-1], (lines - 1) // 4))
    cell = max(round(samples / _CELLS), 1)
    return Aperture(
        limits,
        (baselines[0], baselines[1]),
        (radii[0], radii[1]),
        cell,
        min(samples, _CELLS),
        min(geometry.shape[:2]) < 3,
    )


def windows_step(signal: Step | Volume, aperture: Aperture, cached: bool = True) -> Step:
    def compute(region: Region, block: Floats) -> Floats:
        from .correlation_kernel import correlation_dips

        return correlation_dips(block, aperture)

    inputs = [Input(signal, aperture.halo)]
    step = Step(("dip windows", aperture), inputs, compute, cached, spacing=(1, 1, aperture.cell))
    step.quick = True
    return step


def averaged(windows: Floats, radii: tuple[int, int], down: np.ndarray, sharp: bool) -> Floats:
    from .averaging_kernel import weighted_means

    return weighted_means(windows, radii, down, sharp)


def wide_dips(signal: Step | Volume, aperture: Aperture, sharp: bool) -> Step:
    windows = windows_step(signal, aperture)
    # The windows above and below are most of a slice's cost, so a draft does without them.
    radii, above = aperture.halo[:2], 0 if signal.is_draft else aperture.cells // 2

    def compute(region: Region, containing: Floats, taller: Callable[[Region], Floats]) -> Floats:
        dips = averaged(containing, radii, np.ones(2 * above + 1), sharp)
        quality = dips[2] * np.minimum(dips[3] * np.float32(1 / _ENOUGH_TRUST), 1)
        doubt = np.clip((np.float32(NOISY_FIT[1]) - quality) / np.float32(np.ptp(NOISY_FIT)), 0, 1)
        if not signal.is_draft and (doubt > 0).any():
            # Between reflectors there may be only noise. The dips above and below then stand in.
            further = averaged(taller(region), radii, np.hanning(2 * _BORROWING + 3)[1:-1], sharp)
            dips[:2] += np.where(doubt > 0, doubt * (further[:2] - dips[:2]), 0)
        return dips[:3].copy()

    inputs = [Input(windows, (*radii, above)), Input(windows, (*radii, _BORROWING), on_call=True)]
    step = Step(("dip", "correlation", sharp), inputs, compute)
    step.slab_samples, step.dear = 2, True
    return step
