"""Opening a horizon file of any supported kind on a survey."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.errors import SeisvizError, unknown_name
from seisviz.survey.files import PathLike
from seisviz.survey.geometry import Geometry
from seisviz.survey.horizon import Horizon

from .columns import column_roles, extent
from .grids import Grid, read_grid
from .headings import declared_z_unit, domain_of, find_headings, unit_of
from .options import AmbiguousHorizon, HorizonOptions
from .placing import LINES, MAP, Doubles, inside, place_map_grid, place_points, trace_indices
from .table import Table
from .text import read_lines
from .vendors import own_name, read_points
from .vertical import survey_z, without_nulls

__all__ = ["AmbiguousHorizon", "HorizonImport", "HorizonOptions", "read_horizon"]

_DETECT_ALL = HorizonOptions()
_MOST_NAMES_LISTED = 8


@dataclass(frozen=True)
class HorizonImport:
    horizon: Horizon
    points_read: int
    """Points or grid nodes that have a z."""
    points_inside: int
    notes: tuple[str, ...]
    """What was assumed or changed, a sentence each."""
    options: HorizonOptions
    """As given: with these the file reads the same way again."""

    @property
    def summary(self) -> str:
        picked = np.count_nonzero(np.isfinite(self.horizon.z))
        return (
            f"{self.horizon.name}: {self.points_inside:,} of {self.points_read:,} points fall in the survey, "
            f"giving picks on {picked:,} of its {self.horizon.z.size:,} traces."
        )


def read_horizon(path: PathLike, geometry: Geometry, options: HorizonOptions = _DETECT_ALL) -> HorizonImport:
    """Raises `AmbiguousHorizon` where `options` could settle a doubt."""
    reader = _Reader(Path(path), geometry, options)
    try:
        return reader.read()
    except AmbiguousHorizon as doubt:
        reader.describe(doubt)
        raise


class _Reader:
    """One reading of one file. It remembers what it has learnt, to put a doubt to the user."""

    def __init__(self, path: Path, geometry: Geometry, options: HorizonOptions) -> None:
        self.path, self.geometry, self.options = path, geometry, options
        self.notes: list[str] = []
        self.table: Table | None = None
        self.headings: list[str] = []
        self.roles: tuple[str, ...] = ()

    def read(self) -> HorizonImport:
        lines = read_lines(self.path, self.options.encoding, self.notes)
        name = own_name(lines, self.path.name)
        if grid := read_grid(lines, self.path.name):
            return self._from_grid(grid)
        self.table = read_points(lines, self.path.name, self.notes)
        return self._from_table(self.table, name)

    def describe(self, doubt: AmbiguousHorizon) -> None:
        doubt.cause = f"{self.path.name}: {doubt.cause}"
        doubt.options, doubt.columns = self.options, doubt.columns or self.roles
        if self.table:
            doubt.rows = tuple(map(tuple, self.table.first_rows))
            doubt.headings = tuple(self.headings) if len(self.headings) == self.table.width else ()
            doubt.names = tuple(dict.fromkeys(_labels(self.table, doubt.columns)))

    def _from_grid(self, grid: Grid) -> HorizonImport:
        z = without_nulls(grid.z.ravel(), self.options.null, self.notes)
        indices = trace_indices(grid.positions(), MAP, self.geometry)
        within = inside(indices, self.geometry) & np.isfinite(z)
        surface = place_map_grid(grid._replace(z=z.reshape(grid.z.shape)), self.geometry)
        picked = np.isfinite(surface)
        self._require_points(z, picked)
        surface = survey_z(surface, picked, None, self.geometry, self.options, self.notes)
        return self._result(surface, None, z, within)

    def _from_table(self, table: Table, own: str | None) -> HorizonImport:
        self.headings = find_headings(table)
        given = self.options.columns
        if given and len(given) > table.width:
            raise SeisvizError(
                f"{self.path.name} has {table.width} columns, not {len(given)}. Give one role for each."
            )
        if given:
            self.roles = given + ("skip",) * (table.width - len(given))
        else:
            self.roles = column_roles(table, self.headings, self.geometry, self.notes)
        numbers, name = self._chosen_horizon(table)
        column = self.roles.index("z")
        # Our own files hold only true picks, positive down, exactly where they belong.
        ours = own is not None
        options = (
            replace(self.options, z_positive=self.options.z_positive or "down") if ours else self.options
        )
        z = without_nulls(
            numbers[:, column], np.inf if ours and options.null is None else options.null, self.notes
        )
        indices = self._indices(numbers)
        within = inside(indices, self.geometry) & np.isfinite(z)
        self._require_points(z, within)
        heading = self.headings[column] if len(self.headings) == table.width else ""
        declared = unit_of(heading) or declared_z_unit(table.preamble) or domain_of(heading)
        z = survey_z(z, within, declared, self.geometry, options, self.notes)
        surface = place_points(indices, z, self.geometry, self.notes, fill=not ours)
        return self._result(surface, name or own, z, within)

    def _chosen_horizon(self, table: Table) -> tuple[Doubles, str | None]:
        labels = _labels(table, self.roles)
        names, wanted = list(dict.fromkeys(labels)), self.options.name
        if len(names) < 2:
            return table.numbers, names[0] if names else None
        if wanted is None:
            listed = ", ".join(map(repr, names[:_MOST_NAMES_LISTED]))
            more = " and more" if len(names) > _MOST_NAMES_LISTED else ""
            raise AmbiguousHorizon(f"There are {len(names)} horizons: {listed}{more}.", "name")
        if wanted not in names:
            raise unknown_name("horizon", wanted, names[: 4 * _MOST_NAMES_LISTED])
        return table.numbers[[label == wanted for label in labels]], wanted

    def _indices(self, numbers: Doubles) -> Doubles:
        found = [
            trace_indices(numbers[:, [self.roles.index(role) for role in pair]].T, pair, self.geometry)
            for pair in (LINES, MAP)
            if set(pair) <= set(self.roles)
        ]
        if len(found) == 1:
            return found[0]
        by_lines, by_map = found
        if not self.geometry.georeferenced or (np.abs(by_lines - by_map) < 0.5).all(axis=0).mean() > 0.9:
            return by_lines
        if inside(by_map, self.geometry).any():
            self.notes.append("The line numbers are not this survey's, so points were placed by x and y.")
            return by_map
        self.notes.append("The x and y lie outside the survey, so points were placed by line numbers.")
        return by_lines

    def _require_points(self, z: Doubles, within: NDArray[np.bool_]) -> None:
        count = np.count_nonzero(np.isfinite(z))
        if not count:
            raise SeisvizError(
                f"Every z in {self.path.name} is null. Check the export, and which column is z."
            )
        if not within.any():
            raise SeisvizError(
                f"None of the {count:,} points in {self.path.name} falls in the survey, which has "
                f"{extent(self.geometry)}. Check that they share line numbers or a map projection."
            )

    def _result(
        self, surface: Doubles, name: str | None, z: Doubles, within: NDArray[np.bool_]
    ) -> HorizonImport:
        name = self.options.name or name or self.path.stem
        horizon = Horizon(surface, self.geometry, name, (self.path.resolve(),))
        return HorizonImport(
            horizon, int(np.isfinite(z).sum()), int(within.sum()), tuple(self.notes), self.options
        )


def _labels(table: Table, roles: tuple[str, ...]) -> list[str]:
    """Each row's horizon name; none if no column holds them."""
    if "name" not in roles:
        return []
    column = roles.index("name")
    return table.labels.get(column) or [f"{number:g}" for number in table.numbers[:, column]]
