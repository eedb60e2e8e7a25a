"""The pictures that a survey opens with, kept on disk, so that the next launch need not wait for a kernel.

A recalled picture counts as a draft. It carries the cue, and the computed one replaces it.
"""

import math
from functools import cached_property

import numpy as np

from seisviz.display.order import Order
from seisviz.display.painting import Picture, recalled
from seisviz.display.shrinking import Factors, shrunk_shape
from seisviz.engine.drafts import draft_strides
from seisviz.survey.disk_cache import Folder, allowance
from seisviz.survey.volume import Volume, digest

_MOST_PIXELS = 2**21


class FirstPictures:
    """For the painters' threads."""

    def __init__(self, volume: Volume) -> None:
        self._volume = volume

    @cached_property
    def _folder(self) -> Folder:
        return Folder(self._volume.paths, "pictures")

    def _suits(self, order: Order, factors: Factors) -> bool:
        face = order.face
        worthwhile = allowance.keeps_results and self._volume.paths and draft_strides(face.geometry)
        return (
            bool(worthwhile)
            and face.is_surface
            and math.prod(shrunk_shape(face.shape, factors)) <= _MOST_PIXELS
        )

    def recall(self, order: Order, factors: Factors) -> Picture | None:
        stored = self._folder.read(digest(order.key, factors)) if self._suits(order, factors) else None
        if stored is None:
            return None
        rgba = np.frombuffer(stored[1:], np.uint8).reshape(*shrunk_shape(order.face.shape, factors), 4)
        return recalled(order, rgba, factors, stride=stored[0])

    def keep(self, picture: Picture) -> None:
        strides = np.where(picture.current, 1, picture.strides)
        if strides.all() and self._suits(picture.order, picture.factors):
            content = bytes([strides.max()]) + picture.rgba.tobytes()
            self._folder.write(digest(picture.order.key, picture.factors), [content])
