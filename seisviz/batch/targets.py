"""The formats that volumes are exported in, and the checks made before a name is written to."""

import os
import shutil
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Protocol

from seisviz.formats.segy.writer import SegyWriter, segy_size
from seisviz.formats.zarr_store import ZarrWriter, is_zarr_store, zarr_size
from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import PathLike, real_path, refuse_if_held, refuse_to_replace
from seisviz.survey.geometry import Geometry
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

SUFFIXES = (".sgy", ".segy", ".zarr")


class Writer(Protocol):
    def write(self, region: Region, values: Floats) -> None: ...
    def flush(self) -> None: ...
    def finish(self) -> None: ...
    def close(self) -> None: ...


class Target:
    """A volume and the name that it is to have."""

    def __init__(self, volume: Volume, path: PathLike) -> None:
        self.volume, self.is_zarr = volume, _wants_zarr(path)
        self.given_path, self.path = path, _followed(path)

    @property
    def nbytes(self) -> int:
        return output_size(self.volume.geometry, self.is_zarr)

    def open_writer(self, path: Path) -> Writer:
        return (ZarrWriter if self.is_zarr else SegyWriter)(path, self.volume)


def _wants_zarr(path: PathLike) -> bool:
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise SeisvizError(f"Cannot tell which format {path} should have. End it in .sgy, .segy or .zarr.")
    return suffix == ".zarr"


def _followed(path: PathLike) -> Path:
    """Links are followed, so that an output lands on the disk that they point to."""
    return real_path(os.path.expanduser(path))


def check_name(name: PathLike, sources: Iterable[PathLike], overwrite: bool) -> None:
    is_zarr, path = _wants_zarr(name), _followed(name)
    if not os.path.isdir(path.parent):
        raise SeisvizError(f"The folder {path.parent} does not exist. Create it, or choose another.")
    for source in map(_followed, sources):
        refuse_to_replace(path, [source])
        if source in path.parents or path in source.parents:
            raise SeisvizError(f"{path} overlaps {source}, a source of this data. Choose another name.")
    if not os.path.exists(path):
        return
    if not path.is_file() and not (is_zarr and is_zarr_store(path)):
        kind = "a Zarr store" if is_zarr else "a file"
        raise SeisvizError(f"{path} exists and is not {kind}, so it is left alone. Choose another name.")
    if not overwrite:
        raise SeisvizError(
            f"{path} exists. Choose another name, or replace it with --overwrite (overwrite=True in Python)."
        )
    refuse_if_held(path)


def check_targets(targets: Sequence[Target], overwrite: bool) -> None:
    if any(target.volume.geometry != targets[0].volume.geometry for target in targets):
        raise SeisvizError("These volumes do not share one grid. Export them one at a time.")
    if len({target.path for target in targets}) < len(targets):
        raise SeisvizError("Two volumes have the same output name. Give each its own.")
    sources = {path for target in targets for path in target.volume.paths}
    for target in targets:
        check_name(target.given_path, sources, overwrite)


def check_room(needs: Iterable[tuple[Path, float]]) -> None:
    """Refuse unless each folder's disk has room for all the bytes bound for it."""
    by_disk: Counter[int] = Counter()
    for folder, nbytes in needs:
        disk = folder.stat().st_dev
        by_disk[disk] += int(nbytes)
        free = shutil.disk_usage(folder).free
        if by_disk[disk] > free:
            raise SeisvizError(
                f"The export needs {size_in_words(by_disk[disk])} but {folder} has "
                f"{size_in_words(free)} free. Make room, crop the output or choose another disk."
            )


def output_size(geometry: Geometry, zarr: bool) -> int:
    return (zarr_size if zarr else segy_size)(geometry)


def size_in_words(nbytes: int) -> str:
    return f"{nbytes / 1e9:,.1f} GB" if nbytes >= 1e9 else f"{nbytes / 1e6:.1f} MB"
