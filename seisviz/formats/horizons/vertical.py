"""A file's z values: their nulls, their unit and their sign."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import Geometry
from seisviz.survey.volume import NULL_MAGNITUDE

from ..text.statements import Statements
from .options import Z_SIGNS, Z_UNITS, AmbiguousHorizon, HorizonOptions

Doubles = NDArray[np.float64]
_USUAL_NULLS = (
    0.0,
    -999.0,
    -999.25,
    -999.99,
    -9999.0,
    -9999.25,
    -9999.99,
    9999.0,
    9999.99,
    -32767.0,
    -32768.0,
)
_DEEPEST = 99_990.0
"""No time or depth is this large, so 99999, -999999, 9999900 and 1e30 are all nulls."""
_LONGEST_RECORD_SECONDS = 20.0
_SIZES = {"time": Z_UNITS["time"] | {"us": 0.001}, "depth": Z_UNITS["depth"] | {"km": 1000.0}}
"""Of the units that a file may state."""


class Fit(NamedTuple):
    share: float
    """Of the picks, those within the survey's times or depths."""
    unit: str
    positive: str


def without_nulls(z: Doubles, null: float | None, notes: list[str]) -> Doubles:
    if null is not None:
        return np.where((np.abs(z) < NULL_MAGNITUDE) & (z != null), z, np.nan)
    z = np.where(np.abs(z) < _DEEPEST, z, np.nan)
    suspect = np.isin(z, _USUAL_NULLS)
    if not suspect.any():
        return z
    levels, counts = np.unique(z[np.isfinite(z) & ~suspect], return_counts=True)
    for mark in np.unique(z[suspect]):
        marked = z == mark
        # An elevation of -999 can be real: then other picks lie close to it, and are about as common.
        if levels.size:
            reach = max(0.02 * np.ptp(levels), 2 * np.median(np.diff(levels)) if levels.size > 1 else 0)
            if np.abs(levels - mark).min() <= reach and marked.sum() <= 3 * counts.max():
                continue
        z[marked] = np.nan
        notes.append(f"A z of {mark:g} was taken to mean no pick.")
    return z


def _converted(z: Doubles, unit: str, positive: str, geometry: Geometry) -> Doubles:
    sizes = _SIZES[geometry.domain]
    return z * (Z_SIGNS[positive] * sizes[unit] / sizes[geometry.z_unit])


def best_fit(z: Doubles, geometry: Geometry, unit: str | None = None, positive: str | None = None) -> Fit:
    """The reading that puts most picks in the survey. Feet and metres are too alike to be guessed."""
    picks, axis = z[np.isfinite(z)], geometry.z
    if not picks.size:
        return Fit(0.0, unit or geometry.z_unit, positive or "down")
    units = [unit or geometry.z_unit]
    if not unit and geometry.domain == "time" and np.median(np.abs(picks)) < _LONGEST_RECORD_SECONDS:
        # Seconds also pass as the first few ms of a survey that starts at zero, so they go first.
        units.insert(0, "s")
    fits = []
    for each_unit in units:
        for direction in [positive] if positive else Z_SIGNS:
            index = axis.index(_converted(picks, each_unit, direction, geometry))
            fits.append(
                Fit(float(np.mean((index > -0.5) & (index < axis.count - 0.5))), each_unit, direction)
            )
    return max(fits, key=lambda fit: (fit.unit == "s" and fit.share > 0.5, fit.share))


def _stated_unit(stated: Statements, geometry: Geometry, notes: list[str]) -> str | None:
    domain, sizes = geometry.domain, _SIZES[geometry.domain]
    # Where a domain is stated it wins: some programs give the project's length unit even for times.
    declared = stated.domain or stated.z_unit
    if declared not in (None, domain, *sizes):
        raise AmbiguousHorizon(f"The file says that z is in {declared}, but the survey is in {domain}.", "z")
    own, other = (stated.time_unit, stated.depth_unit)[:: 1 if domain == "time" else -1]
    if other and not own and not declared:
        notes.append(f"The header's only vertical unit is {other}, but z was taken as {domain}.")
    return next((unit for unit in (stated.z_unit, own, stated.any_unit) if unit in sizes), None)


def survey_z(
    z: Doubles,
    used: NDArray[np.bool_],
    stated: Statements,
    geometry: Geometry,
    options: HorizonOptions,
    notes: list[str],
) -> Doubles:
    """`z` in the survey's unit, positive down, judged by the `used` picks."""
    units, axis = Z_UNITS[geometry.domain], geometry.z
    if options.z_unit and options.z_unit not in units:
        cure = f"Convert the horizon to {geometry.domain}, or give z_unit as {' or '.join(units)}"
        raise SeisvizError(f"z_unit is {options.z_unit}, but the survey is in {geometry.domain}. {cure}.")
    unit = options.z_unit or _stated_unit(stated, geometry, notes)
    fit = best_fit(z[used], geometry, unit, options.z_positive)
    if not options.z_positive and (positive := stated.positive or ("up" if stated.elevation else None)):
        as_stated = best_fit(z[used], geometry, unit, positive)
        if stated.positive and fit.share and not as_stated.share:
            raise AmbiguousHorizon(
                f"The file says that z grows {positive}ward, which puts every pick outside the survey.", "z"
            )
        if stated.positive or as_stated.share >= fit.share > 0:
            fit = as_stated
    span = f"{axis.start:g} to {axis.last:g} {geometry.z_unit}"
    if not fit.share and not unit:
        raise AmbiguousHorizon(
            f"z runs from {z[used].min():g} to {z[used].max():g}, outside the survey's {span}.",
            "z",
        )
    if fit.unit != geometry.z_unit:
        notes.append(f"z was converted from {fit.unit} to {geometry.z_unit}.")
    if fit.positive == "up":
        notes.append("z was negative downward, so its sign was changed.")
    if fit.share < 1:
        notes.append(f"{max(1 - fit.share, 0.01):.0%} of the picks lie above or below the survey's {span}.")
    return _converted(z, fit.unit, fit.positive, geometry)
