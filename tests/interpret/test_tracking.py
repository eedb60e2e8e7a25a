import threading

import numpy as np
import pytest
from demo_cube import demo_volume
from horizon_samples import volume_of, watch_reads

import seisviz
from seisviz.demo.maps import poor_data
from seisviz.demo.survey import demo_horizons
from seisviz.interpret.extraction import extract
from seisviz.interpret.horizons.tracking import track
from seisviz.survey.errors import Cancelled, SeisvizError
from seisviz.survey.horizon import Horizon
from seisviz.survey.progress import cancellable

SHAPE = (70, 83, 120)
ROW, COLUMN = np.indices(SHAPE[:2])
FOLD = 40 + 0.23 * ROW + 4 * np.sin(COLUMN / 9)
# Beds a wavelength apart, so that a fault of that throw sets one peak against another.
BEDS = {-19: 0.7, -12: -0.9, -7.5: 0.8, 0: 1.0, 7.5: 0.5, 11: -1.0, 18: -0.6, 23: 0.8}


def layered(surface, samples=SHAPE[2], scale=1.0, noise=0.03, clip=np.inf, dead=False):
    below = np.arange(samples) - surface[..., None]
    squares = {bed: (0.5 * (below - bed)) ** 2 for bed in BEDS}
    cube = sum(BEDS[bed] * (1 - 2 * square) * np.exp(-square) for bed, square in squares.items())
    cube = np.clip(cube + np.random.default_rng(0).normal(0, noise, cube.shape), -clip, clip)
    cube[np.broadcast_to(dead, surface.shape)] = np.nan
    return volume_of(lambda i, j, k: scale * cube, cube.shape)


def seed_on(surface, i=30, j=20, miss=0.8):
    return i, j, surface[i, j] + miss


@pytest.mark.parametrize("name", ["Above channel", "Below channel", "Top carbonate"])
def test_a_demo_horizon_is_recovered_from_one_seed_without_jumping_its_faults(name):
    truth = demo_horizons()[name].samples
    found = track(demo_volume(), seed_on(truth, 110, 150))
    error = np.abs(found.samples - truth)
    assert np.mean(error[poor_data() == 0] < 0.5) > 0.95
    assert np.nanmax(error) < 2
    assert np.mean(np.abs(found.filled().samples - truth) < 2) > 0.99


@pytest.mark.parametrize("clicks", [[(40, 60), (110, 150), (190, 220)], [(110, 40), (110, 140), (110, 240)]])
def test_three_clicks_follow_the_unconformity_and_not_the_beds_that_it_cuts(clicks):
    truth = demo_horizons()["Unconformity"]
    found = seisviz.track(demo_volume(), [(1200 + i, 3400 + j, truth[i, j]) for i, j in clicks])
    assert np.mean(np.abs(found.samples - truth.samples) < 2) > 0.85


@pytest.mark.parametrize(
    "scale, event", [(1e-12, "peak"), (1e12, "nearest"), (-1, "trough"), (-1, "nearest")]
)
def test_picks_snap_between_samples_at_any_scale_and_polarity(scale, event):
    found = track(layered(FOLD, scale=scale), seed_on(FOLD), event=event)
    np.testing.assert_allclose(found.samples, FOLD, atol=0.2)


def test_clipped_peaks_and_dead_traces():
    dead = (np.abs(ROW - 40) < 5) & (np.abs(COLUMN - 62) < 9)
    found = track(layered(FOLD, clip=0.6, dead=dead), seed_on(FOLD))
    np.testing.assert_allclose(found.samples, np.where(dead, np.nan, FOLD), atol=0.5)
    assert np.nanstd(found.samples - FOLD) < 0.14, "picks on whole and half samples alone would give 0.144"


def test_a_padded_record_has_no_peak_in_its_padding():
    sinking = 60 + 0.5 * COLUMN
    cube = layered(sinking).array
    cube[..., 90:] = cube[..., 90, None]
    found = track(volume_of(lambda i, j, k: cube, SHAPE), seed_on(sinking)).samples
    assert np.isfinite(found[sinking < 85]).all() and np.nanmax(np.abs(found - sinking)) < 0.5


