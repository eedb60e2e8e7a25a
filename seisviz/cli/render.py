"""seisviz render: a figure, with no display."""

import argparse
import os
import re
import sys
from pathlib import Path

from msgspec.structs import replace

from seisviz.display.faces import SLICE_PLACES
from seisviz.display.layer import Cube
from seisviz.scene.figure import draw_figure
from seisviz.scene.figure_style import FigureStyle
from seisviz.scene.opengl import require_offscreen_opengl
from seisviz.scene.page import SCREEN_DPI, check_figure_name
from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import refuse_to_replace
from seisviz.workspace.edits import moved_to
from seisviz.workspace.fitting import preset_layers
from seisviz.workspace.model import Workspace
from seisviz.workspace.open_survey import OpenSurvey
from seisviz.workspace.plan import Plan
from seisviz.workspace.presets import BUILT_IN, DEFAULT_PRESET, preset
from seisviz.workspace.storage import cubes_of, is_workspace, load_workspace

from .open_options import add_open_options, open_options_from
from .progress_bar import progress_bar

_VIEWS = ("3d", "chair", *SLICE_PLACES, "section", "map")
_PLAIN_SIZE = (1280, 800)
"""Larger figures get larger text, in proportion."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a cube or a workspace")
    parser.add_argument("output", metavar="OUT", help="a .png or .pdf file")
    parser.add_argument(
        "--preset",
        metavar="NAME",
        help=f"{', '.join(BUILT_IN)}, or one you saved (default: {DEFAULT_PRESET})",
    )
    parser.add_argument(
        "--view",
        choices=_VIEWS,
        help="section and map are what a workspace shows in those views (default: 3d)",
    )
    parser.add_argument(
        "--at", type=float, metavar="N", help="the line number, time or depth (default: the middle)"
    )
    parser.add_argument("--size", default="1600x1000", metavar="WxH", help="in pixels (default: %(default)s)")
    parser.add_argument("--title", default="", metavar="TEXT", help="a heading for the figure")
    parser.add_argument("--dark", action="store_true", help="on a dark ground instead of white")
    add_open_options(parser)


def run(args: argparse.Namespace) -> None:
    style = _style(args)
    check_figure_name(args.output)
    if not Path(args.output).parent.is_dir():
        raise SeisvizError(
            f"The folder {Path(args.output).parent} does not exist. Create it, or choose another."
        )
    chosen = preset(args.preset or DEFAULT_PRESET)
    options = open_options_from(args)
    if is_workspace(args.input):
        if options.given():
            raise SeisvizError("A workspace says how its cube is read. Leave out the options for opening.")
        workspace = load_workspace(args.input, _warn)
        survey = OpenSurvey.behind(workspace)
    else:
        workspace = Workspace(Cube(os.path.abspath(args.input), options))
        survey = OpenSurvey(workspace.cube)
    refuse_to_replace(args.output, [args.input, *(cube.path for cube in cubes_of(workspace))])
    if args.preset or not is_workspace(args.input):
        workspace = replace(workspace, layers=preset_layers(chosen, survey))
        if chosen.name in BUILT_IN and any(layer.parameters for layer in workspace.layers):
            print(f"{survey.measures_of(None)}. The preset is fitted to that.")
    if args.view in ("3d", "chair"):
        workspace = replace(workspace, chair=args.view == "chair")
    if args.view in SLICE_PLACES:
        workspace = replace(workspace, section_zoom=None, map_zoom=None)
    plan = Plan(survey, workspace)
    slot = {"section": plan.section_slot, "map": plan.map_slot, "3d": None, "chair": None}.get(
        args.view, args.view
    )
    if args.at is not None:
        plan = Plan(survey, _at(plan, slot or "z", args.at))
    if plan.problems:
        raise SeisvizError(plan.problems[0])
    for words in plan.cautions:
        _warn(words)
    if slot is None:
        require_offscreen_opengl()
    with progress_bar("Rendering") as progress:
        draw_figure(plan, slot, style, progress).save(args.output)
    print(f"Wrote {args.output}")


def _warn(words: str) -> None:
    print(f"seisviz: {words}", file=sys.stderr)


def _style(args: argparse.Namespace) -> FigureStyle:
    size = re.fullmatch(r"(\d{1,9})[x×](\d{1,9})", args.size.strip().lower())
    if not size:
        raise SeisvizError(
            f"Cannot read {args.size!r} as a size. Give width and height in pixels, such as 1600x1000."
        )
    width, height = map(int, size.groups())
    dpi = SCREEN_DPI * max(1, min(width / _PLAIN_SIZE[0], height / _PLAIN_SIZE[1]))
    return FigureStyle(width, height, dpi, args.dark, args.title)


def _at(plan: Plan, slot: str, value: float) -> Workspace:
    if slot not in SLICE_PLACES:
        raise SeisvizError(
            "That view shows a horizon or an arbitrary line, which --at cannot move. Leave it out."
        )
    place = SLICE_PLACES.index(slot)
    axis = plan.geometry.axes[place]
    if not -0.5 <= axis.index(value) <= axis.count - 0.5:
        title = plan.geometry.axis_titles[place]
        raise SeisvizError(
            f"--at {value:g} is outside the survey. {title} runs from {axis.start:g} to {axis.last:g}."
        )
    return moved_to(plan, {place: axis.index(value)})
