import csv
import json

import numpy as np
import pytest
from crossing_valleys import scores, straight, valleys
from field_data import noisy
from synthetics import Grid, angle_error

import seisviz
from seisviz import find_lineaments

GRID = Grid((81, 91, 48), azimuth=33.0)
MIRRORED = Grid((81, 141, 48), (25.0, 12.5), 205.0, True, "depth", 5.0)
CROSSING = [straight(20, -450), straight(20, 350), straight(75, 0), straight(130, 400)]


@pytest.mark.parametrize(
    ("grid", "kind", "signal_to_noise"), [(GRID, "valley", 0), (MIRRORED, "ridge", 0), (GRID, "valley", 2)]
)
def test_crossing_lines_are_found_whole_and_apart(grid, kind, signal_to_noise):
    surface = valleys(CROSSING, depth=8 if kind == "valley" else -8)
    volume = noisy(grid, surface, signal_to_noise) if signal_to_noise else grid.survey(surface)
    found = find_lineaments(volume, float(volume.z[24]), kind=kind)
    true_share, found_share = scores(found, CROSSING, volume)
    assert true_share > 0.95 and found_share > 0.9
    assert angle_error(np.sort([line.strike for line in found]), [20, 20, 75, 130], 180).max() < 3


@pytest.mark.parametrize(
    ("grid", "signal_to_noise", "seed", "level"),
    [
        *((Grid((71, 81, 100)), 2, seed, 40) for seed in range(3)),
        pytest.param(Grid((71, 81, 100)), 2, 2, 50, id="one reflector fills every window"),
        pytest.param(Grid((120, 120, 60), azimuth=33.0), 4, 0, 30, id="a dim corner"),
        (Grid((90, 130, 70), (25.0, 12.5), 205.0, True, "depth", 5.0), 1, 1, 35),
    ],
)
def test_noise_on_a_plane_gives_nothing(grid, signal_to_noise, seed, level):
    volume = noisy(grid, lambda north, east: 0.05 * north, signal_to_noise, seed)
    assert find_lineaments(volume, float(volume.z[level]), "valley") == []


def test_bowls_in_a_row_are_no_lineament():
    volume = GRID.survey(valleys([np.array([centre + 0j]) for centre in (-600, 0, 600)], 90, 20))
    assert find_lineaments(volume, 96, "valley") == []


def test_a_horizon_with_a_hole_the_threshold_and_the_files(tmp_path):
    surface = valleys([straight(60, 0)])
    volume = GRID.survey(surface)
    z = 96 + surface(*GRID.positions()) / 1.5
    z[:20] = np.nan
    top = seisviz.Horizon(z, volume.geometry)
    (line,) = find_lineaments(volume, top, "valley", wavelength=300)
    assert volume.geometry.to_index(*line.points.T)[0].min() > 19 and line.strike == pytest.approx(60, abs=1)
    assert line.length == pytest.approx(60 * 25 / np.cos(np.radians(27)), rel=0.05)
    assert find_lineaments(volume, top, "valley", wavelength=300, threshold=2 * line.strength) == []
    k2 = seisviz.attribute(volume, "k2", **seisviz.tune(volume, "k2") | {"wavelength": 300})
    assert np.array_equal(find_lineaments(k2, top, "valley")[0].points, line.points)
    for name in "a.csv", "a.geojson":
        seisviz.export([line], tmp_path / name)
    (feature,) = json.loads((tmp_path / "a.geojson").read_text())["features"]
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))
    for points in feature["geometry"]["coordinates"], [(float(row["x"]), float(row["y"])) for row in rows]:
        assert np.allclose(points, line.points, atol=1e-3)
    assert feature["properties"]["length"] == float(rows[0]["length"]) == round(line.length, 2)


@pytest.mark.parametrize(
    ("surface", "given", "words"),
    [(96, {"kind": "vally"}, "valley"), (5000, {}, "no slice at 5000"), (96, {"threshold": -1}, "threshold")],
)
def test_slips_are_named(surface, given, words):
    with pytest.raises(seisviz.SeisvizError, match=words):
        find_lineaments(GRID.volume(np.zeros(GRID.shape)), surface, **given)
