"""Multispectral coherence, and where `tune` chooses it."""

from dataclasses import replace

import numpy as np
import pytest
from field_data import both_samplings, noise, reflectors, tuned
from synthetics import GRIDS, Grid, plane

import seisviz


def white(grid, signal_to_noise):
    return np.random.default_rng(0).normal(size=grid.shape) / signal_to_noise


@pytest.mark.parametrize("grid", GRIDS.values(), ids=GRIDS)
def test_a_dipping_plane_is_continuous(grid):
    coherence = seisviz.attribute(grid.survey(plane(12, 40)), "coherence", multispectral=True)
    assert np.median(np.asarray(coherence)) > 0.995


def test_a_break_in_a_weak_band_shows():
    grid = Grid((9, 12, 200))
    seconds, side = np.arange(200) * 0.004, np.where(np.arange(12) < 6, 1, -1)[:, None]
    cube = np.cos(2 * np.pi * 15 * seconds) + 0.3 * side * np.cos(2 * np.pi * 50 * seconds)
    volume = grid.volume(np.broadcast_to(cube, grid.shape))
    plain, banded = (
        seisviz.attribute(volume, "coherence", multispectral=on, dip_method="none")[4, 5, 100]
        for on in (False, True)
    )
    assert banded < 0.8 < 0.9 < plain


@both_samplings
def test_it_is_chosen_in_white_noise_only(sampling):
    grid = replace(sampling, shape=(20, 20, 250))
    clean = reflectors(grid, plane(5, 40))
    cubes = clean + white(grid, 2), clean + noise(grid, 2), clean + white(grid, 12), clean
    chosen = [seisviz.tune(grid.volume(cube), "coherence")["multispectral"] for cube in cubes]
    assert chosen == [True, False, False, False]


def test_it_lifts_a_small_fault_out_of_white_noise():
    grid = Grid((12, 24, 125))
    cube = reflectors(grid, lambda north, east: 6 * (east > 0)) + white(grid, 1.5)
    plain, banded = (
        (each[:, 11:13] < np.percentile(each[:, :8], 10)).mean()
        for each in (tuned(grid.volume(cube), "coherence", multispectral=on) for on in (False, True))
    )
    assert banded > plain + 0.1
