"""The files behind a workspace, open, with what has been worked out from them."""

import functools
import os
from typing import Any

import numpy as np

from seisviz.attributes.measures import Measures, measure
from seisviz.attributes.step import pointwise
from seisviz.batch.bricks import BrickedVolume, wants_bricks
from seisviz.display.layer import Cube
from seisviz.display.sampling import SampleFace
from seisviz.display.sheets import Sheets
from seisviz.engine.graph import AttributeVolume, StepVolume
from seisviz.engine.stored import look_again
from seisviz.formats.opening import FileVolume, open_volume
from seisviz.survey.aligned import Aligned
from seisviz.survey.errors import SeisvizError
from seisviz.survey.progress import Progress, ignore_progress
from seisviz.survey.volume import Cropped, Volume

from .model import Workspace
from .storage import cubes_of


class MissingCube(SeisvizError):
    def __init__(self, path: str) -> None:
        super().__init__(f"The workspace's cube {path} is gone. Put it back, or locate it from the app.")
        self.path = path


class OpenSurvey:
    def __init__(
        self, cube: Cube, progress: Progress = ignore_progress, opened: Volume | None = None
    ) -> None:
        """`opened` is a script's volume, which stands for the cube. It may have no `file`."""
        self.volume: Volume = open_volume(cube.path, cube.options, progress) if opened is None else opened
        if isinstance(self.volume, FileVolume):
            self.file = self.volume
            look_again(self.file)
            self.volume = BrickedVolume(self.file) if wants_bricks(self.file) else self.file
        elif isinstance(self.volume, AttributeVolume):  # its settings were not fitted to its own values
            self.volume = Cropped(self.volume, self.volume.geometry.region)
        self.geometry = self.volume.geometry
        self.cubes: dict[Cube, Volume] = {cube: self.volume}
        self.measures: dict[Cube | None, Measures] = {None: measure(self.volume)}
        """Of each cube that a layer reads; None is the main one."""
        self.sheets, self.sample = Sheets(), SampleFace(self.volume)
        self._attribute = functools.lru_cache(maxsize=256)(_attribute)

    @classmethod
    def behind(cls, workspace: Workspace, progress: Progress = ignore_progress) -> "OpenSurvey":
        main, *others = cubes = cubes_of(workspace)
        for cube in cubes:
            if not os.path.exists(cube.path):
                raise MissingCube(cube.path)
        survey = cls(main, progress)
        for cube in others:
            survey.add(cube, progress)
        return survey

    def add(self, cube: Cube, progress: Progress = ignore_progress) -> None:
        """Open another cube of this survey."""
        volume: Volume = open_volume(cube.path, cube.options, progress)
        look_again(volume)
        self.cubes[cube] = volume if volume.geometry == self.geometry else Aligned(volume, self.geometry)
        self.measures[cube] = measure(self.cubes[cube])

    def measures_of(self, cube: Cube | None) -> Measures:
        return self.measures.get(cube, self.measures[None])

    def attribute(self, source: Volume, name: str, settings: dict[str, Any]) -> AttributeVolume:
        """Every edit resolves the whole workspace again, so the graphs are remembered."""
        for key, value in settings.items():
            if isinstance(value, list | dict):
                raise SeisvizError(f"{key} cannot be {value!r}. Give a single value.")
        return self._attribute(source, name, tuple(sorted(settings.items())))


def _attribute(source: Volume, name: str, settings: tuple[tuple[str, Any], ...]) -> AttributeVolume:
    return AttributeVolume(source, name, dict(settings))


class Removed(StepVolume):
    """What a conditioning step took out."""

    def __init__(self, before: Volume, after: Volume) -> None:
        super().__init__(pointwise(("removed",), np.subtract, before, after))
        self.name, self.paths = "removed", after.paths
        self.recipe = (*after.recipe, "what the last step removed")
