"""An `xarray.DataArray` as a volume, placed by its own coordinates."""

import sys
import uuid
import warnings
from typing import Any

import msgspec
import numpy as np

from seisviz.survey.description import Description
from seisviz.survey.errors import SeisvizError
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume, blank_nulls

from .labels import Labels
from .limits import check_shape
from .options import OpenOptions
from .overrides import overridden
from .zarr_geometry import AXIS_NAMES, read_grid

_SOURCE = "the array"


def is_labelled(cube: Any) -> bool:
    """Whether it is a DataArray with coordinates for all three of our axes."""
    xarray = sys.modules.get("xarray")
    is_array = xarray is not None and isinstance(cube, xarray.DataArray)
    return is_array and all(any(name in cube.coords for name in names) for names in AXIS_NAMES)


class XarrayVolume(Volume):
    def __init__(self, cube: Any, options: OpenOptions) -> None:
        if cube.dtype.kind not in "fiub":
            raise SeisvizError(f"Cannot use an array of {cube.dtype}. Give real numbers.")
        description = _description(cube)
        labels = {name: Labels(each.values, each.dims, each.attrs) for name, each in cube.coords.items()}
        described = description.geometry if description else None
        check_shape(_SOURCE, (*cube.shape, 1, 1, 1)[:3])
        grid = read_grid(_SOURCE, labels, list(cube.dims), cube.shape, cube.attrs, described, options)
        self.geometry, decided = overridden(grid.geometry, options)
        for finding in grid.findings:
            if finding.doubtful and finding.topic not in [each.topic for each in decided]:
                warnings.warn(finding.text, stacklevel=3)
        self._stored, self.key = grid.stored, uuid.uuid4().hex
        self._values = (
            cube.variable.set_dims(grid.names) if cube.ndim < 3 else cube.variable.transpose(*grid.names)
        )
        self.name = str(cube.name) if str(cube.name or "").isidentifier() else self.name
        if description and description.variable == self.name:
            self.period, self.recipe = description.period, description.recipe
        self.unit = str(cube.attrs.get("units", ""))

    def read(self, region: Region) -> Floats:
        wanted = [stored[part] for stored, part in zip(self._stored, region.slices, strict=True)]
        there = [each[each >= 0] for each in wanted]
        values = np.full(region.shape, np.nan, np.float32)
        if all(each.size for each in there):
            box = self._values[tuple(slice(each.min(), each.max() + 1) for each in there)]
            held = box.compute(scheduler="synchronous").values  # the threads are ours
            with np.errstate(over="ignore"):
                if all(
                    np.array_equal(each, each[0] + np.arange(len(each))) and each[0] >= 0 for each in wanted
                ):
                    values[...] = held
                else:
                    places = np.ix_(*(each >= 0 for each in wanted))
                    values[places] = held[np.ix_(*(each - each.min() for each in there))]
        return blank_nulls(values)


def _description(cube: Any) -> Description | None:
    try:
        return Description.from_stored(cube.attrs["seisviz"], _SOURCE)
    except SeisvizError:
        raise
    except (LookupError, TypeError, ValueError, msgspec.MsgspecError):
        if "seisviz" in cube.attrs:
            warnings.warn("The array's 'seisviz' attribute is damaged, and was ignored.", stacklevel=4)
        return None
