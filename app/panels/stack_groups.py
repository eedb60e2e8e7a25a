"""Layers and filters in the contents tree."""

from collections.abc import Sequence
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from seisviz.attributes.catalogue import declaration
from seisviz.display.blending import colour_table
from seisviz.display.layer import AMPLITUDE, Layer
from seisviz.workspace.chaining import can_be_read, copy_of, layer_title, with_source, without_layers
from seisviz.workspace.edits import shared_parameters
from seisviz.workspace.fitting import fitted_layer, fitted_step
from seisviz.workspace.model import Conditioner, Workspace
from seisviz.workspace.single_line import why_not_attribute

from ..state.session import Selection, Session
from .group import Entry, Group
from .layer_page import LayerPage
from .step_page import StepPage

_SWATCH_STRIPES = 7


class _Stacked(Group):
    def rename(self, place: int, name: str) -> None:
        """With no name it has its title again."""
        self.change([place], name=name)

    def copy(self, item: Any) -> Any:
        return replace(item, name="")

    def duplicate(self, place: int) -> None:
        doubled = [*self.items[: place + 1], self.copy(self.items[place]), *self.items[place + 1 :]]
        self.session.edit(self.arranged(doubled), select=Selection(self.field, place + 1))

    def entries(self, places: Sequence[int]) -> list[Entry]:
        return [("Duplicate", lambda: self.duplicate(places[0]))] if len(places) == 1 else []


class Layers(_Stacked):
    field, title, icon, rank, top_down = "layers", "Layers", "layers-outline", 0, False
    help = "Higher layers are drawn over lower ones. V flips the selected one on and off."

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(session)
        self._parent = parent

    def page(self) -> QWidget:
        return LayerPage(self.session)

    def state(self) -> Any:
        return (
            self.items,
            bool(self.session.workspace.chain),
            self.session.plan.stack.problems,
            self.session.workspace.reversed_polarity,
        )

    def label(self, item: Layer) -> str:
        if item.name:
            return item.name
        only: dict[object, str] = {("box",): " (volume)", ("roses",): " (roses)"}
        raw = self.session.workspace.chain and not item.conditioned and not item.cube and item.reads is None
        return layer_title(item, self.items) + (", raw" if raw else "") + only.get(item.places, "")

    def colours(self, place: int, item: Layer) -> tuple[str, ...]:
        if (coat := self.session.plan.stack.coats[place]) is None:
            return ()
        table = colour_table(coat, solid=True)
        table = table[-1] if table.ndim == 3 else table
        levels = (stripe * (len(table) - 1) // (_SWATCH_STRIPES - 1) for stripe in range(_SWATCH_STRIPES))
        return tuple(f"#{bytes(table[level, :3]).hex()}" for level in levels)

    def dimmed(self, place: int, item: Layer) -> bool:
        return self.session.plan.stack.coats[place] is None

    def copy(self, item: Layer) -> Layer:
        return copy_of(item)

    def remove(self, places: Sequence[int]) -> None:
        staying = without_layers(self.items, places)
        rewired = [layer for layer in staying if layer not in self.items]
        self.session.edit(self.arranged(staying))
        if rewired:
            self.session.said.emit("What read that layer now reads what it read. Undo brings it back.")

    def entries(self, places: Sequence[int]) -> list[Entry]:
        readable = len(places) == 1 and can_be_read(self.items[places[0]])
        chaining: Entry = ("Add a layer that reads it…", lambda: self.choose(places[0]))
        return [chaining] * readable + super().entries(places)

    def choose(self, source: int | None = None) -> None:
        """Ask which layer to add. It reads the layer at `source`, or the cube."""
        from ..dialogs.add_layer import AddLayerDialog

        def why_not(attribute: str) -> str:
            if source is not None and attribute == AMPLITUDE:
                return "It would only show the same values again."
            return why_not_attribute(attribute, self.session.plan.geometry)

        title = "Add a layer" + ("" if source is None else f" that reads {self.label(self.items[source])}")
        AddLayerDialog(self._parent, title, why_not, lambda name: self.add_attribute(name, source)).open()

    def add_attribute(self, attribute: str, source: int | None = None) -> None:
        layer = Layer(
            attribute=attribute,
            parameters=shared_parameters(self.items, attribute),
            opacity=0.65 if self.items and attribute != "coherence" else 1.0,
        )
        place = len(self.items)
        layers = with_source([*self.items, fitted_layer(layer, self.session.plan)], place, source)
        self.session.edit(self.arranged(layers), select=Selection(self.field, place))


class Filters(_Stacked):
    field, title, icon, rank, switch = "chain", "Filters", "filter-variant", 10, "enabled"
    help = "They clean the cube before the layers read it, from the top down."

    def page(self) -> QWidget:
        return StepPage(self.session)

    def label(self, item: Conditioner) -> str:
        return item.name or declaration(item.attribute).title

    def arranged(self, items: Sequence[Any]) -> Workspace:
        return replace(self.session.workspace, chain=tuple(items), inspection=None)

    def add(self, step: Conditioner) -> None:
        steps = [*self.items, fitted_step(step, self.session.plan)]
        self.session.edit(self.arranged(steps), select=Selection(self.field, len(steps) - 1))

    def remove(self, places: Sequence[int]) -> None:
        self.session.edit(
            self.arranged([step for place, step in enumerate(self.items) if place not in places])
        )
