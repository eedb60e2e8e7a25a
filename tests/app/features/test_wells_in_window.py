import csv
import json

import numpy as np
import pytest
from landscape import VALLEY, indices_of, landforms
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QMessageBox
from scipy.stats import spearmanr
from seisviz_app.features.wells.question import QuestionDialog
from well_files import las, written
from window_driver import pixels

import seisviz
from seisviz.display.marks import Text
from seisviz.display.painting import paint_fully
from seisviz.scene.figure import draw_figure
from seisviz.scene.figure.flat_panel import FlatPanel
from seisviz.scene.figure_style import FigureStyle
from seisviz.scene.overlay import legends_in_3d, legends_on_flat
from seisviz.survey.well_path import WellPath
from seisviz.workspace.edits import with_horizon
from seisviz.workspace.kind import items_of, with_changed, with_settings
from seisviz.workspace.kinds.wells import StoredWell, with_wells
from seisviz.workspace.plan import Plan
from seisviz.workspace.storage import load_workspace, save_workspace
from seisviz.workspace.tracing import Tracing

MARKUP = "=<b>A</b>"
GREEN = (0x1F, 0xC7, 0x7E)
PLACES = {MARKUP: (42, 30), "B": (42, 80), "C": (15, 55), "D": (70, 55)}


def count(image, colour):
    return int((np.abs(image[..., :3].astype(int) - colour).max(axis=-1) < 12).sum())


def wells(app):
    return items_of(app.session.workspace, "wells")


def rows_of(path):
    return list(csv.reader(path.read_text(encoding="utf-8").splitlines()))


@pytest.fixture
def drilled(app, tmp_path):
    """Four vertical wells, in which a metre is a millisecond. The first has logs that tie 10 ms higher."""
    geometry = app.session.plan.geometry
    heads = "".join(
        f"{name},{','.join(map(str, geometry.to_map(*place)))},0,{100 * n}\n"
        for n, (name, place) in enumerate(PLACES.items(), 1)
    )
    md = np.arange(0, 188.0)
    level = np.cumsum(np.interp(md - 10, landforms().z, landforms()[42, 30, :])) / 100
    folder = tmp_path / "wells"
    folder.mkdir()
    written(
        folder,
        heads_csv=f"Well,X,Y,KB,Oil\n{heads}",
        shots_csv="Well,MD,TWT\n" + "".join(f"{name},100,100\n{name},180,180\n" for name in PLACES),
        tops_csv="Well,Top,MD\n" + "".join(f"{name},Chalk,{60 + 5 * n}\n" for n, name in enumerate(PLACES)),
        fractures_csv="Well,MD,Dip,Azimuth\nB,90,80,5\nB,95,80,185",
        a_las=las(md, MARKUP, DT=("us/m", 500 / np.exp(level)), RHOB=("g/cm3", 2.2 + 0 * md)),
    )
    app.preset("amplitude")
    app.open(folder)
    app.session.move({0: 42, 1: 8, 2: 24})
    app.settle()
    return app


def test_dropped_wells_are_drawn_picked_kept_and_undone(drilled, tmp_path):
    app = drilled
    assert sorted(each.name for each in wells(app)) == sorted(PLACES)
    assert all(count(pixels(view), GREEN) > 40 for view in (app.view, app.section, app.map))
    app.click(app.map, app.map.position_of(np.array([15.0, 55, 24])))
    assert app.page.title.text() == "C"
    plain = count(pixels(app.section), GREEN)
    app.type(app.page.fields["reach"].number, 2000)
    assert count(pixels(app.section), GREEN) > 1.2 * plain
    app.choose(app.page.fields["bubbles"].choices, "Oil")
    app.choose(app.page.fields["log"].choices, "DT")
    assert (
        count(pixels(app.map), (0x35, 0xC8, 0xF5)) > 600 and count(pixels(app.section), (255, 225, 77)) > 10
    )
    figure = draw_figure(app.session.plan, "inline", FigureStyle(700, 500)).pixels()
    assert count(figure, GREEN) > 200
    save_workspace(app.session.workspace, saved := tmp_path / "a.seisviz")
    for path in (tmp_path / "wells").iterdir():
        path.unlink()
    for old, new in zip(wells(app), items_of(load_workspace(saved), "wells"), strict=True):
        old, new = old.data.well, new.data.well
        assert (old.tops, old.columns, old.notes) == (new.tops, new.columns, new.notes)
        assert np.array_equal(old.at(old.stations), new.at(new.stations))
        assert all(np.array_equal(log, new.logs[name]) for name, log in old.logs.items())
    while wells(app):
        app.session.undo()
    app.settle()
    assert count(pixels(app.map), GREEN) == 0


