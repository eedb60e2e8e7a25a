import numpy as np
import pytest
from synthetics import GRIDS, Grid

import seisviz
from seisviz.attributes.declaration import Look
from seisviz.display import faces
from seisviz.display.coat import Coat
from seisviz.display.faces import BoxFace, SliceFace
from seisviz.display.layer import Layer
from seisviz.display.order import Order
from seisviz.display.painting import fill_fully, paint
from seisviz.display.roses import rose_grid
from seisviz.display.sampling import SampleFace
from seisviz.display.sheets import Sheets
from seisviz.engine.budget import budget
from seisviz.survey.region import Region


def numbered(shape):
    return seisviz.from_array(np.arange(np.prod(shape)).reshape(shape))


@pytest.mark.parametrize("seed", range(8))
def test_tiles_add_up_to_the_slice_or_box(seed, monkeypatch):
    random = np.random.default_rng(seed)
    volume = numbered(random.permutation([random.integers(1, 9), *random.integers(90, 320, 2)]))
    whole, sheets = np.asarray(volume), Sheets()
    for axis in range(3):
        index = int(random.integers(volume.shape[axis]))
        fill_fully([sheet := sheets.get(SliceFace(volume.geometry, axis, index), volume)])
        assert np.array_equal(sheet.values, whole.take(index, axis))
    monkeypatch.setattr(faces, "_MOST_BOX_VOXELS", 3000)
    region = Region(tuple(side // 3 for side in volume.shape), volume.shape)
    box = BoxFace(volume.geometry, region, None)
    fill_fully([sheet := sheets.get(box, volume)])
    assert sheet.values.size <= 3000
    assert np.array_equal(sheet.values, whole[region.slices][*(slice(None, None, by) for by in box.strides)])


def test_a_picture_painted_tile_by_tile_equals_one_painted_at_once():
    volume, sheets = numbered((2, 300, 400)), Sheets()
    coat = Coat(Layer(limits=(0, 120_000)), "", Look("viridis"), (volume,), volume)
    order = Order(SliceFace(volume.geometry, 0, 0), [coat], sheets, SampleFace(volume))
    picture = paint(order)
    assert picture.blank
    for tile in np.ndindex(order.face.tile_counts):
        assert not picture.is_behind(order)
        order.sheets[volume.key].fill(tile)
        assert picture.is_behind(order)
        picture = paint(order, picture)
    assert picture.current.all() and np.array_equal(picture.rgba, paint(order).rgba)
    assert paint(Order(SliceFace(volume.geometry, 0, 1), [coat], sheets, SampleFace(volume)), picture).blank


def test_sheets_stay_within_their_share_of_the_budget():
    budget.set(memory=160 * 10**6)
    volume, sheets = seisviz.from_array(np.broadcast_to(0.0, (99, 1000, 1000))), Sheets()
    first = sheets.get(SliceFace(volume.geometry, 0, 0), volume)
    for index in range(99):
        sheets.get(SliceFace(volume.geometry, 0, index), volume)
        assert sheets.get(first.face, volume) is first and sheets.nbytes <= 20 * 10**6


@pytest.mark.parametrize("grid", GRIDS.values(), ids=GRIDS)
def test_petals_point_along_the_strike_on_the_map(grid):
    shape = (54, 80, 3)
    geometry = Grid(**vars(grid) | {"shape": shape}).volume(np.zeros(shape)).geometry
    strikes, strengths = np.full(shape, 61, np.float32), np.full(shape, 0.25, np.float32)
    strikes[:, :, 0], strengths[:, :, 0], strengths[0, 0] = 178, 0.1, np.nan
    roses = rose_grid(BoxFace(geometry, geometry.region, None), strikes, strengths, (0, 0.5), 500)
    traces = 54 * 80 - 1
    assert roses.sums.sum(axis=0) == pytest.approx(np.bincount([0, 4], [0.2 * traces, traces], 12), rel=1e-5)
    petal = roses.petals(geometry)[-1, 4]
    east, north = (petal[1:].mean(axis=0) - petal[0]) @ geometry.steps
    assert np.degrees(np.arctan2(east, north)) == pytest.approx(60)
    assert 200 < np.hypot(east, north) < 250


def test_a_sheet_in_use_is_found_again_however_full_the_store():
    budget.set(memory=160 * 10**6)
    volume, sheets = seisviz.from_array(np.broadcast_to(0.0, (9, 3000, 3000))), Sheets()
    held = [sheets.get(SliceFace(volume.geometry, 0, index), volume) for index in range(3)]
    assert all(sheets.get(sheet.face, volume) is sheet for sheet in held)
