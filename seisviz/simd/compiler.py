"""How kernels are compiled, and where the machine code is kept between runs.

Kernels are serial and release the GIL; threads come from outside. There is no fastmath, so NaN
propagates and sums keep their written order, which makes values independent of the tiling.
"""

import contextlib
import functools
import hashlib
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core import caching
from numba.extending import register_jitable

from seisviz.survey.files import cache_folder

_STEP_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_KERNEL_IMPORT = re.compile(r"^from (\.|seisviz\.(?!survey))([\w.]+) import", re.MULTILINE)
_LIBRARY = Path(__file__).parents[1]


def kernel(function: Callable[..., Any]) -> Any:
    """Compile `function` on its first call, or load it from the user's cache."""
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    compiled._cache = _Cache(function)
    return compiled


def inlined(function: Callable[..., Any]) -> Any:
    """A named step of a kernel, merged into its caller. It cannot allocate arrays."""
    return register_jitable(forceinline=True, **_STEP_OPTIONS)(function)


def subroutine(function: Callable[..., Any]) -> Any:
    """As `inlined`, for a step long enough to deserve the registers to itself."""
    return register_jitable(forceinline=False, **_STEP_OPTIONS)(function)


@functools.cache
def _fingerprint(source: Path) -> str:
    """Of a module and the kernel modules behind it: Numba alone would miss edits to those."""
    try:
        text = source.read_bytes()
    except OSError:
        # A desktop bundle has no sources, and changes only as a whole.
        program = Path(sys.executable).stat()
        text = f"{program.st_mtime_ns} {program.st_size}".encode()
    behind = [
        (source.parent if start == "." else _LIBRARY).joinpath(*name.split(".")).with_suffix(".py")
        for start, name in _KERNEL_IMPORT.findall(text.decode())
    ]
    parts = [numba.__version__, *(_fingerprint(path) for path in behind if path.exists())]
    return hashlib.blake2b(text + " ".join(parts).encode(), digest_size=8).hexdigest()


class _Locator(caching._CacheLocator):
    def __init__(self, function: Callable[..., Any], source: str) -> None:
        self._py_file, self._line = source, function.__code__.co_firstlineno
        self._name = f"{Path(source).stem}-{_fingerprint(Path(source))}"

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> "_Locator":
        return cls(function, source)

    def get_cache_path(self) -> str:
        return str(cache_folder() / "kernels" / self._name)

    def get_source_stamp(self) -> str:
        return self._name

    def get_disambiguator(self) -> str:
        return str(self._line)


class _Storage(caching.CompileResultCacheImpl):
    _locator_classes = [_Locator]


class _Cache(caching.FunctionCache):
    """A cache that is unwritable or damaged costs a compilation, never an error."""

    _impl_class = _Storage

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, compiled)
