"""Running an export on dask.distributed.

Each task is a block of columns. Its worker rebuilds the graph, reads the source and writes its own Zarr
chunks. One SEG-Y file cannot safely take writers on several machines, so there the workers send their
traces back. Dask repeats the tasks of a worker that dies; writing a block twice does no harm.
"""

import functools
import itertools
import logging
import pickle
import queue
import signal
import sys
import uuid
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from seisviz.engine.budget import SMALLEST_MEMORY, budget
from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import PathLike
from seisviz.survey.progress import Progress, check_cancelled, ignore_progress
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from .cluster_workers import check_workers
from .export import Output, run_export, write_column
from .resume import export_identity, program_version
from .targets import Target

WORKER_VERSION = program_version()
"""What `check_workers` asks each worker for."""
CONNECT_SECONDS = 10
_LOOPBACK = "127.0.0.1"
_BLOCK_VOXELS = 2**24
_MOST_COLUMNS_A_SIDE = 4
_POLL_SECONDS = 0.2
_UNPACK_AND_CALL = "__import__('pickle').loads(call)(volume)"
"""A worker that cannot unpickle a task shuts down for good, whereas one that cannot run it says why."""
_ADDRESS_HINT = "Give the one that it printed, such as tcp://HOST:8786."
_STOPPED = "The cluster has stopped. Start it and run the export again."


class _Job(NamedTuple):
    identity: str
    target: Path
    data: Path
    memory: int | None


def export_on_cluster(
    volume: Volume,
    path: PathLike,
    *,
    scheduler: str | None = None,
    workers: int | None = None,
    memory: int | None = None,
    overwrite: bool = False,
    progress: Progress = ignore_progress,
) -> None:
    """As `export_volumes`, on the cluster at `scheduler`, or else on `workers` local processes.

    Local workers share this process's budget. A remote one takes `memory`, or half its Dask memory limit.
    """
    try:
        import distributed
    except ImportError:
        raise SeisvizError(
            "Cluster runs need Dask. Install seisviz with pip and its 'cluster' extra."
        ) from None
    workers = 1 if workers is None else workers
    if scheduler is None:
        memory = _memory_share(workers)
    else:
        _check_address(scheduler)

    def runner(outputs: Sequence[Output], columns: list[Region]) -> Generator[Region, None, None]:
        # Connecting this late lets a mistake in the output's name be reported at once.
        with _client(scheduler, workers) as client:
            try:
                yield from _run(client, outputs[0], columns, memory)
            except distributed.KilledWorker as error:
                raise SeisvizError(
                    "Workers keep dying on the same block, probably out of memory. "
                    "Give them more memory or fewer threads, and run the export again."
                ) from error
            except (distributed.CancelledError, distributed.client.ClosedClientError) as error:
                raise SeisvizError(_STOPPED) from error

    run_export([Target(volume, path)], runner, overwrite, progress, keep_if_cancelled=True)


def _memory_share(workers: int) -> int:
    most = budget.memory // SMALLEST_MEMORY
    if not 1 <= workers <= most:
        raise SeisvizError(
            f"Cannot start {workers} workers. Give a number from 1 to {most}, or more --memory to share."
        )
    return budget.memory // workers


def local_cluster(workers: int) -> Any:
    from distributed import LocalCluster

    with _hiding_ctrl_c():
        return LocalCluster(
            preload=["import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)"],
            n_workers=workers,
            threads_per_worker=max(budget.threads // workers, 1),
            host=_LOOPBACK,
            memory_limit=0,  # the budget bounds it, and Dask would count the mapped source too
            silence_logs=logging.CRITICAL,
            # Dask always opens a port for its web pages, on every interface unless told otherwise.
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": f"{_LOOPBACK}:0"},
        )


@contextmanager
def _hiding_ctrl_c() -> Iterator[None]:
    """A terminal sends it to the workers too. Those started here hear nothing until they can ignore it."""
    if sys.platform == "win32":
        yield
        return
    _start_tracker_quietly()  # later, starting it would unblock the signal
    earlier = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, earlier)


def _start_tracker_quietly() -> None:
    """Python's tracker tidies up after a worker that is stopped in mid-task, but warns that it had to."""
    from multiprocessing import resource_tracker

    sys.warnoptions.append("ignore:resource_tracker")  # handed on to the tracker's interpreter
    try:
        resource_tracker.ensure_running()
    finally:
        sys.warnoptions.pop()


