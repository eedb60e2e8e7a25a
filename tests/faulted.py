"""Folded layers cut by known faults, and scores of what is found in them. Lengths are in voxels.

The layers are laid down as a function of geologic time. Each voxel's age comes from undoing the faults,
last one first, and then the folds.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage
from scipy.spatial import cKDTree

import seisviz
from seisviz.survey.fault import Fault, from_indices

VISIBLE_THROW = 1.0


@dataclass(frozen=True)
class Slip:
    """A normal fault, or a reverse one if `throw` is negative. It dies out toward an elliptical tip line."""

    centre: tuple[float, float, float]
    facing: float
    """The direction of dip, in degrees from axis 0 toward axis 1."""
    dip: float
    throw: float
    half_length: float = 1e4
    half_height: float = 1e4
    bow: float = 0.0
    """Curvature in map view."""
    flattening: float = 0.0
    """Curvature in section, as on a listric fault."""

    @property
    def outward(self):
        return np.array([np.cos(np.radians(self.facing)), np.sin(np.radians(self.facing))])

    def _heave(self, along, down):
        return down / np.tan(np.radians(self.dip)) + (self.bow * along**2 + self.flattening * down**2) / 2

    def _throw(self, along, down):
        radius = np.hypot(along / self.half_length, down / self.half_height)
        return self.throw * np.cos(np.pi / 2 * np.minimum(radius, 1)) ** 2

    def moved(self, i, j, k, sense):
        """Positions after the slip if `sense` is 1, and before it if -1. Each wall takes half."""
        (c, s), (i0, j0, k0) = self.outward, self.centre
        along, down = (j - j0) * c - (i - i0) * s, k - k0
        gap = (i - i0) * c + (j - j0) * s - self._heave(along, down)
        share = sense * np.where(gap > 0, 0.5, -0.5) / (1 + (gap / 70) ** 2)
        drop = share * self._throw(along, down)
        if sense > 0:  # the throw belongs to where a point ends up
            for _ in range(3):
                drop = share * self._throw(along, down + drop)
        out = self._heave(along, down + drop) - self._heave(along, down)
        return i + out * c, j + out * s, k + drop

    def sheet(self, reach):
        """Points a voxel or less apart as (along, down, 3), and their throws."""
        along, down = np.meshgrid(*[np.arange(-reach, reach, 0.75)] * 2, indexing="ij")
        (c, s), out = self.outward, self._heave(along, down)
        points = np.stack([out * c - along * s, out * s + along * c, down], axis=-1) + self.centre
        return points, self._throw(along, down)


@dataclass
class Faulted:
    amplitude: np.ndarray
    age: np.ndarray
    """Geologic time, as the sample at which each layer lay before it was folded and faulted."""
    slips: list[Slip]
    """Oldest first."""

    def volume(self, bin_size=12.5, sample_interval=10.0, domain="depth", **grid):
        return seisviz.from_array(self.amplitude, bin_size, sample_interval, domain=domain, **grid)

    @cached_property
    def sheets(self):
        """For each fault: points (along, down, 3), throws, and which points lie on it inside the cube."""
        sheets, shape = [], np.array(self.amplitude.shape)
        for number, slip in enumerate(self.slips):
            points, throw = slip.sheet(shape.max())
            for younger in self.slips[number + 1 :]:
                points = np.stack(younger.moved(*np.moveaxis(points, -1, 0), 1), axis=-1)
            sheets.append((points, throw, (np.abs(throw) > 1e-6) & inside(points, shape, 0)))
        return sheets

    def surfaces(self, geometry):
        """The true faults, on the grid of `self.volume(...).geometry`."""
        faults = []
        for number, sheet in enumerate(self.sheets):
            points, throw, on = (each[::3, ::3] for each in sheet)
            node = np.arange(on.size).reshape(on.shape)
            a, b, c, d = (
                each.ravel() for each in (node[:-1, :-1], node[1:, :-1], node[1:, 1:], node[:-1, 1:])
            )
            triangles = np.concatenate([np.c_[a, b, c], np.c_[a, c, d]])
            used, corners = np.unique(triangles[on.ravel()[triangles].all(axis=1)], return_inverse=True)
            faults.append(
                Fault(
                    from_indices(points.reshape(-1, 3)[used], geometry),
                    corners.reshape(-1, 3),
                    geometry,
                    f"true {number + 1}",
                    throw=throw.ravel()[used] * geometry.z.step,
                )
            )
        return faults

    @cached_property
    def truth(self):
        """Every true point (n, 3), its throw, and the number of its fault."""
        parts = [(p[on], t[on], np.full(on.sum(), n)) for n, (p, t, on) in enumerate(self.sheets)]
        return tuple(map(np.concatenate, zip(*parts, strict=True)))

    def f1(self, picks, tolerance=2.0, border=8):
        """Of points in voxels. Tips with too little throw to see are neither asked for nor held against."""
        points, throw, _ = self.truth
        shape, visible = self.amplitude.shape, np.abs(throw) >= VISIBLE_THROW
        if not len(picks):
            return 0.0
        precision = np.mean(_within(picks[inside(picks, shape, border)], points, tolerance))
        recall = np.mean(_within(points[visible & inside(points, shape, border)][::7], picks, tolerance))
        return float(2 * precision * recall / max(precision + recall, 1e-9))

    def image_f1(self, thinned, levels=(0.2, 0.3, 0.4, 0.5, 0.6)):
        return max(self.f1(np.argwhere(thinned > level).astype(float)) for level in levels)

    def score(self, faults):
        """F1, the surfaces that each true fault came out as, and the median error of throw in samples."""
        points, throw, number = self.truth
        tree, pieces, errors = cKDTree(points), np.zeros(len(self.slips), int), []
        for fault in faults:
            distance, nearest = tree.query(fault.indices, distance_upper_bound=2)
            on = np.isfinite(distance)
            if on.mean() > 0.5:
                pieces[np.bincount(number[nearest[on]]).argmax()] += 1
                errors += list(fault.throw[on] / fault.geometry.z.step - throw[nearest[on]])
        f1 = self.f1(np.concatenate([np.empty((0, 3)), *map(dense_points, faults)]))
        return {"f1": f1, "pieces": pieces.tolist(), "throw": float(np.median(np.abs(errors or [np.inf])))}


def inside(points, shape, border):
    return ((points >= border) & (points <= np.array(shape) - 1 - border)).all(axis=-1)


def _within(points, others, distance):
    return np.isfinite(cKDTree(others).query(points, distance_upper_bound=distance)[0])


def dense_points(fault):
    """In voxels: the corners, the middles of the sides, and the centres of the triangles."""
    a, b, c = fault.indices[fault.triangles.T]
    return np.concatenate([fault.indices, (a + b) / 2, (b + c) / 2, (c + a) / 2, (a + b + c) / 3])


def random_slips(rng, shape, count):
    size = np.array(shape, float)
    return [
        Slip(
            tuple(size * rng.uniform(0.28, 0.72, 3)),
            facing=rng.uniform(0, 360),
            dip=rng.uniform(56, 84),
            throw=rng.uniform(4, 11),
            half_length=size[:2].max() * rng.uniform(0.55, 1),
            half_height=size[2] * rng.uniform(0.6, 1),
            bow=rng.normal(0, 0.004),
            flattening=rng.uniform(0, 0.002),
        )
        for _ in range(count)
    ]


def faulted(seed=0, shape=(64, 72, 80), faults=3, signal_to_noise=4.0, period=8.0, folding=1.0):
    """`faults` is a count or a list of `Slip`. `period`, in samples, is that of signal and noise alike."""
    rng = np.random.default_rng(seed)
    slips = random_slips(rng, shape, faults) if isinstance(faults, int) else list(faults)
    i, j, k = np.indices(shape, dtype=float)
    for slip in reversed(slips):
        i, j, k = slip.moved(i, j, k, -1)
    age = k - folding * (rng.normal(0, 0.06) * (i - shape[0] / 2) + rng.normal(0, 0.06) * (j - shape[1] / 2))
    for _ in range(4):
        length, heading, phase = rng.uniform(55, 140), *rng.uniform(0, 2 * np.pi, 2)
        wave = np.sin(2 * np.pi * (i * np.cos(heading) + j * np.sin(heading)) / length + phase)
        age -= folding * 0.014 * length * wave * (0.6 + 0.6 * k / shape[2])

    fine, first = 8, age.min() - 40
    times = np.arange(first, age.max() + 40, 1 / fine)
    beds = np.zeros((2, len(times)))
    beds[:, ::fine] = rng.laplace(size=beds[:, ::fine].shape)
    main, other = (np.interp(age, times, _ricker(series, period * fine)) for series in beds)
    signal = main + 0.4 * other * np.sin(i / 21 + age / 37) * np.cos(j / 26 - age / 29)
    signal = ndimage.gaussian_filter(signal, (0.5, 0.5, 0))
    noise = ndimage.gaussian_filter(_ricker(rng.normal(size=shape), period), (0.6, 0.6, 0))
    amplitude = signal / signal.std() + noise / (noise.std() * signal_to_noise)
    return Faulted(amplitude.astype(np.float32), age.astype(np.float32), slips)


def _ricker(values, period):
    return -ndimage.gaussian_filter1d(values, period / (np.pi * np.sqrt(2)), order=2, mode="wrap", truncate=6)
