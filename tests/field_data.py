"""Cubes like field data: sparse reflectivity under a 30 Hz Ricker wavelet, and noise of the same spectrum."""

import numpy as np
import pytest
from scipy import ndimage
from synthetics import Grid

import seisviz

SAMPLINGS = {
    "25 m by 4 ms": Grid(bin_size=(25.0, 25.0), azimuth=33.0),
    "12.5 m by 2 ms": Grid(bin_size=(12.5, 12.5), azimuth=205.0, mirrored=True, sample_interval=2.0),
}
both_samplings = pytest.mark.parametrize("sampling", SAMPLINGS.values(), ids=SAMPLINGS)


def sized(sampling, rows, columns, milliseconds):
    """The sampling's grid, over so many metres each way."""
    shape = (
        rows / sampling.bin_size[0],
        columns / sampling.bin_size[1],
        milliseconds / sampling.sample_interval,
    )
    return Grid(
        tuple(round(side) + 1 for side in shape),
        sampling.bin_size,
        sampling.azimuth,
        sampling.mirrored,
        sample_interval=sampling.sample_interval,
    )


def ricker(milliseconds):
    squared = (np.pi * 0.03 * milliseconds) ** 2
    return (1 - 2 * squared) * np.exp(-squared)


def reflectors(grid, surface, seed=0):
    """Of unit RMS, all following the depth `surface(north, east)`, which may also vary down the trace."""
    random, times = np.random.default_rng(seed), np.arange(-3000, 3000, 0.25)
    spikes = random.normal(size=times.size) * (random.random(times.size) < 0.02)
    trace = np.convolve(spikes, ricker(np.arange(-80, 80.1, 0.25)), "same")
    depth = np.asarray(surface(*grid.positions()))
    cube = np.interp((grid.depths() - (depth if depth.ndim == 3 else depth[..., None])) / 1.5, times, trace)
    return (cube / cube.std()).astype(np.float32)


def noise(grid, signal_to_noise, seed=0, smear=0.0):
    """`smear` spreads it over neighbouring traces, as migration does."""
    reach = round(60 / grid.sample_interval)
    white = np.random.default_rng(seed + 100).normal(size=np.add(grid.shape, (0, 0, 2 * reach)))
    band = ndimage.convolve1d(white, ricker(np.arange(-reach, reach + 1) * grid.sample_interval))
    band = ndimage.gaussian_filter(band[..., reach:-reach], (smear, smear, 0))
    return (band / band.std() / signal_to_noise).astype(np.float32)


def noisy(grid, surface, signal_to_noise, seed=0, smear=0.0):
    return grid.volume(reflectors(grid, surface, seed) + noise(grid, signal_to_noise, seed, smear))


def tuned(volume, name, **given):
    return np.asarray(seisviz.attribute(volume, name, **seisviz.tune(volume, name) | given))


def rms(values):
    return float(np.sqrt(np.mean(np.square(values))))
