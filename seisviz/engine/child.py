"""Running one of seisviz's own chores in a child process, from a checkout, a wheel or a desktop bundle."""

import subprocess
import sys

CHILD_FLAG = "--internal"


def start_child(chore: str) -> "subprocess.Popen[bytes]":
    """The launcher names the chores. The child's standard output is a pipe; its errors are dropped."""
    program = [sys.executable] if getattr(sys, "frozen", False) else [sys.executable, "-P", "-m", "seisviz"]
    return subprocess.Popen(
        [*program, CHILD_FLAG, chore],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def last_word(child: "subprocess.Popen[bytes]", patience_seconds: float = 60) -> str:
    """How far a child got, from what it printed before it ended, crashed or hung."""
    try:
        output, _ = child.communicate(timeout=patience_seconds)
    except subprocess.TimeoutExpired:
        child.kill()
        output, _ = child.communicate()
    return (output.decode(errors="replace").split() or [""])[-1]
