import io
import os
import shlex
import signal
import subprocess
import sys

import numpy as np
import pytest
from export_samples import numbered_cube

import seisviz
from seisviz import Horizon, SeisvizError
from seisviz.batch.bricks import BrickedVolume
from seisviz.batch.export import export_volumes
from seisviz.cli.compute import command_line
from seisviz.cli.crop import crop_text, parse_crop
from seisviz.cli.main import main
from seisviz.engine.cache import cache
from seisviz.formats.horizons.reading import read_horizon
from seisviz.formats.opening import open_volume
from seisviz.formats.options import OpenOptions
from seisviz.survey.geometry import Axis, Geometry
from seisviz.survey.progress_bar import progress_bar
from seisviz.survey.region import Region, triple
from seisviz.survey.volume import Cropped

posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs POSIX signals or quoting")


@pytest.fixture
def cube(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    noise = numbered_cube((70, 135, 21))
    noise.array[:] = np.random.default_rng(0).normal(size=noise.shape)
    export_volumes([(noise, "in.sgy")])
    return open_volume("in.sgy")


def compute(text):
    return main(["compute", *shlex.split(text)])


def test_converting_to_zarr_and_back_gives_the_same_traces(cube, tmp_path):
    assert compute("in.sgy a.zarr") == compute("a.zarr b.sgy --memory 200MB --threads 1") == 0
    assert (tmp_path / "b.sgy").read_bytes()[3200:] == (tmp_path / "in.sgy").read_bytes()[3200:]


def test_conditions_run_in_order_and_a_crop_keeps_its_neighbours(cube):
    steps = "--condition bandpass --condition coherence:dip_method=none,method=semblance"
    crop = "--crop inline=9:40,crossline=:320 --crop z=120:"
    assert compute(f"in.sgy a.zarr {steps} --attribute coherence --set dip_method=none {crop}") == 0
    cache.clear()
    semblance = seisviz.attribute(
        seisviz.attribute(cube, "bandpass"), "coherence", dip_method="none", method="semblance"
    )
    expected = seisviz.attribute(semblance, "coherence", dip_method="none")
    written = open_volume("a.zarr")
    np.testing.assert_array_equal(written, expected[5:21, :21, 5:])
    assert (written.inlines[0], written.crosslines[-1], written.z[0]) == (10, 320, 120)
    assert written.recipe == expected.recipe


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("absent.sgy a.sgy", "does not exist"),
        ("absent.sgy a.sgy --attribute coherance", "Did you mean 'coherence'"),
        ("absent.sgy a.sgy --attribute k1 --set alpha=99", "Use a number"),
        ("absent.sgy a.txt", ".zarr"),
        ("absent.sgy in.sgy", "--overwrite"),
        ("in.sgy in.sgy --overwrite", "source"),
        ("in.sgy a.sgy --attribute k1 --set alpha", "KEY=VALUE"),
        ("in.sgy a.sgy --attribute k1 --set alfa=1", "alpha"),
        ("in.sgy a.sgy --set alpha=1", "--attribute"),
        ("in.sgy a.sgy --condition bandpass:3", "KEY=VALUE"),
        ("in.sgy a.sgy --condition coherence:dip_method=horizon,horizon=absent.txt", "absent.txt"),
        ("in.sgy a.sgy --memory 4", "such as 4GB"),
        ("in.sgy a.sgy --threads 0", "from 1 to"),
        ("in.sgy a.sgy --workers 0", "from 1 to"),
        ("in.sgy a.sgy --workers 2 --scheduler x", "not allowed with"),
        ("in.sgy a.sgy --crop time=1:2", "inline, crossline, z"),
        ("in.sgy a.sgy --crop z=nan:2", "FIRST:LAST"),
        ("in.sgy a.sgy --crop inline=5", "FIRST:LAST"),
        ("in.sgy a.sgy --crop inline=900:1e999", "within 0:138"),
        ("in.sgy a.sgy --crop z=160:120", "smaller limit first"),
    ],
)
def test_a_mistake_takes_one_line_and_writes_nothing(cube, capsys, text, cure):
    assert compute(text) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cure in line and os.listdir() == ["in.sgy"]


def test_a_setting_without_effect_is_pointed_out(cube, capsys):
    assert compute("in.sgy a.sgy --attribute coherence --set dip_method=none --set multiwindow=no") == 0
    assert capsys.readouterr().err == "seisviz: multiwindow has no effect while dip_method is none.\n"


