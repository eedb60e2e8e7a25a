import numpy as np
import pytest
from synthetics import GRIDS, Grid, angle_error, quadric

import seisviz
from seisviz.engine.graph import voxels_computed

grids = pytest.mark.parametrize("grid", GRIDS.values(), ids=GRIDS)


def of_horizon(grid, surface, name, holes=(), **settings):
    """With exact dips, so that only the derivative is tested."""
    cube = np.ones(grid.shape, np.float32)
    for hole in holes:
        cube[hole] = np.nan
    volume = grid.volume(cube)
    picks = seisviz.Horizon(
        surface(*grid.positions()) / grid.sample_metres * grid.sample_interval, volume.geometry
    )
    return np.asarray(seisviz.attribute(volume, name, dip_method="horizon", horizon=picks, **settings))[
        ..., 0
    ]


def resized(grid, *shape):
    return Grid(shape, grid.bin_size, grid.azimuth, grid.mirrored, grid.domain, grid.sample_interval)


@grids
@pytest.mark.parametrize("wavelength", [100, 400, 900, 2000, 5000])
def test_it_is_exact_on_a_quadric_up_to_edges_and_holes(grid, wavelength):
    grid, holes = resized(grid, 70, 90, 2), [np.s_[20:35, 30:50], np.s_[:10, :25], np.s_[50]]
    # The picks' own dips are one-sided on the outermost traces.
    holes += [np.s_[0], np.s_[-1], np.s_[:, 0], np.s_[:, -1]]
    found = {
        name: of_horizon(grid, quadric(0.3, -0.1, 20), name, holes, wavelength=wavelength)
        for name in ("k_pos", "k_neg", "k2_strike")
    }
    live = np.isfinite(found["k_pos"])
    assert live.sum() == 68 * 88 - 15 * 20 - 9 * 24 - 88
    assert abs(found["k_pos"][live] - 0.3).max() < 0.003 and abs(found["k_neg"][live] + 0.1).max() < 0.003
    assert angle_error(found["k2_strike"][live], 20, 180).max() < 2


@grids
@pytest.mark.parametrize("wavelength", [350, 700, 1500])
@pytest.mark.parametrize("ratio", [1 / 6, 1, 1.6])
def test_its_response_is_that_of_a_gaussian_derivative(grid, wavelength, ratio):
    fold = max(wavelength * ratio, 250)
    grid, turn = resized(grid, 190, 230, 1), 2 * np.pi / fold
    north, east = grid.positions()
    wave = np.cos(turn * (0.6 * north + 0.8 * east))
    found = -2 * of_horizon(grid, lambda *_: 1e-5 / turn**2 * wave, "k_mean", wavelength=wavelength) / 0.01
    inner = np.s_[60:-60, 70:-70]
    share = np.vdot(found[inner], wave[inner]) / np.vdot(wave[inner], wave[inner])
    assert share == pytest.approx(np.exp(-0.5 * (wavelength / fold) ** 2), abs=0.04)
    assert (found[inner] - share * wave[inner]).std() < 0.02


@pytest.mark.parametrize("method", ["scan", "correlation"])
def test_a_long_wavelength_keeps_a_fold_and_drops_its_ripples(method):
    grid = Grid((260, 12, 48))
    north = grid.positions()[0][50:-50, 6]
    waves = {
        length: height * np.cos(2 * np.pi * north / length) for length, height in ((2400, 30), (250, 1.5))
    }
    volume = grid.survey(lambda x, _: 30 * np.cos(2 * np.pi * x / 2400) + 1.5 * np.cos(2 * np.pi * x / 250))
    found = 2 * seisviz.attribute(volume, "k_mean", wavelength=1500, dip_method=method)[50:-50, 6, 24]
    truths = np.column_stack([-1000 * (2 * np.pi / length) ** 2 * wave for length, wave in waves.items()])
    fold, ripples = np.linalg.lstsq(truths, found)[0]
    assert fold > 0.75 and abs(ripples) < 0.01


@grids
@pytest.mark.parametrize("wavelength", [300, 1500])
@pytest.mark.parametrize("method", ["scan", "correlation"])
def test_convergence_reads_a_fan_at_any_wavelength(grid, wavelength, method):
    grid = resized(grid, 40, 50, 80)
    volume = grid.volume(grid.layers(lambda north, east, depth: depth * 4000 / (north + 4000)))
    settings = {"wavelength": wavelength, "dip_method": method}
    assert seisviz.attribute(volume, "convergence", **settings)[20, 25, 40] == pytest.approx(0.25, rel=0.06)
    assert angle_error(seisviz.attribute(volume, "convergence_azimuth", **settings)[20, 25, 40], 180) < 3


def test_it_replaces_alpha_and_reuses_the_dips():
    volume = Grid().survey(quadric(0.5, 0.5))
    first = seisviz.attribute(volume, "k1", wavelength=1000, alpha=2)
    assert first.key == seisviz.attribute(volume, "k1", wavelength=1000).key and first.unit == "1/km"
    assert "wavelength=1000" in first.recipe[-1] and "alpha" not in first.recipe[-1]
    np.asarray(first)
    before = voxels_computed.copy()
    np.asarray(seisviz.attribute(volume, "k1", wavelength=1100))
    assert not {"dip", "dip moments"} & (voxels_computed - before).keys()


@pytest.mark.parametrize("name", ["k1", "convergence"])
def test_a_wavelength_that_the_survey_cannot_show_is_refused(name):
    volume = Grid().survey(quadric(0, 0))
    with pytest.raises(seisviz.SeisvizError, match="25 m apart.*Give 100 m or more"):
        seisviz.attribute(volume, name, wavelength=40)
    for wrong in 0, 6000, np.nan, "long":
        with pytest.raises(seisviz.SeisvizError, match="wavelength cannot be"):
            seisviz.attribute(volume, name, wavelength=wrong)
