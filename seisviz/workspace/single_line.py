"""What a 2D line cannot show. Anything that needs the dip across it would come out as plausible nonsense."""

from collections.abc import Iterable

from seisviz.display.layer import Layer, attribute_title, declarations
from seisviz.survey.geometry import Geometry


def line_slot(geometry: Geometry) -> str | None:
    """The one section that there is, if the survey is a 2D line."""
    return "inline" if geometry.shape[0] == 1 else "crossline" if geometry.shape[1] == 1 else None


def needs_an_area(what: str, geometry: Geometry) -> str:
    """The reason to give on a 2D line; otherwise nothing."""
    reason = f"{what} needs a 3D survey: a 2D line says nothing of the geology on either side of it."
    return reason if line_slot(geometry) else ""


def why_not_attribute(attribute: str, geometry: Geometry) -> str:
    # A period marks a direction on the map, unless it is the phase of a trace.
    meaningless = any(
        each.needs_area
        or each.along not in (None, line_slot(geometry))
        or (each.period and each.family != "trace")
        for each in declarations(attribute)
    )
    return needs_an_area(attribute_title(attribute), geometry) if meaningless else ""


def why_not_layers(layers: Iterable[Layer], geometry: Geometry) -> str:
    return next(filter(None, (why_not_attribute(layer.attribute, geometry) for layer in layers)), "")
