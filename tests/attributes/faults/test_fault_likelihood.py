"""The fault attributes, against cubes whose faults are known."""

import numpy as np
import pytest
from faulted import Slip, faulted, inside

import seisviz
from seisviz.engine.cache import cache

NAMES = ("fault_likelihood", "thinned_fault_likelihood", "fault_strike", "fault_dip")
SHAPE = (48, 52, 64)
MIDDLE = (24, 26, 32)


def values(volume, name, **settings):
    return np.asarray(seisviz.attribute(volume, name, **seisviz.tune(volume, name) | settings))


def on_faults(cube, number=0):
    points, _, numbers = cube.truth
    return tuple(
        np.rint(points[inside(points, cube.amplitude.shape, 12) & (numbers == number)]).astype(int).T
    )


@pytest.mark.parametrize(("ratio", "period", "least"), [(4, 8, 0.93), (1.5, 8, 0.83), (4, 15, 0.9)])
def test_thinned_faults_lie_on_the_true_ones(ratio, period, least):
    cube = faulted(11, signal_to_noise=ratio, period=period)
    thinned = values(cube.volume(), "thinned_fault_likelihood")
    assert cube.image_f1(thinned) > least
    assert (thinned > 0.4).mean() < 0.06


@pytest.mark.parametrize(
    ("facing", "grid"),
    [
        (20, {"bin_size": (25, 12.5), "azimuth": 33, "sample_interval": 8}),
        (
            250,
            {"bin_size": (18, 25), "azimuth": 205, "mirrored": True, "domain": "time", "sample_interval": 8},
        ),
    ],
)
def test_strike_and_dip_are_true_angles(facing, grid):
    cube = faulted(1, SHAPE, [Slip(MIDDLE, facing, 65, 5)], signal_to_noise=6)
    volume = cube.volume(**grid)
    # Three points of the plane on the map, worked out without the product's angles.
    points = cube.sheets[0][0][[0, -1, 0], [0, 0, -1]]
    x, y = volume.geometry.to_map(points[:, 0], points[:, 1])
    corners = np.c_[x, y, points[:, 2] * (12 if "domain" in grid else 8)]
    east, north, down = np.cross(corners[1] - corners[0], corners[2] - corners[0])
    strike, dip = np.degrees([np.arctan2(east, north), np.arctan2(np.hypot(east, north), abs(down))])
    miss = (values(volume, "fault_strike")[on_faults(cube)] - strike) % 180 - 90
    assert np.median(np.abs(miss)) < 3
    assert np.median(np.abs(values(volume, "fault_dip")[on_faults(cube)] - dip)) < 4


def test_ranges_of_strike_and_dip_leave_other_faults_out():
    cube = faulted(2, SHAPE, [Slip(MIDDLE, 90, 85, 5), Slip(MIDDLE, 0, 55, 5)], signal_to_noise=6)

    def found(**limits):
        likelihood = values(cube.volume(), "fault_likelihood", **limits)
        return [bool(np.median(likelihood[on_faults(cube, number)]) > 0.55) for number in (0, 1)]

    assert found() == [True, True]
    assert found(fault_strike_min=160, fault_strike_max=20) == [True, False]
    assert found(fault_strike_min=70, fault_strike_max=110) == [False, True]
    assert found(fault_dip_max=55) == [False, True]
    with pytest.raises(seisviz.SeisvizError, match="Swap"):
        found(fault_dip_min=80, fault_dip_max=40)


def holed(slips):
    cube = faulted(3, (40, 44, 60), slips).amplitude
    i, j, k = np.indices(cube.shape)
    cube[k < 4 + 0.6 * j] = 0
    cube[10:18, 12:20] = cube[30] = cube[i + j > 70] = np.nan
    return cube


def test_mutes_holes_and_edges_are_not_faults():
    cube = holed([])
    for name in NAMES:
        result = values(seisviz.from_array(cube), name)
        np.testing.assert_array_equal(np.isnan(result), np.isnan(cube))
        assert "likelihood" not in name or 0 <= np.nanmin(result) < np.nanmax(result) < 0.45


@pytest.mark.parametrize("name", NAMES)
def test_neither_cuts_nor_gain_change_the_values(name):
    cube = holed(2)
    attribute = seisviz.attribute(seisviz.from_array(cube), name)
    whole = np.asarray(attribute)
    for cut in np.s_[7], np.s_[:, 43], np.s_[..., 31], np.s_[5:23, 9:14, 17:59], (21, 22, 40):
        cache.clear()
        np.testing.assert_array_equal(attribute[cut], whole[cut])
    for gain in 2.0**-40, 2.0**40:
        scaled = seisviz.attribute(seisviz.from_array(cube * np.float32(gain)), name)[20]
        assert np.nanpercentile(np.abs(scaled - whole[20]), 99) < 1e-2


def test_a_2d_line_shows_its_fault():
    cube = faulted(4, (1, 80, 80), [Slip((0, 40, 40), 90, 70, 5)], signal_to_noise=8)
    section = values(cube.volume(), "thinned_fault_likelihood")[0, :, 15:65]
    true = 40 + (np.arange(15, 65) - 40) / np.tan(np.radians(70))
    assert np.median(np.abs(section.argmax(axis=0) - true)) < 1
