import os
import pickle
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import msgspec
import numpy as np
import pytest
from segy_files import Survey, assert_same_survey, doubts, ragged

import seisviz
from seisviz import SeisvizError
from seisviz.formats.opening import NeedsOptions, open_volume
from seisviz.formats.options import OpenOptions
from seisviz.formats.remembered import entry_path, is_remembered, remember_options, remembered_options
from seisviz.formats.segy import index
from seisviz.survey.errors import Cancelled
from seisviz.survey.progress import cancellable

SURVEY = Survey(line_steps=(2, 3))


@pytest.fixture
def path(tmp_path):
    return SURVEY.save(tmp_path / "a.sgy")


def test_a_crop_is_in_line_numbers_and_z(path):
    options = OpenOptions(
        inline_range=(111, 116), crossline_range=(0, 2046), z_range=(108, 120), first_sample=100
    )
    part, whole = open_volume(path, options), open_volume(path)
    np.testing.assert_array_equal(part, SURVEY.values[1:4, :3, 2:6])
    assert (list(part.inlines), list(part.z)) == ([112, 114, 116], [108, 112, 116, 120])
    np.testing.assert_allclose(part.coordinates(), np.array(whole.coordinates())[:, 1:4, :3], rtol=1e-12)
    with pytest.raises(NeedsOptions, match="keeps nothing.*110 to 126"):
        open_volume(path, OpenOptions(inline_range=(0, 8)))


def test_the_key_follows_the_file_and_the_options(path):
    volume = open_volume(path)
    assert volume.key == open_volume(path).key != open_volume(path, OpenOptions(domain="depth")).key
    pickled = pickle.dumps(volume)
    os.utime(path, (1e9, 1e9))
    assert open_volume(path).key != volume.key
    with pytest.raises(SeisvizError, match="has changed"):
        pickle.loads(pickled)


def test_it_pickles_as_a_path_and_options(path):
    volume = open_volume(path, OpenOptions(z_range=(8, 40)))
    assert len(pickle.dumps(volume)) < 1000
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(volume)), SURVEY.values[..., 2:11])


def test_many_threads_read_at_once(path):
    volume = open_volume(path)
    tiles = [
        tile
        for shape in [(2, 13, 21), (9, 1, 21), (9, 13, 1)]
        for tile in volume.geometry.region.tiles(shape)
    ]
    with ThreadPoolExecutor(4) as pool:
        for tile, values in zip(tiles, pool.map(volume.read, tiles), strict=True):
            np.testing.assert_array_equal(values, SURVEY.values[tile.slices])


def test_opening_reports_progress_and_can_be_cancelled(path, monkeypatch):
    monkeypatch.setattr(index, "SCAN_TRACES", 30)
    seen, stop = [], threading.Event()
    open_volume(path, progress=seen.append)
    assert seen == [0, 30 / 117, 60 / 117, 90 / 117, 1]
    with cancellable(stop), pytest.raises(Cancelled):
        open_volume(path, progress=lambda fraction: fraction > 0.4 and stop.set())


