"""Writing a horizon in the format that its name asks for: ours, Charisma, IESX, XYZ, ZMAP+ or IRAP."""

import math
import re
import struct
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np

from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import PathLike, refuse_to_replace, replacing
from seisviz.survey.geometry import Geometry
from seisviz.survey.horizon import Horizon
from seisviz.survey.progress import check_cancelled

from .grid import Doubles, turned
from .writing import require_picks, write_horizon

_IRAP_TEXT_NULL, _IRAP_BINARY_NULL, _ZMAP_NULL = 9999900.0, 1e30, -99999.0
_ON_NODE = 0.02
"""Traces. A grid that is this close to the survey's own everywhere takes its picks unchanged."""
_MOST_NODES = 50_000_000


def export_horizon(horizon: Horizon, path: PathLike, overwrite: bool = False) -> None:
    path = Path(path)
    if path.suffix.lower() not in _WRITERS:
        raise SeisvizError(
            f"Cannot write a horizon as {path.name}. End the name with one of: {', '.join(_WRITERS)}."
        )
    require_picks(horizon)
    refuse_to_replace(path, horizon.paths)
    if path.exists() and not overwrite:
        raise SeisvizError(f"{path} already exists. Choose another name, or allow it to be overwritten.")
    _WRITERS[path.suffix.lower()](horizon, path)


def _writing(parts: Callable[[Horizon], Iterable[str | bytes]]) -> Callable[[Horizon, Path], None]:
    def write(horizon: Horizon, path: Path) -> None:
        with replacing(path) as temporary, temporary.open("wb") as file:
            for part in parts(horizon):
                check_cancelled()
                file.write(part.encode("ascii") if isinstance(part, str) else part)

    return write


def _plain_name(horizon: Horizon, length: int) -> str:
    """One that cannot break a header of fixed columns or commas."""
    return re.sub(r"[^A-Za-z0-9_.+-]+", "_", horizon.name).strip("_")[:length] or "horizon"


def _inlines(horizon: Horizon) -> Iterator[list[list[float]]]:
    """Inline, crossline, x, y and z of the picks on each inline that has any."""
    geometry = horizon.geometry
    for i, z in enumerate(horizon.z):
        j = np.flatnonzero(np.isfinite(z))
        numbers = np.full(len(j), geometry.inlines.value(i)), geometry.crosslines.value(j)
        if len(j):
            yield np.column_stack([*numbers, *geometry.to_map(i, j), z[j]]).tolist()


def _xyz(horizon: Horizon) -> Iterator[str]:
    for picks in _inlines(horizon):
        yield "".join(f"{x:.3f} {y:.3f} {z:.4f}\n" for _, _, x, y, z in picks)


def _charisma(horizon: Horizon) -> Iterator[str]:
    for picks in _inlines(horizon):
        yield "".join(
            f"INLINE : {inline:6.10g} XLINE : {crossline:6.10g} {x:15.5f} {y:15.5f} {z:15.5f}\n"
            for inline, crossline, x, y, z in picks
        )


def _iesx(horizon: Horizon) -> Iterator[str]:
    """The card image 7 layout, with a segment for each inline."""
    geometry = horizon.geometry
    units = f"{geometry.map_unit:>2} {geometry.z_unit}"
    yield f"PROFILE {_plain_name(horizon, 16):<16} TYPE 1  4 {'':45}3d_ci7m.ifdf    {units}\n"
    yield "SNAPPING PARAMETERS 5     0 1\n"
    for segment, picks in enumerate(_inlines(horizon)):
        yield "".join(
            f"{x:16.8E}{y:16.8E}{segment % 99 + 1:3d} 14{z:9.2f}{crossline:10.2f}{crossline:10.2f}"
            f"{round(crossline) % 10000:5d}{0:14.7E} I {round(inline):6d} seisviz\n"
            for inline, crossline, x, y, z in picks
        )
    yield "EOD\n"


def _resampled(horizon: Horizon, degrees: float) -> tuple[Doubles, Doubles, Doubles]:
    """On a right-handed grid turned `degrees` anticlockwise: z as (x, y), its first node, its spacing."""
    geometry, axes = horizon.geometry, turned(degrees)
    steps = geometry.steps @ axes.T
    corners = np.array([[0, 0], [0, 1], [1, 0], [1, 1]]) * (np.array(horizon.shape) - 1) @ steps
    lengths, skews = np.abs(steps).max(axis=1), np.abs(steps).min(axis=1)
    aligned = (skews * horizon.shape).max() < _ON_NODE * lengths.min()
    spacing = np.abs(steps).max(axis=0) if aligned else np.full(2, np.hypot(*steps.T).min())
    counts = np.maximum(np.ceil(np.ptp(corners, axis=0) / spacing - 2 * _ON_NODE).astype(int) + 1, 2)
    if counts.prod() > _MOST_NODES:
        raise SeisvizError(
            f"This horizon would need a grid of {counts.prod():,} nodes. Write it as .xyz instead."
        )
    first = geometry.origin + corners.min(axis=0) @ axes
    z, along = np.empty(counts), np.outer(np.arange(counts[1]) * spacing[1], axes[1])
    for column in range(counts[0]):
        check_cancelled()
        places = np.array(geometry.to_index(*(first + column * spacing[0] * axes[0] + along).T))
        z[column] = _between_picks(horizon.z, np.rint(places) if aligned else places)
    if np.isnan(z).all():
        raise SeisvizError(f"The picks of {horizon.name!r} are too sparse to grid. Fill it, or use .xyz.")
    return z, first, spacing


