"""seisviz attributes: the catalogue."""

import argparse
import itertools
import textwrap

from seisviz.attributes.catalogue import catalogue, declaration
from seisviz.attributes.declaration import Attribute, Parameter

_WIDTH = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="show this attribute's parameters")


def run(args: argparse.Namespace) -> None:
    print(_details(declaration(args.name)) if args.name else _overview())


def unit_words(attribute: Attribute) -> str:
    return attribute.unit_text or (attribute.unit if isinstance(attribute.unit, str) else "") or "none"


def default_words(parameter: Parameter) -> str:
    value = parameter.default
    return (
        "not set" if value in (None, "") else f"{value:g}" if isinstance(value, float) else str(value).lower()
    )


def condition_words(parameter: Parameter) -> str:
    unless = f" Unused while {parameter.unless} is set." if parameter.unless else ""
    if parameter.only_if is None:
        return unless
    name, values = parameter.only_if
    return f" Used when {name} is {' or '.join(str(value).lower() for value in values)}.{unless}"


def _overview() -> str:
    lines = []
    for family, members in itertools.groupby(catalogue().values(), lambda attribute: attribute.family):
        lines += [
            family.capitalize(),
            *(f"  {each.name:<25} {each.title:<41} {unit_words(each)}" for each in members),
            "",
        ]
    return "\n".join([*lines, "'seisviz attributes NAME' gives the definition and the parameters of one."])


def _details(attribute: Attribute) -> str:
    lines = [
        f"{attribute.name}: {attribute.title}. Unit: {unit_words(attribute)}.",
        textwrap.fill(attribute.summary, _WIDTH),
        "",
    ]
    for each in attribute.parameters:
        unit = f", in {each.unit}" if each.unit else ""
        lines.append(f"  {each.name} = {default_words(each)}  ({each.allowed}{unit})")
        lines.append(textwrap.indent(textwrap.fill(each.help + condition_words(each), _WIDTH - 6), " " * 6))
    return "\n".join(lines)
