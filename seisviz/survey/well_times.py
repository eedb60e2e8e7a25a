"""How a well's depths become times. Depths are metres below sea level; times are two-way ms from there."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .geometry import DEFAULT_VELOCITY
from .well_path import Doubles, descending

TimeSource = Literal["check shots", "sonic", "velocity"]
_SONIC = r"(dt|dtc|dtco|dtp|dt4p|dtln|dtcomp|ac|sonic|son|slowness)([\W_\d].*)?"
_DENSITY = r"(rhob|rhoz|rho|den|dens|density|zden|zdnc|bulk density)([\W_\d].*)?"
_SHEAR = r"(?<![a-z])(s|sm|shear|st|stoneley|fluid|matrix|ma)(?![a-z])"


class TimeDepth(NamedTuple):
    """Linear between its points, and at the nearest interval's velocity beyond them."""

    depths: Doubles
    times: Doubles
    source: TimeSource

    @classmethod
    def from_velocity(cls, velocity: float = DEFAULT_VELOCITY) -> TimeDepth:
        return cls(np.array([0, velocity / 2]), np.array([0, 1000.0]), "velocity")

    @classmethod
    def from_shots(cls, depths: Doubles, times: Doubles, source: TimeSource = "check shots") -> TimeDepth:
        kept = descending(depths) & descending(times)
        depths, times = depths[kept], times[kept]
        if depths[0] > 0 and times[0] > 0:
            depths, times = np.r_[0, depths], np.r_[0, times]
        return cls(depths, times, source)

    @classmethod
    def from_sonic(cls, depths: Doubles, slowness: Doubles, hung_on: TimeDepth) -> TimeDepth:
        """`slowness` is in microseconds per metre. `hung_on` is one check shot, or else a velocity."""
        kept = descending(depths)
        depths, slowness = depths[kept], slowness[kept]
        times = np.r_[0, np.cumsum(np.diff(depths) * (slowness[:-1] + slowness[1:]) / 1000)]
        known = depths[0] if hung_on.source == "velocity" else hung_on.depths[-1]
        known = np.clip(known, depths[0], depths[-1])
        return cls.from_shots(depths, times + hung_on.time(known) - np.interp(known, depths, times), "sonic")

    def time(self, depth: ArrayLike) -> Doubles:
        return _extended(np.asarray(depth, float), self.depths, self.times)

    def depth(self, time: ArrayLike) -> Doubles:
        return _extended(np.asarray(time, float), self.times, self.depths)


def sonic_name(names: Iterable[str]) -> str | None:
    return _named(_SONIC, (name for name in names if not re.search(_SHEAR, name.lower())))


def sonic_feet(slowness: Doubles, unit: str) -> bool | None:
    """Whether a sonic log is per foot rather than per metre; None if neither its unit nor its size tells."""
    if stated := re.fullmatch(r"[uµμ]s(?:ec)?(?:/|p| per )?(f|m)\w*", unit.lower()):
        return stated[1] == "f"
    typical = float(np.median(slowness))
    return None if 140 < typical < 210 else typical <= 140


def density_name(names: Iterable[str]) -> str | None:
    return _named(_DENSITY, names)


def _named(pattern: str, names: Iterable[str]) -> str | None:
    return min((name for name in names if re.fullmatch(pattern, name.lower())), key=len, default=None)


def _extended(at: Doubles, known: Doubles, values: Doubles) -> Doubles:
    # The last step of a log is one thin bed, so the slope is taken over a fiftieth of its points.
    span = max(len(known) // 50, 1)
    first = (values[span] - values[0]) / (known[span] - known[0])
    last = (values[-1] - values[-1 - span]) / (known[-1] - known[-1 - span])
    beyond = first * np.minimum(at - known[0], 0) + last * np.maximum(at - known[-1], 0)
    return np.interp(at, known, values) + beyond
