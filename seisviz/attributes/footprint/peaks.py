"""Finding the peaks of footprint in the gates' spectra."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .notches import Wavenumber, separation
from .spectra import Spectra

_NEAREST, _FURTHEST = 2.5, 0.05
"""The background is read from outside the taper's main lobe, in cells, out to so many cycles per trace."""
_DIRECTIONS = 16
_LEAST_POWER = 1e-4
_LEAST_STREAK = 1e-8
"""Of the gate's power, in one cell. Below it lies rounding."""
_CHANCE_RIPPLE = 7e-4
"""The power of a 4% ripple in level. Clean layers make less, and less still if the cells are smaller."""
_LEAST_STANDING, _NOTCH_SPREAD = 0.5, 0.012
"""With less than this standing still, within that spread, a notch would take mostly dipping reflectors."""
_SURVIVING = 0.4
"""Added stripes keep more than this of their power when traces are levelled, and gain stripes less."""
MOST_PEAKS = 8
_FOLLOWING = 0.6
"""A peak that is clear in one gate needs only this share of the decibels in the others."""


class Peak(NamedTuple):
    wavenumber: Wavenumber
    gates: tuple[bool, ...]
    """Whether it shows in each."""


def _decibels(power: NDArray[Any]) -> NDArray[Any]:
    return 10 * np.log10(power + 1e-20)


def _read(image: NDArray[Any], wavenumbers: NDArray[Any]) -> NDArray[Any]:
    from scipy import ndimage

    places = np.moveaxis(wavenumbers * image.shape, -1, 0)
    return ndimage.map_coordinates(image, places, order=1, mode="grid-wrap")


def _background(image: NDArray[Any], wavenumbers: NDArray[Any], resolution: Wavenumber) -> NDArray[Any]:
    """The level around each wavenumber, in the direction in which it is highest.

    Faults and straight channels draw ridges through the spectrum, and evenly spaced folds draw combs.
    """
    angles = np.arange(_DIRECTIONS) * np.pi / _DIRECTIONS
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    if 1 in image.shape:
        directions = np.array([image.shape]) > 1
    rings = np.arange(_NEAREST, max(_NEAREST + 1, _FURTHEST / min(resolution)) + 0.1, 0.5)
    offsets = np.multiply.outer(np.outer([1, -1], rings), directions) * resolution
    return _read(image, wavenumbers + offsets[..., None, :]).max(axis=1).mean(axis=0).max(axis=0)


def contrast(spectra: Spectra, gate: int, wavenumbers: NDArray[Any], kind: str | None) -> NDArray[Any]:
    """How many decibels each wavenumber stands above its surroundings; 0 if it is no stripe of this kind.

    The kind `standing` is added stripes, whether or not dipping reflectors share their wavenumber.
    """
    from scipy import ndimage

    total, standing, levelled = (each[gate] for each in spectra[:3])
    image = _decibels(standing)
    height = _read(image, wavenumbers)
    # A peak and its mirror each fill about 2.25 cells of the resolution.
    cells = 4.5 * standing.size * np.prod(spectra.resolution, where=np.array(standing.shape) > 1)
    power = _read(standing, wavenumbers) * cells
    valid = power > _LEAST_POWER
    if kind == "gain":
        valid &= power > min(2 * np.prod(spectra.resolution), _CHANCE_RIPPLE)
        valid &= _read(levelled - _SURVIVING * standing, wavenumbers) < 0
    elif kind in ("added", "standing"):
        valid &= _read(levelled - _SURVIVING * standing, wavenumbers) > 0
    if kind == "added":
        spread = _NOTCH_SPREAD * np.array(total.shape)
        worth = ndimage.gaussian_filter(standing - _LEAST_STANDING * total, spread, mode="wrap")
        valid &= _read(worth, wavenumbers) > 0
    return np.where(valid, height - _background(image, wavenumbers, spectra.resolution), 0)


def _summits(power: NDArray[Any]) -> NDArray[Any]:
    """The wavenumbers of the local maxima, refined by a parabola along each axis."""
    from scipy import ndimage

    image = _decibels(power)
    found = (image == ndimage.maximum_filter(image, 3, mode="wrap")) & (power > 0)
    places = np.argwhere(found).astype(float)
    for axis in (0, 1):
        before, after = (np.roll(image, shift, axis)[found] - image[found] for shift in (1, -1))
        places[:, axis] += 0.5 * (before - after) / np.minimum(before + after, -1e-6)
    return (places / image.shape + 0.5) % 1 - 0.5


def _snapped(wavenumber: NDArray[Any], resolution: Wavenumber) -> Wavenumber:
    """Stripes along the grid lie exactly on an axis, or at Nyquist, where their filter is half the work."""
    nearest = np.round(2 * wavenumber) / 2
    close = np.abs(wavenumber - nearest) < np.maximum(np.multiply(resolution, 0.1), 0.002)
    first, second = np.where(close, np.abs(nearest), wavenumber)
    return float(first), float(second)


def peak_at(spectra: Spectra, wavenumber: Wavenumber, kind: str | None, threshold: float) -> Peak:
    """The gates in which stripes that are known from elsewhere show."""
    at = np.array([wavenumber])
    heights = [contrast(spectra, gate, at, kind)[0] for gate in range(len(spectra.total))]
    return Peak(wavenumber, tuple(bool(height >= _FOLLOWING * threshold) for height in heights))


def find_peaks(spectra: Spectra, kind: str | None, threshold: float, longest_period: float) -> list[Peak]:
    """The clearest first. The acquisition is the same at all depths, so gates share their wavenumbers."""
    candidates: list[tuple[float, list[float]]] = []
    for gate, power in enumerate(spectra.standing):
        summits = _summits(power)
        summits = summits[np.linalg.norm(summits, axis=1) >= 0.97 / longest_period]
        heights = contrast(spectra, gate, summits, kind)
        clear = heights >= threshold
        candidates += zip(heights[clear].tolist(), summits[clear].tolist(), strict=True)
    apart = 1.5 * max(np.where(np.array(spectra.total.shape[1:]) > 1, spectra.resolution, 0))
    peaks: list[Peak] = []
    for _, wavenumber in sorted(candidates, reverse=True):
        if all(separation(wavenumber, peak.wavenumber) > apart for peak in peaks):
            snapped = _snapped(np.array(wavenumber), spectra.resolution)
            peaks.append(peak_at(spectra, snapped, kind, threshold))
            if len(peaks) == MOST_PEAKS:
                break
    return peaks


def streak_heights(spectra: Spectra, axis: int) -> NDArray[Any]:
    """For each gate, how many decibels the line that streaks draw along `axis` stands above its sides."""
    power = np.moveaxis(spectra.standing, axis + 1, 1)
    if 1 in power.shape[1:]:
        return np.zeros(len(power))
    cells = power.shape[1]
    short = power[:, cells // 10 : cells // 2]
    aside = round(max(_NEAREST * spectra.resolution[1 - axis], _FURTHEST) * cells)
    sides = np.maximum(*(short[..., start : start + 3].mean(axis=2) for start in (aside, -aside - 2)))
    # The median leaves out the few peaks of evenly spaced stripes.
    heights = np.median(_decibels(short[..., 0]) - _decibels(sides), axis=1)
    return np.where(np.median(short[..., 0], axis=1) > _LEAST_STREAK, heights, 0)
