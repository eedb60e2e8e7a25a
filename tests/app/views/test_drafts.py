"""Draft first, then refine: what the window shows meanwhile, and that it ends on the exact picture."""

import threading

import numpy as np
import pytest
from landscape import BOWL, DOME, indices_of, is_colour
from seisviz_app.preview import drafting
from seisviz_app.shell.status import readout
from seisviz_app.views.cue import cue_words
from window_driver import pixels

from seisviz.display.painting import paint
from seisviz.display.sheets import Sheet
from seisviz.engine import drafts
from seisviz.survey import disk_cache
from seisviz.survey.progress import check_cancelled
from seisviz.workspace.model import ArbitraryLine

SHAPE = (84, 110, 48)


@pytest.fixture
def exact(app, monkeypatch):
    """Drafts even this small survey, and holds back exact attributes while it is clear."""
    monkeypatch.setattr(drafts, "_FEWEST_TRACES", 0)
    monkeypatch.setattr(drafting, "_FEWEST_SAMPLES", 0)
    monkeypatch.setattr(drafting, "is_at_hand", lambda *_: False)
    monkeypatch.setattr(app.preview.prefetch, "resume", lambda ranks: None)
    app.preview.prefetch.stand_aside()
    opened, fill = threading.Event(), Sheet.fill

    def held(sheet, tile):
        while sheet.volume.shape == SHAPE and sheet.volume.name != "amplitude" and not opened.wait(0.01):
            check_cancelled()
        fill(sheet, tile)

    monkeypatch.setattr(Sheet, "fill", held)
    yield opened
    opened.set()


def assert_exact(app):
    for pane in app.area.panes:
        for picture in app.preview.pictures_of(pane).values():
            assert np.array_equal(picture.rgba, paint(picture.order, factors=picture.factors).rgba)
            assert picture.current.all() and not picture.strides.any()


def test_a_draft_shows_the_geology_with_a_cue_and_no_numbers(app, exact):
    geometry = app.session.plan.geometry
    app.click(app.window.presets.buttons["shape"], settle=False)
    app.until(lambda: app.preview.whole and app.window.status.work.text() == "Refining")
    assert not app.preview.sharp and (app.preview.pictures["z"].strides == 2).all()
    dome, bowl = indices_of(geometry, DOME), indices_of(geometry, BOWL)
    assert is_colour(app.colour(app.map, dome), "red") and is_colour(app.colour(app.map, bowl), "blue")
    hit = app.map.hit(app.map.position_of(dome))
    assert "shape index …" in readout(app.session.plan, app.preview.pictures, hit)
    corners = [pixels(view)[:24, 30:90].std() for view in (app.view, app.map)]
    flat = app.map.position_of(np.array([70.0, 15, 24])).toPoint()
    patch = np.s_[flat.y() - 8 : flat.y() + 8, flat.x() - 8 : flat.x() + 8, 0]
    dots = (pixels(app.map)[patch] < 200).sum()

    exact.set()
    app.settle()
    assert_exact(app)
    assert dots == 4 and not (pixels(app.map)[patch] < 200).any()
    assert min(corners) > 20 and pixels(app.view)[:24, 30:90, 0].std() == 0
    assert "…" not in readout(app.session.plan, app.preview.pictures, hit)


def test_a_moving_hand_sees_drafts_and_ends_on_its_last_slice(app, exact):
    app.preview._patience.setInterval(60_000)  # however slow the machine
    shown = set()
    app.preview.updated.connect(
        lambda: app.preview.pictures["z"].whole and shown.add(app.preview.pictures["z"].face.index)
    )
    places = iter(np.tile(np.r_[4:22, 26:44], 1000))
    while len(shown - {24}) < 3:
        app.area.slices.controls[2].slider.setValue(last := int(next(places)))
        app.qtbot.wait(2)
    exact.set()
    app.settle()
    assert app.preview.pictures["z"].face.index == last
    assert_exact(app)


def test_the_last_picture_is_cued_while_its_draft_is_waited_for(app, exact):
    app.preview._patience.setInterval(60_000)
    app.session.edit_selected(parameters=app.session.workspace.layers[-1].parameters | {"window_samples": 21})
    assert cue_words(app.preview.pictures_of(app.area.map).values()) == "Updating"
    app.until(lambda: app.preview.whole)
    assert cue_words(app.preview.pictures_of(app.area.map).values()) == "Draft"


def test_horizons_lines_and_flattened_slices_are_drafted_too(tracked, exact):
    app, line = tracked, ArbitraryLine("Tie", ((2, 2), (84, 30), (40, 110)))
    app.session.set(lines=(line,), section="line:Tie", map="horizon:Horizon", flatten="Horizon")
    app.click(app.window.presets.buttons["dip"], settle=False)
    app.until(lambda: app.preview.whole)
    drafted = app.preview.pictures
    exact.set()
    app.settle()
    assert_exact(app)
    for slot in ("horizon:Horizon", "line:Tie", "z", "inline"):
        assert drafted[slot].strides.all()
        pair = (each[slot].rgba[..., :3].ravel() for each in (drafted, app.preview.pictures))
        assert np.corrcoef(*pair)[0, 1] > 0.85, slot


def test_a_survey_opened_before_is_whole_before_anything_is_computed(app, exact, cube, tmp_path, monkeypatch):
    monkeypatch.setattr(disk_cache, "cache_folder", lambda: tmp_path)
    exact.set()
    before = app.open(cube).preview.pictures["z"].rgba
    exact.clear()
    app.drop(cube)
    app.until(lambda: not app.preview.settled and app.preview.pictures and app.preview.whole)
    app.until(lambda: not app.preview._computing.drafting and not app.preview._painting)
    assert not app.preview.pictures["z"].current.any()
    np.testing.assert_array_equal(app.preview.pictures["z"].rgba, before)
    exact.set()
    app.settle()
    assert_exact(app)
