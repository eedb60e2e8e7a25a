"""Fault sticks, a point to a row.

Charisma: INLINE-, inline, crossline, x, y, z, the fault's name, the stick's number.
OpendTect: [the fault's name], x and y or inline and crossline, z, the stick's number, [the point's].
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from seisviz.survey.errors import SeisvizError
from seisviz.survey.fault import Fault, to_indices
from seisviz.survey.fault_sticks import sticks_of

from ..text.headings import domain_of, heading_cells, unit_of, words_of
from ..text.layout import Layout, count_numbers, find_layout, is_content, rejoined, split
from ..text.lines import damaged
from ..text.numbers import to_number
from ..text.records import from_text
from ..text.statements import Statements, map_unit_of, read_statements
from .drafts import LARGEST_NUMBER, Draft

_CHARISMA = re.compile(r"(?i)(?:in|x|cross)line ?-?(\d*)")
_TOTALS = re.compile(r"(?i)\W*(grand )?totals?\W*?[\t,; ][-\d\t,; ]")
_OPEN_QUOTE = re.compile(r'(^|[ \t,;|])"[^"]*$')
_ROLES = {
    "x": "x easting",
    "y": "y northing",
    "z": "z twt time depth tvdss",
    "inline": "inline inl il",
    "crossline": "crossline crl xline xl",
    "node": "node knot point",
    "stick": "stick",
    "name": "name fault",
}
_Row = dict[str, str]


class _Point(NamedTuple):
    place: tuple[float, ...]
    lines: tuple[float, ...]
    node: float


def read_sticks(lines: Sequence[str], file: str) -> list[Draft]:
    lines = [line.replace("\u00a0", " ") if line.startswith("INLINE") else line for line in rejoined(lines)]
    if not (layout := find_layout(lines)):
        return []
    faults: dict[str, dict[float, list[_Point]]] = {}
    preamble: list[str] = []
    headings: dict[str, tuple[int, str]] = {}
    columns, footer = None, None
    for number, line in enumerate(lines, 1):
        if line.count('"') % 2 and is_content(line) and _OPEN_QUOTE.search(line):
            raise damaged(file, number, line, "opens a quote that it does not close")
        fields = _fields(line, layout) if is_content(line) and not _TOTALS.match(line) else []
        starts = bool(fields and _CHARISMA.fullmatch(fields[0]) and count_numbers(fields))
        if count_numbers(fields) < (2 if faults else 3) and not starts:
            if not faults:
                preamble.append(line)
                headings = _headings(line, layout) or headings
            elif fields and line not in preamble:
                if re.match(r"\W*\d", line) or len(fields) == 1 and _CHARISMA.match(fields[0]):
                    raise damaged(file, number, line, "is cut short")
                footer = footer or (number, line)
            continue
        if footer:
            raise damaged(file, *footer, "is not a point of a stick")
        row = _by_position(fields, layout) if starts or not headings else _by_heading(line, layout, headings)
        values = {role: to_number(text, layout.decimal) for role, text in row.items() if role != "name"}
        numbers = {
            role: each for role, each in values.items() if each is not None and abs(each) < LARGEST_NUMBER
        }
        columns = columns or set(row)
        if "stick" not in row or len(numbers) < len(values) or set(row) != columns or numbers["stick"] % 1:
            if not (
                faults
                or starts
                or headings
                or count_numbers(fields[:2])
                or len(fields) == len(layout.is_text)
            ):
                preamble, columns = [*preamble, line], None  # a title with a date in it
                continue
            raise damaged(file, number, line, "is not a position, a z and a stick's number like the others")
        on_lines = tuple(numbers[role] for role in ("inline", "crossline") if role in numbers)
        place = (numbers["x"], numbers["y"]) if "x" in numbers else on_lines
        stick = faults.setdefault(from_text(row.get("name", "")), {}).setdefault(numbers["stick"], [])
        stick.append(_Point((*place, numbers["z"]), on_lines, numbers.get("node", 0)))
    if footer and count_numbers(_fields(footer[1], layout)) and len(_fields(footer[1], layout)) == 2:
        raise damaged(file, *footer, "is cut short")
    stated = _stated(headings).over(read_statements(preamble))
    return [
        _draft(name or stated.name or "", list(sticks.values()), stated) for name, sticks in faults.items()
    ]


def _fields(line: str, layout: Layout) -> list[str]:
    fields = split(re.sub(r"\s+#\s.*", "", line), layout.separator)
    while fields and not fields[-1]:
        fields.pop()
    return fields[next((place for place, each in enumerate(fields) if each), 0) :]


def _headings(line: str, layout: Layout) -> dict[str, tuple[int, str]]:
    """The column and the heading of each role; none unless they are enough."""
    found: dict[str, tuple[int, str]] = {}
    cells = heading_cells(line, layout.separator)
    for column, cell in enumerate(cells):
        roles = (role for role, words in _ROLES.items() if set(words.split()) & set(words_of(cell)))
        found.setdefault(next(roles, ""), (column, cell))
    found.pop("", None)
    is_placed = {"x", "y"} <= set(found) or {"inline", "crossline"} <= set(found)
    # Split at spaces, "Stick index" would pass for two columns.
    fits = layout.separator != " " or len(cells) == len(layout.is_text)
    return found if fits and is_placed and {"z", "stick"} <= set(found) else {}


def _by_heading(line: str, layout: Layout, headings: dict[str, tuple[int, str]]) -> _Row:
    fields = split(line, layout.separator)
    return {role: fields[column] if column < len(fields) else "" for role, (column, _) in headings.items()}


def _by_position(fields: list[str], layout: Layout) -> _Row:
    if mark := _CHARISMA.fullmatch(fields[0]):
        rest = [mark[1]] * bool(mark[1]) + fields[1:]
        row = dict(zip(("inline", "crossline", "x", "y", "z"), rest, strict=False))
        return row | {"name": " ".join(rest[5:-1]), "stick": rest[-1]} if len(rest) > 6 else {}
    is_number = [to_number(each, layout.decimal) is not None for each in fields]
    last = max(place for place, each in enumerate(is_number) if each) + 1  # a 2D line's name may follow
    named = 0 if is_number[0] and last < 6 else max(last - 5, 1)
    while layout.separator == " " and named < last and not re.match(r"[-+.]?\d", fields[named]):
        named += 1
    row = dict(zip(("x", "y", "z", "stick", "node"), fields[named:last], strict=False))
    return row | ({"name": " ".join(fields[:named])} if named else {})


def _stated(headings: dict[str, tuple[int, str]]) -> Statements:
    x, z = (headings.get(role, (0, ""))[1] for role in "xz")
    return Statements(z_unit=unit_of(z), domain=domain_of(z), xy_unit=map_unit_of(x))


def _draft(name: str, sticks: list[list[_Point]], stated: Statements) -> Draft:
    points = [point for stick in sticks for point in sorted(stick, key=lambda point: point.node)]
    runs = np.split(np.arange(len(points)), np.cumsum([len(stick) for stick in sticks])[:-1])
    lines = np.array([point.lines for point in points]) if len(points[0].lines) == 2 else None
    return Draft(name, np.array([point.place for point in points]), stated, lines, runs)


def _points(faults: Sequence[Fault], space: str) -> Iterator[tuple[str, int, int, list[float]]]:
    """Each point's fault, stick and place in it, then its inline, crossline, z, x and y."""
    names = [space.join(fault.name.replace('"', "'").replace("#", "").split()) or "fault" for fault in faults]
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise SeisvizError(f"Two faults would be written as {twice}, and read back as one. Rename one.")
    for name, fault in zip(names, faults, strict=True):
        for number, stick in enumerate(sticks_of(fault)):
            on_map = fault.geometry.to_map(*to_indices(stick, fault.geometry).T[:2])
            for node, point in enumerate(np.c_[(stick, *on_map)].tolist()):
                yield name, number, node, point


def charisma_lines(faults: Sequence[Fault]) -> Iterator[str]:
    for name, stick, _, (inline, crossline, z, x, y) in _points(faults, "_"):
        yield f"INLINE- {inline:7.0f} {crossline:6.0f} {x:15.5f} {y:15.5f} {z:15.5f} {name} {stick + 1}"


def opendtect_lines(faults: Sequence[Fault]) -> Iterator[str]:
    for name, stick, node, (_, _, z, x, y) in _points(faults, " "):
        yield f'"{name}"\t{x:.3f}\t{y:.3f}\t{z:.4f}\t{stick}\t{node}'
