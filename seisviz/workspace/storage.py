"""Workspaces as versioned JSON files."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import GenericAlias
from typing import Any, TypeVar

import msgspec
from msgspec.structs import replace

from seisviz.attributes.catalogue import declaration
from seisviz.display.colour_maps import colour_map
from seisviz.display.layer import Cube, Layer, declarations
from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import PathLike, real_path, refuse_to_replace, replacing

from .kind import kinds, source_files
from .model import Workspace, every_layer, every_step, with_every_layer
from .references import check_option_names, check_references, section_slots

Content = TypeVar("Content")
VERSIONS = {"workspace": 2, "preset": 2}
SUFFIX = ".seisviz"
_LARGEST_FILE = 2 * 10**9
_BYTE_ORDER_MARK = b"\xef\xbb\xbf"


def is_workspace(path: PathLike) -> bool:
    return Path(path).suffix.lower() in (SUFFIX, ".json")


def write_document(kind: str, content: msgspec.Struct, path: PathLike) -> None:
    fields = msgspec.to_builtins(content, enc_hook=lambda array: array.stored)
    text = msgspec.json.format(
        msgspec.json.encode({"format": f"seisviz {kind}", "version": VERSIONS[kind], **fields})
    )
    with replacing(path) as temporary:
        temporary.write_bytes(text + b"\n")


def read_document(kind: str, shape: type[Content], path: PathLike) -> tuple[Content, int]:
    """With the version of its format."""
    try:
        if os.path.getsize(path) > _LARGEST_FILE:
            raise SeisvizError(
                f"{path} is over 2 GB, too large to be a {kind}. Choose a file saved by seisviz."
            )
        data = Path(path).read_bytes()
    except OSError as error:
        raise SeisvizError(
            f"Cannot read {path}: {error.strerror}. Check the name and its permissions."
        ) from error
    try:
        if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
            data = data.decode("utf-16").encode()
        fields = msgspec.json.decode(data.removeprefix(_BYTE_ORDER_MARK), type=dict[str, Any])
        label, version = fields.pop("format", None), fields.pop("version", None)
        if label != f"seisviz {kind}" or not isinstance(version, int):
            raise SeisvizError(f"{path} is not a seisviz {kind}. Choose a file saved by seisviz.")
        if version > VERSIONS[kind]:
            raise SeisvizError(
                f"{path} was saved by a newer seisviz (version {version} of the format). Upgrade seisviz."
            )
        with _blaming(path):
            check_option_names(fields)
        return msgspec.convert(fields, shape, dec_hook=_unpacked), version
    except (msgspec.MsgspecError, UnicodeError, RecursionError) as error:
        raise SeisvizError(
            f"{path} is not a readable {kind}: {error}. Mend it, or open an earlier copy."
        ) from error


def _unpacked(shape: Any, stored: Any) -> Any:
    return shape.from_stored(stored)


def _with_kinds_decoded(workspace: Workspace) -> Workspace:
    """Only their declarations know the types of the objects and settings."""
    shapes: dict[str, dict[str, Any]] = {
        "objects": {
            name: GenericAlias(tuple, (kind.item, ...))
            for name, kind in kinds().items()
            if kind.item and name not in Workspace.__struct_fields__
        },
        "settings": {name: kind.settings for name, kind in kinds().items() if kind.settings},
    }
    decoded: dict[str, dict[str, Any]] = {field: {} for field in shapes}
    for field, known in shapes.items():
        for name, stored in getattr(workspace, field).items():
            if name not in known:
                raise SeisvizError(
                    f"This seisviz knows no {field} called {name!r}. Upgrade it, or remove them."
                )
            try:
                decoded[field][name] = msgspec.convert(stored, known[name], dec_hook=_unpacked)
            except msgspec.ValidationError as error:
                raise SeisvizError(
                    f"{field}.{name} is not readable: {error}. Mend it, or open an earlier copy."
                ) from error
    return replace(workspace, **decoded)


@contextmanager
def _blaming(path: PathLike) -> Iterator[None]:
    try:
        yield
    except SeisvizError as error:
        raise SeisvizError(f"{path}: {error}") from error


def check_layers(layers: Iterable[Layer], path: PathLike) -> None:
    with _blaming(path):
        for layer in layers:
            declarations(layer.attribute)
            colour_map(layer.colour_map or "grey")


def layer_cubes(workspace: Workspace) -> list[Cube]:
    return list(dict.fromkeys(layer.cube for layer in every_layer(workspace) if layer.cube))


def cubes_of(workspace: Workspace) -> list[Cube]:
    """The main cube first."""
    return list(dict.fromkeys([workspace.cube, *layer_cubes(workspace)]))


def with_paths(workspace: Workspace, change: Callable[[str], str]) -> Workspace:
    def moved(cube: Cube) -> Cube:
        return replace(cube, path=change(cube.path))

    def relinked(layer: Layer) -> Layer:
        return replace(layer, cube=moved(layer.cube)) if layer.cube else layer

    return replace(with_every_layer(workspace, relinked), cube=moved(workspace.cube))


def save_workspace(workspace: Workspace, path: PathLike) -> None:
    folder = os.path.dirname(real_path(path))

    def relative(target: str) -> str:
        target = os.path.join(real_path(os.path.dirname(target)), os.path.basename(target))
        try:
            # Paths that share only the root have no reason to move together.
            shared = Path(os.path.commonpath([target, folder]))
            return target if shared == shared.parent else Path(os.path.relpath(target, folder)).as_posix()
        except ValueError:  # another drive
            return target

    refuse_to_replace(path, [*(cube.path for cube in cubes_of(workspace)), *source_files(workspace)])
    write_document("workspace", with_paths(workspace, relative), path)


def load_workspace(path: PathLike, remark: Callable[[str], object] = lambda words: None) -> Workspace:
    """`remark` hears of what had to be mended."""
    workspace, version = read_document("workspace", Workspace, path)
    section = workspace.section
    if version == 1 and section.startswith("line:") and section not in section_slots(workspace):
        # Version 1 went on naming a line after it was removed.
        remark(f"{path} has no line {section.removeprefix('line:')!r}, so its section shows an inline.")
        workspace = replace(workspace, section="inline")
    if version == 1 and workspace.section_zoom:
        workspace = replace(workspace, wiggles=False)  # so that it draws as it did
    check_layers(every_layer(workspace), path)
    with _blaming(path):
        for view in workspace.horizons:
            colour_map(view.colour_map)
        for step in every_step(workspace):
            declaration(step.attribute)
        workspace = _with_kinds_decoded(workspace)
        check_references(workspace)
    folder = os.path.dirname(real_path(path))
    return with_paths(workspace, lambda stored: os.path.normpath(os.path.join(folder, stored)))
