"""The size and dress of a figure."""

from dataclasses import dataclass

from seisviz.survey.errors import SeisvizError

SIDES = (200, 8192)
"""The fewest and the most pixels on each side."""


@dataclass(frozen=True)
class FigureStyle:
    width: int = 1600
    height: int = 1000
    dpi: float = 120
    dark: bool = False
    title: str = ""
    legends: bool = True
    axes: bool = True

    def __post_init__(self) -> None:
        if not SIDES[0] <= min(self.width, self.height) <= max(self.width, self.height) <= SIDES[1]:
            raise SeisvizError(
                f"A figure cannot be {self.width} x {self.height} pixels. "
                f"Give sides from {SIDES[0]} to {SIDES[1]}."
            )
