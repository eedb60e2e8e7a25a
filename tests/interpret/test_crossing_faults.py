"""Tracking across faults, filling, and mending."""

import functools

import numpy as np
import pytest
from faulted import Slip, faulted
from scipy.ndimage import map_coordinates

import seisviz
from seisviz.interpret.horizons.repair import picked, retracked, snapped
from seisviz.survey.errors import SeisvizError
from seisviz.survey.horizon import Horizon
from seisviz.survey.horizon_edits import erased_inside, thickness

ROW, COLUMN = np.indices((48, 60))


@functools.cache
def one_fault(throw=9, period=8.0, folding=1.0):
    """Its strongest reflector near the middle, as samples, and a seed on it."""
    made = faulted(5, (48, 60, 90), [Slip((24, 30, 45), 90, 72, throw)], 6, period, folding)
    volume = made.volume((12.5, 18), azimuth=33, mirrored=True)
    k = 35 + np.abs(made.amplitude[24, 8, 35:55]).argmax()
    truth = (made.age < made.age[24, 8, k]).sum(axis=2) - 0.5
    return volume, made.surfaces(volume.geometry), truth, (25, 9, 10.0 * k)


@pytest.mark.parametrize("throw, period", [(9, 8), (-7, 8), (16, 14)])
def test_a_fault_is_crossed_by_its_throw(throw, period):
    volume, faults, truth, seed = one_fault(throw, period)
    found = seisviz.track(volume, [seed], faults=faults)
    error = np.abs(found.samples - truth)
    assert np.mean(error[:, 42:] < 2) > 0.95 and np.mean(error > 3) < 0.03


@pytest.mark.parametrize("seed", [11, 12])
def test_one_click_filled_gets_most_of_a_faulted_cube(seed):
    made = faulted(seed, (64, 72, 80))
    volume, k = made.volume(), 25 + np.abs(made.amplitude[8, 8, 25:55]).argmax()
    whole = seisviz.track(volume, (9, 9, 10 * k), faults=made.surfaces(volume.geometry)).filled()
    ages = map_coordinates(made.age, [*np.indices(whole.shape), whole.samples], order=1, mode="nearest")
    assert np.mean(np.abs(ages - ages[8, 8]) < 2) > 0.85


@pytest.mark.parametrize("hole", [abs(COLUMN - 30) < 12, COLUMN > 20], ids=["a gap", "a whole block"])
def test_filling_steps_at_a_fault_and_never_ramps(hole):
    volume, faults, truth, _ = one_fault(folding=0)
    gapped = Horizon(np.where(hole, np.nan, 10 * truth), volume.geometry)
    # The true fault's mesh stops short of the outermost inlines.
    whole, clear = gapped.filled(faults), (abs(COLUMN - 30) > 3) & (abs(ROW - 23.5) < 21)
    assert (
        np.abs(whole.samples - truth)[clear].max() < 2 < np.abs(gapped.filled().samples - truth)[clear].max()
    )
    assert np.abs(np.diff(whole.samples))[3:-3].max(axis=1).min() > 6
    np.testing.assert_array_equal(whole.is_filled, hole)
    np.testing.assert_array_equal(whole.unfilled().z, gapped.z)
    assert (whole.confidence[hole] == 0).all()


def test_filling_carries_a_plane_on_and_stops_at_the_surveys_outline():
    volume, _, _, seed = one_fault(1)
    plane = Horizon(300 + 3 * ROW - 2 * COLUMN, volume.geometry)
    np.testing.assert_allclose(plane.changed(np.where(ROW < 9, plane.z, np.nan)).filled(), plane, atol=0.01)
    corner, island = ROW + COLUMN > 90, np.hypot(ROW - 10, COLUMN - 30) < 4
    ragged = seisviz.from_array(np.where((corner | island)[..., None], np.nan, volume.array), 12.5, 10)
    np.testing.assert_array_equal(np.isnan(seisviz.track(ragged, seed).filled()), corner)
    for point, words in [
        ((11, 31, 400), "inline 11, crossline 31, 400 ms, which is on a dead trace"),
        ((49, 3, 400), "inline 49, crossline 3, 400 ms is outside the survey"),
        ((1, 2), "one or more"),
    ]:
        with pytest.raises(SeisvizError, match=words):
            seisviz.track(ragged, [point])


def test_tracking_again_keeps_what_was_drawn_and_leaves_out_what_was_erased():
    volume, faults, truth, seed = one_fault()
    first, start = seisviz.track(volume, seed, faults), np.array([[24, 8, seed[2] / 10]])
    assert np.nanmin(first.confidence) > 0.5 and np.nanmax(first.confidence) < 1
    drawn = picked(volume, first, [(12, j, 5.0) for j in range(60)])
    cut = erased_inside(drawn, [(29.5, 1.5), (40.5, 1.5), (40.5, 12.5), (29.5, 12.5)])
    again = retracked(volume, cut, start, "nearest", 0.8, faults)
    assert (again.z[12] == 50).all() and np.isfinite(again.z[:12, :20]).mean() > 0.95
    assert np.isnan(again.z[30:41, 2:13]).all() and np.isfinite(again.z[41:, :13]).all()
    reseeded = retracked(volume, again, np.array([*start, (35, 6, truth[35, 6])]), "nearest", 0.8, faults)
    np.testing.assert_array_equal(reseeded.z[30:41, 2:13], first.z[30:41, 2:13])


def test_an_imported_horizon_snaps_to_the_nearest_event():
    volume, faults, _, seed = one_fault()
    exact = seisviz.track(volume, seed, faults)
    rough = Horizon(exact.z + np.random.default_rng(0).uniform(-12, 15, exact.shape), volume.geometry)
    miss = np.abs(snapped(volume, rough).z - exact.z)
    assert np.array_equal(np.isnan(miss), np.isnan(exact.z)) and np.nanpercentile(miss, 99) < 0.1


def test_horizons_that_cross_are_named_with_the_place():
    top = Horizon(300 + 0 * ROW, one_fault()[0].geometry, "Top")
    base = top.changed(top.z + 40, name="Base")
    assert (thickness(base, top) == 40).all()
    with pytest.raises(
        SeisvizError, match="cross on 1 of.* inline 4, crossline 8, where 'Top' is 60 m too deep"
    ):
        thickness(top, base.changed(base.z - 100 * ((ROW == 3) & (COLUMN == 7))))
