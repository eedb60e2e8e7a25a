"""The footprint filter, on dipping, faulted layers with known stripes."""

import functools
import pickle
import random
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from synthetics import GRIDS, Grid, plane, quadric, reflections

import seisviz
from seisviz.attributes.catalogue import declaration
from seisviz.attributes.footprint import design as footprint_design
from seisviz.attributes.footprint.notches import Gates, Notch, format_edits, parse_edits
from seisviz.engine.cache import cache
from seisviz.survey.errors import Cancelled, SeisvizError
from seisviz.survey.progress import cancellable
from seisviz.survey.region import Region

SHAPE = (52, 60, 75)
GRID = Grid(shape=SHAPE)
ROW, COLUMN, SAMPLE = np.indices(SHAPE)
DECLARED = declaration("footprint_filter")
on_each_grid = pytest.mark.parametrize(
    "grid", [replace(grid, shape=SHAPE) for grid in GRIDS.values()], ids=GRIDS
)


def rms(values):
    return np.sqrt(np.nanmean(np.square(values, dtype=float)))


def wave(across_inlines, across_crosslines):
    return np.cos(2 * np.pi * (across_inlines * ROW + across_crosslines * COLUMN) + 1)


@functools.cache
def geology(grid=GRID):
    layers = grid.cube(lambda north, east: plane(8, 50)(north, east) + 20 * (east > 0.3 * north))
    return layers + 0.2 * np.random.default_rng(1).standard_normal(SHAPE)


ADDED = 0.3 * (wave(1 / 6, 0) * reflections(6 * SAMPLE, 3) + wave(0, 1 / 4) * reflections(6 * SAMPLE, 4))
GAIN = (1 + 0.2 * wave(1 / 8, 0)) * (1 + 0.15 * wave(0, 1 / 5))


def filtered(cube, grid=GRID, **parameters):
    return np.asarray(seisviz.attribute(grid.volume(cube), "footprint_filter", **parameters))


def decibels_gained(clean, striped, grid=GRID, **parameters):
    """Geology that goes with the stripes counts against it."""
    return 20 * np.log10(rms(striped - clean) / rms(filtered(striped, grid, **parameters) - clean))


def found(cube, kind, **given):
    return footprint_design.automatic_notches(GRID.volume(cube), DECLARED.settings(given), kind)


@on_each_grid
def test_added_stripes_lose_10_decibels(grid):
    assert decibels_gained(geology(grid), geology(grid) + ADDED, grid) > 10


@on_each_grid
def test_gain_stripes_lose_6_decibels(grid):
    assert decibels_gained(geology(grid), geology(grid) * GAIN, grid) > 6
    assert decibels_gained(geology(grid), geology(grid) * GAIN, grid, stripes="added") < 4


@pytest.mark.parametrize("period", [4, 6, 8])
def test_gain_stripes_along_a_fault_are_found_in_a_small_survey(period):
    grid = Grid(shape=(28, 36, 64))
    clean = grid.cube(lambda north, east: plane(3, 80)(north, east) + 18 * (east > 0))
    stripes = 1 + 0.1 * np.cos(2 * np.pi * np.arange(36) / period)[:, None]
    assert decibels_gained(clean, clean * stripes, grid) > 6


def test_both_kinds_at_once():
    assert decibels_gained(geology(), geology() * GAIN + ADDED) > 10


@pytest.mark.parametrize("wavenumber", [(0.5, 0), (0.5, 0.5), (0.21, -0.13), (0, 0.48), (0.1, 0)], ids=str)
def test_oblique_long_and_nyquist_stripes(wavenumber):
    assert decibels_gained(geology(), geology() + 0.4 * wave(*wavenumber)) > 10


def test_peaks_can_be_found_on_coherence():
    assert decibels_gained(geology(), geology() + 1.5 * ADDED, spectrum="coherence") > 10


@pytest.mark.parametrize("noise", [0, 0.35])
@pytest.mark.parametrize(
    "surface",
    [
        plane(0, 0),
        plane(20, 90),
        quadric(0.5, 0.5),
        lambda north, east: plane(8, 50)(north, east) + 20 * (east > 0),
        lambda north, east: 30 * np.sin(north / 130) + 20 * np.cos(east / 170),
    ],
    ids=["flat", "steep", "dome", "fault", "folds"],
)
def test_clean_data_pass_unchanged(surface, noise):
    cube = (GRID.cube(surface) + noise * np.random.default_rng(2).standard_normal(SHAPE)).astype(np.float32)
    np.testing.assert_array_equal(filtered(cube), cube)


