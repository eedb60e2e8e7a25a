"""Computing a workspace's geologic time from its recipe."""

from seisviz.interpret.horizons.ages import GeologicTime
from seisviz.survey.errors import SeisvizError
from seisviz.survey.progress import Progress, ignore_progress
from seisviz.survey.volume import Volume

from .kinds.faults import faults_in
from .model import Workspace
from .open_survey import OpenSurvey
from .strata import Strata, ages_of, strata_of


def computed(
    strata: Strata, workspace: Workspace, volume: Volume, progress: Progress = ignore_progress
) -> GeologicTime:
    from seisviz.interpret.horizons.geologic_time import geologic_time

    geometry = volume.geometry
    if min(geometry.shape[:2]) < 2:
        raise SeisvizError("Geologic time needs a 3D survey. On a single line, track horizons instead.")
    horizons = [
        each.picks.on(geometry, each.name) for each in workspace.horizons if each.name in strata.horizons
    ]
    faults = faults_in(workspace, geometry) if strata.honours_faults else ()
    age = geologic_time(volume, faults, [each.unfilled() for each in horizons], progress)
    age.span  # noqa: B018  (it reads the file, which the window's thread should not)
    return age


def restore_age(survey: OpenSurvey, workspace: Workspace, progress: Progress = ignore_progress) -> None:
    """Make the workspace's geologic time ready, if it has one."""
    if (strata := strata_of(workspace)) and strata.run not in ages_of(survey):
        ages_of(survey)[strata.run] = computed(strata, workspace, survey.volume, progress)
