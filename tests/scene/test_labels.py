"""Words on sections and maps stay readable."""

from types import SimpleNamespace

import numpy as np
import pytest

import seisviz
from seisviz.display.faces import SliceFace
from seisviz.display.legends import colour_bar
from seisviz.display.marks import Patch, Text, rectangle
from seisviz.scene.figure.layout import lay_out
from seisviz.scene.figure.legend_block import LegendBlock
from seisviz.scene.figure.lettering import Labels, outline
from seisviz.scene.flat import Flat


@pytest.mark.parametrize("azimuth", range(0, 180, 15))
def test_the_scale_bar_covers_no_word_of_a_small_map(azimuth):
    geometry = seisviz.from_array(np.zeros((220, 280, 2)), azimuth=azimuth).geometry
    flat = Flat(SliceFace(geometry, 2, 0))
    middle, reach = np.mean(flat.ranges, axis=1), np.ptp(flat.ranges, axis=1).max()
    for width in range(220, 320, 20):
        centre = width / 2 + 15, 75
        marks = flat.bearings(
            lambda page, at=centre: (page - middle) / reach * (130, -130) + at, (width, 185)
        )
        place, ground = next((n, np.array(m.points)) for n, m in enumerate(marks) if isinstance(m, Patch))
        words = [mark for mark in marks[:place] if isinstance(mark, Text)]
        assert {"Inline", "Crossline"} <= {word.text for word in words}
        for corners in map(outline, words):
            inner = corners + 0.1 * (corners.mean(axis=0) - corners)
            assert not ((inner > ground.min(axis=0)) & (inner < ground.max(axis=0))).all(axis=1).any()


def test_a_label_that_is_left_out_of_a_figure_takes_its_plate_along():
    label = [Patch(rectangle(30, 43, 40, 14), "#ffffff", 0.75), Text(50, 50, "1400")]
    assert [type(mark) for mark in Labels((100, 100)).placed(label * 2)] == [Patch, Text]


def test_many_legends_shrink_a_little_to_stand_beside_a_picture_on_a_slide():
    legends = LegendBlock(others=[colour_bar("Layer", np.zeros((4, 4), np.uint8), (0, 1))] * 8)
    page = SimpleNamespace(width=750, height=0.9 * legends.height(legends.widest))
    layout = lay_out(page, "", "", legends, 1, min)
    assert layout.legends_beside and layout.panels[0][3] > 0.9 * page.height
