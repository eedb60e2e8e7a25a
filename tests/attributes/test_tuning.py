"""With settings fitted to the survey, noisy data show their geology at any sampling."""

import json

import numpy as np
import pytest
from field_data import both_samplings, noise, noisy, reflectors, ricker, rms, sized, tuned
from synthetics import GRIDS, Grid, angle_error, plane

import seisviz
from seisviz.attributes import measures
from seisviz.attributes.catalogue import catalogue


def along(grid, degrees):
    """Each trace's distance from the centre, so many degrees round from the direction of rising inlines."""
    north, east = grid.positions()
    toward = np.radians(grid.azimuth + degrees)
    return north * np.cos(toward) + east * np.sin(toward)


def decibels(before, after):
    return 20 * np.log10(rms(before) / rms(after))


@both_samplings
@pytest.mark.parametrize("ratio", [2, 5])
def test_frequency_noise_and_dip_are_measured(sampling, ratio):
    grid = sized(sampling, 700, 700, 800)
    found = measures.measure(noisy(grid, plane(20, grid.azimuth), ratio))
    assert found.frequency == pytest.approx(31, rel=0.15)
    assert found.signal_to_noise == pytest.approx(ratio, rel=0.25)
    assert found.steepest_dip == pytest.approx(20, abs=2) and not found.has_trend
    assert f"Dominant frequency {found.frequency:.0f} Hz" in str(found)


@pytest.mark.parametrize("name", catalogue())
def test_every_attribute_has_a_repeatable_fit_of_plain_values(name):
    grid = GRIDS["mirrored in depth"]
    cube = grid.cube(plane(8, 70)) + noise(grid, 3)
    settings = seisviz.tune(grid.volume(cube), name)
    assert settings == seisviz.tune(grid.volume(cube * 2.0**-40), name) == json.loads(json.dumps(settings))
    assert np.isfinite(seisviz.attribute(grid.volume(cube), name, **settings)[10]).all()


@pytest.mark.parametrize("shape", [(1, 1, 1), (2, 2, 2), (1, 40, 50), (40, 1, 3), (6, 5, 1), (12, 12, 40)])
@pytest.mark.parametrize("fill", ["noise", 0.0, 7.0, np.nan])
def test_any_cube_can_be_fitted(shape, fill):
    cube = np.random.default_rng(0).normal(size=shape) if fill == "noise" else np.full(shape, fill)
    volume = seisviz.from_array(cube)
    for name in "coherence", "k1", "convergence", "structure_filter":
        np.testing.assert_array_equal(np.isfinite(tuned(volume, name)), np.isfinite(cube))
    assert str(measures.measure(volume))


def test_a_mistake_is_named():
    with pytest.raises(seisviz.SeisvizError, match="Did you mean 'coherence'"):
        seisviz.tune(Grid().survey(plane(0, 0)), "coherance")
    with pytest.raises(seisviz.SeisvizError, match="Expected a volume"):
        seisviz.tune(np.zeros((3, 3, 3)), "k1")


@both_samplings
@pytest.mark.parametrize("smear", [0, 0.6])
def test_a_noisy_plane_has_its_dip_and_no_curvature(sampling, smear):
    volume = noisy(sized(sampling, 900, 900, 500), plane(11, 40), 2, seed=1, smear=smear)
    assert rms(tuned(volume, "dip_magnitude") - 11) < 1
    assert rms(tuned(volume, "curvedness")) < 0.12


@both_samplings
def test_a_kilometre_fold_survives_the_smoothing(sampling):
    grid, turn = sized(sampling, 2000, 400, 400), 2 * np.pi / 1000
    wave = np.cos(turn * along(grid, 0))
    found = 2 * tuned(noisy(grid, lambda *_: 10 * wave, 2), "k_mean").mean(axis=2)
    inner, truth = abs(along(grid, 0)) < 750, -10_000 * turn**2 * wave
    assert 0.75 < found[inner] @ truth[inner] / (truth[inner] @ truth[inner]) < 1


@both_samplings
@pytest.mark.parametrize("dip", [35, 50, 60])
def test_steep_planes_are_followed_in_noise(sampling, dip):
    volume = noisy(sized(sampling, 600, 600, 500), plane(dip, 25), 4, seed=dip)
    assert rms(tuned(volume, "dip_magnitude") - dip) < 1
    assert rms(angle_error(tuned(volume, "dip_azimuth"), 25)) < 2


@both_samplings
def test_a_clean_hinge_stays_sharp(sampling):
    grid = sized(sampling, 500, 300, 300)
    slope = 1.5 * tuned(grid.volume(reflectors(grid, lambda *_: 0.18 * abs(along(grid, 0)))), "crossline_dip")
    wrong = abs(slope - 0.18 * np.sign(along(grid, 0))[..., None]) > 0.018
    assert (wrong.mean(axis=(1, 2)) > 0.05).sum() <= 1


