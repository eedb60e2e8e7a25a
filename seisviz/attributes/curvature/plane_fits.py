"""Long wavelengths: a plane fitted to each dip under a Gaussian, on a lattice as coarse as the fit allows.

Away from gaps the plane's slope is the Gaussian derivative. Each node keeps the moments of the traces
around it, and moments add up exactly, so the fit is true on a quadratic surface even at edges and holes.
"""

import math

import numpy as np

from seisviz.attributes.step import Input, Step
from seisviz.survey.geometry import Geometry
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats

Moments = dict[tuple[str, int, int], Floats]
"""Sums of a field times powers of the distance from the node, in traces, along array axes 0 and 1."""

_ORDERS = {"live": 2, "first": 1, "second": 1}
_NAMES = [
    (field, a, b) for field, most in _ORDERS.items() for a in range(most + 1) for b in range(most + 1 - a)
]
_NODES_PER_SIGMA = 1.4
_SIGMAS = 3.0
_RIDGE = 1e-5
"""Keeps the fit solvable when the live traces lie on one line; the slope across it is then zero."""


def sigmas(geometry: Geometry, wavelength: float) -> list[float]:
    """In traces along each axis. A Gaussian derivative responds most at 2 pi sigma."""
    return [wavelength / (2 * math.pi) / spacing for spacing in geometry.bin_metres]


def node_spacing(geometry: Geometry, wavelength: float) -> tuple[int, int]:
    """Powers of two, so that nearby wavelengths share their nodes."""
    first, second = (
        2 ** int(math.log2(max(min(sigma / _NODES_PER_SIGMA, lines - 1), 1)))
        for sigma, lines in zip(sigmas(geometry, wavelength), geometry.shape, strict=False)
    )
    return first, second


def is_long(geometry: Geometry, wavelength: float) -> bool:
    """Whether the lattice is coarse enough to repay its twelve moments; if not, filter every trace."""
    return math.prod(node_spacing(geometry, wavelength)) >= 8


def _gathered(moments: Moments, axis: int, weights: np.ndarray, apart: int, every: int) -> Moments:
    """About new nodes, each made of the old ones under `weights`. Those are `apart` traces apart."""
    from seisviz.attributes.common.resampling_kernel import add_thinned

    distances = (np.arange(len(weights)) - len(weights) // 2) * float(apart)
    shape = list(moments[_NAMES[0]].shape)
    shape[axis] = (shape[axis] - len(weights)) // every + 1
    result: Moments = {}
    for field, *powers in _NAMES:
        for own in range(powers[axis] + 1):
            part = moments.get((field, own, powers[1]) if axis == 0 else (field, powers[0], own))
            if part is not None:
                taps = math.comb(powers[axis], own) * weights * distances ** (powers[axis] - own)
                name = field, powers[0], powers[1]
                add_thinned(result.setdefault(name, np.zeros(shape, np.float32)), part, axis, taps, every)
    return result


def _moments_step(dips: Step, spacing: tuple[int, int]) -> Step:
    """Each trace is shared between its nearest nodes, which keeps ripples from posing as long waves."""

    def compute(region: Region, shifts: Floats) -> Floats:
        live = ~np.isnan(shifts[0])
        first, second = np.where(live, shifts[:2], np.float32(0))
        moments = {("live", 0, 0): live.astype(np.float32), ("first", 0, 0): first, ("second", 0, 0): second}
        for axis, every in enumerate(spacing):
            tent = 1 - np.abs(np.arange(1 - every, every)) / every
            moments = _gathered(moments, axis, tent / every, 1, every)
        return np.stack([moments[name] for name in _NAMES])

    halo = (spacing[0] - 1, spacing[1] - 1, 0)
    step = Step(("dip moments",), [Input(dips, halo)], compute, spacing=(*spacing, dips.spacing[2]))
    step.dear = True
    return step


def planes_step(dips: Step, wavelength: float) -> Step:
    """For each shift in turn: its level, and its slopes per trace along array axes 0 and 1."""
    spacing = node_spacing(dips.survey, wavelength)
    nodes = _moments_step(dips, spacing)
    bells = []
    for sigma, every, count in zip(
        sigmas(dips.survey, wavelength), spacing, nodes.geometry.shape, strict=False
    ):
        # Gathering into nodes, and interpolating between them, have each done a part of the smoothing.
        left = max(math.sqrt(sigma**2 - (every**2 - 1) / 3) / every, 0.5)
        reach = min(math.ceil(_SIGMAS * left), count)
        bell = np.exp(-0.5 * (np.arange(-reach, reach + 1) / left) ** 2)
        bells.append(bell / bell.sum())
    rows, columns = (len(bell) // 2 for bell in bells)

    def compute(region: Region, values: Floats) -> Floats:
        moments = dict(zip(_NAMES, np.nan_to_num(values), strict=True))
        for axis, bell in enumerate(bells):
            moments = _gathered(moments, axis, bell, spacing[axis], 1)
        return np.where(values[0, rows:-rows, columns:-columns] > 0, _fitted(moments), np.float32(np.nan))

    step = Step(("dip planes", wavelength), [Input(nodes, (rows, columns, 0))], compute)
    step.quick = True
    return step


def _fitted(moments: Moments) -> Floats:
    mean = {name: total / moments["live", 0, 0] for name, total in moments.items()}
    a, b = mean["live", 1, 0], mean["live", 0, 1]
    ridge = (mean["live", 2, 0] + mean["live", 0, 2] + 1) * np.float32(_RIDGE)
    aa, ab, bb = (
        mean["live", 2, 0] - a * a + ridge,
        mean["live", 1, 1] - a * b,
        mean["live", 0, 2] - b * b + ridge,
    )
    determinant = aa * bb - ab * ab
    planes = []
    for field in ("first", "second"):
        level = mean[field, 0, 0]
        along_a, along_b = mean[field, 1, 0] - level * a, mean[field, 0, 1] - level * b
        slope_a, slope_b = (
            (bb * along_a - ab * along_b) / determinant,
            (aa * along_b - ab * along_a) / determinant,
        )
        planes += [level - slope_a * a - slope_b * b, slope_a, slope_b]
    return np.stack(planes)
