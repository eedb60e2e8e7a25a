"""Placing a SEG-Y survey on the map."""

import math
from dataclasses import replace

import numpy as np

from seisviz.survey.geometry import METRES, Geometry

from ..findings import Finding, NeedsOptions
from ..options import OpenOptions, named
from ..overrides import unplaced_finding
from .encoding import COORDINATE_SCALAR, COORDINATE_UNITS, Headers, commonest
from .fitting import USUAL_BYTES, Coordinates, Fit, Points, coordinate_fields
from .numbering import LineFields
from .text import stated_coordinates

USUAL_BINS = (0.9, 500.0)
EQUATOR_METRES, ECCENTRICITY_SQUARED = 6378137.0, 0.00669438  # WGS 84
SECONDS, DEGREES, SEXAGESIMAL = 2, 3, 4
BOTH_BYTES = named("x_byte", "y_byte")


def place(
    geometry: Geometry, sample: Headers, fields: LineFields, text: list[str], options: OpenOptions
) -> tuple[Geometry, Finding]:
    """The unplaced `geometry`, moved to where the first coordinates that make a grid put it."""
    lines, stated = fields.read(sample), stated_coordinates(text)
    given = bool(options.x_byte or options.y_byte)
    unfit = None
    for readings in coordinate_fields(sample, options, stated, anywhere=True):
        x, y = readings[0].x, readings[0].y
        if not given and (x.overlaps(*fields) or y.overlaps(*fields)):
            continue
        if not given and fields.inline is None and readings[0].may_be_lines:
            continue
        expected = given or (x.byte, y.byte) in (stated, *USUAL_BYTES)
        converted = [_in_lengths(reading, sample, lines, geometry) for reading in readings]
        fits = [(fit, each, angular) for each, angular in converted if (fit := each.fit(lines))]
        fits = [each for each in fits if expected or _convincing(each[0], geometry)]
        if fits:
            fit, reading, angular = min(fits, key=lambda each: round(each[0].skew, 2))
            placed = _fitted(geometry, fit)
            if placed is None:
                continue
            doubt = _doubt(placed, fit, sample, options, unsure=not expected or len(fits) > 1)
            return replace(placed, georeferenced=not angular), _finding(reading, angular, doubt, options)
        if expected and unfit is None and np.ptp(readings[0].points, axis=0).any():
            unfit, in_degrees = converted[0]
            if 1 in geometry.shape[:2] and (straight := _straightened(geometry, unfit, lines)):
                words = f"The line at {unfit.x} and {unfit.y} bends, and is drawn straight."
                return replace(straight, georeferenced=not in_degrees), Finding("Coordinates", words)
    if given and options.bin_size is None:
        raise NeedsOptions(
            f"The coordinates at {BOTH_BYTES} make no grid. Change them, or set {named('bin_size')}."
        )
    if unfit and not np.array_equal(unfit.stored, lines[unfit.present]):
        return geometry, unplaced_finding(f"Those at {unfit.x} and {unfit.y} make no grid.", options)
    return geometry, unplaced_finding("None in the trace headers.", options)


def _convincing(fit: Fit, geometry: Geometry) -> bool:
    """Counters are affine in the line numbers too, so an unusual place must give a usual grid."""
    return bool(np.hypot(*fit.steps.T).min() > 2 and fit.skew < 0.05 and min(geometry.shape[:2]) > 1)


