"""Mutes, padding and the ends of the record are not geology, whatever the settings."""

import numpy as np
import pytest
from field_data import both_samplings, reflectors, sized
from synthetics import Grid, plane

import seisviz

methods = pytest.mark.parametrize("method", ["scan", "correlation", "tensor", "instantaneous"])


def values(volume, name, **settings):
    return np.asarray(seisviz.attribute(volume, name, **settings))


def muted_plane(grid):
    north, east = grid.positions()
    mute = grid.depths() < (0.4 * north + 0.15 * east - 60)[..., None]
    return grid.volume(np.where(mute, 0, reflectors(grid, plane(11, 40)))), mute


@both_samplings
@methods
def test_parallel_layers_under_a_dipping_mute_do_not_converge(sampling, method):
    volume, mute = muted_plane(sized(sampling, 600, 600, 400))
    convergence = values(volume, "convergence", dip_method=method)
    assert convergence.max() < 0.2 and not convergence[mute].any()
    assert np.percentile(values(volume, "curvedness", dip_method=method)[~mute], 95) < 0.1


@pytest.mark.parametrize("method", ["principal_component", "adaptive", "mean", "median"])
def test_the_structure_filter_leaves_a_mute_silent(method):
    volume, mute = muted_plane(Grid((30, 26, 64)))
    assert {1, 2, 3} <= set(mute.sum(axis=2).ravel())
    filtered = values(volume, "structure_filter", method=method, passes=2)
    assert not filtered[mute].any()
    assert np.std((filtered - np.asarray(volume))[~mute]) < 0.1


@methods
@pytest.mark.parametrize("name", ["curvedness", "coherence", "convergence", "inline_gradient"])
def test_traces_of_zeros_are_neighbours_no_more_than_dead_ones(method, name):
    grid = Grid()
    cube, padding = grid.cube(plane(11, 40)), np.zeros(grid.shape[:2], bool)
    padding[:4] = padding[10:13, 8:15] = True
    zeros, dead = (
        values(grid.volume(np.where(padding[..., None], fill, cube)), name, dip_method=method)
        for fill in (0, np.nan)
    )
    np.testing.assert_array_equal(zeros[~padding], dead[~padding])
    assert (zeros[padding] == (name == "coherence")).all()
    if name == "curvedness":
        assert zeros.max() < 0.1


@both_samplings
@methods
def test_the_top_and_base_of_the_record_show_no_curvature(sampling, method):
    grid = sized(sampling, 500, 500, 300)
    curvedness = values(grid.volume(reflectors(grid, plane(12, 40))), "curvedness", dip_method=method)
    assert max(curvedness[..., :8].max(), curvedness[..., -8:].max()) < 0.1


def test_chance_zeros_in_coarse_data_are_no_mute():
    cube = np.round(2 * Grid().cube(plane(11, 40)))
    assert (cube == 0).mean() > 0.15
    assert np.median(abs(values(Grid().volume(cube), "dip_magnitude")[cube == 0] - 11)) < 1
