"""Every declared attribute: those in the `ATTRIBUTES` list of each module under this package."""

import functools
import importlib
import pkgutil
from pathlib import Path

from seisviz.survey.errors import unknown_name

from .declaration import Attribute

FAMILIES = ("dip", "coherence", "curvature", "convergence", "faults", "trace", "spectral", "conditioning")


@functools.cache
def catalogue() -> dict[str, Attribute]:
    declared: list[Attribute] = []
    for module in pkgutil.walk_packages([str(Path(__file__).parent)], f"{__package__}."):
        if not module.name.endswith("_kernel"):  # they would bring in Numba, which is slow to load
            declared += getattr(importlib.import_module(module.name), "ATTRIBUTES", [])
    order = {family: place for place, family in enumerate(FAMILIES)}
    declared.sort(key=lambda attribute: order.get(attribute.family, len(order)))
    return {attribute.name: attribute for attribute in declared}


def declaration(name: str) -> Attribute:
    if name not in catalogue():
        raise unknown_name("attribute", name, catalogue())
    return catalogue()[name]
