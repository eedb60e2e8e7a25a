import pickle
import threading

import numpy as np
import pytest
import segyio
from demo_cube import demo_volume
from scipy import ndimage

from seisviz.demo import survey
from seisviz.demo.cached import demo_path
from seisviz.demo.layout import BOWLS, DOME, VERSION
from seisviz.demo.maps import river_distance
from seisviz.demo.survey import demo_horizons
from seisviz.interpret.extraction import extract
from seisviz.survey.errors import Cancelled
from seisviz.survey.progress import cancellable


def amplitude_on(samples):
    cube = demo_volume().array
    return ndimage.map_coordinates(cube, [*np.indices(samples.shape), samples], order=1)


def test_values_change_only_with_the_version():
    probes = demo_volume()[[10, 110, 200], [250, 140, 30], [20, 100, 180]]
    assert (VERSION, probes.tolist()) == (4, pytest.approx([-2263, -404, 1425], abs=1))


def test_it_survives_pickling_with_its_key():
    copy = pickle.loads(pickle.dumps(demo_volume()))
    assert copy.key == demo_volume().key
    np.testing.assert_array_equal(copy[5], demo_volume()[5])
    assert np.isfinite(np.asarray(copy)).all()


@pytest.mark.parametrize("name", ["Unconformity", "Above channel", "Below channel", "Top carbonate"])
def test_true_surfaces_are_peaks(name):
    samples = demo_horizons()[name].samples
    above, on, below = (amplitude_on(samples + shift) for shift in (-2, 0, 2))
    assert np.mean((on > 0) & (on > above) & (on > below)) > 0.85


def test_the_marker_is_domed_collapsed_faulted_and_mostly_gentle():
    marker = demo_horizons()["Top carbonate"].samples
    assert np.hypot(*(np.argwhere(marker == marker.min())[0] - DOME)) < 10
    (row, column), radius, depth = BOWLS[0]
    assert marker[row, column] - marker[row, column + int(radius) + 3] > 0.7 * depth
    assert np.abs(np.diff(marker, axis=1)).max() > 4
    dips = np.degrees(np.arctan(np.hypot(*np.gradient(marker)) * 6 / 25))
    assert np.mean(dips < 25) > 0.98


def test_the_channel_stands_out_on_a_stratal_slice():
    horizons = demo_horizons()
    stratal = extract(demo_volume(), horizons["Above channel"], base=horizons["Below channel"], fraction=0.65)
    distance = river_distance()
    channel, floodplain = stratal[distance < 3], stratal[distance > 10]
    assert abs(channel.mean() - floodplain.mean()) > 5 * floodplain.std()


def test_the_segy_copy_is_written_once(tmp_path, monkeypatch):
    volume = demo_volume()
    monkeypatch.setenv("SEISVIZ_CACHE", str(tmp_path / "new"))
    calls = []
    monkeypatch.setattr(survey, "generate", lambda progress: calls.append(progress) or volume)
    path = demo_path()
    assert demo_path() == path and len(calls) == 1
    with segyio.open(path) as file:
        np.testing.assert_array_equal(file.iline[1310], volume[110])
        np.testing.assert_array_equal(file.samples, volume.z)
    path.unlink()


def test_cancelling_leaves_no_file(tmp_path, monkeypatch):
    monkeypatch.setenv("SEISVIZ_CACHE", str(tmp_path))
    stop = threading.Event()
    with cancellable(stop), pytest.raises(Cancelled):
        demo_path(lambda fraction: stop.set())
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]
