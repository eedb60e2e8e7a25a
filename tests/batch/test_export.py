import errno
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import export_samples
import numpy as np
import pytest
import segyio
from export_samples import Watched, difference, differenced, numbered_cube

from seisviz import SeisvizError
from seisviz.batch import export, resume
from seisviz.batch.export import export_volumes
from seisviz.engine.budget import Budget, budget
from seisviz.engine.cache import cache
from seisviz.engine.graph import StepVolume, voxels_computed
from seisviz.formats.opening import open_volume
from seisviz.formats.segy.writer import SegyWriter
from seisviz.formats.zarr_reader import open_zarr
from seisviz.formats.zarr_store import ZarrWriter
from seisviz.survey.errors import Cancelled
from seisviz.survey.progress import cancellable
from seisviz.survey.region import Region
from seisviz.survey.volume import Cropped

both_formats = pytest.mark.parametrize("name", ["out.sgy", "out.zarr"])


@pytest.fixture(autouse=True)
def empty_cache():
    cache.clear()
    voxels_computed.clear()


@pytest.fixture
def long_export(monkeypatch):
    """Treat every export as one that has run for a long time."""
    monkeypatch.setattr(export, "CHECKPOINT_SECONDS", 0)
    monkeypatch.setattr(export, "WORTH_RESUMING_SECONDS", 0)


def values_in(path):
    return np.asarray(open_zarr(path)) if path.suffix == ".zarr" else segyio.tools.cube(str(path))


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


def cancel_half_way(jobs, **options):
    stop = threading.Event()
    with cancellable(stop), pytest.raises(Cancelled):
        export_volumes(jobs, progress=lambda fraction: fraction > 0.4 and stop.set(), **options)


@both_formats
@pytest.mark.parametrize("shape", [(70, 135, 21), (3, 2, 5), (65, 33, 600)])
def test_the_file_holds_the_volume(tmp_path, name, shape):
    volume, fractions = differenced(numbered_cube(shape)), []
    export_volumes([(volume, tmp_path / name)], progress=fractions.append)
    np.testing.assert_array_equal(values_in(tmp_path / name), np.asarray(volume))
    assert names_in(tmp_path) == [name]
    assert fractions == sorted(fractions) and (fractions[0], fractions[-1]) == (0, 1)


@both_formats
def test_a_crop_sees_its_neighbours_and_keeps_its_place(tmp_path, name):
    volume, region = differenced(numbered_cube()), Region((5, 9, 2), (30, 80, 11))
    export_volumes([(Cropped(volume, region), tmp_path / name)])
    np.testing.assert_array_equal(values_in(tmp_path / name), volume[region.slices])
    written = open_volume(tmp_path / name)
    assert (written.inlines[0], written.crosslines[0], written.z[0]) == (10, 309, 108)


def test_one_pass_computes_a_shared_step_once_in_a_cache_smaller_than_a_row(tmp_path, monkeypatch):
    cube = numbered_cube((192, 1280, 16))
    monkeypatch.setattr(Budget, "cache_bytes", 12 * 10**6)
    shared = difference(cube, 1)
    first, second = StepVolume(difference(shared, 8)), StepVolume(difference(shared, 7))
    export_volumes([(first, tmp_path / "a.sgy"), (second, tmp_path / "b.zarr")])
    assert voxels_computed["difference1"] < 1.15 * cube.geometry.region.size
    np.testing.assert_array_equal(values_in(tmp_path / "a.sgy"), np.asarray(first))
    np.testing.assert_array_equal(values_in(tmp_path / "b.zarr"), np.asarray(second))


@both_formats
def test_an_existing_output_is_replaced_only_on_request(tmp_path, name):
    old, new = numbered_cube((4, 5, 6)), numbered_cube((5, 6, 7))
    export_volumes([(old, tmp_path / name)])
    with pytest.raises(SeisvizError, match="--overwrite"):
        export_volumes([(new, tmp_path / name)])
    assert values_in(tmp_path / name).shape == old.shape
    export_volumes([(new, tmp_path / name)], overwrite=True)
    assert values_in(tmp_path / name).shape == new.shape
    assert names_in(tmp_path) == [name]


@both_formats
def test_a_source_is_never_replaced(tmp_path, name):
    export_volumes([(numbered_cube((4, 5, 6)), tmp_path / name)])
    with pytest.raises(SeisvizError, match="source"):
        export_volumes([(differenced(open_volume(tmp_path / name)), tmp_path / name)], overwrite=True)


