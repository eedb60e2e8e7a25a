from dataclasses import replace

import numpy as np
import pytest
from horizon_samples import survey, volume_of, watch_reads

from seisviz.attributes.step import Input, Step
from seisviz.engine.graph import StepVolume, voxels_computed
from seisviz.interpret.extraction import extract, extract_patch
from seisviz.interpret.flattening import Flattened, datum
from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import Axis
from seisviz.survey.horizon import Horizon

I, J = np.indices((41, 53))  # noqa: E741
LAYER = 20.3 + 0.437 * I + 0.519 * J


def horizon_at(samples, volume):
    return Horizon(volume.geometry.z.value(np.broadcast_to(samples, volume.shape[:2])), volume.geometry)


def ricker(samples, hertz):
    square = (np.pi * hertz * 0.004 * samples) ** 2
    return (1 - 2 * square) * np.exp(-square)


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
@pytest.mark.parametrize("hertz", [15, 30, 45])
@pytest.mark.parametrize("offset", [0, 6])
def test_amplitude_along_a_dipping_layer_is_constant(hertz, offset, scale):
    volume = volume_of(lambda i, j, k: scale * ricker(k - LAYER[..., None], hertz))
    values = extract(volume, horizon_at(LAYER, volume), offset) / scale
    assert np.abs(values - ricker(offset / 4, hertz)).max() < 0.02
    assert np.abs(values - values.mean()).max() < 0.05 * np.sqrt(np.mean(values**2))


@pytest.mark.parametrize("name", ["amplitude", "coherence"])
def test_phantom_and_stratal_slices_lie_where_asked(name):
    volume = volume_of(lambda i, j, k: 100 * i + 3 * j + k, name=name)
    top, base = horizon_at(LAYER, volume), horizon_at(80, volume)
    np.testing.assert_allclose(extract(volume, top, -10) - 100 * I - 3 * J, LAYER - 2.5, atol=3e-3)
    stratal = extract(volume, top, 2, base=base, fraction=0.25) - 100 * I - 3 * J
    np.testing.assert_allclose(stratal, 0.75 * LAYER + 20.5, atol=3e-3)


def test_no_pick_no_trace_and_no_record_give_nan():
    volume = volume_of(lambda i, j, k: np.where((i == 1) | (k == 50), np.nan, k))
    samples = np.tile([np.nan, -0.2, 0, 0.5, 47.5, 49, 49.5, 88.5, 89, 89.2, 1e30], (2, 1))
    expected = [np.nan, np.nan, 0, 0.5, 47.5, 49, np.nan, 88.5, 89, np.nan, np.nan]
    np.testing.assert_allclose(extract_patch(volume, samples, (0, 3)), [expected, [np.nan] * 11])


@pytest.mark.parametrize("name", ["amplitude", "coherence"])
def test_bounded_values_are_not_overshot(name):
    steps = np.random.default_rng(0).integers(0, 2, (41, 53, 90))
    volume = volume_of(lambda i, j, k: steps, name=name)
    values = extract(volume, horizon_at(LAYER, volume))
    assert (values.min(), values.max()) == (0, 1)


def test_a_signed_attribute_stays_between_its_neighbouring_samples():
    steps = np.random.default_rng(0).choice([-1, 1], (41, 53, 90))
    volume = volume_of(lambda i, j, k: steps, name="shape_index")
    assert np.abs(extract(volume, horizon_at(LAYER, volume))).max() == 1


@pytest.mark.parametrize("period", [180, 360])
@pytest.mark.parametrize("window", [{}, {"statistic": "mean", "window": 8}])
def test_angles_go_the_short_way_round(period, window):
    volume = volume_of(lambda i, j, k: 23 * k % period, period=period)
    values = extract(volume, horizon_at(LAYER, volume), **window)
    assert np.abs((values - 23 * LAYER + period / 2) % period - period / 2).max() < 0.02
    assert values.min() >= 0 and values.max() < period


@pytest.mark.parametrize(
    "statistic, twin",
    [("rms", lambda v: np.sqrt(np.mean(v**2))), ("min", np.min), ("max", np.max), ("mean", np.mean)],
)
def test_window_statistics(statistic, twin):
    cube = 1e20 * np.random.default_rng(1).normal(size=(5, 7, 30))
    volume, samples = volume_of(lambda i, j, k: cube, cube.shape), np.arange(35).reshape(5, 7) % 30
    expected = [twin(cube[at][max(k - 3, 0) : k + 4]) for at, k in np.ndenumerate(samples)]
    values = extract(volume, horizon_at(samples, volume), statistic=statistic, window=24)
    np.testing.assert_allclose(values.ravel(), expected, rtol=1e-4)


