"""The geometry of a Zarr store or an xarray cube, from its own coordinates.

xarray keeps our description whatever is done to the cube, so that only fills in what they leave open.
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import Axis, Geometry

from .findings import Finding
from .limits import check_shape, grid_fault
from .options import OpenOptions, named
from .overrides import unplaced, unplaced_finding
from .records import Integers
from .units import converted, epsg_named, unit_named

AXIS_NAMES = (("inline", "iline"), ("crossline", "xline"), ("time", "depth", "twt", "z"))
SAMPLED_LINES = 9


class Grid(NamedTuple):
    geometry: Geometry
    names: list[str]
    """The store's name for each of our axes."""
    stored: list[Integers]
    """For each of our axes, the store's index of each line or sample; -1 where it has none."""
    findings: list[Finding]


def dimensions_of(array: Any) -> list[str]:
    return list(getattr(array.metadata, "dimension_names", None) or array.attrs.get("_ARRAY_DIMENSIONS", []))


def read_grid(
    path: Path | str,
    group: Any,
    dimensions: list[str],
    shape: tuple[int, ...],
    attributes: Mapping[str, Any],
    described: Geometry | None,
    options: OpenOptions,
) -> Grid:
    """`group` holds the coordinates by name; the dimensions, shape and attributes are the cube's."""
    # Picking a single line leaves its number behind, though not its dimension.
    names = [
        next((name for name in each if name in dimensions), None)
        or next((name for name in each if name in group and not group[name].shape), "")
        for each in AXIS_NAMES
    ]
    if not all(names) or not set(dimensions) <= set(names) or len(set(dimensions)) != len(shape):
        raise SeisvizError(
            f"The dimensions of {path} are ({', '.join(map(str, dimensions))}). Give it inline, "
            "crossline, and time or depth, or pass its bare values to seisviz.from_array."
        )
    counts = [shape[dimensions.index(name)] if name in dimensions else 1 for name in names]
    check_shape(path, counts)
    z_unit, scale, findings = _vertical_unit(group, names[2], described)
    axes, stored = [], []
    for number, (name, count) in enumerate(zip(names, counts, strict=True)):
        before = described.axes[number] if described else None
        values = _labels(path, group, name, count, before)
        axis, indices = _axis(path, name, values, before, is_line=number < 2)
        axes.append(axis)
        stored.append(indices)
    if fault := grid_fault(axes[0].count, axes[1].count, counts[0] * counts[1]):
        raise SeisvizError(f"The line numbers of {path} make {fault}. Number its lines evenly.")
    z = Axis(converted(axes[2].start, scale), converted(axes[2].step, scale), axes[2].count)
    grid = Grid(unplaced(axes[0], axes[1], z, z_unit), names, stored, findings)
    epsg = epsg_named(attributes.get("crs")) or (described.epsg if described else None)
    return grid._replace(geometry=replace(_placed(path, group, grid, described, options), epsg=epsg))


def _vertical_unit(group: Any, name: str, described: Geometry | None) -> tuple[str, float, list[Finding]]:
    size = unit_named(group[name].attrs.get("units")) if name in group else None
    domain = {"twt": "time", "z": None}.get(name, name)
    if size and (domain is None or (domain == "time") == (size[0] == "ms")):
        return *size, []
    if described and domain in (None, described.domain):
        return described.z_unit, 1.0, []
    unit = (described.map_unit if described else "m") if domain == "depth" else "ms"
    text = f"No unit is given that suits '{name}', so {unit} is assumed. If not, set {named('z_unit')}."
    return unit, 1.0, [Finding("Domain", text, True, OpenOptions(z_unit=unit))]


def _labels(path: Path | str, group: Any, name: str, count: int, before: Axis | None) -> np.ndarray:
    if name not in group and before and before.count == count:
        return before.values
    if name in group and group[name].size == count and group[name].dtype.kind in "fiu":
        values = np.ravel(group[name][...])
        if (np.abs(values.astype(float)) < 1e15).all():
            # The shortest decimals of 32-bit floats are what was meant.
            return (values.astype(str) if values.dtype == np.float32 else values).astype(float)
    raise SeisvizError(f"{path} has no numbers for its {name} axis. Save it with that coordinate.")


