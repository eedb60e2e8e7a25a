"""Ridges and valleys on a horizon or slice, traced from the volume's curvature."""

import math
import numbers
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import ndimage
from skimage.measure import approximate_polygon

from seisviz.attributes.catalogue import declaration
from seisviz.attributes.measures import measure
from seisviz.engine.graph import AttributeVolume
from seisviz.survey.errors import SeisvizError, unknown_name
from seisviz.survey.geometry import METRES, Geometry
from seisviz.survey.horizon import Horizon
from seisviz.survey.lineament import Lineament
from seisviz.survey.progress import Progress, ignore_progress
from seisviz.survey.volume import Floats, Volume

from .extraction import extract, on_survey
from .lineaments_tracing import Doubles, Tracer, principal, strike_stack, without_bowls

KINDS = {"ridge": ("k1", "k2", 1), "valley": ("k2", "k1", -1)}
MOST_PIXELS = 6_000_000
_ABOVE_NOISE = 2.8
_OF_THE_STRONGEST = 0.2
_FAINTEST_RELIEF = 0.002
"""In samples. Less is the rounding of a flat reflector."""
_PERIODS_APART = 5.0
_ABOVE_CURL = 2.6
_SIGMAS_A_MEDIAN = 1.48


class Traced(NamedTuple):
    lines: list[Lineament]
    """Longest first."""
    wavelength: float
    threshold: float


def trace_lineaments(
    volume: Volume,
    surface: Horizon | float,
    kind: str = "ridge",
    settings: Mapping[str, Any] | None = None,
    threshold: float | None = None,
    shortest: float | None = None,
    progress: Progress = ignore_progress,
    at_least: float = 0.0,
) -> Traced:
    """`settings` are those of k1 and k2, over the tuned ones. `threshold` is in 1/km, `shortest` in m.

    A `volume` of curvature stands for its own source and settings.
    Without a threshold, it is the one that clears the noise, or `at_least` if that is more, and each
    line must also clear the noise around it.
    """
    if not isinstance(kind, str) or kind not in KINDS:
        raise unknown_name("kind", kind, KINDS)
    for name, value, unit in ("threshold", threshold, "1/km"), ("min_length", shortest, "metres"):
        if value is not None and not (isinstance(value, numbers.Real) and 0 <= float(value) < math.inf):
            raise SeisvizError(f"{name} cannot be {value!r}. Give a size in {unit}, zero or more.")
    if isinstance(volume, AttributeVolume) and "wavelength" in volume.settings:
        own = {each.name for each in declaration("k1").parameters}
        settings = {name: value for name, value in volume.settings.items() if name in own} | dict(
            settings or {}
        )
        volume = volume.source
    geometry, horizon = volume.geometry, _surface(volume, surface)
    if min(geometry.shape[:2]) < 3:
        raise SeisvizError("Lineaments need a map, and this survey is a single line. Use a 3D cube.")
    measures, k1 = measure(volume), declaration("k1")
    settings = k1.settings(k1.fitted(measures) | dict(settings or {}))
    wavelength = settings["wavelength"] or k1.parameter("wavelength").stand_in(settings, geometry)  # type: ignore[attr-defined]
    tensor = _tensor(volume, horizon, kind, settings)
    progress(0.45)
    if not np.isfinite(tensor).any():
        return Traced([], wavelength, threshold or 0.0)
    width = _crest_width(without_bowls(tensor, 0), geometry, wavelength)
    grid = _SquareGrid(geometry, max(width / 2.5, min(geometry.bin_metres) / 2))
    square, pixels = grid.resampled(tensor), width / grid.pixel
    faintest = 1000 * _FAINTEST_RELIEF * geometry.sample_metres() * (2 * math.pi / wavelength) ** 2
    curl = None
    if threshold is None:
        curl = extract(AttributeVolume(volume, "dip_curl", settings), horizon, 0)
        noise = _noise(volume, horizon, kind, settings, tensor)
        strong = float(np.nanpercentile(principal(without_bowls(tensor, 0))[0], 99))
        threshold = float(f"{max(_ABOVE_NOISE * noise, _OF_THE_STRONGEST * strong, faintest, at_least):.3g}")
    progress(0.9)
    shortest = max(wavelength, 8 * width) if shortest is None else shortest
    least = max(threshold, faintest / 10)
    tracer = Tracer(square, strike_stack(without_bowls(square, 2 * least), pixels), pixels, least)
    lines = [
        Lineament(
            grid.on_map(approximate_polygon(points, 0.2)),
            kind,
            strength,
            geometry.map_unit,
            volume.paths,
            geometry.epsg,
        )
        for points, strength in tracer.lines(max(shortest / grid.pixel, 2))
    ]
    if curl is not None:
        lines = [
            line
            for line in lines
            if line.strength > _ABOVE_CURL * _noise_around(line, curl, geometry, wavelength)
        ]
    progress(1.0)
    return Traced(sorted(lines, key=lambda line: -line.length), wavelength, threshold)


def _surface(volume: Volume, surface: Horizon | float) -> Horizon:
    if isinstance(surface, bool) or not isinstance(surface, numbers.Real):
        return on_survey(surface, volume)  # type: ignore[arg-type]
    z = volume.geometry.z
    if not z.start <= float(surface) <= z.last:
        raise SeisvizError(
            f"There is no slice at {float(surface):g} {volume.z_unit}. "
            f"Give {z.start:g} to {z.last:g}, or a horizon."
        )
    return Horizon(np.full(volume.shape[:2], surface), volume.geometry)


