"""Finding, reading and writing faults."""

from typing import Any

from seisviz.survey.fault import Fault
from seisviz.survey.volume import Volume

from .volumes import checked_volume

__all__ = ["Fault", "find_faults"]


def find_faults(volume: Volume, **parameters: Any) -> list[Fault]:
    """The fault surfaces of `volume` with their throw, largest first.

    `parameters` are those of the attribute `fault_likelihood`. Any not given are fitted to the survey.
    """
    from seisviz.interpret.faults import finding

    return finding.find_faults(checked_volume(volume), parameters)
