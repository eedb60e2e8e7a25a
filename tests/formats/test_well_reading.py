import random

import numpy as np
import pytest
from well_files import HEAD, build_and_hold, las, survey, table, written

import seisviz
from seisviz import SeisvizError, open_well
from seisviz.formats.wells.options import WellOptions
from seisviz.formats.wells.reading import WellReader
from seisviz.formats.wells.recognising import holds_wells
from seisviz.formats.wells.writing import write_logs

FOOT = 0.3048
PLACED = {"head": HEAD, "datum": 30}
STATIONS = np.r_[0, np.linspace(300, 300 + 200 * np.pi, 8), 1400]
EVERY_METRE = np.arange(1400.0)
TOPS = "Top,MD (m)\nChalk,800\nRødby Fm,950.5\n"


@pytest.mark.parametrize("form", ["angles", "feet", "reordered", "bare", "md and points", "petrel", "points"])
def test_a_path_follows_the_exact_arc_between_stations(tmp_path, form):
    offsets, inclination = build_and_hold(STATIONS)
    x, y, down = (offsets + (*HEAD, 0)).T
    azimuth = np.full(len(x), 70)
    petrel = (
        f"# WELL NAME: A\n# WELL HEAD X-COORDINATE: {HEAD[0]} (m)\n# WELL HEAD Y-COORDINATE: {HEAD[1]} (m)\n"
    )
    text = {
        "angles": table("MD,INC,AZI", STATIONS, inclination, azimuth),
        "feet": table("MD (ft)\tInclination\tAzimuth", STATIONS / FOOT, inclination, azimuth, separator="\t"),
        "reordered": table("Survey of A\n\nAzim;Depth;Incl", azimuth, STATIONS, inclination, separator=";"),
        "bare": table("", STATIONS, inclination, azimuth, separator=" "),
        "md and points": table("MD,X,Y,TVDSS", STATIONS, x, y, down - 30),
        "petrel": table(
            f"{petrel}MD X Y Z TVD AZIM INCL",
            STATIONS,
            x,
            y,
            30 - down,
            down,
            azimuth,
            inclination,
            separator=" ",
        ),
        "points": table("X,Y,Z", x, y, 30 - down),
    }[form]
    well = open_well(written(tmp_path, path_txt=text), survey("depth"), **PLACED)
    errors = well.at(EVERY_METRE) - build_and_hold(EVERY_METRE)[0] - (*HEAD, -30)
    assert np.linalg.norm(errors, axis=1).max() < (0.2 if "points" in form else 0.001)


def test_a_path_that_turns_matches_its_directions_summed(tmp_path):
    md, tilt, turn = np.array([[0, 200, 500, 900.0], [0, 20, 50, 88], [0, 340, 30, 100]])
    ends = np.radians([tilt, turn])
    ends = np.column_stack(
        [np.sin(ends[0]) * np.sin(ends[1]), np.sin(ends[0]) * np.cos(ends[1]), np.cos(ends[0])]
    )
    steps = []
    for first, last, length in zip(ends, ends[1:], np.diff(md), strict=False):
        angle, share = np.arccos(first @ last), (np.arange(length)[:, None] + 0.5) / length
        steps.append((np.sin((1 - share) * angle) * first + np.sin(share * angle) * last) / np.sin(angle))
    well = open_well(written(tmp_path, a_csv=table("MD,INC,AZI", md, tilt, turn)), survey("depth"), **PLACED)
    assert np.allclose(
        well.at(np.arange(1, 901)) - (*HEAD, -30), np.cumsum(np.vstack(steps), axis=0), atol=0.01
    )


@pytest.mark.parametrize(
    "text",
    [
        "MD,TWT\n30,0\n530,500\n1030,900",
        "MD (m),OWT (s)\n530,0.25\n1030,0.45",
        "TVDSS\tOne-way time\n500\t250\n1000\t450",
        "Z;TWT\n-500;-0,5\n-1000;-0,9",
        f"TVD (ft),TWT (ms)\n{530 / FOOT},500\n{1030 / FOOT},900",
        "MD,TWT\n530 m,0.5 s\n1030 m,0.9 s",
    ],
)
def test_check_shots_in_any_unit(tmp_path, text):
    well = open_well(written(tmp_path, shots_txt=text), survey(), **PLACED)
    assert well.time_source == "check shots"
    assert np.allclose(well.at([280, 780, 1030])[:, 2], [250, 700, 900])


