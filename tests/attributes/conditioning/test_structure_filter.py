import numpy as np
import pytest
from scipy import ndimage
from synthetics import GRIDS, Grid, plane

import seisviz
from seisviz.engine.graph import voxels_computed

METHODS = ["principal_component", "mean", "median", "alpha_trim"]
BESIDE_FAULT = np.s_[:, 12:14]


def filtered(volume, **settings):
    return np.asarray(seisviz.attribute(volume, "structure_filter", **settings))


def faulted(grid, metres=20.0):
    throw = metres * (np.arange(grid.shape[1])[:, None] >= 13)
    return grid.cube(lambda north, east: plane(10, 70)(north, east) + throw)


def noise(shape, band_limited=False):
    values = np.random.default_rng(1).normal(size=shape)
    if band_limited:
        values = ndimage.gaussian_filter1d(values, 0.8) - ndimage.gaussian_filter1d(values, 4)
    return 0.35 * values / values.std()


def gain(before, after):
    return 10 * np.log10(np.mean(before**2) / np.mean(after**2))


@pytest.mark.parametrize("grid", GRIDS.values(), ids=GRIDS)
@pytest.mark.parametrize("band_limited", [False, True])
@pytest.mark.parametrize("method", METHODS)
def test_one_pass_removes_noise_and_keeps_the_fault(grid, method, band_limited):
    clean, added = faulted(grid), noise(grid.shape, band_limited)
    left = filtered(grid.volume(clean + added), method=method) - clean
    assert gain(added, left) > 5
    assert gain(added[BESIDE_FAULT], left[BESIDE_FAULT]) > 3


@pytest.mark.parametrize("metres", [7.0, 10.0])
@pytest.mark.parametrize("method", METHODS)
def test_a_fault_of_under_two_samples_is_not_smoothed_over(method, metres):
    grid = Grid()
    clean, added = faulted(grid, metres), noise(grid.shape)
    left = filtered(grid.volume(clean + added), method=method) - clean
    assert gain(added[BESIDE_FAULT], left[BESIDE_FAULT]) > 3


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("traces", [3, 5])
def test_clean_data_pass_through_up_to_edges_and_holes(method, traces):
    grid = GRIDS["rotated in time"]
    clean = grid.cube(plane(10, 70))
    clean[5:8, 5:9] = clean[14, 20, 30] = np.nan
    change = filtered(grid.volume(clean), method=method, window_traces=traces) - clean
    assert np.nanstd(change) < 0.02
    assert np.nanmax(abs(change[..., 6:-6])) < 0.25


def test_only_the_principal_component_keeps_a_one_trace_lineament():
    grid = Grid()
    clean = grid.cube(plane(8, 70))
    marked = clean.copy()
    marked[:, 13] *= 1.6

    def kept(method):
        line = filtered(grid.volume(marked), method=method)[:, 13]
        return (np.vdot(line, clean[:, 13]) / np.vdot(clean[:, 13], clean[:, 13]) - 1) / 0.6

    assert kept("principal_component") > 0.97
    assert kept("mean") < 0.4
    assert kept("median") < 0.05


def test_the_median_removes_spikes():
    grid = Grid()
    clean = grid.cube(plane(8, 70))
    spikes = 15.0 * (np.random.default_rng(2).random(grid.shape) < 0.002)
    left = filtered(grid.volume(clean + spikes), method="median") - clean
    assert np.median(abs(left[spikes > 0])) < 0.1
    assert gain(spikes, left) > 15


def test_passes_repeat_the_filter_and_reuse_its_results():
    grid = Grid()
    clean = faulted(grid)
    volume = grid.volume(clean + noise(grid.shape))
    once = seisviz.attribute(volume, "structure_filter")
    first = np.asarray(once)
    before = voxels_computed["structure_filter"]
    twice = filtered(volume, passes=2)
    assert voxels_computed["structure_filter"] - before == clean.size
    assert np.array_equal(twice, filtered(once))
    assert gain(first - clean, twice - clean) > 0.5


def test_the_edge_threshold_leaves_discontinuities_alone():
    grid = Grid()
    volume = grid.volume(faulted(grid) + 0.4 * noise(grid.shape))
    coherence, protected = (
        np.asarray(seisviz.attribute(volume, "coherence")),
        filtered(volume, edge_threshold=0.9),
    )
    edges, smooth = coherence <= 0.9, coherence > 0.96
    assert edges[BESIDE_FAULT].mean() > 0.8 and smooth.mean() > 0.8
    assert np.array_equal(protected[edges], np.asarray(volume)[edges])
    assert np.allclose(protected[smooth], filtered(volume)[smooth], atol=1e-6)
