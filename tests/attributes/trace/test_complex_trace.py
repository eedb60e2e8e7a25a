"""Trace attributes against pure tones, and against SciPy on whole traces."""

from dataclasses import replace

import numpy as np
import pytest
from field_data import both_samplings, noise, reflectors, rms, tuned
from scipy import signal
from synthetics import GRIDS, Grid, angle_error, plane

import seisviz

grids = pytest.mark.parametrize("grid", [replace(g, shape=(3, 4, 300)) for g in GRIDS.values()], ids=GRIDS)
INSIDE = np.s_[..., 70:-70]


def values(volume, name, **settings):
    return np.asarray(seisviz.attribute(volume, name, **settings))


def tone(grid, frequency):
    """Its phase in radians, which differs from trace to trace."""
    starts = np.random.default_rng(0).uniform(0, 7, (*grid.shape[:2], 1))
    return 2 * np.pi * frequency * np.arange(grid.shape[2]) * grid.sample_interval / 1000 + starts


@grids
@pytest.mark.parametrize("frequency", [8, 25, 70])
def test_a_tone_gives_back_its_amplitude_phase_and_frequency(grid, frequency):
    phase = tone(grid, frequency)
    volume = grid.volume(3 * np.cos(phase))
    np.testing.assert_allclose(values(volume, "envelope"), 3, rtol=0.02)
    assert angle_error(values(volume, "instantaneous_phase"), np.degrees(phase)).max() < 2
    np.testing.assert_allclose(values(volume, "instantaneous_frequency"), frequency, rtol=0.02)
    np.testing.assert_allclose(values(volume, "sweetness"), 3 / frequency**0.5, rtol=0.02)
    for found in values(volume, "rms_amplitude"), tuned(volume, "rms_amplitude"):
        np.testing.assert_allclose(found[INSIDE], 3 / 2**0.5, rtol=0.02)
    integral = 3000 / (2 * np.pi * frequency)
    np.testing.assert_allclose(
        values(volume, "relative_impedance"), integral * np.sin(phase), atol=0.03 * integral
    )


@both_samplings
def test_noisy_reflections_agree_with_scipy(sampling):
    grid = replace(sampling, shape=(4, 5, 600))
    cube = reflectors(grid, plane(8, 40)) + noise(grid, 2)
    volume, analytic = grid.volume(cube), signal.hilbert(cube)
    assert rms((values(volume, "envelope") - abs(analytic))[INSIDE]) < 0.01
    error = angle_error(values(volume, "instantaneous_phase"), np.angle(analytic, deg=True))
    assert np.percentile(error[INSIDE], 95) < 2
    frequency = tuned(volume, "instantaneous_frequency")
    assert np.median(frequency) == pytest.approx(31, rel=0.1) and frequency.min() > 5


def test_an_untapered_rms_is_the_plain_one_and_leaves_nulls_out():
    cube = np.random.default_rng(1).normal(size=(2, 3, 60))
    cube[0, 0, 20:24] = np.nan
    padded = np.pad(cube**2, [(0, 0), (0, 0), (5, 5)], constant_values=np.nan)
    plain = np.sqrt(np.nanmean(np.lib.stride_tricks.sliding_window_view(padded, 11, axis=2), axis=-1))
    found = values(Grid().volume(cube), "rms_amplitude", window=44, taper=False)
    np.testing.assert_allclose(found, plain + 0 * cube, rtol=1e-5)


@grids
def test_a_mute_or_a_gap_does_not_ring(grid):
    cube = np.cos(tone(grid, 25))
    cube[0, :, :83], cube[1, :, 140:170] = 0, np.nan
    live = np.nan_to_num(cube) != 0
    np.testing.assert_allclose(values(grid.volume(cube), "envelope")[live], 1, rtol=0.02)
    np.testing.assert_allclose(values(grid.volume(cube), "instantaneous_frequency")[live], 25, rtol=0.02)


def test_a_hard_bed_has_positive_impedance():
    times = np.arange(200) * 4.0
    squared = [(np.pi * 0.03 * (times - top)) ** 2 for top in (392, 408)]
    top, base = ((1 - 2 * each) * np.exp(-each) for each in squared)
    impedance = values(seisviz.from_array((top - base + 1e-6)[None, None]), "relative_impedance")
    assert impedance.argmax() == 100


def test_phase_keeps_its_range_between_samples():
    grid = Grid((4, 4, 120))
    volume = grid.volume(np.broadcast_to(np.cos(2 * np.pi * np.arange(120) / 10), grid.shape))
    phase = seisviz.attribute(volume, "instantaneous_phase")
    horizon = seisviz.Horizon(np.full((4, 4), 57.5 * 4), volume.geometry, "flat")
    np.testing.assert_allclose(seisviz.extract(phase, horizon), -90, atol=1)
    mean = seisviz.extract(phase, horizon, statistic="mean", window=8)
    np.testing.assert_allclose(mean, -90, atol=1)
