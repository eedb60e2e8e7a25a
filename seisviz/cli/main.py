"""The command line. Each command is a module with `add_arguments` and `run`, imported only when used."""

import argparse
import errno
import importlib
import io
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version
from typing import NoReturn

from seisviz.survey.errors import SeisvizError

COMMANDS = {
    "info": "describe a cube and how it is read",
    "attributes": "list the attributes, or one attribute's parameters",
    "demo": "write the demo survey",
    "compute": "compute an attribute volume, condition a cube or convert it",
    "faults": "find the faults in a cube, and write them as surfaces, sticks or a table",
    "horizons": "write a stack of horizons through a cube's geologic time",
    "render": "draw a figure of a cube or a workspace, with no display",
}


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise SeisvizError(f"{message[:1].upper()}{message[1:]}. See '{self.prog} --help'.")


def usage() -> str:
    lines = [f"  seisviz {name:<12}{summary}" for name, summary in COMMANDS.items()]
    app = "  seisviz [FILE]      open a cube or a workspace in the app; with no file, the demo survey"
    return "\n".join(["Usage:", app, *lines, "", "Add --help to a command for its options."])


def wants_command_line(arguments: Sequence[str]) -> bool:
    return bool(arguments) and arguments[0] in (*COMMANDS, "-h", "--help", "--version")


def main(arguments: Sequence[str]) -> int:
    name = arguments[0]
    try:
        if name not in COMMANDS:
            print(f"seisviz {version('seisviz')}" if name == "--version" else usage(), flush=True)
            return 0
        command = importlib.import_module(f"{__package__}.{name}")
        # Abbreviations would stop working as soon as a later flag shared their start.
        parser = Parser(
            prog=f"seisviz {name}", description=COMMANDS[name].capitalize() + ".", allow_abbrev=False
        )
        command.add_arguments(parser)
        command.run(parser.parse_args(arguments[1:]))
        sys.stdout.flush()
    except SeisvizError as error:
        return fail(str(error))
    except OSError as error:
        if _is_closed_pipe(error):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0
        return fail(
            f"{error.filename or 'A file'}: {error.strerror or error}. Check the name and its permissions."
        )
    except MemoryError:
        return fail("Out of memory. Close other programs, or give a smaller --memory or --size.")
    except KeyboardInterrupt:
        return fail("Interrupted.", 130)
    return 0


def _is_closed_pipe(error: OSError) -> bool:
    """Windows calls writing to one an invalid argument, and names no file."""
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (on_windows and not sys.stdout.isatty())


def allow_any_text() -> None:
    """On Windows, piped output is in a code page that few file names fit. It becomes UTF-8."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_default = sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding="utf-8" if is_default else None, errors="backslashreplace")


def fail(message: str, status: int = 2) -> int:
    print(f"seisviz: {message}", file=sys.stderr)
    return status
