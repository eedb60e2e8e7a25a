"""From a field on a coarse lattice back to every voxel of the survey."""

from seisviz.attributes.step import EVERY_VOXEL, Input, Step
from seisviz.survey.region import Region, Triple
from seisviz.survey.volume import Floats


def on_survey(field: Step) -> Step:
    return on_lattice(field, EVERY_VOXEL)


def on_lattice(field: Step, spacing: Triple) -> Step:
    """Linear between the nodes. The field's own spacing must be a multiple of `spacing`."""
    if field.spacing == spacing:
        return field
    ratios = [own // wanted for own, wanted in zip(field.spacing, spacing, strict=True)]

    def compute(region: Region, values: Floats) -> Floats:
        from .resampling_kernel import between_nodes

        for axis in (1, 0, 2):
            if (every := ratios[axis]) > 1:
                values = between_nodes(values, axis, every, region.start[axis] % every, region.shape[axis])
        return values

    return Step(("between nodes",), [Input(field)], compute, cached=False, spacing=spacing)
