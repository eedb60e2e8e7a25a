"""Curvature and shape, from amplitudes whose geometry is known, through the public interface."""

import functools
from dataclasses import replace

import numpy as np
import pytest
from synthetics import GRIDS, Grid, angle_error, plane, quadric

import seisviz
from seisviz.attributes.catalogue import catalogue
from seisviz.engine.cache import cache
from seisviz.engine.graph import voxels_computed
from seisviz.survey.errors import SeisvizError
from seisviz.survey.horizon import Horizon
from seisviz.survey.region import Region

NAMES = [name for name, declared in catalogue().items() if declared.family == "curvature"]
STRIKE = 58.0
SHAPES = {
    # Curvature along and across the strike, and the shape index.
    "dome": (0.5, 0.5, 1.0),
    "ridge": (0.0, 0.5, 0.5),
    "saddle": (-0.5, 0.5, 0.0),
    "valley": (0.0, -0.5, -0.5),
    "bowl": (-0.5, -0.5, -1.0),
}
on_each_grid = pytest.mark.parametrize("grid", GRIDS.values(), ids=GRIDS)


@functools.cache
def folded(grid, shape):
    along, across, _ = SHAPES[shape]
    return replace(grid, shape=(41, 46, 56)).survey(quadric(along, across, STRIKE))


