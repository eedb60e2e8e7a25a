import numpy as np
from PySide6.QtCore import QObject
from seisviz_app.state import session as module

from seisviz.display.layer import Cube
from seisviz.survey.horizon import Horizon
from seisviz.workspace.edits import with_horizon, with_item
from seisviz.workspace.model import Workspace
from seisviz.workspace.open_survey import OpenSurvey
from seisviz.workspace.picks import Picks


def test_only_edits_that_replace_arrays_shorten_the_history(qapp, cube, monkeypatch):
    def undos():
        count = 0
        while session.can_undo:
            session.undo()
            count += 1
        for _ in range(count):
            session.redo()
        return count

    def level(z):
        return Horizon(np.full(survey.geometry.shape[:2], z), survey.geometry, "Top")

    session, survey = module.Session(owner := QObject()), OpenSurvey(Cube(str(cube)))
    session.start(survey, with_horizon(Workspace(Cube(str(cube))), level(40)))
    room = 16 * 5.5 * session.workspace.horizons[0].picks.nbytes
    monkeypatch.setattr(module, "budget", type("Budget", (), {"memory": room}))
    for offset in range(1, 21):
        session.edit(with_item(session.workspace, "horizons", 0, offset=offset))
    assert undos() == 20
    for z in range(41, 61):
        session.edit(with_item(session.workspace, "horizons", 0, picks=Picks.of(level(z))))
    assert undos() == 6 and session.parent() is owner
