"""Tracking and writing horizons, and geologic time."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import PathLike
from seisviz.survey.horizon import Horizon
from seisviz.survey.horizon_edits import DEFAULT_MIN_COHERENCE
from seisviz.survey.progress import Progress
from seisviz.survey.progress_bar import progress_bar
from seisviz.survey.volume import Volume, checked_volume

from .writers import Writer, writer

if TYPE_CHECKING:
    from seisviz.interpret.horizons.ages import GeologicTime
    from seisviz.survey.fault import Fault


def track(
    volume: Volume,
    seeds: ArrayLike,
    faults: Iterable[Fault] | None = None,
    *,
    event: str = "nearest",
    min_coherence: float = DEFAULT_MIN_COHERENCE,
    name: str = "horizon",
) -> Horizon:
    """The reflector through `seeds`, each (inline, crossline, z), followed for as far as it is coherent.

    `event` is "peak", "trough", or whichever is "nearest" to the seeds. The horizon crosses `faults`
    by their throw. `filled()` closes the holes that are left.
    """
    from seisviz.interpret.horizons.seeds import seed_indices
    from seisviz.interpret.horizons.tracking import track_seeds

    places = seed_indices(seeds, checked_volume(volume).geometry)
    with progress_bar("Tracking", fleeting=True) as progress:
        found = track_seeds(volume, places, None, event, min_coherence, progress, faults)
    return found.changed(found.z, name=str(name))


def geologic_time(
    volume: Volume,
    faults: Iterable[Fault] | None = None,
    horizons: Iterable[Horizon] | None = None,
    *,
    progress: Progress | None = None,
) -> GeologicTime:
    """A volume that is constant along each reflector and increases downward, in the vertical unit.

    It steps at `faults`, and is constant on each of `horizons`. Its `horizon(level)` gives any reflector.
    It is computed at once and kept on disk; `progress` is called with the fraction done.
    """
    from seisviz.interpret.horizons import geologic_time

    with progress_bar("Geologic time", fleeting=True) as shown:
        return geologic_time.geologic_time(checked_volume(volume), faults, horizons, progress or shown)


@writer.register
def _(kind: Horizon) -> Writer:
    from seisviz.formats.horizons.exchange import export_horizon

    def write(horizons: list[Horizon], path: PathLike, overwrite: bool) -> None:
        if len(horizons) > 1:
            raise SeisvizError("A file holds one horizon. Export them one at a time.")
        export_horizon(horizons[0], path, overwrite)

    return write