def test_times_come_from_the_sonic_or_are_called_a_guess(tmp_path):
    md = np.arange(330.0, 831)
    logs, shot, tops = written(
        tmp_path, a_las=las(md, DT=("us/ft", 400 * FOOT + 0 * md)), b_csv="MD,TWT\n430,420", c_csv=TOPS
    )
    assert np.allclose(open_well([logs, shot], survey(), **PLACED).at([430, 830])[:, 2], [420, 740])
    assert np.allclose(open_well(logs, survey(), **PLACED).at([330, 830])[:, 2], [200, 600])
    guessed = open_well(tops, survey(), **PLACED, velocity=2000)
    assert guessed.time_source == "velocity" and np.isclose(guessed.at(830)[0, 2], 800)
    assert any("guess" in note for note in guessed.notes)


@pytest.mark.parametrize("version", ["1.2", "2.0"])
def test_a_las_header_gives_the_head_and_datum(tmp_path, version):
    header = f"XCOORD.M {HEAD[0]} :\nYCOORD.M {HEAD[1]} :\nEKB.F 100 :"
    text = las([1000, 1001, 1002], "B 7", "F", header, version, GR=("API", [10, np.nan, 30]))
    well = open_well(written(tmp_path, x_dat=text), survey())
    assert (well.name, well.head, well.datum) == ("B 7", HEAD, pytest.approx(30.48))
    assert np.allclose(well.logs["MD"] / FOOT, [1000, 1001, 1002])
    assert np.array_equal(well.logs["GR"], [10, np.nan, 30], equal_nan=True)
    assert open_well(tmp_path / "x.dat", survey(), datum=12).datum == 12


