"""The left-hand panel: layers, the conditioning chain, horizons and arbitrary lines."""

import functools
import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from msgspec.structs import replace
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from seisviz.attributes.catalogue import catalogue, declaration
from seisviz.display.layer import AMPLITUDE, PAIRS, Layer, attribute_title
from seisviz.survey.horizon import Horizon
from seisviz.workspace.edits import shared_parameters, with_horizon, with_horizon_renamed, with_line_renamed
from seisviz.workspace.model import Conditioner, unused_name
from seisviz.workspace.single_line import needs_an_area, why_not_attribute
from seisviz.workspace.stack import layer_title

from ..dialogs.files import CUBES, choose_file
from ..documents.opening import Documents
from ..state.session import Selection, Session
from ..tools.modes import Tools
from ..widgets.builders import column, rule_out, tip
from .item_list import ItemList


def _offer(menu: QMenu, title: str, help: str, action: Any) -> QAction:
    menu.setToolTipsVisible(True)
    made = menu.addAction(title, action)
    made.setToolTip(tip(help))
    return made


def _offer_attribute(menu: QMenu, session: Session, name: str, help: str, action: Any) -> None:
    made = _offer(menu, attribute_title(name), help, action)
    session.opened.connect(lambda: rule_out(made, why_not_attribute(name, session.plan.geometry)))


class LayerList(ItemList):
    field, top_down = "layers", False

    def __init__(self, session: Session, documents: Documents) -> None:
        super().__init__(
            session, "Layers", "Higher layers are drawn over lower ones. V flips the selected one on and off."
        )
        self.menu = menu = QMenu(self)
        _offer(menu, "Amplitude", "The seismic itself", lambda: self.add_attribute(AMPLITUDE))
        pairs = menu.addMenu("Two attributes")
        for name, pair in PAIRS.items():
            _offer_attribute(pairs, session, name, pair.summary, functools.partial(self.add_attribute, name))
        for family, members in itertools.groupby(catalogue().values(), lambda each: each.family):
            submenu = menu.addMenu(family.capitalize())
            for each in members:
                _offer_attribute(
                    submenu,
                    session,
                    each.name,
                    each.summary,
                    functools.partial(self.add_attribute, each.name),
                )
        menu.addSeparator()
        choose = functools.partial(
            choose_file, self, "Add a cube of this survey", CUBES, documents.add_cube_layer
        )
        _offer(menu, "From a file…", "Another cube of this survey, such as impedance", lambda: choose())
        self.add_button("plus", "Add a layer", menu, needs_selection=False)
        self.copy = self.add_button("content-copy", "Duplicate it", self._duplicate)
        self.allow_reordering()
        self.delete = self.add_button("trash-can-outline", "Remove it", self.remove)

    def title(self, item: Layer) -> str:
        only: dict[object, str] = {("box",): " (volume)", ("roses",): " (roses)"}
        raw = self._session.workspace.chain and not item.conditioned and not item.cube
        return layer_title(item) + (", raw" if raw else "") + only.get(item.places, "")

    def add_attribute(self, attribute: str) -> None:
        self.add(
            Layer(
                attribute=attribute,
                parameters=shared_parameters(self.items, attribute),
                opacity=0.65 if self.items and attribute != "coherence" else 1.0,
            )
        )

    def _duplicate(self) -> None:
        if self.place is not None:
            items = self.items
            self.with_items([*items[: self.place + 1], *items[self.place :]], self.place + 1)


class ChainList(ItemList):
    field, switch = "chain", "enabled"

    def __init__(self, session: Session) -> None:
        super().__init__(
            session,
            "Conditioning",
            "Filters that clean the cube before the layers read it, from the top down",
        )
        self.menu = QMenu(self)
        for each in catalogue().values():
            if each.family == "conditioning":
                _offer_attribute(
                    self.menu,
                    session,
                    each.name,
                    each.summary,
                    functools.partial(self.add, Conditioner(each.name)),
                )
        self.add_button("plus", "Add a filter", self.menu, needs_selection=False)
        self.allow_reordering()
        self.delete = self.add_button("trash-can-outline", "Remove it", self.remove)

    def title(self, item: Conditioner) -> str:
        return declaration(item.attribute).title

    def with_items(self, items: Sequence[Any], select: int | None = None) -> None:
        workspace = replace(self._session.workspace, chain=tuple(items), inspection=None)
        self._session.edit(workspace, select=None if select is None else Selection("chain", select))


class HorizonList(ItemList):
    field = "horizons"

    def __init__(self, session: Session, tools: Tools) -> None:
        super().__init__(session, "Horizons", "Double-click a horizon to rename it")
        self.track = self.add_button(
            "plus", "Track a new horizon from a click", tools.start_horizon, needs_selection=False
        )
        self.add_button(
            "folder-open-outline", "Import horizons from a file", self.choose, needs_selection=False
        )
        self.delete = self.add_button("trash-can-outline", "Remove it", self.remove)

    def choose(self) -> None:
        choose_file(self, "Import horizons", (), self.load)

    def load(self, path: str) -> None:
        from ..dialogs.horizon_import import import_horizons

        grid = self._session.plan.survey.file.uncropped  # or lifting a crop would show half a horizon

        def imported(horizon: Horizon, _: object, message: str) -> None:
            if self._session.plan.survey.file.uncropped == grid:
                workspace = self._session.workspace
                self._session.edit(
                    with_horizon(workspace, horizon), select=Selection("horizons", len(workspace.horizons))
                )
                self._session.said.emit(message)
            else:
                self._session.said.emit(f"The survey changed while {horizon.name} was read. Import it again.")

        import_horizons(Path(path), grid, self.window(), imported)

    def remove(self) -> None:
        if self.place is not None:
            old, name = self._session.workspace, self.items[self.place].name
            new = with_horizon_renamed(old, name, None)
            self._session.edit(new)
            if (new.layers, new.chain) != (old.layers, old.chain):
                self._session.said.emit(f"What {name} steered now follows scanned dips.")

    def rename(self, place: int, name: str) -> None:
        names = [item.name for item in self.items]
        if name:
            self._session.edit(
                with_horizon_renamed(self._session.workspace, names.pop(place), unused_name(name, names))
            )


class LineList(ItemList):
    field = "lines"

    def __init__(self, session: Session, tools: Tools) -> None:
        super().__init__(
            session,
            "Arbitrary lines",
            "Sections along lines drawn on the map. Double-click one to rename it.",
        )
        self.draw = self.add_button(
            "plus", "Draw a line on the map", lambda: tools.switch("line"), needs_selection=False
        )
        session.opened.connect(
            lambda: rule_out(self.draw, needs_an_area("An arbitrary line", session.plan.geometry))
        )
        self.delete = self.add_button("trash-can-outline", "Remove it", self.remove)

    def remove(self) -> None:
        if self.place is not None:
            self._session.edit(with_line_renamed(self._session.workspace, self.items[self.place].name, None))

    def rename(self, place: int, name: str) -> None:
        names = [item.name for item in self.items]
        if name:
            self._session.edit(
                with_line_renamed(self._session.workspace, names.pop(place), unused_name(name, names))
            )


class Contents(QWidget):
    def __init__(self, session: Session, documents: Documents, tools: Tools) -> None:
        super().__init__()
        self.layers, self.chain = LayerList(session, documents), ChainList(session)
        self.horizons, self.lines = HorizonList(session, tools), LineList(session, tools)
        layout = column(self.layers, self.chain, self.horizons, self.lines, spacing=8, margin=8)
        for place, share in enumerate((4, 2, 3, 2)):
            layout.setStretch(place, share)
        self.setLayout(layout)
