"""The sample stores were written by MDIO's own `segy_to_mdio`, in the versions that they are named for.

Their SEG-Y had a ragged outline, a delay of 100 ms, and the value 100 i + 10 j + k at index (i, j, k).
"""

import importlib.util
import json
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pytest
import zarr

import seisviz


@pytest.fixture
def stores(tmp_path):
    with zipfile.ZipFile(Path(__file__).parents[1] / "samples" / "mdio.zip") as samples:
        samples.extractall(tmp_path)
    return tmp_path


def expected():
    i, j, k = np.indices((5, 6, 8))
    values = (100 * i + 10 * j + k).astype(float)
    values[0, :2] = values[4, 5] = np.nan
    return values


@pytest.mark.parametrize("version", ["1.1.3", "0.8.5"])
def test_values_outline_and_geometry_are_those_of_the_segy(stores, version):
    volume = pickle.loads(pickle.dumps(seisviz.open(stores / f"{version}.mdio")))
    np.testing.assert_array_equal(volume, expected())
    np.testing.assert_array_equal(volume[3:, 4:, 2], expected()[3:, 4:, 2])
    assert (volume.inlines.tolist(), volume.crosslines[0]) == ([10, 12, 14, 16, 18], 300)
    assert volume.z.tolist() == list(range(100, 116, 2)) and volume.z_unit == "ms"
    i, j = np.indices((5, 6))
    places = 605000 + 20 * i + 7.5 * j, 6073000 + 15 * i - 10 * j
    np.testing.assert_allclose(volume.coordinates(), places, rtol=0, atol=1e-4)


def test_a_lossy_store_is_read_or_names_the_extra(stores):
    if importlib.util.find_spec("zfpy"):
        np.testing.assert_allclose(seisviz.open(stores / "0.8.5-lossy.mdio"), expected(), atol=0.01)
    else:
        with pytest.raises(seisviz.SeisvizError, match="mdio extra"):
            seisviz.open(stores / "0.8.5-lossy.mdio")


def test_a_store_whose_positions_are_all_zero_opens_unplaced(stores):
    for name in ("cdp_x", "cdp_y"):
        zarr.open_array(stores / "1.1.3.mdio" / name, mode="r+")[...] = 0
    assert not seisviz.open(stores / "1.1.3.mdio").geometry.georeferenced


def test_gathers_are_refused_as_such(stores):
    file = stores / "1.1.3.mdio" / "amplitude" / "zarr.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | {"dimension_names": ["cdp", "offset", "time"]}))
    with pytest.raises(seisviz.SeisvizError, match="no post-stack 3D cube"):
        seisviz.open(stores / "1.1.3.mdio")
