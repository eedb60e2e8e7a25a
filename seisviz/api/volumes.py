"""Opening volumes and horizons, computing attributes of them, and writing them out."""

from contextlib import suppress
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisviz.survey.errors import SeisvizError, unknown_name
from seisviz.survey.files import PathLike
from seisviz.survey.geometry import Axis, Geometry, grid_steps
from seisviz.survey.horizon import Horizon
from seisviz.survey.progress_bar import progress_bar, waiting
from seisviz.survey.volume import ArrayVolume, Volume, checked_volume

from .writers import Writer, writer

_UNSAID: Any = ...


def open(path: PathLike, **options: Any) -> Volume:
    """Open a SEG-Y, Zarr, MDIO, ZGY or .npy cube. Samples are read only when they are indexed.

    Options such as `domain="depth"` override what is detected; `seisviz info --help` lists them.
    """
    from seisviz.formats.opening import open_volume
    from seisviz.formats.options import OpenOptions

    with progress_bar("Reading headers", fleeting=True) as progress:
        return open_volume(path, OpenOptions.from_keywords(**options), progress)


def from_array(
    cube: ArrayLike,
    bin_size: float | tuple[float, float] = _UNSAID,
    sample_interval: float = _UNSAID,
    *,
    domain: Literal["time", "depth"] = _UNSAID,
    first_sample: float = _UNSAID,
    origin: tuple[float, float] = _UNSAID,
    azimuth: float = _UNSAID,
    mirrored: bool = _UNSAID,
    epsg: int | None = None,
) -> Volume:
    """Wrap an `(inline, crossline, sample)` array, which must not change while the volume is in use.

    `bin_size` is the distance in metres between inlines, then between crosslines (25). `sample_interval`
    (4) and `first_sample` (0) are in ms, or in metres for `domain="depth"`. Lines are numbered from 1. Inline
    numbers increase toward `azimuth` (0), clockwise from north; crossline numbers increase 90 degrees
    clockwise from that, or anticlockwise if `mirrored`. `origin` is the first trace's (x, y).

    An `xarray.DataArray` with inline, crossline and time or depth coordinates stays lazy, and brings its
    own geometry, which the arguments override.
    """
    from seisviz.formats.options import OpenOptions
    from seisviz.formats.xarray_cube import XarrayVolume, is_labelled

    arguments = {"bin_size": bin_size, "sample_interval": sample_interval, "domain": domain}
    arguments |= {"first_sample": first_sample, "origin": origin, "azimuth": azimuth, "mirrored": mirrored}
    given: dict[str, Any] = {name: value for name, value in arguments.items() if value is not _UNSAID}
    if is_labelled(cube):
        return XarrayVolume(cube, OpenOptions(**given, epsg=epsg))
    return _plain_array(cube, OpenOptions(epsg=epsg).epsg, **given)


def _plain_array(
    cube: ArrayLike,
    epsg: int | None,
    bin_size: Any = 25.0,
    sample_interval: float = 4.0,
    domain: str = "time",
    first_sample: float = 0.0,
    origin: Any = (0.0, 0.0),
    azimuth: float = 0.0,
    mirrored: bool = False,
) -> Volume:
    array = (
        np.ma.filled(cube.astype(np.float32), np.nan)
        if isinstance(cube, np.ma.MaskedArray)
        else np.asarray(cube)
    )
    if array.ndim != 3 or array.dtype.kind not in "fiu":
        raise SeisvizError(
            f"Cannot use a {array.ndim}D array of {array.dtype}. "
            "Give a 3D array of real numbers: (inline, crossline, sample)."
        )
    if domain not in ("time", "depth"):
        raise unknown_name("domain", domain, ("time", "depth"))
    bins = _numbers("bin_size", bin_size, (1, 2), "one or two distances above zero, in metres", above=0)
    (interval,) = _numbers("sample_interval", sample_interval, (1,), "a number above zero", above=0)
    (first,) = _numbers("first_sample", first_sample, (1,), "a number")
    (bearing,) = _numbers("azimuth", azimuth, (1,), "a number of degrees")
    x, y = _numbers("origin", origin, (2,), "the first trace's x and y")
    rows, columns, samples = array.shape
    geometry = Geometry(
        Axis(1, 1, rows),
        Axis(1, 1, columns),
        Axis(first, interval, samples),
        "ms" if domain == "time" else "m",
        (x, y),
        *grid_steps((bins[0], bins[-1]), bearing, mirrored),
        epsg=epsg,
    )
    return ArrayVolume(array, geometry)


