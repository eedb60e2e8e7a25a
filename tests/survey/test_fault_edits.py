"""Sticks, merging and splitting, on planes whose areas are known."""

import numpy as np
import pytest

import seisviz
from seisviz.display.stereonet import great_circle, on_net
from seisviz.survey.fault_edits import merged, separate_parts, split_at
from seisviz.survey.fault_sticks import from_sticks, sticks_of

GEOMETRY = seisviz.from_array(np.zeros((60, 60, 60)), (20, 10), 10, domain="depth").geometry
AREA = 800 * 500


def stick(inline, points=3):
    """On a plane that strikes north, and goes 300 m east for 400 m down."""
    return np.linspace((inline, 11, 100), (inline, 41, 500), points)


def surface():
    picked = from_sticks([stick(inline, 5) for inline in range(1, 42, 10)], GEOMETRY, "plane")
    return picked.changed(sticks=(), throw=picked.points[:, 0])


@pytest.mark.parametrize("seed", range(5))
def test_sticks_make_one_surface_in_any_order_and_direction(seed):
    random = np.random.default_rng(seed)
    sticks = [
        stick(inline, random.integers(2, 7))[:: random.choice([1, -1])] for inline in (1, 5, 21, 30, 41)
    ]
    on_a_slice = [(1, 26, 300), (41, 26, 300)]
    fault = from_sticks([*(sticks[each] for each in random.permutation(5)), on_a_slice], GEOMETRY, "f")
    assert (fault.area, fault.length, fault.dip_azimuth) == pytest.approx((AREA, 800, 90))
    assert fault.dip == pytest.approx(np.degrees(np.arctan2(4, 3)))


def test_a_surface_is_cut_into_sticks_that_make_it_again():
    sticks = sticks_of(surface())
    assert all(np.ptp(each[:, 0]) == 0 for each in sticks)
    assert from_sticks(sticks, GEOMETRY, "f").area == pytest.approx(AREA)


@pytest.mark.parametrize(("axis", "value", "share"), [(0, 15, 0.35), (0, 11, 0.25), (2, 220, 0.3)])
def test_a_split_cuts_along_the_slice_and_a_merge_loses_nothing(axis, value, share):
    large, small = split_at(surface(), axis, value)
    assert (large.area, small.area) == pytest.approx((AREA * (1 - share), AREA * share))
    assert small.points[:, axis].max() == pytest.approx(value)
    np.testing.assert_allclose(small.throw, small.points[:, 0], rtol=1e-6)
    whole = merged([small.changed(name="other"), large])
    assert (whole.name, whole.area) == ("plane", pytest.approx(AREA))
    assert [each.area for each in separate_parts(whole)] == pytest.approx([large.area, small.area])


def test_sticks_stay_sticks():
    fault = from_sticks(map(stick, (1, 11, 21, 31, 41)), GEOMETRY, "f")
    parts = split_at(fault, 0, 25)
    assert [len(each.sticks) for each in parts] == [3, 2]
    assert merged(parts).area == pytest.approx(AREA)


def test_a_split_that_would_do_nothing_says_why():
    with pytest.raises(seisviz.SeisvizError, match="does not cross"):
        split_at(surface(), 0, 50)
    with pytest.raises(seisviz.SeisvizError, match="one piece"):
        separate_parts(surface())


def test_a_pole_plots_opposite_the_dip_and_its_plane_toward_it():
    fault = surface()
    assert on_net(fault.normal) == pytest.approx([-np.sqrt(2) * np.sin(np.radians(fault.dip / 2)), 0])
    deepest = np.sqrt(2) * np.sin(np.radians(15))
    np.testing.assert_allclose(great_circle(90, 60)[::20], [(0, 1), (deepest, 0), (0, -1)], atol=1e-9)
