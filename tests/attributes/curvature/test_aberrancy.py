"""Aberrancy, Euler curvature and amplitude curvature, on surfaces whose derivatives are known."""

from dataclasses import replace

import numpy as np
import pytest
from field_data import both_samplings, noisy, sized, tuned
from synthetics import GRIDS, angle_error, plane, quadric

import seisviz
from seisviz.attributes.curvature.flexure_kernel import total_aberrancy

grids = pytest.mark.parametrize("grid", [replace(g, shape=(45, 57, 40)) for g in GRIDS.values()], ids=GRIDS)
MIDDLE = np.s_[19:26, 25:32, 12:28]


def middle(volume, name, **settings):
    return seisviz.attribute(volume, name, **settings)[MIDDLE]


def toward(azimuth, north, east):
    return north * np.cos(np.radians(azimuth)) + east * np.sin(np.radians(azimuth))


@grids
@pytest.mark.parametrize("azimuth", [20, 135, 290])
@pytest.mark.parametrize("settings", [{}, {"wavelength": 300, "dip_method": "correlation"}], ids=str)
def test_a_cubic_flexure_has_its_third_derivative_and_faces_its_downthrown_side(grid, azimuth, settings):
    # 2/km^2. It steps down toward the azimuth: it is steepest in the middle, and flattens on both sides.
    volume = grid.survey(lambda *at: 0.1 * toward(azimuth, *at) - 2e-6 / 6 * toward(azimuth, *at) ** 3)
    assert np.median(middle(volume, "aberrancy", **settings)) == pytest.approx(2, rel=0.1)
    assert np.median(angle_error(middle(volume, "aberrancy_azimuth", **settings), azimuth)) < 3


def test_a_sphere_has_no_aberrancy_on_its_flank():
    x, y = np.random.default_rng(0).uniform(-0.6, 0.6, (2, 50))
    w = 1 / np.sqrt(1 - x * x - y * y)
    surface = x * w, y * w, w + x * x * w**3, x * y * w**3, w + y * y * w**3
    xxx, xxy = 3 * x * w**3 + 3 * x**3 * w**5, y * w**3 + 3 * x * x * y * w**5
    yyy, xyy = 3 * y * w**3 + 3 * y**3 * w**5, x * w**3 + 3 * y * y * x * w**5
    slopes = list(np.float32([xxx, xxy, xxy, xyy, xyy, yyy]))
    assert abs(total_aberrancy(np.float32(surface), slopes, np.eye(2))).max() < 1e-5


def test_the_kernel_sums_the_extrema_that_numpy_finds():
    cubics = np.random.default_rng(0).normal(size=(4, 500)).astype(np.float32)
    xxx, xxy, xyy, yyy = cubics
    found = total_aberrancy(np.zeros((5, 500), np.float32), [xxx, xxy, xxy, xyy, xyy, yyy], np.eye(2))
    for (a, b, c, d), vector in zip(cubics.T.astype(float), found.T, strict=True):
        roots = np.roots([c, 2 * b - d, a - 2 * c, -b])
        angles = np.arctan(roots[abs(roots.imag) < 1e-9].real)
        cos, sin = np.cos(angles), np.sin(angles)
        third = a * cos**3 + 3 * b * cos**2 * sin + 3 * c * cos * sin**2 + d * sin**3
        np.testing.assert_allclose(vector, [-third @ cos, -third @ sin], atol=5e-3)


@both_samplings
def test_a_small_flexure_stands_out_of_the_noise(sampling):
    grid = sized(sampling, 2000, 700, 300)
    across = toward(grid.azimuth, *grid.positions())
    volume = noisy(grid, lambda *_: 6 * np.tanh(across / 100), 3)
    strength, on = tuned(volume, "aberrancy"), abs(across) < 30
    assert np.median(strength[on]) > 3 * np.median(strength[abs(across) > 600])
    assert np.median(angle_error(tuned(volume, "aberrancy_azimuth")[on], grid.azimuth)) < 10


@grids
@pytest.mark.parametrize("azimuth", [30, 75, 120, 345])
def test_euler_curvature_turns_between_the_principal_ones(grid, azimuth):
    turn = np.radians(azimuth - 30)
    found = middle(grid.survey(quadric(0.5, -0.2, strike=30)), "k_euler", azimuth=azimuth)
    assert np.median(found) == pytest.approx(0.5 * np.cos(turn) ** 2 - 0.2 * np.sin(turn) ** 2, abs=0.01)


@grids
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("dip", [0, 12])
def test_a_bright_stripe_is_positive_and_a_dim_one_negative(grid, sign, dip):
    # A tone of unit RMS, whose gain bends by 1/km^2 across the stripe.
    north, east = grid.positions()
    layers = 2**0.5 * np.cos(2 * np.pi * (grid.depths() - plane(dip, 100)(north, east)[..., None]) / 35)
    volume = grid.volume(layers * (1 - sign * toward(50, north, east)[..., None] ** 2 / 2e6))
    across, along = (middle(volume, name, window=70, wavelength=200) for name in ("e_pos", "e_neg")[::sign])
    assert np.median(across) == pytest.approx(sign, abs=0.1) and abs(np.median(along)) < 0.1
