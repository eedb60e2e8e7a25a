"""The mouse on a horizon: seeding it, picking it by hand, and rubbing it out."""

import numpy as np
from PySide6.QtCore import Qt

from seisviz.display.marks import LINE_COLOUR, Dots, Line, Mark
from seisviz.scene.flat_view import FlatView
from seisviz.scene.picking import Hit
from seisviz.scene.shapes import GRIP
from seisviz.scene.world import Points
from seisviz.survey.fault import to_indices
from seisviz.workspace.model import Point
from seisviz.workspace.plan import flattened

from ...state.session import Session
from ...tools.tool import Tool, Touch
from .editor import HorizonEditor

_SEED_RADIUS, _NEAR_TRACES, _DRAG_PIXELS = 4.5, 3, 4


class TrackTool(Tool):
    hint = "Click a reflector to track it. Drag a seed to move it; Ctrl-click deletes it. Esc ends."

    def __init__(self, session: Session, editor: HorizonEditor) -> None:
        self._session, self.editor = session, editor
        self._held: tuple[Point, Touch, Touch] | None = None
        """A seed, where it was pressed, and where it is now."""

    def reset(self) -> None:
        self._held = None
        self.editor.aim(at_new_horizon=False)

    def _seeds(self, view: FlatView) -> tuple[list[Point], Points]:
        """Those of the horizon in hand that this view shows, and their pixels."""
        target = self.editor.target
        if (
            not target
            or not target.visible
            or not (self.active or self._session.selected("horizons") is not None)
        ):
            return [], np.empty((0, 2))
        pixels, off = view.project(to_indices(np.reshape(target.seeds, (-1, 3)), view.plan.geometry))
        near = view.flat.is_map | (np.abs(off) <= _NEAR_TRACES * max(view.plan.geometry.bin_metres))
        near &= np.isfinite(pixels).all(axis=1)
        return [target.seeds[place] for place in np.flatnonzero(near)], pixels[near]

    def _seed_under(self, touch: Touch) -> Point | None:
        if touch.view is None or touch.pixel is None:
            return None
        seeds, pixels = self._seeds(touch.view)
        distances = np.hypot(*(pixels - touch.pixel).T)
        return seeds[distances.argmin()] if seeds and distances.min() <= GRIP else None

    def grabs(self, touch: Touch) -> bool:
        return self._seed_under(touch) is not None

    def press(self, touch: Touch) -> bool:
        seed, usable = self._seed_under(touch), bool(np.isfinite(touch.hit.indices).all())
        if seed and touch.modifiers & Qt.KeyboardModifier.ControlModifier:
            self.editor.unseed(seed)
        elif seed:
            self._held = seed, touch, touch
        elif usable:
            self.editor.seed(touch.hit.indices)
        else:
            self._session.said.emit(
                "There is no pick here to say how deep. Click the reflector on a section."
            )
        return usable or seed is not None

    def drag(self, touch: Touch) -> None:
        if self._held:
            self._held = *self._held[:2], touch

    def release(self) -> None:
        held, self._held = self._held, None
        if held is None:
            return
        seed, first, last = held
        assert last.view and first.pixel is not None and last.pixel is not None
        if np.hypot(*(last.pixel - first.pixel)) >= _DRAG_PIXELS:
            self.editor.seed(self._landing(seed, last.hit.indices, last.view), instead_of=seed)

    def _landing(self, seed: Point, indices: Points, view: FlatView) -> Points:
        """On a map a seed keeps to the horizon, or over a hole to its own depth."""
        plan, target = view.plan, self.editor.target
        if not view.flat.is_map or not target:
            return indices
        i, j = np.rint(indices[:2]).astype(int)
        z = np.nan_to_num(plan.horizons[target.name].z[i, j], nan=seed[2])
        return flattened(np.array([[i, j, plan.geometry.z.index(z)]], float), plan.flatten)[0]

    def marks(self, view: FlatView) -> list[Mark]:
        (seeds, pixels), target = self._seeds(view), self.editor.target
        if not seeds or not target:
            return []
        if self._held and self._held[0] in seeds:
            pixels[seeds.index(self._held[0])] = view.shown_at(self._held[2].hit.indices)
        colour = view.plan.horizon_colour(f"horizon:{target.name}")
        return [Dots(pixels, "#ffffff", _SEED_RADIUS + 1.5), Dots(pixels, colour, _SEED_RADIUS - 1)]


class _Sketch(Tool):
    def __init__(self, session: Session, editor: HorizonEditor) -> None:
        self._session, self._editor = session, editor
        self._stroke: list[Hit] = []

    def reset(self) -> None:
        self._stroke = []

    @property
    def _traces(self) -> Points:
        return np.array([hit.indices[:2] for hit in self._stroke])

    def _line(self, view: FlatView, closed: bool = False) -> list[Mark]:
        if not self._stroke:
            return []
        points = np.array([view.shown_at(hit.indices) for hit in self._stroke + self._stroke[:closed]])
        return [Line(points, LINE_COLOUR, 2.0), Dots(points, LINE_COLOUR)]


class PickTool(_Sketch):
    hint = "Drag along a section, or click from point to point. Enter starts another line; Esc ends."
    _face = ""

    def press(self, touch: Touch) -> bool:
        if touch.view is None or touch.view.flat.is_map:
            self._session.said.emit("Pick on the section.")
            return False
        joined = self._stroke[-1:] if touch.view.face.key == self._face else []
        self._view, self._face, self._stroke = touch.view, touch.view.face.key, [*joined, touch.hit]
        return True

    def drag(self, touch: Touch) -> None:
        self._stroke.append(touch.hit)

    def release(self) -> None:
        picks: dict[int, float] = {}
        for start, end in zip(self._stroke, [*self._stroke[1:], self._stroke[-1]], strict=True):
            count = abs(round(end.row) - round(start.row)) + 1
            rows = np.linspace(round(start.row), round(end.row), count).round().astype(int)
            picks |= zip(rows.tolist(), np.linspace(start.column, end.column, count), strict=True)
        self._editor.pick(np.column_stack(self._view.face.indices(*np.array(list(picks.items())).T)))
        self._stroke = self._stroke[-1:]

    def finish(self) -> None:
        self.reset()

    def marks(self, view: FlatView) -> list[Mark]:
        return self._line(view) if view.face.key == self._face else []


class EraseTool(_Sketch):
    hint = "Drag over the horizon to rub out its picks. Esc ends."

    def press(self, touch: Touch) -> bool:
        self._stroke = [touch.hit]
        return True

    def drag(self, touch: Touch) -> None:
        if touch.hit.slot == self._stroke[0].slot:
            self._stroke.append(touch.hit)

    def release(self) -> None:
        self._editor.erase(self._traces)
        self.reset()

    def marks(self, view: FlatView) -> list[Mark]:
        return self._line(view)


class PolygonTool(_Sketch):
    hint = "Click around the wrong picks on the map; double-click or Enter erases them. Esc ends."

    def press(self, touch: Touch) -> bool:
        if on_map := bool(touch.view and touch.view.flat.is_map):
            self._stroke.append(touch.hit)
        else:
            self._session.said.emit("Draw the polygon on the map.")
        return on_map

    def double_click(self, touch: Touch) -> None:
        self.press(touch)
        self.finish()

    def finish(self) -> None:
        if len({tuple(np.rint(corner)) for corner in self._traces}) < 3:
            self._session.said.emit("A polygon needs three or more corners. Click another.")
            return
        self._editor.erase_inside(self._traces)
        self.reset()

    def marks(self, view: FlatView) -> list[Mark]:
        return self._line(view, closed=True) if view.flat.is_map else []
