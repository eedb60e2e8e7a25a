"""Writing logs, and volumes sampled along a well, as LAS or CSV."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seisviz.formats.text.writing import write_csv
from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import PathLike, refuse_to_replace, replacing
from seisviz.survey.well import Well

MADE_UP = "This well is made up."


def write_logs(
    well: Well,
    path: PathLike,
    logs: Mapping[str, ArrayLike] | None = None,
    units: Mapping[str, str] | None = None,
) -> None:
    """`logs` are all at the depths of their "MD". By default they are the well's own."""
    curves = {name: np.asarray(values, float) for name, values in (logs or well.logs).items()}
    if not len(curves.get("MD", ())) or any(each.shape != curves["MD"].shape for each in curves.values()):
        raise SeisvizError(f"{well.name} has no logs to write. Import some, or sample a layer along it.")
    curves, units = {"MD": curves["MD"]} | curves, {**well.units, **(units or {}), "MD": "m"}
    refuse_to_replace(path, well.paths)
    suffix = Path(path).suffix.lower()
    if suffix == ".las":
        _write_las(well, path, curves, units)
    elif suffix == ".csv":
        headings = [f"{name} ({units[name]})" if units.get(name) else name for name in curves]
        rows = np.column_stack(list(curves.values())).tolist()
        write_csv(path, ["Well", *headings], ([well.name, *row] for row in rows))
    else:
        raise SeisvizError(f"Cannot write logs as {Path(path).name}. End the name with .las or .csv.")


def _write_las(well: Well, path: PathLike, curves: dict[str, Any], units: Mapping[str, str]) -> None:
    import lasio

    def one_line(text: str) -> str:
        return " ".join(text.replace(":", " ").split())

    las = lasio.LASFile()
    las.well["WELL"].value, las.well["NULL"].value = one_line(well.name), -999.25
    for key, unit, value, meaning in (
        ("XCOORD", well.map_unit, well.head[0], "Map x of the head"),
        ("YCOORD", well.map_unit, well.head[1], "Map y of the head"),
        ("EREF", "m", well.datum, "Datum above sea level"),
    ):
        las.well[key] = lasio.HeaderItem(key, unit, value, meaning)
    las.other = MADE_UP if well.made_up else ""
    for name, values in curves.items():
        mnemonic = "DEPT" if name == "MD" else re.sub(r"[^\w-]+", "_", name).strip("_") or "LOG"
        las.append_curve(mnemonic, values, re.sub(r"[\s:]+", "", units.get(name, "")), one_line(name))
    steps = np.diff(curves["MD"])
    step = float(steps[0]) if len(steps) and np.ptp(steps) < 1e-6 else 0.0
    with replacing(path) as temporary, temporary.open("w", encoding="utf-8", errors="replace") as file:
        las.write(file, version=2.0, fmt="%.10g", len_numeric_field=16, STEP=f"{step:.10g}")


def write_folder(wells: Sequence[Well], folder: Path) -> None:
    """A LAS file for each well, and tables of all their heads, paths, check shots, tops and fractures."""

    def table(name: str, headings: list[str], rows: Callable[[Well], Iterable[Sequence[Any]]]) -> None:
        write_csv(folder / name, ["Well", *headings], ([w.name, *row] for w in wells for row in rows(w)))

    def path(well: Well) -> Any:
        md = np.unique(np.r_[well.path.md, np.arange(0, well.total_depth, 30)])
        east, north, down = (well.path.at(md + 0.005) - well.path.at(md - 0.005)).T
        angles = np.degrees([np.arctan2(np.hypot(east, north), down), np.arctan2(east, north)])
        return np.column_stack([md, angles.T.round(2) % 360])

    columns = list(dict.fromkeys(name for well in wells for name in well.columns))
    table(
        "heads.csv",
        ["X", "Y", "KB (m)", *columns],
        lambda w: [(*w.head, w.datum, *map(w.columns.get, columns))],
    )
    table("paths.csv", ["MD (m)", "Inclination", "Azimuth"], path)
    table("shots.csv", ["TVDSS (m)", "TWT (ms)"], lambda well: np.transpose(well.time_depth[:2]))
    table("tops.csv", ["Top", "MD (m)"], lambda well: well.tops.items())
    table("fractures.csv", ["MD (m)", "Dip", "Azimuth"], lambda well: well.fractures.tolist())
    for well in wells:
        write_logs(well, folder / f"{well.name}.las")
