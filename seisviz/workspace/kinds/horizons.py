"""Horizons, and everything that names one."""

from collections.abc import Iterator
from typing import Any, TypeVar

from msgspec.structs import replace

from seisviz.display.layer import Layer

from ..kind import Kind, Reference, Renames
from ..model import Conditioner, HorizonView, Workspace, every_layer, every_step, with_every_layer

Steered = TypeVar("Steered", Layer, Conditioner)


def _references(workspace: Workspace) -> Iterator[Reference]:
    yield Reference("flatten", "horizons", workspace.flatten)
    for view in workspace.horizons:
        yield Reference(f"The base of {view.name}", "horizons", view.base)
        yield Reference(f"The thickness of {view.name}", "horizons", view.thickness_to)
    for layer in every_layer(workspace):
        yield Reference(f"The {layer.attribute} layer", "horizons", layer.parameters.get("horizon"))
    for step in every_step(workspace):
        yield Reference(f"The {step.attribute} step", "horizons", step.parameters.get("horizon"))


def _follow(workspace: Workspace, kind: str, renames: Renames) -> Workspace:
    if kind != "horizons":
        return workspace

    def renamed(name: Any) -> Any:
        return renames.get(name, name)

    def steered(item: Steered) -> Steered:
        if (old := item.parameters.get("horizon")) not in renames:
            return item
        following = {"horizon": renamed(old)} if renamed(old) else {"horizon": None, "dip_method": "scan"}
        return replace(item, parameters=item.parameters | following)

    def related(view: HorizonView) -> HorizonView:
        other = renamed(view.thickness_to)
        colouring = "structure" if view.colouring == "thickness" and not other else view.colouring
        return replace(view, base=renamed(view.base), thickness_to=other, colouring=colouring)

    workspace = with_every_layer(workspace, steered)
    pinned = workspace.pinned
    slots = {f"horizon:{old}": f"horizon:{new}" if new else "z" for old, new in renames.items()}
    return replace(
        workspace,
        horizons=tuple(map(related, workspace.horizons)),
        flatten=renamed(workspace.flatten),
        map=slots.get(workspace.map, workspace.map),
        chain=tuple(map(steered, workspace.chain)),
        pinned=pinned and replace(pinned, chain=tuple(map(steered, pinned.chain))),
    )


KINDS = [
    Kind(
        name="horizons",
        noun="horizon",
        item=HorizonView,
        references=_references,
        follow=_follow,
        sources=lambda view: view.picks.paths,
    )
]
