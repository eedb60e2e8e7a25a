"""Adding a script's horizons, faults and wells to the workspace of a figure."""

import os
from collections.abc import Callable, Iterable
from typing import Any

from seisviz.formats.horizons.reading import read_horizon
from seisviz.interpret.extraction import on_survey
from seisviz.survey.errors import SeisvizError
from seisviz.survey.volume import Volume
from seisviz.survey.well import Well
from seisviz.workspace.edits import with_horizon, with_item
from seisviz.workspace.kinds.wells import StoredWell, with_wells
from seisviz.workspace.model import Workspace


def _several(given: Any) -> list[Any]:
    is_many = isinstance(given, Iterable) and not isinstance(given, str)
    return list(given) if is_many else [given]


def with_objects(
    workspace: Workspace,
    volume: Volume,
    horizons: Any,
    faults: Any,
    wells: Any,
    warn: Callable[[str], object],
) -> Workspace:
    """Each is one object or file, or several. The map shows the last horizon, painted with the layers."""
    for each in _several(horizons):
        is_file = isinstance(each, str | os.PathLike)
        horizon = read_horizon(each, volume.geometry).horizon if is_file else on_survey(each, volume)
        workspace = with_item(with_horizon(workspace, horizon), "horizons", -1, colouring="layers")
    return with_wells(
        workspace, [StoredWell(well) for each in _several(wells) for well in _wells(each, volume)]
    )


def _wells(given: Any, volume: Volume) -> list[Well]:
    from seisviz.formats.wells.reading import read_well

    if isinstance(given, Well):
        return [given]
    if not isinstance(given, str | os.PathLike):
        raise SeisvizError(f"Expected a well, not {type(given).__name__}. Make one with seisviz.open_well.")
    return [read_well(given, volume.geometry)]
