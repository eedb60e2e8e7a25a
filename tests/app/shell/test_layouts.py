import shutil
from pathlib import Path

from PySide6.QtCore import Qt

from seisviz.survey.files import settings_folder

Key = Qt.Key


def showing(app):
    parts = {"3d": app.view, "section": app.section, "map": app.map}
    parts |= {"contents": app.contents, "settings": app.window.inspector}
    return " ".join(name for name, part in parts.items() if part.isVisible())


def test_each_layout_is_one_key_and_only_what_shows_is_painted(app):
    sizes = [view.size() for view in (app.view, app.section, app.map)]
    app.key(Key.Key_F6)
    area = app.section.getViewBox().sceneBoundingRect()
    assert showing(app) == "section" and area.width() * area.height() > 0.55 * 1366 * 768
    assert list(app.preview.pictures) == ["inline"] and app.window.layouts.buttons["section"].isChecked()
    app.press(app.window.focusWidget(), Key.Key_Up)
    assert app.session.plan.indices[0] == app.section.flat.face.index + 1
    app.key(Key.Key_F7)
    assert showing(app) == "map contents settings"
    app.click(app.window.layouts.buttons["3d"])
    assert showing(app) == "3d contents settings"
    app.click(app.area.scene.enlarge_button)
    assert showing(app) == "3d section map contents settings"
    assert [view.size() for view in (app.view, app.section, app.map)] == sizes


def test_the_layout_and_its_folded_panels_are_remembered(app, new_window, cube):
    sizes = [part.size() for part in (app.view, app.section, app.contents)]
    app.key(Key.Key_F7)
    app.key(Key.Key_F3)
    app.key(Key.Key_F6)
    app.click(app.window.layouts.rails["settings"])
    app.window.close()
    again = new_window().open(cube)
    assert showing(again) == "section settings"
    again.key(Key.Key_F7)
    assert showing(again) == "map settings"
    again.key(Key.Key_F8)
    assert [part.size() for part in (again.view, again.section, again.contents)] == sizes


def test_stored_layouts_open_and_a_damaged_one_is_all_three(new_window):
    samples, stored = Path(__file__).parents[2] / "samples", settings_folder() / "preferences.ini"
    shutil.copy(samples / "preferences-1-layouts.ini", stored)
    assert showing(app := new_window()) == "map contents"
    app.window.close()
    stored.write_text(stored.read_text().replace("shown=map", "shown=sideways"))
    assert showing(new_window()) == "3d section map contents settings"


def test_a_tool_brings_back_the_view_that_it_needs(app):
    for layout, tool, shown in ((Key.Key_F6, Key.Key_L, "map"), (Key.Key_F5, Key.Key_D, "section")):
        app.key(layout)
        assert shown not in showing(app)
        app.key(tool)
        assert shown in showing(app)


def test_docks_leave_the_window_on_a_small_screen(app):
    actions = app.window.menus.actions
    for name in ("well_panel", "misfits", "fault table", "box"):
        actions[name].trigger()
        app.settle()
        assert app.window.size().toTuple() == (1366, 768), name
    assert showing(app) == "3d section map" and app.area.width() > 850
    app.window.desk.docks["well_panel"].close()
    assert showing(app) == "3d section map contents settings"
