"""A draft costs a share of the work, and shows the same geology in the same place."""

import numpy as np
import pytest
from landscape import GRID, landforms, saved

import seisviz
from seisviz.attributes.catalogue import catalogue
from seisviz.engine.cache import cache
from seisviz.engine.drafts import draft_of, draft_strides, is_at_hand, lattice
from seisviz.engine.graph import AttributeVolume, voxels_computed
from seisviz.survey.geometry import Axis, Geometry, grid_steps
from seisviz.survey.region import Region, triple
from seisviz.survey.thinning import Thinned

EVERY = (3, 3, 1)


def tuned(volume, name, **changes):
    return seisviz.attribute(volume, name, **seisviz.tune(volume, name) | changes)


@pytest.mark.parametrize("suffix", [".sgy", ".zarr", ".npy", "fortran.npy"])
def test_every_few_traces_are_read_from_each_format(tmp_path, suffix):
    random = np.random.default_rng(0)
    values, path = random.standard_normal((23, 31, 9), np.float32), tmp_path / f"cube{suffix}"
    values[4:9, 6:20] = np.nan
    if suffix.endswith(".npy"):
        np.save(path, np.asfortranarray(values) if "fortran" in suffix else values)
    else:
        saved(seisviz.from_array(values), path)
    volume = seisviz.open(path)
    for _ in range(20):
        a, b = random.integers(1, 8, 2).tolist()
        thinned = Thinned(volume, (a, b, 1))
        start = random.integers(0, thinned.shape)
        region = Region(triple(start), triple(start + random.integers(1, 12, 3))).clipped(
            thinned.geometry.region
        )
        np.testing.assert_array_equal(thinned.read(region), values[::a, ::b][region.slices])
        np.testing.assert_allclose(thinned.coordinates()[0], volume.coordinates()[0][::a, ::b])


@pytest.mark.parametrize("name, changes", [("k_mean", {"wavelength": 400}), ("dip_magnitude", {})])
def test_folds_and_dips_keep_their_place_and_size(name, changes):
    exact = tuned(landforms(), name, **changes)
    cache.clear(), voxels_computed.clear()
    truth, work = exact[:, :, 24][::3, ::3], voxels_computed["dip windows"]
    voxels_computed.clear()
    drafted = draft_of(exact, EVERY)[:, :, 24]
    assert voxels_computed["dip windows"] < work / 6
    assert np.corrcoef(truth.ravel(), drafted.ravel())[0, 1] > 0.9
    assert 0.75 < np.abs(drafted).max() / np.abs(truth).max() < 1.25


def test_a_fault_between_the_lattices_traces_still_shows():
    values = np.asarray(GRID.survey(lambda north, east: 0 * north)).copy()
    values[:, 50:] = np.roll(values[:, 50:], 3, axis=2)
    drafted = draft_of(tuned(seisviz.from_array(values), "coherence"), EVERY)[2:-2, :, 24]
    assert set(drafted.argmin(axis=1)) <= {16, 17} and drafted[:, 16:18].min(axis=1).max() < 0.9


def test_every_attribute_has_a_draft_at_any_stride():
    volume = landforms()
    for name in catalogue():
        for stride in (2, 4, 32):
            draft = draft_of(AttributeVolume(volume, name, {}), lattice(volume.geometry, stride))
            assert draft is not None and draft.shape[0] < volume.shape[0], name


def test_the_first_draft_has_a_bounded_number_of_traces():
    def strides(rows, columns):
        axes = Axis(1, 1, rows), Axis(1, 1, columns), Axis(0, 4, 100)
        return draft_strides(Geometry(*axes, "ms", (0, 0), *grid_steps((25, 25))))

    assert [strides(84, 110), strides(1, 9000), strides(401, 701)] == [[], [], [4]]
    assert [strides(2005, 2804), strides(5000, 5000)] == [[8, 4], [16, 8, 4]]


def test_a_new_wavelength_is_at_hand_where_the_dips_are():
    volume, cube = landforms(), landforms().geometry.region
    cache.clear()
    tuned(volume, "k1", wavelength=200)[:, :, 24]
    other = tuned(volume, "k1", wavelength=210)
    assert is_at_hand(other, cube.along(2, 24, 25)) and not is_at_hand(other, cube.along(2, 5, 6))
