"""Exports from OpendTect, RMS, Petrel and OpenWorks, each on a survey made to fit it."""

from dataclasses import replace

import numpy as np
import pytest

from seisviz.formats.horizons.reading import AmbiguousHorizon, HorizonOptions, read_horizon
from seisviz.survey.geometry import Axis, Geometry, grid_steps

TIME, DEPTH = Axis(0.0, 4.0, 463), Axis(0.0, 5.0, 4000)


def fitted(rows, z, unit):
    """The survey around rows of inline, crossline, x and y."""
    first, last = rows[:, :2].min(axis=0), rows[:, :2].max(axis=0)
    design = np.column_stack([np.ones(len(rows)), rows[:, :2] - first])
    vectors = np.linalg.lstsq(design, rows[:, 2:4], rcond=None)[0]
    lines = [Axis(int(low), 1, int(high - low) + 1) for low, high in zip(first, last, strict=True)]
    return Geometry(*lines, z, unit, *map(tuple, vectors.tolist()))


def picks_at(found, rows):
    inlines, crosslines, _ = found.horizon.geometry.axes
    return found.horizon.z[inlines.index(rows[:, 0]).astype(int), crosslines.index(rows[:, 1]).astype(int)]


@pytest.fixture
def folder(real_data):
    return real_data / "horizons"


@pytest.fixture
def segment(folder):
    return np.loadtxt(folder / "gio/Segment_XY-and-ILXL_Multi-line-header.dat")[:, [2, 3, 0, 1, 4]]


@pytest.mark.parametrize(
    "name",
    [
        "IESX",
        "ILXL_Multi-line-header",
        "ILXL_No-header",
        "ILXL_Single-line-header",
        "XY-and-ILXL_Multi-line-header",
    ],
)
def test_each_export_of_one_segment_agrees(folder, segment, name):
    found = read_horizon(folder / f"gio/Segment_{name}.dat", fitted(segment, TIME, "ms"))
    assert found.points_inside == found.points_read == 829
    np.testing.assert_allclose(picks_at(found, segment), segment[:, 4], atol=0.006)


def test_nulls_stay_holes(folder, segment):
    path = folder / "gio/Segment_XY_No-header_NULLs.dat"
    z = np.loadtxt(path)[:, 2]
    found = read_horizon(path, fitted(segment, TIME, "ms"))
    np.testing.assert_allclose(picks_at(found, segment), np.where(z < 1e29, z, np.nan), atol=1e-4)


@pytest.mark.parametrize("file", ["F3_Multi-H2-H4_ILXL_Single-line-header", "Test_Multi_XY-and-ILXL_Z-only"])
def test_files_of_several_horizons(folder, file):
    path = folder / f"gio/{file}.dat"
    table = np.loadtxt(path, object, delimiter="\t", quotechar='"', skiprows=2 * file.endswith("header"))
    names, rows = table[:, 0], table[:, -3:].astype(float)
    geometry = Geometry(Axis(100, 1, 1000), Axis(300, 1, 1000), TIME, "ms", (0, 0), *grid_steps((25, 25)))
    with pytest.raises(AmbiguousHorizon) as caught:
        read_horizon(path, geometry)
    assert caught.value.names == tuple(dict.fromkeys(names))
    for name in caught.value.names:
        found, own = read_horizon(path, geometry, HorizonOptions(name=name)), rows[names == name]
        np.testing.assert_allclose(picks_at(found, own), own[:, 2], atol=1e-3)


def test_charisma_and_irap_points(folder):
    rows = np.loadtxt(folder / "resqpy/Charisma_points.txt", usecols=(2, 5, 6, 7, 8))
    geometry = fitted(rows, DEPTH, "m")
    found = read_horizon(folder / "resqpy/Charisma_points.txt", geometry)
    np.testing.assert_allclose(picks_at(found, rows), rows[:, 4], atol=1e-3)

    x, y, z = np.loadtxt(folder / "resqpy/IRAP_points.txt").T
    geometry = replace(geometry, inlines=Axis(1, 1, 12), origin=(x[0], y[0]))
    found = read_horizon(folder / "resqpy/IRAP_points.txt", geometry)
    np.testing.assert_allclose(found.horizon.z[:9, 0], z, atol=1e-3)
    assert np.isfinite(found.horizon.z).sum() == 9


def test_openworks_export(folder):
    path = folder / "xtgeo/ijxyz1.dat"
    rows = np.loadtxt(path, comments=("#", "@", "EOB"))
    found = read_horizon(path, fitted(rows, DEPTH, "m"))
    assert found.points_inside == len(rows)
    np.testing.assert_allclose(picks_at(found, rows), rows[:, 4], atol=1e-3)


def test_small_zmap_runs_down_from_the_north_west(folder):
    steps = grid_steps((50, 50), azimuth=90)
    geometry = Geometry(Axis(1, 1, 6), Axis(1, 1, 5), TIME, "ms", (1026651.0, 9486421.0), *steps)
    z = read_horizon(folder / "resqpy/Surface_zmap.dat", geometry).horizon.z
    np.testing.assert_allclose(z[1], [np.nan, 464.8, 458.0, 422.9, np.nan], atol=1e-3)


def test_a_rotated_irap_grid_and_a_zmap_of_the_same_surface_agree(folder):
    steps = grid_steps((40, 30), azimuth=10)
    geometry = Geometry(Axis(1, 1, 120), Axis(1, 1, 150), DEPTH, "m", (460000.0, 5931000.0), *steps)
    rotated, upright = (
        read_horizon(folder / "xtgeo" / name, geometry).horizon.z
        for name in ("topreek_rota.fgr", "topreek_nonrota.zmap")
    )
    misfit = np.abs(rotated - upright)
    assert np.isfinite(misfit).mean() > 0.7 and np.nanstd(upright) > 20
    assert np.nanmedian(misfit) < 0.5
