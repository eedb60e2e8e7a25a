"""From a survey to fault surfaces: crests of the likelihood, grown, joined, smoothed, and tested by throw."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from seisviz.attributes.catalogue import declaration
from seisviz.attributes.declaration import Settings
from seisviz.attributes.dip.steering import signal_of
from seisviz.attributes.faults.likelihood import planes_step
from seisviz.attributes.faults.planes import NARROW, wide_axes
from seisviz.attributes.measures import measure
from seisviz.attributes.step import Step
from seisviz.engine.tiling import even_tiles, in_parallel
from seisviz.survey.errors import SeisvizError
from seisviz.survey.fault import Fault
from seisviz.survey.progress import Progress, ignore_progress
from seisviz.survey.region import Region
from seisviz.survey.volume import Volume

from .crests import Crests, find_crests
from .evidence import Judge, without_litter
from .joining import Members, Piece, joined
from .sheet import Grid

_FAINTEST, _SEED = 0.3, 0.42
_WEAKEST_PIECE = 8.0
_DISTRICT_NODES, _OVERLAP = 25_000_000, 16
"""Only one district's crests are held at a time. Its size is fixed, so that the budget changes no result."""
_SCANNED, _TESTED = 0.6, 0.92
"""Shares of the time."""

Result = TypeVar("Result")


def find_faults(
    volume: Volume, given: Settings, region: Region | None = None, progress: Progress = ignore_progress
) -> list[Fault]:
    """Largest first. Settings of the likelihood that are not `given` are fitted to the survey."""
    if wide_axes(volume.geometry) != (1, 1):
        raise SeisvizError(
            f"Fault surfaces need at least {NARROW} inlines and {NARROW} crosslines. "
            "On a 2D line, use the attribute thinned_fault_likelihood."
        )
    declared, region = declaration("fault_likelihood"), region or volume.geometry.region
    velocity = declared.settings(given)["velocity"]
    settings = declared.settings({**declared.fitted(replace(measure(volume), velocity=velocity)), **given})
    planes, signal = planes_step(volume, settings), signal_of(volume, settings)
    cell = planes.spacing[2]
    side = max(math.isqrt(_DISTRICT_NODES * cell // region.shape[2]), 4 * _OVERLAP)
    districts = even_tiles(region, (side, side, region.shape[2]))
    if region.size <= _DISTRICT_NODES * cell:
        districts = [region]
    kept: list[Crests] = []
    pieces: list[Piece] = []
    for number, district in enumerate(districts):
        share = _part(progress, _TESTED * number / len(districts), _TESTED * (number + 1) / len(districts))
        for crests, downthrown in _convincing(planes, signal, district, region, share):
            first = int(pieces[-1].members[-1]) + 1 if pieces else 0
            pieces.append(Piece(first + np.arange(len(crests.likelihood)), downthrown))
            kept.append(crests)
    found = []
    if kept:
        crests = Crests(*map(np.concatenate, zip(*kept, strict=True)))
        surface = Judge(crests, cell, signal, region).surface
        found = _each(surface, joined(crests, pieces), _part(progress, _TESTED, 1.0))
    progress(1.0)
    faults = without_litter(sorted(filter(None, found), key=lambda fault: -fault.area), cell)
    return [
        fault.changed(name=f"F{number}", velocity=velocity, paths=volume.paths)
        for number, fault in enumerate(faults, 1)
    ]


def _convincing(
    planes: Step, signal: Step, district: Region, region: Region, progress: Progress
) -> list[tuple[Crests, Grid]]:
    """The pieces of fault in a district, each with its downthrown side. They are few of its crests."""
    from .growing_kernel import grow

    around = district.grown((_OVERLAP, _OVERLAP, 0)).clipped(region)
    crests = find_crests(planes, around, _FAINTEST, _part(progress, 0, _SCANNED))
    traces = np.rint(crests.positions[:, :2])
    is_own = np.all((traces >= district.start[:2]) & (traces < district.stop[:2]), axis=1)
    judge = Judge(crests, planes.spacing[2], signal, region)
    tested = _each(judge.pieces, grow(crests, _SEED, _WEAKEST_PIECE), _part(progress, _SCANNED, 1))
    own = [(members[is_own[members]], downthrown) for some in tested for members, downthrown in some]
    return [(crests.chosen(members), downthrown) for members, downthrown in own if len(members)]


def _part(progress: Progress, start: float, stop: float) -> Progress:
    return lambda done: progress(min(start + (stop - start) * done, stop))


def _each(work: Callable[[Members], Result], items: list[Members], progress: Progress) -> list[Result]:
    results = []
    for result in in_parallel(work, items):
        results.append(result)
        progress(len(results) / len(items))
    return results
