import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import seisviz
from seisviz.attributes.step import Input, Step, pointwise
from seisviz.engine.budget import budget, parse_size
from seisviz.engine.cache import cache
from seisviz.engine.graph import InSlabs, StepVolume, pull_ahead, voxels_computed
from seisviz.engine.tiling import work_tiles
from seisviz.survey.errors import Cancelled
from seisviz.survey.progress import cancellable, check_cancelled
from seisviz.survey.region import Region


def corner_sum(source, name="corners", hook=lambda: None):
    def compute(region, block):
        hook()
        return np.nan_to_num(block[:-2, :-4, :-6]) + np.nan_to_num(block[2:, 4:, 6:])

    return Step((name,), [Input(source, (1, 2, 3))], compute)


def twin(values):
    padded = np.pad(values, [(1, 1), (2, 2), (3, 3)])
    return padded[:-2, :-4, :-6] + padded[2:, 4:, 6:]


def random_region(random, shape):
    ends = np.sort(random.integers(0, shape, (2, 3)), axis=0) + [[0], [1]]
    return Region(*map(tuple, ends.tolist()))


@pytest.fixture
def values():
    return np.random.default_rng(0).normal(size=(23, 31, 47)).astype(np.float32)


@pytest.mark.parametrize("seed", range(20))
def test_tiles_and_remainders_cover_each_voxel_once(seed):
    random = np.random.default_rng(seed)
    shape = random.integers(1, (40, 60, 700))
    region, hole = random_region(random, shape), random_region(random, shape)
    for pieces in (
        work_tiles(region, int(random.integers(50, 9000))),
        [*region.without(hole), region.clipped(hole)],
    ):
        counts = np.zeros(shape, int)
        for piece in pieces:
            counts[piece.slices] += 1
        assert (counts[region.slices] == 1).all() and counts.sum() == region.size


@pytest.mark.parametrize("step", [2, 9])
def test_a_time_slice_across_many_sections_is_computed_in_one_piece(values, step):
    calls = []
    volume = StepVolume(corner_sum(seisviz.from_array(values), hook=lambda: calls.append(1)))
    for n in range(0, 23, step):
        volume[n], volume[:, n]
    calls.clear()
    level = volume.geometry.region.along(2, 30, 31)
    assert np.array_equal(volume.read(level), twin(values)[level.slices]) and len(calls) == 1


def test_working_ahead_joins_the_scraps_between_slices(values):
    step, before = corner_sum(seisviz.from_array(values)), voxels_computed["corners"]
    volume, whole = StepVolume(step), step.geometry.region
    volume[5], volume[:, 9], volume[:, :, 30]
    pull_ahead(step, whole)
    (box,), missing = cache.claim(step.key, whole)
    assert not missing and np.array_equal(box.values, twin(values))
    assert voxels_computed["corners"] - before < 1.3 * values.size


def test_a_step_that_is_not_cached_is_kept_only_when_worked_ahead(values):
    step = pointwise(("doubled",), lambda block: 2 * block, seisviz.from_array(values))
    volume, whole = StepVolume(step), step.geometry.region
    volume[5]
    assert not cache.holding(step.key, whole.along(0, 5, 6))
    for tile in whole.along(0, 0, 16).tiles((8, 8, 99)):
        pull_ahead(step, tile)
    pull_ahead(step, whole.along(0, 0, 8))
    before = voxels_computed["doubled"]
    assert np.array_equal(volume[3:12, :, 7], 2 * values[3:12, :, 7])
    assert voxels_computed["doubled"] == before and len(cache.holding(step.key, whole.along(0, 5, 6))) == 1
    assert np.array_equal(volume[12:20], 2 * values[12:20])


def test_favoured_steps_leave_the_cache_last_but_never_overfill_it(values, monkeypatch):
    cache.clear()
    monkeypatch.setattr(cache, "_limit", lambda: int(2.5 * values.nbytes))
    steps = [corner_sum(seisviz.from_array(values), name) for name in "abcd"]
    whole = steps[0].geometry.region
    monkeypatch.setattr(cache, "favoured", {steps[0].key})
    for step in steps:
        pull_ahead(step, whole)
    assert [bool(cache.holding(step.key, whole)) for step in steps] == [True, False, False, True]
    cache.favoured = {step.key for step in steps}
    pull_ahead(steps[1], whole)
    assert sum(bool(cache.holding(step.key, whole)) for step in steps) == 2


