"""Every few traces of a survey, as a survey of its own. Drafts are computed on it."""

from weakref import WeakKeyDictionary

from .geometry import Geometry
from .horizon import Horizon
from .region import Region, Triple, triple
from .volume import Floats, Volume, digest

_horizons: WeakKeyDictionary[Horizon, dict[Triple, Horizon]] = WeakKeyDictionary()


def thinned_geometry(geometry: Geometry, every: Triple) -> Geometry:
    """From the first trace, so that all faces share one lattice, and never past the last."""
    return geometry.thinned(every).cropped(Region.whole(geometry.region.shape_of_every(every)))


def thinned_horizon(horizon: Horizon, every: Triple) -> Horizon:
    known = _horizons.setdefault(horizon, {})
    if every not in known:
        picks = horizon.z[:: every[0], :: every[1]]
        known[every] = Horizon(picks, thinned_geometry(horizon.geometry, every), horizon.name, horizon.paths)
    return known[every]


class Thinned(Volume):
    is_draft = True

    def __init__(self, whole: Volume, every: Triple) -> None:
        self.whole, self.every = whole, every
        self.geometry, self.key = thinned_geometry(whole.geometry, every), digest("thinned", whole.key, every)
        self.name, self.unit, self.period, self.paths = whole.name, whole.unit, whole.period, whole.paths

    def read(self, region: Region) -> Floats:
        start = triple(first * step for first, step in zip(region.start, self.every, strict=True))
        stop = triple((last - 1) * step + 1 for last, step in zip(region.stop, self.every, strict=True))
        return self.whole.read_every(Region(start, stop), self.every)
