"""The mouse on a horizon: seeding it, and rubbing it out."""

import numpy as np

from seisviz.display.marks import LINE_COLOUR, Dots, Line, Mark
from seisviz.scene.flat_view import FlatView
from seisviz.scene.picking import Hit

from ...tools.tool import Tool, Touch
from .editor import HorizonEditor


class TrackTool(Tool):
    hint = "Click a reflector on a section to track it; click again across faults. Esc ends."

    def __init__(self, editor: HorizonEditor) -> None:
        self.editor = editor

    def reset(self) -> None:
        self.editor.aim(at_new_horizon=False)

    def press(self, touch: Touch) -> bool:
        if usable := bool(np.isfinite(touch.hit.indices).all()):
            self.editor.seed(touch.hit.indices)
        return usable


class EraseTool(Tool):
    hint = "Drag over the horizon to rub out its picks. Esc ends."

    def __init__(self, editor: HorizonEditor) -> None:
        self._editor = editor
        self._stroke: list[Hit] = []

    def reset(self) -> None:
        self._stroke = []

    def press(self, touch: Touch) -> bool:
        self._stroke = [touch.hit]
        return True

    def drag(self, touch: Touch) -> None:
        if touch.hit.slot == self._stroke[0].slot:
            self._stroke.append(touch.hit)

    def release(self) -> None:
        self._editor.erase(np.array([hit.indices[:2] for hit in self._stroke]))
        self.reset()

    def marks(self, view: FlatView) -> list[Mark]:
        points = np.array([view.shown_at(hit.indices) for hit in self._stroke])
        return [Line(points, LINE_COLOUR, 2.0), Dots(points, LINE_COLOUR)] if self._stroke else []
