import random
import re
import threading

import msgspec
import numpy as np
import pytest
from horizon_grids import TEXT_GRIDS
from horizon_loading import NORTH_UP, ROTATED, Z, assert_surface, load
from horizon_samples import POINT_FORMATS, irap, points, rows, survey, zmap

from seisviz.formats.horizons.reading import AmbiguousHorizon, HorizonOptions, read_horizon
from seisviz.formats.text import lines as text_lines
from seisviz.formats.text.numbers import to_number
from seisviz.survey.errors import Cancelled, SeisvizError
from seisviz.survey.progress import cancellable

FORMATS = POINT_FORMATS | TEXT_GRIDS | {"irap": irap, "zmap": zmap}
UPRIGHT = (*TEXT_GRIDS, "zmap")


SAVINGS = {
    "plain": lambda content: content,
    "windows": lambda content: content.replace("\n", "\r\n").encode("utf-8-sig"),
    "old mac": lambda content: content.replace("\n", "\r"),
    "utf-16": lambda content: content.encode("utf-16"),
    "utf-16 unmarked": lambda content: content.encode("utf-16-be"),
    "code page": lambda content: ("# Blåbær\n" + content).encode("cp1252"),
    "blank rows": lambda content: "\n\n" + content.replace("\n", "\n \n"),
    "title": lambda content: "Exported 12 March 2024, version 3\n" + content,
    "padded": lambda content: "  " + content.replace("\n", " \n  "),
    "full width": lambda content: content.replace("1", "\uff11").replace(".", "\uff0e"),
    "one hard space": lambda content: content.replace("Top A", "Top\u00a0A", 1),
    "no last newline": str.rstrip,
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("kind", FORMATS)
def test_one_surface_saved_in_each_way_loads_to_the_same_values(kind, saving):
    geometry = NORTH_UP if kind in UPRIGHT else ROTATED
    found = load(SAVINGS[saving](FORMATS[kind](geometry, Z)), geometry)
    assert_surface(found)
    assert found.points_read == found.points_inside == np.isfinite(Z).sum()


@pytest.mark.parametrize(
    "kind", ["lines", "map", "lines and map", "reordered", "seconds", "charisma", "iesx", "irap"]
)
def test_decimal_commas(kind):
    assert_surface(load(re.sub(r"(?<=\d)\.(?=\d)", ",", FORMATS[kind](ROTATED, Z))))


@pytest.mark.parametrize(
    "field, decimal, value",
    [
        ("1,234.5", None, 1234.5),
        ("1.234,5", None, 1234.5),
        ("6\u00a0081\u00a0234,5", ",", 6081234.5),
        ("1,234", ".", 1234),
        ("1,234", ",", 1.234),
        ("1.234", ",", 1234),
        ("\u22121.5D+03", None, -1500),
        ("1_000", None, None),
        ("12a", None, None),
    ],
)
def test_numbers_as_people_write_them(field, decimal, value):
    assert to_number(field, decimal) == value


@pytest.mark.parametrize("separator", [" ", "\t", ",", ";"])
@pytest.mark.parametrize("comment", [" # checked, 2 of 3", "\t#redo", " ! 7", " // 1;2"])
def test_a_row_may_end_in_a_comment(separator, comment):
    lines = rows("{il} {xl} {z}")(ROTATED, Z).replace(" ", separator).splitlines()
    lines[::7] = [line + comment for line in lines[::7]]
    assert_surface(load("\n".join(lines)))


def test_names_and_nulls_with_a_hash_are_not_comments():
    found = load(rows('{il} {xl} {z} "Top 1 #2"', "inline crossline z name\n")(ROTATED, Z))
    assert found.horizon.name == "Top 1 #2"
    assert_surface(load(rows("{il} {xl} 1 #N/A {z}", "inline crossline flag quality z\n")(ROTATED, Z)))


@pytest.mark.parametrize("kind", ["lines", "map", "charisma", "iesx", "irap"])
@pytest.mark.parametrize("count", [-1, 40])
def test_rows_copied_from_a_web_page(kind, count):
    lines = FORMATS[kind](ROTATED, Z).splitlines(keepends=True)
    assert_surface(
        load("".join(line.replace(" ", "\u00a0") for line in lines[:count]) + "".join(lines[count:]))
    )


def test_petrel_attributes_do_not_rival_z():
    header = "VERSION 1\nBEGIN HEADER\nX\nY\nZ\nFLOAT,TWT auto\nEND HEADER\n"
    assert_surface(load(rows("{x} {y} {z} -999", header)(ROTATED, Z)))


def test_points_outside_the_survey_are_counted():
    found = load(FORMATS["lines"](ROTATED, Z), survey((3, 17, 90)))
    assert_surface(found, Z[:3])
    assert "51 of 208 points fall in the survey" in found.summary


def test_a_point_near_a_trace_lands_on_it():
    jitter = random.Random(1).uniform
    lines = [f"{x + jitter(-0.6, 0.6)} {y + jitter(-0.6, 0.6)} {z}" for _, _, x, y, z in points(ROTATED, Z)]
    assert_surface(load("\n".join(lines)))


def test_every_second_line_is_filled_but_its_hole_is_not():
    i, j = np.indices(Z.shape)
    plane = 1100 + 3.0 * i + 2.0 * j
    coarse = np.where((i % 2 == 0) & (j % 4 == 0), plane, np.nan)
    coarse[6, 8] = plane[5:8, 5:12] = np.nan
    assert_surface(load(FORMATS["lines"](ROTATED, coarse)), plane)


def tilted(x, y):
    return 1150 + 0.02 * (x - ROTATED.origin[0]) - 0.03 * (y - ROTATED.origin[1])


@pytest.mark.parametrize("kind", ["scattered", "map", "irap", "zmap"])
def test_other_grids_and_scattered_points_are_resampled_around_a_hole(kind):
    geometry = survey((41, 83, 90))
    centre = np.array(geometry.to_map(20, 41))
    other = survey((100, 190, 1), azimuth=90.0 if kind == "zmap" else 75.0)
    other = type(other)(**vars(other) | {"origin": tuple(centre - np.array([49.5, 94.3]) @ other.steps)})
    x, y = other.to_map(*np.indices(other.shape[:2]))
    if kind == "scattered":
        x, y = centre[:, None] + np.random.default_rng(2).uniform(-900, 900, (2, 9000))
    z = np.where(np.hypot(x - centre[0], y - centre[1]) < 150, np.nan, tilted(x, y))
    if kind == "scattered":
        content = "\n".join(f"{a} {b} {c}" for a, b, c in zip(x, y, z, strict=True) if np.isfinite(c))
    else:
        content = FORMATS[kind](other, z)
    found = load(content, geometry).horizon.z
    x, y = geometry.to_map(*np.indices(found.shape))
    distance = np.hypot(x - centre[0], y - centre[1])
    assert np.isnan(found[distance < 130]).all()
    assert np.isfinite(found[distance > 190]).mean() > 0.995
    assert np.nanmax(np.abs(found - tilted(x, y))) < 0.1


def test_feet_are_converted_when_declared_or_given():
    geometry = survey(z_unit="m")
    assert_surface(load(rows("{il} {xl} {z}", "IL XL Depth(ft)\n")(geometry, Z / 0.3048), geometry))
    assert_surface(load(FORMATS["lines"](geometry, Z / 0.3048), geometry, z_unit="ft"))


def test_two_candidates_for_z_raise_a_question_that_columns_settles():
    content = rows("{il} {xl} 1200.5 {z}")(ROTATED, Z)
    with pytest.raises(AmbiguousHorizon, match="Column 3 or column 4 could be z") as caught:
        load(content)
    assert caught.value.rows[0] == ("310", "1500", "1200.5", "1150.0")
    assert caught.value.columns == ("inline", "crossline", "z", "skip")
    assert_surface(load(content, columns=["inline", "crossline", "skip", "z"]))


def test_one_of_several_horizons_is_chosen_by_name():
    content = rows('"Top A" {il} {xl} {z}')(ROTATED, Z) + rows('"Base" {il} {xl} {z}')(ROTATED, Z + 30)
    with pytest.raises(AmbiguousHorizon) as caught:
        load(content)
    assert (caught.value.about, caught.value.names) == ("name", ("Top A", "Base"))
    assert_surface(load(content, name="Base"), Z + 30)
    with pytest.raises(SeisvizError, match="Did you mean 'Base'"):
        load(content, name="Bse")


@pytest.mark.parametrize(
    "content, cause",
    [
        ("", "no rows of three"),
        (b"\x00\x01\x02\x03" * 50, "not a text file"),
        ("1 2 1100\n1 3 1100\n", "No two columns fall in the survey"),
        ("IL XL Z\n1 2 1100\n1 3 1100\n", "None of the 2 points"),
        ("310 1500 1e30\n310 1501 1e30\n", "null"),
        ("310 1500 5000\n310 1501 5000\n", "outside the survey's 1000 to 1356 ms"),
        ("IL XL Depth\n310 1500 1100\n", "the survey is in time"),
        ("310 1500 1100\n310 1501 11O0\n310 1502 1100\n310 1503 1100\n", "Line 2"),
        ("IL XL Z\n31O 1500 1100\n310 1501 1100\n310 1502 1100\n", "Line 2"),
        (irap(ROTATED, Z)[:-200], "cut short"),
        ("-996 2000000000 1 1\n0 1 0 1\n2000000000 0 0 0\n0 0 0 0 0 0 0\n1 2\n", "cut short"),
        ("# seisviz horizon 2\n310 1500 1100\n", "newer seisviz"),
    ],
    ids=range(12),
)
def test_bad_files_are_refused_by_cause(content, cause):
    with pytest.raises(SeisvizError, match=cause):
        load(content)


def test_missing_and_oversized_files_are_refused(tmp_path, monkeypatch):
    with pytest.raises(SeisvizError, match="does not exist"):
        read_horizon(tmp_path / "absent.txt", ROTATED)
    monkeypatch.setattr(text_lines, "LARGEST_FILE", 10)
    with pytest.raises(SeisvizError, match="larger than"):
        load("310 1500 1100\n")


@pytest.mark.parametrize("kind", FORMATS)
def test_damage_gives_a_horizon_or_a_plain_error(kind):
    geometry = NORTH_UP if kind in UPRIGHT else ROTATED
    whole, chance = (
        FORMATS[kind](geometry, Z)[: None if kind in ("irap", *UPRIGHT) else 900],
        random.Random(kind),
    )
    pieces = [
        "",
        "\n",
        " ",
        ",",
        ";",
        '"',
        "-",
        "e999",
        "nan",
        "inf",
        "1e300",
        "@",
        "#",
        "\t",
        "9" * 30,
        "é",
        "0",
    ]
    for _ in range(25):
        content = whole
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(chance.choice([150, len(content)]))
            content = content[:at] + chance.choice(pieces) + content[at + chance.randrange(6) :]
        try:
            assert load(content, geometry).horizon.shape == Z.shape
        except SeisvizError as error:
            assert "top.txt" in str(error)


def test_options_are_checked_and_survive_json():
    options = HorizonOptions(columns="x, y, Z", null=-1, z_unit="s")
    assert msgspec.json.decode(msgspec.json.encode(options), type=HorizonOptions) == options
    for keywords in (
        {"colums": "x y z"},
        {"columns": "x z"},
        {"z_unit": "km"},
        {"encoding": "?"},
        {"null": "a"},
    ):
        with pytest.raises(SeisvizError):
            HorizonOptions.from_keywords(keywords)


def test_reading_can_be_cancelled():
    stop = threading.Event()
    stop.set()
    with cancellable(stop), pytest.raises(Cancelled):
        load(FORMATS["lines"](ROTATED, Z))


@pytest.mark.parametrize("words", ["not picked here", "INLINE : n XLINE : n x y z"])
def test_a_charisma_row_of_words_is_skipped_with_a_note(words):
    lines = FORMATS["charisma"](ROTATED, Z).splitlines()
    found = load("\n".join([*lines[:7], words, *lines[7:]]), ROTATED)
    assert_surface(found)
    assert "Lines that are not points were skipped: 1, from line 8." in found.notes


def test_a_line_break_in_a_quoted_name_is_a_space():
    plain = FORMATS["lines"](ROTATED, Z).splitlines()
    named = [",".join(['"Top\nchalk"', *line.split()]) for line in plain if line.lstrip()[:1].isdigit()]
    found = load("\n".join(["Horizon,Inline,Crossline,Z", *named]), ROTATED)
    assert_surface(found)
    assert found.horizon.name == "Top chalk"


def test_an_empty_column_of_names_names_nothing():
    plain = FORMATS["lines"](ROTATED, Z).splitlines()
    rows = [",".join(line.split()) for line in plain if line.lstrip()[:1].isdigit()]
    unnamed = load("\n".join(["Inline,Crossline,Z", *rows]), ROTATED)
    found = load("\n,".join(["Horizon,Inline,Crossline,Z", *rows]), ROTATED)
    assert found.horizon.name == unnamed.horizon.name
