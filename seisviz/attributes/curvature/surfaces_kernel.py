"""The geometry of a reflector from its dips and their derivatives, voxel by voxel.

x is north, y is east and z is down; p and q are the depth dips along x and y. Each field is a flat row.
"""

import numpy as np

from seisviz.simd.compiler import inlined, kernel
from seisviz.simd.lanes import LANES
from seisviz.simd.memory import Pointer, floats, load_first, pointer, store_first
from seisviz.survey.volume import Floats

Quartet = tuple[Floats, Floats, Floats, Floats]
_HALF, _ONE = np.float32(0.5), np.float32(1)


def on_map_axes(planes: list[Floats], to_map: np.ndarray, mixtures: np.ndarray) -> Floats:
    """`planes` has each shift in turn, then its two slopes. Gives p, q and each mixture of the slopes."""
    surface = np.empty((2 + len(mixtures), *planes[0].shape), np.float32)
    fields = tuple(pointer(np.ascontiguousarray(plane)) for plane in planes)
    _mix(fields, planes[0].size, floats(to_map), floats(mixtures), len(mixtures), pointer(surface))
    return surface


@kernel
def _mix(
    fields: tuple[Pointer, ...], size: int, to_map: Pointer, mixtures: Pointer, count: int, surface: Pointer
) -> None:
    for start in range(0, size, LANES):
        left = size - start
        u, v = load_first(fields[0], start, left), load_first(fields[3], start, left)
        u0, u1 = load_first(fields[1], start, left), load_first(fields[2], start, left)
        v0, v1 = load_first(fields[4], start, left), load_first(fields[5], start, left)
        for row in range(2):
            store_first(surface, row * size + start, u * to_map[2 * row] + v * to_map[2 * row + 1], left)
        for row in range(count):
            by = mixtures + 4 * row
            store_first(
                surface, (2 + row) * size + start, u0 * by[0] + u1 * by[1] + v0 * by[2] + v1 * by[3], left
            )


@inlined
def _tangent_bending(p: float, q: float, xx: float, xy: float, yy: float) -> tuple[float, ...]:
    """The Hessian in an orthonormal frame of the tangent plane: mean, half difference and twist.

    The frame's axes have the map projections I - lean * (p, q)(p, q)^T; `lean` comes last. Unlike
    mean^2 - gauss, the difference of the principal curvatures loses no digits on a dome.
    """
    norm = np.sqrt(_ONE + p * p + q * q)
    lean = _ONE / (norm * (norm + _ONE))
    u, v = lean * (xx * p + xy * q), lean * (xy * p + yy * q)
    along = lean * (p * u + q * v)
    north, east = xx - (u + u - along * p) * p, yy - (v + v - along * q) * q
    twist = xy - u * q - v * p + along * p * q
    scale = _ONE / norm
    return _HALF * (north + east) * scale, _HALF * (north - east) * scale, twist * scale, lean


@kernel
def principal_curvatures(k1: Floats, k2: Floats, surface: Floats) -> None:
    p, q, xx, xy, yy = surface[0], surface[1], surface[2], surface[3], surface[4]
    for n in range(len(k1)):
        mean, difference, twist, _ = _tangent_bending(p[n], q[n], xx[n], xy[n], yy[n])
        radius = np.sqrt(difference * difference + twist * twist)
        k1[n], k2[n] = mean + radius, mean - radius


@kernel
def principal_direction(north: Floats, east: Floats, surface: Floats, sign: float) -> None:
    """The map direction of k1 for a `sign` of 1, or of k2 for -1; of any length, and either way round."""
    p, q, xx, xy, yy = surface[0], surface[1], surface[2], surface[3], surface[4]
    for n in range(len(north)):
        _, difference, twist, lean = _tangent_bending(p[n], q[n], xx[n], xy[n], yy[n])
        difference, twist = sign * difference, sign * twist
        long_side = np.sqrt(difference * difference + twist * twist) + abs(difference)
        x = long_side if difference >= 0 else twist
        y = twist if difference >= 0 else long_side
        sink = lean * (p[n] * x + q[n] * y)
        north[n], east[n] = x - sink * p[n], y - sink * q[n]


@kernel
def fanning(out: Quartet, first: Quartet, second: Quartet, to_map: Floats, depth: float) -> None:
    """North and east parts of (n . grad) n, its length, and n . curl n, per km, for n along (-p, -q, 1).

    `first` and `second` are the shifts along the array axes: each smoothed, then its slopes along the
    three axes. `depth` is that of one sample, in metres.
    """
    a, b, c, d = to_map[0, 0], to_map[0, 1], to_map[1, 0], to_map[1, 1]
    per_km, area = np.float32(1000), a * d - b * c
    (u, u0, u1, uz), (v, v0, v1, vz) = first, second
    north, east, length, rotation = out
    for n in range(len(u)):
        p, q = depth * (a * u[n] + b * v[n]), depth * (c * u[n] + d * v[n])
        # One metre down the normal crosses this many traces along each array axis.
        across0, across1 = -(a * p + c * q), -(b * p + d * q)
        du = uz[n] + depth * (across0 * u0[n] + across1 * u1[n])
        dv = vz[n] + depth * (across0 * v0[n] + across1 * v1[n])
        dp, dq = a * du + b * dv, c * du + d * dv
        inverse = _ONE / (_ONE + p * p + q * q)
        along, scale = (p * dp + q * dq) * inverse, per_km * inverse
        x, y, z = (p * along - dp) * scale, (q * along - dq) * scale, along * scale
        north[n], east[n], length[n] = x, y, np.sqrt(x * x + y * y + z * z)
    for n in range(len(u)):
        p, q = depth * (a * u[n] + b * v[n]), depth * (c * u[n] + d * v[n])
        twist = depth * area * (u1[n] - v0[n] + v[n] * uz[n] - u[n] * vz[n])
        rotation[n] = per_km * twist / (_ONE + p * p + q * q)
