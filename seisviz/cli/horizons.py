"""seisviz horizons: a stack of horizons through a cube's geologic time."""

import argparse
from pathlib import Path

from seisviz.formats.horizons.exchange import FORMATS, export_horizon
from seisviz.formats.horizons.reading import read_horizon
from seisviz.formats.opening import open_volume
from seisviz.survey.errors import SeisvizError
from seisviz.survey.fault import Fault
from seisviz.survey.files import refuse_to_replace
from seisviz.survey.progress_bar import progress_bar
from seisviz.survey.volume import Volume

from .interrupts import stopping_on_signals
from .open_options import add_open_options, open_options_from

_ENDINGS = [endings[0].removeprefix(".") for endings, _ in FORMATS.values()]
_MOST = 1000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a cube of amplitudes")
    parser.add_argument("folder", metavar="FOLDER", help="for the horizons; it is made if it is not there")
    parser.add_argument(
        "--count", type=int, default=10, metavar="N", help="how many, evenly spread (default: %(default)s)"
    )
    parser.add_argument("--format", choices=_ENDINGS, default="txt", help="the files' ending (default: txt)")
    faults = parser.add_mutually_exclusive_group()
    faults.add_argument("--faults", metavar="FILE", help="faults to honour, instead of finding them")
    faults.add_argument("--no-faults", action="store_true", help="look for none, which is quicker")
    parser.add_argument(
        "--horizon", action="append", default=[], metavar="FILE", help="one to honour; may be repeated"
    )
    parser.add_argument("--overwrite", action="store_true", help="replace horizons that are already there")
    add_open_options(parser)


def run(args: argparse.Namespace) -> None:
    from seisviz.interpret.horizons.geologic_time import geologic_time

    paths = _outputs(args)
    volume = open_volume(args.input, open_options_from(args))
    given = [read_horizon(path, volume.geometry).horizon for path in args.horizon]
    Path(args.folder).mkdir(parents=True, exist_ok=True)
    with stopping_on_signals(lambda: "seisviz: Stopped. The horizons written so far are whole."):
        faults = _faults(args, volume)
        with progress_bar("Geologic time") as progress:
            age = geologic_time(volume, faults, given, progress)
        with progress_bar("Writing", fleeting=True) as progress:
            for done, (path, horizon) in enumerate(zip(paths, age.horizons(len(paths)), strict=True), 1):
                export_horizon(horizon, path, args.overwrite)
                progress(done / len(paths))
    print(f"Wrote {paths[0]} to {paths[-1].name}, from the top down. Faults honoured: {len(faults)}.")


def _outputs(args: argparse.Namespace) -> list[Path]:
    """Checked before the long work starts."""
    if not 1 <= args.count <= _MOST:
        raise SeisvizError(f"--count cannot be {args.count}. Give a number from 1 to {_MOST}.")
    folder, digits = Path(args.folder), max(len(str(args.count)), 2)
    if folder.exists() and not folder.is_dir():
        raise SeisvizError(f"{folder} is a file. Give a folder for the horizons.")
    paths = [folder / f"horizon-{number:0{digits}}.{args.format}" for number in range(1, args.count + 1)]
    for path in paths:
        refuse_to_replace(path, filter(None, [args.input, args.faults, *args.horizon]))
        if path.exists() and not args.overwrite:
            raise SeisvizError(f"{path} already exists. Choose another folder, or add --overwrite.")
    return paths


def _faults(args: argparse.Namespace, volume: Volume) -> list[Fault]:
    import seisviz
    from seisviz.attributes.faults.planes import wide_axes
    from seisviz.interpret.faults.finding import find_faults

    if args.faults:
        return seisviz.open_faults(args.faults, volume)
    if args.no_faults or wide_axes(volume.geometry) != (1, 1):
        return []
    with progress_bar("Finding faults") as progress:
        return find_faults(volume, {}, progress=progress)
