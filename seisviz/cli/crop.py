"""`--crop`: part of a survey, in line numbers and time or depth."""

import math
from collections.abc import Iterable

from seisviz.survey.errors import SeisvizError, unknown_name
from seisviz.survey.geometry import Axis, Geometry
from seisviz.survey.region import Region

AXES = ("inline", "crossline", "z")
_ROUNDING = 1e-3
"""Of a step. A limit typed to a few decimals still takes the sample that it means."""


def parse_crop(texts: Iterable[str], geometry: Geometry) -> Region:
    """The region that `AXIS=FIRST:LAST` items leave. Both limits are included; either may be left out."""
    region = geometry.region
    for item in (item for text in texts for item in text.split(",")):
        name, _, limits = item.strip().partition("=")
        first, last = _limits(item, limits)
        if name not in AXES:
            raise unknown_name("axis to crop", name, AXES)
        place = AXES.index(name)
        axis = geometry.axes[place]
        start = math.ceil(min(max(axis.index(first) - _ROUNDING, 0), axis.count))
        stop = math.floor(min(max(axis.index(last) + _ROUNDING, -1), axis.count - 1)) + 1
        if start >= stop:
            raise SeisvizError(
                f"--crop {item} leaves nothing. "
                f"Give the smaller limit first, within {_span(axis, 0, axis.count)}."
            )
        region = region.along(place, start, stop)
    return region


def crop_text(region: Region, geometry: Geometry) -> str:
    """What `parse_crop` reads as `region`; empty for the whole survey."""
    return ",".join(
        f"{name}={_span(axis, start, stop)}"
        for name, axis, start, stop in zip(AXES, geometry.axes, region.start, region.stop, strict=True)
        if stop - start < axis.count
    )


def _limits(item: str, text: str) -> tuple[float, float]:
    try:
        first, last = text.split(":")
        limits = float(first or "-inf"), float(last or "inf")
        if not any(map(math.isnan, limits)):
            return limits
    except ValueError:
        pass
    raise SeisvizError(f"Cannot read --crop {item}. Give AXIS=FIRST:LAST, such as inline=300:450.")


def _span(axis: Axis, start: int, stop: int) -> str:
    return f"{axis.value(start):.12g}:{axis.value(stop - 1):.12g}"
