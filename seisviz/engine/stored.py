"""The boxes of dear steps, on disk: what the memory has no room for, and what tomorrow starts from.

A box is a file, named by its corners. Inside, it is cut into small bricks, each with a check of its own,
so that a section or a slice reads and checks little more than it needs.
"""

import functools
import itertools
import math
import re
import threading
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from seisviz.attributes.step import Step
from seisviz.survey.disk_cache import CHECK_BYTES, Folder, allowance, check_of, state_of
from seisviz.survey.files import cache_folder
from seisviz.survey.region import Region, triple
from seisviz.survey.volume import Floats, Volume

from .cache import Box, Shelf, cache

SMALLEST_SURVEY = 2**24
"""Voxels. A smaller one is computed again as soon as it is read."""
_SMALLEST_BOX = 2000
_BRICK = (20, 32, 4)
_NAME = re.compile("_".join([r"(\d{1,9})"] * 6 + [r"([1-9]\d?|0)"]))
"""Both corners, then the channels; 0 where the values have no such axis."""


class Store:
    def __init__(self, sources: tuple[Path, ...], key: str) -> None:
        self._folder, self._lock, self._shelf = Folder(sources, key), threading.Lock(), Shelf()
        for match in filter(None, map(_NAME.fullmatch, self._folder.names())):
            numbers = list(map(int, match.groups()))
            self._shelf.add(Box(match[0], Region(triple(numbers[:3]), triple(numbers[3:6]))))

    def lacking(self, region: Region) -> list[Region]:
        with self._lock:
            return self._shelf.cover(region)[1]

    def recall(self, region: Region) -> tuple[list[tuple[Region, Floats]], list[Region]]:
        """The parts of `region` that are here and sound, and the rest."""
        with self._lock:
            boxes, missing = self._shelf.cover(region)
        if not boxes or not self._folder.is_current:
            return [], [region]
        self._folder.touch()
        parts = []
        for box in boxes:
            part = box.region.clipped(region)
            if (values := self._read(box, part)) is None:
                self._discard([box])
                missing.append(part)
            else:
                parts.append((part, values))
        return parts, missing

    def keep(self, region: Region, values: Floats) -> None:
        """In place of the boxes inside it."""
        if region.size < _SMALLEST_BOX:
            return
        channels = len(values) if values.ndim == 4 else 0
        box = Box("_".join(map(str, (*region.start, *region.stop, channels))), region)
        bricks = [np.ascontiguousarray(values[(..., *each.within(region))]) for each in region.tiles(_BRICK)]
        if self._folder.write(box.key, bricks):
            with self._lock:
                inside = self._shelf.inside(region)
                if all(each.key != box.key for each in inside):
                    self._shelf.add(box)
            self._discard([each for each in inside if each.key != box.key])

    def _discard(self, boxes: list[Box]) -> None:
        for box in boxes:
            with self._lock:
                if box in self._shelf.boxes:
                    self._shelf.remove(box)
            self._folder.remove(box.key)

    def _read(self, box: Box, part: Region) -> Floats | None:
        channels, seal = int(box.key.rpartition("_")[2]), self._folder.seal(box.key)
        lead, voxel_bytes = (channels,) * bool(channels), 4 * max(channels, 1)
        values = np.empty((*lead, *part.shape), np.float32)
        try:
            with open(self._folder.path / box.key, "rb", buffering=0) as file:
                for place, voxels_before, brick in _bricks_under(part, box.region):
                    file.seek(voxels_before * voxel_bytes + place * CHECK_BYTES)
                    size = brick.size * voxel_bytes
                    stored = memoryview(file.read(size + CHECK_BYTES))
                    if stored[size:] != check_of(stored[:size], seal + place):
                        return None
                    found = np.frombuffer(stored[:size], np.float32).reshape(*lead, *brick.shape)
                    shared = brick.clipped(part)
                    values[(..., *shared.within(part))] = found[(..., *shared.within(brick))]
        except OSError:
            return None
        return values


def _bricks_under(part: Region, box: Region) -> Iterator[tuple[int, int, Region]]:
    """Each with its place in the file, and the voxels that come before it."""
    _, columns, samples = box.shape
    counts = [math.ceil(side / most) for side, most in zip(box.shape, _BRICK, strict=True)]
    spans = (
        range((start - origin) // side, (stop - 1 - origin) // side + 1)
        for start, stop, origin, side in zip(*part, box.start, _BRICK, strict=True)
    )
    for a, b, c in itertools.product(*spans):
        i, j, k = a * _BRICK[0], b * _BRICK[1], c * _BRICK[2]
        brick = (
            Region((i, j, k), (i + _BRICK[0], j + _BRICK[1], k + _BRICK[2])).shifted(box.start).clipped(box)
        )
        rows, across, _ = brick.shape
        yield (
            (a * counts[1] + b) * counts[2] + c,
            (i * columns + rows * j) * samples + rows * across * k,
            brick,
        )


def store_of(step: Step) -> Store | None:
    """None unless it is dear, and comes from files alone."""
    if not (step.dear and allowance.keeps_results and allowance.limit):
        return None
    volumes = list(_volumes_behind(step))
    if step.survey.region.size < SMALLEST_SURVEY or not all(volume.paths for volume in volumes):
        return None
    with _opening:
        return _store(
            tuple(sorted({path for each in volumes for path in each.paths})), step.key, cache_folder()
        )


_opening = threading.Lock()
_states: dict[str, str] = {}


@functools.lru_cache(maxsize=64)
def _store(sources: tuple[Path, ...], key: str, root: Path) -> Store:
    return Store(sources, key)


def look_again(volume: Volume) -> None:
    """When a survey is opened: its files may have changed, and other programs may have added boxes."""
    _store.cache_clear()
    state = state_of(volume.paths)
    if _states.get(volume.key, state) != state:
        cache.clear()  # the key missed the change, and what memory holds must not reach the disk
    _states[volume.key] = state


def _volumes_behind(step: Step) -> Iterator[Volume]:
    for each in step.inputs:
        yield from _volumes_behind(each.source) if isinstance(each.source, Step) else [each.source]
