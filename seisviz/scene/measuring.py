"""What a ruler reads between two points of a section or a map."""

import math

import numpy as np

from seisviz.display.faces import Face, LineFace
from seisviz.survey.geometry import DEFAULT_VELOCITY, METRES, Geometry
from seisviz.workspace.model import Workspace

OnFace = tuple[float, float]
"""A row and a column."""


def velocity_of(workspace: Workspace) -> float:
    """That of the highest layer which has one, so that the ruler agrees with its dips."""
    given = (layer.parameters.get("velocity") for layer in workspace.layers[::-1])
    return next((each for each in given if isinstance(each, float | int) and each > 0), DEFAULT_VELOCITY)


def _length(metres: float, geometry: Geometry) -> str:
    if geometry.map_unit == "m" and metres >= 10_000:
        return f"{metres / 1000:.2f} km"
    return f"{metres / METRES[geometry.map_unit]:.0f} {geometry.map_unit}"


def ruler_words(face: Face, start: OnFace, end: OnFace, velocity: float = DEFAULT_VELOCITY) -> list[str]:
    """The level distance, which follows a line's bends; a map's bearing; the height and the apparent dip."""
    geometry, (rows, columns) = face.geometry, np.transpose([start, end])
    i, j, samples = (float(np.diff(each)[0]) for each in face.indices(rows, columns))
    east, north = np.array([i, j]) @ geometry.steps * METRES[geometry.map_unit]
    metres = math.hypot(east, north)
    if isinstance(face, LineFace):
        metres = float(np.ptp(np.interp(rows, np.arange(face.shape[0]), face.metres)))
    words = [_length(metres, geometry)]
    if face.place in ("z", "horizon") and metres:
        words[0] += f" toward {round(math.degrees(math.atan2(east, north))) % 360:03d}°"
        words[0] += "" if geometry.georeferenced else "?"
    elif face.place not in ("z", "horizon"):
        words[0] += " along"
    if face.place == "z" or not math.isfinite(samples):
        return words
    height = abs(samples) * geometry.z.step
    words.append(f"{height:.{int(height < 100)}f} {geometry.z_unit} {'up' if samples < 0 else 'down'}")
    if metres:
        dip = f"dip {math.degrees(math.atan2(abs(samples) * geometry.sample_metres(velocity), metres)):.1f}°"
        if geometry.domain == "time":
            words[-1] += f", {1000 * height / metres:.0f} ms/km"
            dip += f" at {velocity:.0f} m/s"
        words.append(dip + ", as flattened" * (face.flatten is not None))
    return words
