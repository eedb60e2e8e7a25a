"""All about a volume but its values: in words, as stored text, and as the labels of xarray and Zarr."""

import json
from dataclasses import dataclass, replace
from typing import Any

import msgspec
import numpy as np

from .errors import SeisvizError
from .geometry import Axis, Geometry

VERSION = 2
"""Of our Zarr stores. Version 1 held the description as a mapping, which netCDF cannot."""
CHUNK_SIDE = 64
"""Of Zarr stores and Dask arrays. Dask computes whole chunks, so a cube suits slices in any direction."""


@dataclass(frozen=True)
class Description:
    variable: str
    geometry: Geometry
    unit: str
    period: float | None
    recipe: tuple[str, ...]

    def summary(self) -> list[tuple[str, str]]:
        geometry = self.geometry
        assumed = "" if geometry.georeferenced else " (assumed)"

        def span(axis: Axis, unit: str = "") -> str:
            return f"{axis.start:.10g} to {axis.last:.10g}{unit}, step {axis.step:.10g} ({axis.count})"

        return [
            ("Inlines", span(geometry.inlines)),
            ("Crosslines", span(geometry.crosslines)),
            (geometry.domain.capitalize(), span(geometry.z, f" {geometry.z_unit}")),
            ("Bins", "{:.4g} m between inlines, {:.4g} m between crosslines".format(*geometry.bin_metres)),
            ("First trace", "X {:.2f}, Y {:.2f} ".format(*geometry.origin) + geometry.map_unit + assumed),
            ("Orientation", geometry.orientation_in_words + assumed),
            *([("Projection", f"EPSG:{geometry.epsg}")] if geometry.epsg else []),
            ("Values", f"{self.variable} ({self.unit})" if self.unit else self.variable),
            *(("Recipe", step) for step in self.recipe),
        ]

    def as_text(self) -> str:
        return json.dumps({"version": VERSION, **msgspec.to_builtins(self, enc_hook=np.generic.item)})

    @classmethod
    def from_stored(cls, stored: Any, source: object) -> "Description":
        fields = json.loads(stored) if isinstance(stored, str) else stored
        if fields["version"] > VERSION:
            raise SeisvizError(f"{source} was written by a newer seisviz. Upgrade to open it.")
        description = msgspec.convert(fields, cls)
        # Line numbers are whole, though an Axis is declared to hold floats.
        inlines, crosslines = (
            replace(axis, start=int(axis.start), step=int(axis.step))
            if axis.start.is_integer() and axis.step.is_integer()
            else axis
            for axis in description.geometry.axes[:2]
        )
        return replace(
            description, geometry=replace(description.geometry, inlines=inlines, crosslines=crosslines)
        )

    @property
    def dimensions(self) -> list[str]:
        return ["inline", "crossline", self.geometry.domain]

    def attributes(self) -> dict[str, str]:
        """Of the labelled cube. All are text, so that they survive netCDF."""
        projection = {"crs": f"EPSG:{self.geometry.epsg}"} if self.geometry.epsg else {}
        return {"units": self.unit, **projection, "seisviz": self.as_text()}

    def coordinates(self) -> dict[str, tuple[list[str], Any, dict[str, str]]]:
        """The dimensions, values and attributes of each."""
        geometry, (inline, crossline, z) = self.geometry, self.dimensions
        x, y = geometry.to_map(*np.indices(geometry.shape[:2]))
        return {
            inline: ([inline], geometry.inlines.values, {}),
            crossline: ([crossline], geometry.crosslines.values, {}),
            z: ([z], geometry.z.values, {"units": geometry.z_unit, "positive": "down"}),
            "x": ([inline, crossline], x, {"units": geometry.map_unit, "long_name": "easting"}),
            "y": ([inline, crossline], y, {"units": geometry.map_unit, "long_name": "northing"}),
        }

    def labelled(self, cube: Any, key: str) -> Any:
        """A DataArray that indexes `cube` only for the chunks that are asked of it."""
        try:
            import dask.array
            import xarray
        except ImportError as error:
            raise SeisvizError(
                "to_xarray needs xarray and Dask. Install them with: pip install xarray 'dask[array]'"
            ) from error
        empty = np.empty((0, 0, 0), np.float32)
        values = dask.array.from_array(
            cube, CHUNK_SIDE, f"seisviz-{key}", asarray=False, fancy=False, meta=empty
        )
        return xarray.DataArray(values, self.coordinates(), self.dimensions, self.variable, self.attributes())
