"""The inspector for a crossplot: two layers against each other, over the box, a slice or a horizon."""

import math
from typing import Any

from PySide6.QtWidgets import QSizePolicy, QWidget

from seisviz.display.crossplot import Cloud, cloud_of
from seisviz.display.faces import SLICE_PLACES
from seisviz.display.legends import typeset
from seisviz.display.painting import fill_fully
from seisviz.survey.progress import Progress
from seisviz.workspace.kind import items_of
from seisviz.workspace.kinds.crossplots import Crossplot, axes_on_offer, missing_axes, slot_of, stencil_of

from ..state.session import Session
from ..widgets.builders import Choices, button, column, label, row, single_shot
from ..work.tasks import Task, run_task
from .density_plot import DensityPlot

_PAUSE_MS = 120
"""So that a dragged slice is not counted at every step."""
_HINT = "Drag a loop on the plot, or click its corners, to light up those places in the views."


class CrossplotPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.title, self.caption = label(role="title", wrap=True), label(role="remark", wrap=True)
        self.up = Choices("The layer on the vertical axis", lambda title: self._choose("y", title))
        self.across = Choices("The layer on the horizontal axis", lambda title: self._choose("x", title))
        self.over = Choices("Where the points come from", self._choose_place)
        self.plot = DensityPlot()
        self.plot.drawn.connect(
            lambda corners: session.edit_selected("polygon", polygon=corners, visible=True)
        )
        self.clear = button(
            "", "Remove the polygon", lambda: session.edit_selected(polygon=()), "Clear polygon"
        )
        for choices in (self.up, self.across, self.over):
            choices.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setLayout(
            column(
                *(self.title, row(label("Over"), self.over), row(label("Y"), self.up), self.plot),
                *(row(label("X"), self.across), row(self.clear, None), self.caption),
            )
        )
        self.cloud: Cloud | None = None
        self._axes: object = None
        self._wanted: object = None
        self._task: Task | None = None
        self._pause = single_shot(self, _PAUSE_MS, self._count)

    @property
    def _item(self) -> Crossplot | None:
        place = self._session.selected("crossplots")
        return None if place is None else items_of(self._session.workspace, "crossplots")[place]

    @property
    def is_current(self) -> bool:
        return self._task is None and not self._pause.isActive()

    def _choose(self, axis: str, title: str) -> None:
        """A polygon belongs to its axes, and turns over with them."""
        if (item := self._item) is None or title == getattr(item, axis):
            return
        if title in (item.x, item.y):
            changes: dict[str, Any] = {
                "x": item.y,
                "y": item.x,
                "polygon": tuple(c[::-1] for c in item.polygon),
            }
        else:
            changes = {axis: title, "polygon": ()}
        self._session.edit_selected(**changes)

    def _choose_place(self, slot: str) -> None:
        self._wanted = self._wanted if self.cloud else None
        self._session.edit_selected(over=slot)
        self.refresh()

    def refresh(self) -> None:
        if (item := self._item) is None:
            return
        plan, titles = self._session.plan, (item.x, item.y)
        offered, slot = axes_on_offer(plan), slot_of(plan, item)
        self.title.setText(item.name)
        for choices, title in zip((self.across, self.up), titles, strict=True):
            choices.offer((each, each) for each in dict.fromkeys([*offered, title]))
            choices.show_value(title)
        slots = *SLICE_PLACES, *plan.horizon_views
        self.over.offer([*((each, plan.face(each).title) for each in slots), ("box", "The box")])
        self.over.show_value(slot)
        keys = [offered[title].key for title in titles if title in offered]
        if (wanted := (plan.face(slot).key, keys)) != self._wanted:
            self._wanted, stale, self._task = wanted, self._task, None
            if stale:
                stale.cancel()
            self._pause.start()
            if keys != self._axes:
                self._axes = keys
                self._show(None)
        self._describe()

    def _count(self) -> None:
        plan, item = self._session.plan, self._item
        if item is None:
            self._wanted = None
            return
        if missing_axes(plan, item):
            return
        face, offered = plan.face(slot_of(plan, item)), axes_on_offer(plan)
        x, y = (plan.survey.sheets.get(face, offered[title]) for title in (item.x, item.y))

        def count(progress: Progress) -> Cloud:
            fill_fully([x, y], progress)
            return cloud_of(x.values, y.values)

        def counted(cloud: Cloud) -> None:
            self._show(cloud, (typeset(x.volume.unit), typeset(y.volume.unit)))

        self._task = run_task(count, self, counted, title="Crossplotting the box" * (face.place == "box"))
        self._task.ended.connect(self._ended)

    def _ended(self, task: Task) -> None:
        if task is self._task:
            self._task = None
            if task.cancelled:  # from the status bar
                self._show(None)

    def _show(self, cloud: Cloud | None, units: tuple[str, str] = ("", "")) -> None:
        self.cloud = cloud
        self.plot.show_cloud(cloud, units)
        self._describe()

    def _describe(self) -> None:
        if (item := self._item) is None:
            return
        stencil = stencil_of(item)
        self.plot.setEnabled(bool(self.cloud and self.cloud.total))
        self.plot.show_polygon(stencil.corners if stencil and self.cloud else (), item.colour)
        self.clear.setEnabled(stencil is not None)
        if missing := missing_axes(self._session.plan, item):
            words = f"No layer shows {missing[0]} now. Add it, go back to its preset, or choose another."
        elif self.cloud is None:
            words = "Stopped. Choose the place again to count it." if self.is_current else "Counting…"
        elif not self.cloud.total:
            words = "There is no place here at which both have a value."
        else:
            correlation = self.cloud.correlation
            words = f"{self.cloud.total:,} points" + f", r = {correlation:.2f}" * math.isfinite(correlation)
            words += f". {100 * self.cloud.share_in(stencil):.3g}% are inside." if stencil else f". {_HINT}"
        self.caption.setText(words)
