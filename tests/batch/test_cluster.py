import functools
import os
import signal
import socket
import subprocess
import sys
import time

import numpy as np
import psutil
import pytest
from export_samples import Watched, die_once, numbered_cube

import seisviz
from seisviz import SeisvizError
from seisviz.batch import cluster, export
from seisviz.batch.cluster import export_on_cluster
from seisviz.batch.export import export_volumes
from seisviz.cli.main import main
from seisviz.engine.budget import budget
from seisviz.formats.opening import open_volume

pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def scheduler():
    with cluster.local_cluster(workers=2) as running:
        yield running.scheduler_address


@pytest.mark.parametrize("name", ["out.zarr", "out.sgy"])
def test_a_cluster_gives_the_values_of_one_process(tmp_path, scheduler, name):
    cube = numbered_cube()
    cube.array[:] = np.random.default_rng(0).normal(size=cube.shape)
    export_volumes([(cube, tmp_path / "in.sgy")])
    volume = seisviz.attribute(open_volume(tmp_path / "in.sgy"), "coherence", dip_method="none")
    expected = np.asarray(volume)
    export_on_cluster(volume, tmp_path / name, scheduler=scheduler)
    np.testing.assert_array_equal(open_volume(tmp_path / name), expected)
    assert sorted(os.listdir(tmp_path)) == ["in.sgy", name]


def test_a_worker_that_sees_another_source_is_refused(tmp_path, scheduler):
    export_volumes([(numbered_cube((4, 5, 6)), tmp_path / "in.zarr")])
    volume = open_volume(tmp_path / "in.zarr")
    export_volumes([(numbered_cube((4, 5, 6)), tmp_path / "in.zarr")], overwrite=True)
    with pytest.raises(SeisvizError, match="another source|changed"):
        export_on_cluster(volume, tmp_path / "out.zarr", scheduler=scheduler)
    assert os.listdir(tmp_path) == ["in.zarr"]


def test_a_local_cluster_listens_on_loopback_and_survives_a_killed_worker(tmp_path):
    cube, marker, hosts = numbered_cube((200, 135, 21)), tmp_path / "died", set()

    def note_listeners(fraction):
        for process in [psutil.Process(), *psutil.Process().children(recursive=True)]:
            try:
                hosts.update(c.laddr.ip for c in process.net_connections() if c.status == psutil.CONN_LISTEN)
            except psutil.NoSuchProcess:
                continue

    volume = Watched(cube, functools.partial(die_once, marker))
    export_on_cluster(volume, tmp_path / "out.zarr", workers=2, progress=note_listeners)
    assert marker.exists() and volume.voxels == []
    assert hosts == {"127.0.0.1"}
    np.testing.assert_array_equal(open_volume(tmp_path / "out.zarr"), cube.array)


def test_a_run_cut_off_by_its_scheduler_resumes_in_one_process(tmp_path, monkeypatch):
    monkeypatch.setattr(export, "CHECKPOINT_SECONDS", 0)
    monkeypatch.setattr(export, "WORTH_RESUMING_SECONDS", 0)
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 3)
    cube, path, fractions = numbered_cube((200, 135, 21)), tmp_path / "out.zarr", []
    with cluster.local_cluster(workers=1) as running, pytest.raises(SeisvizError, match="has stopped"):
        address = running.scheduler_address
        export_on_cluster(cube, path, scheduler=address, progress=lambda done: done and running.close())
    export_volumes([(cube, path)], progress=fractions.append)
    assert 0 < fractions[0] < 1
    np.testing.assert_array_equal(open_volume(path), cube.array)


@pytest.mark.parametrize("joins_late", [False, True])
def test_a_worker_without_seisviz_is_named_and_lives_on(tmp_path, monkeypatch, joins_late):
    from distributed import Client

    if joins_late:  # after the first blocks have been sent
        check, deadline = cluster.check_workers, iter(range(2))
        monkeypatch.setattr(
            cluster,
            "check_workers",
            lambda client, new: next(deadline, 2) < 2 or check(client, list(client.nthreads())),
        )
    with cluster.local_cluster(workers=1) as running, Client(running, set_as_default=False) as client:
        client.run(lambda: __import__("sys").modules.update(seisviz=None))
        (address,) = client.nthreads()
        with pytest.raises(SeisvizError, match=f"{address} cannot load seisviz.*Install"):
            export_on_cluster(numbered_cube(), tmp_path / "out.zarr", scheduler=running.scheduler_address)
        assert client.submit(abs, -3, workers=[address]).result(20) == 3
    assert os.listdir(tmp_path) == []


def test_a_worker_with_another_version_is_named(tmp_path, scheduler, monkeypatch):
    monkeypatch.setattr("seisviz.batch.cluster_workers.VERSION", "0.0.0")
    with pytest.raises(SeisvizError, match="worker at tcp.* has seisviz .* has 0.0.0"):
        export_on_cluster(numbered_cube(), tmp_path / "out.zarr", scheduler=scheduler)


@pytest.mark.skipif(os.name == "nt", reason="It signals a process group")
@pytest.mark.parametrize("moment", ["starting", "working"])
def test_ctrl_c_with_local_workers_prints_one_line(tmp_path, moment):
    np.save(tmp_path / "a.npy", np.random.default_rng(0).random((320, 320, 100), np.float32))
    program = "import signal, sys; from seisviz.cli.main import main; import seisviz.batch.export as export; "
    program += "export.CHECKPOINT_SECONDS = 0; signal.signal(signal.SIGINT, signal.default_int_handler); "
    words = ["compute", "a.npy", "b.zarr", "--workers", "2", "--attribute", "coherence"]
    command = [sys.executable, "-c", program + "sys.exit(main(sys.argv[1:]))", *words]
    with psutil.Popen(
        command, cwd=tmp_path, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as run:
        while run.poll() is None and not (
            len(run.children()) > 1 if moment == "starting" else any(tmp_path.glob("*.partial/journal*"))
        ):
            time.sleep(0.05)
        os.killpg(run.pid, signal.SIGINT)
        lines = run.communicate()[1].splitlines()
    assert (run.returncode, len(lines)) == (130, 1), lines
    assert lines[0].startswith("seisviz: Stopped.")


def test_the_command_takes_a_scheduler(tmp_path, scheduler):
    cube, source, path = numbered_cube(), tmp_path / "in.sgy", tmp_path / "out.zarr"
    export_volumes([(cube, source)])
    assert main(["compute", str(source), str(path), "--scheduler", scheduler, "--crop", "z=108:"]) == 0
    np.testing.assert_array_equal(open_volume(path), cube.array[:, :, 2:])


def test_a_scheduler_that_does_not_answer_is_a_plain_error(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(SeisvizError, match="No Dask scheduler answers"):
            export_on_cluster(numbered_cube(), tmp_path / "out.zarr", scheduler=address)
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize("address", ["", "127.0.0.1", "127.0.0.1:x", "127.0.0.1:70000", "abc://127.0.0.1:1"])
def test_a_malformed_address_is_refused_before_any_connection(tmp_path, monkeypatch, address):
    monkeypatch.delattr(cluster, "_client")
    with pytest.raises(SeisvizError, match="as a scheduler's address"):
        export_on_cluster(numbered_cube(), tmp_path / "out.zarr", scheduler=address)


@pytest.mark.parametrize("workers", [0, -1, 8])
def test_workers_must_fit_the_budget(tmp_path, workers):
    budget.set(memory=10**9)
    with pytest.raises(SeisvizError, match="from 1 to 7"):
        export_on_cluster(numbered_cube(), tmp_path / "out.zarr", workers=workers)
