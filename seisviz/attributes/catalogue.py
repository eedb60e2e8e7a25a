"""Every declared attribute: those in the `ATTRIBUTES` list of each module of this package."""

import functools
import importlib
import pkgutil
from pathlib import Path

from seisviz.survey.errors import unknown_name

from .declaration import Attribute

FAMILIES = ("dip", "coherence", "curvature", "convergence", "conditioning")


@functools.cache
def catalogue() -> dict[str, Attribute]:
    declared: list[Attribute] = []
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        declared += getattr(importlib.import_module(f"{__package__}.{module.name}"), "ATTRIBUTES", [])
    order = {family: place for place, family in enumerate(FAMILIES)}
    declared.sort(key=lambda attribute: order.get(attribute.family, len(order)))
    return {attribute.name: attribute for attribute in declared}


def declaration(name: str) -> Attribute:
    if name not in catalogue():
        raise unknown_name("attribute", name, catalogue())
    return catalogue()[name]
