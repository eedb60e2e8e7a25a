import numpy as np
import pytest
from landscape import DOME, indices_of, is_colour, landforms, saved

from seisviz.display.layer import Cube, Layer
from seisviz.display.painting import paint_fully
from seisviz.display.ranges import full_range
from seisviz.survey.horizon import Horizon
from seisviz.workspace.model import HorizonView, Workspace
from seisviz.workspace.open_survey import OpenSurvey
from seisviz.workspace.picks import Picks
from seisviz.workspace.plan import Plan


def summed(folder, layer, statistic):
    cube = Cube(str(saved(landforms(), folder / "cube.sgy")))
    survey = OpenSurvey(cube)
    level = Picks.of(Horizon(np.full(survey.geometry.shape[:2], 96), survey.geometry))
    view = HorizonView("Top", level, colouring="layers", statistic=statistic, window=16)
    plan = Plan(survey, Workspace(cube, (layer,), horizons=(view,)))
    return paint_fully({"": plan.order("horizon:Top")})[""]


@pytest.mark.parametrize(
    "layer, statistic, title",
    [
        (Layer(colour_map="seismic"), "rms", "RMS amplitude"),
        (Layer(), "min", "Minimum amplitude"),
        (Layer(), "max", "Maximum amplitude"),
        (Layer(), "mean", "Mean amplitude"),
        (Layer(attribute="k2", scale="negative", colour_map="blue_white"), "rms", "RMS most negative"),
        (Layer(attribute="strike_by_k2"), "rms", "RMS valley strike"),
    ],
)
def test_a_statistic_has_its_own_name_and_fills_its_own_scale(tmp_path, layer, statistic, title):
    order = summed(tmp_path, layer, statistic).order
    (coat,) = order.coats
    values, (low, high) = coat.sign * order.sheets[coat.volumes[-1].key].values, order.limits(coat)
    assert coat.title.startswith(title) and (low == 0 or statistic != "rms")
    assert np.mean((values >= low) & (values <= high)) > 0.8
    assert np.ptp(values.clip(low, high)) > 0.6 * (high - low)


def test_signed_limits_become_a_range_from_zero(tmp_path):
    order = summed(tmp_path, Layer(limits=(-3, 2)), "rms").order
    assert order.limits(order.coats[0]) == (0, 3)


def test_a_bowl_does_not_become_a_dome_in_an_rms_map(tmp_path):
    picture = summed(tmp_path, Layer(attribute="shape_by_curvedness"), "rms")
    for east, colour in ((DOME[1], "red"), (-DOME[1], "blue")):
        i, j, _ = np.rint(indices_of(picture.face.geometry, (DOME[0], east))).astype(int)
        assert is_colour(picture.rgba[i, j], colour)


def test_structure_colours_reach_a_small_crest_but_not_a_lone_mispick():
    i, j = np.indices((300, 300))
    z = (1000 + 0.01 * i - 80 * np.exp(-((i - 151) ** 2 + (j - 77) ** 2) / 20)).astype(np.float32)
    z[:9] = np.nan
    truth = np.nanmin(z), np.nanmax(z)
    assert full_range(z) == truth
    z[40, 40], z[60, 60] = 0, 9999
    assert full_range(z) == pytest.approx(truth, abs=5)
    assert full_range(np.full((1, 5), 7, np.float32)) == (6, 8)
