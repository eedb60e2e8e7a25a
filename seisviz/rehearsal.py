"""Running every attribute once on a tiny cube, which compiles its kernels."""

import os
from importlib.metadata import version
from pathlib import Path

import numpy as np

from seisviz.attributes.catalogue import catalogue
from seisviz.attributes.declaration import Choice, Flag
from seisviz.attributes.measures import Measures
from seisviz.engine.graph import AttributeVolume
from seisviz.survey.files import cache_folder
from seisviz.survey.geometry import Axis, Geometry, grid_steps
from seisviz.survey.volume import ArrayVolume

_FIRST = (
    "coherence",
    "confidence",
    "shape_index",
    "curvedness",
    "k1",
    "k2",
    "k2_strike",
    "dip_azimuth",
    "dip_magnitude",
    "spectral_magnitude",
)
"""What the presets need."""


def rehearsed_mark() -> Path:
    """It exists once this version's kernels are all in the cache."""
    return cache_folder() / "kernels" / f"compiled-{version('seisviz')}-{version('numba')}"


def rehearse() -> None:
    """Print each attribute's name once its fitted settings run at full speed; then try the other choices."""
    from seisviz.display.colouring_kernel import Mixing, Ramp, lay_on, mix_on

    if hasattr(os, "nice"):
        os.nice(5)
    cube = np.random.default_rng(0).standard_normal((6, 7, 20), np.float32)
    axes = Axis(1, 1, 6), Axis(1, 1, 7), Axis(0, 4, 20)
    volume = ArrayVolume(cube, Geometry(*axes, "ms", (0, 0), *grid_steps((25, 25))))
    ramp = Ramp(*np.ones(3, np.float32))
    lay_on(
        np.zeros(cube.shape, np.uint32),
        (slice(0, 1), slice(0, 1)),
        np.zeros(2, np.uint32),
        [(cube, ramp)],
        True,
    )
    mixing = Mixing(*ramp, np.uint32(0))
    mix_on(np.zeros(cube.shape, np.uint32), np.s_[0:1, 0:1], [(cube, ramp)] * 3, mixing, np.uint32(0), True)
    for name in dict.fromkeys([*_FIRST, *catalogue()]):
        # The app runs what is fitted, and a wavelength long enough for the lattice has kernels of its own.
        fitted = catalogue()[name].fitted(Measures(volume.geometry, signal_to_noise=2))
        for settings in fitted, {**fitted, **{key: 2000 for key in fitted if key == "wavelength"}}:
            for region in volume.geometry.region, volume.geometry.region.along(2, 9, 10):
                AttributeVolume(volume, name, settings).read(region)
        print(name, flush=True)
    for name in catalogue():
        AttributeVolume(volume, name, {}).read(volume.geometry.region)
    parameters = {each: declared.name for declared in catalogue().values() for each in declared.parameters}
    for parameter, name in parameters.items():
        values = (
            parameter.choices
            if isinstance(parameter, Choice)
            else [not parameter.default] * isinstance(parameter, Flag)
        )
        for value in set(values) - {"horizon"}:
            AttributeVolume(volume, name, {parameter.name: value}).read(volume.geometry.region)
    rehearsed_mark().touch()
