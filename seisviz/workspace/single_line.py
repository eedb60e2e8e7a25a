"""What a 2D line cannot show. Anything that needs the dip across it would come out as plausible nonsense."""

from collections.abc import Iterable

from seisviz.display.layer import Layer, attribute_title, declarations
from seisviz.survey.geometry import Geometry

_NEEDING_AN_AREA = {
    *("shape_index", "bowl", "valley", "saddle", "ridge", "dome"),
    *("k_min", "k_mean", "k_gauss", "k_strike", "dip_curl", "rotation", "footprint_filter"),
}
"""And every direction on the map, and whatever declares `needs_area`."""
_ACROSS = {"inline": {"crossline_dip", "crossline_gradient"}, "crossline": {"inline_dip", "inline_gradient"}}


def line_slot(geometry: Geometry) -> str | None:
    """The one section that there is, if the survey is a 2D line."""
    return "inline" if geometry.shape[0] == 1 else "crossline" if geometry.shape[1] == 1 else None


def needs_an_area(what: str, geometry: Geometry) -> str:
    """The reason to give on a 2D line; otherwise nothing."""
    reason = f"{what} needs a 3D survey: a 2D line says nothing of the geology on either side of it."
    return reason if line_slot(geometry) else ""


def why_not_attribute(attribute: str, geometry: Geometry) -> str:
    barred = _NEEDING_AN_AREA | _ACROSS[line_slot(geometry) or "inline"]
    meaningless = any(
        each.needs_area or each.name in barred or (each.period and each.family != "trace")
        for each in declarations(attribute)
    )
    return needs_an_area(attribute_title(attribute), geometry) if meaningless else ""


def why_not_layers(layers: Iterable[Layer], geometry: Geometry) -> str:
    return next(filter(None, (why_not_attribute(layer.attribute, geometry) for layer in layers)), "")
