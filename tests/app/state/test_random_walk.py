"""Any run of edits can be undone to the start, redone to the end, and saved at any point."""

import msgspec
import numpy as np
import pytest
from PySide6.QtWidgets import QMessageBox
from seisviz_app.state.session import Selection
from seisviz_app.tools.tool import Touch
from seisviz_app.work.tasks import tasks_running
from well_files import written
from window_driver import pixels

from seisviz.formats.options import OpenOptions
from seisviz.scene.picking import Hit
from seisviz.survey.fault import from_indices
from seisviz.survey.fault_sticks import from_sticks
from seisviz.workspace.kind import items_of, kinds, with_settings
from seisviz.workspace.kinds.faults import with_faults
from seisviz.workspace.model import Conditioner
from seisviz.workspace.presets import BUILT_IN
from seisviz.workspace.storage import load_workspace, save_workspace

READINGS = (
    OpenOptions(),
    OpenOptions(inline_range=(10, 50)),
    OpenOptions(inline_range=(40, 80), crossline_range=(30, 100), z_range=(20, 170)),
    OpenOptions(domain="depth", z_unit="ft"),
    OpenOptions(domain="depth", z_unit="m", crossline_range=(1, 60)),
)
OBJECTS = ("layers", "chain", *(name for name, kind in kinds().items() if kind.item))


def plain(workspace):
    """Arrays equal only themselves, so they are compared as they are stored."""
    return msgspec.json.decode(msgspec.json.encode(workspace, enc_hook=lambda array: array.stored))


class Walker:
    """Each public method is one kind of edit."""

    def __init__(self, app, cube, random, folder):
        self._app, self._cube, self._random, self._folder = app, cube, random, folder
        self._session, self._contents, self._tools = app.session, app.window.contents, app.window.tools

    def _one_of(self, *choices):
        return choices[self._random.integers(len(choices))]

    def _point(self):
        return self._random.uniform(0.2, 0.8, 3) * self._session.plan.geometry.shape

    def _selects(self, *fields):
        if held := [field for field in fields if items_of(self._session.workspace, field)]:
            field = self._one_of(*held)
            count = len(items_of(self._session.workspace, field))
            self._session.select(Selection(field, int(self._random.integers(count))))
            return self._contents.group(field)

    def _command(self, *names):
        self._app.window.menus.actions[self._one_of(*names)].trigger()

    def _do(self, edit):
        getattr(self, edit)()
        self._app.until(lambda: not tasks_running() and not self._app.horizon_editor.busy)

    def _stroke(self, mode):
        self._tools.switch(mode)
        for _ in range(3 if mode == "line" else 1):
            self._tools.press(Touch(Hit("z", 0, 0, self._point())))
        self._tools.drag(Touch(Hit("z", 0, 0, self._point())))
        self._tools.release()
        self._tools.finish()
        self._tools.switch("browse")

    def preset(self):
        self._app.window.presets.buttons[self._one_of(*BUILT_IN)].click()

    def add(self):
        self._contents.layers.add_attribute(self._one_of("amplitude", "k1", "coherence", "strike_by_k1"))

    def chain(self):
        if self._selects("layers"):
            self._app.page.reads.activated.emit(int(self._random.integers(self._app.page.reads.count())))

    def polarity(self):
        self._command("polarity")

    def add_cube(self):
        self._app.window.documents.add_cube_layer(str(self._cube), self._session.workspace.cube.options)

    def add_filter(self):
        self._contents.chain.add(Conditioner("bandpass"))

    def duplicate(self):
        self._selects("layers") and self._contents.layers.duplicate(self._session.selection.place)

    def remove(self):
        self._selects(*OBJECTS) and self._contents.delete.click()

    def reorder(self):
        (items := self._selects("layers", "chain", "horizons")) and items.move(
            [self._session.selection.place], 0
        )

    def rename(self):
        (items := self._selects(*OBJECTS)) and items.renamable and items.rename(
            self._session.selection.place, self._one_of("Top", "é <b>")
        )

    def flip(self):
        self._selects(*OBJECTS)
        self._command("flip")

    def colour(self):
        if self._selects("layers"):
            self._app.page.colours.opacity.number.setValue(int(self._random.integers(100)))
            self._session.edit_selected(limits=self._one_of(None, (-1.0, 2.0)))

    def tune(self):
        if self._selects("layers") and (fields := self._app.page.form.fields).get("dip_method"):
            fields["dip_max"].number.setValue(self._one_of(20, 30))
            if self._session.workspace.horizons:
                self._app.choose(fields["dip_method"].choices, "horizon", settle=False)

    def inspect(self):
        self._selects("chain") and self._app.page.stages[self._one_of("before", "removed", None)].click()

    def display(self):
        self._command("chair", "volume", "roses", "compare", "side")

    def frame(self):
        self._app.area.scene.exaggeration.setValue(int(self._random.integers(1, 9)))
        self._one_of(*self._app.area.slices.controls).shown.click()

    def move(self):
        self._session.move(dict(enumerate(self._point())))

    def box(self):
        self._stroke("box")

    def line(self):
        self._stroke("line")

    def track(self):
        self._command("track")
        self._app.horizon_editor.seed(self._point())

    def mend(self):
        editor = self._app.horizon_editor
        self._selects("horizons") and self._one_of(
            lambda: self._stroke("erase"),
            lambda: editor.erase_inside(np.array([self._point() for _ in range(3)])),
            lambda: editor.pick(np.array([self._point(), self._point()])),
        )()

    def rework(self):
        editor = self._app.horizon_editor
        self._selects("horizons") and self._one_of(
            editor.smooth, editor.snap, lambda: editor.fill(True), lambda: editor.retrack(min_coherence=0.9)
        )()

    def fault(self):
        geometry, middle = self._session.plan.geometry, self._point()
        sticks = [from_indices(middle + [[along, 0, -6], [along, 2, 6]], geometry) for along in (-6, 0, 6)]
        self._session.edit(with_faults(self._session.workspace, [from_sticks(sticks, geometry, "Fault")]))

    def cut_or_join(self):
        if faults := self._selects("faults"):
            faults.editor.go_to(self._session.selection.place)
            faults.editor.split(0)
            self._session.select_several("faults", range(len(faults.items))[-2:])
            self._one_of(faults.editor.merge, lambda: None)()

    def well(self):
        name, (x, y) = self._one_of(*"ABC"), self._session.plan.geometry.to_map(*self._point()[:2])
        files = written(
            self._folder,
            heads_csv=f"Well,X,Y,KB,Oil\n{name},{x},{y},0,100\n",
            shots_csv=f"Well,MD,TWT\n{name},100,100\n{name},180,180\n",
            tops_csv=f"Well,Top,MD\n{name},Chalk,60\n",
        )
        self._contents.group("wells").load(files)

    def tie(self):
        if self._selects("wells"):
            self._session.edit_selected(shift=self._random.uniform(-9, 9))
            self._session.edit(with_settings(self._session.workspace, "wells", bubbles="Oil"))

    def lineaments(self):
        self._command("ridges", "valleys")

    def crossplot(self):
        self._command("crossplot")
        self._session.edit_selected(polygon=((0.0, 0.0), (1.0, 0.0), (1.0, 1.0)))

    def geologic_time(self):
        self._command("strata")

    def strata(self):
        if group := self._selects("strata"):
            self._one_of(group.keep_level, lambda: self._session.edit_selected(contours=9, in_3d=True))()

    def slice_along(self):
        if self._selects("horizons"):
            page = self._app.page
            page.offset.number.setValue(self._one_of(0, 8))
            page.ends[0].setValue(10)
            for field in (page.base, page.statistic, page.colouring):
                field.choices.activated.emit(int(self._random.integers(field.choices.count())))
            self._one_of(page.flatten, page.in_3d).click()

    def read_again(self):
        self._app.window.documents._open_cube(str(self._cube), self._one_of(*READINGS), again=True)

    def change_of_mind(self):
        self._session.undo()
        self._one_of(self._session.redo, self.add)()


