"""Switching volume rendering, roses and comparison on and off in one click each."""

from typing import Literal

from msgspec.structs import replace

from seisviz.display.layer import AMPLITUDE, PAIRS, Layer, Place, declarations

from .edits import with_place
from .model import Pinned, Workspace

_VOLUME_FADE = (0.35, 0.9)
"""Only the strongest voxels: anything more is fog."""


def shows(workspace: Workspace, place: Place) -> bool:
    return any(place in layer.places for layer in workspace.layers)


def _nowhere(workspace: Workspace, place: Place) -> Workspace:
    """Layers that were there for `place` alone go with it."""
    layers = tuple(with_place(layer, place, False) for layer in workspace.layers if layer.places != (place,))
    return replace(workspace, layers=layers)


def with_volume(workspace: Workspace, shown: bool, selected: int | None) -> Workspace:
    """A copy of the selected layer fills the box; in place of amplitude or shape, the bowl component does."""
    if not shown:
        return _nowhere(workspace, "box")
    layer = Layer() if selected is None else workspace.layers[selected]
    if layer.cube is None and layer.attribute in (AMPLITUDE, "shape_by_curvedness"):
        layer = Layer(attribute="bowl", parameters=layer.parameters, colour_map="white_blue")
    if layer.attribute in PAIRS or [each.look.scale for each in declarations(layer.attribute)] == [
        "positive"
    ]:
        layer = replace(layer, scale=layer.scale or "peaks")
    return replace(
        workspace,
        layers=(
            *workspace.layers,
            replace(layer, places=("box",), visible=True, opacity=1.0, fade_range=_VOLUME_FADE),
        ),
    )


def with_roses(workspace: Workspace, shown: bool, selected: int | None) -> Workspace:
    """Roses count the selected strike layer, or the highest; without one, valleys."""
    if not shown:
        return _nowhere(workspace, "roses")
    layers = list(workspace.layers)
    strikes = [
        n
        for n, layer in enumerate(layers)
        if layer.attribute in PAIRS and PAIRS[layer.attribute].colour_map == "strike"
    ]
    if strikes:
        place = selected if selected in strikes else strikes[-1]
        layers[place] = replace(with_place(layers[place], "roses", True), visible=True)
    else:
        layers.append(Layer(attribute="strike_by_k2", places=("roses",)))
    return replace(workspace, layers=tuple(layers))


def with_comparison(workspace: Workspace, arrangement: Literal["swipe", "side"] | None) -> Workspace:
    """Pin the present settings, or only rearrange what is pinned already."""
    pinned = workspace.pinned or Pinned(workspace.layers, workspace.chain)
    return replace(workspace, pinned=arrangement and replace(pinned, arrangement=arrangement))
