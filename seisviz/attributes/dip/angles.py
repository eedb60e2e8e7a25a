"""The dip of the reflectors, along the lines and on the map."""

import math
from collections.abc import Callable

import numpy as np

from seisviz.attributes.common.map_frame import azimuth, depth_dips
from seisviz.attributes.common.silence import finished
from seisviz.attributes.declaration import Attribute, Azimuth, Look, Number, Settings
from seisviz.attributes.step import Step
from seisviz.survey.geometry import METRES
from seisviz.survey.volume import Floats, Volume

from .parameters import DIP_PARAMETERS
from .steering import dip_step, signal_of

Build = Callable[[Volume, Settings], Step]


def _apparent_dip(name: str, axis: int) -> Build:
    def build(volume: Volume, settings: Settings) -> Step:
        geometry = volume.geometry
        scale = geometry.z.step * METRES.get(geometry.z_unit, 1.0) / geometry.bin_metres[axis]
        dips = dip_step(signal_of(volume, settings), settings)
        return finished((name,), dips, volume, lambda shifts: shifts[axis] * np.float32(scale))

    return build


def _apparent_unit(volume: Volume, settings: Settings) -> str:
    return "ms/m" if volume.domain == "time" else "m/m"


def _on_map(name: str, function: Callable[..., Floats], *parameters: str) -> Build:
    """An attribute that is `function(p, q, *parameters)` of the depth dips."""

    def build(volume: Volume, settings: Settings) -> Step:
        geometry, velocity = volume.geometry, settings["velocity"]
        values = [settings[parameter] for parameter in parameters]
        return finished(
            (name, geometry.sample_metres(velocity), *values),
            dip_step(signal_of(volume, settings), settings),
            volume,
            lambda shifts: function(*depth_dips(shifts, geometry, velocity), *values),
            rest=function(*np.zeros((2, 1), np.float32), *values).item(),
        )

    return build


def _magnitude(p: Floats, q: Floats) -> Floats:
    return np.degrees(np.arctan(np.sqrt(p * p + q * q)))


def _brightness(
    p: Floats, q: Floats, sun_azimuth: float, sun_elevation: float, exaggeration: float
) -> Floats:
    """The cosine between the sun and the reflector's upward normal, which leans down-dip."""
    toward, height = math.radians(sun_azimuth), math.radians(sun_elevation)
    p, q = p * exaggeration, q * exaggeration
    facing = (p * math.cos(toward) + q * math.sin(toward)) * math.cos(height) + math.sin(height)
    return np.clip(facing / np.sqrt(1 + p * p + q * q), 0, 1)


_SUN = (
    Azimuth(
        name="sun_azimuth",
        label="Sun direction",
        default=315.0,
        help="Where the light comes from, clockwise from north. Faults and flexures that strike across the "
        "light stand out; those that strike toward it fade.",
    ),
    Number(
        name="sun_elevation",
        label="Sun height",
        unit="degrees",
        default=35.0,
        low=0,
        high=90,
        step=1,
        help="A low sun brings out gentle relief; a high one darkens only the steep flanks.",
    ),
    Number(
        name="exaggeration",
        label="Relief exaggeration",
        default=1.0,
        low=1,
        high=20,
        step=0.5,
        help="Steepens the reflectors before they are lit, to show subtle sags and ridges in flat strata.",
    ),
)

ATTRIBUTES = [
    *(
        Attribute(
            name=f"{line}_dip",
            title=f"{line.capitalize()} dip",
            family="dip",
            summary=f"The dip seen on {article} {line} section, positive where reflectors deepen toward "
            f"higher {other} numbers.",
            unit=_apparent_unit,
            unit_text="ms/m, or m/m in depth",
            parameters=DIP_PARAMETERS,
            build=_apparent_dip(f"{line}_dip", axis),
            along=line,
            look=Look("cmc.vik", "symmetric"),
        )
        for article, line, other, axis in [("an", "inline", "crossline", 1), ("a", "crossline", "inline", 0)]
    ),
    Attribute(
        name="dip_magnitude",
        title="Dip magnitude",
        family="dip",
        summary="The true dip of the reflectors, from the horizontal.",
        unit="degrees",
        parameters=DIP_PARAMETERS,
        build=_on_map("dip_magnitude", _magnitude),
        look=Look("cmc.lajolla_r", "positive", fade="low"),
    ),
    Attribute(
        name="dip_azimuth",
        title="Dip azimuth",
        family="dip",
        summary="The direction in which the reflectors deepen, clockwise from map north.",
        unit="degrees",
        parameters=DIP_PARAMETERS,
        build=_on_map("dip_azimuth", azimuth),
        look=Look("azimuth", limits=(0.0, 360.0)),
        period=360.0,
    ),
    Attribute(
        name="shaded_relief",
        title="Shaded relief",
        family="dip",
        summary="The reflectors lit by a distant sun: 1 where they face it, 0 where they are in shadow.",
        unit="",
        parameters=(*_SUN, *DIP_PARAMETERS),
        build=_on_map("shaded_relief", _brightness, *(parameter.name for parameter in _SUN)),
        look=Look("grey", "spread"),
    ),
]
