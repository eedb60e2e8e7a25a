"""The vector sum of the extrema of a reflector's third derivative. x is north, y is east and z is down.

Along the direction u = exp(i psi) that derivative is Re(a u + b u^3), for two complex numbers a and b.
"""

import numpy as np

from seisviz.simd.compiler import inlined, kernel
from seisviz.simd.lanes import LANES, Lanes, fma, larger, spread, sqrt, where
from seisviz.simd.memory import Pointer, floats, load_first, pointer, store_first
from seisviz.survey.volume import Floats

Complex = tuple[Lanes, Lanes]
Cubic = tuple[Lanes, Lanes, Lanes, Lanes]
"""z_xxx, z_xxy, z_xyy and z_yyy."""
_HALVINGS = 14


def total_aberrancy(surface: Floats, slopes: list[Floats], to_map: np.ndarray) -> Floats:
    """From p, q, z_xx, z_xy and z_yy, and the slopes of the last three along each array axis in turn."""
    vector = np.empty((2, *surface.shape[1:]), np.float32)
    _total(pointer(surface), tuple(map(pointer, slopes)), floats(to_map), vector[0].size, pointer(vector))
    return vector


@inlined
def _times(a: Complex, b: Complex) -> Complex:
    return a[0] * b[0] - a[1] * b[1], fma(a[0], b[1], a[1] * b[0])


@inlined
def _contracted(t: Cubic, x: Lanes, y: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    return fma(t[0], x, t[1] * y), fma(t[1], x, t[2] * y), fma(t[2], x, t[3] * y)


@inlined
def _along(h: tuple[Lanes, Lanes, Lanes], x: Lanes, y: Lanes) -> Lanes:
    return fma(fma(h[0], x, h[1] * (y + y)), x, h[2] * y * y)


@inlined
def _own_frame(t: Cubic, p: Lanes, q: Lanes, xx: Lanes, xy: Lanes, yy: Lanes) -> tuple[Cubic, Lanes]:
    """The third derivatives in the frame that `_tangent_bending` uses, and its `lean`."""
    squared = fma(p, p, fma(q, q, 1))
    norm = sqrt(squared)
    # A sphere has third derivatives on the map, but none of its own.
    u, v = fma(xx, p, xy * q) / squared, fma(xy, p, yy * q) / squared
    own = t[0] - 3 * xx * u, t[1] - fma(xx, v, 2 * xy * u), t[2] - fma(yy, u, 2 * xy * v), t[3] - 3 * yy * v
    lean, scale = 1 / (squared + norm), 1 / norm
    north, skew, east = 1 - lean * p * p, -(lean * p * q), 1 - lean * q * q
    first, second = _contracted(own, north, skew), _contracted(own, skew, east)
    xxx, xxy = _along(first, north, skew), _along(second, north, skew)
    xyy, yyy = _along(first, skew, east), _along(second, skew, east)
    return (xxx * scale, xxy * scale, xyy * scale, yyy * scale), lean


@inlined
def _only_extremum(a: Complex, b: Complex, size: Lanes) -> Complex:
    """Found by halving the tangent of its angle from where Re(a u) peaks. `size` is that of `a`."""
    toward = a[0] / size, -a[1] / size
    real, imaginary = _times(b, _times(toward, _times(toward, toward)))
    cubic, square, linear, constant = size - 3 * real, -9 * imaginary, fma(real, 9, size), 3 * imaginary
    tangent, step = spread(0), 1.0
    for _ in range(_HALVINGS):
        rising = fma(fma(fma(cubic, tangent, square), tangent, linear), tangent, constant) < 0
        tangent, step = tangent + where(rising, step, -step), step / 2
    squared = tangent * tangent
    secant = 1 + squared
    value = (size * secant + real * (1 - 3 * squared) - imaginary * tangent * (3 - squared)) / (
        secant * secant
    )
    return _times(toward, (value, value * tangent))


@inlined
def _summed_extrema(t: Cubic) -> Complex:
    """Each extremum's value times its direction."""
    scale = larger(larger(abs(t[0]), abs(t[1])), larger(abs(t[2]), abs(t[3])))
    unit = 0.25 / larger(scale, 1e-30)
    a = 3 * (t[0] + t[2]) * unit, -3 * (t[1] + t[3]) * unit
    b = (t[0] - 3 * t[2]) * unit, (t[3] - 3 * t[1]) * unit
    aa, bb, a_squared = fma(a[0], a[0], a[1] * a[1]), fma(b[0], b[0], b[1] * b[1]), _times(a, a)
    mixed = _times(a_squared, (b[0], -b[1]))
    discriminant = aa * fma(bb, 162, aa) + 24 * _times(mixed, a)[0] - 2187 * bb * bb
    # The sum over three roots of a cubic follows from its coefficients, without solving it.
    three = a[0] * (5 / 3) - mixed[0] / (9 * bb), a[1] * (-5 / 3) - mixed[1] / (9 * bb)
    one = _only_extremum(a, b, larger(sqrt(aa), 1e-30))
    return where(discriminant < 0, three[0], one[0]) * scale, where(
        discriminant < 0, three[1], one[1]
    ) * scale


@inlined
def _on_map(first: Pointer, second: Pointer, to_map: Pointer, place: int, count: int) -> Complex:
    a, b = load_first(first, place, count), load_first(second, place, count)
    return fma(a, to_map[0], b * to_map[1]), fma(a, to_map[2], b * to_map[3])


@kernel
def _total(surface: Pointer, slopes: tuple[Pointer, ...], to_map: Pointer, size: int, out: Pointer) -> None:
    for place in range(0, size, LANES):
        count, at = size - place, surface + place
        p, q = load_first(at, 0, count), load_first(at, size, count)
        xx, xy = load_first(at, 2 * size, count), load_first(at, 3 * size, count)
        xxx, xxy = _on_map(slopes[0], slopes[1], to_map, place, count)
        xyx, xyy = _on_map(slopes[2], slopes[3], to_map, place, count)
        yyx, yyy = _on_map(slopes[4], slopes[5], to_map, place, count)
        on_map = xxx, fma(xyx, 2, xxy) * (1 / 3), fma(xyy, 2, yyx) * (1 / 3), yyy
        own, lean = _own_frame(on_map, p, q, xx, xy, load_first(at, 4 * size, count))
        x, y = _summed_extrema(own)
        # Seen on the map at its full length, and turned toward where the derivative is negative.
        sink = lean * fma(p, x, q * y)
        north, east = sink * p - x, sink * q - y
        stretch = sqrt(fma(x, x, y * y) / larger(fma(north, north, east * east), 1e-36))
        store_first(out, place, north * stretch, count)
        store_first(out, size + place, east * stretch, count)
