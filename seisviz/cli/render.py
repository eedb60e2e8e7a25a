"""seisviz render: a figure or a sweep, with no display."""

import argparse
import sys
from dataclasses import fields

from seisviz.report.request import DEFAULT_SIZE, VIEWS, Request, sources_of
from seisviz.report.saving import DEFAULT_FPS, check_name, in_words, save
from seisviz.report.sweeps import DEFAULT_FRAMES
from seisviz.scene.figure_style import PAPERS
from seisviz.survey.progress_bar import progress_bar
from seisviz.workspace.presets import BUILT_IN, DEFAULT_PRESET

from .open_options import add_open_options, open_options_from
from .settings import settings_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a cube or a workspace")
    parser.add_argument("output", metavar="OUT", help="a .png or .pdf file; for a sweep, also .gif or .webp")

    add = parser.add_argument_group("what it shows").add_argument
    add(
        "--preset",
        metavar="NAME",
        help=f"{', '.join(BUILT_IN)}, or one you saved (default: {DEFAULT_PRESET})",
    )
    add(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="a parameter, in every layer that has it",
    )
    add(
        "--view",
        choices=VIEWS,
        help="section and map are what a workspace shows in those views (default: 3d)",
    )
    add("--at", type=float, metavar="N", help="the line number, time or depth (default: the middle)")
    add(
        "--compare",
        nargs="?",
        const=True,
        default=False,
        metavar="PRESET",
        help="beside the same view with that preset, or with a workspace's pinned settings",
    )
    for flag, name, what in [
        ("--horizon", "horizons", "a horizon, which --view map then shows"),
        ("--faults", "faults", "a file of faults"),
        ("--well", "wells", "a file or a folder of wells"),
    ]:
        add(flag, dest=name, action="append", default=[], metavar="FILE", help=f"{what}; may be repeated")

    add = parser.add_argument_group("its size and dress").add_argument
    sizes = f"pixels, centimetres such as 17x11cm, or {', '.join(PAPERS)} (default: %(default)s)"
    add("--size", default=DEFAULT_SIZE, metavar="WxH", help=sizes)
    add("--dpi", type=float, metavar="N", help="the resolution (default: 300 for centimetres)")
    add("--text-size", type=float, metavar="POINTS", help="of the labels (default: 8 for centimetres)")
    add("--title", default="", metavar="TEXT", help="a heading for the figure")
    add("--caption", action="store_true", help="with the recipe under it")
    add("--dark", action="store_true", help="on a dark ground instead of white")

    add = parser.add_argument_group(
        "sweeps", "An animation, or numbered pictures: OUT-001.png and so on."
    ).add_argument
    add("--sweep", metavar="WHAT", help="inline, crossline, z, strata, or a parameter such as wavelength")
    add("--between", type=float, nargs=2, metavar=("FIRST", "LAST"), help="where it starts and ends")
    add("--frames", type=int, metavar="N", help=f"how many pictures (default: {DEFAULT_FRAMES})")
    add("--fps", type=float, default=DEFAULT_FPS, metavar="N", help="frames a second (default: %(default)g)")
    add_open_options(parser)


def run(args: argparse.Namespace) -> None:
    given = {each.name: getattr(args, each.name) for each in fields(Request) if each.name in args}
    request = Request(**given, settings=settings_from(args.set), opening=open_options_from(args))
    check_name(args.output, bool(args.sweep))
    job = request.job(args.input, _warn, print)
    with progress_bar("Rendering") as progress:
        names = save(job, job.pages(progress), args.output, [args.input, *sources_of(job.plan)], args.fps)
    print(f"Wrote {in_words(names)}")


def _warn(words: str) -> None:
    print(f"seisviz: {words}", file=sys.stderr)
