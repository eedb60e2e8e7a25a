"""How a trace gets its inline and crossline number."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .encoding import Field, Headers
from .fitting import Points
from .lattice import Lattice


@dataclass(frozen=True)
class LineFields:
    """Without an inline field there is one line. Without a crossline field, traces count from 1."""

    inline: Field | None
    crossline: Field | None
    lattice: Lattice | None = None
    """Takes the place of both."""

    def __iter__(self) -> Iterator[Field | None]:
        return iter((self.inline, self.crossline))

    def read(self, headers: Headers) -> Points:
        if self.lattice:
            return self.lattice.read(headers)
        inlines = headers[self.inline] if self.inline else np.ones(len(headers))
        crosslines = headers[self.crossline] if self.crossline else headers.numbers + 1.0
        return np.column_stack([inlines, crosslines])

    def __str__(self) -> str:
        if self.lattice:
            return "lines counted from the coordinates"
        if self.inline is None:
            return "no line numbers"
        return f"inline at {self.inline} and crossline at {self.crossline}"
