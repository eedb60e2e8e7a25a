import numpy as np

from seisviz.engine.budget import budget
from seisviz.engine.tiling import work_tiles
from seisviz.survey.region import Region


def test_tiles_cover_any_region_once():
    random = np.random.default_rng(0)
    for threads in [1, 2, 3, 8] * 10:
        budget.set(4 * 10**9, threads)
        shape = random.integers(1, (60, 90, 700))
        covered = np.zeros(shape, np.int8)
        for tile in work_tiles(Region.whole(shape)):
            covered[tile.slices] += 1
        assert (covered == 1).all()


def test_two_threads_get_equal_shares_of_a_square_block():
    budget.set(4 * 10**9, 2)
    assert len(work_tiles(Region.whole((153, 153, 255)))) % 2 == 0
