import numpy as np

from seisviz.display.legends import swatches
from seisviz.scene.overlay import Overlay
from seisviz.scene.shapes import Shape


class Kites(Overlay):
    kind = "kites"

    def _shown(self, plan):
        kites, settings = self.state(plan)
        return [(place, kite) for place, kite in enumerate(kites[: settings.most]) if kite.visible]

    def in_3d(self, plan):
        def indices(kite):
            return np.transpose(
                [a.index(at) for a, at in zip(plan.geometry.axes, kite.corners.values.T, strict=True)]
            )

        cells = np.array([(0, 1, 2), (0, 2, 3)])
        return [Shape(indices(kite), cells, kite.colour, place, width=4) for place, kite in self._shown(plan)]

    def legends(self, plan, seen):
        entries = [(kite.name, kite.colour) for place, kite in self._shown(plan) if seen.has(place)]
        return [swatches("Kites", entries)] if entries else []


OVERLAYS = [Kites()]
