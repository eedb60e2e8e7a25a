"""What a file says of itself is believed, and no reading is chosen that it contradicts."""

from dataclasses import replace

import numpy as np
import pytest
from horizon_loading import ROTATED, Z, assert_surface, load
from horizon_samples import POINT_FORMATS, rows, survey

from seisviz.formats.horizons.reading import AmbiguousHorizon
from seisviz.formats.text import table
from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import Axis

DEEP = replace(survey(z_unit="m"), z=Axis(0.0, 5.0, 1000))
"""Feet taken for metres would fall inside it too."""
XYZ, LINES = POINT_FORMATS["map"], POINT_FORMATS["lines"]
PETREL = (
    "# Petrel Points with attributes\n# Unit in X and Y direction: {}\n# Unit in depth: {}\n"
    "VERSION 1\nBEGIN HEADER\nX\nY\nZ\nEND HEADER\n"
)
OPENWORKS = (
    "@File_Version: 4\n#Export_XY_Unit__________-> meters\n#Horizon_name____________-> {}\n"
    "#Export_Z_Unit___________-> {}\n#Horizon_data_domain_____-> {}\n#End_of_Horizon_ASCII_Header_\n"
)


@pytest.mark.parametrize(
    "header, metres",
    [
        (PETREL.format("m", "ft"), -0.3048),
        (OPENWORKS.format("A", "feet", "DEPTH"), 0.3048),
        ("# Field: 1 x\n# Field: 2 y\n# Field: 3 z\n# Units: meters\n# Z_units: feet\n", 0.3048),
        ("# vertical_dimension=TVDSS\n# vertical_unit=ft\n", 0.3048),
        ("# XY unit: m, Z unit: ft\n", 0.3048),
        ("! Depths are in feet\n", 0.3048),
        ("Units: feet\n", 0.3048),
        ("ZUNIT ft\n", 0.3048),
        ('# "X"\t"Y"\t"Z (ft)"\n', 0.3048),
        ("X Y Depth(km)\n", 1000),
        ("# Water depth: 300 ft\n# Datum: 82 ft\n", 1),
        ("# Z unit: ft\nX Y Z(m)\n", 1),
    ],
)
def test_the_stated_unit_of_depth_is_used(header, metres):
    assert_surface(load(header + XYZ(DEEP, Z / metres), DEEP))


def test_stated_seconds_need_not_be_guessed():
    long = replace(ROTATED, z=Axis(0.0, 100.0, 400))
    assert_surface(load("# Unit in time: s\n" + XYZ(long, Z / 50), long), Z * 20)


@pytest.mark.parametrize(
    "header, geometry",
    [
        (OPENWORKS.format("A", "meters", "DEPTH"), ROTATED),
        ("#Horizon_attribute_______-> TIME_STRUCTURE\n", DEEP),
        ("# vertical_dimension=TWT\n", DEEP),
        ("Domain: Depth\n", ROTATED),
    ],
)
def test_the_other_domain_raises_a_question_that_z_unit_settles(header, geometry):
    with pytest.raises(AmbiguousHorizon, match="but the survey is in"):
        load(header + XYZ(geometry, Z), geometry)
    assert_surface(load(header + XYZ(geometry, Z), geometry, z_unit=geometry.z_unit))


def test_a_projects_length_unit_does_not_make_times_depths():
    assert_surface(load(OPENWORKS.format("A", "meters", "TIME") + XYZ(ROTATED, Z)))
    found = load(PETREL.format("m", "ft") + XYZ(ROTATED, -Z))
    assert_surface(found)
    assert "taken as time" in " ".join(found.notes)


@pytest.mark.parametrize(
    "header",
    ["# Z positive: up\n", "# Z is negative downwards\n", "X Y Elevation\n", PETREL.format("m", "m")],
)
def test_the_stated_sign_decides_where_both_would_fit(header):
    land = replace(DEEP, z=Axis(-2000.0, 5.0, 1000))
    assert_surface(load(header + XYZ(land, Z), land), -Z)


def test_a_stated_sign_that_cannot_be_raises_a_question():
    with pytest.raises(AmbiguousHorizon, match="grows upward"):
        load("# Z positive: up\n" + XYZ(ROTATED, Z))


def test_a_stated_null_is_no_pick():
    assert_surface(load(rows("{il} {xl} {z}", "# Null value: -1\n", null=-1)(ROTATED, Z)))


@pytest.mark.parametrize("unit, metres", [("ft", 0.3048), ("ftUS", 1200 / 3937)])
def test_x_and_y_in_feet_are_converted(unit, metres):
    origin, *steps = (np.array([DEEP.origin, *DEEP.steps]) / metres).tolist()
    in_feet = replace(DEEP, origin=origin, inline_step=steps[0], crossline_step=steps[1])
    content = PETREL.format(unit, "m") + XYZ(in_feet, -Z)
    assert_surface(load(content, DEEP))
    assert_surface(load(content, in_feet))  # A survey that does not know that it is in feet.


