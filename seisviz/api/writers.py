"""What `export` can write. Each topic registers its own kind of object."""

import functools
from collections.abc import Callable
from typing import Any

from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import PathLike

Writer = Callable[[list[Any], PathLike, bool], None]
"""Takes objects of one kind, a path, and whether it may replace a file."""


@functools.singledispatch
def writer(kind: object) -> Writer:
    if kind is None:
        raise SeisvizError("There is nothing to export. Give a volume, a horizon, faults or lineaments.")
    raise SeisvizError(
        f"Expected a volume, a horizon, faults or lineaments, not {type(kind).__name__}. "
        "Make a volume with seisviz.open or from_array."
    )
