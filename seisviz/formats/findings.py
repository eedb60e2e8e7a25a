"""What opening a file decided, and what it could not decide."""

from dataclasses import dataclass

from seisviz.survey.errors import SeisvizError

from .options import NO_OPTIONS, OpenOptions


@dataclass(frozen=True)
class Finding:
    topic: str
    text: str
    doubtful: bool = False
    """Another reading is possible, so the user should look."""
    choice: OpenOptions = NO_OPTIONS
    """The options that say the same. Giving them settles the doubt."""


class NeedsOptions(SeisvizError):
    """The file does not open as it stands, but an option may settle the matter."""