@both_samplings
def test_each_side_of_an_unconformity_keeps_its_dip_in_noise(sampling):
    grid = sized(sampling, 600, 400, 600)
    below = grid.depths() > 0
    cube = np.where(below, reflectors(grid, plane(20, 70), 1), reflectors(grid, plane(0, 0), 2))
    error = abs(tuned(grid.volume(cube + noise(grid, 4)), "dip_magnitude") - 20 * below)
    assert np.median(error, axis=(0, 1))[abs(grid.depths()) > 75].max() < 1


@both_samplings
@pytest.mark.parametrize("seed", [0, 1, 3])
def test_a_small_fault_stands_out_of_the_noise(sampling, seed):
    grid = sized(sampling, 700, 400, 700)
    across = along(grid, 0) / grid.bin_size[0] - 0.5
    coherence = tuned(noisy(grid, lambda *at: plane(5, 40)(*at) + 6 * (across > 0), 4, seed), "coherence")
    assert (coherence[abs(across) < 1] < np.percentile(coherence[abs(across) > 4], 5)).mean() > 0.7


@both_samplings
@pytest.mark.parametrize(("turn", "throw"), [(0, 6), (45, 15)])
def test_the_structure_filter_gains_8_db_and_keeps_faults_and_channels(sampling, turn, throw):
    grid = sized(sampling, *[30 * sampling.bin_size[0]] * 2, 400)
    across = along(grid, turn) / grid.bin_size[0] - 0.1
    plain = reflectors(grid, lambda *at: plane(8, 40)(*at) + throw * (across > 0))
    clean, added = plain.copy(), noise(grid, 2)
    clean[:, 22:25] *= 1.5
    filtered = tuned(grid.volume(clean + added), "structure_filter")
    assert decibels(added, filtered - clean) > 8
    assert decibels(added[abs(across) < 1], (filtered - clean)[abs(across) < 1]) > 8
    strength = (filtered * plain).sum(axis=(0, 2)) / (plain * plain).sum(axis=(0, 2))
    assert (strength[22:25].mean() - strength[3:15].mean()) / 0.5 > 0.8


@both_samplings
def test_the_structure_filter_keeps_a_channel_that_is_one_reflector_thick(sampling):
    grid = sized(sampling, *[24 * sampling.bin_size[0]] * 2, 400)
    clean, channel = reflectors(grid, plane(0, 0)), np.zeros(grid.shape)
    channel[:, 11:14] = 3 * ricker(grid.depths() / 1.5)
    filtered = tuned(grid.volume(clean + channel + noise(grid, 2)), "structure_filter")
    assert np.vdot(filtered - clean, channel) / np.vdot(channel, channel) > 0.75


@pytest.mark.parametrize("kind", ["impedance", "offset"])
def test_a_cube_with_a_mean_shows_its_faults(kind):
    grid = Grid((21, 26, 120))
    seismic = reflectors(grid, lambda north, east: plane(8, 40)(north, east) + 15 * (east > 0))
    cube = 6000 + 200 * (seismic if kind == "offset" else np.cumsum(seismic, axis=2) + np.arange(120) / 20)
    volume = grid.volume(cube)
    assert seisviz.tune(volume, "coherence")["remove_trend"]
    assert np.median(np.asarray(seisviz.attribute(volume, "coherence"))[:, 12:14]) > 0.99
    coherence = tuned(volume, "coherence")
    assert np.median(coherence[:, 12:14]) < 0.85 and np.median(coherence[:, :9]) > 0.99
    assert np.median(abs(tuned(volume, "dip_magnitude") - 8)) < 0.1
    assert rms(tuned(volume, "structure_filter") - cube) < 0.05 * cube.std()


@both_samplings
@pytest.mark.parametrize("fitted", [False, True])
def test_confidence_tells_reflectors_from_noise(sampling, fitted):
    grid = sized(sampling, 800, 400, 300)
    clean = reflectors(grid, plane(11, 40))
    side = along(grid, 0)
    volume = grid.volume(np.where(side[..., None] > 0, noise(grid, 1), clean))
    confidence = (
        tuned(volume, "confidence") if fitted else np.asarray(seisviz.attribute(volume, "confidence"))
    )
    assert np.median(confidence[side < -200]) > 0.97 and np.median(confidence[side > 200]) < 0.35


def test_f3_shows_the_same_curvature_in_both_halves_of_its_spectrum(real_data):
    cube = np.load(real_data / "f3.npz")["amplitude"][20:180, 80:320].astype(np.float32)
    spectrum = np.fft.rfft(cube)
    power = np.cumsum((abs(spectrum) ** 2).mean(axis=(0, 1)))
    lower = power < power[-1] / 2
    settings = seisviz.tune(seisviz.from_array(cube, 25, 3.43, domain="depth"), "k_mean")
    halves = [
        seisviz.from_array(np.fft.irfft(spectrum * band, 255), 25, 3.43, domain="depth")
        for band in (lower, ~lower)
    ]
    first, second = (np.asarray(seisviz.attribute(half, "k_mean", **settings)).ravel() for half in halves)
    assert np.corrcoef(first, second)[0, 1] > 0.55
