"""Checking that every name in a workspace stands for something. A slip would otherwise draw another view."""

from collections import Counter
from typing import Any

from seisviz.formats.options import DECLARATIONS
from seisviz.survey.errors import SeisvizError, unknown_name

from .kind import items_of, kinds
from .model import Workspace


def check_option_names(document: Any) -> None:
    """On the JSON itself, since decoding passes over options that it does not know."""
    if isinstance(document, dict):
        cube = document.get("cube")
        if isinstance(cube, dict) and isinstance(cube.get("options"), dict):
            for name in cube["options"]:
                if name not in DECLARATIONS:
                    raise unknown_name("option", name, DECLARATIONS)
        document = list(document.values())
    for part in document if isinstance(document, list) else ():
        check_option_names(part)


def section_slots(workspace: Workspace) -> list[str]:
    return ["inline", "crossline", *(f"line:{each.name}" for each in workspace.lines)]


def check_references(workspace: Workspace) -> None:
    names = {kind: [each.name for each in items_of(workspace, kind)] for kind in kinds()}
    for kind, own in names.items():
        for name, count in Counter(own).items():
            if count > 1:
                raise SeisvizError(f"{count} {kind} are called {name!r}. Give each a name of its own.")
    for kind, slot, slots in (
        (
            "map",
            workspace.map,
            ["z", *["strata"] * len(names["strata"]), *(f"horizon:{name}" for name in names["horizons"])],
        ),
        ("section", workspace.section, section_slots(workspace)),
    ):
        if slot not in slots:
            raise unknown_name(kind, slot, slots)
    for holder, kind, name in (each for held in kinds().values() for each in held.references(workspace)):
        if name is not None and name not in names[kind]:
            noun = kinds()[kind].noun
            choices = f"choose from: {', '.join(names[kind][:20])}" if names[kind] else f"add that {noun}"
            raise SeisvizError(
                f"{holder} names the {noun} {name!r}, which is not in the workspace. "
                f"Make it null, or {choices}."
            )
    if workspace.inspection and workspace.inspection.step >= len(workspace.chain):
        raise SeisvizError(
            f"inspection looks at step {workspace.inspection.step}, counting from 0, "
            f"of a chain of {len(workspace.chain)}. Make it null, or give a step that is there."
        )
