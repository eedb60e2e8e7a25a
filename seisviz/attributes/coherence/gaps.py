"""Between sparse reflectors a window holds only noise, and would draw a dark band that is no break."""

import numpy as np

from seisviz.attributes.common.axis_filters import filtered
from seisviz.attributes.declaration import Flag
from seisviz.attributes.step import Input, Step
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats

_SURROUNDINGS = 2
"""Window heights above and below."""

CALM_GAPS = Flag(
    name="calm_gaps",
    label="Calm quiet gaps",
    default=False,
    fit=lambda survey: survey.bridging > 2 and survey.noise > 0,
    help="Lightens windows that are much quieter than the reflectors above and below, where noise alone "
    "would draw dark bands. Thin, dim chaotic beds lighten too.",
)


def with_calm_gaps(coherence: Step, signal: Step, samples: int) -> Step:
    """Incoherence is scaled by the window's share of the energy around it, where that is under one."""
    half, above = samples // 2, _SURROUNDINGS * samples

    def compute(region: Region, values: Floats, block: Floats) -> Floats:
        from seisviz.attributes.common.traces_kernel import scaled_copy

        squares, live = np.nan_to_num(np.square(scaled_copy(block)[0])), (~np.isnan(block)).astype(np.float32)
        sums = np.stack([squares, live])
        sums = filtered(filtered(sums, 1, np.ones(3)), 2, np.ones(3))
        around = filtered(sums, 3, np.ones(2 * above + 1))
        own = filtered(sums[..., above - half : sums.shape[3] - above + half], 3, np.ones(samples))
        return 1 - (1 - values) * np.fmin(own[0] / own[1] / (around[0] / around[1]), 1)

    return Step(("calm gaps", samples), [Input(coherence), Input(signal, (1, 1, above))], compute)
