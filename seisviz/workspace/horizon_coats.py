"""What a horizon is painted with, apart from the layers."""

from collections.abc import Mapping

from seisviz.attributes.declaration import Look
from seisviz.display.coat import Coat
from seisviz.display.faces import HorizonFace, Structure
from seisviz.display.horizon_maps import Shade, confidence_map, filled_map, thickness_map
from seisviz.display.layer import Layer
from seisviz.survey.horizon import Horizon

from .model import HorizonView

_LEAST_CONFIDENCE = 0.6


def _coat(volume: Structure, title: str, colour_map: str, layer: Layer) -> Coat:
    return Coat(layer, title, Look(colour_map), (volume,), volume)


def structure_coat(face: HorizonFace, view: HorizonView | None = None) -> Coat:
    own = view if view and view.colouring != "thickness" else None
    layer = Layer(limits=own and own.limits or face.z_range)
    title = f"{face.name}: {face.geometry.domain}"
    return _coat(Structure(face.geometry), title, view.colour_map if view else "structure", layer)


def picks_coats(view: HorizonView, horizons: Mapping[str, Horizon]) -> list[Coat]:
    """Its confidence or its thickness, if it is coloured by one."""
    horizon, other = horizons[view.name], horizons.get(view.thickness_to or "")
    if view.colouring == "confidence":
        layer = Layer(limits=(min(_LEAST_CONFIDENCE, view.min_coherence), 1.0))
        return [_coat(confidence_map(horizon), f"{view.name}: confidence", "viridis", layer)]
    if view.colouring == "thickness" and other:
        volume, limits = thickness_map(horizon, other)
        layer = Layer(limits=view.limits or limits)
        return [_coat(volume, f"{view.name} to {other.name}", view.colour_map, layer)]
    return []


def veils(view: HorizonView, horizons: Mapping[str, Horizon]) -> list[Coat]:
    """Shade for the relief, and a pale wash on filled picks. With no title, they get no colour bar."""
    names = [view.name, *[view.thickness_to] * (view.colouring == "thickness")]
    coats, shown = [], [horizons[name] for name in names if name]
    if view.relief:
        layer = Layer(limits=(0.0, 1.0), fade="low", opacity=0.55)
        coats.append(_coat(Shade(shown[0].geometry, shown[-1]), "", "white_black", layer))
    # Over seismic, the wash would pass for geology.
    if view.colouring not in ("layers", "confidence") and (filled := filled_map(*shown)):
        coats.append(_coat(filled, "", "grey", Layer(limits=(0.0, 1.0), fade="low", opacity=0.4)))
    return coats
