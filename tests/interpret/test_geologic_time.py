import functools
import threading

import numpy as np
import pytest
from faulted import faulted
from strata_scores import age_misfit
from synthetics import GRIDS, quadric

import seisviz
from seisviz.engine.budget import budget
from seisviz.interpret.datums import flattened_on, shown_samples, true_sample
from seisviz.interpret.horizons import stored_levels
from seisviz.interpret.horizons.coarse_grid import grid_for
from seisviz.survey.errors import Cancelled, SeisvizError
from seisviz.survey.horizon import Horizon
from seisviz.survey.progress import cancellable


@pytest.fixture(autouse=True)
def private_copies(tmp_path, monkeypatch):
    monkeypatch.setattr(stored_levels, "cache_folder", lambda: tmp_path)


@functools.cache
def folded(name="rotated in time"):
    grid, surface = GRIDS[name], quadric(0.5, -0.8, 30)
    return grid.survey(surface), surface(*grid.positions()) / grid.sample_metres


@pytest.mark.parametrize("name", GRIDS)
def test_its_levels_are_the_folded_beds_and_flatten_them(name):
    volume, relief = folded(name)
    age = seisviz.geologic_time(volume)
    assert (np.diff(age[:, :, :]) > 0).all()
    level = float(volume.z[30])
    assert np.std(age.horizon(level).samples - relief) < 0.15 < np.std(relief) / 5
    np.testing.assert_allclose(seisviz.extract(age, age.horizon(level)), level, atol=0.2)
    flat = flattened_on(volume, age)[:, :, 12:52]
    assert flat.std(axis=(0, 1)).mean() < 0.2 * flat.std()
    assert shown_samples(age, 3, 20, true_sample(age, 3, 20, 30.0)) == pytest.approx(30, abs=1e-3)


@pytest.mark.parametrize("seed, period", [(21, 8), (22, 8), (23, 14)])
def test_it_is_within_two_samples_in_a_faulted_noisy_cube(seed, period):
    made = faulted(seed, period=period)
    volume = made.volume()
    assert (
        age_misfit(seisviz.geologic_time(volume, faults=made.surfaces(volume.geometry))[:, :, :], made.age)
        < 2
    )


def test_it_is_constant_on_a_horizon_even_against_the_seismic():
    volume, relief = folded()
    tilted = Horizon(volume.geometry.z.value(30 + relief + np.linspace(-3, 3, 26)), volume.geometry, "Top")
    assert np.ptp(seisviz.extract(seisviz.geologic_time(volume, horizons=[tilted]), tilted)) < 2
    other = Horizon(volume.geometry.z.value(30 + relief), volume.geometry, "Base")
    with pytest.raises(SeisvizError, match="cross on .* inline"):
        seisviz.geologic_time(volume, horizons=[tilted, other])


def test_dead_traces_and_mutes_do_not_bend_it():
    volume, relief = folded()
    cube = volume.array.copy()
    cube[8:12, 10:15], cube[:, :9, :14] = np.nan, 0
    age = seisviz.geologic_time(GRIDS["rotated in time"].volume(cube))
    np.testing.assert_array_equal(np.isnan(age[:, :, :]), np.isnan(cube))
    assert np.nanstd(age.horizon(140).samples - relief) < 0.25
    with pytest.raises(SeisvizError, match="no reflections"):
        seisviz.geologic_time(seisviz.from_array(np.zeros((9, 9, 40))))


def test_it_is_kept_on_disk_and_computed_again_if_the_copy_is_damaged_or_gone():
    volume, _ = folded()

    def run():
        fractions = []
        age = seisviz.geologic_time(volume, progress=fractions.append)
        assert fractions == sorted(fractions) and fractions[-1] == 1
        return age[:, :, :].tobytes(), len(fractions) > 1, stored_levels.path_of(age.key)

    values, computed, path = run()
    assert computed and run()[:2] == (values, False)
    path.write_bytes(path.read_bytes()[:-9] + b"123456789")
    assert run()[:2] == (values, True)
    path.unlink()
    assert run()[:2] == (values, True)


def test_cancelling_leaves_no_file(tmp_path):
    stop = threading.Event()
    with cancellable(stop), pytest.raises(Cancelled):
        seisviz.geologic_time(folded()[0], progress=lambda done: done > 0.5 and stop.set())
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_a_small_budget_makes_the_grid_coarser():
    volume = faulted(21).volume()
    roomy = grid_for(volume)
    budget.memory = 8 * 10**6
    assert grid_for(volume).spacing > roomy.spacing
