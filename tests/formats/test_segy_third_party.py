"""Files written by other programs, checked against segyio wherever it reads them rightly."""

import numpy as np
import pytest
import segyio

from seisviz import SeisvizError
from seisviz.formats.opening import open_volume

REFUSED = {
    "small-ps.sgy": "pre-stack",
    "shot-gather.sgy": "pre-stack",
    "Format4lsb.sgy": "fixed point with gain",
    "Format4msb.sgy": "fixed point with gain",
}
TWINS = {  # what segyio cannot read, and a file with the same values that it can
    "Format7lsb.sgy": "f3.sgy",
    "Format7msb.sgy": "f3.sgy",
    "Format15lsb.sgy": "f3.sgy",
    "Format15msb.sgy": "f3.sgy",
    "stanzas-unknown-count.sgy": "stanzas-known-count.sgy",
    "trace-header-extension1.sgy": "stanzas-known-count.sgy",
    "trace-header-extensions.sgy": "stanzas-known-count.sgy",
    "rotated-small-rev2.sgy": "small.sgy",
}


def check_against_segyio(path, volume):
    with segyio.open(path, ignore_geometry=True, endian="little" if "lsb" in path.name else "big") as file:
        inlines, crosslines, codes, x, y, scalar = (
            file.attributes(byte)[:] for byte in (189, 193, 29, 181, 185, 71)
        )
        if not inlines.any():
            inlines, crosslines = inlines + 1, np.arange(file.tracecount) + 1
        expected = np.full((len(set(inlines)), len(set(crosslines)), len(file.samples)), np.nan, np.float32)
        i, j = (np.unique(lines, return_inverse=True)[1] for lines in (inlines, crosslines))
        expected[i[codes != 2], j[codes != 2]] = file.trace.raw[:][codes != 2]
        np.testing.assert_array_equal(volume, expected)
        np.testing.assert_array_equal(volume.inlines, np.unique(inlines))
        np.testing.assert_array_equal(volume.crosslines, np.unique(crosslines))
        np.testing.assert_allclose(volume.z, file.samples, atol=1e-4)
    assert volume.geometry.georeferenced == bool(x.any() or y.any())
    if volume.geometry.georeferenced:
        unit = abs(float(scalar[0])) ** np.sign(scalar[0])
        np.testing.assert_allclose(volume.geometry.to_map(i, j), [x * unit, y * unit], rtol=0, atol=unit)


def check_against_twin(path, volume, twin):
    expected = np.asarray(open_volume(twin))[: len(volume)]
    np.testing.assert_array_equal(volume, expected % 2**24 if "Format15" in path.name else expected)
    np.testing.assert_array_equal(volume.z, open_volume(twin).z)
    np.testing.assert_array_equal(volume.crosslines, open_volume(twin).crosslines)


def test_every_file_reads_rightly_or_is_refused_by_name(real_data, subtests):
    paths = sorted((real_data / "segy").rglob("*.s*gy"))
    assert len(paths) > 60
    for path in paths:
        with subtests.test(path.name):
            if path.name in REFUSED:
                with pytest.raises(SeisvizError, match=REFUSED[path.name]):
                    open_volume(path)
            elif path.name in TWINS:
                check_against_twin(path, open_volume(path), real_data / "segy/segyio" / TWINS[path.name])
            else:
                check_against_segyio(path, open_volume(path))
