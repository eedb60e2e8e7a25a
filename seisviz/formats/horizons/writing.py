"""Writing horizons, and maps extracted along them, for seisviz and for other programs."""

import json
import re
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import PathLike, refuse_to_replace, replacing
from seisviz.survey.geometry import Geometry
from seisviz.survey.horizon import Horizon
from seisviz.survey.progress import check_cancelled

from .vendors import SIGNATURE, VERSION

_EXACT = "%.9g"
"""Enough digits to bring back any float32."""
_ROWS_AT_ONCE = 20_000
_MODEL_TRANSFORMATION, _GEO_KEY_DIRECTORY = 34264, 34735
_PROJECTED, _USER_DEFINED = 1, 32767
_PROJECTION_KEY, _UNITS_KEY = 3072, 3076
_EPSG_UNITS = {"m": 9001, "ft": 9002}


def write_horizon(horizon: Horizon, path: PathLike) -> None:
    """A row of inline, crossline, x, y and z for each pick."""
    geometry = horizon.geometry
    i, j = np.nonzero(np.isfinite(horizon.z))
    require_picks(horizon)
    header = [
        f"{SIGNATURE} {VERSION}",
        f"# name: {json.dumps(horizon.name)}",
        f"# inline crossline x({geometry.map_unit}) y({geometry.map_unit}) z({geometry.z_unit})",
    ]
    columns = [
        geometry.inlines.value(i),
        geometry.crosslines.value(j),
        *geometry.to_map(i, j),
        horizon.z[i, j],
    ]
    refuse_to_replace(path, horizon.paths)
    _write_rows(path, header, columns, f"%.10g %.10g %.3f %.3f {_EXACT}\n")


def require_picks(horizon: Horizon) -> None:
    if np.isnan(horizon.z).all():
        raise SeisvizError(f"The horizon {horizon.name!r} has no picks to write. Track or import some first.")


def write_map_text(values: ArrayLike, horizon: Horizon, path: PathLike, name: str, unit: str) -> None:
    """A row of x, y and value for each trace that has one."""
    values, geometry = np.asarray(values, np.float32), horizon.geometry
    _require_shape(values, geometry.shape[:2])
    i, j = np.nonzero(np.isfinite(values))
    heading = re.sub(r"\s+", "_", f"{name}({unit})" if unit else name)
    header = [
        f"# seisviz map {VERSION}",
        f"# horizon: {json.dumps(horizon.name)}",
        f"# x({geometry.map_unit}) y({geometry.map_unit}) {heading}",
    ]
    refuse_to_replace(path, horizon.paths)
    _write_rows(path, header, [*geometry.to_map(i, j), values[i, j]], f"%.3f %.3f {_EXACT}\n")


def _write_rows(path: PathLike, header: list[str], columns: list[NDArray[np.floating]], row: str) -> None:
    rows = np.column_stack(columns)
    with (
        replacing(path) as temporary,
        temporary.open("w", encoding="utf-8", errors="replace", newline="\n") as file,
    ):
        file.writelines(line + "\n" for line in header)
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            check_cancelled()
            file.writelines(row % tuple(values) for values in rows[start : start + _ROWS_AT_ONCE].tolist())


def _require_shape(array: NDArray[np.generic], shape: tuple[int, ...]) -> None:
    if array.shape != shape:
        raise SeisvizError(f"The map has shape {array.shape}, not {shape}. Extract it on this survey.")


def write_map_image(rgba: NDArray[np.uint8], geometry: Geometry, path: PathLike) -> None:
    """A pixel per trace: a GeoTIFF, or a PNG with a world file (.pgw) beside it."""
    path = Path(path)
    _require_shape(rgba, (*geometry.shape[:2], 4))
    writers = {".tif": _write_geotiff, ".tiff": _write_geotiff, ".png": _write_png}
    if path.suffix.lower() not in writers:
        raise SeisvizError(f"Cannot write a map as {path.name}. End the name with .tif or .png.")
    writers[path.suffix.lower()](*_north_up(rgba, geometry), geometry, path)


def _north_up(rgba: NDArray[np.uint8], geometry: Geometry) -> tuple[NDArray[np.uint8], NDArray[np.float64]]:
    """The image turned so that even a viewer that ignores coordinates shows it unmirrored, north upward.

    With it come three map vectors: one pixel to the right, one pixel down, and the first pixel's centre.
    """
    down, right = geometry.steps
    centre = np.array(geometry.origin)
    if abs(down[0] * right[1]) > abs(down[1] * right[0]):
        rgba, down, right = rgba.transpose(1, 0, 2), right, down
    if down[1] > 0:
        rgba, centre, down = rgba[::-1], centre + (rgba.shape[0] - 1) * down, -down
    if right[0] < 0:
        rgba, centre, right = rgba[:, ::-1], centre + (rgba.shape[1] - 1) * right, -right
    return np.ascontiguousarray(rgba, np.uint8), np.array([right, down, centre])


def _write_geotiff(
    image: NDArray[np.uint8], vectors: NDArray[np.float64], geometry: Geometry, path: Path
) -> None:
    import tifffile

    right, down, centre = vectors
    matrix = np.zeros((4, 4))
    matrix[:2, 0], matrix[:2, 1], matrix[:2, 3], matrix[3, 3] = right, down, centre - (right + down) / 2, 1
    if geometry.epsg:
        model, system = _PROJECTED, (_PROJECTION_KEY, 0, 1, geometry.epsg)
    else:
        model, system = _USER_DEFINED, (_UNITS_KEY, 0, 1, _EPSG_UNITS[geometry.map_unit])
    model_type, pixel_is_area = (1024, 0, 1, model), (1025, 0, 1, 1)
    keys = (1, 1, 0, 3, *model_type, *pixel_is_area, *system)
    tags = [
        (_MODEL_TRANSFORMATION, "d", 16, matrix.ravel().tolist(), True),
        (_GEO_KEY_DIRECTORY, "H", len(keys), keys, True),
    ]
    with replacing(path) as temporary:
        tifffile.imwrite(
            temporary,
            image,
            photometric="rgb",
            planarconfig="contig",
            extrasamples=["unassalpha"],
            compression="zlib",
            metadata=None,
            software="seisviz",
            extratags=tags,
        )


def _write_png(
    image: NDArray[np.uint8], vectors: NDArray[np.float64], geometry: Geometry, path: Path
) -> None:
    from PIL import Image

    with replacing(path.with_suffix(".pgw")) as world, replacing(path) as picture:
        world.write_text("".join(f"{number:.10f}\n" for number in vectors.ravel()), encoding="ascii")
        Image.fromarray(image).save(picture, "PNG")
