"""The open survey and its workspace, with undo. Widgets edit it here and redraw when it changes."""

import time
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

from msgspec.structs import astuple, replace
from PySide6.QtCore import QObject, Signal

from seisviz.display.coat import Coat
from seisviz.display.layer import Cube
from seisviz.engine.budget import budget
from seisviz.scene.overlay import NOTHING, Chosen
from seisviz.workspace.displays import with_slices_back
from seisviz.workspace.edits import moved_to, with_cube_read_anew, with_item
from seisviz.workspace.kind import items_of, kinds, with_layers_followed
from seisviz.workspace.model import Workspace
from seisviz.workspace.open_survey import OpenSurvey
from seisviz.workspace.plan import Plan

_FEWEST_UNDOS, _UNDO_DEPTH = 3, 200
_ONE_GESTURE_SECONDS = 1.0


class Selection(NamedTuple):
    field: str
    """Either layers, chain, or the name of a kind of object."""
    place: int


class _Moment(NamedTuple):
    survey: OpenSurvey
    """Kept open, so that undoing a new reading of the cube is as quick as any other undo."""
    workspace: Workspace
    nbytes: int | None = None
    """Of the arrays that the next moment lacks, once that is known."""


class Session(QObject):
    opened = Signal()
    """The survey is another: a new one, or the same cube read in another way."""
    read_anew = Signal()
    changed = Signal()
    """The plan or the selection is new."""
    pointed = Signal(object)
    """The cursor is over this `Hit`, or None."""
    said = Signal(str)
    """A passing remark for the status bar."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._plan: Plan | None = None
        self.selection: Selection | None = None
        self._also: tuple[int, ...] = ()
        self.active_axis, self.direction = 0, 1
        """The slice that moved last, and which way."""
        self._undo: list[_Moment] = []
        self._redo: list[_Moment] = []
        self._gesture: tuple[Hashable, float] = None, 0.0

    @property
    def is_open(self) -> bool:
        return self._plan is not None

    @property
    def plan(self) -> Plan:
        assert self._plan is not None
        return self._plan

    @property
    def workspace(self) -> Workspace:
        return self.plan.workspace

    @property
    def _now(self) -> _Moment:
        return _Moment(self.plan.survey, self.workspace)

    @property
    def can_undo(self) -> bool:
        return bool(self._undo)

    @property
    def can_redo(self) -> bool:
        return bool(self._redo)

    def selected(self, field: str) -> int | None:
        return self.selection.place if self.selection and self.selection.field == field else None

    def selected_places(self, field: str) -> list[int]:
        """In order. `selected` is the one among them whose page is shown."""
        place = self.selected(field)
        return [] if place is None else sorted({place, *self._also})

    @property
    def chosen(self) -> Chosen:
        field = self.selection and self.selection.field
        return Chosen(field, self.selected_places(field)) if field else NOTHING

    @property
    def selected_coat(self) -> Coat | None:
        place = self.selected("layers")
        return None if place is None else self.plan.stack.coats[place]

    def start(self, survey: OpenSurvey, workspace: Workspace) -> None:
        self._plan = Plan(survey, workspace)
        self._undo, self._redo, self._gesture, self._also = [], [], (None, 0.0), ()
        self.selection = Selection("layers", len(workspace.layers) - 1) if workspace.layers else None
        if workspace.inspection and workspace.inspection.step < len(workspace.chain):
            self.selection = Selection("chain", workspace.inspection.step)
        self.opened.emit()
        self.changed.emit()

    def edit(self, workspace: Workspace, gesture: Hashable = None, select: Selection | None = None) -> None:
        """Quick successive edits with one `gesture`, such as a slider's, are undone together."""
        if workspace == self.workspace:
            if select:
                self.select(select)
            return
        self._remember(gesture)
        if select:
            self.selection, self._also = select, ()
        self._show(with_layers_followed(self.plan, with_slices_back(workspace)))

    def read_again(self, survey: OpenSurvey, cube: Cube) -> None:
        """An edit like any other."""
        self._remember(None)
        self._show(with_cube_read_anew(self.workspace, cube, survey.geometry), survey)

    def _remember(self, gesture: Hashable) -> None:
        last, when = self._gesture
        if gesture is None or gesture != last or time.monotonic() - when > _ONE_GESTURE_SECONDS:
            self._undo = _affordable([*self._undo[1 - _UNDO_DEPTH :], self._now])
        self._gesture, self._redo = (gesture, time.monotonic()), []

    def set(self, gesture: Hashable = None, **changes: Any) -> None:
        self.edit(replace(self.workspace, **changes), gesture)

    def edit_selected(self, gesture: Hashable = None, **changes: Any) -> None:
        if self.selection:
            self.edit(
                with_item(self.workspace, *self.selection, **changes), gesture and (gesture, self.selection)
            )

    def move(self, indices: dict[int, float]) -> None:
        """Put the slices along the given axes at fractional indices."""
        if all(round(index) == self.plan.indices[axis] for axis, index in indices.items()):
            return
        if len(indices) == 1:
            ((self.active_axis, index),) = indices.items()
            self.direction = 1 if index > self.plan.indices[self.active_axis] else -1
        if self._redo or self._gesture[0] == "move":
            # Looking around neither forfeits a redo nor crowds real edits out of the history.
            self._show(moved_to(self.plan, indices))
        else:
            self.edit(moved_to(self.plan, indices), "move")

    def step(self, axis: int, by: int) -> None:
        self.move({axis: self.plan.indices[axis] + by})

    def look(self, **viewpoint: Any) -> None:
        """Moving the camera, or zooming, is not an edit to be undone."""
        self._show(replace(self.workspace, **viewpoint))

    def select(self, selection: Selection) -> None:
        self.select_several(selection.field, [selection.place])

    def select_several(self, field: str, places: Iterable[int]) -> None:
        """The last has its page shown. With none, nothing changes."""
        *also, last = [*map(int, places)] or [-1]
        if last >= 0 and (Selection(field, last), tuple(also)) != (self.selection, self._also):
            self.selection, self._also = Selection(field, last), tuple(also)
            self._show(self.workspace)

    def click_on(self, field: str, place: int, adding: bool) -> None:
        """With `adding`, it joins the selection or leaves it."""
        others = self.selected_places(field) if adding else []
        self.select_several(
            field, [each for each in others if each != place] + [place] * (place not in others)
        )

    def undo(self) -> None:
        self._travel(self._undo, self._redo)

    def redo(self) -> None:
        self._travel(self._redo, self._undo)

    def _travel(self, source: list[_Moment], destination: list[_Moment]) -> None:
        if source:
            destination.append(self._now)
            self._gesture = None, 0.0
            survey, workspace, _ = source.pop()
            viewpoint = ("camera", "section_zoom", "map_zoom") if survey is self.plan.survey else ()
            self._show(
                replace(workspace, **{name: getattr(self.workspace, name) for name in viewpoint}), survey
            )

    def _show(self, workspace: Workspace, survey: OpenSurvey | None = None) -> None:
        # Looking at one step of the chain ends with its selection, or it would pass for the result.
        if workspace.inspection and self.selection != Selection("chain", workspace.inspection.step):
            workspace = replace(workspace, inspection=None)
        earlier, before = self.plan.survey, self.workspace
        self._plan = Plan(survey or earlier, workspace, self.plan)
        field, place = self.selection or Selection("layers", 0)
        if len(items_of(workspace, field)) != len(items_of(before, field)):
            self._also = ()
        if not items_of(workspace, field):
            field, place = "layers", len(workspace.layers)
        count = len(items_of(workspace, field))
        self.selection = Selection(field, min(place, count - 1)) if count else None
        if self.plan.survey is not earlier:
            earlier.sheets.clear()
            self.opened.emit()
            self.read_anew.emit()
        self.changed.emit()


def _affordable(history: list[_Moment]) -> list[_Moment]:
    """Its recent end: each edit of a horizon keeps a whole copy of the picks, and so for any object."""
    held = 0
    for place in reversed(range(len(history) - 1)):  # the newest's are in use anyway
        if (nbytes := history[place].nbytes) is None:
            nbytes = _bytes_dropped(history[place].workspace, history[place + 1].workspace)
            history[place] = history[place]._replace(nbytes=nbytes)
        held += nbytes
        if len(history) - place > _FEWEST_UNDOS and held > budget.memory // 16:
            return history[place + 1 :]
    return history


def _bytes_dropped(before: Workspace, after: Workspace) -> int:
    dropped = 0
    for kind in kinds():
        old, new = ({id(each): each for each in items_of(one, kind)} for one in (before, after))
        lost, gained = (
            {id(value): value for key in own.keys() - other for value in astuple(own[key])}
            for own, other in ((old, new), (new, old))
        )
        dropped += sum(getattr(lost[key], "nbytes", 0) for key in lost.keys() - gained)
    return dropped
