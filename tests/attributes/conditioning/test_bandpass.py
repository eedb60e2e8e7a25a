import numpy as np
import pytest

import seisviz
from seisviz.engine.cache import cache
from seisviz.survey.errors import SeisvizError

CORNERS = {"low_cut": 10, "low_pass": 20, "high_pass": 50, "high_cut": 70}


def bandpass(cube, corners=CORNERS, **layout):
    return seisviz.attribute(seisviz.from_array(cube, **layout), "bandpass", **corners)


@pytest.mark.parametrize(("domain", "interval"), [("time", 4), ("time", 2), ("depth", 5)])
def test_each_frequency_is_scaled_by_the_trapezoid_and_not_shifted(domain, interval):
    frequencies = np.arange(0, 100, 2.5)
    waves = np.cos(2 * np.pi * np.outer(frequencies, np.arange(401) * interval / 1000) + 0.7)
    out = bandpass(waves[None], domain=domain, sample_interval=interval)[0]
    gains = np.interp(frequencies, list(CORNERS.values()), [0, 1, 1, 0])
    assert np.abs(out - gains[:, None] * waves)[:, 160:240].max() < 0.03


def test_a_bias_goes_even_at_the_ends_of_the_record():
    assert np.abs(np.asarray(bandpass(np.full((2, 3, 50), 100.0)))).max() < 1e-3


def test_a_band_that_holds_everything_changes_nothing():
    cube = np.random.default_rng(0).standard_normal((2, 3, 40))
    out = bandpass(cube, {"low_cut": 0, "low_pass": 0, "high_pass": 200, "high_cut": 300})
    np.testing.assert_allclose(np.asarray(out), cube, atol=1e-6)


@pytest.mark.parametrize("samples", [1, 2, 30, 200])
def test_gaps_and_mutes_are_kept_and_the_cut_does_not_matter(samples):
    cube = np.random.default_rng(1).standard_normal((3, 4, samples))
    cube[0, 1] = cube[1, 1, 20:23] = np.nan
    cube[2, 2, 5:15] = 0
    volume = bandpass(cube)
    whole = np.asarray(volume)
    assert (np.isnan(whole) == np.isnan(cube)).all() and not whole[cube == 0].any()
    for sample in {0, samples // 2, samples - 1}:
        cache.clear()
        np.testing.assert_array_equal(volume[:, :, sample], whole[:, :, sample])


def test_impossible_bands_are_refused():
    cube = np.zeros((1, 1, 9))
    with pytest.raises(SeisvizError, match="out of order: low_cut=30, low_pass=20"):
        bandpass(cube, CORNERS | {"low_cut": 30})
    with pytest.raises(SeisvizError, match="nothing above 125 Hz"):
        bandpass(cube, dict(zip(CORNERS, (130, 140, 150, 160), strict=True)))
