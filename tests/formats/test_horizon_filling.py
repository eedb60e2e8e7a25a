"""Interpolation between picked lines and between scattered points."""

import threading

import numpy as np
import pytest
import scipy.spatial
from horizon_loading import assert_surface, load
from horizon_samples import POINT_FORMATS, survey
from scipy.interpolate import LinearNDInterpolator

from seisviz.formats.horizons import triangles
from seisviz.survey.errors import Cancelled, SeisvizError
from seisviz.survey.progress import cancellable

GEOMETRY = survey((41, 61, 90))
ROW, COLUMN = np.indices(GEOMETRY.shape[:2])
PLANE = 1100 + 3.0 * ROW + 1.5 * COLUMN
INLINES, TIES = ROW % 10 == 0, COLUMN % 15 == 0


def picked(where, z=PLANE):
    return load(POINT_FORMATS["lines"](GEOMETRY, np.where(where, z, np.nan)), GEOMETRY)


LATTICES = {
    "lattice": INLINES | TIES,
    "one tie": INLINES | (COLUMN == 19),
    "one inline": TIES | (ROW == 7),
    "infill": INLINES | (ROW == 13),
    "neighbouring infill": INLINES | (ROW == 11),
    "short infill": INLINES | ((ROW % 2 == 0) & (COLUMN > 20) & (COLUMN < 40)),
    "short tie": INLINES | ((COLUMN == 19) & (ROW > 4) & (ROW < 27)),
    "uneven": np.isin(ROW, (0, 7, 12, 25, 31, 40)),
    "two spacings": np.isin(ROW, (0, 5, 10, 15, 20, 30, 40)),
    "every second": (ROW % 2 == 0) | (COLUMN % 2 == 0),
    "every fifth": (ROW % 5 == 0) | (COLUMN % 5 == 0),
    "dotted": (INLINES & (COLUMN % 2 == 0)) | (TIES & (ROW % 2 == 0)),
    "tracked patch": INLINES | TIES | (np.hypot(ROW - 20, COLUMN - 25) < 13),
    "diagonal tie": INLINES | (ROW == COLUMN),
}


@pytest.mark.parametrize("kind", LATTICES)
def test_picked_lines_are_filled_between(kind):
    assert_surface(picked(LATTICES[kind]), PLANE)


def test_the_fill_follows_folds_seen_on_either_set_of_lines():
    folded = PLANE + 9 * np.sin(ROW / 2) + 7 * np.cos(COLUMN / 3)
    assert_surface(picked(INLINES | TIES, folded), folded)


def test_a_gap_in_the_lines_stays_a_hole_and_nothing_is_extrapolated():
    hole = np.hypot(ROW - 20, COLUMN - 30) < 6
    found = picked((INLINES | TIES) & ~hole).horizon.z
    assert np.isnan(found[hole]).all()
    assert np.isfinite(found[(abs(ROW - 20) >= 10) | (abs(COLUMN - 30) >= 15)]).all()
    found = picked((INLINES & (ROW < 35)) | (COLUMN == 19)).horizon.z
    np.testing.assert_array_equal(np.isfinite(found), (ROW <= 30) | (COLUMN == 19))


@pytest.mark.parametrize("lost", [0.05, 0.3, 0.5, 0.7, 0.9])
def test_the_holes_of_a_tracked_surface_are_not_filled(lost):
    kept = np.random.default_rng(3).random(PLANE.shape) > lost
    kept &= ~np.isin(ROW, (14, 15, 17, 18)) & (abs(ROW - COLUMN) > 1)
    assert_surface(picked(kept), np.where(kept, PLANE, np.nan))


def scattered(seed, count=3000):
    chance = np.random.default_rng(seed)
    indices = chance.uniform((-4, -4), (44, 64), (count, 2)).T
    indices = indices[:, np.hypot(indices[0] - 20, indices[1] - 30) > 8]
    return indices, chance.uniform(1100, 1200, indices.shape[1])


@pytest.mark.parametrize("tile_points", [150, 700, 10_000])
@pytest.mark.parametrize("seed", range(3))
def test_tiles_give_the_surface_of_one_whole_triangulation(seed, tile_points, monkeypatch):
    indices, z = scattered(seed)
    whole = triangles.triangulated(indices, z, GEOMETRY)
    monkeypatch.setattr(triangles, "_TILE_POINTS", tile_points)
    monkeypatch.setattr(triangles, "_TRACES_AT_ONCE", 300)
    found = triangles.triangulated(indices, z, GEOMETRY)
    expected = LinearNDInterpolator(np.transpose(GEOMETRY.to_map(*indices)) - GEOMETRY.origin, z)(
        np.stack(GEOMETRY.to_map(ROW, COLUMN), axis=-1) - GEOMETRY.origin
    )
    distance = np.hypot(ROW - 20, COLUMN - 30)
    assert np.isnan(found[distance < 6]).all() and np.isfinite(found[distance > 10]).mean() > 0.995
    np.testing.assert_allclose(found[np.isfinite(whole)], expected[np.isfinite(whole)], atol=0.05)
    np.testing.assert_array_equal(np.isnan(found), np.isnan(whole))


def test_triangulation_stops_between_tiles(monkeypatch):
    stop, sizes, delaunay = threading.Event(), [], scipy.spatial.Delaunay

    def watched(points, **options):
        sizes.append(len(points))
        if len(sizes) == 3:
            stop.set()
        return delaunay(points, **options)

    monkeypatch.setattr(triangles, "_TILE_POINTS", 500)
    monkeypatch.setattr(scipy.spatial, "Delaunay", watched)
    with cancellable(stop), pytest.raises(Cancelled):
        triangles.triangulated(*scattered(0, 6000), GEOMETRY)
    assert len(sizes) == 3 and max(sizes) < 1000


@pytest.mark.parametrize(
    "error, cause",
    [
        (
            scipy.spatial.QhullError("QH6080 qhull error (qh_memalloc): insufficient memory"),
            "not enough memory",
        ),
        (MemoryError(), "not enough memory"),
        (scipy.spatial.QhullError("QH6271 qhull topology error"), "cannot be triangulated"),
    ],
)
def test_a_failed_triangulation_is_no_success(error, cause, monkeypatch):
    def fail(*_, **__):
        raise error

    indices, z = scattered(0, 200)
    monkeypatch.setattr(scipy.spatial, "Delaunay", fail)
    with pytest.raises(SeisvizError, match=cause):
        load("\n".join(map("{} {} {}".format, *GEOMETRY.to_map(*indices), z)), GEOMETRY)


def test_points_along_one_line_go_to_their_nearest_traces():
    x, y = GEOMETRY.to_map(5.3, np.arange(61))
    found = load("\n".join(map("{} {} {}".format, x, y, PLANE[5])), GEOMETRY)
    assert_surface(found, np.where(ROW == 5, PLANE, np.nan))


def test_a_break_in_a_tie_leaves_only_a_small_hole():
    gap = (abs(ROW - 15) < 2) & (COLUMN == 30)
    hole = (abs(ROW - 15) < 2) & (abs(COLUMN - 30) <= 5)
    assert_surface(picked((INLINES | TIES) & ~gap), np.where(hole, np.nan, PLANE))
