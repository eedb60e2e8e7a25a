"""Opening a cube in any format that seisviz reads."""

import functools
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import PathLike
from seisviz.survey.progress import Progress, ignore_progress
from seisviz.survey.region import Region, Triple
from seisviz.survey.volume import Floats, Volume, digest

from .findings import Finding, NeedsOptions
from .foreign import SIGNATURE_BYTES, refusal
from .options import NO_OPTIONS, OpenOptions, named
from .overrides import crop_region, overridden
from .records import SourceFile, unreadable

__all__ = ["FileVolume", "Finding", "NeedsOptions", "format_of", "open_volume"]

SEGY_OPTIONS = (
    *("byte_order", "sample_format", "accept_truncated", "trace_weights"),
    *("inline_byte", "inline_type", "crossline_byte", "crossline_type"),
    *("x_byte", "y_byte", "coordinate_type", "coordinate_scalar"),
)


class FileVolume(Volume):
    """A file's cube, with the user's options applied."""

    def __init__(self, path: Path, options: OpenOptions, stored: Volume, findings: Sequence[Finding]) -> None:
        self.path, self.options, self.stored = path, options, stored
        self.uncropped, decided = overridden(stored.geometry, options)
        self.crop = crop_region(self.uncropped, options)
        self.geometry = self.uncropped
        if self.crop != self.uncropped.region:
            self.geometry = self.uncropped.cropped(self.crop)
            decided.append(Finding("Crop", "Part of {} x {} x {}, as given.".format(*stored.shape)))
        self.findings = tuple({each.topic: each for each in (*findings, *decided)}.values())
        self.trace_ordered: bool = getattr(stored, "trace_ordered", False)
        self.name, self.unit, self.period = stored.name, stored.unit, stored.period
        self.recipe, self.paths = stored.recipe, (path,)
        self.key = digest(stored.key, options.given(), stored.shape)

    def read(self, region: Region) -> Floats:
        return self.stored.read(region.shifted(self.crop.start))

    def read_every(self, region: Region, steps: Triple) -> Floats:
        return self.stored.read_every(region.shifted(self.crop.start), steps)

    def __reduce__(self) -> tuple[Any, ...]:
        return _reopen, (self.path, self.options, self.key)


@functools.lru_cache(4)  # a worker is sent the same volume with every task
def _reopen(path: Path, options: OpenOptions, key: str) -> FileVolume:
    volume = open_volume(path, options)
    if volume.key != key:
        raise SeisvizError(f"{path} has changed since it was opened. Open it again.")
    return volume


def format_of(path: PathLike) -> str:
    """'zarr', 'npy', 'zgy' or 'segy'. SEG-Y has no signature, so it is whatever is nothing else."""
    path = Path(path)
    try:
        if path.is_dir():
            if foreign := refusal(path):
                raise foreign
            return "zarr"
        if not path.exists():
            raise SeisvizError(f"{path} does not exist. Check the name and the folder.")
        if not path.is_file():
            raise SeisvizError(f"{path} is not a regular file. Save the data to a file, and open that.")
        start = SourceFile(path).bytes_at(0, SIGNATURE_BYTES)
    except OSError as error:
        raise unreadable(path, error) from error
    if start.startswith(b"\x93NUMPY"):
        return "npy"
    if start.startswith((b"VBS\0", b"VCS\0")):
        return "zgy"
    if (foreign := refusal(path, start)) and not _has_segy_traces(path):
        raise foreign
    return "segy"


def _has_segy_traces(path: Path) -> bool:
    """A text header may begin with anything, and SEG-Y goes by many names."""
    from .segy.layout import find_layout

    try:
        return find_layout(SourceFile(path), NO_OPTIONS).count > 0
    except SeisvizError:
        return False


def open_volume(
    path: PathLike, options: OpenOptions = NO_OPTIONS, progress: Progress = ignore_progress
) -> FileVolume:
    """Read the headers of a cube. Samples are read when they are asked for."""
    if not isinstance(path, str | os.PathLike):
        raise SeisvizError(f"Expected a file name, not {type(path).__name__}. For an array, use from_array.")
    path = Path(os.path.abspath(os.path.expanduser(path)))
    kind = format_of(path)
    if kind != "segy" and (misplaced := [name for name in SEGY_OPTIONS if getattr(options, name)]):
        raise NeedsOptions(f"{path} is not SEG-Y, so leave out {named(*misplaced)}.")
    volume = FileVolume(path, options, *_open_stored(kind, path, options, progress))
    progress(1.0)
    return volume


def _open_stored(
    kind: str, path: Path, options: OpenOptions, progress: Progress
) -> tuple[Volume, Sequence[Finding]]:
    if kind == "zarr":
        from .zarr_reader import open_zarr

        store = open_zarr(path, options)
        return store, store.findings
    if kind == "npy":
        from .npy import NpyVolume

        array = NpyVolume(SourceFile(path), options)
        return array, array.findings
    if kind == "zgy":
        from .zgy import ZgyVolume

        bricks = ZgyVolume(SourceFile(path), options)
        return bricks, bricks.findings
    from .segy.reader import SegyVolume

    traces = SegyVolume(SourceFile(path), options, progress)
    return traces, traces.findings
