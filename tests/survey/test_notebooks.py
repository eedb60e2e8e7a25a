import io
import sys
from dataclasses import replace

import numpy as np
import pytest
import tifffile
import xarray as xr
from export_samples import Watched, differenced, numbered_cube

import seisviz
from seisviz.formats.horizons.writing import write_map_image
from seisviz.survey import progress_bar


@pytest.fixture
def cube():
    cube = numbered_cube((9, 12, 15))
    cube.geometry = replace(cube.geometry, epsg=23031)
    cube.name, cube.unit, cube.period, cube.recipe = "k1_strike", "°", 180.0, ("k1_strike alpha=1",)
    return cube


def test_to_xarray_is_labelled_and_reads_only_what_is_picked(cube):
    cube = numbered_cube((70, 12, 70))
    cube.geometry = replace(cube.geometry, epsg=23031)
    watched = Watched(cube)
    labelled = watched.to_xarray()
    assert labelled.dims == ("inline", "crossline", "time") and labelled.chunks and not watched.voxels
    picked = labelled.sel(inline=132, time=372)
    np.testing.assert_array_equal(picked, cube.array[66, :, 68])
    assert sum(watched.voxels) == 6 * 12 * 6  # one chunk
    np.testing.assert_array_equal([labelled.x, labelled.y], cube.coordinates())
    assert (labelled.x.units, labelled.time.units, labelled.crs) == ("m", "ms", "EPSG:23031")


def test_a_description_that_cannot_be_read_is_not_dropped_in_silence(cube):
    with pytest.raises(seisviz.SeisvizError, match="newer seisviz"):
        seisviz.from_array(cube.to_xarray().assign_attrs(seisviz='{"version": 99}'))
    with pytest.warns(UserWarning, match="damaged"):
        assert seisviz.from_array(cube.to_xarray().assign_attrs(seisviz="{")).shape == cube.shape


def test_from_array_takes_it_back_lazily_and_whole(cube):
    watched = Watched(cube)
    seisviz.from_array(watched.to_xarray() * 2)
    assert not watched.voxels
    back = seisviz.from_array(cube.to_xarray())
    assert back.description == cube.description
    np.testing.assert_array_equal(back, cube.array)


@pytest.mark.parametrize("keep_attributes", [True, False])
def test_a_rearranged_array_is_placed_by_its_coordinates(cube, keep_attributes):
    labelled = cube.to_xarray().isel(inline=[7, 5, 1], crossline=slice(2, None, 3), time=slice(4, 9))
    labelled = labelled.transpose("time", "crossline", "inline")
    back = seisviz.from_array(labelled if keep_attributes else labelled.drop_attrs(deep=False))
    wanted = cube.array[1:8:2, 2::3, 4:9].copy()
    wanted[1] = np.nan
    np.testing.assert_array_equal(back, wanted)
    np.testing.assert_array_equal(back[1:3, 1], wanted[1:3, 1])
    assert (back.inlines.tolist(), back.z[0]) == ([2, 6, 10, 14], 116)
    np.testing.assert_allclose(back.coordinates(), np.array(cube.coordinates())[:, 1:8:2, 2::3], rtol=1e-12)


def test_one_line_comes_back_as_a_cube_of_one_line(cube):
    line = seisviz.from_array(cube.to_xarray().sel(crossline=303))
    np.testing.assert_array_equal(line, cube.array[:, 3:4])


def test_arguments_override_labels_and_an_assumed_bin_is_warned_of():
    labelled = xr.DataArray(
        np.ones((2, 3, 4)), {"inline": [5, 6], "crossline": [1, 2, 3], "depth": [0, 5, 10, 15]}
    )
    labelled.depth.attrs["units"] = "ft"
    with pytest.warns(UserWarning, match="Bins of 25 m are assumed"):
        seisviz.from_array(labelled)
    volume = seisviz.from_array(labelled, bin_size=10)
    assert (volume.geometry.bin_metres, volume.z_unit, volume.inlines[0]) == ((10, 10), "ft", 5)
    assert seisviz.from_array(xr.DataArray(np.ones((2, 3, 4)))).z[1] == 4


def test_a_store_survives_netcdf_and_a_store_of_a_data_array_opens(cube, tmp_path):
    seisviz.export(cube, tmp_path / "a.zarr")
    xr.open_zarr(tmp_path / "a.zarr").to_netcdf(tmp_path / "a.nc")
    with xr.open_dataset(tmp_path / "a.nc") as saved:
        back = seisviz.from_array(saved["k1_strike"])
        assert back.description == cube.description
        np.testing.assert_array_equal(back, cube.array)
    cube.to_xarray().to_zarr(tmp_path / "b.zarr", consolidated=False)
    assert seisviz.open(tmp_path / "b.zarr").description == cube.description


@pytest.mark.parametrize("suffix", [".sgy", ".zarr"])
def test_the_projection_follows_a_survey_into_its_attributes_and_exports(tmp_path, suffix):
    seisviz.export(numbered_cube((9, 12, 15)), tmp_path / "in.sgy")
    assert seisviz.open(tmp_path / "in.sgy").epsg is None
    volume = seisviz.open(tmp_path / "in.sgy", epsg="EPSG:32631", inline_range=(2, 10))
    seisviz.export(seisviz.attribute(volume, "bandpass"), tmp_path / f"out{suffix}")
    assert seisviz.open(tmp_path / f"out{suffix}").epsg == 32631


def test_a_geotiff_names_the_projection(cube, tmp_path):
    write_map_image(np.zeros((9, 12, 4), np.uint8), cube.geometry, tmp_path / "map.tif")
    with tifffile.TiffFile(tmp_path / "map.tif") as picture:
        keys = picture.geotiff_metadata
    assert (keys["GTModelTypeGeoKey"], keys["ProjectedCSTypeGeoKey"]) == (1, 23031)


@pytest.mark.parametrize("code", [4326, 0, 23031.5, "UTM 31", 900913, True])
def test_what_is_no_projection_is_refused(code):
    with pytest.raises(seisviz.SeisvizError, match="code of a map projection"):
        seisviz.from_array(np.ones((2, 3, 4)), epsg=code)


def test_a_volume_prints_as_a_summary(cube):
    for words in ("9 x 12 x 15", "0 to 16, step 2", "100 to 156 ms", "EPSG:23031", "alpha=1"):
        assert words in repr(cube)


@pytest.mark.parametrize(
    ("in_notebook", "patience", "shows"), [(True, 0, True), (True, 60, False), (False, 0, False)]
)
def test_only_long_work_that_is_watched_shows_progress(cube, monkeypatch, in_notebook, patience, shows):
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    monkeypatch.setattr(progress_bar, "PATIENCE_SECONDS", patience)
    if in_notebook:
        monkeypatch.setitem(sys.modules, "ipykernel", sys)
    np.asarray(differenced(cube))
    assert ("%|" in sys.stderr.getvalue()) == shows