def test_nothing_is_written_inside_a_source_store(tmp_path):
    export_volumes([(numbered_cube((4, 5, 6)), tmp_path / "in.zarr")])
    with pytest.raises(SeisvizError, match="source"):
        export_volumes([(open_zarr(tmp_path / "in.zarr"), tmp_path / "in.zarr" / "out.sgy")])


@both_formats
def test_an_ordinary_folder_is_never_replaced(tmp_path, name):
    (tmp_path / name).mkdir()
    (tmp_path / name / "thesis.txt").write_text("years of work")
    with pytest.raises(SeisvizError, match="left alone"):
        export_volumes([(numbered_cube(), tmp_path / name)], overwrite=True)
    assert names_in(tmp_path / name) == ["thesis.txt"]


@pytest.mark.parametrize(
    ("shapes", "names", "message"),
    [
        ([], [], "nothing to export"),
        ([(4, 5, 6)], ["a.npy"], r"\.sgy, \.segy or \.zarr"),
        ([(4, 5, 6)], ["absent/a.sgy"], "does not exist"),
        ([(4, 5, 6)], ["a" * 300 + ".sgy"], "Cannot export"),
        ([(4, 5, 6), (4, 5, 7)], ["a.sgy", "b.sgy"], "one grid"),
        ([(4, 5, 6), (4, 5, 6)], ["a.sgy", "a.sgy"], "same output name"),
    ],
)
def test_mistakes_are_refused_without_litter(tmp_path, shapes, names, message):
    with pytest.raises(SeisvizError, match=message):
        export_volumes([(numbered_cube(s), tmp_path / n) for s, n in zip(shapes, names, strict=True)])
    assert names_in(tmp_path) == []


def test_room_for_all_outputs_together_is_checked_before_any_work(tmp_path, monkeypatch):
    volume = Watched(numbered_cube())
    usage = shutil.disk_usage(tmp_path)._replace(free=4 * 10**6)
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: usage)
    with pytest.raises(SeisvizError, match=r"needs 6\.1 MB but .* has 4\.0 MB free"):
        export_volumes([(volume, tmp_path / "a.sgy"), (volume, tmp_path / "b.sgy")])
    assert volume.voxels == [] and names_in(tmp_path) == []


@both_formats
def test_a_disk_that_fills_leaves_the_earlier_file_and_no_litter(tmp_path, monkeypatch, name):
    old = numbered_cube((4, 5, 6))
    export_volumes([(old, tmp_path / name)])
    writer = ZarrWriter if name.endswith("zarr") else SegyWriter
    write = writer.write

    def write_until_full(self, region, values):
        if region.start[0]:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        write(self, region, values)

    monkeypatch.setattr(writer, "write", write_until_full)
    with pytest.raises(SeisvizError, match="No space left"):
        export_volumes([(numbered_cube(), tmp_path / name)], overwrite=True)
    np.testing.assert_array_equal(values_in(tmp_path / name), old.array)
    assert names_in(tmp_path) == [name]


@both_formats
def test_a_write_that_the_system_refuses_is_a_plain_error(tmp_path, name):
    resource = pytest.importorskip("resource")
    cube = numbered_cube()
    cube.array[:] = np.random.default_rng(0).normal(size=cube.shape)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, limits[1]))
    try:
        with pytest.raises(SeisvizError, match="too large"):
            export_volumes([(cube, tmp_path / name)])
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert names_in(tmp_path) == []


@both_formats
def test_a_source_that_vanishes_fails_the_export(tmp_path, name):
    source = tmp_path / "in.zarr"
    export_volumes([(numbered_cube(), source)])
    volume = Watched(open_zarr(source), lambda region: region.start[0] and shutil.rmtree(source, True))
    with pytest.raises(SeisvizError, match="in.zarr"):
        export_volumes([(volume, tmp_path / name)])
    assert names_in(tmp_path) == []


@pytest.mark.skipif(os.name != "posix", reason="elsewhere an open file cannot be removed")
@pytest.mark.parametrize("harm", [os.unlink, lambda path: os.truncate(path, 5000)])
def test_a_segy_source_that_vanishes_or_is_cut_leaves_the_earlier_file(tmp_path, harm):
    source, path = tmp_path / "in.sgy", tmp_path / "out.sgy"
    export_volumes([(numbered_cube(), source)])
    path.write_text("earlier")
    with pytest.raises(SeisvizError, match="in.sgy"):
        jobs = [(open_volume(source), path)]
        export_volumes(jobs, overwrite=True, progress=lambda done: done and source.exists() and harm(source))
    assert path.read_text() == "earlier" and not (tmp_path / "out.sgy.partial").exists()


