"""File dialogs that do not block, and that start where the last one ended."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from seisviz.workspace.storage import SUFFIX

from ..state.preferences import Preferences
from ..widgets.builders import ask

Kinds = tuple[tuple[str, tuple[str, ...]], ...]
"""Each a name and its suffixes."""
CUBES: Kinds = (("Cubes", (".sgy", ".segy", ".seg", ".zgy", ".npy", "zarr.json")),)
WORKSPACES: Kinds = (("Workspaces", (SUFFIX,)),)


def _filter(name: str, suffixes: tuple[str, ...]) -> str:
    return f"{name} ({' '.join('*' + suffix for suffix in suffixes)})"


def _dialog(parent: QWidget, title: str, filters: list[str], then: Callable[[str], object]) -> QFileDialog:
    dialog = QFileDialog(parent, title, Preferences().get("folder", ""))
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setNameFilters(filters)

    def chosen() -> None:
        path = dialog.selectedFiles()[0]
        Preferences().set("folder", str(Path(path).parent))
        then(path)

    dialog.accepted.connect(chosen)
    return dialog


def choose_file(parent: QWidget, title: str, kinds: Kinds, then: Callable[[str], object]) -> None:
    every = tuple(suffix for _, suffixes in kinds for suffix in suffixes)
    known = [_filter(" and ".join(name for name, _ in kinds).capitalize(), every)] if kinds else []
    dialog = _dialog(parent, title, [*known, "All files (*)"], then)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.open()


def choose_files(parent: QWidget, title: str, then: Callable[[list[Path]], object]) -> None:
    dialog = _dialog(
        parent, title, ["All files (*)"], lambda _: then(list(map(Path, dialog.selectedFiles())))
    )
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    dialog.open()


def choose_name(
    parent: QWidget, title: str, suggestion: str, kinds: Kinds, then: Callable[[str], object]
) -> None:
    suffixes = {_filter(*kind): kind[1][0] for kind in kinds}

    def named(path: str) -> None:
        if path.lower().endswith(tuple(suffix for _, offered in kinds for suffix in offered)):
            then(path)
            return
        # Qt takes the end of "pick v1.2" for a suffix, and adds none.
        path += f".{dialog.defaultSuffix()}"
        if Path(path).exists():
            ask(parent, f"{path} already exists.", {"Replace it": lambda: then(path), "Cancel": None})
        else:
            then(path)

    dialog = _dialog(parent, title, list(suffixes), named)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(kinds[0][1][0])
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(suffixes.get(chosen, "")))
    dialog.selectFile(
        "".join(letter if letter.isalnum() or letter in " .-_" else "_" for letter in suggestion)
    )
    dialog.open()
