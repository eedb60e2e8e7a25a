"""Layers that read other layers of their stack, as one attribute reads another in a script."""

from collections.abc import Collection, Sequence
from pathlib import Path

from msgspec.structs import replace

from seisviz.display.blends import Blend
from seisviz.display.layer import AMPLITUDE, Layer, attribute_title, declarations


def source_place(layers: Sequence[Layer], layer: Layer) -> int | None:
    """Of the layer that it reads, if that is there."""
    found = (place for place, each in enumerate(layers) if each.id == layer.reads)
    return None if layer.reads is None else next(found, None)


def upstream(layers: Sequence[Layer], layer: Layer) -> list[int]:
    """The places of the layer that it reads, of the one that that reads, and so on, each once."""
    places: list[int] = []
    while (place := source_place(layers, layer)) is not None and place not in places:
        places.append(place)
        layer = layers[place]
    return places


def layer_title(layer: Layer, layers: Sequence[Layer] = ()) -> str:
    """Given its stack, it says which layers it reads."""
    words: list[str] = []
    for each in (layer, *(layers[place] for place in upstream(layers, layer))):
        if each.name:
            return " of ".join([*words, each.name])
        title = attribute_title(each.attribute)
        if title.endswith(f"({each.attribute})") and (each is not layer or layer.reads is not None):
            title = each.attribute  # k1 is enough within a chain
        words += [title] * (each.attribute != AMPLITUDE or each.cube is None)
        words += [Path(each.cube.path).stem] if each.cube else []
    return " of ".join(words)


def can_be_read(layer: Layer) -> bool:
    """It must be one volume, and no direction: those wrap around, which would pass for an edge."""
    declared = declarations(layer.attribute)
    return len(declared) <= 1 and not any(each.period or isinstance(each, Blend) for each in declared)


def possible_sources(layers: Sequence[Layer], place: int) -> list[int]:
    return [
        other
        for other, layer in enumerate(layers)
        if other != place and can_be_read(layer) and place not in upstream(layers, layer)
    ]


def with_source(layers: Sequence[Layer], place: int, source: int | None) -> tuple[Layer, ...]:
    """With one layer reading the layer at `source`, or with None the cube."""
    changed = list(layers)
    if source is not None and layers[source].id is None:
        unused = 1 + max(number or 0 for layer in layers for number in (layer.id, layer.reads))
        changed[source] = replace(layers[source], id=unused)
    changed[place] = replace(layers[place], cube=None, reads=None if source is None else changed[source].id)
    return tuple(changed)


def copy_of(layer: Layer) -> Layer:
    """It reads what the original reads, and nothing reads it."""
    return replace(layer, id=None, name="")


def without_layers(layers: Sequence[Layer], gone: Collection[int]) -> tuple[Layer, ...]:
    """A layer that read one of them now reads what that one read."""

    def mended(layer: Layer) -> Layer:
        for place in upstream(layers, layer):
            if place not in gone:
                break
            lost = layers[place]
            layer = replace(layer, reads=lost.reads, cube=lost.cube, conditioned=lost.conditioned)
        return layer

    return tuple(mended(layer) for place, layer in enumerate(layers) if place not in gone)
