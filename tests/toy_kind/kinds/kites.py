from msgspec.structs import replace

from seisviz.workspace.kind import Kind, Reference, items_of, with_items
from seisviz.workspace.model import Colour, Data
from seisviz.workspace.packed import Packed


class Kite(Data, frozen=True):
    name: str
    corners: Packed
    """(4, 3): inline, crossline and z."""
    visible: bool = True
    colour: Colour = "#00ff00"
    horizon: str | None = None


class Kites(Data, frozen=True):
    most: int = 10_000


def references(workspace):
    return [Reference(kite.name, "horizons", kite.horizon) for kite in items_of(workspace, "kites")]


def follow(workspace, kind, renames):
    if kind != "horizons":
        return workspace
    kites = items_of(workspace, "kites")
    return with_items(
        workspace, "kites", (replace(k, horizon=renames.get(k.horizon, k.horizon)) for k in kites)
    )


KINDS = [Kind(name="kites", noun="kite", item=Kite, settings=Kites, references=references, follow=follow)]
