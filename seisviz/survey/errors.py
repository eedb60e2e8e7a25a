"""The errors that users are meant to see."""

import difflib
from collections.abc import Iterable


class SeisvizError(ValueError):
    """A mistake in a file or an argument. The message names the cause and the cure."""


class Cancelled(Exception):
    """Work was abandoned because its result is no longer wanted."""


def unknown_name(kind: str, name: object, choices: Iterable[object]) -> SeisvizError:
    valid = [str(choice) for choice in choices]
    close = difflib.get_close_matches(str(name), valid, n=1)
    hint = f" Did you mean '{close[0]}'?" if close else ""
    return SeisvizError(f"Unknown {kind} {name!r}.{hint} Choose from: {', '.join(valid)}.")
