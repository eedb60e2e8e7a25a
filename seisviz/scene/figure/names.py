"""The names of the horizons and arbitrary lines in a view, which the window gives in its tree."""

import numpy as np

from seisviz.display.faces import HorizonFace, LineFace
from seisviz.display.marks import LINE_COLOUR
from seisviz.workspace.plan import Plan

from ..camera import Projector
from ..flat_view import FlatView
from ..panels import other_slots
from .lettering import Name


def names_on_flat(view: FlatView) -> list[Name]:
    plan, names = view.plan, []
    if view.flat.is_map:
        for slot, line in plan.lines.items():
            if line.visible and isinstance(face := plan.face(slot), LineFace):
                names.append(Name(line.name, line.colour or LINE_COLOUR, view.pixels(face.i, face.j)))
        return names
    traces = np.arange(view.face.shape[0])
    i, j, _ = view.face.indices(traces, traces)
    for slot, horizon in plan.horizon_views.items():
        # The overlay names the horizon itself.
        if horizon.visible and isinstance(surface := plan.face(slot), HorizonFace) and surface.is_derived:
            places = view.pixels(traces, surface.indices(i, j)[2])
            names.append(Name(surface.name, plan.horizon_colour(slot), places))
    return names


def names_in_3d(plan: Plan, projector: Projector) -> list[Name]:
    """On the part of each that is nearest to the camera, which is the least likely to be hidden."""
    names = []
    for slot in other_slots(plan):
        face = plan.face(slot)
        if isinstance(face, HorizonFace) and slot in plan.horizon_views:
            rows, columns = np.meshgrid(*(np.linspace(0, count - 1, 24) for count in face.shape))
            points, name, colour = (
                face.indices(rows.ravel(), columns.ravel()),
                face.name,
                plan.horizon_colour(slot),
            )
        elif isinstance(face, LineFace):
            line = plan.lines[slot]
            points, name, colour = (face.i, face.j, 0 * face.i), line.name, line.colour or LINE_COLOUR
        else:
            continue
        places = np.column_stack(points)
        names.append(Name(name, colour, projector.pixels(places[np.argsort(projector.depths(places))])))
    return names
