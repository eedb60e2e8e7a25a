"""MDIO cubes, which are Zarr stores: in the layout of MDIO 1, and in the earlier one."""

import importlib.util
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from seisviz.survey.errors import SeisvizError
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats

from .findings import Finding
from .labels import Labels
from .limits import check_shape
from .options import OpenOptions, named
from .segy.encoding import scaled
from .zarr_geometry import AXIS_NAMES, Grid, dimensions_of, read_grid
from .zarr_volume import ZarrVolume

_OLD_CUBE = "data/chunked_012"
_SAMPLED_LINES = 17


def is_mdio(group: Any) -> bool:
    return "seisviz" not in group.attrs and any(name in group.attrs for name in ("apiVersion", "api_version"))


class MdioVolume(ZarrVolume):
    def __init__(self, path: Path, group: Any, options: OpenOptions) -> None:
        is_old = "api_version" in group.attrs
        name = (
            _OLD_CUBE if is_old else group.attrs.get("attributes", {}).get("defaultVariableName", "amplitude")
        )
        _require_decoder(path / name)
        if name not in group or group[name].ndim != 3 or not (is_old or _has_our_axes(group[name])):
            raise SeisvizError(f"{path} is MDIO, but no post-stack 3D cube. Stack it, or export it as SEG-Y.")
        array = group[name]
        check_shape(path, array.shape)
        mask = "metadata/live_mask" if is_old else "trace_mask"
        self._live = np.broadcast_to(group[mask][...] if mask in group else True, array.shape[:2]).astype(
            bool
        )
        headers = _sampled_headers(
            group, "metadata/chunked_012_trace_headers" if is_old else "headers", self._live
        )
        dimensions = _old_axes(group) if is_old else dimensions_of(array)
        labels = _old_labels(group, headers, self._live.shape) if is_old else _labels(group, dimensions)
        grid = _placed(path, labels, dimensions, array.shape, options)
        super().__init__(path, name, array, dimensions, _delayed(grid, headers), None)
        self.name = "amplitude" if is_old else name
        version = group.attrs["api_version" if is_old else "apiVersion"]
        self.findings[0] = Finding("Format", f"MDIO {version}.")

    def read(self, region: Region) -> Floats:
        values = super().read(region)
        lines = [self._stored[axis][region.slices[axis]] for axis in (0, 1)]
        live = self._live if self._our_axes[0] == 0 else self._live.T
        values[~live[np.ix_(*lines)]] = np.nan  # a missing line reads the last one's mask, and is NaN already
        return values


def _has_our_axes(array: Any) -> bool:
    *lines, z = dimensions_of(array)
    return all(set(names) & set(lines) for names in AXIS_NAMES[:2]) and z in AXIS_NAMES[2]


def _require_decoder(folder: Path) -> None:
    metadata = b"".join(
        file.read_bytes() for name in (".zarray", "zarr.json") if (file := folder / name).is_file()
    )
    if b"zfpy" in metadata and not importlib.util.find_spec("zfpy"):
        raise SeisvizError(
            f"{folder} is compressed with ZFP. To read that, install seisviz with its mdio extra, "
            "or run: pip install zfpy==1.0.1"
        )


def _labels(group: Any, dimensions: list[str]) -> dict[str, Labels]:
    labels = {}
    for ours, theirs in {**{name: name for name in dimensions}, "x": "cdp_x", "y": "cdp_y"}.items():
        if theirs in group:
            units = list((group[theirs].attrs.get("unitsV1") or {}).values())
            labels[ours] = Labels(
                group[theirs][...], dimensions_of(group[theirs]), {"units": units[0]} if units else {}
            )
    return labels


def _old_axes(group: Any) -> list[str]:
    """The earlier layout names its axes freely."""
    is_turned = group.attrs["dimension"][0]["name"] in AXIS_NAMES[1]
    return ["crossline", "inline", "z"] if is_turned else ["inline", "crossline", "z"]


def _old_labels(group: Any, headers: dict[str, Any], shape: tuple[int, ...]) -> dict[str, Labels]:
    """The earlier layout keeps map positions only in the trace headers."""
    labels = {
        name: Labels(axis["coords"], [name], {})
        for name, axis in zip(_old_axes(group), group.attrs["dimension"], strict=True)
    }
    scalar = headers.get("coordinate_scalar", headers.get("scalar_apply_coords"))
    if scalar is None or "cdp_x" not in headers:
        return labels
    in_feet = group["metadata"].attrs.get("binary_header", {}).get("measurement_system_code") == 2
    places = np.column_stack([np.ones(len(scalar)), *headers["places"]])
    points = np.column_stack([scaled(headers[name], scalar) for name in ("cdp_x", "cdp_y")])
    fit = np.linalg.lstsq(places, points)[0]
    if np.abs(places @ fit - points).max() < 0.5 * np.hypot(*fit[1:].T).min():
        i, j = np.indices(shape)
        for name, (first, along_i, along_j) in zip("xy", fit.T, strict=True):
            labels[name] = Labels(
                first + i * along_i + j * along_j, _old_axes(group)[:2], {"units": "ft" if in_feet else "m"}
            )
    return labels


def _sampled_headers(group: Any, name: str, live: Any) -> dict[str, Any]:
    """Each field at live traces from all over the survey, and their `places`; nothing if none can be read."""
    with suppress(LookupError, ValueError, TypeError):
        used = [np.flatnonzero(live.any(axis=1 - axis)) for axis in (0, 1)]
        picks = [np.unique(each[np.linspace(0, len(each) - 1, _SAMPLED_LINES).astype(int)]) for each in used]
        i, j = np.nonzero(live[np.ix_(*picks)])
        records = group[name].oindex[tuple(picks)][i, j]
        if len(records):
            return {field: records[field] for field in records.dtype.names} | {
                "places": (picks[0][i], picks[1][j])
            }
    return {}


def _placed(
    path: Path, labels: dict[str, Labels], dimensions: list[str], shape: tuple[int, ...], options: OpenOptions
) -> Grid:
    """MDIO copies whatever the SEG-Y had for map positions, which is often nothing."""
    try:
        return read_grid(path, labels, dimensions, shape, {}, None, options)
    except SeisvizError:
        axes = {name: labels[name] for name in dimensions if name in labels}
        return read_grid(path, axes, dimensions, shape, {}, None, options)


def _delayed(grid: Grid, headers: dict[str, Any]) -> Grid:
    """MDIO counts samples from zero, even where the traces start later."""
    delays, z = np.unique(headers.get("delay_recording_time", [])), grid.geometry.z
    if len(delays) != 1 or not delays[0] or z.start:
        return grid
    text = (
        f"{delays[0]} {grid.geometry.z_unit}, from the trace headers, though the store counts from 0. "
        f"If that is wrong, set {named('first_sample')}."
    )
    geometry = replace(grid.geometry, z=replace(z, start=float(delays[0])))
    return grid._replace(geometry=geometry, findings=[*grid.findings, Finding("First sample", text)])
