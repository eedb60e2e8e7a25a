"""Compiling the kernels on the first run, in a child process so that the window stays smooth."""

import os
import subprocess
from contextlib import suppress

from PySide6.QtCore import QObject, QThread, Signal

from seisviz.batch.child import start_child
from seisviz.engine.graph import AttributeVolume, StepVolume
from seisviz.rehearsal import rehearsed_mark
from seisviz.survey.volume import Volume


class WarmUp(QThread):
    advanced = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._released = False
        self._ready: set[str] = set()
        self._child: subprocess.Popen[bytes] | None = None
        mark = rehearsed_mark()
        with suppress(OSError):
            mark.parent.mkdir(parents=True, exist_ok=True)
            # Without a cache to share, the child's work would be lost.
            if os.access(mark.parent, os.W_OK) and not mark.exists():
                self._child = start_child("compile")
        self.compiling = self._child is not None
        if self.compiling:
            self.start()

    def run(self) -> None:
        assert self._child and self._child.stdout
        with self._child:
            for name in self._child.stdout:
                self._ready.add(name.decode(errors="replace").strip())
                self.advanced.emit()
        self.compiling = False
        self.advanced.emit()

    def release(self) -> None:
        """Loading the compiler takes a while, so attributes wait until the first amplitudes are on screen."""
        if not self._released:
            self._released = True
            self.advanced.emit()

    def is_ready(self, volume: Volume) -> bool:
        if not self._released:
            return not isinstance(volume, StepVolume)
        while self.compiling and isinstance(volume, AttributeVolume):
            if volume.name not in self._ready:
                return False
            volume = volume.source
        return True

    def close(self) -> None:
        if self._child:
            self._child.kill()
        self.wait()
