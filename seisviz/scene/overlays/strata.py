"""Geologic time as contours on sections, with the level that the map shows."""

from typing import Any

import numpy as np

from seisviz.display.colour_maps import colour_map
from seisviz.display.horizon_maps import LevelFace
from seisviz.display.legends import Legend, colour_bar
from seisviz.display.marks import RIM_COLOUR, Line, Mark
from seisviz.workspace.plan import Plan
from seisviz.workspace.strata import STRATA, strata_of

from ..flat_view import FlatView
from ..overlay import Overlay, Seen
from ..world import Points

_COLOURS = "turbo"
_USED = slice(24, -16)
"""The table's ends are too dark to see on seismic."""
_STEP_SAMPLES = 2.5
"""A contour is broken where its slope changes by more, since that is a fault."""
LEVEL_COLOUR = "#ffffff"


def _table() -> np.ndarray:
    return np.rint(255 * colour_map(_COLOURS)[_USED]).astype(np.uint8)


class Strata(Overlay):
    kind, rank = STRATA, 10

    def state(self, plan: Plan) -> Any:
        return super().state(plan), plan.age and plan.age.key, plan.map_slot == STRATA

    def slots(self, plan: Plan) -> list[str]:
        return [STRATA] if plan.age else []

    def on_section(self, view: FlatView) -> list[Mark]:
        plan, strata, age = view.plan, strata_of(view.plan.workspace), view.plan.age
        if not strata or not age:
            return []
        marks: list[Mark] = []
        (first, last), table = age.span, _table()
        # Beyond the span lie the beds that are in the record in only part of the survey.
        beyond = strata.contours // 3
        for share in (
            (np.arange(-beyond, strata.contours + beyond) + 0.5) / strata.contours if strata.visible else ()
        ):
            line = level_line(view, LevelFace(age, first + share * (last - first), view.face.flatten))
            colour = "#" + table[round(np.clip(share, 0, 1) * (len(table) - 1))].tobytes().hex()
            marks.append(Line(line, colour, 1.0))
        if plan.map_slot == STRATA:
            face = plan.face(STRATA)
            assert isinstance(face, LevelFace)
            line = level_line(view, face)
            marks += [Line(line, RIM_COLOUR, 3.4), Line(line, LEVEL_COLOUR, 1.6, owners=0)]
        return marks

    def on_map(self, view: FlatView) -> list[Mark]:
        return []

    def legends(self, plan: Plan, seen: Seen) -> list[Legend]:
        strata = strata_of(plan.workspace)
        if not strata or not strata.visible or not plan.age or "section" not in seen.views:
            return []
        table = np.pad(_table(), [(0, 0), (0, 1)], constant_values=255)
        return [colour_bar(f"Geologic time ({plan.age.unit})", table, plan.age.span)]


def level_line(view: FlatView, level: LevelFace) -> Points:
    """In the pixels of a section."""
    traces = np.arange(view.face.shape[0])
    samples = level.indices(*view.face.indices(traces, traces)[:2])[2]
    samples = np.where((samples >= -0.5) & (samples <= level.geometry.z.count - 0.5), samples, np.nan)
    slopes = np.diff(samples)
    unlike = np.fmin(*(np.abs(slopes - np.roll(slopes, way)) for way in (1, -1)))
    return np.insert(view.pixels(traces, samples), np.flatnonzero(unlike > _STEP_SAMPLES) + 1, np.nan, axis=0)


OVERLAYS = [Strata()]
