"""The `seisviz` command: a command-line job, one of our own child processes, or the app."""

import importlib
import multiprocessing
import os
import sys

from seisviz.batch.child import CHILD_FLAG
from seisviz.cli import main as command_line
from seisviz.survey.errors import unknown_name

_CHORES = {
    "compile": ("seisviz.rehearsal", "rehearse"),
    "try-offscreen": ("seisviz.scene.opengl", "try_offscreen"),
    "try-window": ("seisviz_app.graphics", "try_window"),
}


def main() -> int:
    multiprocessing.freeze_support()
    command_line.allow_any_text()
    arguments = sys.argv[1:]
    if len(arguments) == 2 and arguments[0] == CHILD_FLAG and arguments[1] in _CHORES:
        module, function = _CHORES[arguments[1]]
        getattr(importlib.import_module(module), function)()
        return 0
    if command_line.wants_command_line(arguments):
        return command_line.main(arguments)
    if len(arguments) > 1 or (arguments and not os.path.exists(arguments[0])):
        if len(arguments) == 1 and os.path.splitext(arguments[0])[1]:
            return command_line.fail(
                f"{arguments[0]} does not exist. Check the name, or give none for the demo survey."
            )
        if os.path.exists(arguments[0]):
            return command_line.fail("The app opens one file and takes no options. See 'seisviz --help'.")
        return command_line.fail(str(unknown_name("command or file", arguments[0], command_line.COMMANDS)))
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        return command_line.fail(
            "There is no display for a window. Use 'seisviz render FILE view.png' instead."
        )
    from .start import run_app

    return run_app(arguments[0] if arguments else None)
