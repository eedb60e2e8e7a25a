"""Edits that touch more than one field of a workspace. Each returns a new workspace."""

from collections.abc import Iterable, Mapping
from typing import Any

from msgspec.structs import replace

from seisviz.attributes.curvature.derivatives import DERIVATIVE_PARAMETERS
from seisviz.attributes.declaration import Parameter
from seisviz.attributes.dip.parameters import DIP_PARAMETERS
from seisviz.display.layer import Cube, Layer, Place, declarations
from seisviz.survey.geometry import Geometry
from seisviz.survey.horizon import Horizon
from seisviz.survey.region import Region

from .kind import with_changed
from .model import HorizonView, Point, Workspace, unused_name
from .picks import Picks
from .plan import Plan


def point_at(geometry: Geometry, indices: Iterable[float]) -> Point:
    """Line numbers and z of the voxel nearest to fractional indices."""
    inline, crossline, z = (
        float(axis.value(axis.nearest(axis.value(index))))
        for axis, index in zip(geometry.axes, indices, strict=True)
    )
    return inline, crossline, z


def moved_to(plan: Plan, indices: Mapping[int, float]) -> Workspace:
    """With the slices along the given axes moved. Moving the time slice alone brings it to the map."""
    wanted = [indices.get(axis, now) for axis, now in enumerate(plan.indices)]
    on_map = "z" if indices.keys() == {2} else plan.workspace.map
    return replace(plan.workspace, position=point_at(plan.geometry, wanted), map=on_map)


def with_box(plan: Plan, box: Region) -> Workspace:
    ends = point_at(plan.geometry, box.start), point_at(plan.geometry, [stop - 1 for stop in box.stop])
    return replace(plan.workspace, box=ends)


def with_item(workspace: Workspace, field: str, place: int, **changes: Any) -> Workspace:
    """With one layer, step or object changed."""
    return with_changed(workspace, field, [place], **changes)


def with_place(layer: Layer, place: Place, shown: bool) -> Layer:
    others = tuple(each for each in layer.places if each != place)
    return replace(layer, places=(*others, place) if shown else others)


def parameters_of(attribute: str) -> dict[str, Parameter]:
    return {each.name: each for declared in declarations(attribute) for each in declared.parameters}


def shared_parameters(layers: Iterable[Layer], attribute: str) -> dict[str, Any]:
    """For a new layer: the dips and the wavelength that the others use, which are already computed."""
    shared = {each.name for each in (*DIP_PARAMETERS, *DERIVATIVE_PARAMETERS)}
    names = shared & parameters_of(attribute).keys()
    return {name: value for layer in layers for name, value in layer.parameters.items() if name in names}


def with_parameters(workspace: Workspace, place: int, changes: Mapping[str, Any], linked: bool) -> Workspace:
    """With one layer's parameters changed and, if `linked`, those of other attributes that agreed with it.

    k1 and k2 then keep one wavelength, and all layers one dip, while a duplicate stays free to differ.
    """
    chosen = workspace.layers[place]
    declared = parameters_of(chosen.attribute)
    linked = linked and "horizon" not in changes  # that is set to compare with the other layers

    def agrees(layer: Layer, name: str) -> bool:
        default = declared[name].default
        return (
            layer.attribute != chosen.attribute
            and parameters_of(layer.attribute).get(name) == declared[name]
            and layer.parameters.get(name, default) == chosen.parameters.get(name, default)
        )

    layers = []
    for index, layer in enumerate(workspace.layers):
        own = {
            name: value
            for name, value in changes.items()
            if index == place or (linked and agrees(layer, name))
        }
        layers.append(replace(layer, parameters=layer.parameters | own))
    return replace(workspace, layers=tuple(layers))


def with_horizon(workspace: Workspace, horizon: Horizon) -> Workspace:
    """With a new horizon, shown in the map view."""
    name = unused_name(horizon.name, (each.name for each in workspace.horizons))
    view = HorizonView(name, Picks.of(horizon), contours=True)
    return replace(workspace, horizons=(*workspace.horizons, view), map=f"horizon:{name}")


def with_cube_read_anew(workspace: Workspace, cube: Cube, geometry: Geometry) -> Workspace:
    """Only the framing starts afresh, and the slices if they are no longer inside."""
    inside = workspace.position is not None and all(
        axis.start <= value <= axis.last
        for axis, value in zip(geometry.axes, workspace.position, strict=True)
    )
    framing = dict.fromkeys(("exaggeration", "camera", "section_zoom", "map_zoom"))
    return replace(workspace, cube=cube, position=workspace.position if inside else None, **framing)
