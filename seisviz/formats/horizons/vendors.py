"""Point formats with a fixed meaning for each column: Charisma, IESX and our own."""

import re
from collections.abc import Sequence

from seisviz.survey.errors import SeisvizError

from ..text.table import Table, read_table
from .foreign import CURE

SIGNATURE = "# seisviz horizon"
VERSION = 1
_HEADER_LINES = 200
_CHARISMA = re.compile(r"\s*INLINE\s*[:-]?\s*(\S+?)\s*XLINE\s*[:-]?\s*", re.IGNORECASE)
_REAL = r"-?\d*[.,]\d+(?:[eE][-+]\d\d)?"
_IESX_PROFILE = re.compile(r"\s*PROFILE\s+(.*?)\s*TYPE\s.*?(?:\b(m|ft)\s+)??(\bms|\bs|\bm|\bft)?\s*$")
_IESX_POINT = re.compile(rf"(?:EOD)?\s*({_REAL})\s*({_REAL})\s+\d+\s+\d+\s*({_REAL})(.*)")
_IESX_LINES = re.compile(rf"\s*{_REAL}\s*({_REAL}).*\s([IX])\s*(\d+)\b")


def read_points(lines: Sequence[str], file: str, notes: list[str]) -> Table:
    head = lines[:_HEADER_LINES]
    if any(re.match(r"\s*PROFILE\s.*\sTYPE\s", line) for line in head):
        return _iesx(lines, file, notes)
    if any((match := _CHARISMA.match(line)) and match[1][-1].isdigit() for line in head):
        table = read_table([_CHARISMA.sub(r"\1 ", line) for line in lines], file, notes, CURE, titled=False)
        if table.width == 5:
            table.headings = ["Inline", "Crossline", "X", "Y", "Z"]
        return table
    return read_table(lines, file, notes, CURE)


def _iesx(lines: Sequence[str], file: str, notes: list[str]) -> Table:
    """Rewrites each point as a plain row. Each line gives one, if only a blank, so that line numbers hold."""
    rows, name = [], ""
    for line in lines:
        row = ""
        if profile := _IESX_PROFILE.match(line):
            name, row = profile[1].replace('"', ""), f"# XY unit: {profile[2]}; Z unit: {profile[3]}"
        elif point := _IESX_POINT.match(line):
            numbers = ["", ""]
            if numbered := _IESX_LINES.match(point[4]):
                numbers = [numbered[3], numbered[1]][:: 1 if numbered[2] == "I" else -1]
            # The mark keeps a name such as 100 from being read as a number.
            row = "\t".join([*point.groups()[:3], *numbers, f'"={name}"'])
        rows.append(row)
    table = read_table(rows, file, notes, CURE)
    table.labels[5] = [label[1:] for label in table.labels[5]]
    table.first_rows = [[*row[:5], row[5][1:]] for row in table.first_rows]
    table.headings = ["X", "Y", "Z", "Inline", "Crossline", "Name"]
    return table


def is_ours(lines: Sequence[str], file: str) -> bool:
    signature = re.match(rf'"?{SIGNATURE} (\d{{1,9}})', lines[0])
    if signature and int(signature[1]) > VERSION:
        raise SeisvizError(f"{file} was written by a newer seisviz. Upgrade seisviz to open it.")
    return bool(signature)
