"""A well's head, datum and path, from files that may each state them."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import METRES, Pair
from seisviz.survey.well import Well
from seisviz.survey.well_path import Doubles, WellPath

from .options import WellQuestion
from .pieces import Piece
from .units import Units

MOVED = "The path of"
"""How the note on a moved path begins."""
_HEAD_TOLERANCE, _DATUM_TOLERANCE = 5.0, 0.5
"""Metres."""
_OF_PATH = "the path in "
_UNNOTICED_MOVE = 0.2
"""Metres. A path is no more exact than that."""


class Course(NamedTuple):
    path: WellPath | None = None
    head: Pair | None = None
    """Where the rows themselves start, if they say."""
    datum: float | None = None


def place(
    name: str, pieces: list[Piece], units: Units, earlier: Well | None
) -> tuple[Pair, float, WellPath | None]:
    surveys = [piece for piece in pieces if piece.kind == "path"]
    if len(surveys) > 1:
        files = " and ".join(piece.file.name for piece in surveys)
        raise SeisvizError(f"{files} each hold a path for {name}. Give one of them.")
    heads: dict[str, Any] = {"The workspace": earlier.head} if earlier else {}
    datums: dict[str, Any] = {"The workspace": earlier.datum} if earlier else {}
    given_datum = units.options.get("datum", name)
    for piece in pieces:
        if piece.values.keys() >= {"head_x", "head_y"}:
            head = tuple(float(units.on_map(piece, role)[0]) for role in ("head_x", "head_y"))
            heads |= {piece.file.name: head} if math.isfinite(sum(head)) else {}
        if "datum" in piece.values and given_datum is None and np.isfinite(piece.values["datum"][0]):
            datums[piece.file.name] = float(units.metres(piece, "datum")[0])
    known = next(iter(datums.values()), given_datum)
    course = _course(surveys[0], units, known) if surveys else Course()
    for claims, claim in (heads, course.head), (datums, course.datum):
        if claim is not None:
            claims[_OF_PATH + surveys[0].file.name] = claim
    if not datums and given_datum is None:
        datums = _implied_datums(pieces, units)
    head = _agreed(name, "head", heads, _HEAD_TOLERANCE / METRES[units.geometry.map_unit], units)
    datum = _agreed(name, "datum", datums, _DATUM_TOLERANCE, units)
    if surveys:
        units.notes += _moves(f"{MOVED} {name} in {surveys[0].file.name}", course, head, datum, units)
    return head, datum, course.path


def _moves(subject: str, course: Course, head: Pair, datum: float, units: Units) -> Iterator[str]:
    """A path that says where it is hangs from the head and datum all the same."""
    unit = units.geometry.map_unit
    if course.head and (apart := math.dist(course.head, head)) * METRES[unit] > _UNNOTICED_MOVE:
        yield (
            f"{subject} starts at {_on_map(course.head)}, but its head is at {_on_map(head)}, "
            f"so all of it was moved by {apart:.1f} {unit}. Give the path's own head to leave it in place."
        )
    if course.datum is not None and abs(rise := datum - course.datum) > _UNNOTICED_MOVE:
        yield (
            f"{subject} hangs from {course.datum:.2f} m above sea level, but its datum is {datum:.2f} m, "
            f"so all of it was moved {abs(rise):.2f} m {'up' if rise > 0 else 'down'}. "
            "Give the path's own datum to leave it in place."
        )


def _on_map(point: Pair) -> str:
    return f"x {point[0]:.1f}, y {point[1]:.1f}"


def downward(values: Doubles) -> Doubles:
    """Some programs count depths and times as negative downward."""
    return -values if values[np.nanargmax(np.abs(values))] < 0 else values


def _implied_datums(pieces: list[Piece], units: Units) -> dict[str, float]:
    """A table with depths from both the datum and sea level gives their difference."""
    for piece in pieces:
        if piece.values.keys() >= {"tvd", "tvdss"}:
            heights = units.metres(piece, "tvd") - downward(units.metres(piece, "tvdss"))
            return {piece.file.name: round(float(np.median(heights[piece.complete("tvd", "tvdss")])), 6)}
    return {}


def _agreed(name: str, option: str, claims: dict[str, Any], tolerance: float, units: Units) -> Any:
    def shown(value: Any) -> str:
        return _on_map(value) if option == "head" else f"{value:.2f} m"

    given = units.options.get(option, name)
    if given is None and not claims:
        asked = "Where is the head of {}?" if option == "head" else "How high is the datum of {}?"
        raise WellQuestion(f"{asked.format(name)} Its files do not say.", option, name)
    source, chosen = ("", given) if given is not None else list(claims.items())[-1]
    for other, claim in claims.items():
        apart = float(np.linalg.norm(np.subtract(claim, chosen)))
        if apart > tolerance and given is not None:
            if not other.startswith(_OF_PATH):
                units.notes.append(f"The {option} given, {shown(given)}, replaces {shown(claim)} of {other}.")
        elif apart > tolerance:
            unit = units.geometry.map_unit if option == "head" else "m"
            raise WellQuestion(
                f"{other} puts the {option} of {name} at {shown(claim)}, but {source} has it at "
                f"{shown(chosen)}, {apart:.1f} {unit} away. Which is right?",
                option,
                name,
                (chosen, claim),
            )
    return chosen


def _course(piece: Piece, units: Units, datum: float | None) -> Course:
    values = piece.values
    vertical = next((role for role in ("tvdss", "z", "tvd") if role in values), None)
    azimuth = next((role for role in ("grid_azimuth", "azimuth") if role in values), None)
    has_angles = azimuth is not None and "inclination" in values
    along = "md" if "md" in values else "depth" if "depth" in values and (vertical or has_angles) else None
    if along and azimuth and has_angles:
        # A vertical station has no azimuth to give.
        values[azimuth] = np.where(
            values["inclination"] == 0, np.nan_to_num(values[azimuth]), values[azimuth]
        )
        _check_angles(piece, azimuth)
        if not (vertical and values.keys() >= {"x", "y"}):
            rows = piece.in_order(along, "inclination", azimuth)
            md = _measured(piece, units, along, rows)
            return Course(WellPath.from_angles(md, values["inclination"][rows], values[azimuth][rows]))
    angles = ("inclination", azimuth) if along and azimuth and has_angles else ()
    return _through_points(piece, units, datum, along, vertical or "depth", angles)


def _measured(piece: Piece, units: Units, role: str, rows: Any) -> Doubles:
    md = units.metres(piece, role)[rows]
    if md[0] < 0 or md[-1] <= 0:
        raise SeisvizError(
            f"Measured depths in {piece.file.name} run from {md[0]:g} to {md[-1]:g} m. "
            "They must grow from zero or more."
        )
    return md


def _check_angles(piece: Piece, azimuth: str) -> None:
    for role, low, high in ("inclination", 0, 179), (azimuth, -360, 360):
        for row in np.flatnonzero((piece.values[role] < low) | (piece.values[role] > high))[:1]:
            raise SeisvizError(
                f"The {role.removeprefix('grid_')} at {piece.where(row)} is {piece.values[role][row]:g}. "
                f"Give degrees from {low} to {high}."
            )


def _through_points(
    piece: Piece, units: Units, datum: float | None, along: str | None, vertical: str, angles: tuple[str, ...]
) -> Course:
    values, file = piece.values, piece.file.name
    across = ("x", "y") if values.keys() >= {"x", "y"} else ("dx", "dy")
    roles = (*across, vertical, *angles)
    rows = piece.in_order(along, *roles) if along else piece.complete(*roles)
    depths = units.metres(piece, vertical)[rows]
    depths = -depths if depths[-1] < depths[0] and (along or depths[-1] < 0) else depths
    head = None
    # Columns headed East and North may hold offsets from the head.
    if across == ("x", "y") and (values["x"][rows[0]] or values["y"][rows[0]] or _holds_origin(units)):
        plan = np.column_stack([units.on_map(piece, role)[rows] for role in across])
        head = float(plan[0, 0]), float(plan[0, 1])
        plan = (plan - head) * METRES[units.geometry.map_unit]
    else:
        plan = np.column_stack([units.metres(piece, role)[rows] for role in across])
    if len(rows) < 2 or depths[-1] <= depths[0]:
        raise SeisvizError(
            f"The path in {file} starts at a depth of {depths[0]:g} m and ends at {depths[-1]:g} m. "
            "List two or more points, from the head down."
        )
    md = _measured(piece, units, along, rows) if along else None
    own_datum = None
    if vertical == "tvd":
        first = depths[0]
    elif md is not None:
        first = units.metres(piece, "tvd")[rows[0]] if "tvd" in values else md[0]
        # Depths that equal the measured ones are from the datum, and say nothing of its height.
        own_datum = float(first - depths[0]) if vertical == "tvdss" or abs(first - depths[0]) > 0.01 else None
        own_datum = 0.0 if own_datum is None and datum is None and vertical == "z" else own_datum
    else:
        kind = "tvdss" if vertical == "tvdss" or depths[0] < 0 else units.options.get("depth_kind", file)
        if kind is None and datum:
            question = f"Are the depths of {file} below the well's datum (tvd) or below sea level (tvdss)?"
            raise WellQuestion(question, "depth_kind", file, ("tvd", "tvdss"))
        first = depths[0] if kind == "tvd" else max(depths[0] + (datum or 0), 0)
        own_datum = float(first - depths[0]) + 0.0 if kind != "tvd" and (depths[0] <= 0 or datum) else None
    offsets = np.column_stack([plan, depths - depths[0] + first])
    if md is None:
        offsets = offsets[np.r_[True, np.diff(offsets, axis=0).any(axis=1)]]
    else:
        _check_lengths(piece, rows, md, offsets)
    turns = (values[angles[0]][rows], values[angles[1]][rows]) if angles else None
    return Course(WellPath.from_points(offsets, md, turns), head, own_datum)


def _holds_origin(units: Units) -> bool:
    i, j = units.geometry.to_index(0, 0)
    return bool(0 < i < units.geometry.shape[0] and 0 < j < units.geometry.shape[1])


def _check_lengths(piece: Piece, rows: Any, md: Doubles, offsets: Doubles) -> None:
    chords, lengths = np.linalg.norm(np.diff(offsets, axis=0), axis=1), np.diff(md)
    for leg in np.flatnonzero(chords > 1.05 * lengths + 2)[:1]:
        raise SeisvizError(
            f"At {piece.where(rows[leg + 1])} the path moves {chords[leg]:.1f} m in {lengths[leg]:.1f} m of "
            "measured depth. Correct that row, or state the unit of each column."
        )
