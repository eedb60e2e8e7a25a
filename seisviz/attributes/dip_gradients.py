"""How the dips change from place to place, in map coordinates: the input of every curvature.

x is north, y is east and z is down; p and q are the depth dips along x and y. Derivatives are per km.
"""

import math

import numpy as np

from seisviz.survey.geometry import Geometry
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from .axis_filters import even_and_odd
from .declaration import Settings
from .derivatives import Derivative, lateral_derivative
from .map_frame import map_gradient_matrix
from .steering import dip_step, steering_limits
from .step import Input, Step


def surface_step(volume: Volume, settings: Settings) -> Step:
    """The local quadratic surface, shared by all curvatures: p, q, z_xx, z_xy, z_yy and dp/dy - dq/dx."""
    geometry = volume.geometry
    derivative = lateral_derivative(geometry, settings)
    depth = geometry.sample_metres(settings["velocity"])
    margins = _margins(geometry, derivative, settings) if settings["along_dip"] else (0, 0)
    halo = (*derivative.reach, sum(margins))

    to_map = map_gradient_matrix(geometry)
    px, py, qx, qy = np.kron(to_map, to_map) * depth * 1000 * derivative.gain
    mixtures = np.array([px, (py + qx) / 2, qy, py - qx], np.float32)
    to_dips = (to_map * depth).astype(np.float32)

    def compute(region: Region, shifts: Floats) -> Floats:
        from seisviz.kernels.surfaces import combine, to_map_axes

        guides = _guides(shifts, derivative, margins) if settings["along_dip"] else (None, None)
        slopes = [each.ravel() for field in shifts for each in _gradient(field, derivative, *guides)]
        surface = np.empty((6, region.size), np.float32)
        centre = np.array(shifts[(..., *region.within(region.grown(halo)))], order="C").reshape(2, -1)
        to_map_axes(surface[0], surface[1], centre[0], centre[1], to_dips)
        for out, mixture in zip(surface[2:], mixtures, strict=True):
            combine(out, *slopes, mixture)
        return surface.reshape(6, *region.shape)

    identity = ("surface", derivative.identity, depth, margins)
    step = Step(identity, [Input(dip_step(volume, settings), halo)], compute)
    step.quick = True
    return step


def _gradient(
    field: Floats, derivative: Derivative, first_guide: Floats | None, second_guide: Floats | None
) -> tuple[Floats, Floats]:
    """The slope along each array axis, smoothed along the other."""
    first, second = derivative.tables
    smooth, slope = even_and_odd(field, 0, first, shifts=first_guide)
    along_first, _ = even_and_odd(slope, 1, second, odd=False, shifts=second_guide)
    _, along_second = even_and_odd(smooth, 1, second, even=False, shifts=second_guide)
    return along_first, along_second


def _margins(geometry: Geometry, derivative: Derivative, settings: Settings) -> tuple[int, int]:
    """How many samples a reflector may rise or fall within the operator's reach along each axis."""
    first, second = (
        min(math.floor(reach * limit) + 1, geometry.z.count)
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
