import gzip
import io
import random
import zipfile

import numpy as np
import pytest
from horizon_grids import BINARY_GRIDS, TEXT_GRIDS, gxf, irap_binary
from horizon_loading import NORTH_UP, ROTATED, Z, assert_surface, load
from horizon_samples import survey, zmap

from seisviz.survey.errors import SeisvizError

GRIDS = TEXT_GRIDS | BINARY_GRIDS


@pytest.mark.parametrize("kind", BINARY_GRIDS)
def test_binary_grids_load_with_their_holes(kind):
    assert_surface(load(GRIDS[kind](NORTH_UP, Z), NORTH_UP))


def test_a_binary_irap_grid_may_be_rotated():
    assert_surface(load(irap_binary(ROTATED, Z)))


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("sense", [1, -1, 2, -2, 3, -3, 4, -4])
def test_a_rotated_gxf_grid_in_each_storage_order(sense, compressed):
    assert_surface(load(gxf(ROTATED, Z, sense, compressed)))


def test_a_grid_header_may_state_feet_and_a_name():
    geometry = survey(azimuth=90.0, z_unit="m")
    found = load("! Horizon name: Base\n! Z units: feet\n" + zmap(geometry, Z / 0.3048), geometry)
    assert_surface(found)
    assert found.horizon.name == "Base"
    assert_surface(load('#TRANSFORM\n1, 0, "ft"\n' + gxf(geometry, Z / 0.3048), geometry))


@pytest.mark.parametrize("kind", GRIDS)
def test_a_grid_cut_short_is_refused_by_its_format(kind):
    with pytest.raises(SeisvizError, match=f"{kind.split()[0]}.*cut short"):
        load(GRIDS[kind](NORTH_UP, Z)[:-100], NORTH_UP)


@pytest.mark.parametrize("kind", BINARY_GRIDS)
def test_damage_to_a_binary_grid_gives_a_horizon_or_a_plain_error(kind):
    whole, chance = GRIDS[kind](NORTH_UP, Z), random.Random(kind)
    for _ in range(100):
        content = bytearray(whole[: chance.choice([None, None, chance.randrange(9, 140)])])
        for _ in range(chance.randint(1, 3)):
            content[chance.randrange(8, min(len(content), 140))] = chance.choice([0, 1, 127, 128, 255])
        try:
            assert load(bytes(content), NORTH_UP).horizon.shape == Z.shape
        except SeisvizError as error:
            assert "top.txt" in str(error)


def zipped(member):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(member, "310 1500 1100\n")
    return content.getvalue()


FOREIGN = {
    "GeoTIFF": b"II*\0\x08\0\0\0",
    "netCDF": b"CDF\x01\0\0\0\0",
    "HDF5": b"\x89HDF\r\n\x1a\n",
    "shapefile": b"\0\0\x27\x0a" + bytes(96),
    "Excel": zipped("xl/workbook.xml"),
    "ZIP": zipped("top.xyz"),
    "gzip": gzip.compress(b"310 1500 1100\n"),
    "SEG-Y": b"\x40" * 3200 + bytes(24) + b"\0\5" + bytes(374),
    "OpendTect": "dTect V6.6\n3D Horizon\n",
    "GOCAD TSurf": "GOCAD TSurf 1\nTFACE\nVRTX 1 310 1500 1100\nVRTX 2 312 1500 1100\nTRGL 1 2 3\nEND\n",
    "OBJ": "# mesh\nv 310 1500 1100\nv 312 1500 1100\nf 1 2 3\n",
    "LAS": "~Version\nVERS. 2.0:\n~A\n310 1500 1100\n",
    "fault sticks": "INLINE-  310  1500  612345.0  6081234.0  1100.0  F1  1\n",
    "GeoJSON": '{"type": "FeatureCollection"}',
    "DXF": "  0\nSECTION\n  2\nENTITIES\n",
    "GRASS": "north: 10\nsouth: 0\neast: 10\nwest: 0\n",
}


@pytest.mark.parametrize("kind", FOREIGN)
def test_other_known_formats_are_refused_by_name(kind):
    with pytest.raises(SeisvizError, match=f"top.txt is .*{kind}.*cannot be read as a horizon"):
        load(FOREIGN[kind])


def test_a_compressed_grid_cannot_promise_more_than_fits():
    content = gxf(NORTH_UP, np.full_like(Z, 1100), compressed=True).replace("#ROWS\n17", "#ROWS\n900000000")
    with pytest.raises(SeisvizError, match="over 50,000,000 nodes"):
        load(content, NORTH_UP)
