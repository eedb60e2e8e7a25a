"""seisviz demo: the demo survey as a file."""

import argparse

from seisviz.api.volumes import export, open
from seisviz.demo.cached import demo_path

from .progress_bar import progress_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("output", metavar="OUT", help="the SEG-Y file to write")
    parser.add_argument("--overwrite", action="store_true", help="replace OUT if it exists")


def run(args: argparse.Namespace) -> None:
    with progress_bar("Demo survey") as progress:
        export(open(demo_path(progress)), args.output, overwrite=args.overwrite)
    print(f"Wrote {args.output}")