def test_a_large_file_is_not_scanned_again_for_other_options(path, tmp_path, monkeypatch):
    monkeypatch.setenv("SEISVIZ_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(index, "KEPT_SCAN_BYTES", 0)
    open_volume(path)
    seen = []
    assert_same_survey(open_volume(path, OpenOptions(domain="depth"), seen.append), SURVEY)
    assert seen == [1]


def test_attributes_do_not_depend_on_the_layout_and_cover_every_live_trace(tmp_path):
    first = SURVEY.but(present=ragged(SURVEY.shape))
    second = SURVEY.but(dead=~first.present, sorting="shuffled", kind="ibm", order="<", line_bytes=(5, 21))
    one, other = (
        np.asarray(seisviz.attribute(open_volume(survey.save(tmp_path / name)), "coherence"))
        for survey, name in [(first, "a.sgy"), (second, "b.sgy")]
    )
    np.testing.assert_array_equal(one, other)
    np.testing.assert_array_equal(np.isfinite(one), np.isfinite(first.expected))


def test_the_edge_of_a_hole_is_no_fault_or_fold(tmp_path):
    i, j, k = np.indices(shape := (21, 24, 70))
    planes = np.cos(2 * np.pi * (k - 0.5 * i + 0.25 * j) / 11).astype(np.float32)
    survey = Survey(shape=shape, cube=planes, present=ragged(shape), dead=np.hypot(i - 9, j - 15)[..., 0] < 3)
    volume = open_volume(survey.save(tmp_path / "a.sgy"))
    live = np.isfinite(survey.expected[..., 0])
    assert seisviz.attribute(volume, "coherence")[:, :, 35][live].min() > 0.98
    assert np.abs(seisviz.attribute(volume, "k1")[:, :, 35][live]).max() < 0.1  # a radius of 10 km


@pytest.mark.parametrize(("dtype", "order"), [("<f4", "C"), (">f8", "C"), ("i1", "F"), ("<f2", "F")])
def test_npy_opens_as_from_array_would(dtype, order, tmp_path):
    np.save(tmp_path / "a.npy", SURVEY.values.astype(dtype, order=order))
    assert set(doubts(open_volume(tmp_path / "a.npy"))) == {"Coordinates", "Sample interval"}
    keywords = {"bin_size": (20, 10), "sample_interval": 5, "domain": "depth", "first_sample": 900}
    keywords |= {"origin": (5, 7), "azimuth": 40, "mirrored": True}
    volume = open_volume(tmp_path / "a.npy", OpenOptions.from_keywords(**keywords))
    assert volume.geometry == seisviz.from_array(SURVEY.values, **keywords).geometry
    assert doubts(volume) == {}
    for where in (np.s_[...], np.s_[2:5, 3:11, 7:9], np.s_[4], np.s_[:, 12]):
        np.testing.assert_array_equal(volume[where], SURVEY.values[where])


@pytest.mark.parametrize("array", [np.zeros((3, 4)), np.zeros((2, 3, 4), complex), np.full((1, 1, 1), {})])
def test_other_arrays_are_refused(array, tmp_path):
    np.save(tmp_path / "a.npy", array)
    with pytest.raises(SeisvizError, match="3D array of real numbers"):
        open_volume(tmp_path / "a.npy")


def test_header_options_are_refused_for_other_formats(tmp_path):
    np.save(tmp_path / "a.npy", SURVEY.values)
    with pytest.raises(NeedsOptions, match="leave out inline_byte"):
        open_volume(tmp_path / "a.npy", OpenOptions(inline_byte=9))


def test_zgy(tmp_path):
    files = pytest.importorskip("zgy_files")
    survey = SURVEY.but(shape=(70, 13, 21))
    depth = {"zunitdim": files.openzgy().UnitDimension.length, "zunitname": "ft", "zunitfactor": 0.3048}
    volume = open_volume(files.save_zgy(tmp_path / "a.zgy", survey, **depth))
    assert_same_survey(volume, survey)
    assert (volume.z_unit, volume.z[0], volume.geometry.z.step, doubts(volume)) == ("ft", 100, 3.43, {})
    np.testing.assert_array_equal(volume[60:68, 3:5, 7], survey.values[60:68, 3:5, 7])


@pytest.mark.parametrize(
    ("dimension", "name", "factor", "stored", "step", "unit", "doubtful"),
    [
        ("time", "ms", 1e-3, 4, 4, "ms", False),
        ("time", "ms", 1, 4, 4, "ms", False),
        ("time", "s", 1, 0.007, 7, "ms", False),
        ("time", "", 1, 0.004, 4, "ms", False),
        ("time", "", 1, 4, 4, "ms", True),
        ("time", "us", 1e-6, 4000, 4, "ms", False),
        ("time", "s", 1e-3, 4, 4, "ms", True),
        ("length", "km", 1000, 0.005, 5, "m", False),
        ("length", "", 1200 / 3937, 10, 10, "ft", False),
        ("unknown", "ft", 0.3048, 10, 10, "ft", False),
    ],
)
def test_zgy_vertical_units(dimension, name, factor, stored, step, unit, doubtful, tmp_path):
    files = pytest.importorskip("zgy_files")
    units = {"zunitdim": files.openzgy().UnitDimension[dimension], "zunitname": name, "zunitfactor": factor}
    volume = open_volume(files.save_zgy(tmp_path / "a.zgy", SURVEY, zstart=10 * stored, zinc=stored, **units))
    assert (list(volume.z[:2]), volume.z_unit, bool(doubts(volume))) == (
        [10 * step, 11 * step],
        unit,
        doubtful,
    )


def test_zgy_corners_in_kilometres(tmp_path):
    files = pytest.importorskip("zgy_files")
    small = SURVEY.but(origin=(612.345, 6074.321), bins=(0.025, 0.0125))
    assert_same_survey(
        open_volume(files.save_zgy(tmp_path / "a.zgy", small, hunitname="km", hunitfactor=1e3)), SURVEY
    )


def test_zgy_with_descending_lines_or_no_corners(tmp_path):
    files = pytest.importorskip("zgy_files")
    volume = open_volume(files.save_zgy(tmp_path / "a.zgy", SURVEY.but(line_steps=(-2, 3))))
    np.testing.assert_array_equal(volume[1:4], SURVEY.values[::-1][1:4])
    assert volume.inlines[-1] == 110 and volume.geometry.origin == pytest.approx(SURVEY.xy(8, 0))
    assert "Coordinates" in doubts(
        open_volume(files.save_zgy(tmp_path / "b.zgy", SURVEY, corners=[(0, 0)] * 4))
    )


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"binsize": 3}, "Did you mean 'bin_size'"),
        ({"domain": "deep"}, "time, depth"),
        ({"domain": "time", "z_unit": "ft"}, "not measured in ft"),
        *(({"bin_size": value}, "above zero") for value in (0, (1, 2, 3), "25", np.nan)),
        *(({"inline_byte": value}, "1 to 239") for value in (0, 240, 9.5, True, "9")),
        *(({"z_range": value}, "smaller first") for value in (4, (9, 1), (0, np.inf))),
        ({"accept_truncated": "no"}, "True or False"),
    ],
)
def test_bad_options_are_named(keywords, message):
    with pytest.raises(SeisvizError, match=message):
        OpenOptions.from_keywords(**keywords)


