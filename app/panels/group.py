"""A branch of the contents tree, and the edits that the tree makes through it."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtWidgets import QWidget

from seisviz.workspace.kind import items_of, settings_of, with_changed, with_items, with_renamed
from seisviz.workspace.model import Workspace, unused_name

from ..state.session import Selection, Session

Entry = tuple[str, Callable[[], object]]
"""Of a menu."""


class Group:
    """Set the names and override `page`; the rest suits any kind whose items have `name` and `visible`."""

    field: str
    """The kind's name."""
    title: str
    icon: str
    """A Material Design icon's name."""
    help = ""
    rank = 50
    """Lower ones come first."""
    switch = "visible"
    """The item's field that its tick sets."""
    top_down = True
    renamable = True

    def __init__(self, session: Session) -> None:
        self.session = session

    def page(self) -> QWidget:
        """For the right-hand panel. Its `refresh()` is called at each change while an item is selected."""
        raise NotImplementedError

    def state(self) -> Any:
        """The rows are written anew when it changes."""
        return self.items, settings_of(self.session.workspace, self.field)

    def label(self, item: Any) -> str:
        return str(item.name)

    def colours(self, place: int, item: Any) -> tuple[str, ...]:
        """Of its swatch, from left to right."""
        return (item.colour,) if getattr(item, "colour", None) else ()

    def dimmed(self, place: int, item: Any) -> bool:
        """As when a filter hides it."""
        return False

    def entries(self, places: Sequence[int]) -> list[Entry]:
        """Its own part of the right-click menu for these items."""
        return []

    @property
    def items(self) -> tuple[Any, ...]:
        return items_of(self.session.workspace, self.field)

    def arranged(self, items: Sequence[Any]) -> Workspace:
        return with_items(self.session.workspace, self.field, items)

    def change(self, places: Sequence[int], /, **changes: Any) -> None:
        self.session.edit(with_changed(self.session.workspace, self.field, places, **changes))

    def show_only(self, places: Sequence[int]) -> None:
        hidden = with_changed(
            self.session.workspace, self.field, range(len(self.items)), **{self.switch: False}
        )
        self.session.edit(with_changed(hidden, self.field, places, **{self.switch: True}))

    def remove(self, places: Sequence[int]) -> None:
        gone = dict.fromkeys(self.items[place].name for place in places)
        self.session.edit(with_renamed(self.session.workspace, self.field, gone))

    def rename(self, place: int, name: str) -> None:
        names = [item.name for item in self.items]
        if name:
            old = names.pop(place)
            self.session.edit(
                with_renamed(self.session.workspace, self.field, {old: unused_name(name, names)})
            )

    def move(self, places: Sequence[int], before: int) -> None:
        """To just before the item that is now at `before`."""
        self.reorder(self.items, places, before)

    def reorder(self, items: Sequence[Any], places: Sequence[int], before: int) -> None:
        moving = set(places)
        staying = [item for place, item in enumerate(items) if place not in moving]
        first = max(before - sum(place < before for place in moving), 0)
        first = min(first, len(staying))
        staying[first:first] = [items[place] for place in sorted(moving)]
        self.session.edit(self.arranged(staying), select=Selection(self.field, first))
        self.session.select_several(self.field, range(first, first + len(moving)))
