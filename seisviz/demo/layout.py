"""The demo survey's grid, and where its features are, in array indices."""

from typing import NamedTuple

from seisviz.survey.geometry import Axis, Geometry, grid_steps

VERSION = 4
"""Names the cached copy and the volume's key. Raise it with any change to the survey's values."""

SHAPE = (221, 281, 201)
GEOMETRY = Geometry(
    Axis(1200, 1, SHAPE[0]),
    Axis(3400, 1, SHAPE[1]),
    Axis(1000.0, 4.0, SHAPE[2]),
    "ms",
    (452300.0, 6215400.0),
    *grid_steps((25.0, 25.0), azimuth=342.0),
)

DOME = (128, 204)
SLUMP = (122, 212)
POOR_DATA = (0, 280)
"""The corner around which the recording is as noisy as a poor field survey."""
BOWLS = (
    # Centre, radius in traces, depth in samples.
    ((186, 140), 11.0, 9.0),
    ((110, 24), 10.0, 8.0),
    ((196, 108), 7.0, 5.5),
    ((172, 30), 12.0, 9.5),
    ((201, 52), 8.0, 6.0),
    ((146, 18), 6.0, 4.5),
    ((206, 166), 6.0, 4.5),
    ((203, 20), 5.0, 4.0),
)


class Fault(NamedTuple):
    """A normal fault, dropping to the right as seen from `start` on a map of the middle sample."""

    start: tuple[float, float]
    end: tuple[float, float]
    throw: float
    """In samples, at the middle of the fault."""
    top: float
    """The sample at which it dies out upward."""
    bend: float = 0.0
    """How far its middle bows to the right, in traces."""
    scissor: bool = False
    """The throw changes side at a pivot halfway along."""


FAULTS = (
    # A graben whose west wall steps across a relay ramp.
    Fault((-25, 36), (122, 56), 5.5, top=30, bend=-4),
    Fault((84, 68), (240, 82), 6.0, top=20, bend=-4),
    Fault((182, 112), (30, 96), 6.0, top=34, bend=-4),
    Fault((150, 127), (74, 122), 3.0, top=55, bend=-2),
    # An older, oblique set.
    Fault((122, 104), (180, 204), 4.5, top=66, bend=-3),
    Fault((112, 186), (66, 110), 4.0, top=66, bend=-3),
    Fault((-4, 92), (46, 184), 4.0, top=66, bend=3),
    Fault((118, -6), (168, 72), 3.5, top=66, bend=2),
    Fault((22, 178), (104, 296), 5.0, top=60, scissor=True),
    # The dome's crest is stretched.
    Fault((120, 204), (176, 236), 3.0, top=60, bend=2),
    Fault((132, 208), (98, 254), 3.0, top=60, bend=-2),
)
