"""Fault sticks, surfaces and the table."""

import csv

import numpy as np
import pytest
from faulted import Slip, faulted

import seisviz
from seisviz.cli.main import main
from seisviz.formats.faults.sniffing import holds_faults
from seisviz.survey.fault_sticks import from_sticks

CUBE = faulted(1, (40, 44, 60), [Slip((20, 22, 30), 70, 65, 5)])
VOLUME = CUBE.volume((25, 12.5), 4, "time", azimuth=33, mirrored=True, origin=(6e5, 6e6), first_sample=1000)
PLAIN = seisviz.from_array(np.zeros((30, 30, 100)), 10, origin=(1000, 5000), first_sample=1000)
STICKS = [[(3, 5, 1100), (3, 8.5, 1200)], [(13, 6, 1100), (13, 7, 1140), (13, 9.5, 1200)]]
CHARISMA = """\
INLINE-  3 5 1040.0 5020.0 1100.0 North_1 1
INLINE-  3 8 1075.0 5020.0 1200.0 North_1 1
INLINE- 13 6 1050.0 5120.0 1100.0 North_1 2
INLINE- 13 7 1060.0 5120.0 1140.0 North_1 2
INLINE- 13 9 1085.0 5120.0 1200.0 North_1 2
"""
OPENDTECT = (
    "1040\t5020\t1100\t0\t0\n1075\t5020\t1200\t0\t1\n"
    "1050\t5120\t1100\t1\t0\n1060\t5120\t1140\t1\t1\n1085\t5120\t1200\t1\t2\n"
)
TSURF = """\
GOCAD TSurf 1
HEADER {
name: North 1
*solid*color: 0 0 1 1
}
GOCAD_ORIGINAL_COORDINATE_SYSTEM
NAME Default
AXIS_UNIT "m" "m" "s"
ZPOSITIVE Elevation
END_ORIGINAL_COORDINATE_SYSTEM
PROPERTIES slip Throw
ESIZES 3 1
NO_DATA_VALUES -1 -9
PROPERTY_CLASS_HEADER Z {
name: not the fault's
}
TFACE
PVRTX 7 1040 5020 -1.1 0 0 0 4 CNXYZ
PVRTX 8 1075 5020 -1.2 0 0 0 -9
PVRTX 9 1050 5120 -1.1 0 0 0 6
TRGL 7 8 9
TFACE
ATOM 10 8
ATOM 11 9
PVRTX 12 1085 5120 -1.2 0 0 0 8
TRGL 10 11 12
BSTONE 7
BORDER 13 7 8
END
"""


def opened(tmp_path, text, **options):
    (tmp_path / "faults.txt").write_text(text, "utf-8")
    return seisviz.open_faults(tmp_path / "faults.txt", PLAIN, **options)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (CHARISMA, "North_1"),
        ("".join(f'"North\nwall"\t{row}\n' for row in OPENDTECT.splitlines()), "North wall"),
        ("# picked 1 2 3\n\n" + CHARISMA.replace("North_1", "North 1").replace("\n", "\r\n"), "North 1"),
        (
            CHARISMA.replace(" 1100.0", " -1100.0").replace(" 1200.0", " -1200.0").replace(" 1140", " -1140"),
            "North_1",
        ),
        (OPENDTECT, "faults"),
        (OPENDTECT + "Total\t25400\t5740\t3\t4\n", "faults"),
        ("".join(f'"12"\t{line}\n' for line in OPENDTECT.splitlines()), "12"),
        ("".join(f"Main fault\t{line[:-2]}\n" for line in OPENDTECT.splitlines()), "Main fault"),
        ("X;Y;TWT (ms);Stick;Node\n" + OPENDTECT.replace("\t", ";").replace("00;", "00,0;"), "faults"),
    ],
)
def test_sticks_are_read(tmp_path, text, name):
    (fault,) = opened(tmp_path, text)
    assert fault.name == name and len(fault.triangles) == 3 and np.isnan(fault.throw).all()
    for stick, true in zip(fault.sticks, STICKS, strict=True):
        np.testing.assert_allclose(stick, true)


def test_line_numbers_place_sticks_whose_map_is_another(tmp_path):
    with pytest.warns(match="line numbers"):
        (fault,) = opened(tmp_path, CHARISMA.replace(" 5020", " 95020").replace(" 5120", " 95120"))
    assert fault.points[1].tolist() == [3, 8, 1200]
    assert opened(tmp_path, "3 5 1100 0\n3 8 1200 0\n")[0].points[1].tolist() == [3, 8, 1200]


