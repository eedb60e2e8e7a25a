"""One well from its pieces."""

from collections.abc import Container
from dataclasses import replace
from pathlib import Path

import numpy as np

from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import real_path
from seisviz.survey.geometry import METRES, Geometry
from seisviz.survey.well import Well
from seisviz.survey.well_path import Doubles, WellPath
from seisviz.survey.well_times import TimeDepth

from .options import WellOptions, WellQuestion
from .pieces import Piece
from .placing import MOVED, downward, place
from .timing import time_depth
from .units import Units

_ANY_DEPTH = 20_000.0
_VERTICAL = "It has no deviation survey, and is taken as vertical."
_OUTSIDE = "outside the survey, which spans"


def assemble(
    name: str, pieces: list[Piece], geometry: Geometry, options: WellOptions, earlier: Well | None = None
) -> Well:
    """What the pieces do not say stays as it is in `earlier`."""
    notes = [note for piece in pieces for note in piece.notes]
    units = Units(pieces, geometry, options, notes)
    head, datum, path = place(name, pieces, units, earlier)
    # Until its end is known, a vertical well is deep enough for any top.
    well = Well(name, head, datum, WellPath.vertical(_ANY_DEPTH), z_unit="m", map_unit=geometry.map_unit)
    old = earlier or well
    path = path or (earlier.path if earlier and _VERTICAL not in earlier.notes else None)
    well = replace(well, path=path or well.path)
    logs, log_units = _logs([*_kept_logs(old, pieces), *pieces], units)
    tops = dict(sorted((old.tops | _tops(well, pieces, units)).items(), key=lambda top: top[1]))
    fractures = _fractures(well, pieces, units)
    fractures = fractures if len(fractures) else old.fractures
    well = replace(well, z_unit=geometry.z_unit, logs=logs, units=log_units, tops=tops, fractures=fractures)
    times = time_depth(well, pieces, units, earlier)
    if path is None:
        notes.append(_VERTICAL)
        path = WellPath.vertical(_vertical_depth(well, times, pieces, units))
    outdated = (_VERTICAL, *["Times are"] * (times is not old.time_depth))
    outdated += (MOVED,) * any(piece.kind == "path" for piece in pieces)
    well = replace(
        well,
        path=path,
        time_depth=times,
        columns=old.columns | {key: value for piece in pieces for key, value in piece.columns.items()},
        notes=tuple(dict.fromkeys([*(note for note in old.notes if not note.startswith(outdated)), *notes])),
        paths=tuple(dict.fromkeys([*old.paths, *(real_path(piece.file) for piece in pieces)])),
        made_up=old.made_up or any(piece.made_up for piece in pieces),
    )
    if (earlier and earlier.head == head) or not (outside := _outside(well, geometry)):
        return well
    if not options.get("keep_outside", name):
        question = f"{outside} Check its head and its coordinate system, or keep it all the same."
        raise WellQuestion(question, "keep_outside", name, (True,))
    return replace(well, notes=(*well.notes, outside))


def cautions(well: Well) -> list[str]:
    """The notes which say that it may be in the wrong place. They must not wait to be looked up."""
    return [note for note in well.notes if note.startswith(MOVED) or _OUTSIDE in note]


def _kept_logs(earlier: Well, pieces: list[Piece]) -> list[Piece]:
    """Those that no new curve of the same name replaces."""
    new = {name for piece in pieces for name in piece.logs}
    md, logs = earlier.logs["MD"], {name: earlier.logs[name] for name in earlier.log_names if name not in new}
    units = {name: earlier.units.get(name, "") for name in logs}
    return [Piece(Path(), "logs", values={"md": md}, units={"length": "m"}, logs=logs, log_units=units)]


def _vertical_depth(well: Well, times: TimeDepth, pieces: list[Piece], units: Units) -> float:
    """The deepest that anything says, or else the bottom of the survey."""
    known = [*well.logs["MD"][-1:], *well.tops.values(), *well.fractures[:, 0]]
    known += [units.metres(piece, "td")[0] for piece in pieces if "td" in piece.values]
    known += [times.depths[-1] + well.datum] if times.source == "check shots" else []
    z = units.geometry.z.last
    bottom = (times.depth(z) if well.z_unit == "ms" else z * METRES[well.z_unit]) + well.datum
    return float(max((depth for depth in known if depth > 0), default=max(bottom, 1.0)))


