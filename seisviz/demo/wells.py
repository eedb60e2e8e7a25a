"""A dozen made-up wells, drilled through the demo's earth, so that their logs and tops match its seismic."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import cache_folder, replacing
from seisviz.survey.well import Well
from seisviz.survey.well_packing import pack_well, unpack_well
from seisviz.survey.well_path import Doubles, WellPath
from seisviz.survey.well_times import TimeDepth

from .layout import FAULTS, GEOMETRY, VERSION
from .strata import HORIZONS, Earth

_WELLS_VERSION = 1
"""Names the cached copy. Raise it with any change to the wells."""
_DATUM, _LOG_STEP = 30.0, 0.5
_TOP_OF_SURVEY = 950.0
"""Metres below sea level."""
_CONTRAST = 0.03
"""The change in log impedance for the earth's unit of contrast."""
_OPEN_SET = FAULTS[:4]
"""The faults that bring water, and whose strike the fractures near them share."""


class _Site(NamedTuple):
    place: tuple[int, int]
    """Of the head, in array indices."""
    inclination: float = 0.0
    heading: float = 0.0
    late: float = 0.0
    """The error of its check shots, in ms."""


_SITES = (
    _Site((34, 54)),
    _Site((62, 72)),
    _Site((96, 66), late=14),
    _Site((148, 83)),
    _Site((166, 92)),
    _Site((58, 92)),
    _Site((108, 84), 32, 100),
    _Site((22, 74)),
    _Site((40, 128), 25, 250),
    _Site((132, 196)),
    _Site((112, 150)),
    _Site((76, 18), 90, 72),
)


def demo_wells() -> list[Well]:
    """They are made once, and kept beside the demo survey."""
    path = cache_folder() / f"demo-v{VERSION}" / f"wells-{_WELLS_VERSION}.txt"
    with suppress(OSError, ValueError):
        return [unpack_well(line) for line in path.read_text("ascii").split()]
    earth = Earth()
    wells = [_drilled(number, site, earth) for number, site in enumerate(_SITES, 1)]
    with suppress(SeisvizError), replacing(path) as temporary:
        temporary.write_text("\n".join(map(pack_well, wells)), "ascii")
    return wells


def _beds(earth: Earth, indices: Doubles) -> tuple[Doubles, Doubles]:
    """At (n, 3) indices: the log impedance, and the samples down from each marker horizon."""
    rows, columns = np.rint(indices[:, :2]).astype(int).T
    level, below = np.empty(len(rows)), np.empty((len(rows), len(HORIZONS)))
    for row in np.unique(rows):
        here, line = rows == row, slice(row, row + 1)
        surfaces, steps = (
            each[0, columns[here]] for each in (earth.surfaces(line), earth.reflectivity(line))
        )
        level[here] = _CONTRAST * (steps * (surfaces <= indices[here, 2:])).sum(axis=1)
        below[here] = indices[here, 2:] - surfaces[:, list(HORIZONS.values())]
    return level, below


def _velocity(level: Doubles) -> Doubles:
    return 2600 * np.exp(0.7 * level)


def _true_times(earth: Earth, site: _Site) -> TimeDepth:
    samples = np.arange(0, GEOMETRY.z.count, 0.1)
    speeds = _velocity(_beds(earth, np.column_stack([np.tile(site.place, (len(samples), 1)), samples]))[0])
    depths = _TOP_OF_SURVEY + np.r_[0, np.cumsum(speeds[:-1])] * 0.1 * GEOMETRY.z.step / 2000
    return TimeDepth.from_shots(depths, GEOMETRY.z.value(samples))


def _course(site: _Site, times: TimeDepth, carbonate: float) -> WellPath:
    """A horizontal well lands a little way into the carbonate."""
    bottom = float(times.depth(GEOMETRY.z.last - 60)) + _DATUM
    if site.inclination < 90:
        md = [0, 700, 1200, round(bottom / np.cos(np.radians(0.7 * site.inclination)))]
    else:
        kick = round(float(times.depth(carbonate + 28)) + _DATUM - 800 / np.pi * 2)
        md = [0, kick, kick + 800, kick + 2200]
    return WellPath.from_angles(md, [0, 0, site.inclination, site.inclination], [site.heading] * 4)


