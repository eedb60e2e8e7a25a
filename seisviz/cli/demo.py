"""seisviz demo: the demo survey as a file."""

import argparse
from pathlib import Path

from seisviz.api.volumes import export, open
from seisviz.demo.cached import demo_path
from seisviz.survey.errors import SeisvizError
from seisviz.survey.progress_bar import progress_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("output", metavar="OUT", help="the SEG-Y file to write")
    parser.add_argument("--wells", metavar="FOLDER", type=Path, help="also write its made-up wells there")
    parser.add_argument("--overwrite", action="store_true", help="replace files that exist")


def run(args: argparse.Namespace) -> None:
    if args.wells and args.wells.is_dir() and any(args.wells.iterdir()) and not args.overwrite:
        raise SeisvizError(f"{args.wells} is not empty. Choose another folder, or give --overwrite.")
    with progress_bar("Demo survey") as progress:
        export(open(demo_path(progress)), args.output, overwrite=args.overwrite)
    print(f"Wrote {args.output}")
    if args.wells:
        _write_wells(args.wells)


def _write_wells(folder: Path) -> None:
    from seisviz.demo.wells import demo_wells
    from seisviz.formats.wells.writing import write_folder

    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise SeisvizError(f"Cannot make the folder {folder}: {error.strerror}. Choose another.") from error
    write_folder(demo_wells(), folder)
    print(f"Wrote the made-up wells in {folder}")
