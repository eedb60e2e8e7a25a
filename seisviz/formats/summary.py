"""A volume's size and position in words, for the terminal and the import dialog alike."""

from seisviz.survey.geometry import Axis
from seisviz.survey.volume import Volume

from .overrides import orientation_in_words


def summary(volume: Volume) -> list[tuple[str, str]]:
    geometry = volume.geometry
    assumed = "" if geometry.georeferenced else " (assumed)"

    def span(axis: Axis, unit: str = "") -> str:
        return f"{axis.start:.10g} to {axis.last:.10g}{unit}, step {axis.step:.10g} ({axis.count})"

    return [
        ("Inlines", span(geometry.inlines)),
        ("Crosslines", span(geometry.crosslines)),
        (geometry.domain.capitalize(), span(geometry.z, f" {geometry.z_unit}")),
        ("Bins", "{:.4g} m between inlines, {:.4g} m between crosslines".format(*geometry.bin_metres)),
        ("First trace", "X {:.2f}, Y {:.2f} ".format(*geometry.origin) + geometry.map_unit + assumed),
        ("Orientation", orientation_in_words(geometry) + assumed),
        ("Values", f"{volume.name} ({volume.unit})" if volume.unit else volume.name),
        *(("Recipe", step) for step in volume.recipe),
    ]
