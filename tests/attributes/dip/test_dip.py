from dataclasses import replace

import numpy as np
import pytest
from field_data import SAMPLINGS, noisy, sized
from scipy import ndimage, optimize
from synthetics import GRIDS, Grid, angle_error, plane, quadric, reflections

import seisviz
from seisviz.attributes.common.reach import Aperture
from seisviz.attributes.dip.correlation_kernel import correlation_dips
from seisviz.engine.graph import steps_behind, voxels_computed

METHODS = ["scan", "correlation", "tensor", "instantaneous"]
grids = pytest.mark.parametrize("grid", GRIDS.values(), ids=GRIDS)


def values(volume, name, **settings):
    return np.asarray(seisviz.attribute(volume, name, **settings))


@grids
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("dip", "azimuth"), [(4, 310), (11, 70), (19, 168)])
def test_planes_read_their_dip_and_azimuth(grid, method, dip, azimuth):
    volume = grid.survey(plane(dip, azimuth))
    assert np.median(abs(values(volume, "dip_magnitude", dip_method=method) - dip)) < 0.15
    assert np.median(angle_error(values(volume, "dip_azimuth", dip_method=method), azimuth)) < 1


@pytest.mark.parametrize("method", METHODS)
def test_dip_holds_on_the_edges_and_beside_a_hole(method):
    grid = GRIDS["rotated in time"]
    cube = grid.cube(plane(11, 70))
    cube[8:12, 10:15] = np.nan
    error = abs(values(grid.volume(cube), "dip_magnitude", dip_method=method) - 11)
    for rim in error[0], error[:, -1], error[7, 10:15], error[8:12, 15]:
        assert np.median(rim) < 0.3


@pytest.mark.parametrize(("domain", "per_slope"), [("time", 2 / 3), ("depth", 1)])
def test_line_dips_have_their_sign_and_unit(domain, per_slope):
    # Inline numbers grow to the north and crossline numbers to the east.
    volume = Grid(bin_size=(20, 30), domain=domain).survey(lambda north, east: 0.1 * east - 0.2 * north)
    inline = seisviz.attribute(volume, "inline_dip")
    assert inline.unit == {"time": "ms/m", "depth": "m/m"}[domain]
    assert np.median(inline) == pytest.approx(0.1 * per_slope, rel=0.02)
    assert np.median(values(volume, "crossline_dip")) == pytest.approx(-0.2 * per_slope, rel=0.02)


def test_velocity_converts_time_and_leaves_depth_alone():
    time, depth = (Grid(domain=domain).survey(plane(10, 40)) for domain in ("time", "depth"))
    steeper = np.degrees(np.arctan(1.5 * np.tan(np.radians(10))))
    assert np.median(values(time, "dip_magnitude", velocity=4500)) == pytest.approx(steeper, abs=0.1)
    assert (
        seisviz.attribute(depth, "dip_magnitude", velocity=4500).key
        == seisviz.attribute(depth, "dip_magnitude").key
    )


def test_feet_are_converted():
    volume = Grid(domain="depth").survey(plane(10, 40))
    metric = volume.geometry
    volume.geometry = replace(metric, z_unit="ft", z=replace(metric.z, step=metric.z.step / 0.3048))
    assert np.median(values(volume, "dip_magnitude")) == pytest.approx(10, abs=0.1)
    assert np.median(values(volume, "inline_dip")) == pytest.approx(
        np.tan(np.radians(10)) * np.sin(np.radians(40)), rel=0.02
    )


@grids
@pytest.mark.parametrize("dip_max", [45, 60])
def test_a_wider_search_reaches_steep_flanks(grid, dip_max):
    volume = grid.survey(plane(33, grid.azimuth))
    assert np.median(values(volume, "dip_magnitude")) == pytest.approx(25, abs=0.1)
    assert np.median(abs(values(volume, "dip_magnitude", dip_max=dip_max) - 33)) < 0.1


@pytest.mark.parametrize("window", [5, 17, 35])
def test_any_dip_window_finds_the_plane(window):
    volume = GRIDS["rotated in time"].survey(plane(11, 70))
    assert np.median(abs(values(volume, "dip_magnitude", dip_window_samples=window) - 11)) < 0.1


