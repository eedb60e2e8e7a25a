"""Geologic time, of which a workspace has one at most."""

from collections.abc import Iterator

from msgspec.structs import replace

from ..kind import Kind, Reference, Renames, with_items
from ..model import Workspace
from ..strata import STRATA, Strata, strata_of


def _references(workspace: Workspace) -> Iterator[Reference]:
    if strata := strata_of(workspace):
        yield from (Reference(strata.name, "horizons", name) for name in strata.horizons)


def _follow(workspace: Workspace, kind: str, renames: Renames) -> Workspace:
    strata = strata_of(workspace)
    if strata is None:
        return replace(workspace, map="z") if workspace.map == STRATA else workspace
    if kind != "horizons":
        return workspace
    names = tuple(filter(None, (renames.get(name, name) for name in strata.horizons)))
    return with_items(workspace, STRATA, [replace(strata, horizons=names)])


KINDS = [Kind(name=STRATA, noun="geologic time", item=Strata, references=_references, follow=_follow)]
