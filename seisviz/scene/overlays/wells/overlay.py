"""The wells' overlay, with its legends."""

from typing import Any

import numpy as np

from seisviz.display.colour_maps import colour_map
from seisviz.display.legends import Legend, colour_bar, swatches
from seisviz.display.marks import Dots, Mark, Text, round_step, text_width
from seisviz.workspace.plan import Plan, flattened

from ...camera import Projector
from ...flat_view import FlatView
from ...overlay import Overlay, Seen
from ...shapes import Shape
from ...world import World
from . import flat, solid
from .drawing import Drawing, drawing
from .labels import Labels


class Wells(Overlay):
    kind, rank = "wells", 70

    def state(self, plan: Plan) -> Any:
        views, display = super().state(plan)
        return views, display, plan.workspace.exaggeration if views else None

    def _drawing(self, plan: Plan) -> Drawing | None:
        views, display, _ = self.state(plan)
        return drawing(views, display, plan.geometry) if any(each.visible for each in views) else None

    def in_3d(self, plan: Plan) -> list[Shape]:
        shown = self._drawing(plan)
        return solid.shapes(shown, World(plan.geometry, plan.workspace.exaggeration)) if shown else []

    def labels(self, plan: Plan, projector: Projector) -> list[Mark]:
        shown, labels = self._drawing(plan), Labels(projector.size)
        if shown and shown.display.names:
            heads = flattened(shown.points[shown.firsts], plan.flatten)
            labels.add(projector.pixels(heads) - (0, 9), shown.title)
        return labels.marks

    def on_section(self, view: FlatView) -> list[Mark]:
        return flat.on_section(shown, view) if (shown := self._drawing(view.plan)) else []

    def on_map(self, view: FlatView) -> list[Mark]:
        return flat.on_map(shown, view) if (shown := self._drawing(view.plan)) else []

    def legends(self, plan: Plan, seen: Seen) -> list[Legend]:
        if not (shown := self._drawing(plan)):
            return []
        legends = _logs_and_tops(shown, seen) if {*seen.views} != {"map"} else []
        return [*legends, _bubbles(shown)] if shown.largest and "map" in seen.views else legends


def _logs_and_tops(shown: Drawing, seen: Seen) -> list[Legend]:
    table = np.rint(255 * np.insert(colour_map(solid.LOG_COLOURS), 3, 1, axis=1)).astype(np.uint8)
    logged = (n for n in shown.curves if seen.has(shown.places[n]))
    units = {shown.unit(n): shown.wells[n].units.get(shown.display.log or "") for n in logged}
    legends = [
        colour_bar(f"{shown.display.log}{f' ({units[unit]})' if unit else ''}"[:30], table, limits)
        for unit, limits in shown.limits.items()
        if unit in units
    ][:3]
    owners = shown.places[shown.top_numbers]
    names = dict.fromkeys(name for name, own in zip(shown.top_names, owners, strict=True) if seen.has(own))
    if tops := [(name, shown.top_colours[name]) for name in names]:
        legends.append(swatches("Made-up tops" if shown.wells[0].made_up else "Tops", tops))
    return legends


def _bubbles(shown: Drawing) -> Legend:
    title, x = str(shown.display.bubbles)[:30], 0.0
    marks: list[Mark] = [Text(0, 14, title, "left", bold=True)]
    large = round_step(shown.largest / 2.5)
    for amount in large, large / 5, *[-large / 5] * int((shown.amounts < 0).any()):
        radius, words = float(flat.bubble_radii(np.array(amount), shown.largest)), f"{amount:,.10g}"
        marks.append(Dots(np.array([(x + radius, 44)]), flat.BUBBLE_COLOURS[amount < 0], radius))
        marks.append(Text(x + 2 * radius + 4, 44, words, "left", 10))
        x += 2 * radius + 14 + text_width(words, 10)
    return marks, max(x, text_width(title))


OVERLAYS = [Wells()]