@pytest.mark.parametrize("seed", range(3))
def test_undo_returns_to_the_start_and_saving_changes_nothing(app, new_window, cube, tmp_path, seed):
    random, session, file = np.random.default_rng(seed), app.session, tmp_path / "walk.seisviz"
    walker, start, picture = Walker(app, cube, random, tmp_path), session.workspace, pixels(app.map)
    app.area.hide()  # so that nothing is computed on the way
    met = set()
    for edit in random.permutation(2 * [name for name in vars(Walker) if not name.startswith("_")]):
        walker._do(edit)
        met |= {field for field in OBJECTS if items_of(session.workspace, field)}
        save_workspace(session.workspace, file)
        assert plain(load_workspace(file)) == plain(session.workspace), edit
    assert met == set(OBJECTS)
    end, steps = session.workspace, 0
    while session.can_undo:
        session.undo()
        steps += 1
    app.area.show()
    app.settle()
    assert steps > 40 and session.workspace == start and not app.window.isWindowModified()
    assert np.array_equal(pixels(app.map), picture)
    for _ in range(steps):
        session.redo()
    assert session.workspace == msgspec.structs.replace(end, inspection=session.workspace.inspection)
    save_workspace(session.workspace, file)
    app.settle()
    assert not any("unexpected" in box.text() for box in app.window.findChildren(QMessageBox))
    again = new_window().open(file)
    for slot in (session.plan.map_slot, session.plan.section_slot):
        assert np.array_equal(again.preview.pictures[slot].rgba, app.preview.pictures[slot].rgba)


def test_no_reading_of_the_cube_loses_an_object(app, cube, tmp_path):
    session, walker = app.session, Walker(app, cube, np.random.default_rng(0), tmp_path)
    for edit in ("add_filter", "track", "line", "fault", "well", "lineaments", "crossplot", "geologic_time"):
        walker._do(edit)
    app.settle()
    start, age, picture = session.workspace, session.plan.age, pixels(app.map)
    assert all(items_of(start, field) for field in OBJECTS)
    for options in (*READINGS[1:4], OpenOptions(inline_range=(1, 8), z_range=(0, 60))):
        app.window.documents._open_cube(str(cube), options, again=True)
        app.settle()
        assert session.workspace.cube.options == options
        assert all(items_of(session.workspace, field) == items_of(start, field) for field in OBJECTS)
        session.undo()
        app.settle()
        assert session.workspace == start and session.plan.age is age
    assert np.array_equal(pixels(app.map), picture)
    assert not any("unexpected" in box.text() for box in app.window.findChildren(QMessageBox))
