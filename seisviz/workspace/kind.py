"""Kinds of object, such as horizons: how each is declared, and the edits that all of them share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from msgspec.structs import replace

from seisviz.display.coat import Coat

from .discovery import declared
from .model import Workspace, unused_name

Renames = Mapping[str, str | None]
"""From old names to new ones; None is a deletion."""


class Reference(NamedTuple):
    holder: str
    """In words, for the message."""
    kind: str
    name: Any
    """None refers to nothing."""


@dataclass(frozen=True, kw_only=True)
class Kind:
    name: str
    """In the plural. It is the key in the file."""
    noun: str = ""
    item: type | None = None
    """A frozen `Data` with `name`, `visible` and perhaps `colour`; arrays in it are `Packed`.

    A ValueError from its `__post_init__` refuses the file. A feature that only has settings gives none.
    """
    settings: type | None = None
    """A frozen `Data` with a default for every field, for what holds for the whole kind."""
    references: Callable[[Workspace], Iterable[Reference]] = lambda workspace: ()
    """The names that it holds, of objects of any kind. A file in which one is missing is refused."""
    follow: Callable[[Workspace, str, Renames], Workspace] = lambda workspace, kind, renames: workspace
    """Mends those names, after objects of `kind` have been renamed or deleted."""
    follow_layers: Callable[[Any, Workspace], Workspace] = lambda plan, workspace: workspace
    """Given the `Plan` from before an edit, mends the titles of layers that it holds."""
    sources: Callable[[Any], Iterable[Path]] = lambda item: ()
    """The files that an item was read from, which nothing may write over."""
    coats: Callable[[Any], Sequence[Coat]] = lambda plan: ()
    """Given the `Plan`, what it paints over the layers, on the places that each coat's layer names."""


def kinds() -> dict[str, Kind]:
    return {each.name: each for each in declared(f"{__package__}.kinds", "KINDS")}


def items_of(workspace: Workspace, kind: str) -> tuple[Any, ...]:
    """Here and in `with_items`, "layers" and "chain" count as kinds."""
    own = kind in Workspace.__struct_fields__
    return getattr(workspace, kind) if own else workspace.objects.get(kind, ())


def with_items(workspace: Workspace, kind: str, items: Iterable[Any]) -> Workspace:
    if kind in Workspace.__struct_fields__:
        return replace(workspace, **{kind: tuple(items)})
    objects = workspace.objects | {kind: tuple(items)}
    return replace(workspace, objects={name: each for name, each in objects.items() if each})


def with_changed(workspace: Workspace, kind: str, places: Iterable[int], /, **changes: Any) -> Workspace:
    items = list(items_of(workspace, kind))
    for place in places:
        items[place] = replace(items[place], **changes)
    return with_items(workspace, kind, items)


def settings_of(workspace: Workspace, kind: str) -> Any:
    if kind in workspace.settings:
        return workspace.settings[kind]
    shape = kinds()[kind].settings if kind in kinds() else None
    return shape and shape()


def with_settings(workspace: Workspace, kind: str, **changes: Any) -> Workspace:
    new = replace(settings_of(workspace, kind), **changes)
    settings = workspace.settings | {kind: new}
    if new == type(new)():
        del settings[kind]
    return replace(workspace, settings=settings)


def with_added(workspace: Workspace, kind: str, new: Iterable[Any]) -> Workspace:
    """A name that is taken gets a number."""
    items = list(items_of(workspace, kind))
    taken = {each.name for each in items}
    for item in new:
        items.append(replace(item, name=unused_name(item.name, taken)))
        taken.add(items[-1].name)
    return with_items(workspace, kind, items)


def with_renamed(workspace: Workspace, kind: str, renames: Renames) -> Workspace:
    """Everything that refers to the objects follows them, or lets go of those that are deleted."""
    items = (
        replace(each, name=renames[each.name]) if each.name in renames else each
        for each in items_of(workspace, kind)
        if renames.get(each.name, "") is not None
    )
    workspace = with_items(workspace, kind, items)
    for each in kinds().values():
        workspace = each.follow(workspace, kind, renames)
    return workspace


def with_layers_followed(before: Any, workspace: Workspace) -> Workspace:
    """`before` is the `Plan` that an edit started from."""
    for each in kinds().values():
        workspace = each.follow_layers(before, workspace)
    return workspace


def source_files(workspace: Workspace) -> list[Path]:
    return [
        path
        for kind in kinds().values()
        for item in items_of(workspace, kind.name)
        for path in kind.sources(item)
    ]
