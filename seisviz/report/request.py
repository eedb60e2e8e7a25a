"""The options of `seisviz render` and `seisviz.render`, and the job that they ask for."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from dataclasses import replace as with_fields
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from seisviz.attributes.catalogue import catalogue
from seisviz.display.faces import SLICE_PLACES
from seisviz.display.layer import Cube
from seisviz.formats.opening import FileVolume
from seisviz.formats.options import DECLARATIONS, NO_OPTIONS, OpenOptions
from seisviz.scene.figure_style import PAPERS, SCREEN_DPI, FigureStyle, Paper
from seisviz.scene.opengl import require_offscreen_opengl
from seisviz.survey.errors import SeisvizError, unknown_name
from seisviz.survey.files import PathLike
from seisviz.survey.progress_bar import progress_bar
from seisviz.survey.volume import Volume
from seisviz.workspace.edits import moved_to
from seisviz.workspace.fitting import preset_layers
from seisviz.workspace.kind import source_files
from seisviz.workspace.model import Pinned, Workspace
from seisviz.workspace.open_survey import OpenSurvey
from seisviz.workspace.plan import Plan
from seisviz.workspace.presets import BUILT_IN, DEFAULT_PRESET, asked_for, preset
from seisviz.workspace.storage import cubes_of, is_workspace, load_workspace
from seisviz.workspace.strata_work import restore_age

from .job import Job, slot_of
from .objects import with_objects
from .sweeps import DEFAULT_FRAMES, STRATA, Sweep, with_setting

VIEWS = ("3d", "chair", *SLICE_PLACES, "section", "map", "rose")
DEFAULT_SIZE = "1600x1000"
_PLAIN_SIZE, _SMALLEST_PLAIN_SIZE = (1280, 800), (480, 360)
"""In pixels. Beyond these, text grows or shrinks in proportion."""
Say = Callable[[str], object]


@dataclass(frozen=True, kw_only=True)
class Request:
    preset: str | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    view: str | None = None
    at: float | None = None
    size: str | tuple[int, int] = DEFAULT_SIZE
    dpi: float | None = None
    text_size: float | None = None
    title: str = ""
    caption: bool = False
    dark: bool = False
    compare: bool | str = False
    sweep: str | None = None
    between: tuple[float, float] | None = None
    frames: int | None = None
    horizons: Sequence[Any] = ()
    faults: Sequence[Any] = ()
    wells: Sequence[Any] = ()
    opening: OpenOptions = NO_OPTIONS

    @classmethod
    def from_keywords(cls, keywords: dict[str, Any]) -> "Request":
        own = [each.name for each in fields(cls) if each.name != "opening"]
        for name in keywords.keys() - own - DECLARATIONS.keys():
            raise unknown_name("option", name, [*own, "fps", *DECLARATIONS])
        opening = OpenOptions(**{name: value for name, value in keywords.items() if name not in own})
        given = {name: value for name, value in keywords.items() if name in own and value is not None}
        return cls(**given, opening=opening)

    def style(self) -> FigureStyle:
        dress: dict[str, Any] = {
            "dark": bool(self.dark),
            "title": str(self.title),
            "caption": bool(self.caption),
        }
        size = "x".join(map(str, self.size)) if isinstance(self.size, tuple | list) else str(self.size)
        size = size.strip().lower()
        given: dict[str, Any] = {"dpi": self.dpi, "points": self.text_size}
        given = {name: value for name, value in given.items() if value is not None}
        if size in PAPERS:
            return FigureStyle.printed(with_fields(PAPERS[size], **given), **dress)
        if printed := re.fullmatch(r"(\d{1,4}(?:\.\d+)?) *[x×] *(\d{1,4}(?:\.\d+)?) *cm", size):
            return FigureStyle.printed(Paper("", float(printed[1]), float(printed[2]), **given), **dress)
        if not (pixels := re.fullmatch(r"(\d{1,9})[x×](\d{1,9})", size)):
            raise SeisvizError(
                f"Cannot read {self.size!r} as a size. Give pixels such as {DEFAULT_SIZE}, centimetres "
                f"such as 17x11cm, or one of {', '.join(PAPERS)}."
            )
        width, height = map(int, pixels.groups())
        grown, shrunk = (
            min(width / plain[0], height / plain[1]) for plain in (_PLAIN_SIZE, _SMALLEST_PLAIN_SIZE)
        )
        dpi = min(max(SCREEN_DPI * min(max(grown, 1), shrunk), 40), 1200)
        return FigureStyle(width, height, given.pop("dpi", dpi), **given, **dress)

    def job(self, source: Volume | PathLike, warn: Say, tell: Say) -> Job:
        style, view = self.style(), self._view()
        if not self.sweep and (self.between is not None or self.frames is not None):
            raise SeisvizError("Only a sweep has frames and ends. Say what to sweep, such as z.")
        chosen = asked_for(self.preset) if self.preset else None
        survey, workspace, has_layers = self._opened(source, warn)
        if chosen or not has_layers:
            chosen = chosen or preset(_default_preset(source))
            workspace = replace(workspace, layers=preset_layers(chosen, survey))
            if chosen.name in BUILT_IN and any(layer.parameters for layer in workspace.layers):
                tell(f"{survey.measures_of(None)}. The preset is fitted to that.")
        if not isinstance(self.settings, Mapping):
            raise SeisvizError('Give the settings as a dict, such as {"wavelength": 500}.')
        for name, value in self.settings.items():
            workspace = with_setting(workspace, name, value)
        if isinstance(self.compare, str):
            workspace = replace(
                workspace, pinned=Pinned(preset_layers(asked_for(self.compare), survey), workspace.chain)
            )
        workspace = with_objects(workspace, survey.volume, self.horizons, self.faults, self.wells, warn)
        if self.view in ("3d", "chair"):
            workspace = replace(workspace, chair=self.view == "chair")
        if view in SLICE_PLACES:
            workspace = replace(workspace, section_zoom=None, map_zoom=None)
        plan = Plan(survey, workspace)
        if self.at is not None:
            plan = Plan(survey, _at(plan, "z" if view == "rose" else slot_of(plan, view) or "z", self.at))
        if plan.problems:
            raise SeisvizError(plan.problems[0])
        for words in plan.cautions:
            warn(words)
        frames = DEFAULT_FRAMES if self.frames is None else self.frames
        job = Job(
            plan,
            view,
            style,
            bool(self.compare),
            Sweep(self.sweep, self.between, frames) if self.sweep else None,
        )
        if view == "3d":
            require_offscreen_opengl()
        return job

    def _view(self) -> str:
        if self.view is None:
            return self.sweep if self.sweep in SLICE_PLACES else "map" if self.sweep == STRATA else "3d"
        if self.view not in VIEWS:
            raise unknown_name("view", self.view, VIEWS)
        return (
            "3d" if self.view == "chair" else "map" if (self.view, self.sweep) == ("z", STRATA) else self.view
        )

    def _opened(self, source: Volume | PathLike, warn: Say) -> tuple[OpenSurvey, Workspace, bool]:
        """The last says whether it brings its own layers."""
        if not isinstance(source, Volume | str | os.PathLike):
            raise SeisvizError(
                f"Expected a volume, a cube's file or a workspace's, not {type(source).__name__}. "
                "Make a volume with seisviz.open or from_array."
            )
        is_cube = not isinstance(source, Volume) and not is_workspace(source := os.path.expanduser(source))
        if self.opening.given() and not is_cube:
            what = (
                "A volume is already open"
                if isinstance(source, Volume)
                else "A workspace says how its cube is read"
            )
            raise SeisvizError(f"{what}. Leave out the options for opening.")
        if isinstance(source, Volume):
            cube = Cube(str(source.path), source.options) if isinstance(source, FileVolume) else Cube("")
            return OpenSurvey(cube, opened=source), Workspace(cube), False
        if is_cube:
            cube = Cube(os.path.abspath(source), self.opening)
            return OpenSurvey(cube), Workspace(cube), False
        workspace = load_workspace(source, warn)
        survey = OpenSurvey.behind(workspace)
        with progress_bar("Geologic time", fleeting=True) as progress:
            restore_age(survey, workspace, progress)
        return survey, workspace, True


def _default_preset(source: object) -> str:
    """An attribute computed in a script is shown as it is."""
    declared = catalogue().get(source.name) if isinstance(source, Volume) else None
    return "amplitude" if declared and declared.family != "conditioning" else DEFAULT_PRESET


def sources_of(plan: Plan) -> list[Path]:
    cubes = (Path(cube.path) for cube in cubes_of(plan.workspace))
    return [*cubes, *plan.survey.volume.paths, *source_files(plan.workspace)]


def _at(plan: Plan, slot: str, value: Any) -> Workspace:
    if slot not in SLICE_PLACES:
        raise SeisvizError(
            "That view shows a horizon or an arbitrary line, which --at cannot move. Leave it out."
        )
    place = SLICE_PLACES.index(slot)
    axis, title = plan.geometry.axes[place], plan.geometry.axis_titles[place]
    try:
        index = axis.index(float(value))
    except (TypeError, ValueError):
        raise SeisvizError(f"at cannot be {value!r}. Give a line number, a time or a depth.") from None
    if not -0.5 <= index <= axis.count - 0.5:
        raise SeisvizError(
            f"--at {float(value):g} is outside the survey. {title} runs from {axis.start:g} to {axis.last:g}."
        )
    return moved_to(plan, {place: index})
