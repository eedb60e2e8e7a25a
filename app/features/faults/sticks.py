"""Picking and editing the sticks of a fault by hand."""

from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from seisviz.display.marks import Dots, Mark
from seisviz.scene.flat_view import FlatView
from seisviz.scene.overlays.faults import in_face
from seisviz.scene.shapes import GRIP
from seisviz.survey.fault import Fault, Points, from_indices, to_indices
from seisviz.survey.fault_sticks import from_sticks, sticks_of
from seisviz.workspace.kind import items_of, with_items, with_renamed
from seisviz.workspace.kinds.faults import FAULTS, stored, with_faults

from ...state.session import Selection, Session
from ...tools.modes import BROWSE, Tools
from ...tools.tool import Tool, Touch

STICKS = "sticks"


class _Handle(NamedTuple):
    stick: int
    point: int


def _inserted(stick: Points, point: Points) -> int:
    """Where among the indices `stick` a new point lengthens it least."""
    distances = np.linalg.norm(stick - point, axis=1)
    detours = distances[:-1] + distances[1:] - np.linalg.norm(np.diff(stick, axis=0), axis=1)
    return len(stick) - int(np.argmin([distances[0], *detours, distances[-1]][::-1]))


class StickTool(Tool):
    """It works on the selected fault if that is made of sticks; otherwise a click starts a new fault."""

    hint = (
        "Click down the fault, step to another section and click again. Drag a point to move it, "
        "double-click to remove it. Enter starts the next fault; Esc ends."
    )

    def __init__(self, session: Session, tools: Tools) -> None:
        self._session, self._tools = session, tools
        self._is_fresh = False
        self._held: _Handle | None = None
        self._was_added = False
        self._gesture = object()

    def start_new(self) -> None:
        self._tools.switch(STICKS)
        self._is_fresh = True

    def edit_selected(self) -> None:
        """A surface that was not picked becomes sticks first."""
        session, place = self._session, self._session.selected(FAULTS)
        if self.active:
            self._tools.switch(BROWSE)
        elif place is not None:
            fault = items_of(session.workspace, FAULTS)[place].on(session.plan.geometry)
            self._tools.switch(STICKS)
            if not fault.sticks:
                self._gesture = object()
                self._store(fault, list(sticks_of(fault)))
                session.said.emit(f"{fault.name} is now sticks, without its throw. Undo brings it back.")

    def reset(self) -> None:
        self._is_fresh, self._held = False, None

    def finish(self) -> None:
        self._is_fresh = True

    def _fault(self) -> Fault | None:
        place = None if self._is_fresh else self._session.selected(FAULTS)
        item = None if place is None else items_of(self._session.workspace, FAULTS)[place]
        return item.on(self._session.plan.geometry) if item and item.visible and not item.triangles else None

    def _handles(self, view: FlatView | None) -> dict[_Handle, Points]:
        handles: dict[_Handle, Points] = {}
        for number, stick in enumerate(fault.sticks if view and (fault := self._fault()) else ()):
            assert view
            pixels, near = in_face(view, to_indices(stick, view.plan.geometry))
            handles |= {_Handle(number, int(point)): pixels[point] for point in np.flatnonzero(near)}
        return handles

    def _handle_at(self, touch: Touch) -> _Handle | None:
        if touch.pixel is None:
            return None
        distances = {at: np.hypot(*(pixel - touch.pixel)) for at, pixel in self._handles(touch.view).items()}
        nearest = min(distances, key=distances.__getitem__, default=None)
        return nearest if nearest and distances[nearest] <= GRIP + 1 else None

    def _point(self, touch: Touch) -> Points | None:
        plan = self._session.plan
        indices = np.array(plan.unflattened(touch.hit.indices))
        return from_indices(indices, plan.geometry) if np.isfinite(indices).all() else None

    def grabs(self, touch: Touch) -> bool:
        return self._handle_at(touch) is not None

    def press(self, touch: Touch) -> bool:
        self._gesture, self._held = object(), self._handle_at(touch)
        self._was_added = self._held is None
        if self._held:
            return True
        if touch.view is None:
            self._session.said.emit("Pick sticks in the section or on the map.")
            return False
        if (point := self._point(touch)) is not None:
            self._add(point, touch.view)
        return True

    def _add(self, point: Points, view: FlatView) -> None:
        session, fault, geometry = self._session, self._fault(), view.plan.geometry
        if fault is None:
            self._is_fresh, self._held = False, _Handle(0, 0)
            place = len(items_of(session.workspace, FAULTS))
            workspace = with_faults(session.workspace, [from_sticks([point], geometry, "Fault")])
            session.edit(workspace, self._gesture, Selection(FAULTS, place))
            return
        sticks = list(fault.sticks)
        here = [n for n, stick in enumerate(sticks) if in_face(view, to_indices(stick, geometry))[1].all()]
        if here:
            at = _inserted(to_indices(sticks[here[0]], geometry), to_indices(point, geometry))
            sticks[here[0]], self._held = np.insert(sticks[here[0]], at, point, axis=0), _Handle(here[0], at)
        else:
            sticks, self._held = [*sticks, point[None]], _Handle(len(sticks), 0)
        self._store(fault, sticks)

    def drag(self, touch: Touch) -> None:
        fault, point = self._fault(), self._point(touch)
        if fault and point is not None and self._held in self._handles(touch.view):
            assert self._held
            sticks = [stick.copy() for stick in fault.sticks]
            sticks[self._held.stick][self._held.point] = point
            self._store(fault, sticks)

    def double_click(self, touch: Touch) -> None:
        """One that began by adding the point is the habit of ending a line so, and removes nothing."""
        fault, handle = self._fault(), self._handle_at(touch)
        if fault and handle and not self._was_added:
            sticks = list(fault.sticks)
            sticks[handle.stick] = np.delete(sticks[handle.stick], handle.point, axis=0)
            self._store(fault, sticks)

    def _store(self, fault: Fault, sticks: list[Points]) -> None:
        session, place = self._session, self._session.selected(FAULTS) or 0
        if not any(map(len, sticks)):
            session.edit(with_renamed(session.workspace, FAULTS, {fault.name: None}))
            self._is_fresh = True
            return
        items = list(items_of(session.workspace, FAULTS))
        points = stored(from_sticks(sticks, fault.geometry, fault.name)).points
        items[place] = replace(items[place], points=points, triangles=None, found_as=None, visible=True)
        session.edit(with_items(session.workspace, FAULTS, items), self._gesture)

    def marks(self, view: FlatView) -> list[Mark]:
        handles = list(self._handles(view).values())
        return [Dots(np.array(handles), "#ffffff", 4.0)] if handles else []
