from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import segyio
from segy_files import Survey, doubts, ragged

from seisviz import SeisvizError
from seisviz.formats.opening import open_volume
from seisviz.formats.segy.writer import SegyWriter, segy_size
from seisviz.survey.geometry import Axis, Geometry, grid_steps
from seisviz.survey.volume import ArrayVolume

GEOMETRY = Geometry(
    Axis(110, 2, 5),
    Axis(-6, 3, 7),
    Axis(1005.0, 3.43, 9),
    "ft",
    (612345.678, 6074321.123),
    *grid_steps((25, 12.5), 32, mirrored=True),
    "ft",
)
RECIPE = (
    "median size=3",
    "strike " + " ".join(f"größe_{n}=0.{n}" for n in range(12)),
    "C:\\new\\x41\n" + "é" * 70,
)


def strike(geometry=GEOMETRY):
    values = np.arange(geometry.region.size, dtype=np.float32).reshape(geometry.shape) / 2
    values[0, 0] = np.nan
    volume = ArrayVolume(values, geometry)
    volume.name, volume.unit, volume.period, volume.recipe = "strike", "°", 180.0, RECIPE
    return volume


def written(volume, path):
    columns = list(volume.geometry.region.tiles((2, 3, volume.shape[2])))[::-1]
    with closing(SegyWriter(path, volume)) as writer, ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda column: writer.write(column, volume.read(column)), columns))
        writer.finish()
    assert path.stat().st_size == segy_size(volume.geometry)
    return path


def assert_is_strike(volume, geometry=GEOMETRY):
    assert volume.geometry == geometry and doubts(volume) == {}
    assert (volume.name, volume.unit, volume.period, volume.recipe) == ("strike", "°", 180, RECIPE)
    np.testing.assert_array_equal(volume, strike(geometry))


def test_segyio_sees_the_sources_lines_coordinates_times_and_outline(tmp_path):
    survey = Survey(kind="int8", order="<", sorting="crossline", line_steps=(2, 4), delay=(-100, 0))
    survey = survey.but(present=ragged(survey.shape))
    path = written(open_volume(survey.save(tmp_path / "a.sgy")), tmp_path / "b.sgy")
    with segyio.open(path) as file:
        np.testing.assert_array_equal(file.ilines, survey.lines(0))
        np.testing.assert_array_equal(file.xlines, survey.lines(1))
        np.testing.assert_array_equal(file.samples, -100 + 4 * np.arange(21))
        np.testing.assert_array_equal(segyio.tools.cube(file), np.nan_to_num(survey.expected))
        fields = {byte: file.attributes(byte)[:].reshape(9, 13) for byte in (29, 71, 73, 77, 181, 185)}
        assert [file.bin[byte] for byte in (3217, 3221, 3225, 3229, 3255, 3503)] == [4000, 21, 5, 4, 1, 1]
        assert b"INLINE BYTE 189" in bytes(file.text[0])
    np.testing.assert_array_equal(fields[29], np.where(survey.present, 1, 2))
    assert (fields[71] == -100).all()
    for x, y in [(181, 185), (73, 77)]:
        np.testing.assert_allclose(
            [fields[x] / 100, fields[y] / 100], survey.xy(*np.indices((9, 13))), 0, 0.011
        )
    np.testing.assert_array_equal(open_volume(path), survey.expected)


@pytest.mark.parametrize("start", [1005.0, 1200.5, -12.25, 0.3, 4321.25, 32767.2])
def test_a_reader_that_ignores_the_delay_scalar_is_within_half_a_unit(start, tmp_path):
    volume = strike(replace(GEOMETRY, z=Axis(start, 3.43, 9)))
    with segyio.open(written(volume, tmp_path / "a.sgy")) as file:
        assert [file.header[-1][byte] for byte in (105, 109, 215)] == [-round(start), round(start), 1]
        np.testing.assert_allclose(file.samples, round(start) + 3.43 * np.arange(9), rtol=0, atol=1e-3)
    assert_is_strike(open_volume(tmp_path / "a.sgy"), volume.geometry)


