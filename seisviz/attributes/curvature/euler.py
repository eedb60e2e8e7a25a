"""Curvature in a chosen direction."""

import math
from dataclasses import replace

import numpy as np

from seisviz.attributes.common.silence import finished
from seisviz.attributes.declaration import Number, Settings
from seisviz.attributes.step import Step
from seisviz.survey.volume import Floats, Volume

from .curvature import ATTRIBUTES as CURVATURES
from .dip_gradients import surface_step


def _build(volume: Volume, settings: Settings) -> Step:
    azimuth = settings["azimuth"] % 180
    north, east = math.cos(math.radians(azimuth)), math.sin(math.radians(azimuth))

    def measure(surface: Floats) -> Floats:
        p, q, xx, xy, yy = surface[:5]
        bending = xx * (north * north) + xy * (2 * north * east) + yy * (east * east)
        return bending / (np.sqrt(1 + p * p + q * q) * (1 + (p * north + q * east) ** 2))

    return finished(("k_euler", azimuth), surface_step(volume, settings), volume, measure)


_AZIMUTH = Number(
    name="azimuth",
    label="Azimuth",
    unit="degrees",
    default=0.0,
    low=0,
    high=360,
    step=5,
    help="The direction in which bending is measured, clockwise from north. Folds and faults that strike "
    "across it stand out, and those along it vanish.",
)
_K1 = CURVATURES[0]

ATTRIBUTES = [
    replace(
        _K1,
        name="k_euler",
        title="Euler curvature",
        summary="Curvature along one azimuth, for one set of folds or faults. Positive on crests.",
        parameters=(_AZIMUTH, *_K1.parameters),
        build=_build,
        needs_area=True,
    )
]
