"""One rose for the whole box."""

from typing import NamedTuple

import numpy as np

from seisviz.display.coat import Coat
from seisviz.display.painting import fill_fully
from seisviz.display.roses import BIN_DEGREES, Doubles, summary_rose
from seisviz.survey.errors import SeisvizError
from seisviz.survey.progress import Progress, ignore_progress

from .displays import with_roses
from .plan import Plan
from .single_line import needs_an_area

_CLEAR_PEAK = 1.25


class SummaryRose(NamedTuple):
    plan: Plan
    coat: Coat
    sums: Doubles

    @property
    def finding(self) -> str:
        if not self.sums.any():
            return f"There are no lineaments. {self._extent}."
        peak, share = np.argmax(self.sums) * BIN_DEGREES, self.sums.max() / self.sums.sum()
        stands_out = self.sums.max() > _CLEAR_PEAK * self.sums.mean()
        trend = f"Most run {peak}° from north" if stands_out else "No direction stands out"
        return f"{trend}; the rim is {share:.0%} of the total. {self._extent}."

    @property
    def _extent(self) -> str:
        box = self.plan.geometry.cropped(self.plan.box)
        spans = zip(box.axis_titles, box.axes, strict=True)
        return ", ".join(f"{name} {axis.start:g} to {axis.last:g}" for name, axis in spans)


def count_rose(plan: Plan, selected: int | None = None, progress: Progress = ignore_progress) -> SummaryRose:
    """Of the layer that roses are drawn from, or the `selected` one, or else of valleys."""
    if reason := needs_an_area("A rose diagram", plan.geometry):
        raise SeisvizError(reason)
    if not plan.stack.on("roses"):
        plan = Plan(plan.survey, with_roses(plan, True, selected))
    if not plan.stack.on("roses"):
        raise SeisvizError(
            " ".join(plan.stack.problems) or "Roses cannot be counted on what a filter removed."
        )
    order = plan.order("roses")
    coat = order.coats[0]
    fill_fully(order.samples.values())
    volumes = [*map(order.face.seen, coat.volumes)]
    return SummaryRose(
        plan, coat, summary_rose(volumes, coat.sign, order.limits(coat) or (0, 1), plan.box, progress)
    )
