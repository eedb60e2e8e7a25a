import json
import pickle
import random
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest
from export_samples import numbered_cube

from seisviz import SeisvizError
from seisviz.batch.export import export_volumes
from seisviz.formats.zarr_reader import open_zarr
from seisviz.formats.zarr_store import ZarrWriter


@pytest.fixture
def cube():
    cube = numbered_cube((70, 135, 67))
    cube.array[:64, 64:128] = np.nan
    cube.name, cube.unit, cube.period, cube.recipe = (
        "k1_strike",
        "°",
        180.0,
        ("bandpass", "k1_strike alpha=1"),
    )
    return cube


@pytest.fixture
def store(cube, tmp_path):
    export_volumes([(cube, tmp_path / "cube.zarr")])
    return tmp_path / "cube.zarr"


def test_everything_comes_back(cube, store):
    volume = pickle.loads(pickle.dumps(open_zarr(store)))
    np.testing.assert_array_equal(volume, cube.array)
    np.testing.assert_array_equal(volume[60:68, 130, 63:66], cube.array[60:68, 130, 63:66])
    for member in ("geometry", "name", "unit", "period", "recipe"):
        assert getattr(volume, member) == getattr(cube, member)
    assert volume.inlines.dtype.kind == "i"
    assert (volume.key, volume.paths) == (open_zarr(store).key, (store,))
    assert sum(path.stat().st_size for path in store.rglob("*") if path.is_file()) < cube.array.nbytes / 2


@pytest.mark.filterwarnings("error")
def test_xarray_sees_labelled_axes(cube, store):
    strike = pytest.importorskip("xarray").open_zarr(store)["k1_strike"]
    assert strike.dims == ("inline", "crossline", "time")
    assert (strike.units, strike.time.units, strike.x.units) == ("°", "ms", "m")
    picked = strike.sel(inline=0, crossline=303, time=108)
    assert picked.values == cube.array[0, 3, 2]
    assert (picked.x.values, picked.y.values) == cube.geometry.to_map(0, 3)


@pytest.mark.parametrize("version", [1, 2])
def test_every_version_still_opens(tmp_path, version):
    with zipfile.ZipFile(Path(__file__).parents[1] / "samples" / f"zarr_version_{version}.zip") as sample:
        sample.extractall(tmp_path)
    volume, cube = open_zarr(tmp_path), numbered_cube((3, 4, 5))
    np.testing.assert_array_equal(volume, cube.array)
    np.testing.assert_allclose(volume.coordinates(), cube.coordinates(), rtol=1e-12)
    assert volume.geometry.axes == cube.geometry.axes


def test_a_lost_or_damaged_chunk_fails_only_the_reads_that_touch_it(cube, store):
    (store / "k1_strike" / "1" / "0" / "0").unlink()
    (store / "k1_strike" / "1" / "2" / "0").write_bytes(b"not a chunk, whatever it may look like")
    volume = open_zarr(store)
    np.testing.assert_array_equal(volume[3], cube.array[3])
    for crossline in (0, 130):
        with pytest.raises(SeisvizError, match="missing or damaged"):
            volume[65, crossline]


def test_a_replaced_store_has_a_new_key_and_is_not_mixed_with_the_old(cube, store):
    before = open_zarr(store)
    export_volumes([(cube, store)], overwrite=True)
    assert open_zarr(store).key != before.key
    with pytest.raises(SeisvizError, match="changed or gone"):
        before[0]


def test_an_unfinished_store_is_refused(cube, tmp_path):
    ZarrWriter(tmp_path / "half.zarr", cube).write(cube.geometry.region, cube.array)
    with pytest.raises(SeisvizError, match="unfinished"):
        open_zarr(tmp_path / "half.zarr")


def test_a_store_with_a_chunk_missing_cannot_be_finished(cube, tmp_path):
    writer = ZarrWriter(tmp_path / "half.zarr", cube)
    writer.write(cube.geometry.region.along(0, 0, 64), cube.array[:64])
    with pytest.raises(SeisvizError, match="lost"):
        writer.finish()


def test_a_newer_version_is_refused(store):
    (store / ".zattrs").write_text(json.dumps({"seisviz": {"version": 3}}))
    with pytest.raises(SeisvizError, match="newer seisviz"):
        open_zarr(store)


def test_what_is_not_a_store_is_refused(store):
    shutil.rmtree(store / "k1_strike")
    for path in (store, store.parent, store / "absent"):
        with pytest.raises(SeisvizError):
            open_zarr(path)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", [".zattrs", "k1_strike/.zarray"])
def test_damaged_metadata_opens_or_is_refused_plainly(store, name):
    chance, original = random.Random(0), (store / name).read_text()
    refused = 0
    for _ in range(60):
        metadata = json.loads(original)
        if "seisviz" in metadata:
            metadata["seisviz"] = json.loads(metadata["seisviz"])
        parent = metadata
        while isinstance(parent[key := chance.choice(list(parent))], dict) and chance.random() < 0.8:
            parent = parent[key]
        parent[key] = chance.choice([None, -1, 0, 1e300, "x", "../x", [], {}, [0, 0, 0], [10**9] * 3])
        (store / name).write_text(json.dumps(metadata))
        try:
            assert open_zarr(store)[:2, :2, :2].shape == (2, 2, 2)
        except SeisvizError:
            refused += 1
    assert refused > 30