@grids
def test_multiwindow_dip_is_true_beside_a_fault(grid):
    throw = 18.0 * (np.arange(grid.shape[1])[:, None] >= 13)
    volume = grid.volume(grid.cube(lambda north, east: plane(8, 70)(north, east) + throw))
    beside = np.s_[:, 12:14]
    assert np.median(abs(values(volume, "dip_magnitude")[beside] - 8)) < 0.1
    assert np.median(abs(values(volume, "dip_magnitude", multiwindow=False)[beside] - 8)) > 3
    coherence = values(volume, "coherence")
    assert np.median(coherence[beside]) < 0.9
    assert np.median(coherence[:, [11, 14]]) > 0.99


def test_the_candidates_leave_no_ripple_on_a_dome():
    grid = Grid((61, 9, 48))
    north, _ = grid.positions()
    slope = values(grid.survey(quadric(0.5, 0.5)), "crossline_dip")[1:-1, 4, 16:32] * 1.5
    assert abs(np.degrees(slope.mean(axis=1) - 0.0005 * north[1:-1, 4])).max() < 0.06
    assert np.allclose(np.gradient(slope.mean(axis=1), 0.025, axis=0), 0.5, rtol=0.03)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("shape", [(1, 30, 48), (30, 1, 48)])
def test_a_line_has_dip_along_itself_only(method, shape):
    volume = Grid(shape).survey(lambda north, east: 0.15 * (north + east))
    along, across = ("inline_dip", "crossline_dip")[:: 1 if shape[0] == 1 else -1]
    assert np.median(values(volume, along, dip_method=method)) == pytest.approx(0.1, rel=0.02)
    assert abs(values(volume, across, dip_method=method)).max() < 1e-6


def test_ties_go_to_zero_dip():
    assert values(seisviz.from_array(np.full((6, 7, 90), 3.0)), "dip_magnitude").max() < 0.01


