"""Convergence and rotation of the reflectors, in 1/km. Convergence points toward the pinch-out."""

from collections.abc import Callable
from typing import Any

import numpy as np

from seisviz.attributes.common.axis_filters import even_and_odd
from seisviz.attributes.common.map_frame import azimuth, map_gradient_matrix
from seisviz.attributes.common.operators import operator_table
from seisviz.attributes.common.silence import finished
from seisviz.attributes.declaration import Attribute, Count, Look, Parameter, Settings, Wavelength
from seisviz.attributes.dip.parameters import DIP_PARAMETERS
from seisviz.attributes.dip.steering import dip_field, signal_of
from seisviz.attributes.step import Input, Step
from seisviz.survey.geometry import Geometry
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from .derivatives import WAVELENGTH, gaussian_tables, lateral_tables, quiet_wavelength
from .plane_fits import is_long, planes_step


def _parameters(samples: int, traces: int, periods: float, breadth: float) -> tuple[Parameter, ...]:
    """Fitted to a survey, the package is `periods` thick and `breadth` times curvature's wavelength."""
    return (
        Wavelength(
            help="The size of the wedges that show. Short wavelengths bring out channel fills and the drag "
            "beside faults, with more noise; long ones bring out whole deltas and basins.",
            fit=lambda survey: min(breadth * quiet_wavelength(survey), WAVELENGTH.high),
            stand_in=lambda settings, geometry: 1.2 * settings["package_traces"] * max(geometry.bin_metres),
        ),
        Count(
            name="package_samples",
            label="Thickness",
            help="The thickness of the package of layers that is compared from top to base. Thin ones "
            "show single onlaps and truncations; thick ones show whole wedges, with less noise.",
            default=samples,
            low=5,
            high=301,
            step=2,
            unit="samples",
            fit=lambda survey: survey.samples(periods * (0.7 + 0.5 * survey.noise), 5, 301),
            remark=lambda count, geometry: f"{count * geometry.z.step:.0f} {geometry.z_unit}",
        ),
        Count(
            name="package_traces",
            label="Breadth",
            help="The breadth of that package, in the coarser bins. Broad ones show whole wedges and "
            "basins; narrow ones show channel fills and the drag beside faults, with more noise.",
            default=traces,
            low=3,
            high=101,
            step=2,
            unit="traces",
            unless="wavelength",
            remark=lambda count, geometry: f"{count * max(geometry.bin_metres):.0f} m",
        ),
        *DIP_PARAMETERS,
    )


def fanning_step(dips: Step, settings: Settings) -> Step:
    """The north and east parts of the convergence vector, its whole length, and the rotation."""
    geometry, every = dips.survey, dips.spacing[2]
    wavelength, traces = WAVELENGTH.on(geometry, settings), settings["package_traces"]
    nodes = max(settings["package_samples"] / every, 3)
    vertical = operator_table("tapered", nodes, 1.0, dips.geometry.z.count)
    depth, above = geometry.sample_metres(settings["velocity"]), len(vertical) - 1

    def from_planes(region: Region, planes: Floats) -> Floats:
        smooth, downward = even_and_odd(planes, 3, vertical)
        fields = [(*smooth[first : first + 3], downward[first] / every) for first in (0, 3)]
        return _fanning(fields, geometry, depth)

    if wavelength and is_long(geometry, wavelength):
        planes = planes_step(dips, wavelength)
        return Step(("fanning", nodes, depth), [Input(planes, (0, 0, above))], from_planes)

    first, second = (
        gaussian_tables(geometry, wavelength) if wavelength else lateral_tables(geometry, "tapered", traces)
    )

    def from_dips(region: Region, shifts: Floats) -> Floats:
        fields = []
        for field in shifts[:2]:
            level, downward = even_and_odd(field, 2, vertical)
            level, along_first = even_and_odd(level, 0, first)
            downward, _ = even_and_odd(downward, 0, first, odd=False)
            level, along_second = even_and_odd(level, 1, second)
            along_first, _ = even_and_odd(along_first, 1, second, odd=False)
            downward, _ = even_and_odd(downward, 1, second, odd=False)
            fields.append((level, along_first, along_second, downward / every))
        return _fanning(fields, geometry, depth)

    identity = ("fanning", wavelength, None if wavelength else traces, nodes, depth)
    return Step(identity, [Input(dips, (len(first) - 1, len(second) - 1, above))], from_dips)


def _fanning(fields: list[Any], geometry: Geometry, depth: float) -> Floats:
    """Each field is a smoothed shift, then its slopes along the three array axes."""
    from .surfaces_kernel import fanning

    values = np.empty((4, *fields[0][0].shape), np.float32)
    flat = [tuple(each.ravel() for each in field) for field in (values, *fields)]
    fanning(*flat, map_gradient_matrix(geometry).astype(np.float32), np.float32(depth))
    return values


def _builder(name: str, measure: Callable[[Floats], Floats]) -> Callable[[Volume, Settings], Step]:
    def build(volume: Volume, settings: Settings) -> Step:
        dips = dip_field(signal_of(volume, settings), settings)
        return finished((name,), fanning_step(dips, settings), volume, measure)

    return build


_BROAD = _parameters(samples=41, traces=31, periods=5, breadth=2.0)

ATTRIBUTES = [
    Attribute(
        name="convergence",
        title="Convergence",
        family="convergence",
        summary="How quickly the layers thin: zero where they are parallel, and 1/R where they would meet "
        "at a distance R. It is high on wedges, onlaps and angular unconformities.",
        unit="1/km",
        parameters=_BROAD,
        build=_builder("convergence", lambda fanning: fanning[2].copy()),
        look=Look("YlOrRd", "positive", fade="low"),
    ),
    Attribute(
        name="convergence_azimuth",
        title="Convergence azimuth",
        family="convergence",
        summary="The direction in which the layers thin, toward the pinch-out, clockwise from north.",
        unit="degrees",
        parameters=_BROAD,
        build=_builder("convergence_azimuth", lambda fanning: azimuth(fanning[0], fanning[1], 360)),
        look=Look("azimuth", limits=(0.0, 360.0)),
        period=360.0,
    ),
    Attribute(
        name="rotation",
        title="Rotation",
        family="convergence",
        summary="The twist of the reflectors about their own normal. It is zero on any smooth stack of "
        "surfaces, so it marks scissor faults and wrenching. Positive where the dip azimuth turns "
        "anticlockwise with depth.",
        unit="1/km",
        parameters=_parameters(samples=21, traces=11, periods=3, breadth=1.0),
        build=_builder("rotation", lambda fanning: fanning[3].copy()),
        needs_area=True,
        look=Look("PiYG", "symmetric", fade="middle"),
    ),
]
