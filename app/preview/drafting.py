"""Which pictures are worth a draft, of which layers, and how coarse."""

import math

from seisviz.display.coat import Coat
from seisviz.display.drafts import Draft, draft
from seisviz.display.faces import SliceFace, Structure
from seisviz.display.order import Order
from seisviz.display.sheets import Sheets, Tiles
from seisviz.engine.drafts import draft_strides, first_stride, is_at_hand, mixes_traces
from seisviz.engine.graph import StepVolume

from .tile_jobs import is_quick

_FEWEST_SAMPLES = 30_000
"""With fewer in sight, the exact picture is soon there, and a draft would be a few blurs."""


def drafts_for(order: Order, seen: Tiles, sheets: Sheets, hurried: bool) -> list[Draft]:
    """The coarsest first. While the hand is moving, even what is nearly at hand is drafted."""
    face, share = order.face, float(seen.mean())
    strides = draft_strides(face.geometry)
    if not (strides and face.is_surface) or share * math.prod(face.shape) < _FEWEST_SAMPLES:
        return []
    large = len(strides) > 1
    late = [coat for coat in order.coats if _is_late(order, coat, seen)]
    if not late or (not large and any(mixes_traces(coat.volumes[0]) for coat in late)):
        return []  # a filter's draft would not show what is being set
    if not (large or hurried) and all(_is_nearly_there(order, coat) for coat in late):
        return []
    coarsest = first_stride(share * math.prod(face.geometry.shape[:2]))
    strides = [stride for stride in strides if stride <= coarsest] or strides[-1:]
    drafts = [each for stride in strides if (each := draft(order, stride, late, sheets))]
    plain = not any(isinstance(volume, StepVolume) for coat in late for volume in coat.volumes)
    near = [
        place
        for place, each in enumerate(drafts)
        if each.ready()[seen].all()
        or (plain and all(_is_nearly_there(each.own, coat) for coat in each.own.coats))
    ]
    return drafts[max(near, default=0) :]


def _is_late(order: Order, coat: Coat, seen: Tiles) -> bool:
    if isinstance(coat.volumes[0], Structure):  # it needs no seismic
        return False
    if all(is_quick(order.sheets[volume.key]) for volume in coat.every_volume):
        return False
    return not order.ready([coat])[seen].all()


def _is_nearly_there(order: Order, coat: Coat) -> bool:
    face, region = order.face, order.face.geometry.region
    if isinstance(face, SliceFace) and face.flatten is None:
        region = region.along(face.axis, face.index, face.index + 1)
    return bool(order.limits(coat)) and all(is_at_hand(volume, region) for volume in coat.every_volume)
