"""A layer summed up over a window is another quantity, with a name, a scale and colours of its own."""

import dataclasses

from msgspec.structs import replace

from .coat import Coat
from .faces import statistic_for

_WORDS = {"rms": "RMS", "min": "Minimum", "max": "Maximum", "mean": "Mean"}


def summed_up(coat: Coat, statistic: str) -> Coat:
    statistic, layer = statistic_for(coat.volumes[-1], statistic) or statistic, coat.layer
    named = coat.title if layer.cube else coat.title[:1].lower() + coat.title[1:]
    coat = dataclasses.replace(coat, title=f"{_WORDS[statistic]} {named}", trust=None)
    if coat.parts:
        parts = [dataclasses.replace(summed_up(each, statistic), title=each.title) for each in coat.parts]
        coat = dataclasses.replace(coat, parts=tuple(parts))
    if coat.blend:
        return coat
    if coat.pair:
        return dataclasses.replace(coat, unsigned=statistic == "rms")
    coat = dataclasses.replace(coat, reversed=coat.reversed and statistic == "mean")
    fades = coat.fade != "none"
    if statistic == "rms" and coat.scale in ("symmetric", "negative"):
        limits = layer.limits and (0.0, max(map(abs, layer.limits)))
        layer = replace(
            layer, colour_map="magma", scale="peaks", limits=limits, fade="low" if fades else "none"
        )
    elif statistic == "max" and coat.scale == "symmetric":
        layer = replace(layer, colour_map="magma", scale="spread", fade="low" if fades else "none")
    elif statistic == "min" and coat.scale == "symmetric":
        layer = replace(layer, colour_map="magma_r", scale="spread", fade="high" if fades else "none")
    return dataclasses.replace(coat, layer=layer)