def test_any_crop_survives_being_written_down():
    geometry = Geometry(
        Axis(-7, 3, 40), Axis(10**6, 1, 51), Axis(-12.1, 1 / 3, 997), "m", (0, 0), (1, 0), (0, 1)
    )
    random = np.random.default_rng(0)
    for _ in range(200):
        start = random.integers(0, geometry.shape)
        region = Region(triple(start), triple(random.integers(start, geometry.shape) + 1))
        assert parse_crop([crop_text(region, geometry)], geometry) == region


@posix_only
def test_the_command_line_gives_the_same_values(cube, tmp_path):
    folder = tmp_path / 'it\'s $HOME, & "more"'
    folder.mkdir()
    os.rename("in.sgy", folder / "in.sgy")
    source = open_volume(folder / "in.sgy", OpenOptions(first_sample=-8.0, inline_range=(4, 60)))
    picks = [(i, j, 20 + 0.3 * i + 0.1 * (j - 300)) for i in source.inlines for j in source.crosslines]
    np.savetxt(folder / "top.txt", picks, "%g", header="inline crossline time")
    top = read_horizon(folder / "top.txt", source.geometry).horizon
    steered = seisviz.attribute(
        BrickedVolume(source), "coherence", dip_method="horizon", horizon=top, method="semblance"
    )
    volume = seisviz.attribute(steered, "k1", alpha=1 / 3, dip_method="horizon", horizon=top)
    volume = Cropped(Cropped(volume, Region((2, 3, 1), (25, 90, 20))), Region((1, 1, 1), (9, 30, 12)))

    program, *arguments = shlex.split(command_line(volume, folder / "-out.zarr"))
    expected = np.asarray(volume)
    cache.clear()
    assert program == "seisviz" and main(arguments) == 0
    written = open_volume(folder / "-out.zarr")
    assert np.isfinite(expected).all() and written.geometry.axes == volume.geometry.axes
    np.testing.assert_array_equal(written, expected)


@posix_only
def test_the_command_line_leaves_defaults_out(cube, tmp_path):
    words = shlex.split(command_line(seisviz.attribute(cube, "k1", alpha=0.75), "a.sgy"))
    assert words[2:] == [
        str(tmp_path / "in.sgy"),
        str(tmp_path / "a.sgy"),
        "--attribute",
        "k1",
        "--set",
        "alpha=0.75",
    ]


def test_what_no_command_can_repeat_is_refused(cube, tmp_path):
    np.savetxt("top.txt", [(i, j, 120) for i in cube.inlines for j in cube.crosslines], "%g")
    tracked, edited = (
        Horizon(np.full(cube.shape[:2], 140), cube.geometry, "top", paths)
        for paths in ((), (tmp_path / "top.txt",))
    )
    for volume in (
        numbered_cube(),
        seisviz.attribute(Cropped(cube, Region((1, 1, 1), (9, 9, 9))), "coherence"),
        seisviz.attribute(cube, "coherence", dip_method="horizon", horizon=tracked),
        seisviz.attribute(cube, "coherence", dip_method="horizon", horizon=edited),
    ):
        with pytest.raises(SeisvizError, match="No command"):
            command_line(volume, "a.sgy")


@pytest.mark.parametrize("number", [signal.SIGINT, getattr(signal, "SIGBREAK", signal.SIGTERM)])
def test_a_signal_stops_it_cleanly_and_the_same_command_resumes(cube, number):
    script = f"""if True:
        import signal, sys
        from seisviz.cli.main import main
        from seisviz.batch import export, resume
        export.CHECKPOINT_SECONDS = export.WORTH_RESUMING_SECONDS = 0
        signal.signal(signal.SIGINT, signal.default_int_handler)
        record = resume.PartialOutput.record
        resume.PartialOutput.record = lambda *both: (record(*both), signal.raise_signal({int(number)}))
        sys.exit(main(["compute", "in.sgy", "a.sgy"]))
    """
    stopped = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert stopped.returncode == 128 + number
    assert stopped.stderr == "seisviz: Stopped. Run the same command again to resume.\n"
    assert sorted(os.listdir()) == ["a.sgy.partial", "in.sgy"]
    assert compute("in.sgy a.sgy") == 0 and sorted(os.listdir()) == ["a.sgy", "in.sgy"]
    np.testing.assert_array_equal(open_volume("a.sgy"), cube)


@pytest.mark.parametrize("terminal", [True, False])
def test_only_a_terminal_gets_a_bar_with_the_time_left(monkeypatch, terminal):
    class Stream(io.StringIO):
        def isatty(self):
            return terminal

    monkeypatch.setattr(sys, "stderr", Stream())
    with progress_bar("a.sgy") as progress:
        for fraction in (0.4, 0.7, 1.0):
            progress(fraction)
    shown = sys.stderr.getvalue()
    assert ("a.sgy  40%" in shown and "100%" in shown and "00:00 left" in shown) if terminal else shown == ""
