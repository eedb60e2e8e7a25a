"""One rose of strikes, drawn as marks."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seisviz.survey.strikes import in_span, span_width

from .colour_maps import HUE_SPANS, hues
from .marks import Line, Mark, Patch, Text
from .roses import BIN_DEGREES, Doubles, petal_triangles

PETALS = 18
PETAL_DEGREES = 180 // PETALS


class Span(NamedTuple):
    """Strikes clockwise from `first` to `last`."""

    first: float
    last: float
    colour: str


def petal_sums(strikes: ArrayLike, weights: ArrayLike | None = None) -> Doubles:
    """The first petal holds 0 to 10 degrees."""
    return np.histogram(np.asarray(strikes, float) % 180, PETALS, (0, 180), weights=weights)[0].astype(float)


def rose_marks(
    sums: Doubles,
    centre: tuple[float, float],
    radius: float,
    spans: Sequence[Span] = (),
    colour: str = "faint",
) -> list[Mark]:
    """A petal takes the colour of the first span that holds it, or else `colour`."""

    def arc(first: float, width: float, share: float) -> Doubles:
        turns = np.radians(np.linspace(first, first + width, int(width / 4) + 2))
        return np.column_stack([np.sin(turns), -np.cos(turns)]) * radius * share + centre

    marks: list[Mark] = [Line(arc(0, 360, share), "faint", 0.7) for share in (0.5, 1)]
    for span in spans:
        for turn in 0, 180:
            rim = arc(span.first + turn, span_width(*span[:2]), 1)
            marks += [Patch([centre, *rim], span.colour, 0.16), Line(rim, span.colour, 2.5)]
    for petal in np.flatnonzero(sums).tolist():
        middle = (petal + 0.5) * PETAL_DEGREES
        own = next((span.colour for span in spans if in_span(middle, *span[:2])), colour)
        for turn in 0, 180:
            shape = [
                centre,
                *arc(petal * PETAL_DEGREES + turn, PETAL_DEGREES, sums[petal] / sums.max()),
                centre,
            ]
            marks += [Patch(shape, own), Line(shape, "paper", 0.6)]
    for letter, (x, y) in zip("NESW", [(0, -1), (1, 0), (0, 1), (-1, 0)], strict=True):
        marks.append(Text(centre[0] + x * (radius + 9), centre[1] + y * (radius + 9), letter, size=10))
    return marks


def summary_rose_marks(sums: Doubles, radius: float) -> list[Mark]:
    """About the origin, from the sums of `roses.BINS` bins, in the hues of the strike layers."""
    turn = np.linspace(0, 2 * np.pi, 90)
    circle = radius * np.column_stack([np.cos(turn), np.sin(turn)])
    marks: list[Mark] = [Line(share * circle, "faint") for share in (0.5, 1)]
    for place, petal in enumerate(petal_triangles(sums / (sums.max() or 1)) * (radius, -radius)):
        colour = np.rint(255 * np.ravel(hues(HUE_SPANS["strike"][0] + 2 * BIN_DEGREES * place))).astype(int)
        marks += [Patch(petal, "#{:02x}{:02x}{:02x}".format(*colour)), Line([*petal, petal[0]])]
    for letter, (x, y) in zip("NESW", [(0, -1), (1, 0), (0, 1), (-1, 0)], strict=True):
        marks.append(Text(x * (radius + 14), y * (radius + 14), letter, size=13, bold=True))
    return marks
