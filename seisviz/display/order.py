"""What a face should show, and how much of that has been computed."""

from collections.abc import Sequence

import numpy as np

from seisviz.survey.volume import Floats

from .coat import Coat, Limits, with_parts
from .faces import Face, Window
from .ranges import trusted_range
from .roses import Roses
from .sheets import Sheets, Tiles
from .shrinking import WHOLE, Factors, rule_for


class Order:
    """What one face should show, and the sheets that must be filled for it."""

    def __init__(
        self,
        face: Face,
        coats: Sequence[Coat],
        sheets: Sheets,
        sample: Face,
        stand_in: Coat | None = None,
        roses: Roses | None = None,
    ) -> None:
        """`stand_in` is shown where the layers are not ready and there is no earlier picture."""
        self.face, self.coats, self.stand_in, self.roses = face, tuple(coats), stand_in, roses
        self.sample = sample
        every = with_parts([*([stand_in] if stand_in else []), *coats])
        self.sheets = {volume.key: sheets.get(face, volume) for coat in every for volume in coat.every_volume}
        sampled = [coat.ranged for coat in every if not coat.fixed_limits]
        sampled += [coat.trust.confidence for coat in every if coat.trust]
        self.samples = {volume.key: sheets.get(sample, volume) for volume in sampled}
        self.every_sheet = [*self.samples.values(), *self.sheets.values()]
        self.key = (face.key, roses, *(coat.key for coat in coats))
        self._limits: dict[tuple[Coat, bytes], Limits | None] = {}
        self._stamps: dict[bytes, int] = {}

    def _sampled(self) -> bytes:
        """It changes as the samples come in."""
        return b"".join(sheet.done.tobytes() for sheet in self.samples.values())

    def limits(self, coat: Coat) -> Limits | None:
        if (key := (coat, self._sampled())) not in self._limits:
            limits = coat.fixed_limits or self.sampled_limits(coat)
            self._limits[key] = limits and (limits[0] / coat.gain, limits[1] / coat.gain)
        return self._limits[key]

    def sampled_limits(self, coat: Coat) -> Limits | None:
        """Noise that has faded away has no say, or it would leave the geology pale."""
        trusted = self.trusted(coat)
        above = (self.samples[coat.trust.confidence.key], trusted[0]) if coat.trust and trusted else None
        return trusted and self.samples[coat.ranged.key].limits(coat.measure, coat.sign, above)

    def trusted(self, coat: Coat) -> Limits | None:
        """The range of confidence over which it fades in; None until that is known."""
        if coat.trust is None:
            return 0.0, 0.0
        misfit = self.samples[coat.trust.confidence.key].limits("misfit", 1)
        return misfit and trusted_range(misfit[1], coat.trust.tolerance)

    def shown_values(self, coat: Coat, window: Window, factors: Factors = WHOLE) -> list[Floats]:
        """Those of its volumes, with the strength faded in noise. Only `window` of them is good.

        They are shrunk by `factors`, and `window` counts what is left.
        """
        if coat.blend:
            return [self.shown_values(part, window, factors)[0] for part in coat.parts]
        rule = rule_for(coat)
        values = [self.sheets[volume.key].shrunk(window, factors, rule) for volume in coat.volumes]
        if coat.trust:
            low, high = self.trusted(coat) or (0, 1)
            sheet = self.sheets[coat.trust.confidence.key]
            confidence = sheet.shrunk(window, factors, "pick" if rule == "pick" else "mean")[window]
            strength, values[-1] = values[-1][window], np.empty_like(values[-1])
            faded = np.subtract(confidence, low, out=values[-1][window])
            faded /= high - low
            np.multiply(strength, faded.clip(0, 1, out=faded), out=faded)
        return values

    @property
    def stamp(self) -> int:
        """It changes when provisional limits give way to final ones."""
        if (sampled := self._sampled()) not in self._stamps:
            every = with_parts(self.coats)
            self._stamps[sampled] = hash((self.key, *map(self.limits, every), *map(self.trusted, every)))
        return self._stamps[sampled]

    def ready(self, coats: Sequence[Coat]) -> Tiles:
        """The tiles on which these layers can be painted."""
        ready = np.full(
            self.face.tile_counts, all(self.limits(coat) and self.trusted(coat) for coat in with_parts(coats))
        )
        for coat in coats:
            for volume in coat.every_volume:
                ready &= self.sheets[volume.key].done
        return ready