def test_a_source_that_changes_fails_the_export(tmp_path):
    cube = numbered_cube()
    cube.paths = (tmp_path / "in.sgy",)
    cube.paths[0].write_text("before")
    with pytest.raises(SeisvizError, match="changed"):
        export_volumes(
            [(Watched(cube, lambda region: cube.paths[0].write_text("after")), tmp_path / "a.sgy")]
        )
    assert names_in(tmp_path) == ["in.sgy"]


@both_formats
def test_cancelling_a_short_export_leaves_nothing(tmp_path, name):
    cancel_half_way([(numbered_cube(), tmp_path / name)])
    assert names_in(tmp_path) == []


@both_formats
def test_cancelling_a_long_export_leaves_nothing_on_request(tmp_path, long_export, name):
    cancel_half_way([(numbered_cube(), tmp_path / name)], keep_if_cancelled=False)
    assert names_in(tmp_path) == []


@both_formats
def test_a_killed_export_resumes_with_another_budget(tmp_path, name):
    old = numbered_cube((4, 5, 6))
    export_volumes([(old, tmp_path / name)])
    script = """if True:
        import sys, psutil, export_samples
        from seisviz.batch import export
        export.CHECKPOINT_SECONDS = 0
        die = lambda fraction: fraction > 0.5 and psutil.Process().kill()
        export.export_volumes([(export_samples.numbered_cube(), sys.argv[1])], overwrite=True, progress=die)
    """
    folder = Path(export_samples.__file__).parent
    assert subprocess.run([sys.executable, "-c", script, tmp_path / name], cwd=folder).returncode
    np.testing.assert_array_equal(values_in(tmp_path / name), old.array)
    with pytest.raises(SeisvizError):
        open_volume(next((tmp_path / f"{name}.partial").glob("data-*")))

    budget.set(memory=4 * 10**9, threads=7)
    volume, fractions = Watched(numbered_cube()), []
    export_volumes([(volume, tmp_path / name)], overwrite=True, progress=fractions.append)
    assert fractions[0] > 0.5 and sum(volume.voxels) < 0.5 * volume.geometry.region.size
    np.testing.assert_array_equal(values_in(tmp_path / name), volume.source.array)
    assert names_in(tmp_path) == [name]


@both_formats
@pytest.mark.parametrize("change", ["source", "program", "lost data"])
def test_a_changed_export_starts_again(tmp_path, monkeypatch, long_export, name, change):
    cancel_half_way([(numbered_cube(), tmp_path / name)])
    assert names_in(tmp_path) == [f"{name}.partial"]
    volume = Watched(numbered_cube(key="other" if change == "source" else "numbered"))
    if change == "program":
        monkeypatch.setattr(resume, "program_version", lambda: "99")
    if change == "lost data":
        next((tmp_path / f"{name}.partial").glob("data-*")).rename(tmp_path / "moved")
    export_volumes([(volume, tmp_path / name)])
    assert sum(volume.voxels) == volume.geometry.region.size
    assert not (tmp_path / f"{name}.partial").exists()


def test_a_torn_journal_line_is_not_trusted(tmp_path, long_export):
    cube = numbered_cube()
    cancel_half_way([(cube, tmp_path / "a.zarr")])
    with next((tmp_path / "a.zarr.partial").glob("journal-*")).open("a") as journal:
        journal.write("\n0 0 99 99")
    export_volumes([(cube, tmp_path / "a.zarr")])
    np.testing.assert_array_equal(values_in(tmp_path / "a.zarr"), cube.array)


def test_an_earlier_store_returns_if_the_new_one_cannot_take_its_name(tmp_path, monkeypatch):
    old, path, replace = numbered_cube((4, 5, 6)), tmp_path / "a.zarr", os.replace
    export_volumes([(old, path)])

    def refuse_new_data(source, target):
        if Path(source).name.startswith("data-"):
            raise PermissionError(errno.EACCES, "Permission denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", refuse_new_data)
    with pytest.raises(SeisvizError, match="Permission denied"):
        export_volumes([(numbered_cube(), path)], overwrite=True)
    np.testing.assert_array_equal(values_in(path), old.array)


@both_formats
def test_a_second_export_to_one_name_is_refused_and_harms_nothing(tmp_path, name):
    cube, refusals = numbered_cube(), []

    def try_another(fraction):
        if 0 < fraction < 1:
            with pytest.raises(SeisvizError, match="Another export") as refusal:
                export_volumes([(differenced(cube), tmp_path / name)], overwrite=True)
            refusals.append(refusal)

    export_volumes([(cube, tmp_path / name)], progress=try_another)
    assert refusals
    np.testing.assert_array_equal(values_in(tmp_path / name), cube.array)
