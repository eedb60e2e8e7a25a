"""Bringing a well's pieces to metres and map units, and asking where a unit is in doubt."""

import numpy as np

from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import METRES, Geometry
from seisviz.survey.well_path import Doubles

from .options import WellOptions, WellQuestion
from .pieces import Piece

_METRES = METRES | {"km": 1000.0, "ftUS": 1200 / 3937}
_DEEPEST = 20_000.0


class Units:
    def __init__(
        self, pieces: list[Piece], geometry: Geometry, options: WellOptions, notes: list[str]
    ) -> None:
        self.geometry, self.options, self.notes = geometry, options, notes
        self.stated = {piece.units["length"] for piece in pieces if "length" in piece.units}

    def metres(self, piece: Piece, role: str) -> Doubles:
        values = piece.values[role]
        if not np.nan_to_num(values).any():
            return values
        unit = piece.units.get(role) or piece.units.get("length") or self._unstated(piece)
        if unit not in _METRES:
            raise SeisvizError(f"{piece.file.name} gives {role} in {unit}. Give it in metres or feet.")
        metres = values * _METRES[unit]
        for row in np.flatnonzero(np.abs(metres) > _DEEPEST)[:1]:
            raise SeisvizError(
                f"No well reaches {values[row]:.10g} {unit}, the {role} at {piece.where(row)}. "
                "Correct it, or state its unit."
            )
        return metres

    def on_map(self, piece: Piece, role: str) -> Doubles:
        unit, own = piece.units.get(role, self.geometry.map_unit), self.geometry.map_unit
        # A survey does not say which foot it uses, so it is taken to be the well's.
        return piece.values[role] * (
            1 if unit.startswith("ft") and own == "ft" else _METRES[unit] / METRES[own]
        )

    def _unstated(self, piece: Piece) -> str:
        file = piece.file.name
        if given := self.options.get("depth_unit", file):
            return str(given)
        survey = {self.geometry.map_unit, self.geometry.z_unit} - {"ms"}
        if survey | self.stated == {"m"} or self.stated == survey == {"ft"}:
            unit = survey.pop()
            self.notes.append(f"{file} states no unit of depth; it was read in {unit}, like the survey.")
            return unit
        reason = "the well's other files use feet" if "ft" in self.stated else "the survey uses feet"
        raise WellQuestion(
            f"Are the depths of {file} in metres or feet? It does not say, and {reason}.", "depth_unit", file
        )
