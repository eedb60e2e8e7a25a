"""What differs between systems: open files, pipes, long paths and a start that fails."""

import os
import subprocess
import sys

import numpy as np
import pytest
from export_samples import Watched, numbered_cube
from segy_files import Survey

import seisviz
from seisviz.batch.child import Trial

COMMAND = [sys.executable, "-m", "seisviz"]


def write(path):
    if path.suffix == ".zgy":
        pytest.importorskip("zgy_files").save_zgy(path, Survey())
    elif path.suffix == ".npy":
        np.save(path, numbered_cube().array)
    else:
        seisviz.export(numbered_cube(), path, overwrite=True)
    return path


@pytest.mark.parametrize("suffix", [".sgy", ".zgy", ".npy"])
def test_an_open_cube_can_be_renamed_replaced_and_deleted(tmp_path, suffix):
    path = write(tmp_path / f"a{suffix}")
    volume = seisviz.open(path)
    before = volume[:, :, 1], volume[:, 1], volume[1]
    path.rename(tmp_path / "away").rename(path)
    np.testing.assert_array_equal(volume[1], before[2])
    os.replace(write(tmp_path / f"b{suffix}"), path)
    path.unlink()
    with pytest.raises(seisviz.SeisvizError, match="changed or vanished"):
        volume[2]


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows locks an open file's name")
def test_an_output_that_another_program_holds_is_refused_before_the_work(tmp_path):
    source = Watched(numbered_cube())
    with (
        write(tmp_path / "a.sgy").open("rb"),
        pytest.raises(seisviz.SeisvizError, match="open in another program"),
    ):
        seisviz.export(source, tmp_path / "a.sgy", overwrite=True)
    assert not source.voxels


@pytest.mark.parametrize(("encoding", "printed"), [("", "Łódź 地震"), ("cp1252", r"\u5730\u9707")])
def test_piped_output_takes_any_file_name(tmp_path, encoding, printed):
    path = write(tmp_path / "Łódź 地震.sgy")
    result = subprocess.run(
        [*COMMAND, "info", path], capture_output=True, env=os.environ | {"PYTHONIOENCODING": encoding}
    )
    assert (result.returncode, result.stderr) == (0, b"") and printed.encode() in result.stdout


@pytest.mark.parametrize("word", ["attributes", "--help"])
def test_a_closed_pipe_is_no_error(word):
    with subprocess.Popen([*COMMAND, word], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as command:
        command.stdout.close()
        assert (command.stderr.read(), command.wait()) == (b"", 0)


def test_paths_of_over_260_characters(tmp_path):
    folder = tmp_path.joinpath(*["a survey with a long name" * 2] * 6)
    try:
        folder.mkdir(parents=True)
    except OSError:
        pytest.skip("long paths are switched off on this Windows")
    seisviz.export(seisviz.open(write(folder / "a.sgy")), folder / "b.zarr")
    np.testing.assert_array_equal(seisviz.open(folder / "b.zarr"), numbered_cube().array)


def test_a_failed_start_gives_its_cause_and_this_systems_cure(tmp_path):
    environment = os.environ | {"QT_QPA_PLATFORM": "nonesuch", "DISPLAY": os.environ.get("DISPLAY", ":0")}
    result = subprocess.run(
        [*COMMAND, write(tmp_path / "a.sgy")], capture_output=True, text=True, env=environment
    )
    assert result.returncode == 2 and "nonesuch" in result.stderr
    assert ("Debian" in result.stderr) == (sys.platform == "linux")


def test_a_trial_that_hangs_says_so():
    trial = Trial("try-window")
    assert trial.verdict(patience_seconds=0.01) == "" and "no answer in 0.01 seconds" in trial.end()


@pytest.mark.skipif(sys.platform != "win32", reason="only there are wake-ups missed")
def test_a_zarr_store_opens_though_its_event_loop_is_never_woken(tmp_path, monkeypatch):
    import zarr.core.sync

    path = write(tmp_path / "a.zarr")
    monkeypatch.setattr(zarr.core.sync.loop[0], "_write_to_self", lambda: None)
    np.testing.assert_array_equal(seisviz.open(path)[1], numbered_cube()[1])
