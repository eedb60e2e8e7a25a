"""LAS 1.2 and 2.0 logs, through lasio."""

import io
import logging
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from seisviz.formats.text.headings import unit_of
from seisviz.formats.text.numbers import to_number
from seisviz.formats.text.statements import map_unit_of
from seisviz.survey.errors import SeisvizError

from .headings import role_of
from .pieces import Piece
from .tables import NULLS
from .writing import MADE_UP

_X = ("X", "XCOORD", "XWELL", "X_COORD", "XLOC", "X_LOC", "EAST", "EASTING", "UTMX", "UTME", "SURFX")
_Y = ("Y", "YCOORD", "YWELL", "Y_COORD", "YLOC", "Y_LOC", "NORTH", "NORTHING", "UTMY", "UTMN", "SURFY")
_DATUMS = ("EREF", "EKB", "KB", "RKB", "EDF", "DF", "ERT", "RT", "ELEV", "ELZ")
_MEASURED_FROM = {
    r"d\.?f|floor": ("EDF", "DF"),
    r"g\.?l|ground": ("EGL", "GL"),
    r"k\.?b|kelly": ("EKB", "KB"),
}


def is_las(lines: Sequence[str]) -> bool:
    return any(re.match(r"\s*~[VW]", line, re.IGNORECASE) for line in lines[:200])


def read_las(lines: Sequence[str], path: Path, notes: list[str]) -> Piece:
    las = _parsed(lines, path.name)
    index, *curves = las.curves
    role = role_of(index.original_mnemonic)
    if role in ("twt", "owt", "time", "tvd", "tvdss") or unit_of(index.unit) in ("ms", "s"):
        index = next((curve for curve in curves if role_of(curve.original_mnemonic) in ("md", "depth")), None)
        if index is None:
            raise SeisvizError(
                f"{path.name} is indexed by {las.curves[0].mnemonic}. Export it against measured depth."
            )
        curves = [curve for curve in las.curves if curve is not index]
    header: dict[str, list[Any]] = {}
    for item in [*las.well, *las.params]:
        header.setdefault(item.original_mnemonic.upper(), []).append(item)
    piece = Piece(path, "logs", _well_name(lines, header), notes=notes, made_up=MADE_UP in las.other)
    piece.values["md"] = _numbers(index, path.name)
    for unit in index.unit, *(item.unit for item in header.get("STRT", [])):
        if length := _length_unit(unit):
            piece.units.setdefault("length", length)
    for curve in curves:
        if curve.data.dtype.kind != "f" and all(to_number(str(cell)) is None for cell in curve.data[:50]):
            notes.append(f"{curve.mnemonic} of {path.name} is text, and was left out.")
            continue
        name, values = curve.mnemonic, _numbers(curve, path.name)
        piece.logs[name], piece.log_units[name] = values, curve.unit
        if (role := role_of(name)) in ("twt", "owt") and np.isfinite(values).sum() > 1:
            piece.values[role], piece.units[role] = values, unit_of(curve.unit) or ""
    _read_position(piece, header)
    return piece


def _parsed(lines: Sequence[str], file: str) -> Any:
    import lasio

    # Its remarks on what it forgave would reach the terminal.
    logging.getLogger("lasio").setLevel(logging.ERROR)
    starts = [n for n, line in enumerate(lines) if line.lstrip().upper().startswith("~A")]
    text = "\n".join(line for n, line in enumerate(lines) if n not in starts[:-1] and line.strip())
    try:
        las = lasio.read(io.StringIO(text), mnemonic_case="preserve", ignore_header_errors=True)
    except MemoryError:
        raise
    except Exception as error:  # lasio raises all sorts
        cause = (str(error).strip().splitlines() or ["it is damaged"])[-1][:200]
        raise SeisvizError(f"Cannot read {file} as LAS: {cause}. Export it again as LAS 2.0.") from error
    if not starts or not las.curves or not len(las.curves[0].data):
        raise SeisvizError(f"{file} holds no log readings. Export it again as LAS 2.0.")
    if "WRAP" not in las.version or str(las.version["WRAP"].value).upper() != "YES":
        declared = sum(bool(curve.original_mnemonic) for curve in las.curves)
        for number, line in enumerate(lines[starts[-1] + 1 :], starts[-1] + 2):
            count = len(re.findall(r'"[^"]*"|-?[^\s-]+(?:(?<=[eE])-\d+)?', line))
            if count > 1 and count != declared and _is_plain_row(line):
                raise SeisvizError(
                    f"Line {number} of {file} has {count} values for {declared} curves. Correct or remove it."
                )
    return las


def _is_plain_row(line: str) -> bool:
    return bool(re.fullmatch(r"[-+\d.eE\s]+", line))


def _well_name(lines: Sequence[str], header: dict[str, list[Any]]) -> str | None:
    for key in "WELL", "UWI":
        for item in header.get(key, []):
            # lasio reads the name 007 as a number.
            written = re.search(rf"^\s*{key}\s*\.\s+(\d[\d._]*)\s*:", "\n".join(lines[:200]), re.MULTILINE)
            if name := written[1] if written else " ".join(str(item.value).split()):
                return name
    return None


def _numbers(curve: Any, file: str) -> Any:
    values = curve.data
    if values.dtype.kind != "f":
        values = [to_number(str(cell)) for cell in values]
        if None in values:
            row = values.index(None)
            raise SeisvizError(
                f"Row {row + 1} of {file} has {str(curve.data[row])!r} for {curve.mnemonic}. Give a number."
            )
    values = np.array(values, float)
    return np.where(np.isin(values, NULLS) | np.isinf(values), np.nan, values)


def _length_unit(text: str) -> str | None:
    return "ft" if text.strip().upper() == "F" else map_unit_of(text.lower())


def _read_position(piece: Piece, header: dict[str, list[Any]]) -> None:
    def take(role: str, keys: tuple[str, ...]) -> None:
        for item in (item for key in keys for item in header.get(key, [])):
            written, _, unit = str(item.value).partition(" ")
            number = to_number(written)
            if number is not None and np.isfinite(number) and number not in NULLS:
                piece.values[role] = np.array([number])
                if length := _length_unit(item.unit) or _length_unit(unit):
                    piece.units[role] = length
                return

    def said(*keys: str) -> str:
        return " ".join(f"{item.value}" for key in keys for item in header.get(key, [])).lower()

    origin = said("LMF", "DREF")
    preferred = next((keys for words, keys in _MEASURED_FROM.items() if re.search(words, origin)), ())
    take("datum", (*preferred, *_DATUMS))
    take("head_x", _X)
    take("head_y", _Y)
    for axis in "xy":
        match = re.search(rf"\b{axis}\s*[=:]\s*(-?\d+\.?\d*)", said("LOC", "LOC1", "LOC2"))
        if match:
            piece.values.setdefault(f"head_{axis}", np.array([float(match[1])]))
    # Programs write zeros for a position that they do not know.
    if not all(piece.values.get(role, np.zeros(1))[0] for role in ("head_x", "head_y")):
        piece.values.pop("head_x", None)
        piece.values.pop("head_y", None)
