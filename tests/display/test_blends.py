"""Blends of three attributes, and the pairs that came with them, as they are painted."""

import numpy as np
import pytest
from demo_cube import demo_volume
from faulted import Slip, faulted
from landscape import GRID, is_colour, saved
from msgspec.structs import replace
from synthetics import Grid

from seisviz import Horizon
from seisviz.demo.maps import river_distance
from seisviz.demo.survey import demo_horizons
from seisviz.display.layer import Cube, Layer
from seisviz.display.legends import legend_keys, legend_marks
from seisviz.display.marks import Text
from seisviz.display.painting import paint_fully
from seisviz.workspace.fitting import preset_layers
from seisviz.workspace.model import HorizonView, Workspace
from seisviz.workspace.open_survey import OpenSurvey
from seisviz.workspace.picks import Picks
from seisviz.workspace.plan import Plan
from seisviz.workspace.presets import preset

BANDS = {"red_frequency": 12, "green_frequency": 30, "blue_frequency": 75}
BLEND = Layer(attribute="spectral_blend", parameters=BANDS)


def opened(volume, folder):
    cube = Cube(str(saved(volume, folder / "cube.sgy")))
    survey = OpenSurvey(cube)
    return lambda *layers, **view: Plan(survey, Workspace(cube, layers, **view)) if layers else survey


def painted(plan, slot="z"):
    assert not plan.problems
    return paint_fully({"": plan.order(slot)})[""].rgba


def legend_words(plan):
    painted(plan)
    return [m.text for m in legend_marks(legend_keys([plan.order("z")]), 900)[0] if isinstance(m, Text)]


@pytest.fixture(scope="module")
def tones(tmp_path_factory):
    """Bands of ten inlines: each tone, all of them, and next to nothing. One trace is dead."""
    grid = Grid((50, 12, 200))
    waves = np.cos(2 * np.pi * np.outer(list(BANDS.values()), np.arange(200) * 0.004)) * [[9], [3], [1]]
    traces = np.repeat([*waves, waves.sum(axis=0), 1e-3 * waves[0]], 10, axis=0)
    cube = np.repeat(traces[:, None], 12, axis=1)
    cube[0, 0] = np.nan
    return opened(grid.volume(cube), tmp_path_factory.mktemp("tones"))


def test_each_frequency_has_its_colour_on_a_range_of_its_own(tones):
    picture = painted(tones(BLEND))
    expected = 255 * np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1], [0, 0, 0]])
    np.testing.assert_allclose(picture[5::10, 6, :3], expected, atol=45)
    assert picture[0, 0, 3] == 0 and (picture[1:, :, 3] == 255).all()
    title, *parts = legend_words(tones(BLEND))
    assert title == "Spectral blend" and [each[:11] for each in parts] == [
        f"{f} Hz: 0 to" for f in BANDS.values()
    ]


def test_a_gain_dims_one_colour_and_computes_nothing(tones):
    plain, dimmed = (
        tones(BLEND),
        tones(replace(BLEND, parameters=BANDS | {"first_gain": 0.5, "third_gain": 0})),
    )
    np.testing.assert_allclose(painted(dimmed)[35, 6, :3], (128, 255, 0), atol=20)
    assert dimmed.order("z").sheets == plain.order("z").sheets
    assert legend_words(dimmed)[3] == "75 Hz: off"


@pytest.mark.parametrize("fade", ["none", "low"])
def test_past_its_range_a_blend_keeps_its_hue(tones, fade):
    gains = {"first_gain": 4, "second_gain": 2, "third_gain": 1}
    picture = painted(tones(replace(BLEND, parameters=BANDS | gains, fade=fade)))
    np.testing.assert_allclose(picture[35, 6, :3], (255, 128, 64), atol=15)


def test_over_another_layer_weak_values_are_clear(tones):
    below = Layer(limits=(-1e3, 1e3))
    picture = painted(tones(below, replace(BLEND, opacity=0.5)))
    np.testing.assert_allclose(picture[45, 6], painted(tones(below))[45, 6], atol=1)
    red = painted(tones(BLEND))[5, 6, :3]
    np.testing.assert_allclose(picture[5, 6, :3], red / 2 + 64, atol=3)


