"""Where seisviz keeps its own files, and how it writes any file safely."""

import os
import sys
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import platformdirs

from .errors import SeisvizError

PathLike = str | os.PathLike[str]


def cache_folder() -> Path:
    """For what can be rebuilt: compiled kernels, the demo survey, the disk cache."""
    return Path(os.environ.get("SEISVIZ_CACHE") or platformdirs.user_cache_dir("seisviz", appauthor=False))


def settings_folder() -> Path:
    """For what cannot: preferences, presets, import choices, the recovery workspace."""
    default = platformdirs.user_config_dir("seisviz", appauthor=False)
    return Path(os.environ.get("SEISVIZ_SETTINGS") or default)


def real_path(path: PathLike) -> Path:
    """With its links followed, where the system can. Windows cannot on some drives and long paths."""
    try:
        return Path(os.path.realpath(path))
    except OSError:
        return Path(os.path.abspath(path))


def refuse_to_replace(target: PathLike, sources: Iterable[PathLike]) -> None:
    for source in sources:
        if os.path.exists(target) and os.path.exists(source) and os.path.samefile(target, source):
            raise SeisvizError(f"{target} is a source of this data. Choose another name for the output.")


def refuse_if_held(target: Path) -> None:
    """Windows lets nobody replace a file that a program has open, which is best said before the work."""
    if sys.platform == "win32":
        import ctypes

        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        kernel.CreateFileW.restype = ctypes.c_void_p
        to_delete, sharing_all, if_it_exists, sharing_violation = 0x10000, 7, 3, 32
        handle = kernel.CreateFileW(str(target), to_delete, sharing_all, None, if_it_exists, 0, None)
        if handle != ctypes.c_void_p(-1).value:
            kernel.CloseHandle(ctypes.c_void_p(handle))
        elif ctypes.get_last_error() == sharing_violation:
            raise SeisvizError(
                f"{target} is open in another program. Close it there, or choose another name."
            )


@contextmanager
def replacing(target: PathLike) -> Iterator[Path]:
    """Yield a temporary name beside `target`, which takes its place only if the block succeeds."""
    path = Path(target)
    if not path.parent.is_dir():
        raise SeisvizError(f"The folder {path.parent} does not exist. Create it, or choose another.")
    refuse_if_held(path)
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
