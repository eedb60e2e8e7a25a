import os
import pickle
import shutil
import threading

import numpy as np
import pytest
from export_samples import Watched, numbered_cube

from seisviz import SeisvizError
from seisviz.batch.bricks import BrickedVolume, wants_bricks
from seisviz.batch.export import export_volumes
from seisviz.engine.budget import budget
from seisviz.formats.opening import open_volume
from seisviz.survey.disk_cache import cache_usage, clear_cache
from seisviz.survey.errors import Cancelled
from seisviz.survey.progress import cancellable
from seisviz.survey.region import Region, triple

SHAPE = (70, 135, 300)
NBYTES = 4 * 70 * 135 * 300


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SEISVIZ_CACHE", str(tmp_path / "cache"))


@pytest.fixture
def source():
    cube = numbered_cube(SHAPE)
    cube.array[3:9, 60:70] = np.nan
    return Watched(cube)


def build_half(volume):
    stop = threading.Event()
    with cancellable(stop), pytest.raises(Cancelled):
        volume.build(lambda fraction: fraction > 0.5 and stop.set())


def complete(volume):
    return not volume._missing()


def test_values_equal_the_source_before_during_and_after_the_build(source):
    volume, random = BrickedVolume(source), np.random.default_rng(0)
    assert (volume.key, volume.geometry) == (source.key, source.geometry)
    for stage in (lambda: None, lambda: build_half(volume), volume.build, clear_cache):
        stage()
        for _ in range(25):
            start = random.integers(0, SHAPE)
            size = random.integers(1, (90, 150, random.choice([3, 300])))
            region = Region(triple(start), triple(start + size)).clipped(volume.geometry.region)
            np.testing.assert_array_equal(volume.read(region), source.source.array[region.slices])


def test_time_slices_come_from_the_copy_and_sections_from_the_source(source):
    BrickedVolume(source).build()
    reopened = BrickedVolume(source)
    source.voxels.clear()
    reopened[:, :, 140:155]
    assert complete(reopened) and source.voxels == []
    reopened[40], reopened[:, 77]
    assert source.voxels == [135 * 300, 70 * 300]


def test_a_cancelled_build_resumes(source):
    build_half(BrickedVolume(source))
    volume = BrickedVolume(source)
    assert not complete(volume)
    volume.build()
    assert complete(volume) and sum(source.voxels) == NBYTES // 4
    assert cache_usage() == NBYTES + 4 * 6 * 300  # a check for each brick of six columns


def test_a_file_cut_short_is_passed_over_then_rebuilt(source, tmp_path):
    volume = BrickedVolume(source)
    volume.build()
    os.truncate(next(tmp_path.rglob("0_64")), 1000)
    np.testing.assert_array_equal(volume[:, :, 200], source[:, :, 200])
    assert not complete(volume)
    volume.build()
    assert complete(volume)


def test_a_damaged_brick_is_passed_over_then_rebuilt(source, tmp_path):
    volume = BrickedVolume(source)
    volume.build()
    with next(tmp_path.rglob("0_64")).open("r+b") as file:
        file.seek(200 * 4 * (64 * 64 + 1) + 5000)
        file.write(b"rot")
    np.testing.assert_array_equal(volume[:, :, 200], source[:, :, 200])
    assert not complete(volume)


def test_it_pickles_as_its_source():
    cube = numbered_cube((4, 5, 6))
    assert type(pickle.loads(pickle.dumps(BrickedVolume(cube)))) is type(cube)


def test_a_changed_source_drops_its_stale_copy(tmp_path):
    cube, path = numbered_cube(), tmp_path / "in.sgy"
    export_volumes([(cube, path)])
    BrickedVolume(open_volume(path)).build()
    cube.array *= -1
    export_volumes([(cube, path)], overwrite=True)
    volume = BrickedVolume(open_volume(path))
    assert not complete(volume)
    volume.build()
    np.testing.assert_array_equal(volume[:, :, 7], cube.array[:, :, 7])
    assert cube.array.nbytes < cache_usage() < 1.1 * cube.array.nbytes


def test_the_least_recently_used_copy_makes_way(tmp_path):
    first, second, third = (BrickedVolume(numbered_cube((9, 8, 7), key)) for key in "abc")
    size = 4 * (9 * 8 + 1) * 7
    first.build()
    second.build()
    for copy in (tmp_path / "cache" / "bricks").iterdir():
        os.utime(copy, (1e9, 1e9))
    first.build()
    third.build(limit=2 * size)
    assert [complete(first), complete(second), complete(third)] == [True, False, True]
    clear_cache(limit=size)
    assert cache_usage() == size
    clear_cache()
    assert cache_usage() == 0


def test_too_little_room_is_explained_and_browsing_goes_on(source, tmp_path, monkeypatch):
    volume = BrickedVolume(source)
    with pytest.raises(SeisvizError, match="11.3 MB, over the cache limit of 1.0 MB"):
        volume.build(limit=10**6)
    usage = shutil.disk_usage(tmp_path)._replace(free=10**6)
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: usage)
    with pytest.raises(SeisvizError, match="too little room"):
        volume.build()
    np.testing.assert_array_equal(volume[:, :, 5], source[:, :, 5])


def test_only_large_trace_ordered_cubes_want_bricks(source, monkeypatch):
    source.trace_ordered = True
    assert not wants_bricks(source)
    monkeypatch.setattr(budget, "memory", NBYTES)
    assert wants_bricks(source) and not wants_bricks(source.source)
