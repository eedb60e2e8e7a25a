"""Adding a script's horizons, faults and wells to the workspace of a figure."""

import os
from collections.abc import Callable, Iterable
from typing import Any

from seisviz.formats.faults.reading import BY_LINES, read_faults
from seisviz.formats.horizons.reading import read_horizon
from seisviz.formats.wells.options import WellOptions
from seisviz.formats.wells.reading import WellReader
from seisviz.interpret.extraction import on_survey
from seisviz.survey.errors import SeisvizError
from seisviz.survey.fault import Fault
from seisviz.survey.geometry import Geometry
from seisviz.survey.horizon import Horizon
from seisviz.survey.volume import Volume
from seisviz.survey.well import Well
from seisviz.workspace.edits import with_horizon, with_item
from seisviz.workspace.kinds.faults import with_faults
from seisviz.workspace.kinds.wells import StoredWell, with_wells
from seisviz.workspace.model import Workspace

Say = Callable[[str], object]
_FILE = (str, os.PathLike)


def _listed(given: Any, kind: type) -> list[Any]:
    """From one object or file, or several."""
    is_many = isinstance(given, Iterable) and not isinstance(given, (kind, *_FILE))
    things, noun = list(given) if is_many else [given], kind.__name__.lower()
    for each in things:
        if not isinstance(each, (kind, *_FILE)):
            raise SeisvizError(
                f"Expected a {noun} or its file, not {type(each).__name__}. Give those as {noun}s."
            )
    return things


def with_objects(
    workspace: Workspace, volume: Volume, horizons: Any, faults: Any, wells: Any, warn: Say
) -> Workspace:
    """The map shows the last horizon, painted with the layers."""
    geometry = volume.geometry
    for each in _listed(horizons, Horizon):
        horizon = (
            on_survey(each, volume) if isinstance(each, Horizon) else read_horizon(each, geometry).horizon
        )
        workspace = with_item(with_horizon(workspace, horizon), "horizons", -1, colouring="layers")
    workspace = with_faults(
        workspace, [fault for each in _listed(faults, Fault) for fault in _faults(each, geometry, warn)]
    )
    return with_wells(workspace, map(StoredWell, _wells(_listed(wells, Well), geometry, warn)))


def _faults(given: Any, geometry: Geometry, warn: Say) -> list[Fault]:
    if isinstance(given, Fault):
        if given.geometry.z_unit != geometry.z_unit:
            raise SeisvizError(f"The fault {given.name} is not in {geometry.z_unit}. Open it on this volume.")
        return [given]
    reading = read_faults(given, geometry)
    if BY_LINES in reading.notes:
        warn(f"{given}: {BY_LINES}")
    return reading.faults


def _wells(given: list[Any], geometry: Geometry, warn: Say) -> list[Well]:
    """The files are read together, since a well may have several."""
    wells = [each for each in given if isinstance(each, Well)]
    paths = [each for each in given if not isinstance(each, Well)]
    if not paths:
        return wells
    read = WellReader(paths, geometry).read(WellOptions())
    if read.problems and not read.wells:
        raise read.problems[0]
    for problem in read.problems:
        warn(f"Left out: {problem}")
    return [*wells, *read.wells]
