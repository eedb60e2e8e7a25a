"""The principal second derivatives of RMS amplitude along the reflector. A bright stripe is positive."""

import math
from collections.abc import Callable

import numpy as np

from seisviz.attributes.common.axis_filters import even_and_odd
from seisviz.attributes.common.silence import finished
from seisviz.attributes.curvature.derivatives import DERIVATIVE_PARAMETERS, is_relative
from seisviz.attributes.curvature.dip_gradients import bending_step
from seisviz.attributes.declaration import Attribute, Look, Settings
from seisviz.attributes.dip.parameters import DIP_PARAMETERS
from seisviz.attributes.dip.steering import dip_step, signal_of, steering_limits
from seisviz.attributes.step import Input, Step
from seisviz.attributes.trace.amplitude import rms_step
from seisviz.attributes.trace.parameters import window_parameter, window_samples
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

_CENTRAL_DIFFERENCE = np.array([[1, 0, 1], [0, 0.5, 1]], np.float32)
_FOLLOWED_METRES = 60.0
"""How far up or down a reflector is followed along each axis. More would make a depth slice cost a cube."""


def _slopes_step(amplitude: Step, dips: Step, limits: tuple[float, float]) -> Step:
    """The change of amplitude per trace along the reflector, on array axes 0 and 1."""
    margin = math.floor(max(limits)) + 1

    def compute(region: Region, block: Floats, shifts: Floats) -> Floats:
        return np.stack(
            [
                even_and_odd(lines, axis, _CENTRAL_DIFFERENCE, even=False, shifts=shifts[axis])[1]
                for axis, lines in enumerate((block[:, 1:-1], block[1:-1]))
            ]
        )

    return Step(("amplitude slopes", margin), [Input(amplitude, (1, 1, margin)), Input(dips)], compute)


def _builder(name: str, sign: int) -> Callable[[Volume, Settings], Step]:
    def measure(surface: Floats) -> Floats:
        xx, xy, yy = surface[2:5]
        return sign * np.hypot((xx - yy) / 2, xy) - (xx + yy) / 2

    def build(volume: Volume, settings: Settings) -> Step:
        geometry, signal = volume.geometry, signal_of(volume, settings)
        amplitude, dips = rms_step(signal, window_samples(geometry, settings)), dip_step(signal, settings)
        slopes = _slopes_step(amplitude, dips, steering_limits(geometry, settings))
        followed = math.ceil(_FOLLOWED_METRES / geometry.sample_metres())
        return finished((name,), bending_step(slopes, 1000, settings, dips, followed), volume, measure)

    return build


def _unit(volume: Volume, settings: Settings) -> str:
    return "relative" if is_relative(settings) else f"{volume.unit or 'amplitude'}/km^2"


_WINDOW = window_parameter(
    60,
    periods=1.5,
    in_noise=1,
    help="The height over which RMS amplitude is taken. Taller is calmer, but mixes more beds.",
)

ATTRIBUTES = [
    Attribute(
        name=name,
        title=title,
        family="coherence",
        summary=summary,
        unit=_unit,
        unit_text="amplitude/km^2 (relative above alpha 1)",
        parameters=(*DERIVATIVE_PARAMETERS, _WINDOW, *DIP_PARAMETERS),
        build=_builder(name, sign),
        look=Look("red_white_blue", "symmetric", fade="middle", sign=1 if sign > 0 else -1),
    )
    for name, sign, title, summary in [
        (
            "e_pos",
            1,
            "Most positive amplitude curvature",
            "The greatest bending of RMS amplitude along the reflector. It is positive on bright stripes "
            "and spots, such as sand-filled channels.",
        ),
        (
            "e_neg",
            -1,
            "Most negative amplitude curvature",
            "The least bending of RMS amplitude along the reflector. It is negative on dim stripes and "
            "spots, such as fracture zones and mud-filled channels.",
        ),
    ]
]
