"""The grid of roses on the time slice."""

import numpy as np

from seisviz.display.marks import ROSE_COLOUR, Line, Mark, Patch

from ..flat_view import FlatView
from ..overlay import Overlay


class Roses(Overlay):
    rank = 10

    def on_map(self, view: FlatView) -> list[Mark]:
        if (
            view.face.place != "z"
            or "roses" not in view.pictures
            or not (roses := view.pictures["roses"].roses)
        ):
            return []
        petals = roses.petals(view.plan.geometry).reshape(len(roses.sums), 72, 2)
        # Only a hairline sets the petals off, so that the faults under them stay as they are.
        shapes = view.pixels(petals[..., 0], petals[..., 1])
        outlines = np.pad(shapes, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2)
        return [Line(outlines, "#ffffff", 1.2), *(Patch(shape, ROSE_COLOUR) for shape in shapes)]


OVERLAYS = [Roses()]
