"""Convergence, rotation and curl: on fans of layers, and on a dip field that no surface could have."""

from dataclasses import replace

import numpy as np
import pytest
from synthetics import GRIDS, angle_error, plane

import seisviz
from seisviz.attributes.catalogue import declaration
from seisviz.attributes.curvature import convergence, dip_gradients
from seisviz.attributes.step import Input, Step
from seisviz.engine.cache import cache
from seisviz.engine.graph import pull
from seisviz.survey.region import Region

on_each_grid = pytest.mark.parametrize("grid", GRIDS.values(), ids=GRIDS)


def fan(grid, distance, toward, tilt=0.0):
    """Layers that all meet on a level line, `distance` metres from the grid's centre."""
    ahead = plane(45, toward)
    level, rise = distance * np.cos(np.radians(tilt)), distance * np.sin(np.radians(tilt))
    return grid.volume(
        grid.layers(lambda north, east, z: distance * np.arctan2(z + rise, level - ahead(north, east)))
    )


@on_each_grid
@pytest.mark.parametrize(("distance", "toward", "tilt"), [(2000, 70, 0), (4000, 200, 0), (1500, 315, 12)])
def test_a_fan_reads_the_distance_and_direction_of_its_pinch_out(grid, distance, toward, tilt):
    volume = fan(replace(grid, shape=(27, 34, 80)), distance, toward, tilt)
    length, azimuth, rotation = (
        seisviz.attribute(volume, name)[9:18, 13:21, 32:48]
        for name in ("convergence", "convergence_azimuth", "rotation")
    )
    assert np.median(np.abs(length * distance / 1000 - 1)) < 0.15
    assert np.median(angle_error(azimuth, toward)) < 5
    assert np.median(np.abs(rotation)) < 0.01


@on_each_grid
def test_a_dipping_plane_does_not_converge_at_edges_or_holes(grid):
    cube = grid.cube(plane(11, 130))
    cube[8:12, 9:14] = cube[3, 20] = cube[16:, :4] = np.nan
    length = np.asarray(seisviz.attribute(grid.volume(cube), "convergence"))
    assert (np.isnan(length) == np.isnan(cube)).all()
    assert np.nanmax(np.median(length, axis=2)) < 0.05


def dips_of(grid, field):
    """A dip step holding the depth dips `field(north, east, depth)`."""
    north, east = grid.positions()
    p, q = np.broadcast_arrays(*field(north[..., None], east[..., None], grid.depths()))
    per_trace = [(north[step] - north[0, 0]) * p + (east[step] - east[0, 0]) * q for step in ((1, 0), (0, 1))]
    shifts = np.array(per_trace, np.float32) / grid.sample_metres
    source = [Input(grid.volume(np.zeros(grid.shape)))]
    return Step(("known dips",), source, lambda region, _: shifts[(..., *region.slices)].copy())


def twisted(x, y, z):
    return 0.3 + (2 * x + 5 * y - 4 * z) * 1e-4, -0.2 + (-3 * x + y + 7 * z) * 1e-4


@on_each_grid
def test_a_twisted_dip_field_matches_the_curl_of_its_normal(grid):
    def normal(point):
        p, q = twisted(*point)
        return np.array([-p, -q, 1]) / np.sqrt(1 + p * p + q * q)

    fanning = convergence.fanning_step(dips_of(grid, twisted), declaration("rotation").settings({}))
    values = pull(fanning, fanning.geometry.region)
    north, east = grid.positions()
    # In the middle, on an edge and in a corner.
    for i, j, k in [(10, 13, 32), (0, 9, 30), (20, 25, 63)]:
        point = np.array([north[i, j], east[i, j], grid.depths()[k]])
        slopes = np.array([normal(point + step) - normal(point - step) for step in np.eye(3)]) * 500
        curl = np.array([slopes[a, b] - slopes[b, a] for a, b in ((1, 2), (2, 0), (0, 1))])
        vector = np.cross(curl, normal(point))
        expected = [*vector[:2], np.linalg.norm(vector), normal(point) @ curl]
        assert values[:, i, j, k] == pytest.approx(expected, abs=2e-3)
        assert abs(expected[3]) > 0.3


@on_each_grid
def test_dip_curl_of_a_twisted_field(grid, monkeypatch):
    monkeypatch.setattr(dip_gradients, "dip_field", lambda volume, settings: dips_of(grid, twisted))
    curl = np.asarray(seisviz.attribute(grid.volume(np.ones(grid.shape)), "dip_curl"))
    np.testing.assert_allclose(curl, 0.5 + 0.3, atol=2e-3)


def test_values_do_not_depend_on_the_cut():
    random = np.random.default_rng(2)
    grid = GRIDS["mirrored in depth"]
    cube = grid.cube(plane(8, 40)) + 0.3 * random.standard_normal(grid.shape)
    cube[random.random(grid.shape[:2]) < 0.05] = np.nan
    azimuth = seisviz.attribute(grid.volume(cube), "convergence_azimuth")
    whole = azimuth.read(azimuth.geometry.region)
    assert azimuth.period == 360 and np.nanmin(whole) >= 0 and np.nanmax(whole) < 360
    cuts = [azimuth.geometry.region.along(axis, 7, 8) for axis in range(3)]
    for cut in [*cuts, Region((17, 0, 50), (21, 3, 64))]:
        cache.clear()
        np.testing.assert_array_equal(azimuth.read(cut), whole[cut.slices])
