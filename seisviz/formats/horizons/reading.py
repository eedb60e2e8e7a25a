"""Opening a horizon file of any supported kind on a survey."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.errors import SeisvizError, unknown_name
from seisviz.survey.files import PathLike, real_path
from seisviz.survey.geometry import METRES, Geometry
from seisviz.survey.horizon import Horizon
from seisviz.survey.progress import check_cancelled

from ..text.headings import domain_of, unit_of
from ..text.lines import read_lines
from ..text.statements import Statements, map_unit_of
from ..text.table import Table
from .binary_grids import read_binary_grid
from .columns import column_roles, extent
from .foreign import CURE, refuse_foreign_bytes, refuse_foreign_text
from .grid import Grid
from .headings import horizon_headings, role_of
from .options import AmbiguousHorizon, HorizonOptions
from .parts import Parts, Sections, find_parts
from .placing import LINES, MAP, Doubles, inside, place_map_grid, place_points, trace_indices
from .text_grids import read_text_grid
from .vendors import is_ours, read_points
from .vertical import survey_z, without_nulls

__all__ = ["AmbiguousHorizon", "HorizonImport", "HorizonOptions", "read_horizon"]

_DETECT_ALL = HorizonOptions()
_MOST_NAMES_LISTED = 8
_MAP_METRES = METRES | {"km": 1000.0, "ftUS": 1200 / 3937}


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
    except MemoryError:
        raise SeisvizError(
            f"There is not enough memory to read {reader.path.name}. "
            "Close other programs, or export the horizon with fewer points or as a grid."
        ) from None


class _Reader:
    """One reading of one file. It remembers what it has learnt, to put a doubt to the user."""

    def __init__(self, path: Path, geometry: Geometry, options: HorizonOptions) -> None:
        self.path, self.geometry, self.options = path, geometry, options
        self.notes: list[str] = []
        self.table: Table | None = None
        self.headings: list[str] = []
        self.roles: tuple[str, ...] = ()
        self.parts: Parts | None = None
        self.frame = geometry
        """The survey, in the file's unit of x and y."""

    def read(self) -> HorizonImport:
        if grid := read_binary_grid(self.path):
            return self._from_grid(grid)
        refuse_foreign_bytes(self.path)
        file, lines = self.path.name, read_lines(self.path, self.options.encoding, self.notes, CURE)
        refuse_foreign_text(lines, file)
        ours = is_ours(lines, file)
        if grid := read_text_grid(lines, file):
            return self._from_grid(grid)
        self.table = read_points(lines, file, self.notes)
        del lines
        return self._from_table(self.table, ours)

    def describe(self, doubt: AmbiguousHorizon) -> None:
        doubt.cause = f"{self.path.name}: {doubt.cause}"
        doubt.options, doubt.columns = self.options, doubt.columns or self.roles
        if self.table:
            doubt.rows = tuple(map(tuple, self.table.first_rows))
            doubt.headings = tuple(self.headings) if len(self.headings) == self.table.width else ()
            doubt.names = tuple(self.parts.names) if self.parts else ()

    def _from_grid(self, grid: Grid) -> HorizonImport:
        def nodes_inside(frame: Geometry) -> NDArray[np.bool_]:
            rows = []
            for row in range(len(grid.z)):
                check_cancelled()
                rows.append(inside(trace_indices(grid.positions(row), MAP, frame), frame))
            return np.concatenate(rows)

        stated = self._with_any_unit(grid.stated, has_map=True)
        self._take_map_unit(stated.xy_unit or stated.any_unit, lambda frame: nodes_inside(frame).any())
        z = self._without_nulls(grid.z.ravel(), stated, self.options.null)
        surface = place_map_grid(grid._replace(z=z.reshape(grid.z.shape)), self.frame)
        picked = np.isfinite(surface)
        self._require_points(z, picked)
        surface = survey_z(surface, picked, stated, self.geometry, self.options, self.notes)
        return self._result(surface, stated.name, z, nodes_inside(self.frame) & np.isfinite(z))

    def _from_table(self, table: Table, ours: bool) -> HorizonImport:
        self.headings, sections = horizon_headings(table), Sections(table)
        self._take_table_unit(table, sections.stated[0])
        self.roles = self._roles(table)
        self.parts = find_parts(table, sections, self.roles, guess=not self.options.columns)
        rows, name = self._chosen_horizon()
        numbers, column = table.numbers[rows], self.roles.index("z")
        heading = self.headings[column] if len(self.headings) == table.width else ""
        stated = self._with_any_unit(sections.stated_for(rows, self.path.name), has_map="x" in self.roles)
        if stated.xy_unit != sections.stated[0].xy_unit:
            self._take_table_unit(table, stated)
        stated = _with_heading(stated, heading)
        # Our own files hold only true picks, positive down, exactly where they belong.
        options = (
            replace(self.options, z_positive=self.options.z_positive or "down") if ours else self.options
        )
        z = self._without_nulls(
            numbers[:, column], stated, np.inf if ours and options.null is None else options.null
        )
        self._require_positions(numbers, z, table.line_numbers[rows])
        indices = self._indices(numbers)
        within = inside(indices, self.geometry) & np.isfinite(z)
        self._require_points(z, within)
        z = survey_z(z, within, stated, self.geometry, options, self.notes)
        surface = place_points(indices, z, self.geometry, self.notes, fill=not ours)
        return self._result(surface, name, z, within)

    def _roles(self, table: Table) -> tuple[str, ...]:
        given = self.options.columns
        if not given:
            return column_roles(table, self.headings, self.frame, self.notes)
        if len(given) > table.width:
            raise SeisvizError(
                f"{self.path.name} has {table.width} columns, not {len(given)}. Give one role for each."
            )
        return given + ("skip",) * (table.width - len(given))

    def _with_any_unit(self, stated: Statements, has_map: bool) -> Statements:
        """A bare "Units" that is the survey's map unit may speak of x and y alone."""
        is_of_map = has_map and stated.any_unit == self.geometry.map_unit
        return stated._replace(any_unit=None) if is_of_map else stated

    def _take_table_unit(self, table: Table, stated: Statements) -> None:
        def reaches(frame: Geometry) -> bool:
            sample = table.numbers[:: len(table.numbers) // 20_000 + 1].T
            pairs = [sample[list(pair)] for pair in pairwise(table.numeric)]
            return any(
                inside(trace_indices(pair[::order], MAP, frame), frame).any()
                for pair in pairs
                for order in (1, -1)
            )

        headed = next((map_unit_of(heading) for heading in self.headings if role_of(heading) == "x"), None)
        self._take_map_unit(headed or stated.xy_unit or stated.any_unit, reaches)

    def _take_map_unit(self, unit: str | None, reaches: Callable[[Geometry], object]) -> None:
        """A survey's own unit is often a guess, so the file's is believed only if it `reaches` the survey."""
        survey = self.frame = self.geometry
        if unit not in _MAP_METRES or unit.startswith(survey.map_unit):
            return
        scale = METRES[survey.map_unit] / _MAP_METRES[unit]
        origin, inline, crossline = map(tuple, (scale * np.array([survey.origin, *survey.steps])).tolist())
        frame = replace(survey, origin=origin, inline_step=inline, crossline_step=crossline)
        if reaches(frame):
            self.frame = frame
            self.notes.append(f"x and y were converted from {unit} to {survey.map_unit}.")

    def _without_nulls(self, z: Doubles, stated: Statements, null: float | None) -> Doubles:
        if stated.null is not None and self.options.null is None:
            z = np.where(z == stated.null, np.nan, z)
        return without_nulls(z, null, self.notes)

    def _chosen_horizon(self) -> tuple[NDArray[np.bool_] | slice, str | None]:
        names, wanted = self.parts.names if self.parts else [], self.options.name
        if not self.parts or len(names) < 2:
            return slice(None), names[0] if names else None
        if wanted is None:
            listed = ", ".join(map(repr, names[:_MOST_NAMES_LISTED]))
            more = " and more" if len(names) > _MOST_NAMES_LISTED else ""
            raise AmbiguousHorizon(f"There are {len(names)} horizons: {listed}{more}.", "name")
        if wanted not in names:
            raise unknown_name("horizon", wanted, names[: 4 * _MOST_NAMES_LISTED])
        return self.parts.of_row == names.index(wanted), wanted

    def _require_positions(self, numbers: Doubles, z: Doubles, line_numbers: NDArray[np.int32]) -> None:
        pairs = [pair for pair in (LINES, MAP) if set(pair) <= set(self.roles)]
        known = np.array(
            [[np.isfinite(numbers[:, self.roles.index(role)]) for role in pair] for pair in pairs]
        )
        lost = np.isfinite(z) & ~known.all(axis=1).any(axis=0)
        if lost.any():
            raise SeisvizError(
                f"Line {line_numbers[lost.argmax()]} of {self.path.name} has a z, but no number for its "
                "position. Correct or remove it."
            )

    def _indices(self, numbers: Doubles) -> Doubles:
        found = [
            trace_indices(numbers[:, [self.roles.index(role) for role in pair]].T, pair, self.frame)
            for pair in (LINES, MAP)
            if set(pair) <= set(self.roles)
        ]
        if len(found) == 1:
            return found[0]
        by_lines, by_map = found
        if not self.geometry.georeferenced:
            return by_lines
        has_lines, has_map = np.isfinite(by_lines).all(axis=0), np.isfinite(by_map).all(axis=0)
        with np.errstate(invalid="ignore"):
            agree = (np.abs(by_lines - by_map) < 0.5).all(axis=0)
        if agree.sum() >= 0.9 * (has_lines & has_map).sum():
            return np.where(has_lines, by_lines, by_map)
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
        horizon = Horizon(surface, self.geometry, name, (real_path(self.path),))
        return HorizonImport(
            horizon, int(np.isfinite(z).sum()), int(within.sum()), tuple(self.notes), self.options
        )


def _with_heading(stated: Statements, heading: str) -> Statements:
    """The heading of z is nearer to the values than the header, so it wins."""
    unit, domain = unit_of(heading), domain_of(heading)
    return stated._replace(
        z_unit=unit or stated.z_unit,
        domain=None if unit else domain if domain and not stated.z_unit else stated.domain,
        elevation=stated.elevation or "elevation" in heading.lower(),
    )
