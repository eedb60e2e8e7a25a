"""Wells, kept whole, and how they are drawn."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from functools import cached_property
from typing import Annotated, Any

import msgspec
from msgspec import Meta
from msgspec.structs import replace

from seisviz.survey.geometry import Geometry
from seisviz.survey.well import Well
from seisviz.survey.well_packing import pack_well, unpack_well

from ..kind import Kind, items_of, with_items
from ..model import Colour, Data, Workspace

WELL_COLOUR = "#1fc77e"


class StoredWell:
    """It never changes, and equals only itself."""

    def __init__(self, well: Well) -> None:
        self.well = self._placed = well
        self.nbytes = sum(log.nbytes for log in well.logs.values())

    def placed(self, geometry: Geometry, name: str, shift: float) -> Well:
        """The same object as last time if nothing differs, so that what was worked out from it is kept."""
        last = self._placed
        if (last.name, last.shift) != (name, shift) or last.on(geometry) is not last:
            last = self._placed = dataclasses.replace(self.well.on(geometry), name=name, shift=shift)
        return last

    @cached_property
    def stored(self) -> str:
        return pack_well(self.well)

    @classmethod
    def from_stored(cls, data: Any) -> StoredWell:
        made = cls(unpack_well(msgspec.convert(data, str)))
        made.stored = data
        return made


class WellView(Data, frozen=True):
    name: str
    data: StoredWell
    visible: bool = True
    colour: Colour | None = None
    shift: Annotated[float, Meta(ge=-10_000, le=10_000)] = 0.0
    """In the survey's vertical unit, positive downward."""

    def on(self, geometry: Geometry) -> Well:
        return self.data.placed(geometry, self.name, self.shift)


class WellDisplay(Data, frozen=True):
    log: str | None = None
    reach: Annotated[float, Meta(ge=25, le=100_000)] = 150.0
    """Metres from a section within which a well is drawn on it."""
    bubbles: str | None = None
    """The column that sizes them."""
    names: bool = True
    tops: bool = True


def wells_of(workspace: Workspace, geometry: Geometry) -> list[Well]:
    return [each.on(geometry) for each in items_of(workspace, "wells")]


def with_wells(workspace: Workspace, wells: Iterable[StoredWell], visible: bool = True) -> Workspace:
    """A well takes the place of one that has its name, and keeps that one's colour and shift."""
    views = {each.name: each for each in items_of(workspace, "wells")}
    for data in wells:
        name = data.well.name
        views[name] = replace(views[name], data=data) if name in views else WellView(name, data, visible)
    return with_items(workspace, "wells", views.values())


def number_columns(wells: Iterable[Well]) -> list[str]:
    named = (name for well in wells for name, value in well.columns.items() if not isinstance(value, str))
    return list(dict.fromkeys(named))


KINDS = [
    Kind(
        name="wells",
        noun="well",
        item=WellView,
        settings=WellDisplay,
        sources=lambda view: view.data.well.paths,
    )
]
