from dataclasses import replace

import numpy as np
import pytest
from horizon_samples import survey, volume_of, watch_reads

from seisviz.interpret.arbitrary_line import line_traces, read_traces
from seisviz.survey.errors import SeisvizError


def test_traces_are_evenly_spaced_in_metres_along_the_line():
    i, j, metres = line_traces(survey(), [(0, 0), (6, 16), (6, 16), (10, 16)])
    np.testing.assert_allclose(metres, 12.5 * np.arange(29))
    np.testing.assert_allclose([i[[0, 10, 20, -1]], j[[0, 10, 20, -1]]], [[0, 3, 6, 10], [0, 8, 16, 16]])
    in_feet = line_traces(replace(survey(), map_unit="ft"), [(0, 0), (4, 0)])[2]
    assert in_feet[-1] == pytest.approx(30.48)


def test_a_single_point_is_a_single_trace():
    assert [each.tolist() for each in line_traces(survey(), [(2, 3)])] == [[2], [3], [0]]


@pytest.mark.parametrize("points", [[], [(0, 0), (np.nan, 1)], [(0, 0), (1e9, 0)], [1, 2]])
def test_impossible_lines_are_refused(points):
    with pytest.raises(SeisvizError, match="arbitrary line"):
        line_traces(survey(), points)


def test_values_lie_between_traces_and_only_nearby_boxes_are_read():
    volume = volume_of(lambda i, j, k: 100 * i + 7 * j + k, (120, 190, 30))
    i, j, _ = line_traces(volume.geometry, [(0, 0), (119, 170.5), (3.2, 189), (3.2, 20)])
    reads = watch_reads(volume)
    section = read_traces(volume, i, j, 5, 25)
    np.testing.assert_allclose(section, (100 * i + 7 * j)[:, None] + np.arange(5, 25), atol=0.01)
    assert sum(region.size for region in reads) <= 8 * section.size


def test_dead_neighbours_are_left_out_and_holes_keep_their_size():
    volume = volume_of(lambda i, j, k: np.where(j == 3, np.nan, 10.0 * i))
    section = read_traces(volume, [1.5, 1.5, 1.5, -0.4, -0.6, np.nan], [2.4, 2.6, 4, 0, 0, 0], -1, 1)
    np.testing.assert_allclose(section[:, 1], [15, np.nan, 15, 0, np.nan, np.nan])
    assert np.isnan(section[:, 0]).all()


def test_angles_go_the_short_way_round():
    volume = volume_of(lambda i, j, k: (170 + 20 * j) % 180, period=180)
    np.testing.assert_allclose(read_traces(volume, [0] * 3, [0.25, 0.5, 0.75], 0, 1)[:, 0], [175, 0, 5])
