"""Finding declarations, so that a new one needs no entry in a shared list."""

import functools
import importlib
import pkgutil
from typing import Any


@functools.cache
def declared(package: str, name: str) -> tuple[Any, ...]:
    """What the modules under `package` have in their lists called `name`."""
    modules = pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}.")
    return tuple(
        each for module in modules for each in getattr(importlib.import_module(module.name), name, ())
    )
