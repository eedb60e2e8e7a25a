"""Reading a horizon from content held in a test."""

import tempfile
from pathlib import Path

import numpy as np
from horizon_samples import surface, survey

from seisviz.formats.horizons.reading import HorizonOptions, read_horizon

ROTATED, NORTH_UP = survey(), survey(azimuth=90.0)
Z = surface(ROTATED)


def load(content, geometry=ROTATED, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "top.txt")
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_horizon(path, geometry, HorizonOptions(**options))


def assert_surface(found, expected=Z):
    np.testing.assert_allclose(found.horizon.z, expected, atol=1e-3, rtol=0)
