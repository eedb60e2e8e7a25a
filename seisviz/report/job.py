"""A figure or a sweep to be drawn."""

from collections.abc import Iterator
from dataclasses import dataclass

from msgspec.structs import replace

from seisviz.display.faces import SLICE_PLACES
from seisviz.scene.figure import ViewFigure
from seisviz.scene.figure.rose import draw_rose
from seisviz.scene.figure.scene_panel import WithOpenGl, on_this_thread
from seisviz.scene.figure_style import FigureStyle
from seisviz.scene.page import Page
from seisviz.survey.errors import SeisvizError
from seisviz.survey.progress import Progress, check_cancelled, ignore_progress
from seisviz.workspace.plan import Plan
from seisviz.workspace.summary_rose import count_rose

from .sweeps import STRATA, Frame, Sweep

_SHARE_FOR_STRATA = 0.5


def slot_of(plan: Plan, view: str) -> str | None:
    return {"section": plan.section_slot, "map": plan.map_slot, "3d": None}.get(view, view)


@dataclass(frozen=True)
class Job:
    plan: Plan
    view: str
    """3d, section, map, rose, or the place of a slice."""
    style: FigureStyle
    compare: bool = False
    """Beside the same view under the pinned settings."""
    sweep: Sweep | None = None

    def __post_init__(self) -> None:
        if self.view == "rose" and (self.compare or self.sweep):
            raise SeisvizError("A rose cannot be compared or swept. Choose another view.")
        if self.compare and not self.plan.workspace.pinned:
            raise SeisvizError(
                "Nothing is pinned to compare with. Name a preset, or pin settings in the app."
            )
        if self.sweep and self.count and not self._shows(self.sweep.through):
            raise SeisvizError(
                f"That view would not change in a sweep of {self.sweep.through}. Choose another."
            )

    def _shows(self, through: str) -> bool:
        slot, workspace = slot_of(self.plan, self.view), self.plan.workspace
        if through not in SLICE_PLACES:
            return through != STRATA or self.view != "z"
        if slot is None:
            return workspace.chair or workspace.slices[SLICE_PLACES.index(through)]
        return through == ("z" if self.view == "map" else slot)

    @property
    def count(self) -> int:
        return len(self.sweep.values(self.plan)) if self.sweep else 1

    def pages(
        self, progress: Progress = ignore_progress, with_opengl: WithOpenGl = on_this_thread
    ) -> Iterator[Page]:
        if self.view == "rose":
            yield draw_rose(count_rose(self.plan, progress=progress), self.style)
            return
        figure, plan, count = ViewFigure(self.style, with_opengl, bool(self.sweep)), self.plan, self.count
        before = _SHARE_FOR_STRATA if self.sweep and self.sweep.through == STRATA else 0
        frames = self.sweep.frames_of(plan, lambda part: progress(before * part)) if self.sweep else None
        for number, frame in enumerate(frames or [Frame(plan.workspace)]):
            check_cancelled()

            def advance(part: float, number: int = number) -> None:
                progress(before + (1 - before) * (number + part) / count)

            plan = Plan(plan.survey, frame.workspace, plan) if self.sweep else plan
            plans = [_pinned(plan), plan] if self.compare else [plan]
            yield figure.draw(plans, slot_of(plan, self.view), advance, frame.note)
            advance(1.0)


def _pinned(plan: Plan) -> Plan:
    pinned = plan.workspace.pinned
    assert pinned
    held = replace(plan.workspace, layers=pinned.layers, chain=pinned.chain, inspection=None, pinned=None)
    return Plan(plan.survey, held, plan)