def test_peak_frequency_runs_from_red_to_blue(tones):
    plan = tones(Layer(attribute="frequency_by_magnitude", limits=(0, 1)))
    picture = painted(plan)
    assert is_colour(picture[5, 6], "red") and is_colour(picture[25, 6], "blue")
    assert picture[45, 6, :3].min() > 240
    low, middle, high = legend_words(plan)[-3:]
    assert (float(low), float(high)) == pytest.approx((12, 75), rel=0.1) and middle.endswith(" Hz")


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"blue_frequency": 125}, "Nyquist frequency, 125 Hz"),
        ({"first_gain": [1]}, "from 0 to 4"),
        ({"x": 1}, "'x'"),
    ],
)
def test_a_bad_setting_leaves_the_blend_out_and_says_why(tones, parameters, words):
    plan = tones(replace(BLEND, parameters=parameters))
    assert plan.stack.coats == [None] and words in plan.problems[0]


def test_each_band_can_be_exported(tones):
    offered = tones(BLEND).stack.exportable()
    found = [
        offered[f"Spectral magnitude, {colour}"].settings["frequency"] for colour in ("red", "green", "blue")
    ]
    assert found == list(BANDS.values())


def test_a_blend_can_be_summed_over_a_window_on_a_horizon(tones):
    flat = HorizonView(
        "Flat", Picks.of(Horizon(np.full((50, 12), 400), tones().geometry)), colouring="layers"
    )
    picture = painted(tones(BLEND, horizons=(replace(flat, statistic="rms"),)), "horizon:Flat")
    assert is_colour(picture[5, 6], "red") and is_colour(picture[25, 6], "blue")


def test_three_edges_are_inks_on_white(tmp_path):
    def surface(north, east):
        ridge, valley = (np.exp(-((north - at) ** 2) / (2 * 110**2)) for at in (500, 0))
        return 16 * (valley - ridge)

    north, east = GRID.positions()
    cube = GRID.cube(surface)
    cube[north < -600] = np.random.default_rng(0).normal(size=cube[north < -600].shape)
    parameters = {"cyan": "coherence", "magenta": "k1", "yellow": "k2", "wavelength": 200}
    picture = painted(
        opened(GRID.volume(cube), tmp_path)(
            Layer(attribute="edge_blend", parameters=parameters, fade_noise=True)
        )
    )
    for at, ink in (500, (255, 0, 255)), (0, (255, 255, 0)), (-800, (0, 255, 255)), (1000, (255, 255, 255)):
        np.testing.assert_allclose(np.median(picture[abs(north - at) < 20][:, :3], axis=0), ink, atol=70)


def test_the_aberrancy_preset_colours_a_flexure_by_its_downthrown_side(tmp_path):
    view = opened(GRID.survey(lambda north, east: -8 * np.tanh(north / 120)), tmp_path)
    picture = painted(view(*preset_layers(preset("aberrancy"), view())))
    assert is_colour(np.median(picture[abs(GRID.positions()[0]) < 20], axis=0), "yellow")


def test_the_demos_channel_glows_on_a_stratal_slice(tmp_path):
    view = opened(demo_volume(), tmp_path)
    above, below = (HorizonView(n, Picks.of(demo_horizons()[n])) for n in ("Above channel", "Below channel"))
    stratal = replace(above, colouring="layers", base=below.name, fraction=0.65)
    plan = view(*preset_layers(preset("spectral"), view()), horizons=(stratal, below))
    light = painted(plan, "horizon:Above channel")[..., :3].mean(axis=2)
    distance = river_distance()
    assert np.median(light[distance < 3]) > max(
        1.5 * np.median(plain := light[distance > 10]), np.percentile(plain, 95)
    )


@pytest.mark.parametrize("attribute", ["k_gauss", "azimuth_by_aberrancy"])
def test_a_legend_raises_the_square_that_files_spell_out(attribute, tones):
    plan = tones(Layer(attribute=attribute))
    assert "/km²" in " ".join(legend_words(plan))
    assert plan.order("z").coats[0].unit == "1/km^2"


def test_the_faults_preset_draws_dark_lines_on_pale_seismic(tmp_path):
    plan_of = opened(
        faulted(1, (60, 64, 70), [Slip((30, 32, 35), 70, 65, 5)]).volume(25, 4, "time"), tmp_path
    )
    brightness = painted(plan_of(*preset_layers(preset("faults"), plan_of())))[..., :3].mean(axis=2)
    dark = brightness < 130
    assert np.percentile(brightness, 20) > 160
    assert 1.5 * 60 < dark.sum() < 6 * 64, "a line across the slice, a few traces wide"
