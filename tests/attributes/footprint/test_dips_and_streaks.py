"""The fitted footprint filter: stripes that share their wavenumber with reflectors, and uneven streaks."""

from dataclasses import replace

import numpy as np
import pytest
from field_data import rms
from synthetics import GRIDS, Grid, plane, quadric, reflections

import seisviz
from seisviz.survey.region import Region

SHAPE = (52, 60, 90)
GRID = Grid(shape=SHAPE)
ROW, COLUMN, SAMPLE = np.indices(SHAPE)
NOISE = 0.2 * np.random.default_rng(1).standard_normal(SHAPE)
STRIPES = 0.4 * np.cos(2 * np.pi * ROW / 6 + 1) * reflections(6 * SAMPLE, 3)
BY_LINE = 0.2 * np.stack([reflections(6 * np.arange(SHAPE[2]), 100 + line) for line in range(60)])
STREAKS = BY_LINE[ROW, SAMPLE], BY_LINE[COLUMN, SAMPLE]


def fitted(cube, grid=GRID, **given):
    volume = grid.volume(cube)
    return seisviz.attribute(volume, "footprint_filter", **seisviz.tune(volume, "footprint_filter") | given)


def decibels_gained(clean, footprint, grid=GRID, **given):
    """Geology that goes with the footprint counts against it."""
    return 20 * np.log10(rms(footprint) / rms(np.asarray(fitted(clean + footprint, grid, **given)) - clean))


@pytest.mark.parametrize("surface", [plane(12, 0), plane(20, 0), quadric(0.6, 0.6)], ids=["12", "20", "dome"])
def test_stripes_go_from_reflectors_that_share_their_wavenumber(surface):
    clean = GRID.cube(surface) + NOISE
    assert decibels_gained(clean, STRIPES) > 12
    assert decibels_gained(clean, STRIPES, spare_dips=False, streaks=False) < 12


@pytest.mark.parametrize("grid", [replace(grid, shape=SHAPE) for grid in GRIDS.values()], ids=GRIDS)
def test_oblique_stripes_go_on_any_grid(grid):
    stripes = 0.4 * np.cos(2 * np.pi * (0.15 * ROW - 0.11 * COLUMN)) * reflections(6 * SAMPLE, 3)
    assert decibels_gained(grid.cube(quadric(0.9, 0.7)) + NOISE, stripes, grid) > 12


@pytest.mark.parametrize("axis", [0, 1])
def test_streaks_go_and_a_fault_along_them_stays(axis):
    beyond = (ROW, COLUMN)[axis][..., :1] >= 26
    clean = GRID.cube(lambda north, east: plane(8, 50)(north, east) + 18 * beyond) + NOISE
    assert decibels_gained(clean, STREAKS[axis]) > 4
    assert abs(decibels_gained(clean, STREAKS[axis], streaks=False)) < 0.5
    before, after = (
        np.diff(np.asarray(cube), axis=axis).take(25, axis) for cube in (clean, fitted(clean + STREAKS[axis]))
    )
    assert (before * after).sum() / (before**2).sum() > 0.9


@pytest.mark.parametrize(
    "surface",
    [plane(20, 0), quadric(0.5, 0.5), lambda north, east: plane(8, 50)(north, east) + 20 * (east > 0)],
    ids=["steep", "dome", "fault"],
)
def test_clean_data_hardly_change(surface):
    cube = GRID.cube(surface)
    assert rms(np.asarray(fitted(cube)) - cube) < 0.02


def test_mutes_holes_cuts_and_scale_change_nothing():
    cube = (GRID.cube(plane(15, 10)) + NOISE + STRIPES + STREAKS[1]) * (SAMPLE > 8 + ROW // 4)
    cube[10:14, 20:23] = np.nan
    whole = np.asarray(fitted(cube))
    np.testing.assert_array_equal(np.isnan(whole), np.isnan(cube))
    assert not whole[cube == 0].any() and rms(np.nan_to_num(whole - cube)) > 0.2
    np.testing.assert_allclose(np.asarray(fitted(cube * 2.0**-40)) * 2.0**40, whole, atol=1e-3)
    cuts = [Region.whole(SHAPE).along(axis, 31, 32) for axis in range(3)]
    for cut in [*cuts, Region((40, 0, 60), (52, 7, 90))]:
        np.testing.assert_allclose(fitted(cube).read(cut), whole[cut.slices], atol=1e-5)


def test_f3_loses_its_streaks_and_keeps_the_rest(real_data):
    cube = np.load(real_data / "f3.npz")["amplitude"][200:330, 100:230, :88].astype(np.float32)
    after = fitted(cube, Grid(shape=cube.shape, domain="depth", sample_interval=3.43))[:, :, 10:26]
    before = cube[..., 10:26]

    def striping(values):
        return rms(np.diff(values, 2, axis=0).mean(axis=1))

    assert striping(after) < 0.5 * striping(before)
    assert rms(after - before) < 0.15 * rms(before)
