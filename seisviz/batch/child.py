"""Running one of seisviz's own chores in a child process, from a checkout, a wheel or a desktop bundle."""

import subprocess
import sys
import threading

CHILD_FLAG = "--internal"


def start_child(chore: str) -> "subprocess.Popen[bytes]":
    """The launcher names the chores. The child's input and output are pipes; its errors are dropped."""
    program = [sys.executable] if getattr(sys, "frozen", False) else [sys.executable, "-P", "-m", "seisviz"]
    return subprocess.Popen(
        [*program, CHILD_FLAG, chore],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def verdict(child: "subprocess.Popen[bytes]", patience_seconds: float = 60) -> str:
    """The first line that a child prints; nothing if it crashes or hangs first."""
    assert child.stdout
    deadline = threading.Timer(patience_seconds, child.kill)
    deadline.start()
    try:
        return child.stdout.readline().decode(errors="replace").strip()
    finally:
        deadline.cancel()


def end_child(child: "subprocess.Popen[bytes]") -> None:
    with child:
        child.kill()
