from dataclasses import replace

import numpy as np
import pytest

import seisviz
from seisviz.survey.geometry import Axis
from seisviz.survey.horizon import Horizon
from seisviz.survey.region import Region
from seisviz.workspace.picks import Picks

WHOLE = replace(seisviz.from_array(np.zeros((12, 15, 4))).geometry, z_unit="m")


@pytest.mark.parametrize("seed", range(6))
def test_edits_under_any_crops_add_up(seed):
    random, expected, picks = np.random.default_rng(seed), np.full((12, 15), np.nan, np.float32), None
    for _ in range(6):
        (top, bottom), (left, right) = (
            sorted(random.choice(side + 1, 2, False).tolist()) for side in (12, 15)
        )
        unit, metres = [("m", 1), ("ft", 0.3048)][random.integers(2)]
        geometry = replace(WHOLE.cropped(Region((top, left, 0), (bottom, right, 4))), z_unit=unit)
        z = np.where(
            random.random(geometry.shape[:2]) < 0.2, np.nan, random.uniform(1, 9, geometry.shape[:2])
        )
        picks = picks.edited(Horizon(z, geometry)) if picks else Picks.of(Horizon(z, geometry))
        expected[top:bottom, left:right] = z * metres
        np.testing.assert_allclose(picks.on(WHOLE, "").z, expected, rtol=1e-5)


@pytest.mark.parametrize("inlines", [Axis(1, 2, 12), Axis(10**9, 1, 12)])
def test_an_edit_on_other_line_numbers_is_refused(inlines):
    picks, renumbered = Picks.of(Horizon(np.ones((12, 15)), WHOLE)), replace(WHOLE, inlines=inlines)
    assert picks.reach(WHOLE) and not picks.reach(renumbered)
    with pytest.raises(seisviz.SeisvizError, match="other line numbers"):
        picks.edited(Horizon(np.zeros((12, 15)), renumbered))
