"""Damage ends in a clean result or a clear error, without taking much memory."""

import contextlib
import os
import struct
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from segy_files import Survey, ragged

from seisviz import SeisvizError
from seisviz.formats.opening import open_volume
from seisviz.formats.options import OpenOptions
from seisviz.formats.preview import preview
from seisviz.survey.progress import ignore_progress

# OpenZGY leaves a file that it rejects for the collector to close.
pytestmark = pytest.mark.filterwarnings("error", "ignore::ResourceWarning")
SMALL = Survey(shape=(7, 9, 11))
MEMORY_CAP = 32 * 2**20
RUNAWAY_CPU_SECONDS = 10
"""A hundred times what is needed: a guard against work that grows with a false header, not a speed target."""


@contextlib.contextmanager
def capped():
    started = time.thread_time()
    tracemalloc.start()
    try:
        yield
        assert tracemalloc.get_traced_memory()[1] < MEMORY_CAP
    finally:
        tracemalloc.stop()
    assert time.thread_time() - started < RUNAWAY_CPU_SECONDS


def corrupted(data, rng, places):
    data = bytearray(data)
    for _ in range(rng.integers(1, 5)):
        at = int(rng.choice(places)) if rng.random() < 0.7 else int(rng.integers(len(data)))
        fill = [rng.bytes(4), b"\xff" * 4, bytes(4), b"\x7f\xff\xff\xff", b"\x80\0\0\0", b"\0\1\0\2"][
            rng.integers(6)
        ]
        size = int(rng.choice([1, 2, 4]))
        data[at : at + size] = fill[:size]
    at = int(rng.integers(len(data)))
    return [data, data, data, data[:at], data[:at] + data[at + 7 :], data + rng.bytes(at)][rng.integers(6)]


def assert_clean(path, options):
    with capped():
        try:
            volume = open_volume(path, options)
            values = np.asarray(volume)
        except SeisvizError as error:
            assert path.name in str(error) and "\n" not in str(error)
        else:
            assert not np.isinf(values).any() and np.isfinite(volume.coordinates()).all()


@pytest.mark.parametrize("seed", range(12))
def test_corrupted_segy(seed, tmp_path):
    rng, path = np.random.default_rng(seed), tmp_path / "a.sgy"
    survey = [
        SMALL,
        SMALL.but(kind="ibm", order="<", line_bytes=(9, 21), present=ragged(SMALL.shape)),
        SMALL.but(kind="int16", extra_headers=1, sorting="shuffled"),
        SMALL.but(shape=(1, 20, 11), line_bytes=(), text_blocks=1),
    ][seed % 4]
    head, traces = survey.file_headers(), survey.traces()
    binary = [3216, 3220, 3224, 3254, 3268, 3272, 3500, 3504, 3506, 3520, 3528]
    fields = [8, 20, 28, 36, 70, 88, 108, 114, 116, 180, 184, 188, 190, 192, 194, 214]
    places = binary + [len(head) + trace * traces.shape[1] + byte for trace in (0, 11) for byte in fields]
    for attempt in range(12):
        path.write_bytes(corrupted(head + traces.tobytes(), rng, places))
        assert_clean(path, OpenOptions(accept_truncated=attempt % 2 == 0))
    shown = preview(path, OpenOptions(), ignore_progress)
    assert bool(shown.problem) != (shown.volume is not None)


def test_a_corrupted_export(tmp_path):
    rng, path = np.random.default_rng(4), tmp_path / "a.sgy"
    whole = (Path(__file__).parents[1] / "samples" / "export_v1.sgy").read_bytes()
    for _ in range(40):
        path.write_bytes(corrupted(whole, rng, range(80, 1600)))
        assert_clean(path, OpenOptions())


@pytest.mark.parametrize("suffix", ["npy", "zgy"])
def test_corrupted_arrays(suffix, tmp_path, monkeypatch):
    rng, path = np.random.default_rng(3), tmp_path / f"a.{suffix}"
    if suffix == "npy":
        np.save(path, SMALL.values)
    else:
        pytest.importorskip("zgy_files").save_zgy(path, SMALL)
        # A table of fixed size, for version 1 files only, that takes seconds to build while memory is traced.
        monkeypatch.setattr("openzgy.impl.bulk.ZgyInternalBulk._unscramble_init", lambda self: None)
    whole = path.read_bytes()
    for _ in range(60):
        path.write_bytes(corrupted(whole, rng, range(4, 128 if suffix == "npy" else 400)))
        assert_clean(path, OpenOptions())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not SEG-Y"),
        (b"inline,crossline,z\n" * 500, "not SEG-Y"),
        (np.random.default_rng(0).bytes(50_000), "not SEG-Y"),
        (bytes(50_000), "not SEG-Y.*unfinished"),
        (b"\x1f\x8b\x08" + bytes(5000), "compressed"),
        (SMALL.file_headers(), "before its first whole trace"),
    ],
    ids=["empty", "text", "noise", "blank", "gzip", "headers only"],
)
def test_what_is_not_a_cube(content, message, tmp_path):
    (tmp_path / "a.sgy").write_bytes(content)
    with pytest.raises(SeisvizError, match=message):
        open_volume(tmp_path / "a.sgy")


