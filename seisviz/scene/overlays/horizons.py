"""Horizons as lines on sections. In 3D and on the map each is a face, which the layers are painted on."""

import numpy as np

from seisviz.display.faces import HorizonFace
from seisviz.display.marks import Line, Mark
from seisviz.workspace.plan import Plan

from ..flat_view import FlatView
from ..overlay import Overlay


class Horizons(Overlay):
    kind, rank = "horizons", 20

    def slots(self, plan: Plan) -> list[str]:
        return list(plan.horizon_views)

    def on_section(self, view: FlatView) -> list[Mark]:
        plan, traces = view.plan, np.arange(view.face.shape[0])
        i, j, _ = view.face.indices(traces, traces)
        marks: list[Mark] = []
        for place, (slot, horizon) in enumerate(plan.horizon_views.items()):
            if horizon.visible:
                surface = plan.face(slot)
                assert isinstance(surface, HorizonFace)
                colour, own = plan.horizon_colour(slot), plan.own_picks(slot)
                for each, dashed in ((own, False), (surface, own is not None)):
                    if each:
                        marks.append(
                            Line(view.pixels(traces, each.indices(i, j)[2]), colour, 1.6, dashed, place)
                        )
        return marks


OVERLAYS = [Horizons()]
