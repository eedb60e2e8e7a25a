"""The generated end of each attribute page, from the attributes' declarations."""

import re
from pathlib import Path

from seisviz.attributes.catalogue import catalogue
from seisviz.attributes.declaration import Attribute, Parameter
from seisviz.attributes.dip.parameters import DIP_PARAMETERS
from seisviz.cli.attributes import condition_words, default_words, unit_words

PAGES = Path(__file__).parent / "attributes"
_GENERATED = re.compile(r"(?<=<!-- generated -->\n).*(?=<!-- end generated -->)", re.DOTALL)


def families() -> dict[str, list[Attribute]]:
    found: dict[str, list[Attribute]] = {}
    for each in catalogue().values():
        found.setdefault(each.family, []).append(each)
    return found


def _row(*cells: str) -> str:
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def _parameter_row(parameter: Parameter, members: list[Attribute]) -> str:
    takers = [f"`{each.name}`" for each in members if parameter in each.parameters]
    only = "" if len(takers) == len(members) else f" For {', '.join(takers)}."
    values = parameter.allowed + (f" {parameter.unit}" if parameter.unit else "")
    return _row(
        f"`{parameter.name}`",
        default_words(parameter),
        values,
        parameter.help + condition_words(parameter) + only,
    )


def _section(family: str, members: list[Attribute]) -> str:
    parameters = dict.fromkeys(parameter for each in members for parameter in each.parameters)
    own = [each for each in parameters if family == "dip" or each not in DIP_PARAMETERS]
    lines = ["## Attributes", "", f"![Each of them on the demo survey](../pictures/{family}.jpg)", ""]
    lines += [_row("Name", "Unit", "What it is"), "|---|---|---|"]
    lines += [_row(f"`{each.name}`", unit_words(each), each.summary) for each in members]
    lines += ["", "## Parameters", "", _row("Name", "Default", "Values", "What it does"), "|---|---|---|---|"]
    lines += [_parameter_row(each, members) for each in own]
    if len(own) < len(parameters):
        lines += ["", "Whatever follows the reflectors also takes the [dip parameters](dip.md#parameters)."]
    return "\n".join([*lines, ""])


def pages() -> dict[Path, str]:
    """What each page should hold."""
    texts = {}
    for family, members in families().items():
        path = PAGES / f"{family}.md"
        before, after = _GENERATED.split(path.read_text(encoding="utf-8"))
        texts[path] = before + _section(family, members) + after
    return texts
