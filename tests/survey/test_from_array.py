import numpy as np
import pytest

import seisviz


@pytest.mark.parametrize("name", ["bin_size", "sample_interval", "first_sample", "origin", "azimuth"])
@pytest.mark.parametrize("value", ["wide", None, np.nan, np.inf, (1, 2, 3), {}])
def test_nonsense_geometry_is_refused_by_name(name, value):
    with pytest.raises(seisviz.SeisvizError, match=f"^{name} cannot be"):
        seisviz.from_array(np.zeros((2, 3, 4)), **{name: value})
