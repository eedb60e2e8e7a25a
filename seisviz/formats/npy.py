"""NumPy `.npy` cubes, `(inline, crossline, sample)`. They hold no geometry."""

import io
import math
import tokenize
import warnings
from typing import Any

import numpy as np

from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import real_path
from seisviz.survey.geometry import Axis
from seisviz.survey.region import Region, Triple
from seisviz.survey.volume import Floats, Volume, blank_nulls, digest

from .findings import Finding
from .limits import check_shape
from .options import OpenOptions, named
from .overrides import DEFAULT_INTERVAL, unplaced, unplaced_finding
from .records import Records, SourceFile

MAX_HEADER_BYTES = 2**14


class NpyVolume(Volume):
    def __init__(self, source: SourceFile, options: OpenOptions) -> None:
        shape, fortran_order, self._dtype, start = _read_header(source)
        if len(shape) != 3 or self._dtype.kind not in "fiu":
            raise SeisvizError(
                f"{source.path} holds a {len(shape)}D array of {self._dtype}. "
                "Save a 3D array of real numbers: (inline, crossline, sample)."
            )
        check_shape(source.path, shape)
        if source.size < start + math.prod(shape) * self._dtype.itemsize:
            raise SeisvizError(f"{source.path} is cut short. Save or copy it again.")
        self.trace_ordered = not fortran_order
        self._stored_shape = slow, middle, fast = shape[::-1] if fortran_order else shape
        self._records = Records(source, start, fast * self._dtype.itemsize, slow * middle)
        self.key = digest("npy", str(real_path(source.path)), source.stamp)
        self.geometry = unplaced(
            Axis(1, 1, shape[0]), Axis(1, 1, shape[1]), Axis(0.0, DEFAULT_INTERVAL, shape[2])
        )
        self.findings = [
            Finding("Format", f"NumPy array of {self._dtype.name}, read as (inline, crossline, sample)."),
            unplaced_finding("An array has no coordinates.", options),
            Finding("Domain", f"Time is assumed. If it is depth, set {named('domain')}."),
            Finding(
                "Sample interval",
                f"{DEFAULT_INTERVAL:g} is assumed, and dips depend on it: set {named('sample_interval')}.",
                doubtful=True,
                choice=OpenOptions(sample_interval=DEFAULT_INTERVAL),
            ),
        ]

    def read(self, region: Region) -> Floats:
        return self.read_every(region, (1, 1, 1))

    def read_every(self, region: Region, steps: Triple) -> Floats:
        if not self.trace_ordered and max(steps) > 1:
            return super().read_every(region, steps)
        stored = region if self.trace_ordered else Region(region.start[::-1], region.stop[::-1])
        slow, middle, fast = stored.slices
        numbers = np.r_[slow][:: steps[0], None] * self._stored_shape[1] + np.r_[middle][:: steps[1]]
        numbers, values = numbers.ravel(), np.empty(stored.shape_of_every(steps), np.float32)
        rows, size = values.reshape(len(numbers), stored.shape[2]), self._dtype.itemsize
        with np.errstate(over="ignore", invalid="ignore"):
            for part, raw in self._records.chunks(numbers, fast.start * size, stored.shape[2] * size):
                rows[part] = raw.view(self._dtype)
                blank_nulls(rows[part])
        return values if self.trace_ordered else np.ascontiguousarray(values.T)


def _read_header(source: SourceFile) -> tuple[tuple[int, ...], bool, np.dtype[Any], int]:
    # From a bounded copy, because NumPy reads as long a header as the file claims.
    head = io.BytesIO(source.bytes_at(0, MAX_HEADER_BYTES))
    try:
        with warnings.catch_warnings(action="ignore"):
            if np.lib.format.read_magic(head) == (1, 0):
                return *np.lib.format.read_array_header_1_0(head), head.tell()
            return *np.lib.format.read_array_header_2_0(head), head.tell()
    except (ValueError, SyntaxError, TypeError, tokenize.TokenError) as error:
        raise SeisvizError(f"The header of {source.path} is damaged. Save the array again.") from error
