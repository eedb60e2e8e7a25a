"""All that the import dialog shows of a file, gathered even when the file does not open."""

import math
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import PathLike
from seisviz.survey.progress import Progress
from seisviz.survey.volume import Floats

from .opening import FileVolume, format_of, open_volume
from .options import NO_OPTIONS, OpenOptions
from .overrides import azimuth_of, is_mirrored
from .records import SourceFile
from .segy.inspection import HeaderRow, header_rows, text_header
from .segy.reader import SegyVolume

OUTLINE_SIDE = 600
SLICED_OUTLINE_ROWS = 100
"""Other formats have no index of traces, so their outline has to be read."""
SECTION_SIDE = 2000


@dataclass
class Preview:
    format: str = ""
    text: str = ""
    headers: list[HeaderRow] = field(default_factory=list)
    problem: str = ""
    """Why there is no volume."""
    volume: FileVolume | None = None
    found: OpenOptions = NO_OPTIONS
    """The value in force for each option, whether detected or given."""
    outline: NDArray[np.bool_] | None = None
    """Live traces of the uncropped survey, thinned to a modest size."""
    section: Floats | None = None
    """(trace, sample), from -1 to 1, along the line of index `section_at` on array axis `section_axis`."""
    section_axis: int = 0
    section_at: int = 0


def preview(path: PathLike, options: OpenOptions, progress: Progress) -> Preview:
    result = Preview()
    try:
        result.format = format_of(path)
        volume = open_volume(path, options, progress)
        result.outline = _outline(volume)
        result.section_axis, result.section_at = _fullest_line(volume, result.outline)
        result.section = _section(volume, result.section_axis, result.section_at)
        result.volume, result.found = volume, _found(volume)
    except SeisvizError as error:
        result.problem = str(error)
    if result.format == "segy":
        source = SourceFile(Path(path))
        result.text, result.headers = text_header(source), header_rows(source, options.over(result.found))
    return result


def confirmed(volume: FileVolume) -> OpenOptions:
    """The volume's options together with each doubtful guess, now that the user has seen and kept it."""
    options = volume.options
    for finding in volume.findings:
        if finding.doubtful:
            options = options.over(finding.choice)
    return options


def _found(volume: FileVolume) -> OpenOptions:
    geometry = volume.uncropped
    values = {name: value for finding in volume.findings for name, value in finding.choice.given().items()}
    values |= {
        "map_unit": geometry.map_unit,
        "epsg": geometry.epsg,
        "bin_size": geometry.bin_metres,
        "origin": geometry.origin,
        "azimuth": round(azimuth_of(geometry), 2),
        "mirrored": is_mirrored(geometry),
        "domain": geometry.domain,
        "z_unit": geometry.z_unit,
        "sample_interval": geometry.z.step,
        "first_sample": geometry.z.start,
    }
    for name, axis in zip(("inline_range", "crossline_range", "z_range"), geometry.axes, strict=True):
        values[name] = axis.start, axis.last
    return OpenOptions(**values)


def _thinned(count: int, most: int) -> NDArray[np.int64]:
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)


def _outline(volume: FileVolume) -> NDArray[np.bool_]:
    stored = volume.stored
    rows, columns, samples = stored.shape
    across = _thinned(columns, OUTLINE_SIDE)
    if isinstance(stored, SegyVolume):
        return stored.index.traces_at(_thinned(rows, OUTLINE_SIDE), across) >= 0
    return np.isfinite([stored[row, :, samples // 2][across] for row in _thinned(rows, SLICED_OUTLINE_ROWS)])


def _fullest_line(volume: FileVolume, outline: NDArray[np.bool_]) -> tuple[int, int]:
    """An inline unless the survey is one crossline: of those well filled, the nearest to the middle."""
    axis = int(volume.shape[1] == 1)
    indices = _thinned(volume.stored.shape[axis], outline.shape[axis]) - volume.crop.start[axis]
    inside = (indices >= 0) & (indices < volume.shape[axis])
    if not inside.any():
        return axis, volume.shape[axis] // 2
    indices, live = indices[inside], outline.sum(axis=1 - axis)[inside]
    full = indices[live >= 0.8 * live.max()]
    return axis, int(full[np.abs(full - volume.shape[axis] // 2).argmin()])


def _section(volume: FileVolume, axis: int, index: int) -> Floats:
    line = volume.geometry.region.along(axis, index, index + 1)
    by_trace, by_sample = (math.ceil(count / SECTION_SIDE) for count in (line.shape[1 - axis], line.shape[2]))
    piece = 64 * by_trace  # a long line is thinned as it is read
    values = np.concatenate(
        [
            volume.read(tile).reshape(-1, line.shape[2])[::by_trace, ::by_sample].copy()
            for tile in line.tiles((piece, piece, line.shape[2]))
        ]
    )
    finite = values[np.isfinite(values)].astype(float)
    low, high = np.percentile(finite, [1, 99]) if finite.size else (0.0, 0.0)
    if low < 0 < high:
        low, high = -max(-low, high), max(-low, high)
    return np.clip((2 * values.astype(float) - low - high) / ((high - low) or 1), -1, 1).astype(np.float32)
