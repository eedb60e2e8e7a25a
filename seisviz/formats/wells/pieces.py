"""What one file says of one well, before its units are settled."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.errors import SeisvizError
from seisviz.survey.well_path import Doubles


@dataclass
class Piece:
    file: Path
    kind: str
    """One of "heads", "path", "shots", "tops", "fractures" and "logs"."""
    well: str | None = None
    is_shared: bool = False
    """The file holds other wells too."""
    values: dict[str, Doubles] = field(default_factory=dict)
    """By role. What a header states is under "head_x", "head_y" and "datum"."""
    units: dict[str, str] = field(default_factory=dict)
    """By role, where stated; "length" is that of the depths which state none."""
    places: list[int] = field(default_factory=list)
    """Each row's line number, if known."""
    names: list[str] = field(default_factory=list)
    logs: dict[str, Doubles] = field(default_factory=dict)
    log_units: dict[str, str] = field(default_factory=dict)
    columns: dict[str, float | str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    made_up: bool = False

    def where(self, row: int) -> str:
        return f"{f'line {self.places[row]}' if self.places else f'row {row + 1}'} of {self.file.name}"

    def complete(self, *roles: str) -> NDArray[np.intp]:
        """The rows that have all these values."""
        rows = np.flatnonzero(np.isfinite([self.values[role] for role in roles]).all(axis=0))
        if not rows.size:
            raise SeisvizError(f"No row of {self.file.name} has all of {', '.join(roles)}. Fill them in.")
        return rows

    def in_order(self, role: str, *others: str) -> NDArray[np.intp]:
        """The complete rows from the top down, without repeats."""
        rows = self.complete(role, *others)
        steps = np.diff(self.values[role][rows])
        if (steps < 0).sum() > 1 and (steps <= 0).all():
            rows, steps = rows[::-1], -steps[::-1]
        differs = np.diff([self.values[each][rows] for each in (role, *others)]).any(axis=0)
        for step in np.flatnonzero((steps <= 0) & differs)[:1]:
            before, after = self.values[role][rows[step : step + 2]]
            raise SeisvizError(
                f"Depths {'run backward' if after < before else 'repeat'} at {self.where(rows[step + 1])}: "
                f"{after:.10g} follows {before:.10g}. Correct or remove that row."
            )
        return rows[np.r_[True, steps > 0]]
