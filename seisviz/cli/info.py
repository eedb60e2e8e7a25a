"""Describe a cube, and say how it was read."""

import argparse
import json
import shutil
import textwrap
from typing import Any

from seisviz.formats.opening import FileVolume, open_volume
from seisviz.formats.overrides import azimuth_of, is_mirrored

from .open_options import add_open_options, open_options_from

LABEL_WIDTH = 19


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a SEG-Y, ZGY, NumPy, Zarr or MDIO cube")
    parser.add_argument("--json", action="store_true", help="print JSON, for scripts")
    add_open_options(parser)


def run(args: argparse.Namespace) -> None:
    volume = open_volume(args.file, open_options_from(args))
    print(json.dumps(_as_data(volume), indent=2) if args.json else _as_text(volume))


def _as_text(volume: FileVolume) -> str:
    width = max(shutil.get_terminal_size((200, 24)).columns, 60)

    def row(label: str, text: str, doubtful: bool = False) -> str:
        printable = "".join(each if each.isprintable() else " " for each in text)
        lead = f"{'?' if doubtful else ' '} {label}".ljust(LABEL_WIDTH)
        return textwrap.fill(
            printable, width, initial_indent=lead, subsequent_indent=" " * LABEL_WIDTH, break_on_hyphens=False
        )

    lines = [
        str(volume.path),
        *(row(*entry) for entry in volume.description.summary()),
        "",
        "How it was read",
    ]
    lines += [row(each.topic, each.text, each.doubtful) for each in volume.findings]
    if any(each.doubtful for each in volume.findings):
        lines += ["", "? marks a guess that you should check."]
    return "\n".join(lines)


def _as_data(volume: FileVolume) -> dict[str, Any]:
    geometry = volume.geometry
    return {
        "path": str(volume.path),
        "shape": volume.shape,
        **{
            name: {"first": axis.start, "last": axis.last, "step": axis.step, "count": axis.count}
            for name, axis in zip(("inlines", "crosslines", "z"), geometry.axes, strict=True)
        },
        "domain": geometry.domain,
        "z_unit": geometry.z_unit,
        "sample_interval": geometry.z.step,
        "first_sample": geometry.z.start,
        "bin_size": geometry.bin_metres,
        "origin": geometry.origin,
        "azimuth": azimuth_of(geometry),
        "mirrored": is_mirrored(geometry),
        "map_unit": geometry.map_unit,
        "epsg": geometry.epsg,
        "georeferenced": geometry.georeferenced,
        "attribute": volume.name,
        "unit": volume.unit,
        "recipe": volume.recipe,
        "findings": [
            {"topic": each.topic, "text": each.text, "doubtful": each.doubtful} for each in volume.findings
        ],
    }
