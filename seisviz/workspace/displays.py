"""What one click does: volume rendering, roses or a comparison."""

from typing import Literal

from msgspec.structs import replace

from seisviz.display.layer import AMPLITUDE, PAIRS, Layer, Place, declarations

from .chaining import copy_of, without_layers
from .edits import point_at, shared_parameters, with_box, with_place
from .fitting import fitted_layer
from .model import Parked, Pinned, Workspace
from .plan import Plan

_VOLUME_FADE = (0.35, 0.9)
"""Only the strongest voxels: anything more is fog."""


def shows(workspace: Workspace, place: Place) -> bool:
    return any(place in layer.places for layer in workspace.layers)


def _nowhere(workspace: Workspace, place: Place) -> Workspace:
    """Layers that were there for `place` alone go with it."""
    gone = [number for number, layer in enumerate(workspace.layers) if layer.places == (place,)]
    layers = tuple(with_place(layer, place, False) for layer in without_layers(workspace.layers, gone))
    return replace(workspace, layers=layers)


def with_box_in_sight(plan: Plan, facing: tuple[bool, bool]) -> Workspace:
    """The slices become the box's floor and back walls. A box not yet placed goes to the time slice.

    `facing` says whether the viewer is at the high end of the inlines and of the crosslines.
    """
    box, level = plan.box, plan.indices[2]
    if plan.workspace.box is None and level >= box.shape[2] - 1:
        box = box.along(2, level + 1 - box.shape[2], level + 1)
    walls = [box.start[axis] if high else box.stop[axis] - 1 for axis, high in enumerate(facing)]
    position = point_at(plan.geometry, (*walls, max(level, box.stop[2] - 1)))
    parked = Parked(point_at(plan.geometry, plan.indices), position, plan.workspace.corner)
    return replace(with_box(plan, box), position=position, corner=facing, parked=parked)


def with_slices_back(workspace: Workspace) -> Workspace:
    """Once no volume is left, however it went, the slices that made way for it and have not moved return."""
    parked = workspace.parked
    if parked is None or shows(workspace, "box"):
        return workspace
    inline, crossline, z = (
        before if now == during else now
        for before, during, now in zip(
            parked.before, parked.during, workspace.position or parked.during, strict=True
        )
    )
    return replace(workspace, position=(inline, crossline, z), corner=parked.corner, parked=None)


def with_volume(plan: Plan, shown: bool, selected: int | None) -> Workspace:
    """A copy of the selected layer fills the box; in place of amplitude or shape, the bowl component does."""
    workspace = plan.workspace
    if not shown:
        return _nowhere(workspace, "box")
    layer = Layer() if selected is None else copy_of(workspace.layers[selected])
    if layer.cube is None and layer.attribute in (AMPLITUDE, "shape_by_curvedness"):
        bowl = Layer(
            attribute="bowl", parameters=layer.parameters, reads=layer.reads, colour_map="white_blue"
        )
        layer = fitted_layer(bowl, plan)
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


def with_roses(plan: Plan, shown: bool, selected: int | None) -> Workspace:
    """Roses count the selected strike layer, or the highest; without one, valleys."""
    workspace = plan.workspace
    if not shown:
        return _nowhere(workspace, "roses")
    layers = list(workspace.layers)
    strikes = [
        n
        for n, layer in enumerate(layers)
        if layer.attribute in PAIRS
        and PAIRS[layer.attribute].colour_map == "strike"
        and layer.places != ("box",)
    ]
    if strikes:
        place = selected if selected in strikes else strikes[-1]
        layers[place] = replace(with_place(layers[place], "roses", True), visible=True)
    else:
        parameters = shared_parameters(layers, "strike_by_k2")
        valleys = Layer(attribute="strike_by_k2", parameters=parameters, places=("roses",))
        layers.append(fitted_layer(valleys, plan))
    return replace(workspace, layers=tuple(layers), map="z")


def with_comparison(workspace: Workspace, arrangement: Literal["swipe", "side"] | None) -> Workspace:
    """Pin the present settings, or only rearrange what is pinned already."""
    pinned = workspace.pinned or Pinned(workspace.layers, workspace.chain)
    return replace(workspace, pinned=arrangement and replace(pinned, arrangement=arrangement))
