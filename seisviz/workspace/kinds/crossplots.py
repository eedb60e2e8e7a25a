"""Crossplots, and the places that their polygons light up."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING, Annotated

from msgspec import Meta
from msgspec.structs import replace

from seisviz.attributes.declaration import Look
from seisviz.display.coat import Coat
from seisviz.display.crossplot import Stencil
from seisviz.display.faces import SLICE_PLACES, Structure
from seisviz.display.layer import SURFACES, Layer
from seisviz.survey.volume import Volume

from ..kind import Kind, Renames, items_of, with_items
from ..model import Colour, Data, Workspace

if TYPE_CHECKING:
    from ..plan import Plan

MOST_CORNERS = 200
_COLOURS = ("#19f0a0", "#ffd60a", "#ff5fa2", "#40c8ff", "#ff9f0a")
_Value = Annotated[float, Meta(ge=-1e38, le=1e38)]
_stencil = functools.lru_cache(maxsize=32)(Stencil)


class Crossplot(Data, frozen=True):
    """Its axes are named by title. While a preset has no such layer, its polygon waits unseen."""

    name: str
    x: str
    y: str
    over: str = "z"
    """A slot: box, inline, crossline, z or horizon:NAME."""
    polygon: Annotated[tuple[tuple[_Value, _Value], ...], Meta(max_length=MOST_CORNERS)] = ()
    visible: bool = True
    colour: Colour = _COLOURS[0]


def axes_on_offer(plan: Plan) -> dict[str, Volume]:
    """From the top layer down, and then time or depth."""
    offered = plan.stack.exportable()
    offered.setdefault(plan.geometry.domain.capitalize(), Structure(plan.geometry))
    return offered


def missing_axes(plan: Plan, crossplot: Crossplot) -> list[str]:
    offered = axes_on_offer(plan)
    return [title for title in (crossplot.y, crossplot.x) if title not in offered]


def new_crossplot(plan: Plan, wanted: Volume | None) -> Crossplot:
    """Of the `wanted` volume against the highest other layer, over what the map shows."""
    offered, count = axes_on_offer(plan), len(items_of(plan.workspace, "crossplots"))
    y, x, *_ = *sorted(offered, key=lambda title: wanted is None or offered[title].key != wanted.key), ""
    return Crossplot("Crossplot", x or y, y, plan.map_slot, colour=_COLOURS[count % len(_COLOURS)])


def slot_of(plan: Plan, crossplot: Crossplot) -> str:
    return crossplot.over if crossplot.over in ("box", *SLICE_PLACES, *plan.horizon_views) else "z"


def stencil_of(crossplot: Crossplot) -> Stencil | None:
    return _stencil(crossplot.polygon, crossplot.colour) if len(crossplot.polygon) >= 3 else None


def _coats(plan: Plan) -> list[Coat]:
    coats = []
    for each in items_of(plan.workspace, "crossplots"):
        if each.visible and (stencil := stencil_of(each)) and not missing_axes(plan, each):
            x, y = map(axes_on_offer(plan).__getitem__, (each.x, each.y))
            layer = Layer(name=each.name, limits=stencil.spans[1], opacity=0.8, places=(*SURFACES, "box"))
            coats.append(Coat(layer, f"{each.y}\nagainst {each.x}", Look("grey"), (x, y), y, stencil=stencil))
    return coats


def _follow(workspace: Workspace, kind: str, renames: Renames) -> Workspace:
    if kind != "horizons":
        return workspace
    slots = {f"horizon:{old}": f"horizon:{new}" if new else "z" for old, new in renames.items()}
    items = items_of(workspace, "crossplots")
    return with_items(workspace, "crossplots", (replace(c, over=slots.get(c.over, c.over)) for c in items))


def _follow_layers(before: Plan, workspace: Workspace) -> Workspace:
    """A title changes with the layer's name, with that of one that it reads, and with the first filter."""
    items, old = items_of(workspace, "crossplots"), before.workspace
    now, then = (([layer.name for layer in each.layers], each.chain) for each in (workspace, old))
    if not items or items != items_of(old, "crossplots") or now == then:
        return workspace
    after = type(before)(before.survey, workspace, before)
    titles = {volume.key: title for title, volume in axes_on_offer(after).items()}
    titles[before.stack.source.key] = titles[after.stack.source.key]
    renames = {title: titles.get(volume.key, title) for title, volume in axes_on_offer(before).items()}
    followed = (replace(c, x=renames.get(c.x, c.x), y=renames.get(c.y, c.y)) for c in items)
    return with_items(workspace, "crossplots", followed)


KINDS = [
    Kind(
        name="crossplots",
        noun="crossplot",
        item=Crossplot,
        follow=_follow,
        follow_layers=_follow_layers,
        coats=_coats,
    )
]