def _in_lengths(
    reading: Coordinates, sample: Headers, lines: Points, geometry: Geometry
) -> tuple[Coordinates, bool]:
    """Longitude and latitude become distances from the survey's middle. The units code is often wrong."""
    code, points = commonest(sample[COORDINATE_UNITS]), reading.points
    per_degree = {SECONDS: 3600.0, SEXAGESIMAL: 1e4}.get(int(code), 1.0)
    degrees = points / per_degree
    if code == SEXAGESIMAL:
        size = np.abs(points)
        degrees = np.sign(points) * (size // 1e4 + size // 100 % 100 / 60 + size % 100 / 3600)
    middle = np.median(degrees, axis=0)
    bins = np.hypot(*(np.ptp(lines, axis=0) / [geometry.inlines.step, geometry.crosslines.step]))
    spacing = np.hypot(*np.ptp(np.quantile(degrees, [0.1, 0.9], axis=0), axis=0)) / max(bins, 1)
    if abs(middle[0]) > 360 or abs(middle[1]) > 90 or not 0 < spacing < 0.005:
        return reading, False
    latitude = math.radians(middle[1])
    flattening = 1 - ECCENTRICITY_SQUARED * math.sin(latitude) ** 2
    radii = np.array([math.cos(latitude), (1 - ECCENTRICITY_SQUARED) / flattening]) / math.sqrt(flattening)
    lengths = np.radians(EQUATOR_METRES * radii) / METRES[geometry.map_unit]
    precision = reading.precision / (3600 if code == SEXAGESIMAL else per_degree) * lengths[1]
    return reading._replace(points=(degrees - middle) * lengths, precision=precision), True


def _fitted(geometry: Geometry, fit: Fit) -> Geometry | None:
    inlines, crosslines, _ = geometry.axes
    steps = fit.steps * [[inlines.step], [crosslines.step]]
    known = np.hypot(*steps.T) > 0
    if any(axis.count > 1 and not has for axis, has in zip((inlines, crosslines), known, strict=True)):
        return None
    return _with_steps(geometry, fit.at(np.array([inlines.start, crosslines.start])), steps)


def _with_steps(geometry: Geometry, origin: Points, steps: Points) -> Geometry:
    """A single line gets square bins."""
    if not steps.any():
        steps = geometry.steps
    elif not steps[0].any():
        steps = np.array([[-steps[1, 1], steps[1, 0]], steps[1]])
    elif not steps[1].any():
        steps = np.array([steps[0], [steps[0, 1], -steps[0, 0]]])
    first, inline_step, crossline_step = map(tuple, [origin.tolist(), *steps.tolist()])
    return replace(geometry, origin=first, inline_step=inline_step, crossline_step=crossline_step)


def _straightened(geometry: Geometry, reading: Coordinates, lines: Points) -> Geometry | None:
    """A crooked line keeps its first point, its general direction and its trace spacing."""
    axis = int(geometry.shape[1] > 1)
    indices, first = np.unique(geometry.axes[axis].index(lines[reading.present, axis]), return_index=True)
    points = reading.points[first]
    away = points - points[0]
    chord = away[-1] if away[-1].any() else away[np.hypot(*away.T).argmax()]
    if not chord.any():
        return None
    hops = np.hypot(*np.diff(points, axis=0).T)
    # Where positions are logged less often than traces, only the mean tells the spacing.
    is_stepped = np.mean(hops == 0) > 0.1
    spacing = hops.sum() / np.ptp(indices) if is_stepped else np.median(hops / np.diff(indices))
    steps = np.zeros((2, 2))
    steps[axis] = spacing * chord / np.hypot(*chord)
    return _with_steps(geometry, points[0] - indices[0] * steps[axis], steps) if spacing else None


def _doubt(placed: Geometry, fit: Fit, sample: Headers, options: OpenOptions, unsure: bool) -> str:
    if options.x_byte or options.y_byte or options.bin_size:
        return ""
    bins = placed.bin_metres
    if options.coordinate_scalar is None and not (USUAL_BINS[0] <= min(bins) <= max(bins) <= USUAL_BINS[1]):
        return (
            f"With the scalar of {commonest(sample[COORDINATE_SCALAR]):g} they give unusual bins, "
            f"{bins[0]:.4g} x {bins[1]:.4g} m. If that is wrong, set {named('coordinate_scalar')} or "
            f"{named('bin_size')}."
        )
    astray = np.mean(fit.misfits > np.hypot(*placed.steps.T).min())
    if astray > 0.01:
        return f"{astray:.0%} of traces lie more than a bin from the grid; they are placed by line number."
    if fit.skew > 0.05:
        return f"The lines cross at {math.degrees(math.acos(fit.skew)):.0f} degrees, not at right angles."
    return f"If these are not the coordinates, set {BOTH_BYTES} and their type." if unsure else ""


def _finding(reading: Coordinates, angular: bool, doubt: str, options: OpenOptions) -> Finding:
    given = bool(options.x_byte or options.y_byte)
    text = f"X at {reading.x} and Y at {reading.y}" + (", as given." if given else ".")
    if angular:
        text += " They are longitude and latitude in degrees, so the map has a local origin."
        if not given and options.bin_size is None:
            doubt = f"The bin size is estimated from them; to replace it, set {named('bin_size')}."
    choice = OpenOptions(x_byte=reading.x.byte, y_byte=reading.y.byte, coordinate_type=reading.x.kind)
    return Finding("Coordinates", f"{text} {doubt}".strip(), bool(doubt), choice)
