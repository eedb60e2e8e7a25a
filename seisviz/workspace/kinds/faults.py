"""Faults in a workspace, how they are coloured, and the filters that hide some of them."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal
from weakref import WeakKeyDictionary

import numpy as np
from msgspec import Meta
from msgspec.structs import replace

from seisviz.display.layer import Fraction
from seisviz.survey.fault import Fault
from seisviz.survey.fault_sticks import from_sticks
from seisviz.survey.geometry import DEFAULT_VELOCITY, Geometry
from seisviz.survey.region import Region
from seisviz.survey.strikes import in_span

from ..kind import Kind, items_of, settings_of, with_added, with_items
from ..model import Colour, Data, Workspace
from ..packed import Packed

FAULTS = "faults"
_COLOURS = (
    *("#ff453a", "#2fd15a", "#3d9bf5", "#ffd60a", "#d56bff", "#22d8d8"),
    *("#ff8f1f", "#ff6fae", "#a4e22e", "#8184ff", "#d2a679"),
)
Strike = Annotated[float, Meta(ge=0, le=180)]
Dip = Annotated[float, Meta(ge=0, le=90)]


class FaultView(Data, frozen=True):
    name: str
    points: Packed
    """(n, 5): inline, crossline, z, throw and likelihood. Of sticks, (n, 4), ending with their numbers."""
    triangles: Packed | None = None
    """None for sticks, whose surface is made from them."""
    visible: bool = True
    colour: Colour = _COLOURS[0]
    velocity: Annotated[float, Meta(ge=100, le=10_000)] = DEFAULT_VELOCITY
    files: tuple[str, ...] = ()
    found_as: str | None = None
    """Its name when it was found. While it is that, and unedited, the next search replaces it."""

    def __post_init__(self) -> None:
        rows = self.points.values
        if rows.shape[1:] != (4 if self.triangles is None else 5,) or not len(rows):
            raise ValueError(f"the fault {self.name!r} has no rows of points")
        if self.points not in _faults and not (np.abs(rows[:, :3]) < 1e12).all():
            raise ValueError(f"a point of the fault {self.name!r} is not a number")
        if self.triangles is not None and self.points not in _faults:
            corners = self.triangles.values
            if corners.shape[1:] != (3,) or corners.dtype.kind != "u" or (corners >= len(rows)).any():
                raise ValueError(f"the triangles of the fault {self.name!r} do not fit its points")

    def on(self, geometry: Geometry) -> Fault:
        """The same object each time, with whatever it has worked out."""
        fault, rows = _faults.get(self.points), self.points.values
        if not fault or (fault.geometry, fault.name, fault.velocity) != (geometry, self.name, self.velocity):
            if self.triangles is None:
                sticks = np.split(rows[:, :3], np.flatnonzero(np.diff(rows[:, 3])) + 1)
                fault = from_sticks(sticks, geometry, self.name)
            else:
                measured: dict[str, Any] = {"throw": rows[:, 3], "likelihood": rows[:, 4]}
                fault = Fault(rows[:, :3], self.triangles.values, geometry, self.name, **measured)
            fault = fault.changed(velocity=self.velocity, paths=tuple(map(Path, self.files)))
            _faults[self.points] = fault
        return fault


_faults: WeakKeyDictionary[Packed, Fault] = WeakKeyDictionary()


class FaultSettings(Data, frozen=True):
    colouring: Literal["name", "strike", "dip", "throw"] = "name"
    in_3d: bool = True
    shortest: Annotated[float, Meta(ge=0, le=1e6)] = 0.0
    """Metres along strike."""
    strike_from: Strike = 0.0
    strike_to: Strike = 180.0
    dip_from: Dip = 0.0
    dip_to: Dip = 90.0
    least_likelihood: Fraction = 0.0

    def passes(self, fault: Fault) -> bool:
        """What is unknown of a fault does not hide it."""
        return not (
            fault.length < self.shortest
            or fault.mean_likelihood < self.least_likelihood
            or fault.dip < self.dip_from
            or fault.dip > self.dip_to
            or (fault.area > 0 and not in_span(fault.strike, self.strike_from, self.strike_to))
        )


def stored(fault: Fault, number: int = 0) -> FaultView:
    """`number` chooses its colour."""
    if fault.sticks:
        points = Packed(
            np.concatenate([np.c_[each, np.full(len(each), n)] for n, each in enumerate(fault.sticks)])
        )
        triangles = None
    else:
        points = Packed(np.c_[fault.points, fault.throw, fault.likelihood].astype(np.float32))
        triangles = Packed(fault.triangles.astype(np.uint16 if len(fault.points) <= 2**16 else np.uint32))
    colour, files = _COLOURS[number % len(_COLOURS)], tuple(str(path.absolute()) for path in fault.paths)
    return FaultView(fault.name, points, triangles, colour=colour, velocity=fault.velocity, files=files)


def shown_faults(workspace: Workspace, geometry: Geometry) -> dict[int, Fault]:
    """Those that are ticked and pass the filters, by their places."""
    settings = settings_of(workspace, FAULTS)
    ticked = {
        place: each.on(geometry) for place, each in enumerate(items_of(workspace, FAULTS)) if each.visible
    }
    return {place: fault for place, fault in ticked.items() if settings.passes(fault)}


def faults_in(workspace: Workspace, geometry: Geometry) -> tuple[Fault, ...]:
    """The surfaces that tracking and geologic time honour."""
    return tuple(fault for fault in shown_faults(workspace, geometry).values() if len(fault.triangles))


def with_faults(workspace: Workspace, faults: Iterable[Fault]) -> Workspace:
    first = len(items_of(workspace, FAULTS))
    return with_added(workspace, FAULTS, (stored(fault, n) for n, fault in enumerate(faults, first)))


def with_found(workspace: Workspace, found: Sequence[Fault], geometry: Geometry, region: Region) -> Workspace:
    """They replace those that an earlier search left in `region`, but for any that the user has worked on."""

    def is_replaced(item: FaultView) -> bool:
        middle = item.on(geometry).indices.mean(axis=0)
        return item.name == item.found_as and bool(((middle >= region.start) & (middle < region.stop)).all())

    kept = [item for item in items_of(workspace, FAULTS) if not is_replaced(item)]
    taken = {item.name for item in kept}
    names = (name for number in range(1, len(kept) + len(found) + 1) if (name := f"F{number}") not in taken)
    new = [
        replace(stored(fault, number), name=name, found_as=name, files=())
        for number, (fault, name) in enumerate(zip(found, names, strict=False), len(kept))
    ]
    return with_items(workspace, FAULTS, [*kept, *new])


def with_replaced(workspace: Workspace, places: Sequence[int], parts: Sequence[Fault]) -> Workspace:
    """The first part takes the first place and its colour; the others follow it."""
    items = list(items_of(workspace, FAULTS))
    colour = next((items[place].colour for place in places if items[place].name == parts[0].name), None)
    others = [item for place, item in enumerate(items) if place not in places]
    added = items_of(with_faults(with_items(workspace, FAULTS, others), parts), FAULTS)[len(others) :]
    first = replace(added[0], colour=colour or added[0].colour)
    others[min(places) : min(places)] = [first, *added[1:]]
    return with_items(workspace, FAULTS, others)


KINDS = [
    Kind(
        name=FAULTS,
        noun="fault",
        item=FaultView,
        settings=FaultSettings,
        sources=lambda item: map(Path, item.files),
    )
]
