"""Checking that every name in a workspace stands for something. A slip would otherwise draw another view."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from seisviz.formats.options import DECLARATIONS
from seisviz.survey.errors import SeisvizError, unknown_name

from .model import Workspace, every_layer, every_step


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
    horizons = [each.name for each in workspace.horizons]
    for kind, names in (("horizons", horizons), ("lines", [each.name for each in workspace.lines])):
        for name, count in Counter(names).items():
            if count > 1:
                raise SeisvizError(f"{count} {kind} are called {name!r}. Give each a name of its own.")
    for kind, slot, slots in (
        ("map", workspace.map, ["z", *(f"horizon:{name}" for name in horizons)]),
        ("section", workspace.section, section_slots(workspace)),
    ):
        if slot not in slots:
            raise unknown_name(kind, slot, slots)
    for field, name in _horizons_named(workspace):
        if name is not None and name not in horizons:
            choices = f"choose from: {', '.join(horizons)}" if horizons else "add that horizon"
            raise SeisvizError(
                f"{field} names the horizon {name!r}, which is not in the workspace. "
                f"Make it null, or {choices}."
            )
    if workspace.inspection and workspace.inspection.step >= len(workspace.chain):
        raise SeisvizError(
            f"inspection looks at step {workspace.inspection.step}, counting from 0, "
            f"of a chain of {len(workspace.chain)}. Make it null, or give a step that is there."
        )


def _horizons_named(workspace: Workspace) -> Iterator[tuple[str, Any]]:
    yield "flatten", workspace.flatten
    for view in workspace.horizons:
        yield f"The base of {view.name}", view.base
    for layer in every_layer(workspace):
        yield f"The {layer.attribute} layer", layer.parameters.get("horizon")
    for step in every_step(workspace):
        yield f"The {step.attribute} step", step.parameters.get("horizon")
