"""The status bar: the cursor's readout, remarks, and the progress of all work."""

import math
from collections.abc import Mapping

from PySide6.QtWidgets import QStatusBar

from seisviz.display.legends import short_title, with_unit
from seisviz.display.painting import Picture
from seisviz.scene.picking import Hit
from seisviz.workspace.plan import PINNED, Plan

from ..preview.pictures import Preview
from ..preview.warm_up import WarmUp
from ..state.session import Session
from ..tools.modes import Tools
from ..widgets.builders import ElidedLabel, holding, label, row, single_shot
from ..work.task_bar import TaskBar, slim_bar

_REMARK_MS = 8000
_PROGRESS_MS = 150


def readout(plan: Plan, pictures: Mapping[str, Picture], hit: Hit) -> str:
    geometry = plan.geometry
    i, j, sample = hit.indices
    i, j = (
        min(max(round(index), 0), count - 1) for index, count in zip((i, j), geometry.shape, strict=False)
    )
    x, y = geometry.to_map(i, j)
    parts = [
        f"IL {geometry.inlines.value(i):.10g}  XL {geometry.crosslines.value(j):.10g}",
        f"X {x:.0f}  Y {y:.0f}",
    ]
    if math.isfinite(sample):
        on_surface = hit.slot.removeprefix(PINNED) in plan.map_surfaces
        sample = sample if on_surface else min(max(round(sample), 0), geometry.z.count - 1)
        true_sample = plan.unflattened((i, j, sample))[2]
        parts += [f"{geometry.z.value(true_sample):.6g} {geometry.z_unit}"] * math.isfinite(true_sample)
    if hit.slot in pictures:
        order = pictures[hit.slot].order
        row, column = (
            min(max(round(at), 0), n - 1) for at, n in zip(hit[1:3], order.face.shape, strict=True)
        )
        shows_amplitude = any(coat.volumes[0].name == "amplitude" for coat in order.coats)
        extra = [order.stand_in] if order.stand_in and not shows_amplitude else []
        shown = (each for coat in order.coats for each in (coat.parts if coat.blend else [coat]))
        for coat in (*extra, *(each for each in shown if each.title and not each.stencil)):
            for volume in coat.volumes:
                if volume.name != geometry.domain:
                    name = volume.name.replace("_", " ") if coat.pair else short_title(coat)
                    parts.append(
                        f"{name} {_in_words(order.sheets[volume.key].value(row, column), volume.unit)}"
                    )
    return "   |   ".join(parts)


def _in_words(value: float | None, unit: str) -> str:
    if value is None or math.isnan(value):
        return "…" if value is None else "no data"
    number = f"{value:.0f}" if 1000 <= abs(value) < 1e6 else f"{value:.3g}"
    return with_unit(number, unit)


class StatusBar(QStatusBar):
    def __init__(self, session: Session, preview: Preview, warm_up: WarmUp, tools: Tools) -> None:
        super().__init__(sizeGripEnabled=False)
        self._session, self._preview, self._warm_up, self._tools = session, preview, warm_up, tools
        self.line, self.work, self._bar, self.tasks = (
            ElidedLabel(),
            label(role="remark"),
            slim_bar(),
            TaskBar(),
        )
        self.setContentsMargins(6, 0, 8, 0)
        self._progress = holding(row(self.work, self._bar))
        self.addWidget(self.line, 1)
        for widget in (self._progress, self.tasks):
            self.addPermanentWidget(widget)
        self.setFixedHeight(self.fontMetrics().height() + 14)
        self._hint, self._remark, self._hit = "", "", None
        self._forgetting = single_shot(self, _REMARK_MS, lambda: self.say(""))
        self._throttle = single_shot(self, _PROGRESS_MS, self._show_progress)
        session.pointed.connect(self._point)
        session.said.connect(self.say)
        tools.switched.connect(lambda: self.say(""))
        preview.updated.connect(self._show_line)
        for signal in (preview.progressed, warm_up.advanced):
            signal.connect(lambda: self._throttle.isActive() or self._throttle.start())
        self._show_progress()

    def set_hint(self, text: str) -> None:
        """For when there is nothing else to say."""
        self._hint = text
        self._show_line()

    def say(self, text: str) -> None:
        self._remark, self._hit = text, None
        if text:
            self._forgetting.start()
        self._show_line()

    def _point(self, hit: Hit | None) -> None:
        self._hit = hit  # type: ignore[assignment]
        self._show_line()

    def _show_line(self) -> None:
        if self._hit and self._session.is_open:
            self.line.setText(readout(self._session.plan, self._preview.pictures, self._hit))
        else:
            self.line.setText(
                self._remark or self._tools.hint or (self._hint if self._session.is_open else "")
            )

    def _show_progress(self) -> None:
        title, fraction = self._preview.progress or ("", 0.0)
        self.work.setText("First run: compiling the attributes…" if self._warm_up.compiling else title)
        self._bar.setValue(round(1000 * fraction))
        self._bar.setVisible(bool(title))
        self._progress.setVisible(bool(self.work.text()))
