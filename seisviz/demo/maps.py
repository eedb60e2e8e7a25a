"""The demo survey's geology in plan view. Distances are in traces, and maps are (inline, crossline)."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, spatial

from seisviz.survey.volume import Floats

from .layout import BOWLS, DOME, POOR_DATA, SHAPE, SLUMP

ROW, COLUMN = np.indices(SHAPE[:2], np.float32)


def smooth_field(seed: int, length: float | tuple[float, float]) -> Floats:
    """Random relief of unit RMS, with features a few times `length` across."""
    # RandomState, because NumPy promises never to change its stream.
    white = np.random.RandomState(seed).standard_normal(SHAPE[:2])
    field = np.fft.irfft2(ndimage.fourier_gaussian(np.fft.rfft2(white), length, SHAPE[1]), SHAPE[:2])
    return ((field - field.mean()) / field.std()).astype(np.float32)


def bell(distance: NDArray[Any]) -> Floats:
    # The cap keeps the tails out of the denormal range, where arithmetic crawls.
    return np.exp(-0.5 * np.minimum(distance**2, 40))


def ramp(values: Floats, start: float, stop: float) -> Floats:
    """0 at `start`, 1 at `stop`, and smooth between."""
    part = np.clip((values - start) / (stop - start), 0, 1)
    return part * part * (3 - 2 * part)


def _elliptic_distance(centre: tuple[int, int], radii: tuple[float, float], shear: float = 0.0) -> Floats:
    rows, columns = ROW - centre[0], COLUMN - centre[1]
    return np.hypot((rows - shear * columns) / radii[0], columns / radii[1])


def dome() -> Floats:
    """A salt-cored dome of unit height, with its rim syncline and a nose beyond a saddle."""
    distance = _elliptic_distance(DOME, (20, 24), shear=0.15) * (1 + 0.035 * smooth_field(1, 12))
    nose = bell(_elliptic_distance((DOME[0] + 66, DOME[1] + 34), (13, 19), shear=0.5))
    return bell(distance) - 0.07 * bell((distance - 2.7) / 0.7) + 0.36 * nose


def bowls() -> Floats:
    """How far the karst has collapsed, in samples."""
    ragged = 1 + 0.07 * smooth_field(2, 3)
    sag = np.zeros(SHAPE[:2], np.float32)
    for centre, radius, depth in BOWLS:
        distance = _elliptic_distance(centre, (radius, radius)) * ragged
        # The rim is a small ring fault, so that a bowl shows in coherence as well as in curvature.
        sag += depth * (0.78 * bell(distance / 0.55) + 0.22 * ramp(distance, 1.06, 0.94))
    return sag


def slump() -> Floats:
    """1 inside a tongue of chaotic beds."""
    return ramp(_elliptic_distance(SLUMP, (30, 52), shear=-0.3) + 0.09 * smooth_field(3, 5), 1.0, 0.88)


def poor_data() -> Floats:
    """1 where the recording is at its noisiest, as under a town or a platform."""
    return ramp(_elliptic_distance(POOR_DATA, (75, 95)) + 0.05 * smooth_field(13, 9), 1.0, 0.45)


def polygons() -> Floats:
    """The relief, in samples, of small tilted blocks between polygonal faults."""
    random = np.random.RandomState(10)
    lattice = np.mgrid[0 : SHAPE[0] : 15, 0 : SHAPE[1] : 15].reshape(2, -1).T
    centres = lattice + random.uniform(-6, 6, lattice.shape)
    traces = np.stack([ROW + 0.8 * smooth_field(11, 4), COLUMN + 0.8 * smooth_field(12, 4)], axis=-1)
    _, cell = spatial.KDTree(centres).query(traces)
    turn = random.uniform(0, 2 * np.pi, len(centres))
    slope = 0.13 * np.column_stack([np.cos(turn), np.sin(turn)])
    relief = ((traces - centres[cell]) * slope[cell]).sum(axis=-1)
    return (relief * ramp(basinward(), 175, 115)).astype(np.float32)


def basinward() -> Floats:
    """Distance in the direction in which the wedge builds out; its contours are lobed shorelines."""
    return 0.55 * ROW + 0.835 * COLUMN + 4 * smooth_field(4, 22) + 0.5 * smooth_field(5, 5)


def _river(maturity: float) -> NDArray[np.float64]:
    """A sine-generated centre line. Earlier courses, of `maturity` below 1, swing less widely."""
    along = np.arange(0, 760, 0.25)
    phase = 2 * np.pi * along / 128 + 0.8 * np.sin(along / 47) + 0.4
    heading = (1.62 + 0.26 * np.sin(along / 71 + 1)) * np.sin(phase) + 0.13 * np.cos(3 * phase)
    course = 0.25 * np.cumsum([np.sin(heading), np.cos(heading)], axis=1)
    valley = ndimage.gaussian_filter1d(course, 220, axis=1, mode="nearest")
    row, column = valley + maturity * (course - valley)
    drift = np.polyval(np.polyfit(course[1], course[0], 1), column)
    return np.column_stack([row - drift + 66 - 0.09 * column, column - 30])


def river_distance(maturity: float = 1.0, limit: float = 24.0) -> Floats:
    """Distance from the channel's centre line, up to `limit`."""
    traces = np.column_stack([ROW.ravel(), COLUMN.ravel()])
    distance, _ = spatial.KDTree(_river(maturity)).query(traces, distance_upper_bound=limit)
    return np.minimum(distance, limit).reshape(SHAPE[:2]).astype(np.float32)


def scroll_bars() -> Floats:
    """Arcs of sand left inside each bend as the channel migrated, 0 to 1."""
    return np.max([bell(river_distance(age, 6) / 1.1) * age for age in (0.25, 0.45, 0.65)], axis=0)
