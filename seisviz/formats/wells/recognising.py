"""Telling from its first bytes whether a dropped file is about wells, and not a horizon or faults."""

from contextlib import suppress
from itertools import islice
from pathlib import Path

import numpy as np

from seisviz.formats.text.lines import marked_encoding, read_bytes
from seisviz.formats.text.numbers import to_number
from seisviz.formats.text.records import Records, read_records
from seisviz.survey.errors import SeisvizError

from .headings import VOCABULARY, kind_of, role_of
from .las import is_las
from .tables import evident_headings

_FILES_TRIED, _HEAD_BYTES = 40, 8192
_OUR_ROLES = {"well", "md", "inclination", "datum", "td", "owt", "dx"}


def holds_wells(path: Path, head: bytes) -> bool:
    if not path.is_dir():
        return path.suffix.lower() in (".las", ".dev") or _is_well_text(head)
    with suppress(OSError, SeisvizError):
        files = (each for each in islice(path.rglob("*"), 10 * _FILES_TRIED) if each.is_file())
        return any(holds_wells(each, read_bytes(each, _HEAD_BYTES)) for each in islice(files, _FILES_TRIED))
    return False


def _is_well_text(head: bytes) -> bool:
    text = head.decode(marked_encoding(head) or "utf-8-sig", "replace")
    if "\0" in text or text.lstrip().startswith(("{", "GOCAD")):
        return False
    lines = text.splitlines()[: -1 if len(head) >= _HEAD_BYTES else None]
    if is_las(lines) or evident_headings(lines):
        return True
    try:
        records = read_records(lines, "", VOCABULARY._replace(forgiving=True), [])
    except SeisvizError:
        return False
    if not records:
        return False
    roles = [role_of(heading) for heading in records.headings]
    kind = kind_of(set(filter(None, roles)))
    if _OUR_ROLES.intersection(roles):
        return True
    if kind == "path":
        return _plunges(records, roles)
    is_gridded = any("line" in heading.lower() or "stick" in heading.lower() for heading in records.headings)
    if "x" in roles and kind:
        names = [row[roles.index("name")] for row in records.rows] if "name" in roles else []
        return not is_gridded and len(set(names)) == len(records.rows)
    return not is_gridded and kind in ("tops", "shots", "fractures")


def _plunges(records: Records, roles: list[str | None]) -> bool:
    """Points of x, y and z are a well's if they start steeply, and do not start again as fault sticks do."""
    vertical = next(role for role in ("tvdss", "z", "tvd", "depth") if role in roles)
    places = [roles.index(role) for role in ("x", "y", vertical)]
    points = np.array([[to_number(row[place]) for place in places] for row in records.rows], float)
    legs = np.diff(points, axis=0)
    if not len(legs) or not np.hypot(*legs[0, :2]) < 0.3 * abs(legs[0, 2]):
        return False
    return bool((legs[:, 2] * np.sign(legs[0, 2]) > -0.2 * np.hypot(*legs[:, :2].T)).all())
