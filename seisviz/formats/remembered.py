"""The import choices made for each file in the app. Scripts and commands never see them."""

import os
from dataclasses import dataclass
from pathlib import Path

import msgspec

from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import PathLike, real_path, replacing, settings_folder
from seisviz.survey.volume import digest

from .options import NO_OPTIONS, OpenOptions

VERSION = 2


@dataclass(frozen=True)
class _Entry:
    version: int
    size: int
    """Of the file. Another file that takes its name must not inherit its choices."""
    options: OpenOptions


def entry_path(path: PathLike) -> Path:
    # A file each, so that two windows never undo each other's choices.
    return settings_folder() / "imports" / f"{digest(os.path.normcase(real_path(path)))}.json"


def _stored(path: PathLike) -> OpenOptions | None:
    try:
        entry = msgspec.json.decode(entry_path(path).read_bytes(), type=_Entry)
        return entry.options if entry.version <= VERSION and entry.size == os.path.getsize(path) else None
    except (OSError, ValueError, msgspec.MsgspecError):
        return None


def is_remembered(path: PathLike) -> bool:
    """Whether the user has already looked at this file's doubts, and need not be asked again."""
    return _stored(path) is not None


def remembered_options(path: PathLike) -> OpenOptions:
    return _stored(path) or NO_OPTIONS


def remember_options(path: PathLike, options: OpenOptions) -> None:
    target = entry_path(path)
    try:
        entry = {"version": VERSION, "size": os.path.getsize(path), "options": options.given()}
        target.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SeisvizError(
            f"Cannot remember the choices for {path}: {error.strerror}. Check {error.filename}."
        ) from error
    with replacing(target) as temporary:
        temporary.write_bytes(msgspec.json.encode(entry))
