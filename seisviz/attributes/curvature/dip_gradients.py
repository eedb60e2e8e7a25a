"""How the dips change from place to place, in map coordinates: the input of every curvature.

x is north, y is east and z is down; p and q are the depth dips along x and y. Derivatives are per km.
"""

import math

import numpy as np

from seisviz.attributes.common.axis_filters import even_and_odd
from seisviz.attributes.common.map_frame import map_gradient_matrix
from seisviz.attributes.common.operators import operator_table
from seisviz.attributes.declaration import Settings
from seisviz.attributes.dip.steering import dip_field, signal_of, steering_limits
from seisviz.attributes.step import Input, Step
from seisviz.survey.geometry import Geometry
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from .derivatives import WAVELENGTH, Derivative, lateral_derivative
from .plane_fits import is_long, planes_step

_ALONG_DIP_NODES = 5
"""The height over which a long wavelength's dips are compared with those above and below."""


def surface_step(volume: Volume, settings: Settings) -> Step:
    """The local quadratic surface, shared by all curvatures: p, q, z_xx, z_xy, z_yy and dp/dy - dq/dx."""
    dips = dip_field(signal_of(volume, settings), settings)
    depth = volume.geometry.sample_metres(settings["velocity"])
    return bending_step(dips, depth, settings, dips if settings["along_dip"] else None)


def bending_step(
    slopes: Step, depth: float, settings: Settings, dips: Step | None, furthest: int | None = None
) -> Step:
    """As `surface_step`, for any field's `slopes` per trace, each worth `depth`.

    With `dips`, on the same lattice, it follows the reflectors for up to `furthest` nodes up and down.
    """
    geometry, wavelength = slopes.survey, WAVELENGTH.on(slopes.survey, settings)
    fields = [slopes] if dips is None or dips is slopes else [slopes, dips]
    if wavelength and is_long(geometry, wavelength):
        return _from_planes([planes_step(each, wavelength) for each in fields], depth, dips is not None)
    derivative, every = lateral_derivative(geometry, settings), slopes.spacing[2]
    margins = (0, 0) if dips is None else _margins(geometry, derivative, every, settings, furthest)
    halo = (*derivative.reach, sum(margins))

    def compute(region: Region, *blocks: Floats) -> Floats:
        guides: tuple[Floats | None, Floats | None] = None, None
        if dips is not None:
            guides = _guides(blocks[-1] / np.float32(every), derivative, margins)
        planes = []
        for field in blocks[0][:2]:
            level, *changes = gradient(field, derivative, *guides, bool(wavelength))
            planes += [level if wavelength else field[region.within(region.grown(halo))], *changes]
        return _on_map(planes, geometry, depth, derivative.gain)

    step = Step(
        ("surface", derivative.identity, depth, margins), [Input(each, halo) for each in fields], compute
    )
    step.quick = True
    return step


def _from_planes(planes: list[Step], depth: float, along_dip: bool) -> Step:
    """The first of `planes` is differentiated, and the last is of the dips."""
    table = operator_table("tapered", _ALONG_DIP_NODES, 1.0, planes[0].geometry.z.count)
    above = len(table) - 1 if along_dip else 0

    def compute(region: Region, *blocks: Floats) -> Floats:
        inside = slice(above, blocks[0].shape[3] - above)
        fields, shifts = blocks[0][..., inside].copy(), blocks[-1][::3, ..., inside]
        for first in (0, 3) if along_dip else ():
            # A step along the reflector is a step along the slice, and its shift down the trace.
            downward = even_and_odd(blocks[0][first], 2, table, even=False)[1] / planes[0].spacing[2]
            fields[first + 1 : first + 3] += shifts * downward
        return _on_map(list(fields), planes[0].survey, depth, 1.0)

    inputs = [Input(each, (0, 0, above)) for each in planes]
    return Step(("surface", depth, along_dip), inputs, compute, cached=False)


def _on_map(planes: list[Floats], geometry: Geometry, depth: float, gain: float) -> Floats:
    """From each shift in turn, followed by its slopes per trace along array axes 0 and 1."""
    from .surfaces_kernel import on_map_axes

    to_map = map_gradient_matrix(geometry)
    px, py, qx, qy = np.kron(to_map, to_map) * depth * 1000 * gain
    return on_map_axes(planes, to_map * depth, np.array([px, (py + qx) / 2, qy, py - qx]))


def gradient(
    field: Floats,
    derivative: Derivative,
    first_guide: Floats | None = None,
    second_guide: Floats | None = None,
    level: bool = False,
) -> tuple[Floats, Floats, Floats]:
    """The smoothed field if `level`, and the slope along each array axis, smoothed along the other."""
    first, second = derivative.tables
    smooth, slope = even_and_odd(field, 0, first, shifts=first_guide)
    along_first, _ = even_and_odd(slope, 1, second, odd=False, shifts=second_guide)
    smooth, along_second = even_and_odd(smooth, 1, second, even=level, shifts=second_guide)
    return smooth, along_first, along_second


def _margins(
    geometry: Geometry, derivative: Derivative, every: int, settings: Settings, furthest: int | None
) -> tuple[int, int]:
    """How many nodes, `every` samples apart, a reflector may move within the reach along each axis."""
    first, second = (
        min(math.floor(reach * limit / every) + 1, geometry.z.count, furthest or geometry.z.count)
        for reach, limit in zip(derivative.reach, steering_limits(geometry, settings), strict=True)
    )
    return first, second


def _guides(shifts: Floats, derivative: Derivative, margins: tuple[int, int]) -> tuple[Floats, Floats]:
    """The shifts that steer each pass, at that pass's own outputs."""
    (rows, columns), both = derivative.reach, sum(margins)
    return (
        shifts[0, rows:-rows, :, margins[0] : -margins[0]],
        shifts[1, rows:-rows, columns:-columns, both:-both],
    )
