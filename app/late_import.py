"""Putting off an import that a library makes at once but seldom needs."""

import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType


@contextmanager
def deferred(name: str) -> Iterator[None]:
    """Whoever imports `name` meanwhile gets a stand-in, which loads the real module when first used."""
    stand_in = ModuleType(name)

    def withdraw() -> None:
        if sys.modules.get(name) is stand_in:
            del sys.modules[name]

    def look_up(attribute: str) -> object:
        if attribute.startswith("__"):
            raise AttributeError(attribute)
        withdraw()
        return getattr(importlib.import_module(name), attribute)

    vars(stand_in)["__getattr__"] = look_up
    sys.modules.setdefault(name, stand_in)
    try:
        yield
    finally:
        withdraw()
