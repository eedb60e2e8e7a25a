"""The left-hand panel: the contents tree, its buttons and its right-click menu."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QKeySequence, QShortcut
from PySide6.QtWidgets import QColorDialog, QMenu, QWidget

from seisviz.attributes.catalogue import catalogue
from seisviz.attributes.declaration import Attribute
from seisviz.workspace.model import Conditioner
from seisviz.workspace.single_line import why_not_attribute

from ..dialogs.files import CUBES, choose_file
from ..documents.opening import Documents
from ..state.session import Session
from ..widgets.builders import button, column, menu_text, row, rule_out, tip
from .group import Entry, Group
from .stack_groups import Filters, Layers
from .tree import Branch, Tree


class Contents(QWidget):
    def __init__(self, session: Session, documents: Documents) -> None:
        super().__init__()
        self._session, self.tree = session, Tree(session)
        self.layers, self.chain = Layers(session, self), Filters(session)
        for group in (self.layers, self.chain):
            self.tree.add_group(group)
        self.adding = QMenu(self, toolTipsVisible=True)
        self._offer_layers(documents)
        self.add = button("plus", "Add a layer, a filter, a horizon or anything else", self.adding, "Add")
        self.up = button("chevron-up", "Move it up the list", lambda: self._step(-1))
        self.down = button("chevron-down", "Move it down the list", lambda: self._step(1))
        self.delete = button("trash-can-outline", "Remove what is selected (Delete)", self._remove)
        self.setLayout(
            column(row(self.add, None, self.up, self.down, self.delete, spacing=0), self.tree, margin=6)
        )
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.tree.recolouring.connect(self._choose_colour)
        self.tree.customContextMenuRequested.connect(self._show_menu)
        QShortcut(
            QKeySequence.StandardKey.Delete,
            self.tree,
            self._remove,
            context=Qt.ShortcutContext.WidgetShortcut,
        )
        session.changed.connect(self._refresh)

    def _offer_layers(self, documents: Documents) -> None:
        session = self._session
        self.adding.addAction("Layer…\tA", self.layers.choose)
        self.adding.addAction(
            "Layer from a file…",
            lambda: choose_file(self, "Add a cube of this survey", CUBES, documents.add_cube_layer),
        )
        filters = self.adding.addMenu("Filter")
        filters.setToolTipsVisible(True)

        def offer(declared: Attribute) -> None:
            made = filters.addAction(declared.title, lambda: self.chain.add(Conditioner(declared.name)))
            made.setToolTip(tip(declared.summary))
            session.opened.connect(
                lambda: rule_out(made, why_not_attribute(declared.name, session.plan.geometry))
            )

        for each in catalogue().values():
            if each.family == "conditioning":
                offer(each)
        self.adding.addSeparator()

    def group(self, field: str) -> Group:
        return self.tree.branches[field].group

    def _refresh(self) -> None:
        for each in (self.up, self.down, self.delete):
            each.setEnabled(self._session.selection is not None)

    def _remove(self) -> None:
        field, places = self._session.chosen
        if places:
            self.group(field).remove(list(places))

    def _step(self, rows: int) -> None:
        field, places = self._session.chosen
        later = (rows > 0) == self.group(field).top_down
        self.group(field).move(list(places), max(places) + 2 if later else min(places) - 1)

    def flip(self) -> None:
        if selection := self._session.selection:
            group = self.group(selection.field)
            shown = getattr(group.items[selection.place], group.switch)
            group.change(self._session.selected_places(group.field), **{group.switch: not shown})

    def _show_menu(self, point: QPoint) -> None:
        if isinstance(target := self.tree.itemAt(point), Branch):
            self._session.select_several(target.group.field, range(len(target.rows)))
        menu = self.adding if target is None else self._menu()
        menu.popup(self.tree.viewport().mapToGlobal(point))

    def _menu(self) -> QMenu:
        menu = QMenu(self)
        menu.aboutToHide.connect(menu.deleteLater)
        field, chosen = self._session.chosen
        group, places = self.group(field), list(chosen)
        looks: list[Entry] = []
        if group.renamable and len(places) == 1:
            looks.append(("Rename", lambda: self.tree.editItem(self.tree.entry(field, places[0]))))
        if hasattr(group.items[places[0]], "colour"):
            looks.append(("Colour…", self._choose_colour))
        showing: list[Entry] = [
            ("Show", lambda: group.change(places, **{group.switch: True})),
            ("Hide", lambda: group.change(places, **{group.switch: False})),
            ("Hide the others", lambda: group.show_only(places)),
        ]
        for entries in (group.entries(places), looks, showing, [("Remove", self._remove)]):
            for text, action in entries:
                menu.addAction(menu_text(text), action)
            menu.addSeparator()
        return menu

    def _choose_colour(self) -> None:
        group, places = self.group(self._session.chosen.kind), list(self._session.chosen.places)
        dialog = QColorDialog(
            QColor(next(iter(group.colours(places[0], group.items[places[0]])), "white")), self
        )
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.colorSelected.connect(
            lambda colour: group.change(self._session.selected_places(group.field), colour=colour.name())
        )
        dialog.open()
