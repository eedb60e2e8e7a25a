"""Wells, and the lineaments that they are set beside."""

import warnings
from collections.abc import Iterable
from typing import Any, Literal

from seisviz.survey.files import PathLike
from seisviz.survey.horizon import Horizon
from seisviz.survey.lineament import Lineament
from seisviz.survey.progress_bar import progress_bar
from seisviz.survey.volume import Volume, checked_volume
from seisviz.survey.well import Well

from .writers import Writer, writer


def open_well(
    paths: PathLike | Iterable[PathLike],
    volume: Volume,
    head: tuple[float, float] | None = None,
    datum: float | None = None,
    **options: Any,
) -> Well:
    """Read a well from a file, several, or a folder: logs, path, check shots, tops, fractures and heads.

    Each file's kind is told from its content. `head` (map x and y) and `datum` (metres above sea level)
    override the files'. `name` picks one well of many. Where a unit or datum is in doubt, the error
    names the option that settles it. A path that was moved, or a well kept outside, gives a warning.
    """
    from seisviz.formats.wells.assembly import cautions
    from seisviz.formats.wells.options import WellOptions
    from seisviz.formats.wells.reading import read_well

    well = read_well(paths, checked_volume(volume).geometry, WellOptions(head=head, datum=datum, **options))
    for words in cautions(well):
        warnings.warn(words, stacklevel=2)
    return well


def find_lineaments(
    volume: Volume,
    surface: Horizon | float,
    kind: Literal["ridge", "valley"] = "ridge",
    *,
    wavelength: float | None = None,
    threshold: float | None = None,
    min_length: float | None = None,
    **parameters: Any,
) -> list[Lineament]:
    """The ridges or valleys on a horizon, or on the slice at a time or depth, longest first.

    `wavelength` (m) and any other `parameters` are those of k1 and k2. Unless given, they are tuned to a
    `volume` of amplitudes, or taken from one of curvature. `threshold` is the curvature in 1/km that a
    line must reach; by default it clears the noise. `min_length` is in metres.
    """
    from seisviz.interpret.lineaments import trace_lineaments

    settings = parameters | ({} if wavelength is None else {"wavelength": wavelength})
    with progress_bar("Tracing lineaments", fleeting=True) as progress:
        return trace_lineaments(
            checked_volume(volume), surface, kind, settings, threshold, min_length, progress
        ).lines


@writer.register
def _(kind: Lineament) -> Writer:
    from seisviz.formats.lineaments import write_lineaments

    return write_lineaments
