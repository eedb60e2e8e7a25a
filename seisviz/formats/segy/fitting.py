"""One affine map from line numbers to map coordinates, and the search for fields that have one."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..options import OpenOptions
from .encoding import COORDINATE_SCALAR, CROSSLINE, INLINE, Field, Headers, scaled

Points = NDArray[np.float64]
USUAL_BYTES = [(181, 185), (73, 77), (81, 85), (189, 193)]
LEAST_ANGLE = math.radians(10)


class Fit(NamedTuple):
    centre: Points
    """The inline and crossline number at `position`."""
    position: Points
    steps: Points
    """Rows: the map displacement per inline number and per crossline number; 0 if that never varies."""
    misfits: Points
    """Each trace's distance from its fitted place."""

    def at(self, lines: Points) -> Points:
        return self.position + (lines - self.centre) @ self.steps

    @property
    def skew(self) -> float:
        """The cosine of the angle between the grid's axes, unsigned."""
        lengths = np.hypot(*self.steps.T).prod()
        return float(abs(self.steps[0] @ self.steps[1]) / lengths) if lengths else 0.0


def lattice_step(values: NDArray[np.float64]) -> int:
    """The step between line numbers; 0 if there is but one."""
    return int(np.gcd.reduce((values - values[0]).astype(np.int64)))


def spreads(rows: float, columns: float, traces: int) -> bool:
    """Whether this many traces cover an area of such a grid, as opposed to a path across it."""
    if min(rows, columns) < 2:
        return False
    return traces > 3 * (rows + columns) or traces >= max(rows + columns, 0.5 * rows * columns)


def fit_grid(lines: Points, points: Points, precision: float) -> Fit | None:
    """Least squares without the outliers, or None if the points, rounded to `precision`, are no grid."""
    order = np.lexsort(lines.T)  # so that the order of traces does not touch the last digit
    lines, points = lines[order], points[order]
    varies = np.ptp(lines, axis=0) > 0
    # A first cut by range, since one wild value would drag the fit too far for it to show as an outlier.
    reach = np.abs(points - np.median(points, axis=0)).max(axis=1)
    keep = reach <= 10 * np.quantile(reach, 0.8) + precision
    for _ in range(4):
        centre, position = lines[keep].mean(axis=0), points[keep].mean(axis=0)
        steps, _, rank, _ = np.linalg.lstsq(lines[keep] - centre, points[keep] - position, rcond=1e-9)
        misfits = np.hypot(*(position + (lines - centre) @ steps - points).T)
        close = misfits <= 4 * np.median(misfits) + precision
        if (close == keep).all():
            break
        keep = close
    fit = Fit(centre, position, steps * varies[:, None], misfits)
    if not varies.any():
        return fit
    smallest = (np.hypot(*steps.T) * [lattice_step(column) for column in lines.T])[varies].min()
    if rank < varies.sum() or smallest < 1e-3 * precision or fit.skew > math.cos(LEAST_ANGLE):
        return None
    slack = 0.4 * smallest + (precision if np.ptp(points[keep], axis=0).max() > 4 * precision else 0)
    return fit if np.quantile(misfits, 0.8) <= slack else None


class Coordinates(NamedTuple):
    """Two fields read as map positions, for the traces that have one."""

    x: Field
    y: Field
    present: NDArray[np.bool_]
    stored: Points
    points: Points
    precision: float

    @property
    def may_be_lines(self) -> bool:
        """Small numbers at the standard place of line numbers."""
        return (self.x, self.y) == (INLINE, CROSSLINE) and bool(
            np.median(np.abs(self.stored).max(axis=1)) < 1e5
        )

    def fit(self, lines: Points) -> Fit | None:
        lines = lines[self.present]
        if np.array_equal(self.stored, lines) or np.array_equal(self.stored, lines[:, ::-1]):
            return None
        return fit_grid(lines, self.points, self.precision)


def coordinate_fields(
    headers: Headers, options: OpenOptions, stated: tuple[int, int] | None, anywhere: bool
) -> Iterator[list[Coordinates]]:
    """For each place where coordinates may be, the likeliest first, the ways of reading it."""
    size = 8 if options.coordinate_type == "float64" else 2 if "16" in (options.coordinate_type or "") else 4
    places = [*filter(None, [stated]), *USUAL_BYTES]
    if anywhere:
        places += [(byte, byte + size) for byte in range(1, 234, 4)]
    if options.x_byte or options.y_byte:
        x = options.x_byte or max((options.y_byte or 0) - size, 1)
        places = [(x, options.y_byte or x + size)]
    kinds = [options.coordinate_type] if options.coordinate_type else ["ibm", "float32", "int32"]
    scalars = headers[COORDINATE_SCALAR]
    for x, y in dict.fromkeys(places):
        readings = []
        for fields in ((Field(x, kind), Field(y, kind)) for kind in kinds):
            if not all(field.fits for field in fields):
                continue
            stored = np.column_stack([headers[field] for field in fields])
            present = np.count_nonzero(stored, axis=1) > 0
            if not present.any():
                continue
            if len(kinds) > 1 and not _plausible(fields[0].kind, stored[present]):
                continue
            scalar = scalars[present, None] * (not COORDINATE_SCALAR.overlaps(*fields))
            if options.coordinate_scalar is not None:
                scalar = np.full_like(scalar, options.coordinate_scalar)
            unit = 1.0 if "int" in fields[0].kind else np.median(np.abs(stored[present]).max(axis=1)) * 2e-7
            precision = float(np.median(scaled(unit, scalar)))
            points = scaled(stored[present], scalar)
            readings.append(Coordinates(*fields, present, stored[present], points, precision))
        # Integers never pass for floats of a sensible size in both fields, but floats do pass for integers.
        if readings := [each for each in readings if each.x.kind != "int32"] or readings:
            yield readings


def _plausible(kind: str, stored: Points) -> bool:
    sizes = np.quantile(np.abs(stored), 0.8, axis=0)
    if kind == "ibm":
        return bool(sizes.min() >= 1e4 and 1e5 <= sizes.max() <= 2e7)
    return kind == "int32" or bool(sizes.min() >= 1 and sizes.max() <= 2e9)