def _drilled(number: int, site: _Site, earth: Earth) -> Well:
    random, times = np.random.RandomState(100 + number), _true_times(earth, site)
    carbonate = GEOMETRY.z.value(-_beds(earth, np.array([[*site.place, 0.0]]))[1][0, -1])
    x, y = map(float, GEOMETRY.to_map(*site.place))
    well = Well(f"Made-up {number}", (x, y), _DATUM, _course(site, times, carbonate), times, made_up=True)
    md = np.arange(_TOP_OF_SURVEY + _DATUM, well.total_depth, _LOG_STEP)
    indices = well.indices(GEOMETRY, md)
    level, below = _beds(earth, indices)
    entries = np.argmax(below >= 0, axis=0)

    def grain(size: float) -> Doubles:
        return size * ndimage.gaussian_filter1d(random.standard_normal(len(md)), 1.2)

    level = ndimage.gaussian_filter1d(level, 1.0)
    shaliness = 0.55 - 5 * (level - ndimage.gaussian_filter1d(level, 120)) - 0.33 * (below[:, -1] >= 0)
    logs = {
        "MD": md,
        "GR": (15 + 110 * (shaliness + grain(0.1)).clip(0, 1.2)).round(1),
        "DT": (1e6 / _velocity(level + grain(0.012))).round(2),
        "RHOB": (2.2 * np.exp(0.3 * level + grain(0.006))).round(3),
    }
    shots = np.arange(_TOP_OF_SURVEY, times.depths[-1], 25.0)
    shots = shots[shots < well.path.at(md[-1])[0, 2] - _DATUM + 25]
    metres, strike = _nearest_open_fault(indices[entries[-1], :2])
    return replace(
        well,
        time_depth=TimeDepth.from_shots(shots, (times.time(shots) + site.late).round(2)),
        logs=logs,
        units={"MD": "m", "GR": "API", "DT": "us/m", "RHOB": "g/cm3"},
        tops={name: float(md[entry]) for name, entry in zip(HORIZONS, entries, strict=True)},
        fractures=_fractures(random, md[entries[-1] :], strike, metres),
        columns={
            "Oil (1000 bbl)": round(random.uniform(120, 260) + 500 * (site.place[1] > 180), 0),
            "Water (1000 bbl)": round(60_000 / (metres + 70) * random.uniform(0.85, 1.15), 0),
        },
    )


def _nearest_open_fault(place: Doubles) -> tuple[float, float]:
    """Metres to the foot of its scarp, and its strike."""
    found = []
    for fault in _OPEN_SET:
        start, along = complex(*fault.start), np.linspace(0.1, 0.9, 200)
        leg = complex(*fault.end) - start
        trace = start + leg * along + 1j * leg / abs(leg) * (fault.bend * (1 - (2 * along - 1) ** 2) + 5)
        east, north = np.array([leg.real, leg.imag]) @ GEOMETRY.steps
        metres = np.abs(trace - complex(*place)).min() * GEOMETRY.bin_metres[0]
        found.append((float(metres), float(np.degrees(np.arctan2(east, north)))))
    return min(found)


def _fractures(random: np.random.RandomState, md: Doubles, strike: float, metres: float) -> Doubles:
    """One set is everywhere, and the other grows toward the open faults."""
    strikes = np.r_[random.normal(strike, 8, round(16_000 / (metres + 200))), random.normal(48, 10, 16)]
    azimuths = (strikes + random.choice([-90, 90], len(strikes))) % 360
    picks = np.column_stack([random.choice(md, len(strikes)), random.uniform(65, 89, len(strikes)), azimuths])
    return picks[np.argsort(picks[:, 0])].round(1)
