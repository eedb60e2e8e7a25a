"""A store that xarray has rearranged opens as xarray sees it."""

import numpy as np
import pytest
from export_samples import numbered_cube
from segy_files import doubts

from seisviz import SeisvizError
from seisviz.batch.export import export_volumes
from seisviz.formats.opening import open_volume

xarray = pytest.importorskip("xarray")
pytestmark = pytest.mark.filterwarnings("ignore:Consolidated metadata")
EDITS = {
    "sliced": lambda d: d.isel(inline=slice(2, 7), crossline=slice(3, None), time=slice(1, 9)),
    "strided": lambda d: d.isel(
        inline=slice(1, None, 2), crossline=slice(None, None, 3), time=slice(0, None, 2)
    ),
    "reversed": lambda d: d.isel({name: slice(None, None, -1) for name in d.dims}),
    "rolled": lambda d: d.roll(crossline=4, roll_coords=True),
    "transposed": lambda d: d.transpose("time", "inline", "crossline"),
    "turned": lambda d: d.transpose("crossline", "time", "inline"),
    "axes swapped": lambda d: d.rename(inline="crossline", crossline="inline"),
    "shifted": lambda d: d.assign_coords(time=d.time + 100.5),
    "renumbered": lambda d: d.assign_coords(inline=500 - 3 * d.inline),
    "moved": lambda d: d.assign_coords(x=d.y * 2, y=d.x * 2 + 50),
    "one line": lambda d: d.isel(inline=3),
    "one line moved": lambda d: d.isel(crossline=[3]).pipe(lambda d: d.assign_coords(x=d.x + 7)),
    "one time": lambda d: d.isel(time=3),
    "renamed": lambda d: d.rename(amplitude="gained") * 2,
    "bare": lambda d: d.drop_attrs(deep=False),
    "masked": lambda d: d.where(d.inline > 8),
}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    path = tmp_path_factory.mktemp("store") / "a.zarr"
    export_volumes([(numbered_cube((9, 11, 10)), path)])
    return xarray.open_zarr(path).load().drop_encoding()


def reopened(dataset, folder, version=2, **encoding):
    (name,) = dataset.data_vars
    dataset.to_zarr(
        folder / "b.zarr",
        zarr_format=version,
        encoding={name: {"chunks": (4,) * dataset[name].ndim, **encoding}},
    )
    return open_volume(folder / "b.zarr")


@pytest.mark.parametrize(("edit", "version"), [(edit, 2) for edit in EDITS] + [("turned", 3), ("masked", 3)])
def test_its_own_coordinates_win(original, tmp_path, edit, version):
    edited = EDITS[edit](original)
    volume, names = reopened(edited, tmp_path, version), ["inline", "crossline", "time"]
    (cube,) = edited.data_vars.values()
    cube = cube.expand_dims([name for name in names if name not in cube.dims]).sortby(names).transpose(*names)
    np.testing.assert_array_equal(volume, cube)
    np.testing.assert_array_equal(volume[:, 1:6, -3:], cube[:, 1:6, -3:])
    for ours, name in zip((volume.inlines, volume.crosslines, volume.z), names, strict=True):
        np.testing.assert_array_equal(ours, cube[name])
    for ours, theirs in zip(volume.coordinates(), (cube.x, cube.y), strict=True):
        np.testing.assert_allclose(
            ours, theirs.broadcast_like(cube).transpose(*names)[..., 0], rtol=0, atol=1e-5
        )
    assert doubts(volume) == {} and volume.geometry.georeferenced


def test_dropped_lines_are_gaps_and_dropped_positions_follow_the_line_numbers(original, tmp_path):
    volume = reopened(original.isel(inline=[1, 2, 5]).drop_vars(["x", "y"]), tmp_path)
    np.testing.assert_array_equal(volume, original.amplitude.where(original.inline.isin([2, 4, 10]))[1:6])
    np.testing.assert_allclose(volume.coordinates(), [original.x[1:6], original.y[1:6]], rtol=0, atol=1e-6)


@pytest.mark.parametrize(
    ("name", "scale", "units", "unit", "doubtful"),
    [("time", 1e-3, "s", "ms", False), ("depth", 1, "feet", "ft", False), ("depth", 1, "ms", "m", True)],
)
def test_vertical_units(original, tmp_path, name, scale, units, unit, doubtful):
    edited = original.assign_coords(time=("time", original.time.values * scale, {"units": units}))
    volume = reopened(edited.rename(time=name) if name != "time" else edited, tmp_path)
    assert (list(volume.z[:2]), volume.z_unit, bool(doubts(volume))) == ([100, 104], unit, doubtful)


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("packing", [{"dtype": "int16", "scale_factor": 0.5, "add_offset": 3.0}, {}])
def test_packed_values_and_null_marks(original, tmp_path, version, packing):
    edited = original.where(original.crossline > 301)
    np.testing.assert_array_equal(
        reopened(edited, tmp_path, version, _FillValue=-9999, **packing), edited.amplitude
    )


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda d: d.isel(time=[0, 1, 5]), "time values.*unevenly"),
        (lambda d: d.isel(inline=[0, 1, 1]), "inline values.*repeat"),
        (lambda d: d.rename(inline="row"), r"dimensions.*\(row, crossline, time\)"),
        (lambda d: d.mean("time", keep_attrs=True), "dimensions"),
        (lambda d: d.assign_coords(x=d.x + 9.0 * d.inline**2), "no regular grid"),
    ],
)
def test_what_is_no_longer_a_regular_cube_is_refused(original, tmp_path, edit, message):
    with pytest.raises(SeisvizError, match=message):
        reopened(edit(original), tmp_path)