def _outside(well: Well, geometry: Geometry) -> str:
    """How far off it is, if no part of it is within the survey's outline."""
    places = well.indices(geometry, well.stations)[:, :2]
    last = np.subtract(geometry.shape[:2], 1)
    beyond = places - np.clip(places, -0.5, last + 0.5)
    if not beyond.any(axis=1).all():
        return ""
    apart = np.linalg.norm(beyond @ geometry.steps, axis=1).min()
    x, y = geometry.to_map([0, 0, last[0], last[0]], [0, last[1], 0, last[1]])
    return (
        f"{well.name}, at x {well.head[0]:.0f}, y {well.head[1]:.0f}, is {apart:.0f} {geometry.map_unit} "
        f"{_OUTSIDE} x {x.min():.0f} to {x.max():.0f} and y {y.min():.0f} to {y.max():.0f}."
    )


def _unused(name: str, taken: Container[str]) -> str:
    count, free = 1, name
    while free in taken:
        count += 1
        free = f"{name} ({count})"
    return free


def _logs(pieces: list[Piece], units: Units) -> tuple[dict[str, Doubles], dict[str, str]]:
    """On the depths of all the runs together. Runs of one curve that do not overlap are spliced."""
    runs = []
    for piece in (piece for piece in pieces if piece.logs):
        role = "md" if "md" in piece.values else "depth"
        rows = piece.in_order(role)
        runs.append((piece, rows, units.metres(piece, role)[rows].round(9)))
    md = np.unique(np.concatenate([np.empty(0), *(depths for *_, depths in runs)]))
    logs, log_units = {"MD": md}, {"MD": "m"}
    for piece, rows, depths in runs:
        for name, values in piece.logs.items():
            values, unit = np.interp(md, depths, values[rows], np.nan, np.nan), piece.log_units[name]
            if name in logs and log_units[name] == unit and np.isfinite(logs[name] + values).sum() <= 1:
                logs[name] = np.where(np.isnan(logs[name]), values, logs[name])
            else:
                name = _unused(name, logs)
                logs[name], log_units[name] = values, unit
    return logs, log_units


def _measured_depths(well: Well, piece: Piece, units: Units) -> Doubles:
    """Of each row; NaN where it has none. `well` is in metres of depth."""
    role = next(role for role in ("md", "depth", "tvdss", "tvd", "z") if role in piece.values)
    depths = units.metres(piece, role)
    if role == "depth":
        role = units.options.get("depth_kind", piece.file.name) or "md"
    if role == "md" or np.isnan(depths).all():
        md = depths
    else:
        md = well.md_at(downward(depths) - (well.datum if role == "tvd" else 0))
    if (blank := np.flatnonzero(np.isnan(depths))).size:
        units.notes.append(f"Rows with no depth were left out: {blank.size}, from {piece.where(blank[0])}.")
    for row in np.flatnonzero(np.isfinite(depths) & ~(md >= 0))[:1]:
        raise SeisvizError(
            f"{well.name} never reaches the depth of {depths[row]:g} m at {piece.where(row)}. "
            "Give measured depths, positive downward."
        )
    return md


def _tops(well: Well, pieces: list[Piece], units: Units) -> dict[str, float]:
    picks = {
        (float(md), name): None
        for piece in pieces
        if piece.kind == "tops"
        for name, md in zip(piece.names, _measured_depths(well, piece, units), strict=True)
        if np.isfinite(md)
    }
    tops: dict[str, float] = {}
    for md, name in sorted(picks, key=lambda pick: pick[0]):
        tops[_unused(name or "Top", tops)] = md
    return tops


def _fractures(well: Well, pieces: list[Piece], units: Units) -> Doubles:
    picks = [np.empty((0, 3))]
    for piece in (piece for piece in pieces if piece.kind == "fractures"):
        role = next(role for role in ("grid_azimuth", "azimuth", "strike") if role in piece.values)
        dips, turns = piece.values["dip"], piece.values[role]
        for row in np.flatnonzero((dips < 0) | (dips > 90) | (np.abs(turns) > 360))[:1]:
            raise SeisvizError(
                f"The fracture at {piece.where(row)} has a dip of {dips[row]:g} and a direction of "
                f"{turns[row]:g}. Give degrees: 0 to 90, and 0 to 360."
            )
        azimuths = (turns + (90 if role == "strike" else 0)) % 360
        picks.append(np.column_stack([_measured_depths(well, piece, units), dips, azimuths]))
    fractures = np.concatenate(picks)
    fractures = fractures[np.isfinite(fractures).all(axis=1)]
    return fractures[np.argsort(fractures[:, 0], kind="stable")]
