"""What views can be flattened on, a horizon or geologic time, and where that puts each point."""

from typing import Any

import numpy as np

from seisviz.survey.horizon import Horizon
from seisviz.survey.region import Triple
from seisviz.survey.thinning import thinned_horizon
from seisviz.survey.volume import Volume

from .flattening import Flattened, datum
from .horizons.ages import FlattenedOnAge, GeologicTime

Datum = Horizon | GeologicTime


def datum_name(on: Datum) -> str:
    return on.name if isinstance(on, Horizon) else "geologic time"


def flattened_on(volume: Volume, on: Datum) -> Volume:
    return Flattened(volume, on) if isinstance(on, Horizon) else FlattenedOnAge(volume, on)


def thinned_datum(on: Datum | None, every: Triple) -> Datum | None:
    if on is None:
        return None
    return thinned_horizon(on, every) if isinstance(on, Horizon) else on.thinned(every)


def shown_samples(on: Datum | None, i: Any, j: Any, samples: Any) -> Any:
    """Where samples of the traces (i, j) are shown; NaN where the datum is missing."""
    if on is None:
        return samples
    if isinstance(on, Horizon):
        return samples - _lift(on, i, j)
    return on.geometry.z.index(on.level_at(i, j, samples))


def true_sample(on: Datum | None, i: int, j: int, shown: float) -> float:
    if on is None or np.isnan(shown):
        return shown
    if isinstance(on, Horizon):
        return float(shown + _lift(on, i, j))
    return float(on.samples_of(float(on.geometry.z.value(shown)), (i, j)))


def _lift(horizon: Horizon, i: Any, j: Any) -> Any:
    return horizon.geometry.z.index(np.asarray(horizon.z[i, j], float)) - datum(horizon)
