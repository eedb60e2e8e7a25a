"""The 3D view in a figure."""

from collections.abc import Callable, Mapping
from typing import Any

from seisviz.display.marks import Bitmap
from seisviz.display.painting import Picture, paint
from seisviz.workspace.plan import Plan

from ..axes import axis_marks
from ..camera import Projector, Size
from ..offscreen import render_scene
from ..overlay import overlay_labels
from ..page import Box, Page
from ..visibility import factors_in_3d
from ..world import World
from .lettering import Labels
from .names import names_in_3d

WithOpenGl = Callable[[Callable[[], Any]], Any]
"""Calls its argument on the thread that may use OpenGL, and returns the result."""


def on_this_thread(work: Callable[[], Any]) -> Any:
    return work()


def projector_for(plan: Plan, size: Size) -> Projector:
    return Projector(World(plan.geometry, plan.workspace.exaggeration), plan.workspace.camera, size)


class ScenePanel:
    def __init__(
        self, plan: Plan, pictures: Mapping[str, Picture], framed: bool, with_opengl: WithOpenGl
    ) -> None:
        self._plan, self._pictures, self._framed, self._with_opengl = plan, pictures, framed, with_opengl

    def worth(self, size: Size) -> float:
        return size[1] / projector_for(self._plan, size).distance

    def extent(self, box: Box) -> Box:
        return box

    def draw(self, page: Page, box: Box) -> None:
        plan, projector, labels = self._plan, projector_for(self._plan, box[2:]), Labels(box[2:])
        pictures = {
            slot: paint(each.order, each, factors=factors_in_3d(each.face, projector, page.ratio))
            for slot, each in self._pictures.items()
        }
        scene = self._with_opengl(lambda: render_scene(plan, projector, pictures, page.palette, page.ratio))
        axes = labels.placed(axis_marks(projector, plan.flatten)) if self._framed else []
        overlays = labels.placed(overlay_labels(plan, projector), movable=True)
        names = labels.named(names_in_3d(plan, projector))
        page.draw([Bitmap(0, 0, *box[2:], scene), *overlays, *names, *axes], box)
