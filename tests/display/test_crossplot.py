"""The density and the polygon of a crossplot, against NumPy and Matplotlib."""

import numpy as np
import pytest
from matplotlib.path import Path

from seisviz.display.crossplot import Stencil, cloud_of


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
@pytest.mark.parametrize("size", [900, 450_000])
def test_the_density_is_numpys(scale, size):
    x, noise = np.random.default_rng(0).normal(size=(2, size))
    x, y = np.float32([scale * x, 0.6 * x + 0.8 * noise])
    x[:5], y[5:9], y[9] = np.nan, np.nan, 1e9 if size > 1000 else 0
    cloud = cloud_of(x, y)
    twin = np.histogram2d(y[9:].astype(float), x[9:].astype(float), cloud.counts.shape, cloud.spans[::-1])[0]
    assert abs(cloud.counts - twin).sum() <= 2 and cloud.total == size - 9
    assert cloud.spans[1][1] < 7 and cloud.counts.sum() >= 0.9999 * cloud.total


def test_the_correlation_is_pearsons():
    x, noise = np.random.default_rng(0).normal(size=(2, 450_000)).astype(np.float32)
    assert cloud_of(1e-12 * x, 0.6 * x + 0.8 * noise).correlation == pytest.approx(0.6, abs=0.005)


@pytest.mark.parametrize("levels", [7, 255, 700])
def test_values_in_steps_draw_no_stripes(levels):
    steps = np.resize(np.arange(levels, dtype=np.float32) * np.float32(3.43) + 1005, levels * 300)
    columns = cloud_of(steps, np.random.default_rng(0).random(steps.size, np.float32)).counts.sum(axis=0)
    assert len(set(columns[:-1])) == 1 and columns.sum() == steps.size


@pytest.mark.parametrize("value", [0, 7, -1e30, np.nan])
def test_a_constant_or_empty_layer_is_counted(value):
    cloud = cloud_of(np.full(50, value, np.float32), np.arange(50, dtype=np.float32))
    assert cloud.counts.sum() == cloud.total == (0 if np.isnan(value) else 50) and np.isnan(cloud.correlation)


@pytest.mark.parametrize("seed", range(5))
def test_a_stencil_holds_what_its_polygon_does(seed):
    random, scale = np.random.default_rng(seed), np.array([1e-9, 300])
    turns = np.sort(random.uniform(0, 2 * np.pi, 9))
    corners = random.uniform(0.3, 1, (9, 1)) * np.c_[np.cos(turns), np.sin(turns)]
    points = random.uniform(-1.5, 1.5, (20_000, 2))
    held = Stencil(tuple(map(tuple, corners * scale)), "#00ff00").holds(*(points * scale).T)
    assert (held != Path(corners).contains_points(points)).mean() < 0.003
