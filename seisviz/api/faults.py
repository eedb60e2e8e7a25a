"""Finding, reading and writing faults."""

import warnings
from typing import Any

from seisviz.survey.fault import Fault
from seisviz.survey.files import PathLike
from seisviz.survey.progress import Progress
from seisviz.survey.progress_bar import progress_bar
from seisviz.survey.volume import Volume, checked_volume

from .writers import Writer, writer


def find_faults(volume: Volume, *, progress: Progress | None = None, **parameters: Any) -> list[Fault]:
    """The fault surfaces of `volume` with their throw, largest first.

    `parameters` are those of the attribute `fault_likelihood`; any not given are fitted to the survey.
    `progress` is called with the fraction done.
    """
    from seisviz.interpret.faults import finding

    with progress_bar("Finding faults", fleeting=True) as shown:
        return finding.find_faults(checked_volume(volume), parameters, progress=progress or shown)


def open_faults(path: PathLike, volume: Volume, **options: Any) -> list[Fault]:
    """Read Charisma or OpendTect fault sticks, or a GOCAD TSurf, into the survey of `volume`.

    The options `z_unit`, `z_positive` and `encoding` override what is detected.
    """
    from seisviz.formats.faults.reading import BY_LINES, read_faults

    reading = read_faults(path, checked_volume(volume).geometry, **options)
    if BY_LINES in reading.notes:
        warnings.warn(f"{path}: {BY_LINES}", stacklevel=2)
    return reading.faults


@writer.register
def _(kind: Fault) -> Writer:
    from seisviz.formats.faults.writing import write_faults

    return write_faults
