"""Copying out of a memory map whose file may be cut short, or whose disk may fail, meanwhile.

Touching a page that can no longer be read raises SIGBUS, which ends the process, and no check made
beforehand can rule that out. So for the length of a copy the signal is caught: the map is replaced by
zeros, the copy runs to its end, and the map is marked as lost. Windows does not let a mapped file be cut.
"""

import ctypes
import io
import mmap
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

_MAP_FIXED = 0x10
"""The same on Linux, macOS and the BSDs. Python does not export it."""


class Mapping:
    """Bytes `start` to `stop` of a file, which is let go when this object is."""

    def __init__(self, file: io.FileIO, start: int, stop: int) -> None:
        self.start = start - start % mmap.ALLOCATIONGRANULARITY
        mapped = mmap.mmap(file.fileno(), stop - self.start, access=mmap.ACCESS_READ, offset=self.start)
        self.bytes = np.frombuffer(mapped, np.uint8)
        self.lost = False
        """Once true, nothing that has been copied can be trusted."""


if sys.platform == "win32":

    @contextmanager
    def guarded(mapping: Mapping) -> Iterator[None]:
        yield

else:
    _libc = ctypes.PyDLL(None)  # these calls are too brief to give up the interpreter's lock for
    _libc.mmap.argtypes = [ctypes.c_void_p, ctypes.c_size_t, *[ctypes.c_int] * 3, ctypes.c_long]
    _earlier_action = ctypes.create_string_buffer(512)
    _copying: dict[int, Mapping] = {}
    """By thread."""
    _lock = threading.Lock()

    @ctypes.CFUNCTYPE(None, ctypes.c_int)
    def _on_bus_error(number: int) -> None:
        # Python may run here, because this signal interrupts only the copy that caused it.
        mapping = _copying.get(threading.get_ident())
        if mapping is None:  # another library's fault: it recurs at once, and is handled as it would be
            _libc.sigaction(number, _earlier_action, None)
            return
        mapping.lost = True
        flags = mmap.MAP_PRIVATE | mmap.MAP_ANON | _MAP_FIXED
        if _libc.mmap(mapping.bytes.ctypes.data, mapping.bytes.size, mmap.PROT_READ, flags, -1, 0) == -1:
            _libc.sigaction(number, _earlier_action, None)

    @contextmanager
    def guarded(mapping: Mapping) -> Iterator[None]:
        """The calling thread may touch `mapping` within this block. Look at `lost` afterwards."""
        with _lock:
            if not _copying:
                _libc.sigaction(int(signal.SIGBUS), None, _earlier_action)
                _libc.signal(int(signal.SIGBUS), _on_bus_error)
            _copying[threading.get_ident()] = mapping
        try:
            yield
        finally:
            with _lock:
                del _copying[threading.get_ident()]
                if not _copying:
                    _libc.sigaction(int(signal.SIGBUS), _earlier_action, None)
