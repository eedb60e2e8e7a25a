"""The demo survey: a made-up earth, recorded with a wavelet, noise and an acquisition footprint."""

import functools

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from seisviz.engine.tiling import in_parallel
from seisviz.survey.horizon import Horizon
from seisviz.survey.progress import Progress, check_cancelled, ignore_progress
from seisviz.survey.volume import ArrayVolume, Floats, Volume, digest

from .layout import GEOMETRY, SHAPE, VERSION
from .maps import poor_data
from .strata import HORIZONS, Earth

_FINE = 3
"""Reflections are placed on a grid this much finer than the samples."""
_MARGIN = 12
"""Samples above and below the survey whose reflections still reach into it."""
_FINE_SAMPLES = np.arange((SHAPE[2] + 2 * _MARGIN) * _FINE) / _FINE - _MARGIN
_GAIN = 1000.0
_NOISE = 0.16
_WORST_SIGNAL_TO_NOISE = 1.6
_BLOCKS = [slice(row, min(row + 4, SHAPE[0])) for row in range(0, SHAPE[0], 4)]


def demo_horizons() -> dict[str, Horizon]:
    """The true surfaces of the demo survey, from the top down. Each is a peak."""
    times = _horizon_times()
    return {name: Horizon(times[..., n], GEOMETRY, name) for n, name in enumerate(HORIZONS)}


@functools.cache
def _horizon_times() -> Floats:
    earth, picked = Earth(), list(HORIZONS.values())
    blocks = in_parallel(lambda rows: earth.surfaces(rows)[..., picked], _BLOCKS)
    return GEOMETRY.z.value(np.concatenate(list(blocks)))


def generate(progress: Progress = ignore_progress) -> Volume:
    earth, wavelets = Earth(), _wavelets(_FINE_SAMPLES)

    def record(rows: slice) -> Floats:
        check_cancelled()
        return _spikes(earth.surfaces(rows), earth.reflectivity(rows)) @ wavelets

    cube = np.empty(SHAPE, np.float32)
    for rows, traces in zip(_BLOCKS, in_parallel(record, _BLOCKS), strict=True):
        cube[rows] = traces
        progress(0.9 * rows.stop / SHAPE[0])
    # Migration never focuses perfectly: this takes the staircase off faults and channel banks.
    ndimage.gaussian_filter(cube, 0.45, output=cube, radius=1, axes=(0, 1))
    _add_acquisition(cube)
    _add_field_noise(cube)
    cube *= _GAIN
    cube.flags.writeable = False
    progress(1.0)
    return ArrayVolume(cube, GEOMETRY, digest("demo", VERSION))


def _wavelets(centres: NDArray[np.floating]) -> Floats:
    """A zero-phase wavelet at each of `centres`, a row each. High frequencies fade with depth."""
    seconds = (np.arange(SHAPE[2]) - centres[:, None]) * GEOMETRY.z.step / 1000
    peak_hertz = 40 - 11 * centres[:, None] / SHAPE[2]
    # Two Ricker wavelets together have the broad band and low side lobes of processed data.
    squares = [np.minimum((np.pi * scale * peak_hertz * seconds) ** 2, 30) for scale in (1.15, 0.62)]
    high, low = ((1 - 2 * square) * np.exp(-square) for square in squares)
    return (0.68 * high + 0.32 * low).astype(np.float32)


def _spikes(surfaces: Floats, reflectivity: Floats) -> Floats:
    """Each trace's reflections on the fine grid, shared between the two nearest nodes."""
    rows, columns, _ = surfaces.shape
    count = len(_FINE_SAMPLES)
    position = np.clip((surfaces + _MARGIN) * _FINE, 0, count - 2)
    node = np.floor(position)
    lower = reflectivity * (position - node)
    index = (node.astype(np.intp) + count * np.arange(rows * columns).reshape(rows, columns, 1)).ravel()
    spikes = np.bincount(index, (reflectivity - lower).ravel(), rows * columns * count)
    spikes[1:] += np.bincount(index, lower.ravel(), spikes.size)[:-1]
    return spikes.astype(np.float32).reshape(rows, columns, count)


def _add_acquisition(cube: Floats) -> None:
    """Add noise in the signal's band, and a footprint that is strongest in the shallow section."""
    random = np.random.RandomState(13)
    samples = np.arange(SHAPE[2], dtype=np.float32)
    band = _wavelets(samples)
    band /= np.linalg.norm(band, axis=0)
    noise_band = band * _NOISE * (0.85 + 0.5 * samples / SHAPE[2]) * np.float32(12**0.5)
    fade = 0.25 + np.exp(-samples / 60)
    receiver_stripes = np.cos(2 * np.pi * np.arange(SHAPE[1]) / 8)[:, None]
    sail_noise, receiver_noise = random.standard_normal((2, SHAPE[2])) @ band * fade
    for row, section in enumerate(cube):
        check_cancelled()
        sail_stripe = np.cos(2 * np.pi * row / 6)
        section *= 1 + 0.07 * sail_stripe * fade
        section += 0.07 * sail_stripe * sail_noise + 0.05 * receiver_stripes * receiver_noise
        section += random.uniform(-0.5, 0.5, section.shape).astype(np.float32) @ noise_band


def _add_field_noise(cube: Floats) -> None:
    """In one corner, strong noise in the signal's band, which migration has smeared between traces."""
    share = poor_data()
    corner = ndimage.find_objects((share > 0).astype(int))[0]
    white = np.random.RandomState(14).standard_normal(cube[corner].shape).astype(np.float32)
    noise = ndimage.gaussian_filter(white, 0.55, axes=(0, 1)) @ _wavelets(
        np.arange(SHAPE[2], dtype=np.float32)
    )
    cube[corner] += (
        noise * share[corner][..., None] * (cube[corner].std() / noise.std() / _WORST_SIGNAL_TO_NOISE)
    )
