"""Writing faults as surfaces, as sticks, or as a table with a row for each."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from seisviz.survey.errors import SeisvizError
from seisviz.survey.fault import Fault
from seisviz.survey.files import PathLike, refuse_to_replace, replacing
from seisviz.survey.progress import check_cancelled

from ..text.writing import write_csv
from .sticks import charisma_lines, opendtect_lines
from .tsurf import tsurf_lines

FORMATS = {".ts": "GOCAD TSurf", ".txt": "Charisma sticks", ".dat": "OpendTect sticks", ".csv": "Table"}
_LINES = {".ts": tsurf_lines, ".txt": charisma_lines, ".dat": opendtect_lines}


def check_target(path: PathLike, sources: Iterable[PathLike], overwrite: bool) -> None:
    path = Path(path)
    if path.suffix.lower() not in FORMATS:
        endings = ", ".join(f"{suffix} ({name})" for suffix, name in FORMATS.items())
        raise SeisvizError(f"Cannot write faults as {path.name}. End the name with {endings}.")
    if not path.parent.is_dir():
        raise SeisvizError(f"The folder {path.parent} does not exist. Create it, or choose another.")
    refuse_to_replace(path, sources)
    if path.exists() and not overwrite:
        raise SeisvizError(f"{path} already exists. Choose another name, or allow it to be overwritten.")


def write_faults(faults: Sequence[Fault], path: PathLike, overwrite: bool = False) -> None:
    if not all(isinstance(each, Fault) for each in faults):
        raise SeisvizError("A file of faults holds nothing else. Export the other things separately.")
    check_target(path, {source for fault in faults for source in fault.paths}, overwrite)
    suffix = Path(path).suffix.lower()
    if suffix == ".csv":
        write_csv(path, table_headings(faults[0].geometry.z_unit), map(table_row, faults))
        return
    with (
        replacing(path) as temporary,
        temporary.open("w", encoding="utf-8", errors="replace", newline="\n") as file,
    ):
        for line in _LINES[suffix](faults):
            check_cancelled()
            file.write(line + "\n")


def table_headings(z_unit: str) -> list[str]:
    return [
        *("Name", "Strike", "Dip", "Dip azimuth", "Length (m)", "Area (m2)"),
        *(f"Median throw ({z_unit})", f"Largest throw ({z_unit})", "Likelihood"),
        *("Inline", "Crossline", f"Top ({z_unit})", f"Base ({z_unit})", "X", "Y"),
    ]


def table_row(fault: Fault) -> list[Any]:
    """The position is that of its middle."""
    numbers = [
        *(fault.strike, fault.dip, fault.dip_azimuth, fault.length, fault.area, *fault.throws),
        *(fault.mean_likelihood, *fault.points[:, :2].mean(axis=0)),
        *(fault.points[:, 2].min(), fault.points[:, 2].max()),
        *fault.geometry.to_map(*fault.indices[:, :2].mean(axis=0)),
    ]
    return [fault.name, *(round(float(number), 2) for number in numbers)]
