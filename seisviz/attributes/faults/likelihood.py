"""Fault likelihood: how far the best of many trial planes stands out as a break in the reflections."""

import functools
import math

import numpy as np

from seisviz.attributes.common.reach import SINC_REACH
from seisviz.attributes.common.silence import finished
from seisviz.attributes.declaration import Attribute, Look, Settings
from seisviz.attributes.dip.steering import dip_step, signal_of, steering_limits
from seisviz.attributes.step import EVERY_VOXEL, Input, Step
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from .parameters import FAULT_PARAMETERS, PLANE_SETTINGS
from .planes import cell_of, trial_planes, true_dip, true_strike, wide_axes

_CONTRAST = 0.2
"""That of a plain fault, whose likelihood is 0.76."""


def planes_step(volume: Volume, settings: Settings) -> Step:
    """Likelihood, facing and lean of the best plane, on a lattice with a node every few samples."""
    planes = trial_planes(volume.geometry, settings)

    def compute(region: Region, breaks: Floats) -> Floats:
        from .scan_kernel import best_planes

        best = best_planes(breaks, planes, region.start)
        best[0] /= np.sqrt(best[0] * best[0] + np.float32(_CONTRAST**2))
        return best

    identity = ("fault planes", *(settings[name] for name in PLANE_SETTINGS))
    step = Step(identity, [Input(_breaks(signal_of(volume, settings), settings), planes.halo)], compute)
    step.slab_samples, step.dear = 16, True
    return step


def _breaks(signal: Step, settings: Settings) -> Step:
    cell, limits = cell_of(settings), steering_limits(signal.geometry, settings)
    steps = wide_axes(signal.geometry)
    windows = np.hanning(2 * cell + 3)[1:-1], np.hanning(2 * round(2.5 * cell) + 3)[1:-1]
    above = len(windows[1]) // 2

    def compute(region: Region, block: Floats, dips: Floats) -> Floats:
        from .breaks_kernel import breaks

        return breaks(block, dips, limits, steps, cell, windows)

    inputs = [
        Input(signal, (1, 1, above + math.ceil(sum(limits)) + SINC_REACH + 1)),
        Input(dip_step(signal, settings), (0, 0, above)),
    ]
    return Step(("breaks", cell, limits), inputs, compute, spacing=(1, 1, cell))


def _at_voxels(name: str, volume: Volume, settings: Settings) -> Step:
    planes, geometry = planes_step(volume, settings), volume.geometry
    cell, thin = planes.spacing[2], name == "thinned_fault_likelihood"
    margin = int(thin)

    def compute(region: Region, nodes: Floats) -> Floats:
        from .voxels_kernel import at_voxels

        first = region.start[2] % cell
        if thin or name == "fault_likelihood":
            return at_voxels(nodes, margin, cell, first, region.shape, thin)
        nearest = (first + np.arange(region.shape[2]) + cell // 2) // cell
        if name == "fault_strike":
            return true_strike(nodes[1], geometry)[..., nearest]
        dips = true_dip(nodes[1], nodes[2], geometry, settings["velocity"])
        return dips.clip(settings["fault_dip_min"], settings["fault_dip_max"])[..., nearest]

    step = Step((name,), [Input(planes, (margin, margin, 0))], compute, cached=False, spacing=EVERY_VOXEL)
    return finished((name, "finished"), step, volume, rest=90.0 if name == "fault_dip" else 0.0)


def _declare(
    name: str, title: str, summary: str, unit: str, look: Look, period: float | None = None
) -> Attribute:
    return Attribute(
        name=name,
        title=title,
        family="faults",
        summary=summary,
        unit=unit,
        parameters=FAULT_PARAMETERS,
        build=functools.partial(_at_voxels, name),
        look=look,
        period=period,
    )


ATTRIBUTES = [
    _declare(
        "fault_likelihood",
        "Fault likelihood",
        "How clearly the reflections break along a plane through each point, from 0 to 1. Unlike coherence, "
        "it passes over noise, chaotic zones and edges that cut only one reflector.",
        "",
        Look("white_black", limits=(0.25, 0.85), fade="low"),
    ),
    _declare(
        "thinned_fault_likelihood",
        "Thinned faults",
        "Fault likelihood on its crests, one trace wide, and 0 elsewhere.",
        "",
        Look("white_red", limits=(0.35, 0.75), fade="low"),
    ),
    _declare(
        "fault_strike",
        "Fault strike",
        "The strike of the likeliest plane, clockwise from north, from 0 to 180. It means little where the "
        "likelihood is low.",
        "degrees",
        Look("strike", limits=(0, 180)),
        180.0,
    ),
    _declare(
        "fault_dip",
        "Fault dip",
        "The dip of the likeliest plane, from horizontal. It means little where the likelihood is low.",
        "degrees",
        Look("viridis", limits=(30, 90)),
    ),
]