def test_each_kind_is_found_where_it_is_and_only_in_its_gates():
    striped = geology() * (1 + 0.2 * wave(0, 0.2) * (SAMPLE >= 50)) + 0.4 * wave(0.25, 0) * (SAMPLE < 25)
    assert found(striped, "added") == [(pytest.approx(("added", 0.25, 0, 0.04), abs=0.002),), (), ()]
    assert found(striped, "gain") == [(), (), (pytest.approx(("gain", 0, 0.2, 0.04), abs=0.002),)]
    assert found(striped, "added", longest_period=3) == [(), (), ()]


def test_edited_notches_replace_one_gate_and_fade_into_the_next():
    stripes = wave(0.25, 0)
    removed = 3 + stripes - filtered(3 + stripes, notches="all; at 150 added 0.25 0 0.04")
    share = (removed * stripes).sum(axis=(0, 1)) / (stripes**2).sum(axis=(0, 1))
    np.testing.assert_allclose(share, np.interp(np.arange(75), [12, 37, 62], [0, 1, 0]), atol=0.02)


def test_a_notch_has_the_width_that_it_states():
    slices = Grid(shape=(90, 97, 2))
    for offset, kept in [(0, 0), (0.03, 0.5), (0.06, 1), (0.15, 1)]:
        cube = np.cos(2 * np.pi * (0.3 + offset) * (np.arange(97) - 48))[:, None] * np.ones(slices.shape)
        out = filtered(cube, slices, notches="all added 0 0.3 0.06")
        assert out[45, 48, 0] == pytest.approx(kept, abs=0.02)


def test_notches_on_top_of_each_other_remove_a_peak_once():
    notches = "all added 0.25 0 0.04 added 0.252 0 0.06"
    assert rms(filtered(wave(0.25, 0), notches=notches)) < 0.03


def test_edges_holes_and_missing_lines_leave_no_stripes_of_their_own():
    flat = GRID.cube(plane(0, 0))
    flat[20:27, 30:41] = flat[::8] = flat[40:, :9] = np.nan
    out = filtered(flat, notches="all added 0.125 0 0.04 gain 0 0.2 0.04")
    np.testing.assert_allclose(out, flat, atol=1e-4)
    holed = np.where(np.isnan(flat), np.nan, geology())
    assert rms(filtered(holed) - holed) < 0.05 * rms(holed)
    assert decibels_gained(holed, holed + ADDED) > 10


