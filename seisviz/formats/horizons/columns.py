"""Deciding what each column of a table holds: from its heading, or else from where its values fall."""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.geometry import METRES, Geometry

from ..text.headings import domain_of
from ..text.table import Table
from .headings import role_of
from .options import AmbiguousHorizon, is_complete
from .placing import LINES, MAP, inside, trace_indices
from .vertical import best_fit, without_nulls

_SAMPLED_ROWS = 20_000
_HORIZON_HEADING = r"(horizon|surface)[\W_]*(name|id|no|number)?\W*"


class _Position(NamedTuple):
    traces: int
    """How many different traces the points reach when read this way."""
    roles: tuple[str, str]
    columns: tuple[int, int]


def column_roles(table: Table, headings: list[str], geometry: Geometry, notes: list[str]) -> tuple[str, ...]:
    sample = table.numbers[:: len(table.numbers) // _SAMPLED_ROWS + 1]
    roles = ["skip"] * table.width
    for column in _name_columns(table, headings)[:1]:
        roles[column] = "name"
    if len(headings) == table.width:
        _from_headings(roles, table, headings, geometry)
    elif headings:
        raise AmbiguousHorizon(
            f"There are {len(headings)} headings over {table.width} columns.", columns=tuple(roles)
        )
    else:
        _positions_from_values(roles, sample, table.numeric, geometry, notes)
    if not is_complete(tuple(roles)):
        _z_from_values(roles, sample, table.numeric, geometry, notes)
    return tuple(roles)


def _name_columns(table: Table, headings: list[str]) -> list[int]:
    """Those that may tell horizons apart, the likeliest first."""
    named = [column for column, heading in enumerate(headings[: table.width]) if role_of(heading) == "name"]
    plain = [column for column in named if re.fullmatch(_HORIZON_HEADING, headings[column].lower())]
    # A label that hardly repeats names a point or a well, not a horizon.
    most = max(len(table.numbers) // 3, 1)
    numbered = [
        column
        for column in plain
        if column not in table.labels and len(headings) == table.width
        if _is_whole(table.numbers[:, column]) and len(np.unique(table.numbers[:, column])) <= min(most, 50)
    ]
    repeated = [column for column, labels in table.labels.items() if len(set(labels)) <= most]
    return [column for column in plain + named if column in table.labels] + numbered + repeated


def _from_headings(roles: list[str], table: Table, headings: list[str], geometry: Geometry) -> None:
    for role in (*LINES, *MAP, "z"):
        columns = [column for column in table.numeric if role_of(headings[column]) == role]
        if len(columns) > 1:
            # The plain word wins: "Inline" over "Line", and the survey's own domain over the other.
            plain = [column for column in columns if headings[column].lower() == role]
            in_domain = [column for column in columns if domain_of(headings[column]) == geometry.domain]
            # Petrel's typed attributes, such as "FLOAT,TWT auto", only annotate the picks in Z.
            untyped = [column for column in in_domain if not headings[column].startswith("FLOAT,")]
            columns = sorted({*plain, *untyped}) or in_domain or columns
        if len(columns) > 1:
            rivals = " and ".join(repr(headings[column]) for column in columns[:2])
            raise AmbiguousHorizon(f"Both {rivals} could be {role}.", columns=tuple(roles))
        if columns:
            roles[columns[0]] = role
    if not (set(LINES) <= set(roles) or set(MAP) <= set(roles)):
        raise AmbiguousHorizon("The position columns do not hold numbers.", columns=tuple(roles))


def _is_whole(values: NDArray[np.float64]) -> bool:
    finite = values[np.isfinite(values)]
    return bool((finite == np.round(finite)).all())


def _position(
    sample: NDArray[np.float64], roles: tuple[str, str], columns: tuple[int, int], geometry: Geometry
) -> _Position:
    pair = sample[:, list(columns)].T
    if roles == LINES and not _is_whole(pair):
        return _Position(0, roles, columns)
    indices = trace_indices(pair, roles, geometry)
    rows, crosslines = np.round(indices[:, inside(indices, geometry)])
    return _Position(len(np.unique(rows * geometry.shape[1] + crosslines)), roles, columns)


def _positions_from_values(
    roles: list[str], sample: NDArray[np.float64], numeric: list[int], geometry: Geometry, notes: list[str]
) -> None:
    pairs = list(pairwise(numeric))
    usual, swapped = (
        [
            _position(sample, kind, (pair[order], pair[1 - order]), geometry)
            for pair in pairs
            for kind in (LINES, MAP)
        ]
        for order in (0, 1)
    )
    # Ties go to the usual order, and to the leftmost columns.
    best = max(usual + swapped, key=lambda position: position.traces)
    if not best.traces:
        for column, role in zip(
            numeric, (*(LINES if _is_whole(sample[:, numeric[:2]]) else MAP), "z"), strict=False
        ):
            roles[column] = role
        raise AmbiguousHorizon(
            f"No two columns fall in the survey, which has {extent(geometry)}. "
            "The horizon may belong to another survey.",
            columns=tuple(roles),
        )
    chosen = [best]
    others = [
        each for each in usual if each.roles != best.roles and not set(each.columns) & set(best.columns)
    ]
    if len(numeric) >= 5 and others:
        second = max(others, key=lambda position: position.traces)
        if 2 * second.traces > best.traces:
            chosen.append(second)
    if len(numeric) >= 5 and len(chosen) == 1 and best.roles == LINES and geometry.georeferenced:
        chosen += _coordinates_of(best, sample, others, geometry, roles)
    for position in chosen:
        roles[position.columns[0]], roles[position.columns[1]] = position.roles
    if len(chosen) == 2:
        return
    first, last = sorted(column + 1 for column in best.columns)
    rivals = [each for each in usual if each != best and set(each.columns) == set(best.columns)]
    if any(2 * rival.traces > best.traces for rival in rivals):
        raise AmbiguousHorizon(
            f"Columns {first} and {last} fall in the survey in more than one way.",
            columns=tuple(roles),
        )
    mirror = _position(sample, best.roles, (best.columns[1], best.columns[0]), geometry)
    if best in swapped or mirror.traces == best.traces:
        notes.append(f"Columns {first} and {last} were taken as {roles[first - 1]} and {roles[last - 1]}.")


def _coordinates_of(
    lines: _Position,
    sample: NDArray[np.float64],
    others: list[_Position],
    geometry: Geometry,
    roles: list[str],
) -> list[_Position]:
    """The x and y that go with what look like line numbers, but may only count the nodes of another grid."""
    for other in others:
        steps = _grid_steps(sample[:, [*lines.columns, *other.columns]])
        if steps is None:
            continue
        if other.traces:
            return [other]
        spacing = np.hypot(*steps.T) * (geometry.inlines.step, geometry.crosslines.step)
        # In another projection or unit, the survey's own lines still have its bin size.
        if not any(np.allclose(spacing * size, geometry.bin_metres, rtol=0.02) for size in METRES.values()):
            roles[lines.columns[0]], roles[lines.columns[1]] = LINES
            raise AmbiguousHorizon(
                f"Columns {lines.columns[0] + 1} and {lines.columns[1] + 1} could be line numbers, but the x "
                f"and y in columns {other.columns[0] + 1} and {other.columns[1] + 1} lie on another grid, "
                "outside the survey.",
                columns=tuple(roles),
            )
    return []


def _grid_steps(rows: NDArray[np.float64]) -> NDArray[np.float64] | None:
    """If the last two columns lie on a rectangular grid that the first two count, its step for each."""
    rows = rows[(np.abs(rows) < 1e9).all(axis=1)]
    if len(rows) < 6:
        return None
    counters, places = np.hsplit(rows - rows.mean(axis=0), 2)
    steps, _, rank, _ = np.linalg.lstsq(counters, places, rcond=None)
    spacing = np.hypot(*steps.T)
    is_square = abs(steps[0] @ steps[1]) < 0.05 * spacing.prod()
    fits = np.abs(counters @ steps - places).max() < 0.25 * spacing.min()
    return steps if rank == 2 and is_square and fits else None


def _z_from_values(
    roles: list[str], sample: NDArray[np.float64], numeric: list[int], geometry: Geometry, notes: list[str]
) -> None:
    placed = max(column for column in numeric if roles[column] != "skip")
    free = [column for column in numeric if roles[column] == "skip" and np.isfinite(sample[:, column]).any()]
    after_y = roles.index("y") + 1 if "y" in roles else None
    free = [column for column in free if column > placed or column == after_y] or free
    if not free:
        raise AmbiguousHorizon("No column is left for z.", columns=tuple(roles))
    fits = {column: best_fit(without_nulls(sample[:, column], None, []), geometry) for column in free}
    fitting = [column for column in free if fits[column].share > 0.5] or free
    first, *others = fitting
    roles[first] = "z"
    # Exports put z first and attributes after it; only a second column just like it raises a doubt.
    alike = [column for column in others if fits[column].unit == fits[first].unit]
    if others and (_is_whole(sample[:, first]) or not all(_is_whole(sample[:, column]) for column in alike)):
        raise AmbiguousHorizon(
            f"Column {first + 1} or column {(alike or others)[0] + 1} could be z.",
            columns=tuple(roles),
        )
    if len(free) > 1:
        notes.append(f"Column {first + 1} was taken as z.")


def extent(geometry: Geometry) -> str:
    rows, columns = geometry.shape[0] - 1, geometry.shape[1] - 1
    x, y = geometry.to_map([0, 0, rows, rows], [0, columns, 0, columns])
    inlines, crosslines = geometry.inlines, geometry.crosslines
    return (
        f"inlines {inlines.start:.10g} to {inlines.last:.10g}, crosslines {crosslines.start:.10g} to "
        f"{crosslines.last:.10g}, x {x.min():.0f} to {x.max():.0f} and y {y.min():.0f} to {y.max():.0f}"
    )
