"""The options of `seisviz.open` as flags, for every command that reads a cube."""

import argparse
from typing import Any

import numpy as np

from seisviz.formats.options import DECLARATIONS, THREE_WAY, OpenOptions, flag

_PREFIX = "open_"
"""Keeps these apart from a command's own arguments."""


def add_open_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "reading the cube", "Each of these overrides what is found in the file."
    )
    for name, declared in DECLARATIONS.items():
        details: dict[str, Any]
        if name in THREE_WAY:
            details = {"action": argparse.BooleanOptionalAction}
        elif declared.kind is bool:
            details = {"action": "store_true"}
        elif declared.choices:
            details = {"choices": declared.choices}
        elif name == "bin_size":
            details = {"type": float, "nargs": "+", "metavar": "METRES"}
        elif len(declared.placeholders) > 1:
            details = {"type": declared.kind, "nargs": 2, "metavar": declared.placeholders}
        else:
            details = {"type": declared.kind, "metavar": declared.placeholders[0]}
        group.add_argument(flag(name), dest=_PREFIX + name, default=None, help=declared.help, **details)


def open_options_from(args: argparse.Namespace) -> OpenOptions:
    return OpenOptions(**{name: getattr(args, _PREFIX + name) for name in DECLARATIONS})


def open_flags(options: OpenOptions) -> list[str]:
    """The words of a command line that gives these options. They belong after the file names."""
    words = []
    for name, value in options.given().items():
        if value is True:
            words.append(flag(name))
        elif value is False:
            words += [flag(f"no_{name}")] if name in THREE_WAY else []
        else:
            words += [flag(name), *map(_word, value if isinstance(value, tuple) else [value])]
    return words


def _word(value: object) -> str:
    # argparse takes a negative number with an exponent for a flag.
    return np.format_float_positional(value, trim="-") if isinstance(value, float) else str(value)
