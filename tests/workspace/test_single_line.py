import numpy as np
import pytest

import seisviz
from seisviz.workspace.single_line import why_not_attribute

NEVER = {"shape_index", "dome", "k_min", "k_mean", "k_gauss", "k_strike", "dip_curl", "rotation"}
NEVER |= {"footprint_filter", "dip_azimuth", "aberrancy_azimuth", "k_euler"}
ALWAYS = {"k1", "coherence", "instantaneous_phase"}
INLINE, CROSSLINE = ({f"{line}_dip", f"{line}_gradient"} for line in ("inline", "crossline"))


@pytest.mark.parametrize(
    ("shape", "barred"), [((1, 9, 9), NEVER | CROSSLINE), ((9, 1, 9), NEVER | INLINE), ((9, 9, 9), set())]
)
def test_declarations_say_what_a_line_cannot_show(shape, barred):
    geometry = seisviz.from_array(np.ones(shape)).geometry
    names = NEVER | ALWAYS | INLINE | CROSSLINE
    assert {name for name in names if why_not_attribute(name, geometry)} == barred
