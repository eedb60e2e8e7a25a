"""Lateral derivatives of a chosen wavelength, each with the low-pass that it is the derivative of."""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.geometry import Geometry
from seisviz.survey.volume import Floats

from .declaration import Choice, Number, Settings, Wavelength
from .measures import Measures

Doubles = NDArray[np.floating]
_LOBES = 3
"""Of the Lanczos kernel that carries the fourth-order taps over to the finer axis."""


def _alpha_remark(alpha: float, geometry: Geometry) -> str:
    return f"Peak wavelength {4 * max(geometry.bin_metres) / alpha:.0f} m"


def quiet_wavelength(survey: Measures) -> float:
    """The shortest at which noise does not pass for folds."""
    shortest = WAVELENGTH.shortest(survey.geometry)
    metres = (
        (3 + 7 * math.sqrt(survey.noise)) * survey.period * survey.geometry.sample_metres(survey.velocity)
    )
    return min(float(f"{max(metres, (1.5 + 2 * survey.noise) * shortest):.2g}"), WAVELENGTH.high)


WAVELENGTH = Wavelength(
    help="The size of the folds that show. Short wavelengths bring out faults, fractures and noise; long "
    "ones bring out domes, basins and regional flexures.",
    fit=quiet_wavelength,
)
DERIVATIVE_PARAMETERS = (
    WAVELENGTH,
    Number(
        name="alpha",
        label="Alpha",
        help="Picks the size of the folds that show. Low values bring out broad flexures and sags; "
        "high values bring out small faults and fractures, and more noise.",
        default=0.5,
        low=0.25,
        high=2.0,
        step=0.05,
        only_if=("derivative", ("fractional",)),
        unless="wavelength",
        remark=_alpha_remark,
    ),
    Choice(
        name="derivative",
        label="Derivative",
        help="How bending is measured. fractional is tuned by alpha; fourth_order keeps the finest detail "
        "and the most noise; torreao_amaral gives sharp edges on a smooth background.",
        default="fractional",
        choices=("fractional", "fourth_order", "torreao_amaral"),
        unless="wavelength",
    ),
    Number(
        name="derivative_length",
        label="Length",
        help="Longer lengths bring out broader folds and quieten the noise between faults.",
        default=2.0,
        low=1.0,
        high=5.0,
        step=0.5,
        unit="bins",
        only_if=("derivative", ("torreao_amaral",)),
        unless="wavelength",
        remark=lambda length, geometry: (
            f"Peak wavelength {(2 * math.pi * length * max(geometry.bin_metres) / (4 / 3) ** 0.25):.0f} m"
        ),
    ),
)


class Derivative(NamedTuple):
    """One derivative on one survey's grid."""

    identity: tuple[object, ...]
    tables: tuple[Floats, Floats]
    """For array axes 0 and 1. See `operator_table`."""
    gain: float
    """Turns a slope into the value that is shown: 1, unless the values are relative."""

    @property
    def reach(self) -> tuple[int, int]:
        return len(self.tables[0]) - 1, len(self.tables[1]) - 1


def is_relative(settings: Settings) -> bool:
    return bool(
        settings["wavelength"] is None and settings["derivative"] == "fractional" and settings["alpha"] > 1
    )


def lateral_derivative(geometry: Geometry, settings: Settings) -> Derivative:
    if wavelength := settings["wavelength"]:
        return Derivative(("gaussian", wavelength), gaussian_tables(geometry, wavelength), 1.0)
    kind = settings["derivative"]
    scale = {"fractional": settings["alpha"], "torreao_amaral": settings["derivative_length"]}.get(kind, 0.0)
    gain = 1.0
    if is_relative(settings):
        gain = 0.5 / float(np.linalg.norm(_unit_slope(_fractional(scale, 1.0))))
    return Derivative((kind, scale), lateral_tables(geometry, kind, scale), gain)


def gaussian_tables(geometry: Geometry, wavelength: float) -> tuple[Floats, Floats]:
    """A Gaussian derivative responds most at 2 pi sigma."""
    return lateral_tables(geometry, "gaussian", wavelength / (2 * math.pi) / max(geometry.bin_metres))


