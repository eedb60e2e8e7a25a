"""A source file is not held, and its loss at the worst moment is only an error."""

import os
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
import psutil
import pytest
from segy_files import Survey

from seisviz import SeisvizError
from seisviz.formats import records
from seisviz.formats.opening import open_volume

SURVEY = Survey(shape=(30, 20, 50))


@pytest.mark.skipif(os.name == "nt", reason="Windows does not let a mapped file be cut")
@pytest.mark.parametrize("kept_seconds", [0, 5])
@pytest.mark.parametrize("index", [np.s_[:, :, 3], np.s_[:, 4]])
def test_a_file_cut_short_in_the_midst_of_a_copy(tmp_path, monkeypatch, kept_seconds, index):
    monkeypatch.setattr(records, "KEPT_MAP_SECONDS", kept_seconds)
    volume, guarded = open_volume(SURVEY.save(tmp_path / "a.sgy")), records.guarded

    @contextmanager
    def cutting(mapping):
        with guarded(mapping):
            os.truncate(volume.path, 4000)
            yield
        assert mapping.lost

    monkeypatch.setattr(records, "guarded", cutting)
    with ThreadPoolExecutor(1) as pool, pytest.raises(SeisvizError, match="changed or vanished"):
        pool.submit(volume.__getitem__, index).result()


def is_held(path):
    process = psutil.Process()
    return str(path) in [each.path for each in (*process.open_files(), *process.memory_maps())]


@pytest.mark.skipif(not hasattr(psutil.Process, "memory_maps"), reason="This system does not list maps")
@pytest.mark.parametrize("kept_seconds", [0, 0.05])
def test_an_open_cube_does_not_hold_its_file(tmp_path, monkeypatch, kept_seconds):
    monkeypatch.setattr(records, "KEPT_MAP_SECONDS", kept_seconds)
    volume = open_volume(SURVEY.save(tmp_path / "a.sgy"))
    for index in (np.s_[3], np.s_[:, 4], np.s_[:, :, 3]):
        np.testing.assert_array_equal(volume[index], SURVEY.values[index])
    patience = time.monotonic() + 200 * kept_seconds
    while is_held(volume.path) and time.monotonic() < patience:
        time.sleep(0.02)
    assert not is_held(volume.path)
    os.replace(SURVEY.save(tmp_path / "b.sgy"), volume.path)