def test_neighbouring_depth_slices_share_one_read(values):
    volume, before = InSlabs(seisviz.from_array(values)), voxels_computed["slabs"]
    for level in (9, 8, 11, 10):
        assert np.array_equal(volume[:, :, level], values[:, :, level])
    assert voxels_computed["slabs"] - before == 4 * values[:, :, 0].size


@pytest.mark.parametrize("room", [10**9, 30_000])
def test_any_regions_from_any_threads_equal_the_whole(values, room, monkeypatch):
    monkeypatch.setattr(cache, "_limit", lambda: room)
    volume, expected = StepVolume(corner_sum(corner_sum(seisviz.from_array(values)))), twin(twin(values))
    random = np.random.default_rng(1)
    regions = [random_region(random, values.shape) for _ in range(300)]
    with ThreadPoolExecutor(4) as pool:
        for region, found in zip(regions, pool.map(volume.read, regions), strict=True):
            assert np.array_equal(found, expected[region.slices])
    assert cache.nbytes <= room


def test_a_slice_costs_a_slab_and_a_shared_step_runs_once(values):
    first = corner_sum(seisviz.from_array(values), "first")
    voxels_computed.clear()
    for name in ("one sibling", "another"):
        StepVolume(corner_sum(first, name)).read(first.geometry.region.along(0, 10, 11))
    assert voxels_computed["first"] == 3 * 31 * 47


def test_cancelled_work_leaves_nothing_half_made(values):
    stop = threading.Event()
    inner = corner_sum(seisviz.from_array(values), "stopping", lambda: (stop.set(), check_cancelled()))
    volume = StepVolume(corner_sum(inner))
    with cancellable(stop), pytest.raises(Cancelled):
        np.asarray(volume)
    assert np.array_equal(volume, twin(twin(values)))


def test_volumes_index_as_numpy_does(values):
    volume, expected = StepVolume(corner_sum(seisviz.from_array(values))), twin(values)
    s = np.s_
    for index in (
        3,
        -1,
        s[::-3, 4],
        s[..., 7],
        s[2:2],
        s[None, 5, :, 40:99],
        s[[4, 1, -2], :, [0, 3, 3]],
        s[1, 2, 3],
        values[..., 0] > 1,
    ):
        assert np.array_equal(volume[index], expected[index]) and volume[index].dtype == np.float32
    volume[3][...] = 0
    assert np.array_equal(volume[3], expected[3])
    with pytest.raises(IndexError, match="not by line number"):
        volume[500]


def test_budgets_are_read_and_checked():
    assert [parse_size(text) for text in ("4GB", "512 MiB", "1.5g")] == [4 * 10**9, 2**29, 15 * 10**8]
    for mistake in (lambda: parse_size("4"), lambda: budget.set(memory=1000), lambda: budget.set(threads=0)):
        with pytest.raises(seisviz.SeisvizError, match="Give"):
            mistake()


def test_the_public_names_are_the_deliberate_few():
    classes = ["Fault", "Horizon", "Lineament", "SeisvizError", "Volume", "Well"]
    opening = ["open", "from_array", "open_faults", "open_horizon", "open_well"]
    computing = ["attribute", "tune", "extract", "track", "geologic_time", "find_faults", "find_lineaments"]
    assert sorted(seisviz.__all__) == sorted([*classes, *opening, *computing, "export", "render"])


def test_a_box_that_meets_only_the_rounded_out_slab_is_left_aside(values):
    step = corner_sum(seisviz.from_array(values))
    step.slab_samples = 8
    volume, whole = StepVolume(corner_sum(step)), step.geometry.region
    StepVolume(step).read(whole.along(2, 0, 9))
    StepVolume(step).read(whole.along(2, 15, 47))
    assert np.array_equal(StepVolume(step).read(whole.along(2, 11, 12)), twin(values)[..., 11:12])
    assert np.array_equal(volume, twin(twin(values)))


@pytest.mark.parametrize("seed", range(6))
def test_the_cache_knows_whether_many_overlapping_boxes_fill_a_region(seed):
    random, shape = np.random.default_rng(seed), np.array([30, 24, 4])
    whole, filled = Region((0, 0, 0), tuple(shape.tolist())), np.zeros(shape, bool)
    wanted, key = Region((1, 2, 1), (29, 24, 3)), f"overlapping {seed}"
    while not filled[wanted.within(whole)].all():
        assert not cache.fills(key, wanted)
        start = random.integers([-5, -5, -3], shape)
        box = Region(tuple(start.tolist()), tuple((start + (6, 6, 4)).tolist())).clipped(whole)
        cache.keep(key, box, np.zeros(box.shape, np.float32))
        filled[box.within(whole)] = True
    assert cache.fills(key, wanted)