def lateral_tables(geometry: Geometry, kind: str, scale: float) -> tuple[Floats, Floats]:
    """The same operator on the ground along both array axes."""
    coarser = max(geometry.bin_metres)
    first, second = (
        # Bins that differ only by the rounding of their coordinates get the same taps.
        operator_table(kind, scale, max(round(spacing / coarser, 3), 1e-3), count)
        for spacing, count in zip(geometry.bin_metres, geometry.shape, strict=False)
    )
    return first, second


def _positions(reach: float, spacing: float) -> Doubles:
    """Of the taps on one side that lie short of `reach`, in coarser bins."""
    return spacing * np.arange(1, math.ceil(reach / spacing - 1e-9))


def _fractional(alpha: float, spacing: float) -> Doubles:
    reach = math.ceil(3.5 / alpha - 1e-9) + 1
    x = _positions(reach, spacing)
    steps = 512
    k = (np.arange(steps) + 0.5) / steps * math.pi * min(alpha, 1 / spacing)
    return np.sin(np.outer(x, k)) @ np.sin(k / alpha) ** alpha * np.cos(math.pi * x / (2 * reach)) ** 2


def _fourth_order(_: float, spacing: float) -> Doubles:
    distance = _positions(2 + _LOBES, spacing)[:, None] - np.array([-2, -1, 1, 2])
    lanczos = np.sinc(distance) * np.sinc(distance / _LOBES) * (np.abs(distance) < _LOBES)
    return lanczos @ np.array([1, -8, 8, -1])


def _torreao_amaral(length: float, spacing: float) -> Doubles:
    # By the end of its second lobe the operator has decayed to 0.2%.
    x = _positions(2 * math.pi * length, spacing) / length
    return np.sin(x) * np.exp(-x)


def _tapered(window: float, spacing: float) -> Doubles:
    """The slope of a line fitted under a raised cosine that is `window` bins wide."""
    x = _positions((window + 1) / 2, spacing)
    return x * np.cos(math.pi * x / (window + 1)) ** 2


def _gaussian(sigma: float, spacing: float) -> Doubles:
    sigma = max(sigma, 0.45 * spacing)  # only across a 2D line can it be less
    x = _positions(max(3.3 * sigma, 1.5 * spacing), spacing)
    return x * np.exp(-0.5 * (x / sigma) ** 2)


_TAPS: dict[str, Callable[[float, float], Doubles]] = {
    "fractional": _fractional,
    "fourth_order": _fourth_order,
    "torreao_amaral": _torreao_amaral,
    "tapered": _tapered,
    "gaussian": _gaussian,
}


def _unit_slope(taps: Doubles) -> Doubles:
    """One side's taps without their trailing zeros, scaled to read 1 on a ramp."""
    taps = taps[: np.flatnonzero(np.abs(taps) > 1e-6 * np.abs(taps).max())[-1] + 1]
    return taps / (2 * taps @ np.arange(1, len(taps) + 1))


def _low_pass(taps: Doubles) -> Doubles:
    """One side of the low-pass, centre first, whose exact derivative has the response of `taps`."""
    offsets = np.arange(len(taps) + 1)
    steps = 4 * len(offsets)
    k = (np.arange(steps) + 0.5) / steps * math.pi
    response = 2 * np.sin(np.outer(k, offsets[1:])) @ taps / k
    # Cut to the derivative's own length it cannot match everywhere, so long wavelengths come first.
    weight = np.cos(k / 2) ** 2
    basis = 2 * np.cos(np.outer(k, offsets[1:])) - 2
    side = np.linalg.lstsq(basis * weight[:, None], (response - 1) * weight)[0]
    return np.concatenate([[1 - 2 * side.sum()], side])


@functools.lru_cache(maxsize=128)
def operator_table(kind: str, scale: float, spacing: float, count: int) -> Floats:
    """For `even_and_odd`, on an axis of `count` points that are `spacing` coarser bins apart."""
    # Taps further off than the survey is wide could only ever meet gaps.
    taps = _unit_slope(_TAPS[kind](scale, spacing)[: max(count, 8)])
    low_pass = _low_pass(taps)
    taper = np.cos(math.pi * np.arange(len(low_pass)) / (2 * len(low_pass))) ** 2
    weights = np.maximum(low_pass / low_pass.max(), 0) + 0.05 * taper
    return np.stack([low_pass, np.concatenate([[0], taps]), weights], axis=1).astype(np.float32)