def _tensor(
    volume: Volume, horizon: Horizon, kind: str, settings: Mapping[str, Any], offset: float = 0
) -> Floats:
    """Curvature on the axes of the square grid, signed so that the kind sought is positive."""
    own, other, sign = KINDS[kind]
    across, along, strike = (
        extract(AttributeVolume(volume, name, settings), horizon, offset)
        for name in (own, other, f"{own}_strike")
    )
    turn = np.radians(strike) - math.atan2(*volume.geometry.inline_step)
    sine, cosine = np.sin(turn), np.cos(turn)
    parts = across * sine**2 + along * cosine**2, (along - across) * sine * cosine
    return sign * np.array([*parts, across + along - parts[0]], np.float32)


def _crest_width(tensor: Floats, geometry: Geometry, wavelength: float) -> float:
    """The sigma in metres of the Gaussian ridges whose curvature would be as rough as this map's."""
    bending = (tensor[0] + tensor[2]).astype(float)
    bending -= np.nanmedian(bending)
    slopes = sum(
        np.nansum((np.diff(bending, axis=n) / step) ** 2) for n, step in enumerate(geometry.bin_metres)
    )
    finest = max(wavelength / (2 * math.pi), 0.75 * max(geometry.bin_metres))
    return float(np.clip(math.sqrt(2.5 * np.nansum(bending**2) / max(slopes, 1e-300)), finest, 5 * finest))


def _noise(volume: Volume, horizon: Horizon, kind: str, settings: Mapping[str, Any], tensor: Floats) -> float:
    """Structure is much the same a few reflections away, and noise is not."""
    axis, level = volume.geometry.z, float(np.nanmedian(horizon.z))
    apart = _PERIODS_APART * measure(volume).period * axis.step
    offset = float(np.clip(0.8 * max(axis.last - level, axis.start - level, key=abs), -apart, apart))
    change = _spread(tensor - _tensor(volume, horizon, kind, settings, offset)) / math.sqrt(2)
    # Nearer than that, in a thin cube, the two maps share much of their noise.
    return min(change * apart / max(abs(offset), apart / 5), _spread(tensor))


def _noise_around(line: Lineament, curl: Floats, geometry: Geometry, wavelength: float) -> float:
    """Within a wavelength of it. No surface has any curl of dip, but errors of dip have about as much
    as they have curvature. So it tells of a dim patch, and of noise that a tall window smears down the cube.
    """
    reach, corners = wavelength / METRES[geometry.map_unit], line.points @ (1, 1j)
    along = np.r_[0, np.cumsum(np.abs(np.diff(corners)))]
    middles = np.interp(np.arange(0, along[-1], reach / 4), along, corners)
    steps = np.linspace(-1, 1, 9)
    square = (steps + 1j * steps[:, None]).ravel()
    places = (middles[:, None] + reach * square[np.abs(square) <= 1]).ravel()
    sizes = ndimage.map_coordinates(
        np.abs(curl), geometry.to_index(places.real, places.imag), order=0, cval=np.nan
    )
    sizes = sizes[np.isfinite(sizes)]
    return _SIGMAS_A_MEDIAN * float(np.median(sizes)) if sizes.size else 0.0


def _spread(tensor: Floats) -> float:
    """A standard deviation that the lineaments themselves do not inflate."""
    values = tensor[::2][np.isfinite(tensor[::2])]
    return (
        _SIGMAS_A_MEDIAN * float(np.median(np.abs(values - np.median(values)))) if values.size else math.inf
    )


class _SquareGrid:
    """Square pixels over a survey. Axis 0 runs as the survey's does, and axis 1 clockwise from it."""

    def __init__(self, geometry: Geometry, pixel: float) -> None:
        self.geometry, self.pixel = geometry, pixel
        east, north = geometry.steps[0] / math.hypot(*geometry.inline_step)
        axes = np.array([[east, north], [north, -east]]) * pixel / METRES[geometry.map_unit]
        self.to_traces = axes @ np.linalg.inv(geometry.steps)
        last = np.subtract(geometry.shape[:2], 1)
        corners = np.array([(0, 0), (0, 1), (1, 0), (1, 1)]) * last @ np.linalg.inv(self.to_traces)
        self.shape = tuple(np.floor(np.ptp(corners, axis=0)).astype(int) + 1)
        middle = (corners.min(axis=0) + corners.max(axis=0)) / 2
        self.origin = (middle - np.subtract(self.shape, 1) / 2) @ self.to_traces
        if math.prod(self.shape) > MOST_PIXELS:
            raise SeisvizError(
                f"Lineaments this fine need a map of {math.prod(self.shape):,} points, and {MOST_PIXELS:,} "
                "are allowed. Give a longer wavelength, or crop the survey."
            )

    def resampled(self, maps: Floats) -> Floats:
        def moved(values: Any, order: int, mode: str) -> Any:
            matrix = self.to_traces.T
            return ndimage.affine_transform(values, matrix, self.origin, self.shape, order=order, mode=mode)

        live = moved(np.isfinite(maps).all(axis=0).astype(np.float32), 1, "grid-constant") > 0.5
        return np.array([np.where(live, moved(np.nan_to_num(each), 3, "nearest"), np.nan) for each in maps])

    def on_map(self, points: Doubles) -> Doubles:
        return np.column_stack(self.geometry.to_map(*(points @ self.to_traces + self.origin).T))
