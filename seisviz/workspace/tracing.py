"""Tracing the lineaments that the map shows: on its surface, at its layer's wavelength and threshold."""

import numpy as np

from seisviz.display.coat import Coat
from seisviz.display.faces import HorizonFace
from seisviz.interpret.flattening import datum
from seisviz.interpret.lineaments import KINDS, trace_lineaments
from seisviz.survey.errors import SeisvizError
from seisviz.survey.horizon import Horizon
from seisviz.survey.progress import Progress

from .kinds.lineaments import LineamentMap, lineament_map
from .plan import Plan


class Tracing:
    """Made from the plan on the window's thread, and run on another."""

    def __init__(self, plan: Plan, kind: str) -> None:
        self._kind, self._surface = kind, _map_surface(plan)
        order = plan.order(plan.map_slot)
        coats = [*reversed(order.coats), *reversed(plan.stack.on("z"))]
        bending = [coat for coat in coats if "wavelength" in getattr(coat.volumes[-1], "settings", ())]
        own = next((coat for coat in bending if coat.volumes[-1].name == KINDS[kind][0]), None)
        self._volume = (own or bending[0]).volumes[-1] if bending else plan.stack.source
        shown_on = order if own in order.coats else plan.order("z")
        self._least = _first_colour(own, shown_on.limits(own)) if own else 0.0
        self._threshold = self._least if own and own.layer.limits and self._least else None

    def run(self, progress: Progress) -> LineamentMap:
        lines, wavelength, threshold = trace_lineaments(
            self._volume,
            self._surface,
            self._kind,
            threshold=self._threshold,
            progress=progress,
            at_least=self._least,
        )
        if not lines:
            raise SeisvizError(
                f"No {self._kind}s on {self._surface.name} reach {threshold:.3g} /km at a wavelength of "
                f"{wavelength:.0f} m{'' if self._threshold else ' and stand clear of the noise'}. "
                "Try another wavelength, or type lower limits for the layer."
            )
        name = f"{self._kind.capitalize()}s on {self._surface.name}"
        return lineament_map(name, lines, self._surface, wavelength, threshold)


def _map_surface(plan: Plan) -> Horizon:
    face, geometry = plan.face(plan.map_slot), plan.geometry
    if isinstance(face, HorizonFace):
        return face.surface()
    if plan.flatten:
        offset = (plan.indices[2] - datum(plan.flatten)) * geometry.z.step
        name = f"{plan.flatten.name} {offset:+g} {geometry.z_unit}"
        return Horizon(plan.flatten.z + offset, geometry, name)
    z = geometry.z.value(plan.indices[2])
    return Horizon(np.full(geometry.shape[:2], z), geometry, f"{z:g} {geometry.z_unit}")


def _first_colour(coat: Coat, limits: tuple[float, float] | None) -> float:
    """The size of curvature at which the layer stops being clear."""
    if limits is None or coat.fade == "none":
        return 0.0
    weak, strong = sorted(map(abs, limits))
    weak = 0.0 if limits[0] < 0 < limits[1] else weak
    return float(weak + coat.layer.fade_range[0] * (strong - weak))
