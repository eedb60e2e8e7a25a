"""Notches in kx-ky, the vertical gates that they belong to, and the text that they are saved as."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from seisviz.attributes.declaration import Parameter
from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import METRES, Geometry
from seisviz.survey.volume import Floats

KINDS = ("added", "gain")
NARROWEST, WIDEST = 0.015, 0.25
MOST_NOTCHES = 32
"""In one gate."""
_METRES_PER_MS = 1.5
Wavenumber = tuple[float, float]


class Notch(NamedTuple):
    """It acts at its wavenumber and at the opposite one. All three numbers are in cycles per trace."""

    kind: str
    """`added` stripes are subtracted; `gain` stripes are divided out."""
    across_inlines: float
    across_crosslines: float
    width: float
    """Between the points where half is removed."""

    @property
    def wavenumber(self) -> Wavenumber:
        return self.across_inlines, self.across_crosslines

    def tidied(self) -> Notch:
        """Rounded as it is saved, on the side of the spectrum where its first nonzero number is positive."""
        first, second = (round(min(max(float(k), -0.5), 0.5), 4) for k in self.wavenumber)
        first, second = max((first, second), (-first, -second))
        width = round(min(max(float(self.width), NARROWEST), WIDEST), 4)
        return Notch(self.kind, first + 0.0, second + 0.0, width)

    def wavelength(self, geometry: Geometry) -> float:
        """The spacing of its stripes, in metres."""
        cycles = math.hypot(*np.linalg.solve(geometry.steps * METRES[geometry.map_unit], self.wavenumber))
        return 1 / cycles if cycles else math.inf


Notches = tuple[Notch, ...]
Edits = Mapping[float | None, Notches]
"""By a time or depth inside the gate; None stands for every gate that has no entry of its own."""


def separation(first: Any, second: Any) -> Any:
    """The distance between wavenumbers, in a spectrum that wraps and is symmetric about its origin."""
    first, second = np.asarray(first), np.asarray(second)
    direct, mirrored = ((first - sign * second + 0.5) % 1 - 0.5 for sign in (1, -1))
    return np.minimum(np.linalg.norm(direct, axis=-1), np.linalg.norm(mirrored, axis=-1))


def parse_edits(text: str) -> Edits:
    """Read `all added 0.25 0 0.04; at 1250 gain 0 0.125 0.04; at 1350`. Raises ValueError."""
    edits: dict[float | None, Notches] = {}
    for entry in filter(str.strip, text.split(";")):
        match = re.fullmatch(r"(?:all|at (\S+))((?: \S+)*)", " ".join(entry.split()))
        if not match:
            raise ValueError
        z, words = None if match[1] is None else float(match[1]), match[2].split()
        if z in edits or not math.isfinite(z or 0) or len(words) > 4 * MOST_NOTCHES:
            raise ValueError
        edits[z] = tuple(_parse_notch(*words[start : start + 4]) for start in range(0, len(words), 4))
    return edits


def _parse_notch(kind: str, *numbers: str) -> Notch:
    first, second, width = map(float, numbers)
    if not (kind in KINDS and abs(first) <= 0.5 and abs(second) <= 0.5 and NARROWEST <= width <= WIDEST):
        raise ValueError
    return Notch(kind, first, second, width).tidied()


def format_edits(edits: Edits) -> str:
    entries = []
    for z in sorted(edits, key=lambda z: -math.inf if z is None else z):
        words = ["{} {:g} {:g} {:g}".format(*notch.tidied()) for notch in edits[z]]
        entries.append(" ".join(["all" if z is None else f"at {z + 0.0!r}".removesuffix(".0"), *words]))
    return "; ".join(entries)


@dataclass(frozen=True, kw_only=True)
class NotchText(Parameter):
    default: Any = ""

    @property
    def allowed(self) -> str:
        return (
            "text such as 'all added 0.25 0 0.04; at 1250 gain 0 0.125 0.04': for all gates, or the gate "
            f"at a time or depth, up to {MOST_NOTCHES} notches, each being added or gain, two wavenumbers "
            f"from -0.5 to 0.5 cycles per trace, and a width from {NARROWEST} to {WIDEST}"
        )

    def convert(self, value: Any) -> str:
        if not isinstance(value, str):
            raise ValueError
        return format_edits(parse_edits(value))


@dataclass(frozen=True)
class Gates:
    """The survey's samples, cut into nearly equal runs."""

    geometry: Geometry
    count: int

    @classmethod
    def of(cls, geometry: Geometry, milliseconds: float) -> Gates:
        z, in_time = geometry.z, geometry.domain == "time"
        step = z.step if in_time else geometry.sample_metres() / _METRES_PER_MS
        # A spectrum of fewer samples than this is mostly chance.
        return cls(geometry, max(min(round(z.count * step / milliseconds), z.count // 12), 1))

    def samples(self, gate: int) -> range:
        total = self.geometry.z.count
        return range(-(-gate * total // self.count), -(-(gate + 1) * total // self.count))

    def containing(self, sample: int) -> int:
        return min(max(sample * self.count // self.geometry.z.count, 0), self.count - 1)

    def middle(self, gate: int) -> float:
        """The time or depth by which edits name the gate."""
        samples = self.samples(gate)
        return float(f"{self.geometry.z.value(samples[len(samples) // 2]):.8g}")

    def blend(self, values: Floats, start: int, stop: int) -> Floats:
        """A value for each gate, interpolated between their centres to a run of samples."""
        centres = [(run.start + run.stop - 1) / 2 for run in map(self.samples, range(self.count))]
        return np.interp(np.arange(start, stop), centres, values).astype(np.float32)

    def edited(self, edits: Edits) -> list[Notches | None]:
        """Each gate's own notches, or None where they are left to be found."""
        notches = [edits.get(None)] * self.count
        z, unit = self.geometry.z, self.geometry.z_unit
        for place, entry in edits.items():
            if place is None:
                continue
            if not -0.5 <= z.index(place) <= z.count - 0.5:
                raise SeisvizError(
                    f"The notches at {place:g} lie outside this survey, which runs from {z.start:g} to "
                    f"{z.last:g} {unit}. Remove them, or return to automatic notches."
                )
            notches[self.containing(z.nearest(place))] = entry
        return notches

    def with_gate(self, edits: Edits, gate: int, notches: Notches | None) -> Edits:
        """The edits with one gate's entry replaced, or dropped for None."""
        kept = {
            place: entry
            for place, entry in edits.items()
            if place is None or self.containing(self.geometry.z.nearest(place)) != gate
        }
        return kept if notches is None else kept | {self.middle(gate): notches}
