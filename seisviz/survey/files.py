"""Where seisviz keeps its own files, and how it writes any file safely."""

import os
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import platformdirs

from .errors import SeisvizError

PathLike = str | os.PathLike[str]


def cache_folder() -> Path:
    """For what can be rebuilt: compiled kernels, the demo survey, bricked copies."""
    return Path(os.environ.get("SEISVIZ_CACHE") or platformdirs.user_cache_dir("seisviz", appauthor=False))


def settings_folder() -> Path:
    """For what cannot: preferences, presets, import choices, the recovery workspace."""
    default = platformdirs.user_config_dir("seisviz", appauthor=False)
    return Path(os.environ.get("SEISVIZ_SETTINGS") or default)


def refuse_to_replace(target: PathLike, sources: Iterable[PathLike]) -> None:
    for source in sources:
        if os.path.exists(target) and os.path.exists(source) and os.path.samefile(target, source):
            raise SeisvizError(f"{target} is a source of this data. Choose another name for the output.")


@contextmanager
def replacing(target: PathLike) -> Iterator[Path]:
    """Yield a temporary name beside `target`, which takes its place only if the block succeeds."""
    path = Path(target)
    if not path.parent.is_dir():
        raise SeisvizError(f"The folder {path.parent} does not exist. Create it, or choose another.")
    temporary = path.with_name(f".{uuid.uuid4().hex[:12]}.partial")
    try:
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        os.replace(temporary, path)
    except OSError as error:
        cause = error.strerror or error
        raise SeisvizError(f"Cannot write {path}: {cause}. Choose another name or folder.") from error
    finally:
        temporary.unlink(missing_ok=True)
