"""Convergence and rotation of the reflectors, in 1/km. Convergence points toward the pinch-out."""

from collections.abc import Callable

import numpy as np

from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from .axis_filters import even_and_odd
from .declaration import Attribute, Count, Look, Parameter, Settings
from .derivatives import lateral_tables, operator_table
from .map_frame import azimuth, map_gradient_matrix
from .steering import DIP_PARAMETERS, dip_step
from .step import Input, Step, pointwise


def _parameters(samples: int, traces: int) -> tuple[Parameter, ...]:
    return (
        Count(
            name="package_samples",
            label="Thickness",
            help="The thickness of the package of layers that is compared from top to base. Thin ones "
            "show single onlaps and truncations; thick ones show whole wedges, with less noise.",
            default=samples,
            low=5,
            high=101,
            step=2,
            unit="samples",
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
            remark=lambda count, geometry: f"{count * max(geometry.bin_metres):.0f} m",
        ),
        *DIP_PARAMETERS,
    )


def fanning_step(dips: Step, settings: Settings) -> Step:
    """The north and east parts of the convergence vector, its whole length, and the rotation."""
    geometry = dips.geometry
    traces, samples = settings["package_traces"], settings["package_samples"]
    first, second = lateral_tables(geometry, "tapered", traces)
    vertical = operator_table("tapered", samples, 1.0, geometry.z.count)
    depth = geometry.sample_metres(settings["velocity"])
    to_map = map_gradient_matrix(geometry).astype(np.float32)

    def compute(region: Region, shifts: Floats) -> Floats:
        from seisviz.kernels.surfaces import fanning

        fields = []
        for field in shifts:
            level, downward = even_and_odd(field, 2, vertical)
            level, along_first = even_and_odd(level, 0, first)
            downward, _ = even_and_odd(downward, 0, first, odd=False)
            level, along_second = even_and_odd(level, 1, second)
            along_first, _ = even_and_odd(along_first, 1, second, odd=False)
            downward, _ = even_and_odd(downward, 1, second, odd=False)
            fields.append(tuple(each.ravel() for each in (level, along_first, along_second, downward)))
        values = np.empty((4, region.size), np.float32)
        fanning(tuple(values), *fields, to_map, np.float32(depth))
        return values.reshape(4, *region.shape)

    halo = (len(first) - 1, len(second) - 1, len(vertical) - 1)
    return Step(("fanning", traces, samples, depth), [Input(dips, halo)], compute)


def _builder(name: str, measure: Callable[[Floats], Floats]) -> Callable[[Volume, Settings], Step]:
    return lambda volume, settings: pointwise(
        (name,), measure, fanning_step(dip_step(volume, settings), settings)
    )


_BROAD = _parameters(samples=41, traces=31)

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
        parameters=_parameters(samples=21, traces=11),
        build=_builder("rotation", lambda fanning: fanning[3].copy()),
        look=Look("PiYG", "symmetric", fade="middle"),
    ),
]