def test_options_are_plain_data():
    options = OpenOptions.from_keywords(
        bin_size=np.float32(25), inline_byte=np.int16(9), z_range=[0, 8], origin=None
    )
    assert options.given() == {"inline_byte": 9, "bin_size": (25, 25), "z_range": (0, 8)}
    assert {options} == {msgspec.json.decode(msgspec.json.encode(options), type=OpenOptions)}
    with pytest.raises(msgspec.ValidationError, match="above zero"):
        msgspec.json.decode('{"sample_interval": -4}', type=OpenOptions)


def test_choices_are_remembered_for_one_file(path, tmp_path):
    assert not is_remembered(path)
    remember_options(path, options := OpenOptions(domain="depth", bin_size=20))
    assert is_remembered(path) and remembered_options(tmp_path / "." / "a.sgy") == options
    assert open_volume(path).domain == "time"
    assert remembered_options(SURVEY.save(tmp_path / "b.sgy")) == OpenOptions()
    SURVEY.but(shape=(3, 4, 5)).save(path)
    assert remembered_options(path) == OpenOptions()


def test_remembered_choices_of_each_version_still_read_and_damaged_ones_are_forgotten(path):
    remember_options(path, OpenOptions())
    shutil.copy(Path(__file__).parents[1] / "samples" / "import_choices_v1.json", entry_path(path))
    assert remembered_options(path) == OpenOptions(inline_byte=9, bin_size=(20, 10), domain="depth")
    shutil.copy(Path(__file__).parents[1] / "samples" / "import_choices_v2.json", entry_path(path))
    assert remembered_options(path) == OpenOptions(trace_weights=False, domain="depth")
    entry_path(path).write_text('{"version": 1, "opt')
    assert remembered_options(path) == OpenOptions()
