"""Arbitrary lines."""

from collections.abc import Iterable

from msgspec.structs import replace

from ..kind import Kind, Renames, with_added
from ..model import ArbitraryLine, Workspace


def with_line(workspace: Workspace, points: Iterable[tuple[float, float]], name: str = "Line") -> Workspace:
    """With a new line through (inline, crossline) points, shown in the section view."""
    added = with_added(workspace, "lines", [ArbitraryLine(name, tuple(points))])
    return replace(added, section=f"line:{added.lines[-1].name}")


def _follow(workspace: Workspace, kind: str, renames: Renames) -> Workspace:
    slots = {f"line:{old}": f"line:{new}" if new else "inline" for old, new in renames.items()}
    shown = kind == "lines" and workspace.section in slots
    return replace(workspace, section=slots[workspace.section]) if shown else workspace


KINDS = [Kind(name="lines", noun="line", item=ArbitraryLine, follow=_follow)]