def test_any_patch_equals_that_part_of_the_map():
    random = np.random.default_rng(2)
    volume = volume_of(lambda i, j, k: random.normal(size=(41, 53, 90)))
    horizon = horizon_at(np.where(random.random(I.shape) < 0.2, np.nan, LAYER + 40 * (J > I)), volume)
    whole = extract_patch(volume, horizon.samples, (0, 0), "rms", 2)
    for i, j, rows, columns in random.integers(1, 40, (20, 4)):
        area = np.s_[i : i + rows, j : j + columns]
        np.testing.assert_array_equal(
            extract_patch(volume, horizon.samples[area], (i, j), "rms", 2), whole[area]
        )


def test_only_the_slab_around_the_surface_is_computed():
    source = volume_of(lambda i, j, k: k, (150, 170, 300))
    volume = StepVolume(Step(("slab probe",), [Input(source)], lambda region, values: values))
    i, j = np.indices(source.shape[:2])
    samples = 40 + 0.3 * i + 0.2 * j + 130 * (j > 100)
    before = voxels_computed["slab probe"]
    np.testing.assert_allclose(extract(volume, horizon_at(samples, volume)), samples, atol=1e-3)
    assert voxels_computed["slab probe"] - before < 40 * samples.size


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ({"offset": np.nan}, "finite"),
        ({"offset": "12"}, "finite"),
        ({"fraction": 50}, "fraction"),
        ({"statistic": "rsm", "window": 8}, "Did you mean 'rms'"),
        ({"statistic": "mean"}, "needs a window"),
        ({"window": 8}, "needs a statistic"),
        ({"statistic": "rms", "window": 8}, "is an angle"),
        ({"base": LAYER}, "Expected a horizon"),
        ({"base": Horizon(LAYER[1:], survey((40, 53, 90)))}, "other lines"),
        ({"base": Horizon(LAYER, survey((41, 53, 90), z_unit="m"))}, "vertical unit"),
    ],
)
def test_mistakes_are_named(arguments, cause):
    volume = volume_of(lambda i, j, k: k, period=360)
    with pytest.raises(SeisvizError, match=cause):
        extract(volume, horizon_at(LAYER, volume), **arguments)


def test_a_horizon_serves_a_volume_with_other_times():
    volume = volume_of(lambda i, j, k: k)
    horizon = Horizon(1000 + 4 * LAYER, replace(volume.geometry, z=Axis(0.0, 2.0, 2000)))
    np.testing.assert_allclose(extract(volume, horizon), LAYER, atol=1e-3)


def test_flattening_lays_the_layer_at_the_datum():
    volume = volume_of(lambda i, j, k: ricker(k - LAYER[..., None], 30))
    horizon = horizon_at(np.where(I == 7, np.nan, LAYER), volume)
    flat, level = Flattened(volume, horizon), datum(horizon)
    assert level == round(np.nanmedian(horizon.samples))
    values, source_sample = np.asarray(flat), horizon.samples[..., None] + np.arange(90) - level
    expected = np.where(np.abs(source_sample - 44.5) <= 44.5, ricker(np.arange(90) - level, 30), np.nan)
    np.testing.assert_allclose(values, expected, atol=0.01)
    for index in np.s_[9], np.s_[:, 50], np.s_[..., 0], np.s_[3:20, 5:9, 40:47]:
        np.testing.assert_array_equal(flat[index], values[index])
    assert len({flat.key, volume.key, Flattened(volume, horizon_at(LAYER, volume)).key}) == 3


def test_thin_reads_of_a_flattened_volume_stay_thin():
    volume = volume_of(lambda i, j, k: k, (41, 53, 600))
    flat, reads = Flattened(volume, horizon_at(300 + LAYER, volume)), watch_reads(volume)
    flat[:, :, 250]
    assert sum(region.size for region in reads) < 55 * LAYER.size
    reads.clear()
    flat[5]
    assert {(region.start[0], region.stop[0]) for region in reads} == {(5, 6)}


def test_a_horizon_without_picks_flattens_to_nothing():
    volume = volume_of(lambda i, j, k: k)
    assert np.isnan(Flattened(volume, horizon_at(np.nan, volume))[3]).all()
