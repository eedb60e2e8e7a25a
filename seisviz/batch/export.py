"""Streaming volumes to files, within the memory budget, so that no failure leaves a false result."""

import functools
import os
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seisviz.engine.tiling import in_parallel
from seisviz.survey.errors import Cancelled, SeisvizError
from seisviz.survey.files import PathLike
from seisviz.survey.progress import Progress, check_cancelled, ignore_progress
from seisviz.survey.region import Region
from seisviz.survey.volume import Volume

from .columns import column_side, ordered_columns, slabs
from .resume import PartialOutput
from .targets import Target, Writer, check_room, check_targets

CHECKPOINT_SECONDS = 2.0
WORTH_RESUMING_SECONDS = 5.0
"""An export that fails sooner than this is tidied away instead."""


class Output(NamedTuple):
    target: Target
    partial: PartialOutput
    writer: Writer


Runner = Callable[[Sequence[Output], list[Region]], Generator[Region, None, None]]
"""Fills the given columns of the outputs, and yields each column once it is written."""


def export_volumes(
    jobs: Sequence[tuple[Volume, PathLike]],
    *,
    overwrite: bool = False,
    progress: Progress = ignore_progress,
    keep_if_cancelled: bool = True,
) -> None:
    """Write volumes of one geometry in one pass, each as SEG-Y or Zarr according to its suffix.

    A file gets its name only when it is whole. A long export that is interrupted leaves
    `NAME.partial/`, from which the same export resumes.
    """
    run_export([Target(*job) for job in jobs], _on_threads, overwrite, progress, keep_if_cancelled)


def run_export(
    targets: Sequence[Target], runner: Runner, overwrite: bool, progress: Progress, keep_if_cancelled: bool
) -> None:
    if not targets:
        raise SeisvizError("There is nothing to export. Choose at least one volume.")
    with _plain_errors(targets), ExitStack() as cleanup:
        check_targets(targets, overwrite)
        started = time.monotonic()

        def release(partial: PartialOutput, resumed: bool, ending: type | None, *_: object) -> None:
            lasted = time.monotonic() - started >= WORTH_RESUMING_SECONDS
            valuable = resumed or (lasted and partial.fraction_done > 0)
            wanted = ending is not None and (keep_if_cancelled or ending is not Cancelled)
            with suppress(OSError):  # a failure to tidy up must not hide what went wrong
                partial.release(keep=valuable and wanted)

        pairs = []
        for target in targets:
            partial = PartialOutput(target.path, target.volume)
            try:
                partial.recover()
            finally:
                cleanup.push(functools.partial(release, partial, partial.fraction_done > 0))
            pairs.append((target, partial))
        check_room((each.path.parent, each.nbytes * (1 - partial.fraction_done)) for each, partial in pairs)
        with ExitStack() as writers:
            outputs = [
                Output(target, partial, writers.enter_context(closing(target.open_writer(partial.data))))
                for target, partial in pairs
            ]
            _fill(outputs, runner, progress)
            for output in outputs:
                output.writer.finish()
        check_cancelled()
        check_targets(targets, overwrite)  # hours may have passed
        for output in outputs:
            output.partial.publish()
    progress(1.0)


@contextmanager
def _plain_errors(targets: Sequence[Target]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        names = ", ".join(str(target.path) for target in targets)
        raise SeisvizError(
            f"Cannot export {names}: {error.strerror or error}. "
            "Check the disk's space and permissions, then run the export again."
        ) from error


def _fill(outputs: Sequence[Output], runner: Runner, progress: Progress) -> None:
    targets = [output.target for output in outputs]
    whole = targets[0].volume.geometry.region
    columns = [
        column
        for column in ordered_columns(targets, whole, column_side(targets))
        if not all(output.partial.has(column) for output in outputs)
    ]
    # Only the cube, which comes first, is read as we go; a horizon is already in memory.
    stamps = {path: file_stamp(path) for target in targets for path in target.volume.paths[:1]}
    unrecorded: list[Region] = []

    def checkpoint() -> None:
        for path, stamp in stamps.items():
            if file_stamp(path) != stamp:
                raise SeisvizError(f"{path} changed or vanished during the export. Open it and export again.")
        for output in outputs:
            output.writer.flush()
            output.partial.record(unrecorded)
        unrecorded.clear()

    left = sum(column.size for column in columns)
    progress(1 - left / whole.size)
    due = time.monotonic() + CHECKPOINT_SECONDS
    with closing(runner(outputs, columns)) as written:
        for column in written:
            unrecorded.append(column)
            left -= column.size
            if time.monotonic() >= due or not left:
                checkpoint()
                due = time.monotonic() + CHECKPOINT_SECONDS
            if left:
                progress(1 - left / whole.size)
            check_cancelled()


def file_stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def _on_threads(outputs: Sequence[Output], columns: list[Region]) -> Generator[Region, None, None]:
    def fill(column: Region) -> Region:
        wanted = [output for output in outputs if not output.partial.has(column)]
        write_column([(output.target, output.writer.write) for output in wanted], column)
        return column

    yield from in_parallel(fill, columns)


def write_column(sinks: Sequence[tuple[Target, Callable[..., None]]], column: Region) -> None:
    """Compute a column of each target and hand it to that target's `write(region, values)`."""
    traces = {target: np.empty(column.shape, np.float32) for target, _ in sinks if not target.is_zarr}
    # Every volume takes its turn at a slab while the dips that they share are still cached.
    for slab in slabs(column):
        for target, write in sinks:
            check_cancelled()
            if target.is_zarr:
                write(slab, target.volume.read(slab))
            else:
                traces[target][slab.within(column)] = target.volume.read(slab)
    for target, write in sinks:
        if not target.is_zarr:
            write(column, traces[target])
