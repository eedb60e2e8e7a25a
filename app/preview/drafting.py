"""Which pictures are worth a draft, of which layers, and how coarse."""

import math

from seisviz.display.coat import Coat, with_parts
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
        or all(_is_at_once(each.own, coat) for coat in each.own.coats)
        or (plain and all(_is_nearly_there(each.own, coat) for coat in each.own.coats))
    ]
    return drafts[max(near, default=0) :]


def _is_late(order: Order, coat: Coat, seen: Tiles) -> bool:
    if isinstance(coat.volumes[0], Structure):  # it needs no seismic
        return False
    return not (_is_at_once(order, coat) or order.ready([coat])[seen].all())


def _is_at_once(order: Order, coat: Coat) -> bool:
    """Whether the painter can get by itself all that the layer needs."""
    computed = any(isinstance(volume, StepVolume) for volume in coat.every_volume)
    ranged = not computed or all(order.limits(each) and order.trusted(each) for each in with_parts([coat]))
    return ranged and all(is_quick(order.sheets[volume.key]) for volume in coat.every_volume)


def _is_nearly_there(order: Order, coat: Coat) -> bool:
    face = order.face
    region = face.region if isinstance(face, SliceFace) and face.flatten is None else face.geometry.region
    return bool(order.limits(coat)) and all(is_at_hand(volume, region) for volume in coat.every_volume)
