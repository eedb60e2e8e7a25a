"""Writing SEG-Y: revision 1, big-endian, IEEE floats, inline by inline, with a trace in every bin.

segyio is not used because it writes a trace at a time while holding the GIL.
"""

import os
import struct
import threading
from typing import Any

import numpy as np

from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import PathLike
from seisviz.survey.geometry import Geometry
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from . import encoding
from .description import text_header
from .encoding import TRACE_HEADER_BYTES, Field, scaled
from .layout import FILE_HEADER_BYTES
from .vertical import stored_delay, stored_interval

MAX_SAMPLES = 65535
LARGEST_INTEGER = 2**31 - 1


def segy_size(geometry: Geometry) -> int:
    """The size of the file in bytes. Refuses a geometry that SEG-Y cannot hold."""
    rows, columns, samples = geometry.shape
    if samples > MAX_SAMPLES:
        raise SeisvizError(f"SEG-Y holds at most {MAX_SAMPLES:,} samples a trace. Crop, or export as Zarr.")
    ends = [number for axis in geometry.axes[:2] for number in (axis.start, axis.step, axis.last)]
    if any(number % 1 or abs(number) > LARGEST_INTEGER for number in ends):
        raise SeisvizError("SEG-Y holds only whole line numbers of up to nine digits. Export as Zarr.")
    _coordinate_scalar(geometry)
    return FILE_HEADER_BYTES + rows * columns * (TRACE_HEADER_BYTES + 4 * samples)


def _coordinate_scalar(geometry: Geometry) -> int:
    """Hundredths, as is usual, unless the bins need finer or the coordinates are too large."""
    rows, columns, _ = geometry.shape
    largest = np.abs(geometry.to_map([0, 0, rows, rows], [0, columns, 0, columns])).max()
    finer = (-10000, -1000) if min(geometry.bin_metres) < 1 else ()
    for scalar in (*finer, -100, -10, 1, 10, 100, 1000, 10000):
        if scaled(largest, -scalar) < LARGEST_INTEGER:
            return scalar
    raise SeisvizError("The map coordinates are too large for SEG-Y. Check the origin and the bin size.")


class SegyWriter:
    """Creates a file, or reopens an unfinished one. Any thread may write whole traces, in any order.

    The file headers stay blank until `finish`, so no program takes an unfinished file for SEG-Y.
    """

    def __init__(self, path: PathLike, volume: Volume) -> None:
        self._volume, self._geometry = volume, volume.geometry
        size = segy_size(self._geometry)
        self._stride = TRACE_HEADER_BYTES + 4 * self._geometry.z.count
        self._scalar = _coordinate_scalar(self._geometry)
        self._delay = stored_delay(self._geometry.z.start)
        self._lock = threading.Lock()
        self._file = open(path, "r+b" if os.path.exists(path) else "w+b", buffering=0)  # noqa: SIM115
        try:
            self._put(0, bytes(FILE_HEADER_BYTES))
            self._file.truncate(size)
        except OSError:
            self.close()
            raise

    def write(self, region: Region, values: Floats) -> None:
        _, columns, samples = self._geometry.shape
        if values.shape != region.shape or region.shape[2] != samples:
            raise ValueError("SEG-Y is written in whole traces.")
        for band in region.tiles((max(2**22 // (region.shape[1] * self._stride), 1), columns, samples)):
            traces = self._traces(band, values[band.within(region)])
            for row, line in enumerate(traces, band.start[0]):
                self._put(FILE_HEADER_BYTES + (row * columns + band.start[1]) * self._stride, line.data)

    def _traces(self, region: Region, values: Floats) -> np.ndarray:
        geometry = self._geometry
        rows, columns = np.mgrid[region.slices[:2]]
        finite = np.isfinite(values)
        x, y = (np.rint(scaled(each, -self._scalar)) for each in geometry.to_map(rows, columns))
        inlines, crosslines = geometry.inlines.value(rows), geometry.crosslines.value(columns)
        fields: dict[Field, Any] = {
            Field(1): columns + 1,
            Field(5): rows * geometry.shape[1] + columns + 1,
            Field(9): inlines,
            Field(21): crosslines,
            encoding.TRACE_CODE: np.where(finite.any(axis=2), encoding.LIVE, encoding.DEAD),
            encoding.COORDINATE_SCALAR: self._scalar,
            Field(73): x,
            Field(77): y,
            encoding.COORDINATE_UNITS: 1,
            encoding.LAG: min(-self._delay[0], 32767),  # where Petrel and Hampson-Russell look
            encoding.DELAY: self._delay[0],
            encoding.SAMPLE_COUNT: geometry.z.count,
            encoding.INTERVAL: stored_interval(geometry.z.step),
            encoding.X: x,
            encoding.Y: y,
            encoding.INLINE: inlines,
            encoding.CROSSLINE: crosslines,
            encoding.DELAY_SCALAR: self._delay[1],
        }
        traces = np.zeros((*rows.shape, self._stride), np.uint8)
        for field, value in fields.items():
            stored = traces[..., field.byte - 1 : field.stop - 1].view(np.dtype(field.kind).newbyteorder(">"))
            stored[..., 0] = value
        traces[..., TRACE_HEADER_BYTES:].view(">f4")[...] = (
            values if finite.all() else np.where(finite, values, 0)
        )
        return traces

    def _put(self, position: int, data: bytes | memoryview) -> None:
        rest = memoryview(data).cast("B")
        with self._lock:
            self._file.seek(position)
            while rest:
                rest = rest[self._file.write(rest) :]

    def flush(self) -> None:
        os.fsync(self._file.fileno())

    def finish(self) -> None:
        self.flush()
        geometry = self._geometry
        header = bytearray(text_header(self._volume).ljust(FILE_HEADER_BYTES, b"\0"))
        for byte, value in {
            3213: 1,  # traces in an ensemble
            3217: stored_interval(geometry.z.step),
            3221: geometry.z.count,
            3225: 5,  # IEEE floats
            3227: 1,  # fold
            3229: 4,  # stacked
            3255: 2 if geometry.map_unit == "ft" else 1,
            3501: 0x0100,  # revision 1
            3503: 1,  # traces of one length
        }.items():
            struct.pack_into(">H", header, byte - 1, value)
        self._put(0, bytes(header))
        self.flush()

    def close(self) -> None:
        self._file.close()