def middle(volume, name, **parameters):
    rows, columns, samples = (count // 2 for count in volume.shape)
    box = np.s_[rows - 4 : rows + 5, columns - 4 : columns + 5, samples - 8 : samples + 9]
    return seisviz.attribute(volume, name, **parameters)[box]


def of_surface(grid, surface, name, dead=False, **parameters):
    """A map of the attribute from exact dips: those of a horizon on the surface."""
    volume = grid.volume(np.where(dead, np.nan, np.ones(grid.shape)))
    z = surface(*grid.positions()) / grid.sample_metres * grid.sample_interval
    horizon = Horizon(z.astype(np.float32), volume.geometry, "top")
    return seisviz.attribute(volume, name, dip_method="horizon", horizon=horizon, **parameters)[:, :, 1]


@on_each_grid
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("alpha", [0.5, 0.25])
def test_the_five_shapes_read_their_curvatures(grid, shape, alpha):
    along, across, index = SHAPES[shape]
    k1, k2, shape_index = (middle(folded(grid, shape), n, alpha=alpha) for n in ("k1", "k2", "shape_index"))
    assert np.median(np.abs(k1 - max(along, across))) < 0.05
    assert np.median(np.abs(k2 - min(along, across))) < 0.05
    assert np.median(np.abs(shape_index - index)) < 0.08


@on_each_grid
@pytest.mark.parametrize(
    ("shape", "name", "strike"),
    [
        ("ridge", "k1_strike", STRIKE),
        ("valley", "k2_strike", STRIKE),
        ("saddle", "k1_strike", STRIKE),
        ("saddle", "k2_strike", STRIKE + 90),
    ],
)
def test_strike_runs_along_the_fold(grid, shape, name, strike):
    measured = middle(folded(grid, shape), name)
    assert np.median(angle_error(measured, strike, 180)) < 3
    assert ((measured >= 0) & (measured < 180)).all()


@on_each_grid
@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_goes_to_its_own_component(grid, shape):
    parts = {name: middle(folded(grid, shape), name) for name in SHAPES}
    curvedness = middle(folded(grid, shape), "curvedness")
    np.testing.assert_allclose(sum(parts.values()), curvedness, rtol=1e-4)
    assert np.median(parts[shape] / curvedness) > 0.9
    assert np.median(curvedness) == pytest.approx(np.hypot(*SHAPES[shape][:2]), rel=0.1)


@on_each_grid
@pytest.mark.parametrize("along_dip", [False, True])
def test_a_sphere_reads_its_radius_on_a_30_degree_flank(grid, along_dip):
    radius = 2000.0
    north, east = radius * 0.5 * np.cos(2.0), radius * 0.5 * np.sin(2.0)
    flank = replace(grid, shape=(27, 42, 120)).survey(
        lambda x, y: -np.sqrt(radius**2 - (x + north) ** 2 - (y + east) ** 2)
    )
    for name in ("k1", "k2", "k_mean", "k_dip", "k_strike"):
        measured = middle(flank, name, dip_max=45, along_dip=along_dip)
        assert np.median(np.abs(measured - 0.5)) < 0.05, name


@on_each_grid
def test_the_scan_leaves_no_ripple_on_a_dome(grid):
    north, east = replace(grid, shape=(41, 46, 56)).positions()
    slope = np.hypot(north, east) / 2000
    true = 0.25 * (2 + slope**2) / (1 + slope**2) ** 1.5
    measured = seisviz.attribute(folded(grid, "dome"), "k_mean")[:, :, 28]
    assert np.abs(measured - true)[8:-8, 14:-14].max() < 0.025


@on_each_grid
@pytest.mark.parametrize("alpha", [0.25, 0.5, 1.0])
def test_a_dipping_plane_has_no_curvature_at_edges_or_holes(grid, alpha):
    cube = grid.cube(plane(11, 130))
    cube[8:12, 9:14] = cube[3, 20] = cube[16:, :4] = np.nan
    curvedness = seisviz.attribute(grid.volume(cube), "curvedness", alpha=alpha)[:, :, 20:44]
    assert (np.isnan(curvedness) == np.isnan(cube[:, :, 20:44])).all()
    assert np.nanmax(np.median(curvedness, axis=2)) < 0.05


@on_each_grid
@pytest.mark.parametrize("alpha", [0.25, 1.0, 2.0])
def test_given_exact_dips_a_fold_reads_the_same_beside_holes(grid, alpha):
    dead = np.zeros((*grid.shape[:2], 1), bool)
    dead[8:12, 9:14] = dead[3, 20] = True
    whole, holed = (
        of_surface(grid, quadric(-0.3, 0.5, 20), "k_pos", dead=gaps, alpha=alpha) for gaps in (False, dead)
    )
    assert np.nanmax(np.abs(holed / whole - 1)[5:-5, 6:-6]) < 0.03


@on_each_grid
@pytest.mark.parametrize(
    "parameters",
    [
        {"alpha": 0.25},
        {"alpha": 0.7},
        {"alpha": 1.0},
        {"derivative": "fourth_order"},
        {"derivative": "torreao_amaral", "derivative_length": 1},
    ],
    ids=str,
)
def test_every_measure_matches_its_formula_on_a_tilted_quadric(grid, parameters):
    a, b, c, d, e = 2e-4, -1e-4, 3e-4, 0.4, -0.25
    grid = replace(grid, shape=(47, 65, 3))

    def at_centre(name):
        def surface(x, y):
            return a * x * x + b * y * y + c * x * y + d * x + e * y

        return of_surface(grid, surface, name, **parameters)[23, 32]

    squared, hessian = d * d + e * e, 1000 * np.array([[2 * a, c], [c, 2 * b]])
    metric = np.eye(2) + np.outer([d, e], [d, e])
    values, vectors = np.linalg.eig(np.linalg.solve(metric, hessian) / np.sqrt(1 + squared))
    (k2, k1), (of_k2, of_k1) = np.sort(values), vectors.T[np.argsort(values)]
    expected = {
        "k1": k1,
        "k2": k2,
        "k_max": max(k1, k2, key=abs),
        "k_min": min(k1, k2, key=abs),
        "k_pos": 1000 * (a + b + np.hypot(a - b, c)),
        "k_neg": 1000 * (a + b - np.hypot(a - b, c)),
        "k_mean": 1000 * (a * (1 + e * e) + b * (1 + d * d) - c * d * e) / (1 + squared) ** 1.5,
        "k_gauss": 1e6 * (4 * a * b - c * c) / (1 + squared) ** 2,
        "k_dip": 2000 * (a * d * d + b * e * e + c * d * e) / squared / (1 + squared) ** 1.5,
        "k_strike": 2000 * (a * e * e + b * d * d - c * d * e) / squared / (1 + squared) ** 0.5,
        "dip_curl": 0,
        "shape_index": 2 / np.pi * np.arctan2(k1 + k2, k1 - k2),
        "curvedness": np.hypot(k1, k2),
    }
    assert {name: at_centre(name) for name in expected} == pytest.approx(expected, abs=1e-3)
    for name, (north, east) in {"k1_strike": of_k2, "k2_strike": of_k1}.items():
        assert angle_error(at_centre(name), np.degrees(np.arctan2(east, north)), 180) < 0.1


@on_each_grid
@pytest.mark.parametrize("alpha", [0.25, 0.5])
def test_a_fold_reads_the_same_at_any_strike(grid, alpha):
    grid, wavenumber = replace(grid, shape=(47, 65, 3)), 2 * np.pi * alpha / 200

    def crest(strike):
        fold = plane(45, grid.azimuth + strike)
        k1 = of_surface(grid, lambda x, y: -np.cos(wavenumber * fold(x, y)), "k1", alpha=alpha)
        return k1[23, 32]

    assert [crest(45), crest(90)] == pytest.approx([crest(0)] * 2, rel=0.12)


def test_along_dip_keeps_formations_apart_on_a_steep_flank():
    grid, flank, ridge = Grid(shape=(33, 19, 150), sample_interval=2), plane(22, 0), quadric(0, 1.0)

    def age(north, east, depth):
        below = depth - flank(north, east)
        return below - np.where(below > 0, ridge(north, east), 0)

    volume = grid.volume(grid.layers(age))
    # The ridge runs north, down the flank, and only the layers below sample 75 are folded.
    flat, steered = (
        seisviz.attribute(volume, "k1", alpha=0.25, along_dip=along_dip)[16, 9, [66, 84]]
        for along_dip in (False, True)
    )
    true = np.array([0, np.cos(np.radians(22))])
    assert np.abs(steered - true).max() < 0.08
    assert np.abs(flat - true).min() > 0.12


@pytest.mark.parametrize("parameters", [{}, {"alpha": 0.25}, {"alpha": 1.5}, {"along_dip": True}], ids=str)
def test_values_do_not_depend_on_the_cut(parameters):
    random = np.random.default_rng(4)
    grid = replace(GRIDS["rotated in time"], shape=(19, 37, 45))
    cube = grid.cube(quadric(1, -2)) + 0.3 * random.standard_normal(grid.shape)
    cube[random.random(grid.shape[:2]) < 0.05] = np.nan
    cube[4, 5, 10:20] = np.nan
    k1 = seisviz.attribute(grid.volume(cube), "k1", **parameters)
    whole = k1.read(k1.geometry.region)
    assert (np.isfinite(whole) == np.isfinite(cube)).all()
    cuts = [k1.geometry.region.along(axis, 7, 8) for axis in range(3)]
    for cut in [*cuts, Region((0, 30, 40), (5, 37, 45)), Region((18, 36, 44), (19, 37, 45))]:
        cache.clear()
        np.testing.assert_array_equal(k1.read(cut), whole[cut.slices])


@pytest.mark.parametrize("shape", [(1, 30, 40), (2, 1, 20), (5, 6, 1)])
def test_every_measure_is_finite_on_blank_and_tiny_surveys(shape):
    for cube in (np.zeros(shape), np.random.default_rng(0).standard_normal(shape)):
        volume = seisviz.from_array(cube)
        for name in NAMES:
            assert np.isfinite(np.asarray(seisviz.attribute(volume, name))).all(), name


def test_siblings_share_one_pass_and_a_new_alpha_reuses_the_dips():
    volume = Grid().survey(quadric(0.5, 0.5))
    seisviz.attribute(volume, "k1").read(volume.geometry.region)
    before = voxels_computed.copy()
    for name in NAMES:
        seisviz.attribute(volume, name)[3]
    assert (voxels_computed - before).keys() == set(NAMES)
    seisviz.attribute(volume, "k1", alpha=0.3)[3]
    assert (voxels_computed - before).keys() == {*NAMES, "surface"}


def test_values_above_alpha_one_are_labelled_relative():
    volume = seisviz.from_array(np.zeros((3, 4, 5)))
    assert [seisviz.attribute(volume, "k1", alpha=alpha).unit for alpha in (1, 1.1)] == ["1/km", "relative"]
    assert seisviz.attribute(volume, "k2_strike", alpha=2).unit == "degrees"


def test_bad_parameters_are_refused_with_the_valid_ones():
    volume = seisviz.from_array(np.zeros((3, 4, 5)))
    with pytest.raises(SeisvizError, match="0.25 to 2"):
        seisviz.attribute(volume, "k1", alpha=3)
    with pytest.raises(SeisvizError, match="fractional, fourth_order, torreao_amaral"):
        seisviz.attribute(volume, "k1", derivative="sobel")