@pytest.mark.parametrize(
    "header, names",
    [
        (OPENWORKS.format("{}", "ms", "TIME"), ("Top", "Base")),
        ("# Horizon: {}\n", ("Top", "Base")),
        ("{}\nX Y Z\n", ("Top", "Base")),
        ("X Y Z\n", ("part 1", "part 2")),
        ("", ("part 1", "part 2")),
    ],
)
def test_blocks_are_separate_horizons(header, names):
    part = np.where(np.indices(Z.shape)[0] < 8, Z, np.nan)
    content = (
        f"{header.format('Top')}{XYZ(ROTATED, part)}EOD\n{header.format('Base')}{XYZ(ROTATED, Z + 30)}EOD"
    )
    with pytest.raises(AmbiguousHorizon) as caught:
        load(content)
    assert caught.value.names == names
    assert_surface(load(content, name=names[0]), part)
    assert_surface(load(content, name=names[1]), Z + 30)


@pytest.mark.parametrize(
    "header, row",
    [
        ("IL XL Z Horizon\n", "{il} {xl} {z} @"),
        ("Survey,Horizon,IL,XL,Z\n", "North,@,{il},{xl},{z}"),
        ("", "North;H@;{il};{xl};{z}"),
        ("", "{il} {xl} {z} @"),
    ],
)
def test_any_column_may_tell_horizons_apart(header, row):
    content = header + rows(row.replace("@", "1"))(ROTATED, Z) + rows(row.replace("@", "2"))(ROTATED, Z + 30)
    with pytest.raises(AmbiguousHorizon, match="2 horizons") as caught:
        load(content)
    assert_surface(load(content, name=caught.value.names[1]), Z + 30)


def test_each_block_has_its_own_unit():
    content = OPENWORKS.format("A", "feet", "DEPTH") + XYZ(DEEP, Z / 0.3048)
    content += OPENWORKS.format("B", "meters", "DEPTH") + XYZ(DEEP, Z)
    for name in "AB":
        assert_surface(load(content, DEEP, name=name))
    halves = [
        f"# Z unit: {unit}\n" + XYZ(DEEP, np.where((Z > 1150) == (unit == "m"), Z, np.nan))
        for unit in ("ft", "m")
    ]
    with pytest.raises(SeisvizError, match="both ft and m"):
        load("".join(halves), DEEP)


@pytest.mark.parametrize("title", ["Inline {}\n", "X Y Z\n", "# Horizon: Top\n", "# page {}\n"])
def test_one_horizon_in_sections_stays_one(title):
    i = np.indices(Z.shape)[0]
    assert_surface(
        load("".join(title.format(n) + XYZ(ROTATED, np.where(i == n, Z, np.nan)) for n in range(13)))
    )


@pytest.mark.parametrize("row", ["{} {} {} {} {}", "{3} {4} {0} {1} {2}", "{} {} {} {} {} 0.25"])
def test_node_counters_are_not_line_numbers(row):
    geometry = replace(ROTATED, inlines=Axis(1, 1, 13), crosslines=Axis(1, 1, 17))
    i, j = np.mgrid[1:31, 1:31].reshape(2, -1)

    def nodes(west):
        x, y = geometry.origin[0] + west + 50.0 * i, geometry.origin[1] - 700 + 50.0 * j
        return "\n".join(map(row.format, x, y, 1150.1 + 0.02 * (x - geometry.origin[0]), i, j))

    x, _ = geometry.to_map(*np.indices(Z.shape))
    # A node within a tenth of a bin lands on its trace, which on this slope is worth up to 0.05.
    expected = 1150.1 + 0.02 * (x - geometry.origin[0])
    np.testing.assert_allclose(load(nodes(-700), geometry).horizon.z, expected, atol=0.05, rtol=0)
    with pytest.raises(AmbiguousHorizon, match="another grid"):
        load(nodes(2000), geometry)


def test_line_numbers_stand_where_x_and_y_are_in_another_projection():
    assert_surface(load(POINT_FORMATS["lines and map"](replace(ROTATED, origin=(250000.0, 90000.0)), Z)))


@pytest.mark.parametrize("separator", [" ", ","])
@pytest.mark.parametrize("word", ["oops", "see note", "#REF!", "n/a"])
@pytest.mark.parametrize("line", [0, 100, 207])
def test_a_word_for_a_number_names_its_line(line, word, separator, monkeypatch):
    monkeypatch.setattr(table, "LINES_AT_ONCE", 30)
    for column in range(2 if word in ("#REF!", "n/a") else 3):
        cells = [row.split() for row in LINES(ROTATED, Z).splitlines()]
        cells[line][column] = word
        with pytest.raises(SeisvizError, match=f"Line {line + 1} of"):
            load("\n".join(map(separator.join, cells)))


@pytest.mark.parametrize("kind", POINT_FORMATS)
def test_the_quick_way_through_rows_gives_the_same_horizon(kind, monkeypatch):
    content = POINT_FORMATS[kind](ROTATED, Z)
    name = load(content).horizon.name
    monkeypatch.setattr(table, "LINES_AT_ONCE", 20)
    found = load(content)
    assert_surface(found)
    assert found.horizon.name == name


def test_a_name_is_one_however_its_accents_are_stored():
    content = rows("Cr\u00e9t {il} {xl} {z}")(ROTATED, Z).replace("\u00e9", "e\u0301", 1)
    assert load(content).horizon.name == "Cr\u00e9t"
