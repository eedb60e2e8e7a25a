"""Reading a file of faults, whose kind is told from its content, into a survey."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from seisviz.survey.errors import SeisvizError, unknown_name
from seisviz.survey.fault import Fault, Points, from_indices, to_indices
from seisviz.survey.fault_sticks import from_sticks
from seisviz.survey.files import PathLike
from seisviz.survey.geometry import METRES, Geometry

from ..horizons.options import AmbiguousHorizon, HorizonOptions
from ..horizons.vertical import survey_z
from ..text.lines import read_lines
from .drafts import Draft
from .sticks import read_sticks
from .tsurf import read_tsurf

BY_LINES = "Its x and y are not in this survey, so the faults were placed by their line numbers."
_OPTIONS = ("z_unit", "z_positive", "encoding")
_CURE = "Give Charisma or OpendTect fault sticks, or a GOCAD TSurf."
_MAP_UNITS = METRES | {"km": 1000.0, "ftUS": 1200 / 3937}
_GOCAD = re.compile(r"(?im)^\s*GOCAD\s+\w")


class Reading(NamedTuple):
    faults: list[Fault]
    notes: list[str]


def read_faults(path: PathLike, geometry: Geometry, **given: Any) -> Reading:
    for name in set(given) - set(_OPTIONS):
        raise unknown_name("fault option", name, _OPTIONS)
    path, options, notes = Path(path), HorizonOptions(**given), list[str]()
    lines = read_lines(path, options.encoding, notes, _CURE)
    is_gocad = _GOCAD.search("\n".join(lines[:100]))
    drafts = read_tsurf(lines, path.name, notes) if is_gocad else read_sticks(lines, path.name)
    if not drafts:
        raise SeisvizError(f"{path.name} holds no faults. {_CURE}")
    traces = _traces(drafts, geometry, path.name, notes)
    z = np.concatenate([draft.points[:, 2] for draft in drafts])
    # Surfaces of one file may each state a unit and a sign of their own.
    owners = np.repeat(np.arange(len(drafts)), [len(draft.points) for draft in drafts])
    for stated in dict.fromkeys(draft.stated for draft in drafts):
        alike = np.array([draft.stated == stated for draft in drafts])[owners]
        try:
            z[alike] = survey_z(z[alike], np.ones(alike.sum(), bool), stated, geometry, options, notes)
        except AmbiguousHorizon as doubt:
            raise SeisvizError(f"{path.name}: {doubt}".replace("the horizon", "the file")) from None
    points = np.c_[from_indices(np.c_[traces, z], geometry)[:, :2], z]
    parts = np.split(points, np.flatnonzero(np.diff(owners)) + 1)
    faults = [_fault(draft, part, geometry, path) for draft, part in zip(drafts, parts, strict=True)]
    return Reading(faults, list(dict.fromkeys(notes)))


def _fault(draft: Draft, points: Points, geometry: Geometry, path: Path) -> Fault:
    name = draft.name or path.stem
    if draft.sticks:
        return from_sticks([points[run] for run in draft.sticks], geometry, name, paths=(path,))
    throw, likelihood = (draft.properties.get(each, np.nan) for each in ("throw", "likelihood"))
    if {draft.stated.z_unit, geometry.z_unit} == set(METRES):
        throw = throw * METRES[str(draft.stated.z_unit)] / METRES[geometry.z_unit]
    return Fault(points, draft.triangles, geometry, name, throw=throw, likelihood=likelihood, paths=(path,))


def _traces(drafts: list[Draft], geometry: Geometry, file: str, notes: list[str]) -> Points:
    """Trace indices: from the map, which is more exact, unless only the line numbers fit."""

    def on_map(draft: Draft) -> Points:
        unit = draft.stated.xy_unit or geometry.map_unit
        # A survey does not say which foot is its own, so either is taken as that.
        scale = 1 if unit[:2] == geometry.map_unit else _MAP_UNITS[unit] / METRES[geometry.map_unit]
        return np.column_stack(geometry.to_index(*(draft.points[:, :2] * scale).T))

    def on_lines(draft: Draft) -> Points:
        lines = draft.points[:, :2] if draft.lines is None else draft.lines
        return to_indices(np.c_[lines, draft.points[:, 2]], geometry)[:, :2]

    def share(traces: Points, margin: float = 0.0) -> float:
        size = np.array(geometry.shape[:2])
        return float(((traces >= -1 - margin * size) & (traces <= (1 + margin) * size)).all(axis=1).mean())

    traces, by_lines = (np.concatenate(list(map(place, drafts))) for place in (on_map, on_lines))
    has_lines = drafts[0].lines is not None
    are_lines = has_lines or bool(drafts[0].sticks) and not any((d.points[:, :2] % 1).any() for d in drafts)
    if are_lines and share(by_lines) > 2 * share(traces):
        traces = by_lines
        if (lines := drafts[0].lines) is not None and not np.array_equal(lines, drafts[0].points[:, :2]):
            notes.append(BY_LINES)
    if not share(traces, 1.0):
        x, y = drafts[0].points[0, :2]
        raise SeisvizError(
            f"The faults of {file} lie far from the survey: one is at {x:.0f}, {y:.0f}, and the survey "
            f"starts at {geometry.origin[0]:.0f}, {geometry.origin[1]:.0f}. Export them in its coordinates."
        )
    if share(traces) < 0.99:
        notes.append(f"{1 - share(traces):.0%} of the points lie beyond the survey's edges.")
    return traces
