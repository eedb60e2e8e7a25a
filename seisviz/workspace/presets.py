"""Ready-made layer stacks: the built-in ones, and those that the user has saved."""

import functools
from collections.abc import Callable
from contextlib import suppress
from importlib import resources
from pathlib import Path

from msgspec.structs import replace

from seisviz.display.layer import Layer
from seisviz.survey.errors import SeisvizError, unknown_name
from seisviz.survey.files import settings_folder
from seisviz.survey.volume import digest

from .chaining import upstream
from .model import Data
from .storage import check_layers, read_document, write_document

BUILT_IN = (
    *("amplitude", "coherence", "dip", "curvature", "shape", "strike", "convergence"),
    *("spectral", "aberrancy", "faults"),
)
DEFAULT_PRESET = "coherence"
_SET_APART = {name: f"{name} (saved)" for name in BUILT_IN}
"""What a saved preset is called once a later release has given its name to a built-in one."""


class Preset(Data, frozen=True):
    name: str
    layers: tuple[Layer, ...]
    summary: str = ""


def read_preset(path: Path) -> Preset:
    found, _ = read_document("preset", Preset, path)
    check_layers(found.layers, path)
    return found


@functools.cache
def _built_in(name: str) -> Preset:
    return read_preset(Path(str(resources.files("seisviz_resources") / "presets" / f"{name}.json")))


def _file(name: str) -> Path:
    name = next((saved_as for saved_as, shown in _SET_APART.items() if shown == name), name)
    # Any text can be a preset's name, but not a file's.
    return settings_folder() / "presets" / f"{digest(name)}.json"


def saved_presets(damaged: Callable[[str], object] = lambda words: None) -> dict[str, Preset]:
    """One damaged file must not hide the others: `damaged` hears what is wrong with it."""
    found = []
    for path in (settings_folder() / "presets").glob("*.json"):
        try:
            found.append(read_preset(path))
        except SeisvizError as error:
            damaged(str(error))
    found = [replace(each, name=_SET_APART.get(each.name, each.name)) for each in found]
    return {each.name: each for each in sorted(found, key=lambda each: each.name.lower())}


def preset(name: str) -> Preset:
    if name in BUILT_IN:
        return _built_in(name)
    saved = saved_presets()
    if name not in saved:
        if _file(name).exists():
            return read_preset(_file(name))  # which says what is wrong with it
        raise unknown_name("preset", name, [*BUILT_IN, *saved])
    return saved[name]


def asked_for(name: str) -> Preset:
    """For commands and scripts, where a name goes on meaning the preset that was saved under it."""
    return preset(_SET_APART[name] if name in _SET_APART and _file(name).exists() else name)


def save_preset(name: str, layers: tuple[Layer, ...]) -> None:
    """Layers that read another file, even through other layers, belong to one survey, so they stay out."""
    if not name.strip() or name.lower() in BUILT_IN:
        raise SeisvizError(
            f"A preset cannot be called {name!r}. Give a name that is not one of the built-in ones."
        )
    portable = tuple(
        replace(layer, parameters=_without_horizon(layer))
        for layer in layers
        if not layer.cube and not any(layers[place].cube for place in upstream(layers, layer))
    )
    with suppress(OSError):  # writing reports it
        _file(name).parent.mkdir(parents=True, exist_ok=True)
    write_document("preset", Preset(name, portable), _file(name))


def _without_horizon(layer: Layer) -> dict[str, object]:
    return {key: value for key, value in layer.parameters.items() if "horizon" not in (key, value)}


def delete_preset(name: str) -> None:
    _file(name).unlink(missing_ok=True)