def test_questions_are_asked_and_later_files_join_their_well(app, tmp_path):
    logs, tops, bad = written(
        tmp_path,
        a_las=las([10, 150], GR=("API", [1, 2])),
        tops_csv="Well,Top,MD\nA-1,Chalk,80\nUnknown,Chalk,70",
        path_csv="Well,MD,INC,AZI\nA-1,0,0,0\nA-1,90,5,0\nA-1,80,5,0",
    )
    app.open(logs)
    question = app.dialog(QuestionDialog)
    app.click(question.go)
    assert "head cannot be" in question.problem.text()
    for field, value in zip(question.fields, app.session.plan.geometry.to_map(40, 40), strict=True):
        field.setText(f"{value:.1f}")
    app.click(question.go)
    question = app.dialog(QuestionDialog)
    question.fields[0].setText("12,5")
    app.click(question.go)
    assert wells(app)[0].data.well.datum == 12.5 and "Times: a guess" in app.page.facts.text()
    app.open(tops)
    app.click(app.dialog(QuestionDialog).skip)
    (well,) = (each.data.well for each in wells(app))
    assert well.tops == {"Chalk": 80} and well.log_names == ["GR"]
    app.open(bad)
    assert "80 follows 90" in app.dialog(QMessageBox).text() and wells(app)[0].data.well is well


