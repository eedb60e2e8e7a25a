"""What a horizon's map can show without seismic, and the face of a level of geologic time."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from seisviz.interpret.datums import Datum
from seisviz.interpret.horizons.ages import GeologicTime
from seisviz.survey.geometry import DEFAULT_VELOCITY, METRES, Geometry
from seisviz.survey.horizon import Horizon
from seisviz.survey.region import Triple
from seisviz.survey.volume import Floats, digest

from .coat import Limits
from .faces import HorizonFace, Structure, Window
from .ranges import full_range

_SUN = np.array([-1.0, 1.0]) / np.sqrt(2)
"""East and north: from the north-west, as on a printed map."""
_SAMPLED_LINES = 128
_OFFSETS = ((1, 0), (0, 1), (1, 1), (1, -1), (2, 0), (0, 2))
_MOMENT = 2 * sum(down**2 for down, _ in _OFFSETS)


class PickMap(Structure):
    """One value for each trace, which `values(window)` gives."""

    def __init__(
        self, geometry: Geometry, name: str, unit: str, identity: object, values: Callable[[Window], Any]
    ) -> None:
        super().__init__(geometry)
        self.name, self.unit, self.key, self._values = name, unit, digest(name, identity), values

    def on(self, face: HorizonFace, window: Window) -> Floats:
        return np.where(np.isnan(face.samples(window)), np.nan, self._values(window)).astype(np.float32)


structure_of = functools.lru_cache(maxsize=2)(Structure)


@functools.lru_cache(maxsize=8)
def confidence_map(horizon: Horizon) -> PickMap:
    return PickMap(horizon.geometry, "confidence", "", horizon.edition, horizon.confidence.__getitem__)


@functools.lru_cache(maxsize=8)
def filled_map(*horizons: Horizon) -> PickMap | None:
    """1 where all have a pick and any of them is filled. None if there is no such trace."""
    if not any(each.is_filled.any() for each in horizons):
        return None
    flags = np.any([each.is_filled for each in horizons], axis=0) & ~np.isnan(
        sum(each.z for each in horizons)
    )
    return PickMap(horizons[0].geometry, "filled", "", [each.edition for each in horizons], flags.__getitem__)


@functools.lru_cache(maxsize=4)
def thickness_map(one: Horizon, other: Horizon) -> tuple[PickMap, Limits]:
    """With its range. It is negative where the two cross."""
    gap = other.z - one.z
    gap *= -1 if np.nansum(np.sign(gap)) < 0 else 1
    geometry = one.geometry
    return PickMap(geometry, "thickness", geometry.z_unit, (one, other), gap.__getitem__), full_range(gap)


class Shade(Structure):
    """0 on slopes that face the sun, to 1 on those that face away. Gentle and steep surfaces get as much."""

    def __init__(self, geometry: Geometry, only_on: Horizon) -> None:
        super().__init__(geometry)
        self.name, self.unit, self.key, self._only_on = "shade", "", digest("shade", only_on), only_on

    def on(self, face: HorizonFace, window: Window) -> Floats:
        i, j = np.ix_(*(np.arange(span.start, span.stop) for span in window))
        middle, spread = _usual_slope(face)
        shade = 0.5 + 0.5 * np.tanh((middle - _sinking_to_sun(face, i, j)) / spread - 0.4)
        samples = face.samples(window)
        shown = (samples >= 0) & (samples <= self.shape[2] - 1) & np.isfinite(self._only_on.z[window])
        return np.where(shown, shade, np.nan).astype(np.float32)


def _sinking_to_sun(face: HorizonFace, i: Any, j: Any) -> np.ndarray:
    """Metres per metre, over two traces to each side, which evens out the picks' jitter."""
    geometry, own = face.geometry, face.samples((i, j))
    weights = _SUN @ np.linalg.inv(geometry.steps * METRES[geometry.map_unit])
    total = np.zeros(own.shape)

    def rise(down: int, across: int) -> Floats:
        return (
            face.samples(((i + down).clip(0, face.shape[0] - 1), (j + across).clip(0, face.shape[1] - 1)))
            - own
        )

    for down, across in _OFFSETS:
        ahead, behind = rise(down, across), -rise(-down, -across)
        # Beside a hole, the side that has a pick counts twice.
        both = np.fmax(ahead, behind) + np.fmin(ahead, behind)
        total += np.nan_to_num(both) * (weights @ (down, across)) / _MOMENT
    return total * geometry.sample_metres(DEFAULT_VELOCITY)


@functools.lru_cache(maxsize=4)
def _usual_slope(face: HorizonFace) -> tuple[float, float]:
    i, j = np.ix_(*(np.arange(0, count, max(count // _SAMPLED_LINES, 1)) for count in face.shape))
    slopes = _sinking_to_sun(face, i, j)[np.isfinite(face.samples((i, j)))]
    low, middle, high = np.percentile(slopes, (5, 50, 95)) if slopes.size else (0, 0, 0)
    return float(middle), max(float(high - low), 1e-3)


class LevelFace(HorizonFace):
    """A level of geologic time. It reads only the traces asked for, so a sweep costs the window little."""

    def __init__(self, age: GeologicTime, level: float, flatten: Datum | None) -> None:
        self.geometry, self.shape, self.flatten = age.geometry, age.shape[:2], flatten
        self._age, self.level, self.key = age, level, digest("level", age.key, level, flatten and flatten.key)
        self.name = self.title = f"Level {level:.6g}"
        self.statistic, self._half_window, self.is_derived = None, 0.0, False

    def samples(self, traces: Any) -> Floats:
        return self._age.samples_of(self.level, traces)

    def thinned(self, every: Triple) -> tuple[HorizonFace, tuple[float, float]]:
        return LevelFace(self._age.thinned(every), self.level, None), every[:2]

    def surface(self) -> Horizon:
        return self._age.horizon(self.level)

    @property
    def z_range(self) -> Limits:
        lines = tuple(slice(None, None, max(count // _SAMPLED_LINES, 1)) for count in self.shape)
        return full_range(self.geometry.z.value(self.samples(lines)))
