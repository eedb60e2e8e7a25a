"""The lateral derivatives that curvature offers, and the parameters that choose between them."""

import math
from typing import NamedTuple

import numpy as np

from seisviz.attributes.common.operators import fractional_taps, operator_table, unit_slope
from seisviz.attributes.declaration import Choice, Number, Settings, Wavelength
from seisviz.attributes.measures import Measures
from seisviz.survey.geometry import Geometry
from seisviz.survey.volume import Floats


def _peak_wavelength(settings: Settings, geometry: Geometry) -> float:
    in_bins = {
        "fractional": 4 / settings["alpha"],
        "fourth_order": 3.5,
        "torreao_amaral": 2 * math.pi * settings["derivative_length"] / (4 / 3) ** 0.25,
    }
    return in_bins[settings["derivative"]] * max(geometry.bin_metres)


def quiet_wavelength(survey: Measures) -> float:
    """The shortest at which noise does not pass for folds."""
    shortest = WAVELENGTH.shortest(survey.geometry)
    metres = (3 + 9 * math.sqrt(min(survey.noise, 0.7))) * survey.wavelength
    return min(float(f"{max(metres, (2 + min(2.6 * survey.noise, 3)) * shortest):.2g}"), WAVELENGTH.high)


WAVELENGTH = Wavelength(
    help="The size of the folds that show. Short wavelengths bring out faults, fractures and noise; long "
    "ones bring out domes, basins and regional flexures.",
    fit=quiet_wavelength,
    stand_in=_peak_wavelength,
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
        gain = 0.5 / float(np.linalg.norm(unit_slope(fractional_taps(scale, 1.0))))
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
