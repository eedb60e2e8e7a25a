"""Layers and filters in the contents tree."""

from collections.abc import Sequence
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from seisviz.attributes.catalogue import declaration
from seisviz.display.blending import colour_table
from seisviz.display.layer import Layer
from seisviz.workspace.edits import shared_parameters
from seisviz.workspace.fitting import fitted_layer, fitted_step
from seisviz.workspace.model import Conditioner, Workspace
from seisviz.workspace.stack import layer_title

from ..state.session import Selection
from .group import Entry, Group
from .layer_page import LayerPage
from .step_page import StepPage

_SWATCH_STRIPES = 7


class _Stacked(Group):
    renamable = False

    def append(self, item: Any) -> None:
        self.session.edit(self.arranged([*self.items, item]), select=Selection(self.field, len(self.items)))

    def remove(self, places: Sequence[int]) -> None:
        self.session.edit(
            self.arranged([item for place, item in enumerate(self.items) if place not in places])
        )

    def duplicate(self, place: int) -> None:
        doubled = [*self.items[: place + 1], *self.items[place:]]
        self.session.edit(self.arranged(doubled), select=Selection(self.field, place + 1))

    def entries(self, places: Sequence[int]) -> list[Entry]:
        return [("Duplicate", lambda: self.duplicate(places[0]))] if len(places) == 1 else []


class Layers(_Stacked):
    field, title, icon, rank, top_down = "layers", "Layers", "layers-outline", 0, False
    help = "Higher layers are drawn over lower ones. V flips the selected one on and off."

    def page(self) -> QWidget:
        return LayerPage(self.session)

    def state(self) -> Any:
        return self.items, bool(self.session.workspace.chain), self.session.plan.stack.problems

    def label(self, item: Layer) -> str:
        only: dict[object, str] = {("box",): " (volume)", ("roses",): " (roses)"}
        raw = self.session.workspace.chain and not item.conditioned and not item.cube
        return layer_title(item) + (", raw" if raw else "") + only.get(item.places, "")

    def colours(self, place: int, item: Layer) -> tuple[str, ...]:
        if (coat := self.session.plan.stack.coats[place]) is None:
            return ()
        table = colour_table(coat, solid=True)
        table = table[-1] if table.ndim == 3 else table
        levels = (stripe * (len(table) - 1) // (_SWATCH_STRIPES - 1) for stripe in range(_SWATCH_STRIPES))
        return tuple(f"#{bytes(table[level, :3]).hex()}" for level in levels)

    def dimmed(self, place: int, item: Layer) -> bool:
        return self.session.plan.stack.coats[place] is None

    def add_attribute(self, attribute: str) -> None:
        layer = Layer(
            attribute=attribute,
            parameters=shared_parameters(self.items, attribute),
            opacity=0.65 if self.items and attribute != "coherence" else 1.0,
        )
        self.append(fitted_layer(layer, self.session.plan))


class Filters(_Stacked):
    field, title, icon, rank, switch = "chain", "Filters", "filter-variant", 10, "enabled"
    help = "They clean the cube before the layers read it, from the top down."

    def page(self) -> QWidget:
        return StepPage(self.session)

    def label(self, item: Conditioner) -> str:
        return declaration(item.attribute).title

    def arranged(self, items: Sequence[Any]) -> Workspace:
        return replace(self.session.workspace, chain=tuple(items), inspection=None)

    def add(self, step: Conditioner) -> None:
        self.append(fitted_step(step, self.session.plan))
