"""Well tables, of one well or many, as pieces."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from seisviz.formats.text.headings import unit_of, words_of
from seisviz.formats.text.layout import is_content
from seisviz.formats.text.numbers import decimal_mark, to_number
from seisviz.formats.text.records import Records, from_text, read_records
from seisviz.formats.text.statements import map_unit_of, read_statements
from seisviz.survey.errors import SeisvizError
from seisviz.survey.well_path import Doubles

from .headings import DEPTHS, NAMES, TIMES, VOCABULARY, kind_of, role_of
from .options import WellOptions, WellQuestion
from .pieces import Piece

NULLS = (-999.25, -999.0, -9999.0, -99999.0, -999.99)
_STATED = {"x": "head_x", "y": "head_y", "datum": "datum"}
_PAIR = re.compile(
    r"([^\W\d][^:=,;\t]*?)\s*(\([^)]*\))?\s*(?:[:=][\s,;]*|[,;\t]+\s*)([^\t;]+?)(?=$|[\t;]|,\s|,\D|\s+\w+\s*[:=])"
)
_QUANTITY = re.compile(r"([-+]?\d[\d.,]*(?:[eE][-+]?\d+)?)(.*)")


def read_table_pieces(
    lines: Sequence[str], path: Path, options: WellOptions, notes: list[str]
) -> list[Piece]:
    file = path.name
    records = read_records(lines, file, VOCABULARY, notes)
    if not records and (headings := options.get("columns", file) or evident_headings(lines)):
        records = read_records(lines, file, VOCABULARY, notes, headings)
        notes.append(f"{file} has no headings; its columns were read as {', '.join(headings)}.")
    if not records or not records.rows:
        first = next((line for line in lines[:300] if is_content(line) and re.search(r"\d", line)), None)
        if first is None:
            raise SeisvizError(f"{file} holds no rows of well data. Check that it is the right file.")
        raise WellQuestion(
            f"{file} has no headings that say what its columns hold; it begins {first.strip()[:60]!r}.",
            "columns",
            file,
        )
    return _Table(records, path, options, notes).pieces()


def evident_headings(lines: Sequence[str]) -> tuple[str, ...]:
    """For a table without any; none if it could be several things."""
    return _bare_tops(lines) or _bare_survey(lines)


def _bare_survey(lines: Sequence[str]) -> tuple[str, ...]:
    """Growing depths, beside an angle that starts upright and changes gently, and then a bearing."""
    rows = [re.split(r"[\s,;]+", line.strip()) for line in lines[:300] if is_content(line)]
    if len(rows) < 3 or any(len(row) != 3 for row in rows):
        return ()
    md, tilt, turn = np.array([list(map(to_number, row)) for row in rows], float).T
    with np.errstate(invalid="ignore"):
        is_gentle = tilt[0] <= 5 and (np.abs(np.diff(tilt)) < np.diff(md) / 3).all()
    are_angles = ((tilt >= 0) & (tilt <= 120) & (turn >= 0) & (turn <= 360)).all()
    return ("md", "inclination", "azimuth") if is_gentle and are_angles else ()


def _bare_tops(lines: Sequence[str]) -> tuple[str, ...]:
    """A name and one number can only be a top."""
    rows = [line.strip() for line in lines[:300] if is_content(line)]
    name, number = r"\"?[^\W\d][^\t,;]*", r"\d+([.,]\d+)?"
    for headings, pattern in (
        (("top", "md"), rf"{name}[\s,;]+{number}"),
        (("md", "top"), rf"{number}[\s,;]+{name}"),
    ):
        if rows and all(
            re.fullmatch(pattern, row) and not re.search(r"\s[\d.]{3,}\s+[\d.]", row) for row in rows
        ):
            return headings
    return ()


class _Table:
    def __init__(self, records: Records, path: Path, options: WellOptions, notes: list[str]) -> None:
        self.records, self.path, self.notes = records, path, notes
        self.cells = list(zip(*records.rows, strict=True))
        self.statements = read_statements(records.preamble)
        self.column: dict[str, int] = {}
        for place, heading in enumerate(records.headings):
            if (role := role_of(heading)) and any(self.cells[place]):
                self.column.setdefault(role, place)
        self.decimal = options.get("decimal", path.name) or self._decimal_mark()

    def pieces(self) -> list[Piece]:
        owner = next((role for role in ("well", "identifier", "name") if role in self.column), None)
        owners = self._texts(owner) if owner else []
        # Under "Name", rows with measured depths are tops even if they carry x and y.
        are_tops = owner == "name" and "md" in self.column and not self.column.keys() & {"datum", "td"}
        roles = set(self.column) | ({"top"} if are_tops and "dip" not in self.column else set())
        kind = kind_of(roles, len(set(owners)) == len(owners))
        if kind is None:
            raise SeisvizError(f"The columns of {self.path.name} that matter are empty. Fill them in.")
        if kind == "logs" and not any(any(cells) for cells in self._beside_depths()):
            raise SeisvizError(f"{self.path.name} holds only depths. Fill in its other columns.")
        if kind == "logs" and roles & {"inclination", "azimuth", "dip"} and len(self.cells) < 5:
            raise SeisvizError(
                f"{self.path.name} has the headings {', '.join(self.records.headings)}. A survey needs "
                "depth, inclination and azimuth; fractures need depth, dip and azimuth. Head them so."
            )
        if kind == "heads" and "name" in self.column and "well" not in self.column:
            owner, owners = "name", self._texts("name")
        is_row_number = owner == "identifier" and len(set(owners)) == len(owners)
        if kind != "heads" and (is_row_number or owner == "name" and kind != "path"):
            owner, owners = None, []
        rows: dict[str | None, list[int]] = {}
        well = None
        for row in range(len(self.records.rows)):
            # Spreadsheets often name a well only on its first row.
            well = owners[row] or (None if kind == "heads" else well) if owners else None
            if owners and not well:
                line = self.records.line_numbers[row]
                raise SeisvizError(f"Line {line} of {self.path.name} names no well. Give it a name.")
            rows.setdefault(well, []).append(row)
        return self._split(kind, owner, rows)

    def _split(self, kind: str, owner: str | None, rows: dict[str | None, list[int]]) -> list[Piece]:
        headings = self.records.headings
        column = {role: place for role, place in self.column.items() if role not in NAMES}
        if kind == "heads":
            meant = {"x": "head_x", "y": "head_y", "datum": "datum", "td": "td"}
            meant |= {} if "datum" in column else {"z": "datum"}
            column = {meant[role]: place for role, place in column.items() if role in meant}
        values = {role: self._numbers(place) for role, place in column.items()}
        for role, place in column.items():
            if {"rad", "radians"} & set(words_of(headings[place])):
                values[role] = np.degrees(values[role])
        name, stated, units = self._header()
        units = self._units(column) | units
        is_log = kind == "logs" or kind == "shots" and any(role_of(each) is None for each in headings)
        taken = {self.column.get(owner or ""), *(column.values() if kind != "logs" else ())}
        taken |= {column.get("md", column.get("depth"))}
        others = [place for place, heading in enumerate(headings) if heading and place not in taken]
        extra = {place: self._numbers(place) for place in others if is_log or kind == "heads"}
        names = self._texts("top" if "top" in self.column else "name") if kind == "tops" else []
        pieces = []
        for well, own in rows.items():
            if kind == "heads" and len({tuple(self.records.rows[row]) for row in own}) > 1:
                first, second = (self.records.line_numbers[row] for row in own[:2])
                raise SeisvizError(
                    f"{self.path.name} lists {well} on lines {first} and {second}. Keep one row for each."
                )
            piece = Piece(self.path, kind, well or name, len(rows) > 1, units=units, notes=self.notes)
            piece.values = stated | {role: each[own] for role, each in values.items()}
            piece.places = [self.records.line_numbers[row] for row in own]
            piece.names = [names[row] for row in own if names]
            for place, numbers in extra.items():
                if kind == "heads":
                    text, number = from_text(self.cells[place][own[0]]), float(numbers[own[0]])
                    if (
                        text.endswith("%")
                        and (share := to_number(text[:-1].strip(), self.decimal)) is not None
                    ):
                        piece.columns[headings[place]] = share
                    elif to_number(text) is None or role_of(headings[place]) in NAMES:
                        piece.columns[headings[place]] = text
                    elif not math.isnan(number):
                        piece.columns[headings[place]] = number
                elif np.isfinite(numbers[own]).any() and column.keys() & {"md", "depth"}:
                    parts = re.fullmatch(r"(.+?)\s*[(\[](.*)[)\]]", headings[place])
                    log, unit = parts.groups() if parts else (headings[place], "")
                    piece.logs[log], piece.log_units[log] = numbers[own], unit
            pieces.append(piece)
        return pieces

    def _beside_depths(self) -> list[tuple[str, ...]]:
        known = {self.column.get(role) for role in (*DEPTHS, *NAMES)}
        return [cells for place, cells in enumerate(self.cells) if place not in known]

    def _texts(self, role: str) -> list[str]:
        return [from_text(cell) for cell in self.cells[self.column[role]]]

    def _numbers(self, place: int) -> Doubles:
        numbers = np.array([to_number(cell, self.decimal) for cell in self.cells[place]], float)
        nulls: tuple[float, ...] = (*NULLS, self.statements.null or math.nan)
        role = role_of(self.records.headings[place])
        # An elevation of -999 m among others like it is no null.
        if role in ("z", "tvdss", *TIMES) and (numbers < 0).mean() > 0.5:
            nulls = (NULLS[0], nulls[-1])
        return np.where(np.isin(numbers, nulls) | (np.abs(numbers) > 1e29), np.nan, numbers)

    def _decimal_mark(self) -> str:
        named = {self.column.get(role) for role in NAMES}
        cells = [cell for place, each in enumerate(self.cells) if place not in named for cell in each[:2000]]
        if mark := decimal_mark(cells):
            return mark
        doubtful = next((cell for cell in cells if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", cell)), None)
        if doubtful and self.records.separator != ",":
            question = f"In {self.path.name}, which is the decimal mark? {doubtful} can be read both ways."
            raise WellQuestion(question, "decimal", self.path.name)
        return "."

    def _units(self, column: dict[str, int]) -> dict[str, str]:
        said, headings = self.statements, self.records.headings
        units = {}
        for role, place in column.items():
            if role in ("x", "y", "head_x", "head_y"):
                unit = map_unit_of(headings[place]) or said.xy_unit
            else:
                unit = unit_of(headings[place]) or (said.time_unit if role in TIMES else None)
            if unit:
                units[role] = unit
        text = "\n".join(self.records.preamble)
        phrase = re.search(r"\b(?:depths?|md)\b.*\bin (m|ft|feet|met(?:re|er)s)\b", text, re.IGNORECASE)
        lengths = [*map(units.get, (*DEPTHS, "td")), said.depth_unit, said.z_unit, said.any_unit]
        lengths += [unit_of(phrase[1]) if phrase else None, units.get("datum")]
        if length := next((unit for unit in lengths if unit in ("m", "ft", "km")), None):
            units["length"] = length
        if offsets := re.search(r"DX DY .* IN (m|ft)\w*-UNITS", text):
            units = dict.fromkeys(("dx", "dy"), offsets[1]) | units
        return units

    def _header(self) -> tuple[str | None, dict[str, Doubles], dict[str, str]]:
        """The well's name, head and datum, if the lines above the table state them."""
        name, values, units = None, {}, {}
        for line in self.records.preamble:
            for key, remark, value in _PAIR.findall(line[:500].strip(' \t,;"')):
                role, quantity = role_of(key), _QUANTITY.match(value)
                if role == "well" and re.search(rf"{re.escape(key)}\s*[:=]", line):
                    name = name or from_text(value.strip('" '))
                elif (
                    role in _STATED
                    and quantity
                    and (number := to_number(quantity[1], self.decimal)) is not None
                ):
                    values[_STATED[role]] = np.array([number])
                    if unit := map_unit_of(f"{key} {remark} {quantity[2]}"):
                        units[_STATED[role]] = unit
        return name, values, units
