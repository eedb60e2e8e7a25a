"""From a survey to fault surfaces: crests of the likelihood, grown, joined, smoothed, and tested by throw."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from seisviz.attributes.catalogue import declaration
from seisviz.attributes.declaration import Settings
from seisviz.attributes.dip.steering import signal_of
from seisviz.attributes.faults.likelihood import planes_step
from seisviz.attributes.faults.planes import NARROW, wide_axes
from seisviz.attributes.measures import measure
from seisviz.engine.tiling import in_parallel
from seisviz.survey.errors import SeisvizError
from seisviz.survey.fault import Fault
from seisviz.survey.progress import Progress, ignore_progress
from seisviz.survey.region import Region
from seisviz.survey.volume import Volume

from .crests import find_crests
from .evidence import Judge, without_litter
from .joining import Members, joined

_FAINTEST, _SEED = 0.3, 0.42
_WEAKEST_PIECE = 8.0
SCANNED, TESTED = 0.6, 0.92
"""Shares of the time."""

Result = TypeVar("Result")


def find_faults(
    volume: Volume, given: Settings, region: Region | None = None, progress: Progress = ignore_progress
) -> list[Fault]:
    """Largest first. Settings of the likelihood that are not `given` are fitted to the survey."""
    from .growing_kernel import grow

    if wide_axes(volume.geometry) != (1, 1):
        raise SeisvizError(
            f"Fault surfaces need at least {NARROW} inlines and {NARROW} crosslines. "
            "On a 2D line, use the attribute thinned_fault_likelihood."
        )
    declared, region = declaration("fault_likelihood"), region or volume.geometry.region
    velocity = declared.settings(given)["velocity"]
    settings = declared.settings({**declared.fitted(replace(measure(volume), velocity=velocity)), **given})
    planes, signal = planes_step(volume, settings), signal_of(volume, settings)
    crests = find_crests(planes, region, _FAINTEST, lambda done: progress(SCANNED * done))
    judge = Judge(crests, planes.spacing[2], signal, region)
    grown = grow(crests, _SEED, _WEAKEST_PIECE)
    pieces = [piece for some in _each(judge.pieces, grown, progress, SCANNED, TESTED) for piece in some]
    found = _each(judge.surface, joined(crests, pieces), progress, TESTED, 1.0)
    progress(1.0)
    faults = without_litter(sorted(filter(None, found), key=lambda fault: -fault.area), judge.cell)
    return [
        fault.changed(name=f"F{number}", velocity=velocity, paths=volume.paths)
        for number, fault in enumerate(faults, 1)
    ]


def _each(
    work: Callable[[Members], Result], items: list[Members], progress: Progress, start: float, stop: float
) -> list[Result]:
    results = []
    for result in in_parallel(work, items):
        results.append(result)
        progress(start + (stop - start) * len(results) / len(items))
    return results
