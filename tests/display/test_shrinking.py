"""A picture smaller than its face invents no class and hides no thin fault."""

import numpy as np
import pytest

import seisviz
from seisviz.attributes.declaration import Look
from seisviz.display.coat import Coat
from seisviz.display.faces import SliceFace
from seisviz.display.layer import Layer
from seisviz.display.order import Order
from seisviz.display.painting import fill_fully, paint
from seisviz.display.sampling import SampleFace
from seisviz.display.sheets import Sheets
from seisviz.display.shrinking import factor_for, may_blend, resampled, shrunk

SHAPE = (301, 277)


def volume_of(values, name="amplitude", period=None):
    volume = seisviz.from_array(np.asarray(values, np.float32)[..., None])
    volume.name, volume.period = name, period
    return volume


def order_of(look, *volumes, attribute="amplitude", filled=True):
    coat = Coat(Layer(attribute=attribute, limits=(0, 1)), "", look, volumes, volumes[-1])
    order = Order(SliceFace(volumes[0].geometry, 2, 0), [coat], Sheets(), SampleFace(volumes[0]))
    if filled:
        fill_fully(order.every_sheet)
    return order


def colours(picture):
    return set(np.unique(picture.rgba.view(np.uint32)))


@pytest.mark.parametrize("factors", [(2, 2), (3, 8), (24, 12)])
@pytest.mark.parametrize(
    "name, period, classes", [("shape_index", None, (-1, 1)), ("k2_strike", 180, (0.1, 178))]
)
def test_domes_among_bowls_make_no_saddle(factors, name, period, classes):
    hues = volume_of(np.random.default_rng(0).choice(classes, SHAPE), name, period)
    attribute = "shape_by_curvedness" if period is None else "amplitude"
    volumes = (hues,) if period else (hues, volume_of(np.ones(SHAPE)))
    order = order_of(Look("strike"), *volumes, attribute=attribute)
    assert colours(paint(order, factors=factors)) == colours(paint(order))
    assert may_blend(order.coats, factors) == (factors == (2, 2))


@pytest.mark.parametrize("factor", [2, 6, 24])
@pytest.mark.parametrize("slope", [0, 0.37, 1])
@pytest.mark.parametrize(
    "look, ground", [(Look("grey", fade="high"), 1), (Look("white_black", fade="low"), 0)]
)
def test_a_fault_one_trace_wide_stays_dark_and_unbroken(factor, slope, look, ground):
    values, columns = np.full(SHAPE, ground), np.arange(SHAPE[1])
    rows = 11 + (slope * columns).astype(int)
    values[rows, columns] = 1 - ground
    grey = paint(order_of(look, volume_of(values)), factors=(factor, factor)).rgba[..., 0]
    on_fault = np.zeros(grey.shape, bool)
    on_fault[rows // factor, columns // factor] = True
    assert grey[on_fault].max() < 110 and grey[~on_fault].min() == 255


def test_amplitudes_are_averaged_and_holes_keep_their_size():
    values = np.random.default_rng(1).standard_normal((48, 48), np.float32)
    np.testing.assert_allclose(
        shrunk(values, (4, 6), "mean"), values.reshape(12, 4, 8, 6).mean((1, 3)), atol=1e-6
    )
    values[:21] = np.nan
    for rule in ("mean", "pick", "low", "high", "strong"):
        assert np.isnan(shrunk(values, (4, 6), rule)).sum(axis=0).tolist() == [5] * 8
    enlarged = resampled(values, np.arange(0, 47, 0.25), np.arange(48.0), blend=True)
    assert np.isnan(enlarged).sum(axis=0).tolist() == [82] * 48


def test_a_shrunk_picture_does_not_depend_on_the_order_of_its_tiles():
    volume, random = volume_of(np.random.default_rng(2).random(SHAPE)), np.random.default_rng(3)
    order, picture = order_of(Look("grey", fade="high"), volume, filled=False), None
    for tile in random.permutation(list(np.ndindex(order.face.tile_counts))):
        order.sheets[volume.key].fill(tuple(tile))
        picture = paint(order, picture, factors=tuple(random.choice([1, 3, 8], 2).tolist()))
    whole = order_of(Look("grey", fade="high"), volume)
    np.testing.assert_array_equal(
        paint(order, picture, factors=(3, 8)).rgba, paint(whole, factors=(3, 8)).rgba
    )


def test_a_pixel_of_the_picture_is_about_one_of_the_screen():
    assert [factor_for(each) for each in (0.1, 1.6, 1.8, 5.5, 7.9, 500)] == [1, 1, 2, 4, 8, 24]
