"""A well's times: from check shots, else a sonic log, else a velocity."""

import numpy as np

from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import DEFAULT_VELOCITY, METRES
from seisviz.survey.well import Well
from seisviz.survey.well_path import Doubles
from seisviz.survey.well_times import TimeDepth, sonic_feet, sonic_name

from .headings import DEPTHS, TIMES
from .options import WellQuestion
from .pieces import Piece
from .placing import downward
from .units import Units

_SLOWEST, _FASTEST = 1400.0, 7000.0
"""Average velocities in m/s."""
_MILLISECONDS = {"ms": 1.0, "s": 1000.0, "us": 1e-3}


def time_depth(well: Well, pieces: list[Piece], units: Units, earlier: Well | None) -> TimeDepth:
    timed = [
        piece for piece in pieces if piece.kind in ("shots", "logs") and piece.values.keys() & set(TIMES)
    ]
    timed.sort(key=lambda piece: piece.kind != "shots" or len(piece.logs) > 2)
    if earlier and earlier.time_source == "check shots" and not timed:
        if well.datum != earlier.datum or any(piece.kind == "path" for piece in pieces):
            units.notes.append("Its check shots keep their depths below sea level. Add them again if by MD.")
        return earlier.time_depth
    if earlier and not timed and not any(piece.kind == "path" or piece.logs for piece in pieces):
        return earlier.time_depth
    velocity = units.options.get("velocity", well.name) or DEFAULT_VELOCITY
    known = _shots(well, timed[0], units) if timed else TimeDepth.from_velocity(velocity)
    if len(timed) > 1:
        units.notes.append(f"Times are from {timed[0].file.name}, not from {timed[1].file.name}.")
    if timed and np.count_nonzero(known.times) > 1:
        return known
    if sonic := _sonic(well, units):
        if not timed and well.z_unit == "ms":
            units.notes.append(
                f"Times are from the sonic log, hung at {sonic[0][0]:.0f} m below sea level by a guessed "
                f"{velocity:g} m/s. Add check shots, or find the shift with a synthetic."
            )
        return TimeDepth.from_sonic(*sonic, known)
    if not timed and well.z_unit == "ms":
        units.notes.append(f"Times are a guess, at {velocity:g} m/s. Add check shots or a sonic log.")
    return known


def _subsea(well: Well, depths: Doubles, kind: str) -> Doubles:
    if kind in ("tvdss", "z"):
        return depths
    return (depths if kind == "tvd" else well.path.at(depths)[:, 2]) - well.datum


def _shots(well: Well, piece: Piece, units: Units) -> TimeDepth:
    file = piece.file.name
    kind = next(role for role in DEPTHS if role in piece.values)
    clock = next(role for role in TIMES if role in piece.values)
    piece.complete(kind, clock)
    for role in kind, clock:
        piece.values[role] = downward(piece.values[role])
    rows = piece.in_order(kind) if piece.logs else piece.in_order(kind, clock)
    rows = rows[np.isfinite(piece.values[clock][rows])]
    depths, times = units.metres(piece, kind)[rows], piece.values[clock][rows]
    if kind == "depth":
        kind = units.options.get("depth_kind", file) or _depth_kind(well, depths, times, piece)
    depths = _subsea(well, depths, kind)
    falls = (np.diff(times) < 0) & (np.diff(depths) > 1)
    for step in np.flatnonzero(falls)[:1]:
        raise SeisvizError(
            f"Times run backward at {piece.where(rows[step + 1])}: {times[step + 1]:g} follows "
            f"{times[step]:g}. Correct or remove that row."
        )
    deepest = int(np.argmax(depths))
    if times[deepest] <= 0 or depths[deepest] <= (depths[0] if deepest else 0):
        raise SeisvizError(f"{file} has no check shot below sea level with a time above zero. Add one.")
    span, lapse = depths[deepest], times[deepest]
    if deepest and abs(span) < depths[deepest] - depths[0] and lapse > times[0]:
        span, lapse = span - depths[0], lapse - times[0]
    scale = _MILLISECONDS.get(piece.units.get(clock, ""), 1000.0 if span / lapse > 50 else 1.0)
    one_way_speed = 1000 * span / (lapse * scale)
    if clock == "time":
        clock = units.options.get("time_kind", file) or _time_kind(one_way_speed, file)
    speed = one_way_speed * (2 if clock == "twt" else 1)
    if not _SLOWEST / 2 < speed < 1.2 * _FASTEST:
        cause = f"The check shots of {file} give an average velocity of {speed:,.0f} m/s, which no rock has."
        if speed > _FASTEST and "length" not in piece.units and not units.options.get("depth_unit", file):
            raise WellQuestion(f"{cause} Are its depths in feet?", "depth_unit", file)
        raise SeisvizError(f"{cause} Check the units in its headings.")
    return TimeDepth.from_shots(depths, times * scale * (1 if clock == "twt" else 2))


def _depth_kind(well: Well, depths: Doubles, times: Doubles, piece: Piece) -> str:
    is_alike = np.abs(_subsea(well, depths, "md") - depths).max() < 1
    if is_alike or len(piece.logs) > 2 or times[0] == 0 and well.datum and abs(depths[0] - well.datum) < 0.5:
        return "md"
    raise WellQuestion(
        f"Are the depths of {piece.file.name} measured along the hole (md), or vertical from the datum (tvd) "
        "or from sea level (tvdss)?",
        "depth_kind",
        piece.file.name,
    )


def _time_kind(one_way_speed: float, file: str) -> str:
    if one_way_speed < _SLOWEST:
        return "twt"
    if 2 * one_way_speed > _FASTEST:
        return "owt"
    raise WellQuestion(
        f"Are the times of {file} two-way or one-way? The average velocity would be "
        f"{2 * one_way_speed:,.0f} or {one_way_speed:,.0f} m/s.",
        "time_kind",
        file,
    )


def _sonic(well: Well, units: Units) -> tuple[Doubles, Doubles] | None:
    """Depths below sea level, and microseconds per metre."""
    name = sonic_name(well.logs)
    if name is None or (live := well.logs[name] > 0).sum() < 2:
        return None
    slowness, unit = well.logs[name][live], well.units.get(name, "").lower()
    depths = _subsea(well, well.logs["MD"][live], "md")
    if depths.max() < depths[0] + 1e-3:
        return None
    typical = float(np.median(slowness))
    if not 35 < typical < 800:
        units.notes.append(f"{name} is around {typical:.3g}, unlike a sonic log, so it gave no times.")
        return None
    per_foot = sonic_feet(slowness, unit)
    if given := units.options.get("sonic_unit", well.name):
        per_foot = given == "us/ft"
    if per_foot is None:
        if well.z_unit != "ms":
            return None
        question = f"Is {name} of {well.name}, around {typical:.0f}, in microseconds per foot or per metre?"
        raise WellQuestion(question, "sonic_unit", well.name)
    return depths, slowness / (METRES["ft"] if per_foot else 1)
