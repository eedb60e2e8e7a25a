from pathlib import Path

import numpy as np
import pytest
import tifffile
from horizon_samples import surface, survey
from PIL import Image

from seisviz.formats.horizons.reading import read_horizon
from seisviz.formats.horizons.writing import write_horizon, write_map_image, write_map_text
from seisviz.survey.errors import SeisvizError
from seisviz.survey.horizon import Horizon

SAMPLES = Path(__file__).parents[1] / "samples"
GEOMETRY = survey()
SMALL = Horizon([[1100.25, np.nan, 1104], [1101.5, 1102.125, 1103]], survey((2, 3, 90)), "Top Åre")


@pytest.mark.parametrize("kind", ["faulted", "every other line", "one pick", "like nulls", "like seconds"])
def test_a_horizon_comes_back_exactly(tmp_path, kind):
    z = surface(GEOMETRY) + np.random.default_rng(0).normal(size=GEOMETRY.shape[:2])
    if kind == "every other line":
        z[1::2] = np.nan
    elif kind == "one pick":
        z.flat[1:] = np.nan
    elif kind == "like nulls":
        z[0, :3] = 0, -999.25, 9999
    elif kind == "like seconds":
        z /= 1000
    horizon = Horizon(z, GEOMETRY, 'Top "A"\n1 2 3, Åre')
    write_horizon(horizon, tmp_path / "top.txt")
    back = read_horizon(tmp_path / "top.txt", GEOMETRY).horizon
    np.testing.assert_array_equal(back.z, horizon.z)
    assert back.name == horizon.name


def test_version_1_files_are_still_read_and_written(tmp_path):
    back = read_horizon(SAMPLES / "horizon-1.txt", SMALL.geometry).horizon
    np.testing.assert_array_equal(back.z, SMALL.z)
    assert back.name == SMALL.name
    write_horizon(SMALL, tmp_path / "horizon-1.txt")
    write_map_text(SMALL.z / 1024, SMALL, tmp_path / "map-1.txt", "k1", "1/km")
    for name in ("horizon-1.txt", "map-1.txt"):
        assert (tmp_path / name).read_text("utf-8") == (SAMPLES / name).read_text("utf-8")


def test_map_text_holds_each_value_at_its_position(tmp_path):
    values = surface(GEOMETRY).astype(np.float32) * 1e-12
    write_map_text(values, Horizon(surface(GEOMETRY), GEOMETRY), tmp_path / "map.xyz", "rms\namplitude", "")
    x, y, written = np.loadtxt(tmp_path / "map.xyz").T
    i, j = np.rint(GEOMETRY.to_index(x, y)).astype(int)
    np.testing.assert_array_equal(written.astype(np.float32), values[i, j])
    assert len(written) == np.isfinite(values).sum()


def test_sources_are_never_replaced_and_mistakes_leave_no_file(tmp_path):
    path = tmp_path / "top.txt"
    write_horizon(SMALL, path)
    with pytest.raises(SeisvizError, match="source"):
        write_horizon(read_horizon(path, SMALL.geometry).horizon, path)
    with pytest.raises(SeisvizError, match="no picks"):
        write_horizon(Horizon(SMALL.z * np.nan, SMALL.geometry), tmp_path / "empty.txt")
    with pytest.raises(SeisvizError, match=".tif or .png"):
        write_map_image(np.zeros((2, 3, 4), np.uint8), SMALL.geometry, tmp_path / "map.jpg")
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("suffix", [".tif", ".png"])
@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("azimuth", [0, 28, 45, 100, 200, 290])
def test_each_pixel_lies_on_its_trace_and_the_image_is_not_mirrored(tmp_path, azimuth, mirrored, suffix):
    geometry, path = survey(azimuth=azimuth, mirrored=mirrored), tmp_path / f"map{suffix}"
    i, j = np.indices(geometry.shape[:2], np.uint8)
    write_map_image(np.stack([i, j, i, 255 - j], axis=-1), geometry, path)
    image = np.asarray(Image.open(path))
    if suffix == ".png":
        right, down, centre = np.loadtxt(path.with_suffix(".pgw")).reshape(3, 2)
    else:
        with tifffile.TiffFile(path) as file:
            right, down, _, corner = np.array(file.geotiff_metadata["ModelTransformation"])[:2].T
        centre = corner + (right + down) / 2
    row, column = np.indices(image.shape[:2])[..., None]
    traces = np.stack(geometry.to_map(image[..., 0], image[..., 1]), axis=-1)
    np.testing.assert_allclose(centre + column * right + row * down, traces, atol=1e-4, rtol=0)
    assert right[0] > 0 > down[1] and np.linalg.det([right, down]) < 0
    np.testing.assert_array_equal(image[..., 3], 255 - image[..., 1])