@pytest.mark.parametrize(
    ("name", "start", "message"),
    [
        ("a.sgy", b"\x89HDF\r\n\x1a\n", "HDF5 or NetCDF"),
        ("a", b"HueDataStoreFile", "VDS"),
        ("a.cbvs", b"", "OpendTect CBVS"),
        ("a.SU", b"", "Seismic Unix"),
        ("a.sgz", b"", "seismic-zfp"),
        ("a.3dv", b"", "SeisWorks"),
        ("a.npz", b"PK\x03\x04", "NumPy .npz"),
        ("a.sgy", b"BZh9", "compressed archive"),
        ("a.sgy", b"version https://git-lfs", "Git LFS"),
    ],
)
def test_a_known_format_is_refused_by_name(name, start, message, tmp_path):
    (tmp_path / name).write_bytes(start + np.random.default_rng(0).bytes(9000))
    with pytest.raises(SeisvizError, match=message):
        open_volume(tmp_path / name)


def test_segy_opens_whatever_it_is_called_or_begins_with(tmp_path):
    (tmp_path / "a.su").write_bytes(b"dGB" + SMALL.file_headers()[3:] + SMALL.traces().tobytes())
    np.testing.assert_array_equal(open_volume(tmp_path / "a.su"), SMALL.values)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(SeisvizError, match="does not exist"):
        open_volume(tmp_path / "a.sgy")
    with pytest.raises(SeisvizError, match="not a Zarr store"):
        open_volume(tmp_path)


@pytest.mark.parametrize(
    ("far", "message"), [(2**31 - 1, "past the limit"), (5000, "sparser than the limit")]
)
def test_a_vast_grid_is_refused_before_it_is_made(far, message, tmp_path):
    lines = {
        189: ("int32", lambda i, j, n: np.where(i == 6, far, i + 1)),
        193: ("int32", lambda i, j, n: np.where(j == 8, far, j + 1)),
    }
    path = SMALL.but(line_bytes=(), headers=lines).save(tmp_path / "a.sgy")
    with capped(), pytest.raises(SeisvizError, match=message):
        open_volume(path)


def test_an_array_that_claims_too_much_is_refused(tmp_path):
    with open(tmp_path / "a.npy", "wb") as file:
        np.lib.format.write_array_header_1_0(
            file, {"descr": "<f4", "fortran_order": False, "shape": (2, 2, 10**9)}
        )
    with capped(), pytest.raises(SeisvizError, match="past the limit"):
        open_volume(tmp_path / "a.npy")


def test_traces_of_varying_length_are_refused(tmp_path):
    traces = [bytearray(trace.tobytes()) for trace in SMALL.traces()]
    for trace in traces[1::2]:
        struct.pack_into(">H", trace, 114, 8)
        del trace[-12:]
    (tmp_path / "a.sgy").write_bytes(SMALL.file_headers() + b"".join(traces))
    with pytest.raises(SeisvizError, match="vary in length"):
        open_volume(tmp_path / "a.sgy")


@pytest.mark.parametrize("suffix", ["sgy", "npy"])
@pytest.mark.parametrize("mishap", [lambda path: os.truncate(path, 4000), os.remove], ids=["cut", "removed"])
def test_a_file_lost_while_open(suffix, mishap, tmp_path):
    path, survey = tmp_path / f"a.{suffix}", Survey(shape=(30, 20, 50))
    survey.save(path) if suffix == "sgy" else np.save(path, survey.values)
    volume = open_volume(path)
    np.testing.assert_array_equal(volume[:, :, 3], survey.values[:, :, 3])
    mishap(path)
    for index in (np.s_[:, :, 3], np.s_[-1], np.s_[:, 4]):
        with pytest.raises(SeisvizError, match="changed or vanished"):
            volume[index]