def test_a_tsurf_keeps_its_names_units_and_properties(tmp_path):
    first, second = opened(tmp_path, TSURF + TSURF.replace("North 1", "South"))
    assert (first.name, second.name) == ("North 1", "South")
    np.testing.assert_allclose(
        first.points[first.triangles[1]], [(3, 8.5, 1200), (13, 6, 1100), (13, 9.5, 1200)]
    )
    np.testing.assert_array_equal(first.throw, [4, np.nan, 6, np.nan, 6, 8])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CHARISMA.replace("1140.0", "11x0.0"), "Line 4 "),
        (CHARISMA.replace("1140.0", "1e30"), "Line 4 "),
        (CHARISMA.replace("5020.0 1100.0", "nan 1100.0"), "Line 1 "),
        (CHARISMA[:-12], "Line 5 "),
        (CHARISMA.replace("INLINE- 13 7", "what\nINLINE- 13 7"), "Line 4 "),
        (OPENDTECT.replace("1140\t", ""), "Line 4 "),
        (OPENDTECT + "10", "Line 6 "),
        ("".join(f'"North\nwall" {row}\n' for row in OPENDTECT.splitlines()), "Line 1 .* quote"),
        ("Fault,X,Y,Z,Stick\nA,about 1040,5020,1100,0\nA,1075,5020,1200,0\n", "Line 2 "),
        (TSURF.replace("TRGL 7 8 9", "TRGL 7 8 99"), "Line 21 .* not given"),
        (TSURF.replace("PVRTX 9 1050 5120 -1.1 0 0 0 6", "PVRTX 9 1050"), "Line 20 "),
        (TSURF.replace("PVRTX 9", "PVRTX 8"), "Line 20 "),
        (TSURF.replace("TRGL 7", "TRXL 7"), "Line 21 "),
        (TSURF[:-4], "stops at line 28"),
        (TSURF.replace('"s"', '"m"'), "survey is in time"),
        (OPENDTECT.replace("\t5", "\t95"), "far from the survey"),
        ("", "no faults"),
        ("\0\1\2", "not a text file"),
    ],
)
def test_a_damaged_file_is_refused_by_its_line(tmp_path, text, words):
    with pytest.raises(seisviz.SeisvizError, match=words):
        opened(tmp_path, text)


@pytest.mark.filterwarnings("ignore:.*line numbers")
@pytest.mark.parametrize("text", [CHARISMA, OPENDTECT, TSURF], ids=["Charisma", "OpendTect", "TSurf"])
def test_no_damage_raises_anything_else(tmp_path, text):
    random, refused = np.random.default_rng(0), 0
    for _ in range(150):
        at, length = random.integers(len(text)), random.integers(12)
        filler = random.choice(["", " ", "\n", "-", "1e99", '"', "{", "x", ",", "\t", "inf", "²"])
        try:
            assert opened(tmp_path, text[:at] + filler + text[at + length :])
        except seisviz.SeisvizError:
            refused += 1
    assert refused > 20


def test_a_surface_comes_back_whole(tmp_path):
    fault = CUBE.surfaces(VOLUME.geometry)[0].changed(name="Størst {1}", likelihood=0.5)
    seisviz.export([fault, fault.changed(name="b", throw=np.nan)], tmp_path / "f.ts")
    first, second = seisviz.open_faults(tmp_path / "f.ts", VOLUME)
    assert first.name == fault.name and np.isnan(second.throw).all()
    np.testing.assert_allclose(first.points, fault.points, atol=1e-3)
    np.testing.assert_allclose([first.throw, first.likelihood], [fault.throw, fault.likelihood], rtol=1e-5)
    np.testing.assert_array_equal(first.triangles, fault.triangles)
    with pytest.raises(seisviz.SeisvizError, match="exists"):
        seisviz.export(fault, tmp_path / "f.ts")
    with pytest.raises(seisviz.SeisvizError, match="source"):
        seisviz.export(first, tmp_path / "f.ts", overwrite=True)


@pytest.mark.parametrize("suffix", [".txt", ".dat"])
def test_sticks_come_back_and_a_surface_is_cut_into_them(tmp_path, suffix):
    picked, surface = from_sticks(STICKS, VOLUME.geometry, "A"), CUBE.surfaces(VOLUME.geometry)[0]
    seisviz.export([picked, surface], path := tmp_path / f"f{suffix}")
    first, second = seisviz.open_faults(path, VOLUME)
    np.testing.assert_allclose(first.points, picked.points, atol=1e-3)
    assert (second.strike, second.dip) == pytest.approx((surface.strike, surface.dip), abs=0.5)
    assert second.area == pytest.approx(surface.area, rel=0.1)
    assert holds_faults(path.read_bytes())
    with pytest.raises(seisviz.SeisvizError, match="Rename"):
        seisviz.export([picked, picked], tmp_path / f"twice{suffix}")


def test_horizons_and_logs_are_not_taken_for_faults():
    rows = "".join(
        f"{inline} {crossline} 600000.5 6000000.5 1200\n" for inline in range(3) for crossline in range(9)
    )
    assert not holds_faults(rows.encode()) and not holds_faults(b"~Version\n# tool stick at 100 m\n")


def test_the_command_writes_surfaces_and_a_table(tmp_path, capsys):
    seisviz.export(VOLUME, cube := tmp_path / "cube.sgy")
    arguments = [
        "faults",
        str(cube),
        str(tmp_path / "f.ts"),
        str(tmp_path / "f.csv"),
        "--crop",
        "inline=5:35",
    ]
    assert main(arguments) == 0 and "Wrote 1 fault to" in capsys.readouterr().out
    (fault,), true = seisviz.open_faults(tmp_path / "f.ts", VOLUME), CUBE.surfaces(VOLUME.geometry)[0]
    assert 4.99 < fault.points[:, 0].min() < fault.points[:, 0].max() < 35.01
    (row,) = csv.DictReader((tmp_path / "f.csv").read_text().splitlines())
    assert row["Name"] == "F1" and float(row["Strike"]) == pytest.approx(true.strike, abs=2)
    assert float(row["Median throw (ms)"]) == pytest.approx(20, abs=2)
    assert main(arguments) == 2 and "exists" in capsys.readouterr().err
    assert main(["faults", "missing.sgy", "f.xyz"]) == 2 and ".ts (GOCAD TSurf)" in capsys.readouterr().err
