"""Running one of seisviz's own chores in a child process, from a checkout, a wheel or a desktop bundle."""

import os
import subprocess
import sys
import tempfile
import threading
from typing import IO

CHILD_FLAG = "--internal"
_MOST_COMPLAINTS = 5


def start_child(chore: str, errors: IO[bytes] | None = None) -> "subprocess.Popen[bytes]":
    """The launcher names the chores. The child's input and output are pipes."""
    program = [sys.executable] if getattr(sys, "frozen", False) else [sys.executable, "-P", "-m", "seisviz"]
    # Without a console, Qt on Windows would give its reasons for failing only to a debugger.
    environment = os.environ | {"QT_FORCE_STDERR_LOGGING": "1"}
    return subprocess.Popen(
        [*program, CHILD_FLAG, chore],
        env=environment,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=errors or subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


class Trial:
    """A chore that may crash, and that prints a word if it does not."""

    def __init__(self, chore: str) -> None:
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115  (a pipe that nobody reads could fill)
        self._child = start_child(chore, self._errors)

    def verdict(self, patience_seconds: float = 60) -> str:
        """The first line that it prints; nothing if it crashes or hangs first."""
        assert self._child.stdout
        deadline = threading.Timer(patience_seconds, self._give_up, [patience_seconds])
        deadline.start()
        try:
            return self._child.stdout.readline().decode(errors="replace").strip()
        finally:
            deadline.cancel()

    def _give_up(self, seconds: float) -> None:
        self._errors.write(f"\nA trial of it gave no answer in {seconds:g} seconds.\n".encode())
        self._child.kill()

    def end(self) -> str:
        """Returns the last of its complaints, each on a new line."""
        with self._child:
            self._child.kill()
        with self._errors as errors:
            errors.seek(0)
            lines = errors.read(2**16).decode(errors="replace").splitlines()
        said = [line.strip()[:300] for line in lines if line.strip()]
        return "".join(f"\n  {line}" for line in said[-_MOST_COMPLAINTS:])
