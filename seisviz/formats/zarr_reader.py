"""Opening Zarr stores: ours, as they were exported or as xarray has since rearranged them, and MDIO's."""

import warnings
from pathlib import Path
from typing import Any

import msgspec

from seisviz.survey.description import Description
from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import PathLike

from .mdio import MdioVolume, is_mdio
from .options import NO_OPTIONS, OpenOptions
from .records import unreadable
from .zarr_geometry import dimensions_of, read_grid
from .zarr_store import is_zarr_store
from .zarr_volume import ZarrVolume


class LabelledZarr(ZarrVolume):
    def __init__(self, path: Path, group: Any, options: OpenOptions) -> None:
        stored = group.attrs.get("seisviz")
        description = None if stored is None else Description.from_stored(stored, path)
        name = _variable(path, group, description)
        array, is_our_export = group[name], description is not None
        if not is_our_export and "seisviz" in array.attrs:  # saved from a DataArray
            description = Description.from_stored(array.attrs["seisviz"], path)
        dimensions, described = dimensions_of(array), description.geometry if description else None
        grid = read_grid(path, group, dimensions, array.shape, array.attrs, described, options)
        super().__init__(path, name, array, dimensions, grid, description)
        self._is_complete &= is_our_export

    def __reduce__(self) -> tuple[Any, ...]:
        return open_zarr, self.paths


def _variable(path: Path, group: Any, description: Description | None) -> str:
    if description and description.variable in group:
        return description.variable
    arrays = dict(group.arrays())
    cubes = sorted(name for name, array in arrays.items() if array.ndim >= 3)
    if len(cubes) > 1:
        raise SeisvizError(f"{path} holds several cubes: {', '.join(cubes)}. Save one in a store of its own.")
    if not cubes or not (description or set(dimensions_of(arrays[cubes[0]])) <= set(arrays)):
        raise SeisvizError(
            f"{path} is unfinished, or holds no cube with labelled axes. "
            "Run its export again, or load its array with seisviz.from_array."
        )
    return cubes[0]


def open_zarr(path: PathLike, options: OpenOptions = NO_OPTIONS) -> ZarrVolume:
    from .zarr_library import zarr

    path = Path(path).absolute()
    if not is_zarr_store(path):
        raise SeisvizError(f"{path} is not a Zarr store. Give the folder whose name ends in .zarr.")
    try:
        with warnings.catch_warnings(action="ignore"):
            group = zarr.open(path, mode="r", use_consolidated=False)
            if not isinstance(group, zarr.Group):
                raise SeisvizError(
                    f"{path} is a bare Zarr array, with no axes. Load it with seisviz.from_array."
                )
            return (MdioVolume if is_mdio(group) else LabelledZarr)(path, group, options)
    except SeisvizError:
        raise
    except PermissionError as error:
        raise unreadable(path, error) from error
    except (
        OSError,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        RuntimeError,
        ArithmeticError,
        msgspec.MsgspecError,
    ) as error:
        raise SeisvizError(
            f"The metadata of {path} cannot be read: {error}. Copy or export it again."
        ) from error
