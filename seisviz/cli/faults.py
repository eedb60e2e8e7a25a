"""`seisviz faults`."""

import argparse
from pathlib import Path

from seisviz.attributes.catalogue import declaration
from seisviz.survey.errors import SeisvizError
from seisviz.survey.progress_bar import progress_bar

from .crop import parse_crop
from .interrupts import stopping_on_signals
from .job_options import add_job_options, set_budget
from .open_options import add_open_options, open_options_from
from .settings import settings_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("source", metavar="IN", type=Path, help="the cube to read")
    add(
        "outputs",
        metavar="OUT",
        type=Path,
        nargs="+",
        help="any of .ts (GOCAD TSurf), .txt (Charisma sticks), .dat (OpendTect sticks), .csv (a table)",
    )
    add(
        "--set",
        metavar="KEY=VALUE",
        help="a parameter of fault_likelihood; the others are fitted to the survey",
        action="append",
        default=[],
    )
    add_job_options(parser, "search")
    add_open_options(parser)


def run(args: argparse.Namespace) -> None:
    from seisviz.formats.faults.writing import check_target, write_faults
    from seisviz.formats.opening import open_volume
    from seisviz.interpret.faults.finding import find_faults

    set_budget(args)
    given = settings_from(args.set)
    if given.get("dip_method") == "horizon" or "horizon" in given:
        raise SeisvizError("This command cannot steer by a horizon. Choose another dip_method.")
    declaration("fault_likelihood").settings(given)
    for output in args.outputs:
        check_target(output, [args.source], args.overwrite)
    with stopping_on_signals(lambda: "seisviz: Stopped."):
        with progress_bar(f"Opening {args.source.name}", fleeting=True) as progress:
            volume = open_volume(args.source, open_options_from(args), progress)
        region = parse_crop(args.crop, volume.geometry)
        with progress_bar("Finding faults") as progress:
            faults = find_faults(volume, given, region, progress)
        if not faults:
            print("No faults were found, so nothing was written.")
        for output in args.outputs if faults else ():
            write_faults(faults, output, args.overwrite)
            print(f"Wrote {len(faults)} {'fault' if len(faults) == 1 else 'faults'} to {output}")