def test_the_panel_finds_and_drags_the_shift_and_exports(drilled, tmp_path):
    app = drilled
    app.right_click("wells", MARKUP, "Well panel")
    panel, place = app.window.desk.docks["well_panel"].widget(), app.session.selected("wells")
    app.click(panel.find_shift)
    assert wells(app)[place].shift == pytest.approx(-10, abs=1.5) and float(panel.finding.text()[-4:]) > 0.8
    shown, before = panel.view.shown, wells(app)[place].shift
    x = shown.edges()[[track.title for track in shown.tracks].index("Synthetic")] + 15
    app.drag(panel.view, QPointF(x, shown.y(80)), QPointF(x, shown.y(95)))
    assert wells(app)[place].shift == pytest.approx(before + 15, abs=1)
    assert panel.view.shown.tops[0].at == pytest.approx(60 + wells(app)[place].shift)
    app.key(Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert wells(app)[place].shift == before
    panel.tracks.menu().aboutToShow.emit()
    app.pick_from(panel.tracks.menu(), "Amplitude")
    app.choose(panel.axis.choices, "MD")
    assert "Amplitude" in [mark.text for mark in panel.view.shown.marks() if isinstance(mark, Text)]
    app.click(panel.export)
    app.give_file(tmp_path / "out.las")
    logs = seisviz.open_well(tmp_path / "out.las", landforms()).logs
    at = np.isclose(logs["TWT"], 100, atol=0.51)
    assert np.allclose(logs["Amplitude"][at].mean(), landforms()[42, 30, 25], atol=0.15) and "DT" in logs
    app.contents.group("wells").remove(range(4))
    app.settle()
    assert "no wells" in panel.finding.text()


def test_the_line_through_wells_and_the_misfit_table(drilled, tmp_path):
    app, session = drilled, drilled.session
    app.select("wells", "C")
    app.select("wells", "B", Qt.KeyboardModifier.ControlModifier)
    app.click(app.page.line)
    face = session.plan.face(session.plan.section_slot)
    assert all(np.hypot(face.i - i, face.j - j).min() < 0.7 for i, j in (PLACES["B"], PLACES["C"]))
    level = seisviz.Horizon(np.full(landforms().shape[:2], 64), session.plan.geometry, "Level")
    session.edit(with_horizon(session.workspace, level))
    panel = app.contents.group("wells").show_misfits()
    panel.table.sortByColumn(5, Qt.SortOrder.DescendingOrder)
    assert [row[5] for row in panel.table.rows] == pytest.approx([11, 6, 1, -4])
    app.settle()
    app.click(panel.table.viewport(), QPointF(20, 5))
    assert app.page.title.text() == "D"
    app.click(panel.export)
    app.give_file(tmp_path / "misfits.csv")
    assert rows_of(tmp_path / "misfits.csv")[-1][:2] == [f"'{MARKUP}", "Chalk"]


def test_lineaments_their_sets_and_the_wells_beside_them(drilled, tmp_path):
    app, session = drilled, drilled.session
    app.preset("curvature")
    app.pick_from(app.contents.adding, "Trace valleys on the map")
    (item,), page = items_of(session.workspace, "lineaments"), app.page
    assert item.wavelength == session.workspace.layers[2].parameters["wavelength"]
    typed = with_changed(session.workspace, "layers", [2], limits=(-0.5, 0.0), fade_range=(0.4, 1.0))
    assert Tracing(Plan(session.plan.survey, typed), "valley").run(lambda _: None).threshold == pytest.approx(
        0.2
    )
    app.drag(page.rose, page.rose.position_of(75), page.rose.position_of(105))
    app.drag(page.rose, page.rose.position_of(-21), page.rose.position_of(21))  # a slip past the edges
    assert page.sets.text().startswith("70° to 110°: 1 line") and "160° to 20°" in page.sets.text()
    app.click(page.rose, page.rose.position_of(185))
    assert "160°" not in page.sets.text() and count(pixels(app.map), (255, 214, 10)) > 40
    app.click(page.export)
    app.give_file(tmp_path / "lines.geojson")
    assert (
        json.loads((tmp_path / "lines.geojson").read_text())["features"][0]["properties"]["set"]
        == "70° to 110°"
    )
    app.click(page.compare)
    panel, geometry = app.window.desk.docks["comparison"].widget(), session.plan.geometry
    valley_y = geometry.to_map(*indices_of(geometry, VALLEY)[:2])[1]
    for name, metres, *_ in panel.table.rows:
        assert metres == pytest.approx(abs(geometry.to_map(*PLACES[name])[1] - valley_y), abs=25)
    (series,) = panel.plots.series
    assert series.rank_correlation == pytest.approx(spearmanr(series.metres, series.amounts).statistic)
    place = [each.name for each in wells(app)].index("B")
    app.click(panel.plots, QPointF(*panel.plots.marks()[-1].points[place]))
    assert app.page.title.text() == "B" and panel.fractures.sums[9] == 2
    app.type(panel.radius.number, 2000)
    assert panel.seismic.sums.argmax() in (8, 9)
    save_workspace(session.workspace, tmp_path / "a.seisviz")
    (again,) = items_of(load_workspace(tmp_path / "a.seisviz"), "lineaments")
    assert len(again.sets) == 1 and np.array_equal(again.points.values, item.points.values)


@pytest.mark.parametrize("shape", [(12, 14, 30), (1, 40, 30)], ids=["cube", "line"])
def test_odd_wells_are_drawn_in_every_view_and_panel(new_window, tmp_path, shape):
    cube = np.random.default_rng(0).normal(size=shape)
    seisviz.export(seisviz.from_array(cube, first_sample=400, origin=(5e5, 6e6)), tmp_path / "a.sgy")
    app = new_window().open(tmp_path / "a.sgy")
    session, geometry = app.session, app.session.plan.geometry
    head, md = tuple(map(float, geometry.to_map(shape[0] // 2, 7))), np.arange(560.0, 900)
    flat = {"MD": md, "DT": 0 * md + 400, "RHOB": 0 * md + 2}
    odd = {
        "bare": (head, WellPath.vertical(900), {}),
        "shallow": (head, WellPath.vertical(100), {"logs": flat | {"MD": md / 10}, "tops": {"A": 50.0}}),
        "outside": ((0.0, 0.0), WellPath.vertical(900), {"logs": flat, "columns": {"Oil": -5.0}}),
        "one reading": (
            head,
            WellPath.vertical(900),
            {"logs": {key: log[90:91] for key, log in flat.items()}},
        ),
        "rising": (
            head,
            WellPath.from_angles([0, 550, 750, 1500], [0, 0, 120, 120], [90] * 4),
            {"logs": flat},
        ),
        "blank": (
            head,
            WellPath.vertical(900),
            {"logs": {"MD": md, "DT": md * np.nan}, "columns": {"Oil": "no"}},
        ),
    }
    made = (StoredWell(seisviz.Well(name, at, 0.0, path, **rest)) for name, (at, path, rest) in odd.items())
    holed = np.where(np.arange(shape[1]) < 9, np.nan, np.full(shape[:2], 450))
    workspace = with_horizon(with_wells(session.workspace, made), seisviz.Horizon(holed, geometry, "Holed"))
    session.edit(with_settings(workspace, "wells", log="DT", bubbles="Oil"))
    app.preset("amplitude")
    group = app.contents.group("wells")
    assert "no picks" in group.show_misfits().finding.text()
    assert "Trace" in app.contents.group("lineaments").compare().finding.text()
    panel = group.show_panel()
    for place in range(len(odd)):
        session.select_several("wells", [place])
        for axis in "time", "MD":
            app.choose(panel.axis.choices, axis)
            assert "Seismic" in [track.title for track in panel.view.shown.tracks] and pixels(panel).any()
        app.click(panel.find_shift)
        assert wells(app)[place].shift == 0
    assert count(pixels(app.section), GREEN) > 0
    session.set(flatten="Holed")
    app.settle()
    assert pixels(app.window).any()


def test_a_figure_has_legends_only_for_what_it_draws(drilled):
    session, z = drilled.session, np.full(landforms().shape[:2], 64.0)
    z[:30] = np.nan
    level = seisviz.Horizon(z, session.plan.geometry)
    session.edit(with_settings(with_horizon(session.workspace, level), "wells", log="DT", bubbles="Oil"))

    def titles(legends):
        words = (mark.text for marks, _ in legends for mark in marks if isinstance(mark, Text))
        return {each.split(" ")[0] for each in words} & {"DT", "Tops", "Oil", "Horizons"}

    def on(slot, inline, moving=False):
        session.move({0: inline})
        pictures = paint_fully({slot: session.plan.order(slot)})
        return titles(legends_on_flat(FlatPanel(session.plan, slot, pictures, True).view((700, 500)), moving))

    assert on("inline", 42) == on("inline", 0, moving=True) == {"DT", "Tops", "Horizons"}
    assert titles(legends_in_3d(session.plan)) == {"DT", "Tops", "Horizons"}
    assert (on("inline", 15), on("inline", 0), on("z", 0)) == ({"Tops"}, set(), {"Oil"})
