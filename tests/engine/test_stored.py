"""What is kept on disk saves work, and never changes a value."""

import os
import shutil

import numpy as np
import pytest
from export_samples import numbered_cube
from landscape import landforms, saved

from seisviz.attributes import measures
from seisviz.attributes.step import Input, Step
from seisviz.engine import stored
from seisviz.engine.cache import cache
from seisviz.engine.graph import pull, pull_ahead, voxels_computed
from seisviz.formats.opening import open_volume
from seisviz.formats.segy import index
from seisviz.survey import disk_cache
from seisviz.survey.disk_cache import allowance, cache_usage
from seisviz.survey.region import Region, triple

SHAPE = (45, 70, 30)
WHOLE = Region.whole(SHAPE)


@pytest.fixture(autouse=True)
def keeping(tmp_path, monkeypatch):
    monkeypatch.setenv("SEISVIZ_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(stored, "SMALLEST_SURVEY", 0)
    allowance.keeps_results = True
    restart()


@pytest.fixture
def path(tmp_path):
    np.save(tmp_path / "cube.npy", np.random.default_rng(0).standard_normal(SHAPE, np.float32))
    return tmp_path / "cube.npy"


def restart():
    cache.clear()
    stored._store.cache_clear()
    voxels_computed.clear()


def dear(source, gain=2):
    source = open_volume(source) if isinstance(source, os.PathLike) else source
    step = Step(("dear", gain), [Input(source)], lambda region, block: np.stack([block, gain * block]))
    step.dear = True
    return step


def check(path, region=WHOLE, gain=2):
    """How many voxels had to be computed, in a new run."""
    restart()
    truth = np.load(path)[region.slices]
    np.testing.assert_array_equal(pull(dear(path, gain), region), [truth, gain * truth])
    return voxels_computed["dear"]


def kept_files(tmp_path):
    return [each for each in (tmp_path / "cache" / "results").rglob("*") if each.is_file()]


def test_any_region_is_put_together_from_earlier_runs(path):
    random = np.random.default_rng(1)
    for _ in range(30):
        start = random.integers(0, SHAPE)
        check(path, Region(triple(start), triple(start + random.integers(1, 50, 3))).clipped(WHOLE))
    check(path)
    assert check(path, WHOLE.along(2, 7, 8)) == check(path, WHOLE.along(0, 44, 45)) == 0


def test_a_whole_tile_replaces_the_scraps_inside_it(path, tmp_path):
    check(path, WHOLE.along(2, 0, 9))
    pull_ahead(dear(path), WHOLE)
    assert len(kept_files(tmp_path)) == 1 and check(path) == 0


def test_new_settings_and_new_code_compute_again(path, tmp_path, monkeypatch):
    assert [check(path), check(path, gain=3), check(path)] == [WHOLE.size, WHOLE.size, 0]
    monkeypatch.setattr(disk_cache, "_code_state", lambda: "the next version")
    assert check(path) == WHOLE.size
    assert len(kept_files(tmp_path)) == 1


def test_a_source_changed_under_its_old_size_and_date_is_noticed(path):
    check(path)
    before = path.stat()
    np.save(path, -np.load(path))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert check(path) == WHOLE.size


@pytest.mark.parametrize("damage", ["a bit", "cut short", "emptied", "zeros", "another's", "gone"])
def test_a_damaged_file_is_computed_again_and_replaced(path, tmp_path, damage):
    check(path, gain=3)
    other = kept_files(tmp_path)[0]
    check(path)
    (file,) = set(kept_files(tmp_path)) - {other}
    content = bytearray(file.read_bytes())
    content[len(content) // 2] ^= 1
    spoilt = {"a bit": content, "cut short": file.read_bytes()[:-9], "zeros": bytes(len(content))}
    file.write_bytes((spoilt | {"another's": other.read_bytes()}).get(damage, b""))
    if damage == "gone":
        shutil.rmtree(tmp_path / "cache")
    assert [check(path), check(path)] == [WHOLE.size, 0]


def test_a_full_or_unwritable_disk_only_costs_time(path, tmp_path, monkeypatch):
    usage = shutil.disk_usage(tmp_path)._replace(free=10**6)
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "disk_usage", lambda folder: usage)
        assert check(path) == check(path) == WHOLE.size
    allowance.set_limit(10**9)
    monkeypatch.setenv("SEISVIZ_CACHE", str(path / "under a file"))
    assert check(path) == check(path) == WHOLE.size


def test_the_limit_holds_and_the_least_recently_used_makes_way(path, tmp_path):
    allowance.set_limit(int(2.5 * 8 * WHOLE.size))
    check(path, gain=2), check(path, gain=3)
    for file in kept_files(tmp_path):
        os.utime(file.parent, (1e9, 1e9))
    check(path, gain=2), check(path, gain=4)
    assert cache_usage() <= allowance.limit
    assert [check(path, gain=gain) for gain in (2, 4, 3)] == [0, 0, WHOLE.size]


def test_scripts_and_arrays_leave_nothing(path, tmp_path):
    pull(dear(numbered_cube(SHAPE)), WHOLE)
    allowance.keeps_results = False
    check(path)
    assert not kept_files(tmp_path)


def test_the_header_scan_and_the_measures_are_recalled_unless_damaged(tmp_path, monkeypatch):
    monkeypatch.setattr(index, "KEPT_SCAN_BYTES", 0)
    path = saved(landforms(), tmp_path / "cube.sgy")
    first = measures._recalled(open_volume(path))
    with monkeypatch.context() as patch:
        patch.delattr(index, "_scan")
        patch.delattr(measures, "_measure")
        again = measures._recalled(open_volume(path))
    assert again == first and first.gates
    np.testing.assert_array_equal(again.power, first.power)
    for file in kept_files(tmp_path):
        file.write_bytes(b"\1" + file.read_bytes()[1:-1])
    assert measures._recalled(open_volume(path)) == first
