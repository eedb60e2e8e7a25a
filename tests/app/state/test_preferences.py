import shutil
from pathlib import Path

from seisviz_app.state.preferences import Preferences

from seisviz.engine.budget import budget
from seisviz.survey.files import settings_folder


def test_version_1_preferences_are_read_whole():
    shutil.copy(
        Path(__file__).parents[2] / "samples/preferences-1.ini", settings_folder() / "preferences.ini"
    )
    preferences = Preferences()
    preferences.apply_budget()
    assert (budget.memory, budget.thread_limit, preferences.brick_limit) == (2 * 10**9, 1, 20 * 10**9)
    assert (preferences.get("dark", True), preferences.get("folder", "")) == (False, "/surveys")
    assert preferences.recent == ["/surveys/north.sgy", "/surveys/south.seisviz"]
