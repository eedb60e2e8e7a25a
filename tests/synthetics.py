"""Amplitude cubes whose geometry is known exactly.

Positions are metres north and east of the grid's centre; depths are metres below its middle sample.
"""

from dataclasses import dataclass

import numpy as np

import seisviz


@dataclass(frozen=True)
class Grid:
    shape: tuple[int, int, int] = (21, 26, 64)
    bin_size: tuple[float, float] = (25.0, 25.0)
    azimuth: float = 0.0
    mirrored: bool = False
    domain: str = "time"
    sample_interval: float = 4.0

    @property
    def sample_metres(self):
        """At the default velocity."""
        return self.sample_interval * (1.5 if self.domain == "time" else 1.0)

    def positions(self):
        """North and east of every trace, worked out without the product's geometry."""
        i, j = np.indices(self.shape[:2], float)
        along = (i - (self.shape[0] - 1) / 2) * self.bin_size[0]
        across = (j - (self.shape[1] - 1) / 2) * self.bin_size[1] * (-1 if self.mirrored else 1)
        turned = (along + 1j * across) * np.exp(1j * np.radians(self.azimuth))
        return turned.real, turned.imag

    def depths(self):
        return (np.arange(self.shape[2]) - self.shape[2] // 2) * self.sample_metres

    def volume(self, cube):
        return seisviz.from_array(
            np.asarray(cube, np.float32),
            self.bin_size,
            self.sample_interval,
            domain=self.domain,
            azimuth=self.azimuth,
            mirrored=self.mirrored,
        )

    def layers(self, age, seed=0):
        """Amplitudes of layers along which `age(north, east, depth)`, in metres, is constant."""
        north, east = self.positions()
        ages = age(north[..., None], east[..., None], self.depths())
        return reflections(np.broadcast_to(ages, self.shape), seed)

    def cube(self, surface, seed=0):
        """Amplitudes of layers that all follow the depth `surface(north, east)`."""
        return self.layers(lambda north, east, depth: depth - surface(north, east), seed)

    def survey(self, surface, seed=0):
        return self.volume(self.cube(surface, seed))


GRIDS = {
    "rotated in time": Grid(bin_size=(25.0, 12.5), azimuth=33.0),
    "mirrored in depth": Grid(
        bin_size=(18.0, 25.0), azimuth=205.0, mirrored=True, domain="depth", sample_interval=5.0
    ),
}


def reflections(metres, seed=0):
    """A random trace of unit RMS, at any depths. At 3000 m/s its band is 10 to 55 Hz."""
    random = np.random.default_rng(seed)
    hertz = np.linspace(10, 55, 24) + random.uniform(-0.9, 0.9, 24)
    weights = np.sin(np.pi * (hertz - 5) / 55)
    weights /= np.sqrt((weights**2).sum() / 2)
    trace = np.zeros(np.shape(metres))
    for frequency, weight, phase in zip(hertz, weights, random.uniform(0, 2 * np.pi, 24), strict=True):
        trace += weight * np.cos(2 * np.pi * frequency * metres / 1500 + phase)
    return trace.astype(np.float32)


def plane(dip, azimuth):
    """The surface that deepens at `dip` degrees toward `azimuth`."""
    slope, toward = np.tan(np.radians(dip)), np.radians(azimuth)
    return lambda north, east: slope * (north * np.cos(toward) + east * np.sin(toward))


def quadric(k_along, k_across, strike=0.0):
    """The surface with these curvatures (1/km, domes positive) along and across `strike`."""
    cos, sin = np.cos(np.radians(strike)), np.sin(np.radians(strike))
    return lambda north, east: (
        (k_along * (north * cos + east * sin) ** 2 + k_across * (east * cos - north * sin) ** 2) / 2000
    )


def angle_error(measured, true, period=360.0):
    return np.abs((measured - true + period / 2) % period - period / 2)