@pytest.mark.parametrize(
    "text",
    [
        "Chalk 800\nRødby Fm 950.5",
        "Tops of A-1\r\n\r\nMD;Formation\r\n800,0;Chalk\r\n950,5;Rødby Fm\r\n",
        "Well,Top,MD\nA-1,Chalk,800 m\nA-1,Rødby Fm,950.5 m",
        'Well,Top,MD\n,,m\nA-1,Chalk,800\n,"Rødby\nFm",950.5',
        "Formation,Top (m),Base (m)\nChalk,800,950.5\nRødby Fm,950.5,990",
        "Surface\tTVDSS\nChalk\t770\nRødby Fm\t920.5",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_tops_as_people_write_them(tmp_path, text, encoding):
    (tmp_path / "tops.txt").write_bytes(text.encode(encoding))
    tops = open_well(tmp_path / "tops.txt", survey(), **PLACED).tops
    assert tops == pytest.approx({"Chalk": 800, "Rødby Fm": 950.5})


@pytest.mark.parametrize(
    ("text", "given", "words"),
    [
        (
            "MD,INC,AZI\n0,0,0\n500,5,0\n480,6,0\n600,7,0",
            PLACED,
            "backward at line 4 of a.csv: 480 follows 500",
        ),
        ("MD,INC,AZI\n0,0,0\n500,200,0", PLACED, "inclination at line 3 of a.csv is 200"),
        ("MD,TWT\n500,500\n900,480", PLACED, "480 follows 500"),
        ("MD,Time\n530,250\n1030,400", PLACED, "two-way or one-way"),
        ("Depth,TWT\n500,500\n900,800", PLACED, "depth_kind='md' or"),
        ("Well,Top,MD\nA,Chalk,about 800\nA,Salt,900\nA,Base,990", PLACED, "Line 2 of a.csv"),
        ("Top,MD\nChalk,800 m\nSalt,900 ft", PLACED, "mixes ft and m"),
        (TOPS, {"datum": 30}, "Where is the head"),
        (TOPS, {"head": HEAD}, "How high is the datum"),
        (TOPS, {"head": (400_000, 6_000_000), "datum": 0}, "x 400000, y 6000000, is .* m outside the survey"),
        (TOPS, {"head": "here"}, "head cannot be"),
        (
            "# X: 500000\n# Y: 6000600\nMD,X,Y,Z\n0,500400,6000600,30\n90,500400,6000600,-60",
            {},
            "400.0 m away",
        ),
        ("", PLACED, "no rows"),
    ],
)
def test_doubts_and_slips_are_named(tmp_path, text, given, words):
    with pytest.raises(SeisvizError, match=words):
        open_well(written(tmp_path, a_csv=text), survey(), **given)


def test_a_unit_is_asked_for_when_other_files_are_in_feet(tmp_path):
    paths = written(
        tmp_path, a_las=las([0, 4000], unit="FT", GR=("API", [1, 2])), tops_csv="Top,MD\nChalk,1000"
    )
    with pytest.raises(SeisvizError, match="metres or feet"):
        open_well(paths, survey(), **PLACED)
    assert open_well(paths, survey(), **PLACED, depth_unit="ft").tops == {"Chalk": pytest.approx(304.8)}


def test_a_name_may_start_like_a_comment_and_a_share_is_a_number(tmp_path):
    paths = written(tmp_path, a_csv="Well,Cut\n# as reported\nA,5%\n#1 Smith,35%")
    assert open_well(paths, survey(), **PLACED, name="#1 Smith").columns == {"Cut": 35}


def field(folder):
    heads = (
        "Name,Easting,Northing,KB,Oil,Status\nA-1,500400,6000600,30,1200.5,Open\nB-02,500500,6000700,25,,Dry"
    )
    return written(
        folder,
        heads_csv=heads,
        tops_csv="Well,Top,MD\nA-1,Chalk,800\nb 2,Chalk,820",
        log_las=las([100, 101], GR=("API", [1, 2])),
        B2_fractures_csv="Depth,Dip,Azimuth\n810,80,130",
    )


def test_a_folder_is_sorted_into_wells(tmp_path):
    field(tmp_path)
    (tmp_path / "report.pdf").write_bytes(b"%PDF\0\1")
    (first, second), (problem,) = WellReader(tmp_path, survey().geometry).read(WellOptions())
    assert (first.columns, first.log_names) == ({"Oil": 1200.5, "Status": "Open"}, ["GR"])
    assert (second.name, second.tops, second.fractures.tolist()) == ("B-02", {"Chalk": 820}, [[810, 80, 130]])
    assert "report.pdf" in str(problem) and open_well(tmp_path, survey(), name="B-02").datum == 25
    with pytest.raises(SeisvizError, match="2 wells"):
        open_well(tmp_path, survey())


def test_later_files_add_to_a_well(tmp_path):
    geometry = survey().geometry
    wells = WellReader(field(tmp_path), geometry).read(WellOptions()).wells
    for text in (
        "MD,INC,AZI\n0,30,90\n1000,30,90",
        "TVDSS,TWT\n1000,800",
        "Top,MD\nSalt,900",
        las([9, 10], PHI=("", [1, 2])),
    ):
        wells = WellReader(written(tmp_path, more_txt=text), geometry, wells, "A-1").read(WellOptions()).wells
    (well,) = wells
    assert well.tops == {"Chalk": 800, "Salt": 900} and well.log_names == ["GR", "PHI"]
    assert np.allclose(well.at(1000), (HEAD[0] + 500, HEAD[1], 0.8 * (1000 * np.cos(np.pi / 6) - 30)))
    assert well.columns["Oil"] == 1200.5 and not any(
        "vertical" in note or "guess" in note for note in well.notes
    )


@pytest.mark.parametrize("suffix", ["las", "csv"])
def test_exported_logs_read_back_and_names_stay_text(tmp_path, suffix):
    (source,) = written(tmp_path, a_las=las([100, 100.5, 101], "=1+1", GR=("API", [1.25, np.nan, 3])))
    well = open_well(source, survey(), **PLACED)
    write_logs(well, out := tmp_path / f"out.{suffix}")
    again = open_well(out, survey(), **(PLACED if suffix == "csv" else {}))
    assert (again.name, again.head, again.units) == ("=1+1", HEAD, well.units)
    assert np.array_equal(again.logs["GR"], well.logs["GR"], equal_nan=True)
    assert suffix == "las" or "\n'=1+1," in out.read_text()
    with pytest.raises(SeisvizError, match="source"):
        write_logs(well, source)


@pytest.mark.parametrize(
    ("text", "is_well"),
    [
        (TOPS, True),
        ("Depth Dip Azimuth\n1 2 3", True),
        ("Depth,TWT\n500,500", True),
        ("Name,X,Y,Oil\nA,1,2,3\nB,4,5,6", True),
        ("X Y Z\n10 10 30\n10 10 -500\n90 10 -900", True),
        ("X Y Z\n10 10 1500\n35 10 1501\n60 10 1503", False),
        ("Inline Crossline X Y Z Horizon\n1 1 10 10 1500 Top\n1 2 35 10 1501 Top", False),
        ("Name X Y Z\nF1 10 10 100\nF1 12 10 500\nF1 10 90 100", False),
        ("X Y Z\n10 10 100\n12 10 500\n10 90 100\n12 90 500", False),
        ("X,Y,TVD\n10,10,1500\n35,10,1501", False),
        ("100 200 1500\n100 201 1501", False),
    ],
)
def test_dropped_horizons_and_faults_are_left_to_their_readers(tmp_path, text, is_well):
    assert holds_wells(tmp_path / "a.txt", text.encode()) == is_well


def test_damaged_files_give_a_well_or_a_message(tmp_path):
    texts = [path.read_text() for path in field(tmp_path)]
    texts += [
        "MD,INC,AZI\n0,0,0\n500,20,40\n900,60,45",
        "MD,TWT\n30,0\n530,500",
        "X,Y,Z\n9,9,30\n9,9,-500\n70,9,-900",
    ]
    chance, volume, outcomes = random.Random(1), survey(), set()
    for _ in range(400):
        letters = list(chance.choice(texts))
        for _ in range(chance.randint(1, 3)):
            letters[chance.randrange(len(letters))] = chance.choice(["", *',\n"-.e0 ~', "nan", "1e999"])
        (path,) = written(tmp_path, a_txt="".join(letters))
        holds_wells(path, path.read_bytes())
        wells = WellReader(path, volume.geometry).read(WellOptions(**PLACED, keep_outside=True)).wells
        assert all(np.isfinite(well.at(well.stations)).all() for well in wells), letters
        outcomes.add(bool(wells))
    assert outcomes == {True, False}


def test_real_files(real_data):
    folder, volume = real_data / "wells", survey()
    f3 = seisviz.from_array(np.zeros((40, 40, 4)), origin=(606_000, 6_080_000))
    well = open_well(folder / "F02-1_logs_every2nd.las", f3)
    assert (well.name, well.head, well.datum, well.time_source) == ("F02-1", (606554, 6080126), 30, "sonic")
    assert open_well(folder / "L-30_tops.txt", volume, HEAD).datum == pytest.approx(29.9)
    assert open_well(folder / "P-135_time.LAS", volume, **PLACED).at(197.6628)[0, 2] == pytest.approx(
        33.484134
    )
    assert len(open_well(folder / "P-129_deviation_survey.csv", volume, **PLACED).path.md) > 40
    assert len(open_well(folder / "2.las", volume, HEAD).logs["CALI"]) == 4
    with pytest.raises(SeisvizError, match="1025430.5.*1056340.5"):
        open_well(folder / "test_well.dev", volume)
    assert all(holds_wells(path, path.read_bytes()[:8192]) for path in folder.iterdir())
    others = [path for kind in ("horizons", "faults") for path in (real_data / kind).rglob("*.*")]
    assert not [path for path in others if holds_wells(path, path.read_bytes()[:8192])]


@pytest.mark.filterwarnings("error")
def test_a_script_is_told_of_a_moved_path_and_of_a_well_kept_outside(tmp_path):
    x, y, down = (build_and_hold(STATIONS)[0] + (*HEAD, 0)).T
    points, tops = written(tmp_path, a_csv=table("MD,X,Y,TVDSS", STATIONS, x, y, down - 30), b_csv=TOPS)
    volume = survey()
    assert open_well(points, volume, **PLACED).head == HEAD
    for east in 3, 200:
        with pytest.warns(UserWarning, match=f"starts at x {HEAD[0]:.1f}.* moved by {east}.0 m"):
            assert open_well(points, volume, head=(HEAD[0] + east, HEAD[1])).head[0] == HEAD[0] + east
    with pytest.warns(UserWarning, match="hangs from 30.00 m .* moved 12.00 m up"):
        open_well(points, volume, datum=42)
    with pytest.raises(SeisvizError, match=r"at x 5, y 7, is \d+ m outside .* keep_outside=True"):
        open_well(tops, volume, head=(5, 7), datum=0)
    with pytest.warns(UserWarning, match=r"at x 5, y 7, is \d+ m outside"):
        open_well(tops, volume, head=(5, 7), datum=0, keep_outside=True)
