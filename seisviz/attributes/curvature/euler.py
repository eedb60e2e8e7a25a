"""Curvature in a chosen direction."""

import math
from dataclasses import replace

import numpy as np

from seisviz.attributes.common.silence import finished
from seisviz.attributes.declaration import Azimuth, Settings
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


_AZIMUTH = Azimuth(
    name="azimuth",
    label="Azimuth",
    default=0.0,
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
        look=replace(_K1.look, sign=0),
        needs_area=True,
    )
]
