"""Curvature and shape of the reflectors, in 1/km. Anticlines and domes are positive."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from seisviz.attributes.common.map_frame import azimuth
from seisviz.attributes.common.silence import finished
from seisviz.attributes.declaration import Attribute, Flag, Look, Settings
from seisviz.attributes.dip.parameters import DIP_PARAMETERS
from seisviz.attributes.step import Step
from seisviz.survey.volume import Floats, Volume

from .derivatives import DERIVATIVE_PARAMETERS, is_relative
from .dip_gradients import surface_step

_ALONG_DIP = Flag(
    name="along_dip",
    label="Along dip",
    help="Compares dips along the reflector instead of along a flat slice, so that steep flanks do not "
    "mix one formation with the next. Slower.",
    default=False,
)


def _rows(surface: Floats) -> Floats:
    """A flat row for each field. Read-only, as cached values are, so that kernels compile only once."""
    rows = surface.reshape(len(surface), -1)
    rows.flags.writeable = False
    return rows


def _principal(surface: Floats) -> tuple[Floats, Floats]:
    from .surfaces_kernel import principal_curvatures

    k1, k2 = np.empty(surface.shape[1:], np.float32), np.empty(surface.shape[1:], np.float32)
    principal_curvatures(k1.ravel(), k2.ravel(), _rows(surface))
    return k1, k2


def _by_magnitude(larger: bool, surface: Floats) -> Floats:
    k1, k2 = _principal(surface)
    return np.where((k1 + k2 >= 0) == larger, k1, k2)


def _apparent(sign: int, surface: Floats) -> Floats:
    xx, xy, yy = surface[2:5]
    return (xx + yy) / 2 + sign * np.sqrt(((xx - yy) / 2) ** 2 + xy**2)


def _directional(down_dip: bool, surface: Floats) -> Floats:
    p, q, xx, xy, yy = surface[:5]
    squared = p * p + q * q
    x, y = (p, q) if down_dip else (-q, p)
    bending = (xx * x * x + 2 * xy * x * y + yy * y * y) / squared
    # A flat reflector has no dip direction: take the mean over all directions.
    bending = np.where(squared > 1e-20, bending, (xx + yy) / 2)
    norm = np.sqrt(1 + squared)
    return bending / (norm * (1 + squared) if down_dip else norm)


def _shape_index(k1: Floats, k2: Floats) -> Floats:
    return np.clip(np.arctan2(k1 + k2, k1 - k2) * np.float32(2 / np.pi), -1, 1)


def _curvedness(k1: Floats, k2: Floats) -> Floats:
    return np.sqrt(k1 * k1 + k2 * k2)


def _component(centre: float, k1: Floats, k2: Floats) -> Floats:
    distance = np.minimum(np.abs(_shape_index(k1, k2) - centre), 0.5)
    return _curvedness(k1, k2) * (0.5 + 0.5 * np.cos(2 * np.pi * distance))


def _strike(sign: int, surface: Floats) -> Floats:
    """The azimuth of k1's own direction for a `sign` of 1, of k2's for -1."""
    from .surfaces_kernel import principal_direction

    north, east = np.empty((2, *surface.shape[1:]), np.float32)
    principal_direction(north.ravel(), east.ravel(), _rows(surface), np.float32(sign))
    return azimuth(north, east, 180)


def _from_principal(function: Callable[[Floats, Floats], Floats]) -> Callable[[Floats], Floats]:
    return lambda surface: function(*_principal(surface))


def _declare(
    name: str,
    title: str,
    summary: str,
    measure: Callable[[Floats], Floats],
    look: Look,
    unit: str = "1/km",
    period: float | None = None,
    needs_area: bool = False,
) -> Attribute:
    def build(volume: Volume, settings: Settings) -> Step:
        return finished((name,), surface_step(volume, settings), volume, measure)

    def scaled_unit(volume: Volume, settings: Settings) -> str:
        return "relative" if is_relative(settings) else unit

    scales = unit.startswith("1/km")
    return Attribute(
        name=name,
        title=title,
        family="curvature",
        summary=summary,
        unit=scaled_unit if scales else unit,
        unit_text=f"{unit} (relative above alpha 1)" if scales else "",
        parameters=(*DERIVATIVE_PARAMETERS, _ALONG_DIP, *DIP_PARAMETERS),
        build=build,
        look=look,
        period=period,
        needs_area=needs_area,
    )


def _declare_component(name: str, centre: float, colour_map: str, examples: str) -> Attribute:
    return _declare(
        name,
        name.capitalize(),
        f"The part of curvedness that is {name}-shaped: {examples}. Zero or more.",
        _from_principal(partial(_component, centre)),
        Look(colour_map, "peaks", fade="low"),
        needs_area=True,
    )


_SIGNED = Look("red_white_blue", "symmetric", fade="middle")
_POSITIVE, _NEGATIVE = replace(_SIGNED, sign=1), replace(_SIGNED, sign=-1)
_STRIKE = Look("strike", limits=(0.0, 180.0))

ATTRIBUTES = [
    _declare(
        "k1",
        "Most positive principal curvature (k1)",
        "The greater principal curvature. It is positive on anticlines, domes and along the "
        "upthrown edges of faults.",
        lambda surface: _principal(surface)[0],
        _POSITIVE,
    ),
    _declare(
        "k2",
        "Most negative principal curvature (k2)",
        "The lesser principal curvature. It is negative in synclines, bowls, channel axes and along the "
        "downthrown edges of faults.",
        lambda surface: _principal(surface)[1],
        _NEGATIVE,
    ),
    _declare(
        "k_max",
        "Maximum curvature",
        "Whichever principal curvature is larger in magnitude, with its sign. Across a fault it turns from "
        "positive on the upthrown side to negative on the downthrown side.",
        partial(_by_magnitude, True),
        _SIGNED,
    ),
    _declare(
        "k_min",
        "Minimum curvature",
        "Whichever principal curvature is smaller in magnitude, with its sign. It is zero on cylindrical "
        "folds, and marks where a bed had to stretch or break.",
        partial(_by_magnitude, False),
        _SIGNED,
        needs_area=True,
    ),
    _declare(
        "k_pos",
        "Most positive curvature",
        "The greatest bending about the vertical, with no correction for dip. Positive on crests.",
        partial(_apparent, 1),
        _POSITIVE,
    ),
    _declare(
        "k_neg",
        "Most negative curvature",
        "The least bending about the vertical, with no correction for dip. Negative in troughs.",
        partial(_apparent, -1),
        _NEGATIVE,
    ),
    _declare(
        "k_mean",
        "Mean curvature",
        "The average of k1 and k2. Positive on domes and ridges, negative in bowls and valleys.",
        _from_principal(lambda k1, k2: (k1 + k2) / 2),
        _SIGNED,
        needs_area=True,
    ),
    _declare(
        "k_gauss",
        "Gaussian curvature",
        "The product of k1 and k2. Positive on both domes and bowls, negative on saddles, and zero on "
        "cylindrical folds.",
        _from_principal(np.multiply),
        _SIGNED,
        unit="1/km^2",
        needs_area=True,
    ),
    _declare(
        "k_dip",
        "Dip curvature",
        "Curvature in the direction of dip. Positive where a slope steepens downhill.",
        partial(_directional, True),
        _SIGNED,
    ),
    _declare(
        "k_strike",
        "Strike curvature",
        "Curvature along the strike. Positive on noses and spurs, negative in gullies.",
        partial(_directional, False),
        _SIGNED,
        needs_area=True,
    ),
    _declare(
        "dip_curl",
        "Curl of dip",
        "The change of the northward dip toward the east, less that of the eastward dip toward the north. "
        "No unbroken surface has any, so it marks scissor faults, wrenching and unreliable dips.",
        lambda surface: surface[5].copy(),
        Look("PiYG", "symmetric", fade="middle"),
        needs_area=True,
    ),
    _declare(
        "shape_index",
        "Shape index",
        "The kind of fold, whatever its strength: bowl -1, valley -0.5, saddle 0, ridge 0.5, dome 1.",
        _from_principal(_shape_index),
        Look("shape", limits=(-1.0, 1.0)),
        unit="",
        needs_area=True,
    ),
    _declare(
        "curvedness",
        "Curvedness",
        "The strength of folding, whatever its kind: the root of the sum of the squares of k1 and k2.",
        _from_principal(_curvedness),
        Look("YlOrRd", "positive", fade="low"),
    ),
    _declare_component("bowl", -1.0, "Blues", "sinkholes, pockmarks and collapse features"),
    _declare_component("valley", -0.5, "GnBu", "channel axes, synclines and the feet of faults"),
    _declare_component("saddle", 0.0, "Greens", "spill points and relay ramps"),
    _declare_component("ridge", 0.5, "YlOrBr", "anticlines, levees and the upthrown edges of faults"),
    _declare_component("dome", 1.0, "Reds", "reefs, mounds and four-way closures"),
    _declare(
        "k1_strike",
        "Strike of k1",
        "The direction along ridges and anticlines, clockwise from north, from 0 to 180.",
        partial(_strike, -1),
        _STRIKE,
        unit="degrees",
        period=180.0,
    ),
    _declare(
        "k2_strike",
        "Strike of k2",
        "The direction along valleys and synclines, clockwise from north, from 0 to 180.",
        partial(_strike, 1),
        _STRIKE,
        unit="degrees",
        period=180.0,
    ),
]