def _axis(
    path: Path | str, name: str, values: np.ndarray, before: Axis | None, is_line: bool
) -> tuple[Axis, Integers]:
    """Ascending, whatever the store's order. Lines may be missing; samples may not."""
    ordered, count = np.sort(values), len(values)
    start, gaps = float(ordered[0]), np.diff(ordered)
    if before and before.count == count and np.array_equal(ordered, before.values):
        axis = before
    elif is_line and not (ordered % 1).any():
        step = int(np.gcd.reduce(gaps.astype(np.int64))) or max(int(before.step if before else 1), 1)
        axis = Axis(int(start), step, int(ordered[-1] - start) // step + 1)
    else:
        spacing = float(f"{gaps.mean():.12g}") if gaps.any() else before.step if before else 1.0
        axis = Axis(start, spacing, count)
    places = axis.index(values)
    if not gaps.all() or np.abs(places - np.rint(places)).max() > 0.01:
        raise SeisvizError(
            f"The {name} values of {path} repeat or are unevenly spaced. Put the cube on a regular grid."
        )
    check_shape(path, (axis.count, 1, 1) if is_line else (1, 1, axis.count))
    indices = np.full(axis.count, -1)
    indices[np.rint(places).astype(int)] = np.arange(count)
    return axis, indices


def _placed(
    path: Path | str, group: Any, grid: Grid, described: Geometry | None, options: OpenOptions
) -> Geometry:
    expected = _by_line_numbers(grid.geometry, described) if described else grid.geometry
    if "x" not in group or "y" not in group:
        if described is None:
            grid.findings.append(unplaced_finding("It has no x and y.", options))
        elif not all(map(_is_within, expected.axes[:2], described.axes[:2])):
            text = "It has no x and y, and has been renumbered: check the position and the bin size."
            grid.findings.append(Finding("Coordinates", text, not (options.origin or options.bin_size)))
        return expected
    picks = [np.flatnonzero(each >= 0) for each in grid.stored[:2]]
    picks = [each[np.unique(np.linspace(0, len(each) - 1, SAMPLED_LINES).astype(int))] for each in picks]
    indices = np.stack(np.meshgrid(*picks, indexing="ij"), axis=-1).reshape(-1, 2)
    map_unit, scale = unit_named(group["x"].attrs.get("units")) or (expected.map_unit, 1.0)
    points = scale * np.column_stack([_sampled(group[name], grid, picks) for name in "xy"])
    known = np.isfinite(points).all(axis=1)
    indices, points = indices[known], points[known]
    if map_unit == "ms" or not len(points):
        raise SeisvizError(f"The x and y of {path} are no map positions. Correct them, or leave them out.")
    expected = replace(expected, map_unit=map_unit)  # type: ignore[arg-type]
    if described and np.allclose(np.transpose(expected.to_map(*indices.T)), points, rtol=1e-13, atol=1e-6):
        return expected
    fitted = _fitted(expected, indices, points)
    if fitted is None:
        raise SeisvizError(f"The x and y of {path} make no regular grid. Correct them, or leave them out.")
    # Renumbering lines does not make an assumed position a known one.
    on_old_grid = described and np.allclose(old := described.to_index(*points.T), np.rint(old), atol=1e-6)
    is_assumed = (
        described
        and not described.georeferenced
        and on_old_grid
        and np.max(np.abs(old)) < max(described.shape)
    )
    return replace(fitted, georeferenced=not is_assumed)


def _is_within(axis: Axis, whole: Axis) -> bool:
    return whole.start <= axis.start and axis.last <= whole.last


def _by_line_numbers(grid: Geometry, described: Geometry) -> Geometry:
    pairs = list(zip(grid.axes[:2], described.axes[:2], strict=True))
    x, y = described.to_map(*(old.index(new.start) for new, old in pairs))
    steps = described.steps * [[new.step / old.step] for new, old in pairs]
    return _with_map(
        replace(grid, map_unit=described.map_unit, georeferenced=described.georeferenced), [x, y], steps
    )


def _sampled(coordinate: Any, grid: Grid, picks: list[Integers]) -> np.ndarray:
    """`x` or `y` at each pair of the picked lines. It may vary along both, one or neither."""
    wanted = {name: stored[pick] for name, stored, pick in zip(grid.names, grid.stored, picks, strict=False)}
    dimensions = dimensions_of(coordinate)
    values = coordinate.oindex[tuple(wanted[name] for name in dimensions)] if dimensions else coordinate[...]
    order = [*dimensions, *(name for name in wanted if name not in dimensions)]
    values = np.reshape(values, np.shape(values) + (1,) * (2 - len(dimensions)))
    values = values.transpose([order.index(name) for name in wanted])
    return np.broadcast_to(values, tuple(map(len, picks))).ravel().astype(float)


def _fitted(expected: Geometry, indices: Integers, points: np.ndarray) -> Geometry | None:
    """A single line keeps the spacing of its neighbours, square to its new direction."""
    centre, middle, varies = indices.mean(axis=0), points.mean(axis=0), np.ptp(indices, axis=0) > 0
    steps = np.linalg.lstsq(indices - centre, points - middle)[0]
    if not varies.any():
        steps = expected.steps
    elif not varies.all():
        (new, old), (_, kept) = (
            [complex(*each[axis]) for each in (steps, expected.steps)]
            for axis in (varies.argmax(), varies.argmin())
        )
        turned = kept * np.exp(1j * np.angle(new / old))
        steps[varies.argmin()] = turned.real, turned.imag
    misfit = np.hypot(*(middle + (indices - centre) @ steps - points).T).max()
    lengths = np.hypot(*steps.T)
    if not misfit < 0.5 * lengths.min() or abs(np.linalg.det(steps)) < 0.1 * lengths.prod():
        return None
    return _with_map(expected, middle - centre @ steps, steps)


def _with_map(geometry: Geometry, origin: Any, steps: np.ndarray) -> Geometry:
    first, inline_step, crossline_step = map(tuple, np.vstack([origin, steps]).tolist())
    return replace(geometry, origin=first, inline_step=inline_step, crossline_step=crossline_step)
