"""Fault surfaces and their throw, against cubes whose faults are known."""

import threading

import numpy as np
import pytest
from faulted import Slip, faulted

import seisviz
from seisviz.interpret.faults import crests, finding
from seisviz.survey.errors import Cancelled
from seisviz.survey.progress import cancellable
from seisviz.survey.region import Region

SHAPE, MIDDLE = (48, 56, 70), (24, 28, 35)


@pytest.mark.parametrize(("seed", "period"), [(21, 8), (22, 8), (23, 14)])
def test_each_fault_is_one_surface_with_its_throw(seed, period):
    cube = faulted(seed, period=period)
    faults = seisviz.find_faults(cube.volume())
    score = cube.score(faults)
    assert score["f1"] > 0.9 and score["throw"] < 0.7
    assert sorted(score["pieces"])[:2] == [1, 1] and max(score["pieces"]) <= 2
    assert [each.area for each in faults] == sorted((each.area for each in faults), reverse=True)
    assert len({each.name for each in faults}) == len(faults)


@pytest.mark.parametrize("throw", [6, -4])
def test_angles_and_throw_are_true_on_a_mirrored_grid_in_time(throw):
    cube = faulted(5, SHAPE, [Slip(MIDDLE, 120, 62, throw)], folding=1.5)
    volume = cube.volume((25, 15), 4, "time", azimuth=70, mirrored=True, first_sample=800)
    (found,), (true,) = seisviz.find_faults(volume, velocity=3000), cube.surfaces(volume.geometry)
    assert found.dip_azimuth == pytest.approx(true.dip_azimuth, abs=2)
    assert found.dip == pytest.approx(true.dip, abs=2)
    assert found.area == pytest.approx(true.area, rel=0.2)
    assert np.nanmedian(found.throw) == pytest.approx(4 * throw, abs=1.5)
    facets = found.facets()
    assert np.percentile(np.abs(facets @ found.normal) / np.linalg.norm(facets, axis=1), 5) > 0.97


def test_crossing_and_parallel_faults_stay_apart():
    slips = [Slip((24, 18, 35), 90, 75, 4), Slip((24, 34, 35), 90, 75, 5), Slip(MIDDLE, 10, 70, 5)]
    cube = faulted(6, SHAPE, slips)
    faults = seisviz.find_faults(cube.volume())
    assert len(faults) == 3 and cube.score(faults)["pieces"] == [1, 1, 1]


@pytest.mark.parametrize("ratio", [2, 100])
def test_noise_mutes_edges_and_holes_grow_none(ratio):
    cube = faulted(7, faults=0, signal_to_noise=ratio).amplitude
    assert seisviz.find_faults(seisviz.from_array(cube)) == []
    i, j, k = np.indices(cube.shape)
    cube[(k < 0.9 * j - 20) | ((i > 50) & (k < 40))] = 0
    cube[10:30, 12:20] = cube[40] = cube[i + j > 110] = np.nan
    assert seisviz.find_faults(seisviz.from_array(cube)) == []


@pytest.mark.parametrize("value", [0, np.nan])
def test_an_empty_cube_has_none(value):
    assert seisviz.find_faults(seisviz.from_array(np.full((9, 12, 5), value))) == []


def test_tiles_change_nothing_and_a_box_bounds_the_result(monkeypatch):
    volume = faulted(8, SHAPE, 2).volume()
    whole, fractions = seisviz.find_faults(volume), []
    monkeypatch.setattr(crests, "_TILE", (20, 30, 20))
    tiled = seisviz.find_faults(
        seisviz.from_array(volume.array, 12.5, 10, domain="depth"), progress=fractions.append
    )
    assert whole and [each.key for each in tiled] == [each.key for each in whole]
    assert fractions == sorted(fractions) and fractions[-1] == 1 and len(fractions) > 4
    box = Region((5, 8, 11), (40, 45, 60))
    points = np.concatenate([each.indices for each in finding.find_faults(volume, {}, box)])
    assert (points >= box.start).all() and (points < box.stop).all()


def test_a_fault_is_whole_across_districts(monkeypatch):
    cube = faulted(9, (80, 80, 50), [Slip((40, 38, 25), 80, 70, 5), Slip((30, 40, 25), 140, 62, 4)])
    monkeypatch.setattr(finding, "_DISTRICT_NODES", 1)
    score = cube.score(seisviz.find_faults(cube.volume()))
    assert score["pieces"] == [1, 1] and score["f1"] > 0.97


def test_the_halves_of_a_scissor_fault_are_one():
    halves = [Slip((along, 24, 30), 90, 90, throw, half_length=26) for along, throw in ((14, 5), (58, -5))]
    (fault,) = seisviz.find_faults(faulted(10, (72, 48, 60), halves).volume())
    assert fault.throw.min() < -30 and fault.throw.max() > 30


def test_it_can_be_cancelled():
    stop = threading.Event()
    with cancellable(stop), pytest.raises(Cancelled):
        seisviz.find_faults(faulted(8, SHAPE, 2).volume(), progress=lambda fraction: stop.set())


def test_a_line_and_a_wrong_parameter_are_refused():
    with pytest.raises(seisviz.SeisvizError, match="thinned_fault_likelihood"):
        seisviz.find_faults(seisviz.from_array(np.ones((1, 50, 50))))
    with pytest.raises(seisviz.SeisvizError, match="fault_dip_min"):
        seisviz.find_faults(seisviz.from_array(np.ones((9, 9, 9))), fault_dip_min=95)
