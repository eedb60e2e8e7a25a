"""Aberrancy: how quickly curvature changes. It peaks on a flexure, where curvature passes through zero."""

from collections.abc import Callable

import numpy as np

from seisviz.attributes.common.map_frame import azimuth, map_gradient_matrix
from seisviz.attributes.common.silence import finished
from seisviz.attributes.declaration import Attribute, Look, Settings
from seisviz.attributes.dip.parameters import DIP_PARAMETERS
from seisviz.attributes.step import Input, Step
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from .derivatives import DERIVATIVE_PARAMETERS, is_relative, lateral_derivative
from .dip_gradients import gradient, surface_step


def aberrancy_step(volume: Volume, settings: Settings) -> Step:
    """The north and east parts of the total aberrancy, on the lattice that curvature has."""
    surface = surface_step(volume, {**settings, "along_dip": False})
    # Taken twice, a derivative still responds most at its own wavelength.
    derivative = lateral_derivative(surface.geometry, settings)
    halo = (*derivative.reach, 0)
    per_km = map_gradient_matrix(surface.geometry) * 1000 * derivative.gain

    def compute(region: Region, fields: Floats) -> Floats:
        from .flexure_kernel import total_aberrancy

        slopes = [slope for field in fields[2:5] for slope in gradient(field, derivative)[1:]]
        centre = fields[(slice(5), *region.within(region.grown(halo)))]
        return total_aberrancy(np.ascontiguousarray(centre), slopes, per_km)

    step = Step(("aberrancy", "vector", derivative.identity), [Input(surface, halo)], compute)
    step.quick = True
    return step


def _builder(name: str, measure: Callable[[Floats], Floats]) -> Callable[[Volume, Settings], Step]:
    return lambda volume, settings: finished((name,), aberrancy_step(volume, settings), volume, measure)


ATTRIBUTES = [
    Attribute(
        name="aberrancy",
        title="Aberrancy",
        family="curvature",
        summary="How quickly curvature changes. It peaks on flexures, and on faults too small to break the "
        "reflector, between the highs of k1 and the lows of k2.",
        unit=lambda volume, settings: "relative" if is_relative(settings) else "1/km^2",
        unit_text="1/km^2 (relative above alpha 1)",
        parameters=(*DERIVATIVE_PARAMETERS, *DIP_PARAMETERS),
        build=_builder("aberrancy", lambda vector: np.sqrt(vector[0] ** 2 + vector[1] ** 2)),
        look=Look("white_black", "peaks", fade="low"),
    ),
    Attribute(
        name="aberrancy_azimuth",
        title="Aberrancy azimuth",
        family="curvature",
        summary="The direction toward the downthrown side of a flexure, clockwise from north.",
        unit="degrees",
        parameters=(*DERIVATIVE_PARAMETERS, *DIP_PARAMETERS),
        build=_builder("aberrancy_azimuth", lambda vector: azimuth(vector[0], vector[1])),
        look=Look("azimuth", limits=(0.0, 360.0)),
        period=360.0,
        needs_area=True,
    ),
]
