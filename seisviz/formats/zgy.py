"""Petrel's ZGY, through the OpenZGY reader that the optional pyzgy package carries."""

import contextlib
import errno
import functools
import importlib.util
import io
import math
import struct
import threading
import warnings
import weakref
from dataclasses import replace
from typing import Any

import numpy as np

from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import real_path
from seisviz.survey.geometry import Axis, Geometry
from seisviz.survey.progress import check_cancelled
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume, blank_nulls, digest

from .findings import Finding
from .limits import check_shape
from .options import OpenOptions, named
from .overrides import DEFAULT_INTERVAL, unplaced, unplaced_finding
from .records import SourceFile, unreadable
from .units import SI, converted, unit_named

BRICK = 64
LONGEST_INTERVAL_MS = 100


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
            # It would hold the file, which Windows then lets nobody replace. Each read lends it one instead.
            reader._fd._file.close()
            weakref.finalize(self, reader.close)
            check_shape(source.path, reader.size)
            self.findings = [Finding("Format", f"ZGY, with {reader.datatype.name} samples.")]
            self.geometry = self._placed(self._unplaced(options), options)
        except (SeisvizError, MemoryError):
            raise
        except Exception as error:  # a damaged header fails in any manner of ways
            raise _damaged(source, error) from error
        self.key = digest("zgy", str(real_path(source.path)), source.stamp)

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
        z_unit, scale = self._vertical_unit(step)
        start, step = converted(start, scale), converted(step, scale)
        if not step > 0:
            step = DEFAULT_INTERVAL
            text = f"The file gives none, so {step:g} is assumed: set {named('sample_interval')}."
            self.findings.append(Finding("Sample interval", text, True, OpenOptions(sample_interval=step)))
        map_unit, self._map_scale, _ = _unit(False, reader.hunitname, reader.hunitfactor)
        map_unit = options.map_unit or map_unit
        return unplaced(inlines, crosslines, Axis(start, step, reader.size[2]), z_unit, map_unit)

    def _vertical_unit(self, step: float) -> tuple[str, float]:
        name, factor, dimension = self._reader.zunitname, self._reader.zunitfactor, self._reader.zunitdim.name
        if dimension in ("time", "length"):
            is_time = dimension == "time"
        elif by_name := unit_named(name):
            is_time = by_name[0] == "ms"
        else:
            self.findings.append(
                Finding("Domain", f"Time is assumed. If it is depth, set {named('domain')}.")
            )
            return "ms", 1.0
        unit, scale, doubtful = _unit(is_time, name, factor)
        if is_time and scale == 1000 and step * scale > LONGEST_INTERVAL_MS:
            scale, doubtful = 1.0, True  # a factor of 1 is also what a writer leaves when given none
        self.findings.append(
            Finding("Domain", f"{'Time' if is_time else 'Depth'} in {unit}, as the file says.")
        )
        if doubtful and step > 0:
            step = converted(step, scale)
            text = (
                f"{step:g} {unit} is assumed; the unit {name!r} with a factor of {factor:g} is unclear. "
                f"If that is wrong, set {named('sample_interval', 'first_sample')}."
            )
            self.findings.append(Finding("Sample interval", text, True, OpenOptions(sample_interval=step)))
        return unit, scale

    def _placed(self, geometry: Geometry, options: OpenOptions) -> Geometry:
        corners = np.array(self._reader.corners, float).reshape(2, 2, 2).swapaxes(0, 1) * self._map_scale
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
                        self._reader._fd._file = file
                        self._reader.read(band.start, values[band.within(region)])
                except MemoryError:
                    raise
                except Exception as error:  # as does a damaged brick
                    self._source.check(file)
                    raise _damaged(self._source, error) from error
            self._source.check(file)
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
    if isinstance(cause, OSError) and cause.errno in (errno.EACCES, errno.EIO, errno.EMFILE):
        return unreadable(source.path, cause)
    is_compressed = "zfp" in str(cause).lower() or "decompress" in str(cause).lower()
    if is_compressed and importlib.util.find_spec("zfpy") is None:
        return SeisvizError(f"{source.path} is compressed ZGY. To read that, run: pip install zfpy==1.0.1")
    return SeisvizError(f"{source.path} cannot be read as ZGY: {cause}. Copy or export it again.")


def _unit(is_time: bool, name: str, factor: float) -> tuple[str, float, bool]:
    """Our unit, how many of it make the file's, and whether the file's name and factor to SI disagree.

    The factor decides, unless it is 1 or absent, as it is when a writer was given only a name.
    """
    by_name = unit_named(name)
    if by_name and (by_name[0] == "ms") != is_time:
        by_name = None
    if factor == 1 or not 1e-12 <= factor <= 1e6:
        return *(by_name or (("ms", 1000.0) if is_time else ("m", 1.0))), False
    if not is_time and math.isclose(factor, SI["ft"], rel_tol=1e-4):
        unit, scale = "ft", 1.0
    else:
        unit = "ms" if is_time else "m"
        scale = float(f"{factor / SI[unit]:.7g}")
    return unit, scale, bool(by_name and not math.isclose(SI[by_name[0]] * by_name[1], factor, rel_tol=1e-4))


def _whole(number: float) -> float:
    return int(number) if number == int(number) else number
