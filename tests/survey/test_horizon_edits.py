import numpy as np
import pytest
from horizon_samples import survey

from seisviz.survey.errors import SeisvizError
from seisviz.survey.horizon import Horizon
from seisviz.survey.horizon_edits import erased, smoothed

GEOMETRY = survey((41, 53, 90))
ROW, COLUMN = np.indices((41, 53))
FAULT = COLUMN > 15 + 0.6 * ROW


def faulted_plane(dip):
    z = 1100 + dip * ROW - 0.5 * COLUMN + 14.0 * FAULT
    z[10:14, 5:9] = z[30, 44] = np.nan
    return z


def test_erasing_takes_a_disc_and_at_least_the_nearest_trace():
    horizon = Horizon(np.full((41, 53), 1100), GEOMETRY, "Top")
    np.testing.assert_array_equal(np.isnan(erased(horizon, (2, 9), 5).z), np.hypot(ROW - 2, COLUMN - 9) <= 5)
    assert np.argwhere(np.isnan(erased(horizon, (2.4, 8.6), 0).z)).tolist() == [[2, 9]]
    assert erased(horizon, (-9, 0), 3).key == horizon.key and erased(horizon, (0, 0), 1).name == "Top"


@pytest.mark.parametrize("radius", [1, 2, 6])
@pytest.mark.parametrize("dip", [0, 1.5, 9])
def test_smoothing_keeps_dip_holes_and_fault_steps(dip, radius):
    z = faulted_plane(dip)
    np.testing.assert_allclose(smoothed(Horizon(z, GEOMETRY), radius).z, z, atol=1e-3)


def test_smoothing_removes_jitter_and_spikes():
    z = faulted_plane(1.5)
    rough = z + np.random.default_rng(0).normal(0, 0.8, z.shape)
    rough[25, 10] += 25
    error = smoothed(Horizon(rough, GEOMETRY)).z - z
    assert np.nanstd(error) < 0.35 and np.nanmax(np.abs(error)) < 3


def test_a_radius_out_of_range_is_refused():
    with pytest.raises(SeisvizError, match="1 to 10"):
        smoothed(Horizon(faulted_plane(0), GEOMETRY), 1000)
