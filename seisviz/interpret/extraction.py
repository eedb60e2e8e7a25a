"""Maps of a volume along a horizon: phantom and stratal slices, and window statistics."""

import math
import numbers
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisviz.engine.tiling import even_tiles, for_each
from seisviz.survey.errors import SeisvizError, unknown_name
from seisviz.survey.horizon import Horizon
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume, checked_volume

from .slabs import read_along, wrapped

STATISTICS = ("rms", "min", "max", "mean")
_PATCH = (128, 128, 1)


def extract(
    volume: Volume,
    horizon: Horizon,
    offset: float = 0.0,
    *,
    base: Horizon | None = None,
    fraction: float = 0.5,
    statistic: str | None = None,
    window: float = 0.0,
) -> Floats:
    """As `seisviz.extract`, without its progress bar."""
    checked_volume(volume)
    offset, fraction = _finite("offset", offset), _finite("fraction", fraction)
    window = _finite("window", window)
    if not 0 <= fraction <= 1:
        raise SeisvizError(f"fraction cannot be {fraction:g}. Give 0 for the horizon up to 1 for the base.")
    _check_statistic(volume, statistic, window)
    top = on_survey(horizon, volume)
    samples = surface_samples(top, offset, None if base is None else on_survey(base, volume), fraction)
    values = np.empty(samples.shape, np.float32)
    half_window = window / 2 / volume.geometry.z.step

    def fill(patch: Region) -> None:
        area = patch.slices[:2]
        values[area] = extract_patch(volume, samples[area], patch.start[:2], statistic, half_window)

    for_each(fill, even_tiles(Region.whole((*samples.shape, 1)), _PATCH))
    return values


def surface_samples(
    horizon: Horizon,
    offset: float = 0.0,
    base: Horizon | None = None,
    fraction: float = 0.5,
    traces: Any = ...,
) -> Floats:
    """The fractional sample indices of a phantom or proportional slice, at the traces of a NumPy index."""
    z = horizon.z[traces].astype(np.float64)
    if base is not None:
        z += fraction * (base.z[traces] - z)
    with np.errstate(over="ignore"):
        return horizon.geometry.z.index(z + offset).astype(np.float32)


def extract_patch(
    volume: Volume,
    samples: NDArray[Any],
    corner: tuple[int, int],
    statistic: str | None = None,
    half_window: float = 0.0,
) -> Floats:
    """The values at a patch of fractional sample indices whose [0, 0] is trace `corner`, on this thread.

    A statistic takes the surface and each whole sample step up to `half_window` above and below it, as
    far as there is data. Angles have no size or order, so every statistic of them is their mean direction.
    """
    record = volume.shape[2]
    reach = min(math.floor(half_window + 1e-6), record) if statistic else 0
    centres = np.where(np.abs(samples - (record - 1) / 2) < (record - 1) / 2 + 1e-3, samples, np.nan)
    first = np.clip(centres, 0, record - 1).astype(np.float64) - reach
    values = np.full(samples.shape, np.nan, np.float32)
    for area, windows in read_along(volume, first, corner, 2 * reach + 1):
        values[area] = _summary(windows, statistic, volume) if statistic else windows[..., 0]
    return values


def on_survey(horizon: Horizon, volume: Volume) -> Horizon:
    """`horizon` with the vertical axis of `volume`, whose traces it must share."""
    if not isinstance(horizon, Horizon):
        raise SeisvizError(
            f"Expected a horizon, not {type(horizon).__name__}. Make one with seisviz.open_horizon."
        )
    own, wanted = horizon.geometry, volume.geometry
    if own == wanted:
        return horizon
    if (own.inlines, own.crosslines, own.z_unit) != (wanted.inlines, wanted.crosslines, wanted.z_unit):
        raise SeisvizError(
            f"The horizon {horizon.name} belongs to a survey with other lines or another vertical unit. "
            "Open it on this volume."
        )
    return horizon.changed(horizon.z, geometry=wanted)


def _finite(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not abs(float(value)) < 1e30:
        raise SeisvizError(f"{name} cannot be {value!r}. Give a finite number.")
    return float(value)


def _check_statistic(volume: Volume, statistic: str | None, window: float) -> None:
    if statistic is None:
        if window:
            raise SeisvizError(f"A window needs a statistic. Give one of {', '.join(STATISTICS)}.")
    elif statistic not in STATISTICS:
        raise unknown_name("statistic", statistic, STATISTICS)
    elif window <= 0:
        raise SeisvizError(f"The {statistic} needs a window. Give its height in {volume.z_unit}, above zero.")
    elif volume.period and statistic != "mean":
        raise SeisvizError(f'{volume.name} is an angle, which has no {statistic}. Use statistic="mean".')


def _summary(windows: Floats, statistic: str, volume: Volume) -> NDArray[Any]:
    if period := volume.period:
        turns = windows * (2 * np.pi / period)
        return wrapped(np.arctan2(_mean(np.sin(turns)), _mean(np.cos(turns))) * period / (2 * np.pi), volume)
    if statistic == "rms":
        return np.sqrt(_mean(np.square(windows, dtype=np.float64)))
    if statistic == "mean":
        return _mean(windows)
    return {"min": np.fmin, "max": np.fmax}[statistic].reduce(windows, axis=2)


def _mean(windows: NDArray[Any]) -> NDArray[Any]:
    """`np.nanmean` without its warning, which cannot be silenced for one thread alone."""
    with np.errstate(invalid="ignore"):
        return np.nansum(windows, axis=2, dtype=np.float64) / np.isfinite(windows).sum(axis=2)