@pytest.mark.parametrize("average", ["mean", "median", "alpha_trim"])
def test_smoothing_averages_the_live_components(average):
    cube = np.random.default_rng(0).normal(size=(9, 11, 20))
    cube[4, 5] = cube[0, :3] = np.nan
    volume = seisviz.from_array(cube)
    raw = values(volume, "inline_dip")
    smooth = values(volume, "inline_dip", dip_smoothing=average, dip_smoothing_radius=2)
    for i, j in np.argwhere(np.isfinite(cube[..., 0])):
        around = raw[max(i - 2, 0) : i + 3, max(j - 2, 0) : j + 3].reshape(-1, 20)
        around = np.sort(around[np.isfinite(around[:, 0])], axis=0)
        drop = {"mean": 0, "alpha_trim": len(around) // 4, "median": (len(around) - 1) // 2}[average]
        assert np.allclose(smooth[i, j], around[drop : len(around) - drop].mean(axis=0), atol=1e-6)


@grids
def test_shaded_relief_is_brightest_facing_the_sun(grid):
    volume = grid.survey(plane(15, 120))
    for sun, angle in [(120, 45 - 15), (300, 45 + 15)]:
        lit = values(volume, "shaded_relief", sun_azimuth=sun, sun_elevation=45, exaggeration=1)
        assert np.median(lit) == pytest.approx(np.cos(np.radians(angle)), abs=0.003)


@grids
def test_a_horizon_steers_coherence_and_gives_its_own_dip(grid):
    surface = plane(30, 200)
    volume = grid.survey(surface)
    picks = surface(*grid.positions()) / grid.sample_metres * grid.sample_interval
    picks[5:9, 5:9] = np.nan
    steering = {"dip_method": "horizon", "horizon": seisviz.Horizon(picks, volume.geometry)}
    picked = np.isfinite(picks)
    dip = values(volume, "dip_magnitude", **steering)
    assert np.allclose(dip[picked], 30, atol=0.01) and not dip[~picked].any()
    assert np.allclose(values(volume, "dip_azimuth", **steering)[picked], 200, atol=0.01)
    coherence = values(volume, "coherence", **steering)
    assert coherence[picked][:, 12:-12].min() > 0.99 > np.median(coherence[~picked])


def test_horizon_steering_needs_a_horizon_of_this_survey():
    volume, other = Grid().survey(plane(0, 0)), Grid((4, 5, 6)).survey(plane(0, 0))
    with pytest.raises(seisviz.SeisvizError, match="needs a horizon"):
        seisviz.attribute(volume, "coherence", dip_method="horizon")
    with pytest.raises(seisviz.SeisvizError, match="another survey"):
        horizon = seisviz.Horizon(np.zeros((4, 5)), other.geometry)
        seisviz.attribute(volume, "coherence", dip_method="horizon", horizon=horizon)


def test_neighbouring_depth_slices_share_one_scan():
    coherence = seisviz.attribute(Grid().survey(plane(5, 0)), "coherence")
    coherence[..., 27]
    before = voxels_computed["dip"]
    coherence[..., 28], coherence[..., 24]
    assert voxels_computed["dip"] == before


def test_a_large_depth_slice_is_read_in_bounded_pieces():
    volume = seisviz.from_array(np.broadcast_to(reflections(6.0 * np.arange(80)), (250, 260, 80)))
    reads, read = [], volume.read
    volume.read = lambda region: reads.append(region.size) or read(region)
    assert not seisviz.attribute(volume, "inline_dip").read(volume.geometry.region.along(2, 40, 41)).any()
    assert max(reads) <= 2_000_000


def test_attributes_share_their_dips():
    volume = Grid().survey(plane(5, 0))
    values(volume, "dip_azimuth", dip_smoothing_radius=9)
    before = voxels_computed["dip"]
    values(volume, "coherence", window_samples=21, window_traces=5)
    values(volume, "inline_gradient")
    assert voxels_computed["dip"] == before
    assert "dip" in [step.name for step in steps_behind(seisviz.attribute(volume, "coherence"))]
    first, second = (
        seisviz.attribute(volume, "inline_dip", dip_method="tensor", dip_max=most) for most in (10, 40)
    )
    assert first.key == second.key


@pytest.mark.parametrize("method", ["scan", "correlation"])
def test_dips_reach_their_limit_without_a_false_ridge(method):
    grid = Grid((51, 9, 48))
    slope = grid.positions()[0][..., None] / 1000
    k1 = values(grid.survey(quadric(1, 0)), "k1", dip_method=method)
    assert np.degrees(np.arctan(slope.max())) > 30
    assert (k1 * (1 + slope**2) ** 1.5).max() < 1.25


def test_noise_does_not_tip_the_tensor_over():
    grid = sized(SAMPLINGS["12.5 m by 2 ms"], 500, 500, 500)
    error = abs(values(noisy(grid, plane(11, 40), 2), "dip_magnitude", dip_method="tensor") - 11)
    assert (error > 20).mean() < 0.005


@pytest.mark.parametrize("method", METHODS)
def test_a_constant_cube_is_flat_and_ordered_up_to_its_edges(method):
    volume = seisviz.from_array(np.full((14, 15, 60), 0.3))
    assert values(volume, "dip_magnitude", dip_method=method).max() < 0.01
    assert values(volume, "coherence", method="chaos").min() == 1


def test_the_correlation_matches_a_plain_least_squares_search():
    grid = Grid((9, 10, 70))
    cube = grid.cube(plane(14, 70)) + 0.3 * grid.cube(plane(9, 200), seed=1)
    aperture = Aperture((2.0, 2.0), (2, 1), (1, 2), 3, 7, False)
    rows, columns, above = aperture.halo
    found = correlation_dips(
        np.ascontiguousarray(cube[: 2 * rows + 1, : 2 * columns + 1, : 2 * above + 1]), aperture
    )
    weights = np.repeat(np.cos(np.linspace(-1, 1, 7) * np.pi / 3), 3)
    window = np.s_[rows - 1 : rows + 2, columns - 2 : columns + 3, above - 10 : above + 11]
    for axis, apart in enumerate(aperture.baselines):

        def misfit(lag, axis=axis, apart=apart):
            moved = (
                np.roll(ndimage.shift(cube, (0, 0, -way * lag), order=5), -way * apart, axis)
                for way in (1, -1)
            )
            return sum(((each - cube)[window] ** 2 * weights).sum() for each in moved)

        best = optimize.minimize_scalar(misfit, bounds=(-1, 3), method="bounded").x
        assert found[axis].item() == pytest.approx(best / apart, abs=0.01)
