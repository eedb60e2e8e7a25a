"""The derivative operators, and the kernel that applies them."""

import numpy as np
import pytest
from synthetics import Grid

from seisviz.attributes.catalogue import declaration
from seisviz.attributes.common.axis_filters import even_and_odd
from seisviz.attributes.common.operators import operator_table
from seisviz.attributes.curvature.derivatives import lateral_derivative


def derivative(bin_size=(25, 25), **given):
    geometry = Grid(shape=(200, 300, 1), bin_size=bin_size).volume(np.zeros((200, 300, 1))).geometry
    return lateral_derivative(geometry, declaration("k1").settings(given)), geometry


def responses(table, k):
    """Of the low-pass and the derivative, at radians per trace."""
    phases = np.outer(k, np.arange(len(table)))
    return 2 * np.cos(phases) @ table[:, 0] - table[0, 0], 2 * np.sin(phases) @ table[:, 1]


@pytest.mark.parametrize(
    ("given", "taps"),
    [({"alpha": 1}, [0, 1 / 2]), ({"derivative": "fourth_order"}, [0, 2 / 3, -1 / 12])],
    ids=["central", "fourth order"],
)
def test_the_classic_differences(given, taps):
    for table in derivative(**given)[0].tables:
        assert table[:, 1] == pytest.approx(taps, abs=1e-6)


@pytest.mark.parametrize(
    "given",
    [{"alpha": 0.25}, {"alpha": 0.5}, {"alpha": 0.8}, {"alpha": 1}]
    + [{"derivative": "torreao_amaral", "derivative_length": length} for length in (2, 5)],
    ids=str,
)
def test_both_axes_peak_at_the_wavelength_that_the_panel_shows(given):
    operator, geometry = derivative((12.5, 25), **given)
    shown = declaration("k1").parameter("wavelength").stand_in(declaration("k1").settings(given), geometry)
    k = np.linspace(0.01, np.pi, 2000)
    for table, spacing in zip(operator.tables, geometry.bin_metres, strict=True):
        low_pass, slope = responses(table, k)
        assert 2 * np.pi * spacing / k[slope.argmax()] == pytest.approx(shown, rel=0.1)
        assert (low_pass[0], slope[0] / k[0]) == pytest.approx((1, 1), abs=0.01)
        assert np.abs(k * low_pass - slope)[: slope.argmax()].max() < 0.08 * slope.max()


@pytest.mark.parametrize("alpha", [1.25, 2])
def test_above_alpha_one_the_energy_is_that_of_the_central_difference(alpha):
    operator, _ = derivative(alpha=alpha)
    assert np.linalg.norm(operator.gain * operator.tables[0][:, 1]) == pytest.approx(0.5)


def twin(line, table):
    """The low-pass and derivative at the middle of `line`, with a fitted line in its gaps."""
    x, live = np.arange(len(line)) - len(table) + 1, np.isfinite(line)
    even, odd, weight = table[np.abs(x)].T.astype(float)
    if not live[len(table) - 1]:
        return np.nan, np.nan
    fit = np.polyfit(x[live], line[live], min(live.sum() - 1, 1), w=np.sqrt(weight[live]))
    filled = np.where(live, line, np.polyval(fit, x))
    return even @ filled, odd * np.sign(x) @ filled


@pytest.mark.parametrize("axis", [0, 1, 2])
@pytest.mark.parametrize("shape", [(11, 13, 41), (9, 10, 9)])
def test_the_kernel_matches_its_twin_across_gaps(axis, shape):
    random = np.random.default_rng(axis)
    cube = random.standard_normal(shape).astype(np.float32)
    cube[random.random(shape) < 0.1] = np.nan
    table = operator_table("fractional", 0.9, 1.0, 100)
    windows = np.lib.stride_tricks.sliding_window_view(cube, 2 * len(table) - 1, axis)
    expected = np.moveaxis(np.apply_along_axis(twin, -1, windows, table), -1, 0)
    np.testing.assert_allclose(even_and_odd(cube, axis, table), expected, atol=2e-5)


@pytest.mark.parametrize("axis", [0, 1])
def test_along_dip_the_kernel_reads_a_sheared_cube_as_if_it_were_flat(axis):
    table, shift, margin = operator_table("fractional", 0.9, 1.0, 100), 1.3, 6
    index = np.indices((12, 15, 33))
    across, level = index[axis], index[2] - shift * index[axis]
    cube = (0.1 * across * level).astype(np.float32)
    inner = np.s_[4:-4, :, margin:-margin] if axis == 0 else np.s_[:, 4:-4, margin:-margin]
    smooth, slope = even_and_odd(cube, axis, table, shifts=np.full_like(cube[inner], shift))
    np.testing.assert_allclose(smooth, cube[inner], atol=1e-4)
    np.testing.assert_allclose(slope, 0.1 * level[inner], atol=1e-4)