@contextmanager
def _client(scheduler: str | None, workers: int) -> Iterator[Any]:
    from distributed import Client
    from distributed.utils import silence_logging_cmgr

    # Dask logs a traceback for each failure that is then reported here in a line.
    with silence_logging_cmgr(logging.CRITICAL), ExitStack() as stack:
        address = stack.enter_context(local_cluster(workers)) if scheduler is None else scheduler
        try:
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except OSError as error:
            raise SeisvizError(f"No Dask scheduler answers at {scheduler}. {_ADDRESS_HINT}") from error
        yield stack.enter_context(client)


def _check_address(scheduler: str) -> None:
    """A client that is given a malformed address hangs as it closes."""
    from distributed.comm.addressing import get_address_host_port

    with suppress(ValueError, NotImplementedError, ImportError):
        host, port = get_address_host_port(scheduler)
        if host and 0 < port < 2**16:
            return
    raise SeisvizError(f"Cannot read {scheduler!r} as a scheduler's address. {_ADDRESS_HINT}")


def _blocks(columns: list[Region], threads: int) -> list[list[Region]]:
    """Squares of neighbouring columns, which share halos; small enough to keep every thread busy."""
    if not columns:
        return []
    side = max(max(column.shape[:2]) for column in columns)
    most = min(_BLOCK_VOXELS // max(column.size for column in columns), len(columns) // (4 * threads))
    span = side * min(max(int(most**0.5), 1), _MOST_COLUMNS_A_SIDE)
    blocks: dict[tuple[int, int], list[Region]] = {}
    for column in columns:
        blocks.setdefault((column.start[0] // span, column.start[1] // span), []).append(column)
    return list(blocks.values())


def _run(client: Any, output: Output, columns: list[Region], memory: int | None) -> Iterator[Region]:
    checked: set[str] = set()

    def threads() -> int:
        """Workers may join at any time, so this is also where they are checked."""
        if client.scheduler is None:  # it has given up
            raise SeisvizError(_STOPPED)
        try:
            workers = client.nthreads()
            check_workers(client, sorted(set(workers) - checked))
        except OSError as error:
            raise SeisvizError(_STOPPED) from error
        checked.update(workers)
        return max(sum(workers.values()), 1)

    volume = output.target.volume
    job = _Job(export_identity(volume), output.target.path, output.partial.data, memory)
    waiting = iter(_blocks(columns, threads()))
    # A task rather than scattered data, which would be lost with the worker that held it.
    pickled = client.submit(bytes, pickle.dumps(volume), key=f"volume-{uuid.uuid4().hex}")
    running: dict[Any, list[Region]] = {}
    done: queue.SimpleQueue[Any] = queue.SimpleQueue()
    while True:
        # Only a little ahead, so that results do not pile up; and as workers join, further.
        for block in itertools.islice(waiting, max(2 * threads() - len(running), 0)):
            call = pickle.dumps(functools.partial(_export_block, job=job, columns=block))
            future = client.submit(eval, _UNPACK_AND_CALL, {"call": call, "volume": pickled}, pure=False)
            running[future] = block
            future.add_done_callback(done.put)
        if not running:
            return
        try:
            future = done.get(timeout=_POLL_SECONDS)
        except queue.Empty:
            check_cancelled()
            continue
        if future.status == "error":
            threads()  # a worker that has only just joined may be the cause
        for region, values in future.result():
            output.writer.write(region, values)
        yield from running.pop(future)


@functools.lru_cache(1)
def _rebuilt(pickled: bytes) -> Volume:
    return pickle.loads(pickled)


def _export_block(pickled: bytes, job: _Job, columns: list[Region]) -> list[tuple[Region, Floats]]:
    """Runs on a worker. Returns whatever it has not written itself."""
    from distributed import get_worker

    worker = get_worker()
    limit = worker.memory_manager.memory_limit
    budget.set(job.memory or (max(limit // 2, SMALLEST_MEMORY) if limit else None), worker.state.nthreads)
    try:
        target = Target(_rebuilt(pickled), job.target)
    except SeisvizError as error:
        raise SeisvizError(
            f"The worker at {worker.address} cannot open the source, which every machine must see at the "
            f"same path. It says: {error}"
        ) from error
    if export_identity(target.volume) != job.identity:
        raise SeisvizError(
            "A worker sees another source file, or runs another version of seisviz. "
            "Give every machine the same version and the same paths."
        )
    unwritten: list[tuple[Region, Floats]] = []
    for column in columns:
        if not target.is_zarr:
            write_column([(target, lambda *part: unwritten.append(part))], column)
        elif job.data.is_dir():
            writer = target.open_writer(job.data)
            write_column([(target, writer.write)], column)
            writer.flush()
        else:
            raise SeisvizError(f"A worker cannot see {job.target.parent}. Write to a folder that all share.")
    return unwritten
