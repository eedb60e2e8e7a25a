"""The options that mean the same for every format: the vertical axis, the map and the crop."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from seisviz.survey.geometry import METRES, Axis, Geometry, grid_steps
from seisviz.survey.region import Region

from .findings import Finding, NeedsOptions
from .options import OpenOptions, named

DEFAULT_BIN = 25.0
DEFAULT_INTERVAL = 4.0


def unplaced(inlines: Axis, crosslines: Axis, z: Axis, z_unit: Any = "ms", map_unit: Any = "m") -> Geometry:
    """The geometry of a survey without coordinates."""
    side = DEFAULT_BIN / METRES[map_unit]
    return Geometry(inlines, crosslines, z, z_unit, (0.0, 0.0), *grid_steps((side, side)), map_unit, False)


def unplaced_finding(reason: str, options: OpenOptions) -> Finding:
    text = reason
    if options.bin_size is None:
        text += f" Bins of {DEFAULT_BIN:g} m are assumed, and dips depend on them: set {named('bin_size')}."
    if options.azimuth is None:
        text += " Inline numbers are taken to increase northward."
    choice = OpenOptions(bin_size=(DEFAULT_BIN, DEFAULT_BIN))
    return Finding("Coordinates", text, options.bin_size is None, choice)


def azimuth_of(geometry: Geometry) -> float:
    return math.degrees(math.atan2(*geometry.inline_step)) % 360


def is_mirrored(geometry: Geometry) -> bool:
    return bool(np.linalg.det(geometry.steps) > 0)


def overridden(geometry: Geometry, options: OpenOptions) -> tuple[Geometry, list[Finding]]:
    """`geometry` as the options would have it, and a finding for each matter that they decide."""
    geometry = _with_vertical(_with_map(geometry, options), options)
    z, unit, given = geometry.z, geometry.z_unit, options.given()
    decided = {
        "Domain": (("domain", "z_unit"), f"{geometry.domain.capitalize()} in {unit}"),
        "Sample interval": (("sample_interval",), f"{z.step:g} {unit}"),
        "First sample": (("first_sample",), f"{z.start:g} {unit}"),
        "Map unit": (("map_unit",), geometry.map_unit),
        "Bin size": (("bin_size",), "{:g} x {:g} m".format(*geometry.bin_metres)),
        "Origin": (("origin",), "{:.2f}, {:.2f}".format(*geometry.origin)),
        "Orientation": (("azimuth", "mirrored"), geometry.orientation_in_words),
        "Projection": (("epsg",), f"EPSG:{geometry.epsg}"),
    }
    return geometry, [
        Finding(topic, f"{text}, as given.")
        for topic, (names, text) in decided.items()
        if any(name in given for name in names)
    ]


def _with_vertical(geometry: Geometry, options: OpenOptions) -> Geometry:
    unit: Any = options.z_unit or geometry.z_unit
    if options.z_unit is None and options.domain not in (None, geometry.domain):
        unit = "ms" if options.domain == "time" else geometry.map_unit
    start = geometry.z.start if options.first_sample is None else options.first_sample
    z = Axis(start, options.sample_interval or geometry.z.step, geometry.z.count)
    return replace(geometry, z=z, z_unit=unit)


def _with_map(geometry: Geometry, options: OpenOptions) -> Geometry:
    unit: Any = options.map_unit or geometry.map_unit
    steps = geometry.steps
    if not geometry.georeferenced:  # its bins are assumed in metres, not measured in the map's unit
        steps *= METRES[geometry.map_unit] / METRES[unit]
    lengths = np.hypot(*steps.T)
    if options.bin_size is not None:
        wanted = np.divide(options.bin_size, METRES[unit])
        steps, lengths = steps * (wanted / lengths)[:, None], wanted
    if options.azimuth is not None or options.mirrored not in (None, is_mirrored(geometry)):
        azimuth = azimuth_of(geometry) if options.azimuth is None else options.azimuth
        mirrored = is_mirrored(geometry) if options.mirrored is None else options.mirrored
        steps = np.array(grid_steps((lengths[0], lengths[1]), azimuth, mirrored))
    inline_step, crossline_step = map(tuple, steps.tolist())
    return replace(
        geometry,
        origin=options.origin or geometry.origin,
        inline_step=inline_step,
        crossline_step=crossline_step,
        map_unit=unit,
        georeferenced=geometry.georeferenced or options.azimuth is not None,
        epsg=options.epsg or geometry.epsg,
    )


def crop_region(geometry: Geometry, options: OpenOptions) -> Region:
    region = geometry.region
    for number, name in enumerate(("inline_range", "crossline_range", "z_range")):
        if (limits := getattr(options, name)) is None:
            continue
        axis = geometry.axes[number]
        start = max(math.ceil(axis.index(limits[0]) - 1e-6), 0)
        stop = min(math.floor(axis.index(limits[1]) + 1e-6) + 1, axis.count)
        if start >= stop:
            raise NeedsOptions(
                f"{named(name)} of {limits[0]:g} to {limits[1]:g} keeps nothing. "
                f"The survey runs from {axis.start:g} to {axis.last:g} in steps of {axis.step:g}."
            )
        region = region.along(number, start, stop)
    return region