def test_a_mute_stays_silent():
    cube = (geology() * GAIN + ADDED) * (SAMPLE > 10 + ROW // 3)
    out = filtered(cube)
    assert np.isfinite(out).all() and not out[cube == 0].any()


@pytest.mark.parametrize("scale", [1e-12, 1e12])
def test_the_scale_of_the_amplitudes_does_not_matter(scale):
    cube = geology() * GAIN + ADDED
    np.testing.assert_allclose(filtered(cube * scale) / scale, filtered(cube), atol=0.01)


def test_a_weak_gate_is_cleaned_under_a_strong_one():
    decay = np.logspace(0, -4, 75)
    out = filtered((geology() + ADDED) * decay) / decay
    assert rms((out - geology())[..., 55:]) < 0.3 * rms(ADDED[..., 55:])


@pytest.mark.parametrize("shape", [(1, 80, 30), (3, 2, 40), (20, 25, 1)])
@pytest.mark.parametrize("fill", [0.0, 1.0, np.nan])
def test_blank_and_tiny_surveys_pass_unchanged(shape, fill):
    cube = np.full(shape, fill, np.float32)
    for spectrum in ("amplitude", "coherence"):
        np.testing.assert_array_equal(filtered(cube, Grid(shape=shape), spectrum=spectrum), cube)


def test_a_single_line_is_cleaned():
    line = Grid(shape=(1, 200, 50))
    clean = line.cube(plane(3, 90))
    assert decibels_gained(clean, clean + 0.4 * np.cos(np.arange(200) * 2)[:, None], line) > 10


def test_values_depend_neither_on_the_cut_nor_on_who_made_the_design():
    cube = geology() * GAIN + ADDED
    cube[10:14, 20:23] = cube[30, 30, 40:44] = np.nan
    volume = seisviz.attribute(GRID.volume(cube), "footprint_filter")
    whole = volume.read(volume.geometry.region)
    cuts = [volume.geometry.region.along(axis, 11, 12) for axis in range(3)]
    for cut in [*cuts, Region((40, 0, 60), (52, 7, 75))]:
        # A new key has no cached values and no design.
        np.testing.assert_array_equal(
            seisviz.attribute(GRID.volume(cube), volume.name).read(cut), whole[cut.slices]
        )
    cache.clear()
    np.testing.assert_array_equal(np.asarray(pickle.loads(pickle.dumps(volume))), whole)


def test_the_design_is_made_once_on_first_use_and_survives_a_cancellation(monkeypatch):
    calls, measure = [], footprint_design.gate_spectra
    monkeypatch.setattr(footprint_design, "gate_spectra", lambda *given: calls.append(1) or measure(*given))
    source = GRID.volume(geology() + ADDED)
    volume = seisviz.attribute(source, "footprint_filter")
    assert not calls
    stop = threading.Event()
    stop.set()
    with cancellable(stop), pytest.raises(Cancelled):
        footprint_design.automatic_notches(source, volume.settings, "added")
    calls.clear()
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(volume.read, volume.geometry.region.tiles((26, 30, 75))))
    seisviz.attribute(source, "footprint_filter", peak_threshold=9, notch_width=0.1)[0]
    assert len(calls) == 2, "one for amplitude and one for energy"


def test_notch_text_is_canonical_and_fits_a_command_line():
    convert, choose = DECLARED.parameter("notches").checked, random.Random(0)
    assert convert(" at 12.50 gain -0.25 0  0.04;all;") == "all; at 12.5 gain 0.25 0 0.04"
    for _ in range(200):
        edits = {
            place: tuple(
                Notch(choose.choice(["added", "gain"]), *(choose.uniform(-0.6, 0.6) for _ in "abc")).tidied()
                for _ in range(choose.randrange(4))
            )
            for place in choose.sample([None, 0.0, -8.0, 1005.125, choose.uniform(0, 1e4)], 3)
        }
        text = format_edits(edits)
        assert parse_edits(text) == edits and convert(text) == text and not set(text) & set(",=:")


@pytest.mark.parametrize(
    "text",
    ["added 0.1 0 0.04", "at", "at nan", "all; all", "all added 0.1 0", "all added 0.7 0 0.04", 3]
    + ["all added nan 0 0.04", "all gain 0.1 0 0", "all ripple 0.1 0 0.04", "all" + " gain 0.1 0 0.04" * 33],
)
def test_bad_notch_text_is_refused_with_an_example(text):
    with pytest.raises(SeisvizError, match="text such as"):
        DECLARED.settings({"notches": text})


def test_notches_outside_the_survey_are_refused():
    with pytest.raises(SeisvizError, match="runs from 0 to 296 ms"):
        filtered(geology(), notches="at 900")


@pytest.mark.parametrize("samples", [1, 13, 75, 462, 1501])
def test_gates_cover_every_sample_once(samples):
    gates = Gates.of(seisviz.from_array(np.zeros((1, 1, samples)), sample_interval=3.43).geometry, 100)
    owners = [gate for gate in range(gates.count) for _ in gates.samples(gate)]
    assert owners == [gates.containing(sample) for sample in range(samples)]
    assert gates.edited({gates.middle(gates.count - 1): ()}) == [None] * (gates.count - 1) + [()]


def test_f3_has_no_periodic_footprint_until_one_is_added(real_data):
    clean = np.load(real_data / "f3.npz")["amplitude"][:150, 100:270, 130:230].astype(np.float32)
    grid = Grid(shape=clean.shape, domain="depth", sample_interval=3.43)
    np.testing.assert_array_equal(filtered(clean, grid), clean)
    stripes = np.cos(2 * np.pi * np.arange(150) / 6)[:, None, None]
    assert decibels_gained(clean, clean + 0.3 * rms(clean) * stripes, grid) > 10
    assert decibels_gained(clean, clean * (1 + 0.2 * stripes), grid) > 6
