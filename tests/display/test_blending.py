import colorsys

import numpy as np
import pytest
from landscape import is_colour
from PIL import Image

import seisviz
from seisviz.attributes.catalogue import catalogue
from seisviz.attributes.declaration import Look
from seisviz.display.blending import Brush
from seisviz.display.coat import Coat
from seisviz.display.colour_maps import OFFERED, colour_map, hues
from seisviz.display.layer import PAIRS, Layer
from seisviz.display.legends import legend_marks
from seisviz.display.marks import Bitmap, Text, text_width
from seisviz.display.ranges import automatic_limits
from seisviz.display.sampling import SampleFace

CUBE = seisviz.from_array(np.zeros((3, 4, 5)))


def coat(attribute, **settings):
    pair = PAIRS.get(attribute)
    volumes = tuple(
        seisviz.attribute(CUBE, name) for name in ((pair.hue, pair.strength) if pair else (attribute,))
    )
    return Coat(
        Layer(attribute=attribute, **settings), attribute, volumes[-1].declared.look, volumes, volumes[-1]
    )


def paint(layer, *values, limits=(0, 1), solid=True, over=(0, 0, 0, 0), alone=True):
    fields = [np.array([each], np.float32, ndmin=2) for each in values]
    rgba = np.full((*fields[0].shape, 4), over, np.uint8)
    Brush(layer, limits, solid, alone=alone).paint(rgba, (slice(0, 1), slice(0, rgba.shape[1])), fields)
    return rgba[0]


def test_the_kernel_agrees_with_numpy_and_pillow():
    random = np.random.default_rng(0)
    values = np.append(random.normal(size=999), [np.nan, 1e38, -1e38])
    solid = Coat(Layer(), "", Look("viridis"), (CUBE,), CUBE)
    plain = paint(solid, values, limits=(-2, 1))
    assert np.array_equal(paint(solid, values, limits=(-2, 1), solid=False, over=(128, 128, 128, 0)), plain)
    assert np.array_equal(paint(solid, values, limits=(-2, 1), alone=False), plain)
    veil = Coat(Layer(opacity=0.8, fade="middle"), "", Look("viridis"), (CUBE,), CUBE)
    alone = Image.fromarray(paint(veil, values, solid=False)[None])
    for below in ((200, 30, 90, 255), (10, 250, 90, 100)):
        expected = np.asarray(Image.alpha_composite(Image.new("RGBA", alone.size, below), alone))[0]
        assert np.abs(paint(veil, values, solid=False, over=below) - expected.astype(int)).max() <= 1


def test_hues_agree_with_hls():
    degrees = np.linspace(-90, 700, 200)
    assert np.allclose(hues(degrees), [colorsys.hls_to_rgb(each / 360, 0.5, 1) for each in degrees])


def test_every_offered_and_default_colour_map_exists():
    for name in (*OFFERED, *(each.look.colour_map for each in catalogue().values())):
        assert colour_map(name).shape == (256, 3)
    with pytest.raises(seisviz.SeisvizError, match="colour map"):
        colour_map("mauve")


@pytest.mark.parametrize(
    "attribute, value, strength, colour",
    [
        ("shape_by_curvedness", s, 1, name)
        for s, name in zip((1, 0.5, 0, -0.5, -1), ("red", "yellow", "green", "cyan", "blue"), strict=True)
    ]
    + [("strike_by_k2", 0, -1, "blue"), ("strike_by_k2", 90, -1, "yellow"), ("strike_by_k1", 120, 1, "green")]
    + [("azimuth_by_dip", 0, 1, "blue"), ("azimuth_by_convergence", 180, 1, "yellow")],
)
def test_two_attribute_tables(attribute, value, strength, colour):
    assert is_colour(paint(coat(attribute), value, strength)[0], colour, within=2)


def test_an_angle_has_one_colour_on_both_sides_of_its_wrap():
    for attribute, period in (("strike_by_k1", 180), ("azimuth_by_dip", 360)):
        low, high = paint(coat(attribute), [0.01, period - 0.01], [1, 1])
        assert np.array_equal(low, high)


def test_weak_values_go_to_paper_alone_and_to_clear_over_others():
    assert paint(coat("strike_by_k2"), 90, 0.7)[0].tolist() == [255, 255, 255, 255]
    assert paint(coat("strike_by_k2", weak="black"), 90, 0)[0].tolist() == [0, 0, 0, 255]
    over = paint(coat("shape_by_curvedness", opacity=0.5), [1, 1, 1], [0, 0.5, 1], solid=False)
    assert over[:, 3].tolist() == pytest.approx([0, 64, 128], abs=2)
    assert over[1:, :3].tolist() == [[255, 0, 0]] * 2


def test_coherence_is_black_ink_that_is_opaque_where_low():
    over = paint(coat("coherence"), [0.5, 0.9, 1], limits=(0.8, 1), solid=False, over=(100, 100, 100, 255))
    assert over[:, 0].tolist() == pytest.approx([0, 50, 100], abs=1)


@pytest.mark.parametrize("size", [1e-12, 1, 1e12])
def test_missing_values_are_clear_and_extreme_ones_saturate(size):
    layer = Coat(Layer(), "", Look("grey"), (CUBE,), CUBE)
    pixels = paint(layer, [np.nan, -1e38, 0, 1e38], limits=(-size, size))
    assert pixels[:, 3].tolist() == [0, 255, 255, 255] and pixels[1:, 0].tolist() == [0, 128, 255]
    assert paint(coat("strike_by_k1"), [np.nan, 5], [1, np.nan])[:, 3].tolist() == [0, 0]


@pytest.mark.parametrize("scale", ["symmetric", "positive", "negative", "strength", "coherence", "spread"])
def test_automatic_limits_ignore_spikes_and_survive_empty_data(scale):
    values = np.random.default_rng(0).normal(size=5000).astype(np.float32)
    spiked = np.concatenate([values, [1e20, -1e20, np.nan]])
    assert automatic_limits(spiked, scale) == pytest.approx(automatic_limits(values, scale), rel=0.06)
    for dull in (np.zeros(9), np.ones(9), np.full(9, np.nan)):
        low, high = automatic_limits(dull, scale)
        assert low < high


def test_the_sample_finds_the_live_part_of_a_sparse_survey():
    values = np.full((90, 120, 200), np.nan, np.float32)
    values[:30, 50:, :] = 0
    values[:30, 50:, 120:] = 5
    face = SampleFace(volume := seisviz.from_array(values))
    assert (face.read(volume, face.whole) == 5).any(axis=1).mean() > 0.85


def test_legends_wrap_within_their_width_and_the_wheel_is_a_compass():
    keys = [(coat(name), (0, 1.25)) for name in ("coherence", *PAIRS)]
    marks, height = legend_marks(keys, 600)
    texts = [mark for mark in marks if isinstance(mark, Text) and mark.align == "left"]
    assert height > 100 and all(0 <= mark.x <= 600 - text_width(mark.text, mark.size) for mark in texts)
    bitmaps = [mark.rgba for mark in marks if isinstance(mark, Bitmap)]
    wheel = dict(zip(PAIRS, bitmaps[1:], strict=True))["azimuth_by_convergence"]
    assert is_colour(wheel[4, 80], "blue") and is_colour(wheel[-5, 80], "yellow")