def test_steep_dip_is_followed_out_of_the_record_reading_only_its_slabs():
    steep = 330 - 2.2 * np.indices((9, 200))[1]
    volume = layered(steep, 700)
    reads = watch_reads(volume)
    found = track(volume, seed_on(steep, 4, 20)).samples
    np.testing.assert_allclose(found[steep > 12], steep[steep > 12], atol=0.3)
    assert np.nanmax(np.abs(found - steep)) < 1
    assert sum(region.size for region in reads) < 0.4 * volume.array.size


@pytest.mark.parametrize("throw", [1, 2, 3, -3])
def test_a_throw_under_half_a_wavelength_is_crossed_on_the_right_bed_or_not_at_all(throw):
    surface = FOLD + throw * (COLUMN > 35 + 0.3 * ROW)
    error = np.abs(track(layered(surface), seed_on(surface)).samples - surface)
    assert np.isfinite(error[:, :35]).all() and np.nanmax(error) < 0.2


@pytest.mark.parametrize("throw", [5, 7.5, -7.5, 12])
def test_a_fault_stops_tracking_until_a_seed_is_added_beyond_it(throw):
    beyond = COLUMN > 35 + 0.3 * ROW
    surface = FOLD + throw * beyond
    volume = layered(surface)
    near = track(volume, seed_on(surface))
    np.testing.assert_allclose(near.samples, np.where(beyond, np.nan, surface), atol=0.2)
    both = track(volume, seed_on(surface, 10, 70), near)
    np.testing.assert_allclose(both.samples, surface, atol=0.2)
    np.testing.assert_array_equal(both.z[~beyond], near.z[~beyond])


def test_noise_stops_tracking_and_a_lower_limit_extends_it():
    volume = layered(FOLD, noise=np.where(COLUMN < 50, 0.03, 0.27)[..., None])
    strict = track(volume, seed_on(FOLD), min_coherence=0.95)
    assert np.isfinite(strict.z[:, :50]).all() and np.isnan(strict.z[:, 52:]).all()
    loose = track(volume, seed_on(FOLD), Horizon(strict.z, volume.geometry, "Top"), min_coherence=0.6)
    assert np.mean(np.abs(loose.samples - FOLD)[:, 52:] < 1) > 0.8 and loose.name == "Top"


def test_mistakes_are_named():
    volume = layered(FOLD, dead=ROW == 0)
    other = Horizon(volume.geometry.z.value(FOLD + 23), volume.geometry)
    for seed, keywords, cause in [
        ((70, 0, 40), {}, "outside the survey"),
        ((5, 5, np.nan), {}, "outside the survey"),
        ((0, 5, 40), {}, "no peak or trough"),
        (seed_on(FOLD), {"event": "peek"}, "Did you mean 'peak'"),
        (seed_on(FOLD), {"min_coherence": 80}, "0 to 1"),
        (seed_on(FOLD), {"existing": other}, "already picked"),
    ]:
        with pytest.raises(SeisvizError, match=cause):
            track(volume, seed, **keywords)


def test_tracking_reports_progress_and_can_be_cancelled():
    volume, fractions, stop = layered(FOLD), [], threading.Event()
    track(volume, seed_on(FOLD), progress=fractions.append)
    assert fractions == sorted(fractions) and 0 < fractions[0] < fractions[-1] == 1
    with cancellable(stop), pytest.raises(Cancelled):
        track(volume, seed_on(FOLD), progress=lambda fraction: stop.set())


def test_the_strong_trough_of_f3_is_the_same_from_distant_seeds(real_data):
    volume = seisviz.from_array(np.load(real_data / "f3.npz")["amplitude"], 25, 3.43, domain="depth")
    first, second = (track(volume, seed, event="trough") for seed in [(200, 300, 229), (80, 100, 187)])
    assert np.isfinite(first.z[:200, :350]).mean() > 0.97
    assert np.mean((np.abs(first.samples - second.samples) < 0.5)[np.isfinite(first.z)]) > 0.98
    assert np.nanmedian(extract(volume, first)) < -100
