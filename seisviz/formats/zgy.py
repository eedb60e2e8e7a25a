"""Petrel's ZGY, through the OpenZGY reader that the optional pyzgy package carries."""

import contextlib
import functools
import io
import struct
import threading
import warnings
import weakref
from dataclasses import replace
from typing import Any

import numpy as np

from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import METRES, Axis, Geometry
from seisviz.survey.progress import check_cancelled
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume, blank_nulls, digest

from .findings import Finding
from .limits import check_shape
from .options import OpenOptions, named
from .overrides import DEFAULT_INTERVAL, unplaced, unplaced_finding
from .records import SourceFile

BRICK = 64


@functools.cache
def openzgy() -> Any:
    try:
        # On import it warns, and prints, of cloud storage and compression modules that it lacks.
        with warnings.catch_warnings(action="ignore"), contextlib.redirect_stderr(io.StringIO()):
            import openzgy.api
    except ImportError as error:
        raise SeisvizError('Reading ZGY needs pyzgy. Install it with: pip install "seisviz[zgy]"') from error
    return openzgy.api


class ZgyVolume(Volume):
    def __init__(self, source: SourceFile, options: OpenOptions) -> None:
        self._source, self._lock = source, threading.Lock()
        api = openzgy()
        _check_header(source)
        try:
            with warnings.catch_warnings(action="ignore"):
                self._reader = reader = api.ZgyReader(str(source.path))
            weakref.finalize(self, reader.close)
            check_shape(source.path, reader.size)
            self.findings = [Finding("Format", f"ZGY, with {reader.datatype.name} samples.")]
            self.geometry = self._placed(self._unplaced(options), options)
        except SeisvizError:
            raise
        except Exception as error:  # a damaged header fails in any manner of ways
            raise _damaged(source, error) from error
        self.key = digest("zgy", str(source.path.resolve()), source.stamp)

    def _unplaced(self, options: OpenOptions) -> Geometry:
        reader = self._reader
        # Headers hold 32-bit floats, whose shortest decimals are what was meant.
        start, step = (float(str(np.float32(value))) for value in (reader.zstart, reader.zinc))
        firsts, steps = reader.annotstart, reader.annotinc
        if not all(steps):
            firsts, steps = (1, 1), (1, 1)
        self._descending = tuple(axis for axis in (0, 1) if steps[axis] < 0)
        inlines, crosslines = (
            Axis(_whole(min(first, first + (count - 1) * by)), _whole(abs(by)), count)
            for first, by, count in zip(firsts, steps, reader.size, strict=False)
        )
        dimension = reader.zunitdim.name
        z_unit = _length_unit(reader.zunitname, reader.zunitfactor) if dimension == "length" else "ms"
        if dimension == "time" and reader.zunitname.lower() in ("s", "sec", "second", "seconds"):
            start, step = 1000 * start, 1000 * step
        self.findings.append(
            Finding("Domain", f"{'Time' if z_unit == 'ms' else 'Depth'} in {z_unit}, as the file says.")
            if dimension in ("time", "length")
            else Finding("Domain", f"Time is assumed. If it is depth, set {named('domain')}.")
        )
        if not step > 0:
            step = DEFAULT_INTERVAL
            text = f"The file gives none, so {step:g} is assumed: set {named('sample_interval')}."
            self.findings.append(Finding("Sample interval", text, True, OpenOptions(sample_interval=step)))
        map_unit = options.map_unit or _length_unit(reader.hunitname, reader.hunitfactor)
        return unplaced(inlines, crosslines, Axis(start, step, reader.size[2]), z_unit, map_unit)

    def _placed(self, geometry: Geometry, options: OpenOptions) -> Geometry:
        corners = np.array(self._reader.corners, float).reshape(2, 2, 2).swapaxes(0, 1)
        corners = np.flip(corners, self._descending)
        sides = np.array([corners[1, 0], corners[0, 1]]) - corners[0, 0]
        if min(geometry.shape[:2]) < 2 or not np.isfinite(sides).all() or np.linalg.det(sides) == 0:
            self.findings.append(unplaced_finding("The file's corners enclose no area.", options))
            return geometry
        if self._reader.hunitdim.name == "arcangle":
            self.findings.append(unplaced_finding("The file's corners are in degrees.", options))
            return geometry
        self.findings.append(Finding("Coordinates", "From the file's corner points."))
        steps = sides / (np.array(geometry.shape[:2]) - 1)[:, None]
        origin, inline_step, crossline_step = map(tuple, [corners[0, 0].tolist(), *steps.tolist()])
        return replace(
            geometry,
            origin=origin,
            inline_step=inline_step,
            crossline_step=crossline_step,
            georeferenced=True,
        )

    def read(self, region: Region) -> Floats:
        for axis in self._descending:
            count = self.shape[axis]
            region = region.along(axis, count - region.stop[axis], count - region.start[axis])
        values = np.empty(region.shape, np.float32)
        aligned = Region((region.start[0] // BRICK * BRICK, *region.start[1:]), region.stop)
        with self._source.opened() as file:
            for band in (each.clipped(region) for each in aligned.tiles((BRICK, *self.shape[1:]))):
                check_cancelled()
                try:
                    with self._lock, np.errstate(all="ignore"):  # the reader has one file position
                        self._reader.read(band.start, values[band.within(region)])
                except Exception as error:
                    self._source.check(file)
                    raise _damaged(self._source, error) from error
        return blank_nulls(np.ascontiguousarray(np.flip(values, self._descending)))


def _check_header(source: SourceFile) -> None:
    """OpenZGY allocates whatever the header asks for, so its sizes are checked first."""
    head = source.bytes_at(0, 346)
    if head.startswith(b"VCS"):
        raise SeisvizError(f"{source.path} is in the old compressed ZGY format. Export it uncompressed.")
    if len(head) < 346:
        raise _damaged(source, "it is too short")
    if struct.unpack_from("<I", head, 4)[0] == 1:
        shape, bricks, strings = struct.unpack_from("<3i", head, 56), (BRICK,) * 3, 0
    else:
        shape, bricks = struct.unpack_from("<3i", head, 103), struct.unpack_from("<3i", head, 9)
        strings = struct.unpack_from("<I", head, 342)[0]
    if not all(1 <= side <= 4 * BRICK for side in bricks):
        raise _damaged(source, "its bricks have an impossible size")
    check_shape(source.path, shape)
    if strings + 8 * np.prod(np.ceil(np.divide(shape, bricks))) > source.size:
        raise _damaged(source, "its header describes more than the file holds")


def _damaged(source: SourceFile, cause: object) -> SeisvizError:
    if "zfp" in str(cause).lower() or "decompress" in str(cause).lower():
        return SeisvizError(f"{source.path} is compressed ZGY. To read that, run: pip install zfpy")
    return SeisvizError(f"{source.path} cannot be read as ZGY: {cause}. Copy or export it again.")


def _length_unit(name: str, metres: float) -> str:
    return (
        "ft" if name.lower() in ("ft", "ftus", "feet", "foot") or abs(metres - METRES["ft"]) < 1e-4 else "m"
    )


def _whole(number: float) -> float:
    return int(number) if number == int(number) else number
