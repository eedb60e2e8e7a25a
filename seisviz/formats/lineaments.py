"""Writing lineaments as CSV or GeoJSON, in the survey's own map coordinates."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import PathLike, refuse_to_replace, replacing
from seisviz.survey.lineament import Lineament

from .text.writing import write_csv


def write_lineaments(
    lines: Sequence[Lineament], path: PathLike, overwrite: bool = True, sets: Sequence[str] = ()
) -> None:
    """`sets` names the set of each line."""
    path = Path(path)
    if not lines or not all(isinstance(line, Lineament) for line in lines):
        raise SeisvizError(
            "A file of lineaments holds one or more of them, and nothing else. Give only those."
        )
    if path.suffix.lower() not in (".csv", ".geojson", ".json"):
        raise SeisvizError(f"Cannot write lineaments as {path.name}. End the name with .csv or .geojson.")
    refuse_to_replace(path, {source for line in lines for source in line.paths})
    if path.exists() and not overwrite:
        raise SeisvizError(f"{path} exists. Choose another name, or replace it with overwrite=True.")
    described = [(_properties(n, line), line.points.round(3).tolist()) for n, line in enumerate(lines, 1)]
    for (properties, _), name in zip(described, sets, strict=False):
        properties["set"] = name
    if path.suffix.lower() == ".csv":
        rows = ([*each.values(), *point] for each, points in described for point in points)
        write_csv(path, [*described[0][0], "x", "y"], rows)
        return
    features = [
        {"type": "Feature", "properties": each, "geometry": {"type": "LineString", "coordinates": points}}
        for each, points in described
    ]
    collection: dict[str, Any] = {"type": "FeatureCollection"}
    if epsg := lines[0].epsg:  # without it, a GIS takes the numbers for degrees
        collection["crs"] = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{epsg}"}}
    with replacing(path) as temporary:
        temporary.write_text(json.dumps(collection | {"features": features}), encoding="utf-8")


def _properties(number: int, line: Lineament) -> dict[str, Any]:
    return {
        "lineament": number,
        "kind": line.kind,
        "strike": round(line.strike, 2) % 180,
        "length": round(line.length, 2),
        "strength": float(f"{line.strength:.4g}"),
    }
