"""Spectral decomposition and balancing, on tones, a wedge and a Ricker band."""

from dataclasses import replace

import numpy as np
import pytest
from field_data import both_samplings, noise, reflectors, ricker, rms, tuned
from synthetics import GRIDS, Grid, plane

import seisviz
from seisviz.attributes.measures import measure
from seisviz.attributes.trace.parameters import blend_frequencies

grids = pytest.mark.parametrize("grid", [replace(g, shape=(2, 3, 400)) for g in GRIDS.values()], ids=GRIDS)


def values(volume, name, **settings):
    return np.asarray(seisviz.attribute(volume, name, **settings))


def tone(grid, frequency):
    turns = frequency * np.arange(grid.shape[2]) * grid.sample_interval / 1000
    return grid.volume(np.broadcast_to(3 * np.cos(2 * np.pi * turns + 1), grid.shape))


@grids
@pytest.mark.parametrize("frequency", [9, 27.3, 66])
def test_a_tone_is_found_with_its_amplitude(grid, frequency):
    volume = tone(grid, frequency)
    np.testing.assert_allclose(values(volume, "spectral_magnitude", frequency=frequency), 3, rtol=0.01)
    assert values(volume, "spectral_magnitude", frequency=frequency / 2).max() < 0.03
    np.testing.assert_allclose(values(volume, "peak_frequency"), frequency, rtol=0.02)
    np.testing.assert_allclose(values(volume, "peak_magnitude"), 3, rtol=0.02)


@both_samplings
@pytest.mark.parametrize("frequency", [12, 45])
def test_a_magnitude_is_that_of_a_gaussian_band(sampling, frequency):
    grid = replace(sampling, shape=(2, 3, 700))
    cube = reflectors(grid, plane(8, 40)) + noise(grid, 2)
    hertz = np.fft.fftfreq(700, grid.sample_interval / 1000)
    twin = abs(np.fft.ifft(np.fft.fft(cube) * 2 * np.exp(-0.5 * ((hertz / frequency - 1) / 0.25) ** 2)))
    found = values(grid.volume(cube), "spectral_magnitude", frequency=frequency)
    assert rms((found - twin)[..., 120:-120]) < 0.005 * rms(twin)


@both_samplings
def test_the_peak_follows_the_tuning_thickness_of_a_wedge(sampling):
    grid = replace(sampling, shape=(1, 15, 301))
    times, thickness = grid.depths() / 1.5, np.linspace(8, 22, 15)[:, None]
    wedge = grid.volume((ricker(times + thickness / 2) - ricker(times - thickness / 2) + 1e-6)[None])
    assert (np.diff(values(wedge, "peak_frequency")[0, :, 150]) < 0).all()
    # With a flat spectrum, a bed is brightest where it is half a period thick.
    flat = [np.sinc(0.2 * (times + side * thickness / 2)) for side in (1, -1)]
    wedge = grid.volume((flat[0] - flat[1] + 1e-6)[None])
    for frequency in 25, 36, 50:
        brightest = values(wedge, "spectral_magnitude", frequency=frequency)[0, :, 150].argmax()
        assert thickness[brightest, 0] == pytest.approx(500 / frequency, abs=1.1)


@pytest.mark.parametrize("name", ["spectral_magnitude", "peak_frequency", "relative_impedance"])
@pytest.mark.parametrize("frequency", [125, 900])
def test_a_frequency_at_or_past_nyquist_is_refused_with_the_limit(name, frequency):
    parameter = "frequency" if name == "spectral_magnitude" else "lowest_frequency"
    with pytest.raises(seisviz.SeisvizError, match="Nyquist frequency, 125 Hz"):
        seisviz.attribute(Grid().survey(plane(0, 0)), name, **{parameter: frequency})


def half_amplitude_width(cube):
    power = np.convolve((abs(np.fft.rfft(cube)) ** 2).mean(axis=(0, 1)), np.hanning(9), "same")
    return (power > power.max() / 4).sum()


@both_samplings
@pytest.mark.parametrize("fitted", [False, True])
def test_balancing_widens_a_ricker_band(sampling, fitted):
    grid = replace(sampling, shape=(12, 12, round(1600 / sampling.sample_interval)))
    cube = noise(grid, 1)
    balanced = (tuned if fitted else values)(grid.volume(cube), "spectral_balance")
    assert half_amplitude_width(balanced) > 1.3 * half_amplitude_width(cube)


def test_balancing_moves_no_reflector_and_keeps_lateral_changes():
    grid = Grid((8, 8, 300))
    cube = reflectors(grid, plane(0, 0))
    cube[:4] *= 2
    balanced = values(grid.volume(cube), "spectral_balance")
    np.testing.assert_allclose(balanced[0], 2 * balanced[7], atol=1e-5)
    assert np.correlate(balanced[0, 0], cube[0, 0], "full").argmax() == 299


@both_samplings
@pytest.mark.parametrize("ratio", [2, 100])
def test_a_blend_spans_the_surveys_band(sampling, ratio):
    grid = replace(sampling, shape=(20, 20, 300))
    low, middle, high = blend_frequencies(measure(grid.volume(noise(grid, 1) + noise(grid, ratio, seed=3))))
    assert 14 <= low <= 23 and 28 <= middle <= 36 and 42 <= high <= 55
