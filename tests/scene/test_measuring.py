import math

import numpy as np
import pytest

from seisviz.display.faces import HorizonFace, LineFace, SliceFace
from seisviz.scene.measuring import ruler_words
from seisviz.survey.geometry import Axis, Geometry
from seisviz.survey.horizon import Horizon


def survey(z_unit="ms", map_unit="m", mirrored=False):
    """Inlines 30 apart, toward 300 degrees or the opposite; crosslines 20 apart, toward 30 degrees."""
    along, across = 20 * np.array([0.5, 0.75**0.5]), (-30 if mirrored else 30) * np.array([-(0.75**0.5), 0.5])
    axes = Axis(100, 2, 60), Axis(500, 3, 80), Axis(1000, 4, 90)
    return Geometry(*axes, z_unit, (6e5, 6e6), tuple(across), tuple(along), map_unit)


def test_a_section_gives_distance_time_and_dip_at_a_velocity():
    words = ruler_words(SliceFace(survey(), 0, 7), (60, 35), (10, 10), 2000)
    assert words == [
        "1000 m along",
        "100 ms up, 100 ms/km",
        f"dip {math.degrees(math.atan(0.1)):.1f}° at 2000 m/s",
    ]
    assert ruler_words(SliceFace(survey(), 1, 7), (3, 0), (3, 2.5)) == ["0 m along", "10.0 ms down"]


def test_depth_needs_no_velocity_and_units_may_differ():
    words = ruler_words(SliceFace(survey("m", "ft"), 1, 7), (0, 0), (10, 91.44 / 4))
    assert words == ["300 ft along", "91.4 m down", "dip 45.0°"]


@pytest.mark.parametrize("mirrored, bearing", [(False, 353), (True, 67)])
def test_a_map_gives_the_true_bearing(mirrored, bearing):
    assert ruler_words(SliceFace(survey(mirrored=mirrored), 2, 7), (0, 0), (10, 20)) == [
        f"500 m toward {bearing:03d}°"
    ]


def test_distance_follows_a_bent_line_and_height_a_horizon():
    geometry = survey("m")
    line = LineFace(geometry, "Tie", [(0, 0), (10, 0), (10, 20)], None)
    assert ruler_words(line, (0, 5), (line.shape[0] - 1, 5))[0] == "700 m along"
    z = np.where(np.arange(80) < 70, 1000.0 + 2 * np.arange(80), np.nan) * np.ones((60, 1))
    slope = HorizonFace(Horizon(z, geometry, "Slope"))
    assert ruler_words(slope, (5, 10), (5, 60)) == ["1000 m toward 030°", "100 m down", "dip 5.7°"]
    assert ruler_words(slope, (5, 10), (5, 75)) == ["1300 m toward 030°"]
