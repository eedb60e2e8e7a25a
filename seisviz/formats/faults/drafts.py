"""Faults as a file gives them, before they are placed in a survey."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..text.statements import Statements

LARGEST_NUMBER = 1e10
"""No coordinate is larger; marks for no data, such as 1e30, are."""


@dataclass
class Draft:
    name: str
    points: NDArray[np.float64]
    """(n, 3). The first two columns are on the map or, if they do not fit there, line numbers."""
    stated: Statements = Statements()
    lines: NDArray[np.float64] | None = None
    """(n, 2): the inline and crossline of each point, if the file has both kinds of position."""
    sticks: list[NDArray[np.intp]] = field(default_factory=list)
    """The points of each. A file has either these or triangles."""
    triangles: list[list[int]] = field(default_factory=list)
    properties: dict[str, NDArray[np.float64]] = field(default_factory=dict)