def test_only_a_start_too_deep_for_the_delay_is_scaled(tmp_path):
    with segyio.open(written(strike(replace(GEOMETRY, z=Axis(40000, 3.43, 9))), tmp_path / "a.sgy")) as file:
        assert file.samples[0] == 40000


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"z": Axis(43210.987, 100 / 3, 9), "z_unit": "m"},
        {"z": Axis(-4.0, 250.0, 2), "z_unit": "m"},
        {"z": Axis(0.0, 0.01, 1), "z_unit": "ms", "map_unit": "m"},
        {"origin": (0.0, 0.0), "georeferenced": False},
        {"origin": (3e7, -4e7)},
        {"inlines": Axis(0, 1, 2), "crosslines": Axis(0, 1, 3)},
        {"inlines": Axis(7, 4, 1)},
        {"crosslines": Axis(7, 4, 1)},
        {"inlines": Axis(100, 20, 3), "crosslines": Axis(100, 20, 4)},
    ],
)
def test_an_export_reads_back_exactly(changes, tmp_path):
    geometry = replace(GEOMETRY, **changes)
    assert_is_strike(open_volume(written(strike(geometry), tmp_path / "a.sgy")), geometry)


@pytest.mark.parametrize(
    ("name", "start"), [("export_v1", 1005), ("export_v1_scaled_delay", 1200.5), ("export_v2", 1200.5)]
)
def test_an_export_of_each_version_still_reads(name, start):
    volume = open_volume(Path(__file__).parents[1] / "samples" / f"{name}.sgy")
    assert_is_strike(volume, replace(GEOMETRY, z=Axis(start, 3.43, 9)))


def test_a_text_header_of_ours_that_cannot_be_read_is_owned_up_to(tmp_path):
    path = written(strike(), tmp_path / "a.sgy")
    path.write_bytes(path.read_bytes().replace("N: 2".encode("cp037"), "N: 9".encode("cp037"), 1))
    assert "newer seisviz" in doubts(open_volume(path))["Text header"]


def test_a_long_recipe_is_cut_visibly(tmp_path):
    volume = strike()
    volume.recipe = tuple(f"step {n}" for n in range(99))
    recipe = open_volume(written(volume, tmp_path / "a.sgy")).recipe
    assert recipe[:20] == volume.recipe[:20] and "does not fit" in recipe[-1]


def test_edited_trace_headers_outrank_our_text_header(tmp_path):
    path = written(strike(), tmp_path / "a.sgy")
    with segyio.open(path, "r+") as file:
        file.bin[3217] = 2000
        for header in file.header:
            header.update({181: header[181] + 50_000, 117: 2000, 109: 8})
    geometry = open_volume(path).geometry
    assert geometry.z == Axis(8, 2, 9)
    assert geometry.origin == pytest.approx((612845.678, 6074321.123), abs=0.01)


def test_an_unfinished_file_is_no_segy_and_can_be_resumed(tmp_path):
    volume, path = strike(), tmp_path / "a.sgy"
    for part in volume.geometry.region.tiles((3, 7, 9)):
        with closing(SegyWriter(path, volume)) as writer:
            writer.write(part, volume.read(part))
        with pytest.raises(SeisvizError, match="unfinished"):
            open_volume(path)
    with closing(SegyWriter(path, volume)) as writer:
        writer.finish()
    assert_is_strike(open_volume(path))


def test_gaps_in_a_live_trace_are_written_as_zero(tmp_path):
    volume = strike()
    volume.array[2, 3, :4] = np.nan
    cube = segyio.tools.cube(written(volume, tmp_path / "a.sgy"))
    np.testing.assert_array_equal(cube, np.nan_to_num(volume.array))


@pytest.mark.parametrize(
    "changes", [{"z": Axis(0, 1, 70_000)}, {"inlines": Axis(1, 0.5, 4)}, {"origin": (1e15, 0)}]
)
def test_what_segy_cannot_hold_is_refused(changes):
    with pytest.raises(SeisvizError, match="SEG-Y"):
        segy_size(replace(GEOMETRY, **changes))