def _numbers(
    name: str, given: Any, counts: tuple[int, ...], cure: str, above: float = -np.inf
) -> list[float]:
    with suppress(TypeError, ValueError):
        values = np.asarray(given, float).ravel()
        if len(values) in counts and ((values > above) & np.isfinite(values)).all():
            return values.tolist()
    raise SeisvizError(f"{name} cannot be {given!r}. Give {cure}.")


def attribute(volume: Volume, name: str, **parameters: Any) -> Volume:
    """The attribute `name` of `volume`. Nothing is computed until it is indexed or exported.

    `seisviz attributes` lists the names and their parameters.
    """
    from seisviz.engine.graph import AttributeVolume

    return AttributeVolume(checked_volume(volume), name, parameters)


def tune(volume: Volume, name: str) -> dict[str, Any]:
    """Parameters for the attribute or filter `name`, fitted to the frequencies, noise and dips of `volume`.

    It measures a fixed sample of the survey, so the same survey always gives the same values.
    """
    from seisviz.attributes.catalogue import declaration
    from seisviz.attributes.measures import measure

    return declaration(name).fitted(measure(checked_volume(volume)))


def export(volume: Any, path: PathLike, *, overwrite: bool = False) -> None:
    """Write a volume, a horizon, faults or lineaments, in the format that the name's ending asks for.

    A volume is written as SEG-Y, or as Zarr if `path` ends in .zarr, within the memory budget.
    The file gets its name only when it is whole. A source of the data is never replaced.
    """
    things = list(volume) if isinstance(volume, list | tuple) else [volume]
    writer(things[0] if things else None)(things, path, overwrite)


@writer.register
def _(kind: Volume) -> Writer:
    from seisviz.batch.export import export_volumes

    def write(volumes: list[Volume], path: PathLike, overwrite: bool) -> None:
        if len(volumes) > 1:
            raise SeisvizError("A file holds one volume. Export them one at a time.")
        with progress_bar(f"Writing {volumes[0].name}", fleeting=True) as progress:
            export_volumes([(volumes[0], path)], overwrite=overwrite, progress=progress)

    return write


def open_horizon(path: PathLike, volume: Volume, **options: Any) -> Horizon:
    """Read a horizon file onto the traces of `volume`. `np.asarray` of it is z per (inline, crossline).

    The options `columns`, `name`, `z_unit`, `z_positive`, `null` and `encoding` override what is detected.
    """
    from seisviz.formats.horizons.reading import HorizonOptions, read_horizon

    return read_horizon(path, checked_volume(volume).geometry, HorizonOptions.from_keywords(options)).horizon


def extract(
    volume: Volume,
    horizon: Horizon,
    offset: float = 0.0,
    *,
    base: Horizon | None = None,
    fraction: float = 0.5,
    statistic: str | None = None,
    window: float = 0.0,
) -> NDArray[np.float32]:
    """The values of `volume` along `horizon`, per (inline, crossline); NaN where there is no pick or data.

    `offset` moves the surface down, in the volume's vertical unit. With `base`, the surface lies
    `fraction` of the way from `horizon` to `base`. `statistic` is "rms", "min", "max" or "mean", over a
    `window` of that full height centred on the surface. Only the slab around the surface is computed.
    """
    from seisviz.interpret import extraction

    with waiting(checked_volume(volume).name):
        return extraction.extract(
            volume,
            horizon,
            offset,
            base=base,
            fraction=fraction,
            statistic=statistic,
            window=window,
        )
