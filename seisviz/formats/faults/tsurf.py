"""GOCAD TSurf: any number of triangulated surfaces, with properties at their vertices."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np

from seisviz.survey.errors import SeisvizError
from seisviz.survey.fault import Fault

from ..text.headings import unit_of
from ..text.layout import tidy_label
from ..text.lines import damaged
from ..text.numbers import to_number
from ..text.statements import Statements, map_unit_of
from .drafts import LARGEST_NUMBER, Draft

PROPERTIES = ("throw", "likelihood")
_NULL = -99999
_OTHER_RECORDS = ("TFACE", "BSTONE", "BORDER")


class _Surface:
    """Takes one line at a time, and raises ValueError with the cause if it is damaged."""

    def __init__(self) -> None:
        self.name, self.stated = "", Statements()
        self.places: dict[int, int] = {}
        self.points: list[list[float]] = []
        self.values: list[list[float]] = []
        self.triangles: list[list[int]] = []
        self.lists: dict[str, list[str]] = {}
        self.block = ""

    def take(self, line: str) -> None:
        key, *fields = line.split()
        key = key.upper()
        if key in ("VRTX", "PVRTX"):
            numbers = [to_number(each) for each in fields[1:4]]
            point = [each for each in numbers if each is not None and abs(each) < LARGEST_NUMBER]
            if len(point) < 3:
                raise ValueError("is not a vertex number followed by x, y and z")
            self._add(fields[0], point, [each for each in map(to_number, fields[4:]) if each is not None])
        elif key in ("ATOM", "PATOM"):
            (place,) = self._known(fields[1:2], 1)
            self._add(fields[0], self.points[place], self.values[place])
        elif key == "TRGL":
            self.triangles.append(self._known(fields, 3))
        elif self.block or "{" in line or key == "HDR":
            self._heading(line)
        elif key == "ZPOSITIVE" and fields:
            self.stated = self.stated._replace(positive="up" if "elev" in fields[0].lower() else "down")
        elif key == "AXIS_UNIT" and len(fields) == 3:
            self.stated = self.stated._replace(xy_unit=map_unit_of(fields[0]), z_unit=unit_of(fields[2]))
        elif self.points and key not in _OTHER_RECORDS and not re.fullmatch(r"[A-Z_*]{6,}", key):
            raise ValueError("is neither a vertex nor a triangle")
        else:
            self.lists[key] = [each.strip('"').lower() for each in fields]

    def _heading(self, line: str) -> None:
        block = self.block or re.split(r"[\s{]", line)[0].upper()
        if block in ("HEADER", "HDR") and (named := re.search(r"(?i)(?:^|\{|^HDR)\s*name\s*[:=](.*)", line)):
            self.name = tidy_label(named[1] if self.block else named[1].rstrip("} ")).strip('"')
        is_closed = block == "HDR" or bool(self.block) + line.count("{") <= line.count("}")
        self.block = "" if is_closed else block

    def _add(self, number: str, point: list[float], values: list[float]) -> None:
        if not number.isdecimal() or int(number) in self.places:
            raise ValueError("needs a vertex number that no other has")
        self.places[int(number)] = len(self.points)
        self.points.append(point)
        self.values.append(values)

    def _known(self, fields: list[str], count: int) -> list[int]:
        if len(fields) != count or not all(each.isdecimal() for each in fields):
            raise ValueError(f"does not name {count} vertices")
        if any(int(each) not in self.places for each in fields):
            raise ValueError("names a vertex that was not given")
        return [self.places[int(each)] for each in fields]

    def draft(self) -> Draft:
        draft = Draft(self.name, np.array(self.points), self.stated, triangles=self.triangles)
        names, nulls = self.lists.get("PROPERTIES", []), self.lists.get("NO_DATA_VALUES", [])
        sizes = [int(each) if each.isdecimal() else 1 for each in self.lists.get("ESIZES", [])]
        for place, name in enumerate(names):
            if name in PROPERTIES:
                column = sum(sizes[:place]) if sizes else place
                values = np.array([row[column] if column < len(row) else math.nan for row in self.values])
                null = to_number(nulls[place]) if place < len(nulls) else _NULL
                known = (values != null) & (np.abs(values) < LARGEST_NUMBER)
                draft.properties[name] = np.where(known, values, np.nan)
        return draft


def read_tsurf(lines: Sequence[str], file: str, notes: list[str]) -> list[Draft]:
    drafts, surface, is_other = [], None, False
    for number, line in enumerate(map(str.strip, lines), 1):
        if not line or line.startswith("#"):
            continue
        if kind := re.match(r"(?i)GOCAD\s+(\w+)", line):
            if surface:
                raise damaged(file, number, line, "starts an object before the last one's END")
            is_other = kind[1].lower() != "tsurf"
            surface = None if is_other else _Surface()
            notes += [f"A {kind[1]} at line {number} was skipped: only surfaces are read."] * is_other
        elif surface and line.upper() == "END":
            drafts += [surface.draft()] if surface.points else []
            surface = None
        elif surface:
            try:
                surface.take(line)
            except ValueError as cause:
                raise damaged(file, number, line, str(cause)) from None
        elif not is_other and re.match(r"P?VRTX|TRGL", line):
            raise damaged(file, number, line, "lies outside any surface")
    if surface:
        last = len(lines) - (not lines[-1])
        raise SeisvizError(f"{file} stops at line {last}, before the surface's END. Copy or export it again.")
    return drafts


def tsurf_lines(faults: Sequence[Fault]) -> Iterator[str]:
    for fault in faults:
        geometry = fault.geometry
        yield f"GOCAD TSurf 1\nHEADER {{\nname: {tidy_label(fault.name)}\n}}"
        yield 'GOCAD_ORIGINAL_COORDINATE_SYSTEM\nNAME Default\nAXIS_NAME "X" "Y" "Z"'
        yield f'AXIS_UNIT "{geometry.map_unit}" "{geometry.map_unit}" "{geometry.z_unit}"'
        yield "ZPOSITIVE Depth\nEND_ORIGINAL_COORDINATE_SYSTEM"
        yield f"PROPERTIES throw likelihood\nNO_DATA_VALUES {_NULL} {_NULL}\nESIZES 1 1"
        yield f"UNITS {geometry.z_unit} unitless\nTFACE"
        values = np.nan_to_num([fault.throw, fault.likelihood], nan=_NULL)
        rows = np.c_[(*geometry.to_map(*fault.indices.T[:2]), fault.points[:, 2], *values)]
        for number, (x, y, z, throw, likelihood) in enumerate(rows.tolist(), 1):
            yield f"PVRTX {number} {x:.3f} {y:.3f} {z:.4f} {throw:.6g} {likelihood:.5g}"
        yield from (f"TRGL {a} {b} {c}" for a, b, c in (fault.triangles + 1).tolist())
        yield "END"