def _between_picks(z: np.ndarray, places: Doubles) -> Doubles:
    """Bilinear; but beside a hole or the edge, the nearest pick, so that the horizon does not shrink."""

    def pick(i: Doubles, j: Doubles) -> Doubles:
        inside = (i >= 0) & (i < z.shape[0]) & (j >= 0) & (j < z.shape[1])
        return np.where(inside, z[(i * inside).astype(int), (j * inside).astype(int)], np.nan)

    (i, j), (down, across) = np.floor(places), places % 1
    upper, lower = ((1 - across) * pick(row, j) + across * pick(row, j + 1) for row in (i, i + 1))
    blended = (1 - down) * upper + down * lower
    return np.where(np.isnan(blended), pick(*np.rint(places)), blended)


def _zmap(horizon: Horizon) -> Iterator[str]:
    """The format has no rotation. Each column runs from north to south."""
    z, first, spacing = _resampled(horizon, 0)
    (west, south), (east, north) = first, first + spacing * (np.array(z.shape) - 1)
    geometry, name = horizon.geometry, _plain_name(horizon, 24)
    yield f"! Horizon: {name}\n! XY unit: {geometry.map_unit}\n"
    yield f"! Z unit: {geometry.z_unit}\n! Z positive: down\n"
    yield f"@{name} HEADER, GRID, 5\n15, {_ZMAP_NULL:.7E}, , 7, 1\n"
    yield f"{z.shape[1]}, {z.shape[0]}, {west:.4f}, {east:.4f}, {south:.4f}, {north:.4f}\n0.0, 0.0, 0.0\n@\n"
    for column in np.nan_to_num(z[:, ::-1], nan=_ZMAP_NULL):
        yield _wrapped([f"{value:15.7E}" for value in column.tolist()], 5)


def _wrapped(fields: list[str], count: int) -> str:
    return "".join("".join(fields[at : at + count]) + "\n" for at in range(0, len(fields), count))


def _irap_turn(geometry: Geometry) -> float:
    """The turn, under 90 degrees, that lays x along the survey's lines, however they are mirrored."""
    east, north = geometry.crossline_step
    return round(math.degrees(math.atan2(north, east)), 8) % 90


def _irap_grid(horizon: Horizon, null: float) -> tuple[Doubles, list[float]]:
    """The rows, and the header in the order of the text form."""
    degrees = _irap_turn(horizon.geometry)
    z, (x, y), spacing = _resampled(horizon, degrees)
    east, north = (x, y) + spacing * (np.array(z.shape) - 1)
    header = [-996, z.shape[1], *spacing, x, east, y, north, z.shape[0], degrees, x, y]
    return np.nan_to_num(z.T, nan=null), header


def _irap_text(horizon: Horizon) -> Iterator[str]:
    rows, header = _irap_grid(horizon, _IRAP_TEXT_NULL)
    yield _wrapped([f"{number:.14g} " for number in header], 4) + "0 0 0 0 0 0 0\n"
    for row in rows:
        yield _wrapped([f"{value:.4f} " for value in row.tolist()], 6)


def _irap_binary(horizon: Horizon) -> Iterator[bytes]:
    rows, header = _irap_grid(horizon, _IRAP_BINARY_NULL)
    records = [
        struct.pack(">2i6f", *header[:2], *header[4:8], *header[2:4]),
        struct.pack(">i3f", *header[8:]),
        bytes(28),
        *(row.astype(">f4").tobytes() for row in rows),
    ]
    for record in records:
        length = struct.pack(">i", len(record))
        yield length + record + length


FORMATS = {
    "seisviz horizon": ((".txt", ".dat"), write_horizon),
    "Charisma": ((".charisma",), _writing(_charisma)),
    "IESX": ((".iesx",), _writing(_iesx)),
    "ZMAP+": ((".zmap", ".zmp"), _writing(_zmap)),
    "IRAP classic": ((".irap", ".fgr"), _writing(_irap_text)),
    "IRAP binary": ((".gri", ".irapbin"), _writing(_irap_binary)),
    "XYZ": ((".xyz",), _writing(_xyz)),
}
"""By title: the endings that ask for it, the usual one first, and its writer."""
_WRITERS = {ending: write for endings, write in FORMATS.values() for ending in endings}
