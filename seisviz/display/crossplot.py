"""Two volumes against each other as a density, and the polygon that picks places out of it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.volume import Floats

Span = tuple[float, float]
_STENCIL_CELLS = 512
_MOST_KEPT = 200_000
_MOST_BINS = 160


@dataclass(frozen=True)
class Stencil:
    """A polygon as a table of cells. The cells round its rim are empty, and stand for all that is beyond."""

    corners: tuple[tuple[float, float], ...]
    colour: str

    @cached_property
    def spans(self) -> tuple[Span, Span]:
        """From the middle of the first cell to that of the last, for x and for y."""
        low, high = np.min(self.corners, axis=0), np.max(self.corners, axis=0)
        rim = 2 * np.where(high > low, high - low, 1) / _STENCIL_CELLS
        (left, bottom), (right, top) = (low - rim).tolist(), (high + rim).tolist()
        return (left, right), (bottom, top)

    @cached_property
    def cells(self) -> NDArray[np.bool_]:
        """A row for each y."""
        from PIL import Image, ImageDraw

        image = Image.new("1", (_STENCIL_CELLS, _STENCIL_CELLS))
        columns, rows = self._cell_of(*np.transpose(self.corners))
        ImageDraw.Draw(image).polygon(list(zip(columns.tolist(), rows.tolist(), strict=True)), fill=1)
        return np.array(image)

    def _cell_of(self, x: np.ndarray, y: np.ndarray) -> list[NDArray[np.intp]]:
        return [
            np.rint(np.clip((values - low) / (high - low), 0, 1) * (_STENCIL_CELLS - 1)).astype(np.intp)
            for values, (low, high) in zip((x, y), self.spans, strict=True)
        ]

    def holds(self, x: np.ndarray, y: np.ndarray) -> NDArray[np.bool_]:
        columns, rows = self._cell_of(x, y)
        return self.cells[rows, columns]


@dataclass(frozen=True, eq=False)
class Cloud:
    counts: NDArray[np.intp]
    """A row for each bin of y."""
    spans: tuple[Span, Span]
    total: int
    """Of the places where both have a value. A few may lie beyond the spans."""
    kept: NDArray[np.float64]
    """(2, n): all of those points, or an even share of very many."""

    @cached_property
    def correlation(self) -> float:
        """Pearson's; NaN if either is constant."""
        if not self.total or not all(map(np.ptp, self.kept)):
            return math.nan
        return float(np.asarray(np.corrcoef(self.kept))[0, 1])

    def share_in(self, stencil: Stencil) -> float:
        return float(stencil.holds(*self.kept).mean()) if self.total else 0.0


def cloud_of(x: Floats, y: Floats) -> Cloud:
    live = np.isfinite(x) & np.isfinite(y)
    points = np.stack([x[live], y[live]])
    total = points.shape[1]
    if not total:
        return Cloud(np.zeros((1, 1), np.intp), ((0, 1), (0, 1)), 0, np.empty((2, 0)))
    # At random, since a stride could fall in step with the traces.
    chosen = np.random.default_rng(0).integers(total, size=_MOST_KEPT) if total > _MOST_KEPT else slice(None)
    kept = points[:, chosen].astype(float)
    bins = min(max(math.isqrt(total) // 2, 24), _MOST_BINS)
    (across, columns), (up, rows) = _bins(kept[0], bins), _bins(kept[1], bins)
    counts = np.zeros(rows * columns, np.intp)
    for first in range(0, total, _MOST_KEPT):
        part = points[:, first : first + _MOST_KEPT].astype(float)
        a, b = ((values - low) / (high - low) for values, (low, high) in zip(part, (across, up), strict=True))
        shown = (a >= 0) & (a < 1) & (b >= 0) & (b < 1)
        cells = (b[shown] * rows).astype(np.intp) * columns + (a[shown] * columns).astype(np.intp)
        counts += np.bincount(cells, minlength=counts.size)
    return Cloud(counts.reshape(rows, columns), (across, up), total, kept)


def _bins(values: NDArray[np.float64], wanted: int) -> tuple[Span, int]:
    """A span that holds the tails, where the anomalies are, but not lone spikes; and its number of bins."""
    least, low, high, most = np.percentile(values, [0, 0.2, 99.8, 100]).tolist()
    if high > low:
        least, most = max(least, low - (high - low) / 2), min(most, high + (high - low) / 2)
    levels = np.unique(values[(values >= least) & (values <= most)])
    width = (most - least or abs(most) or 1) / (wanted - 1)
    if 1 < len(levels) <= 8 * wanted:
        # Integer samples and times come in steps. Bins that held unequal numbers of them would draw stripes.
        step = float(np.median(np.diff(levels)))
        if np.allclose((turns := (levels - levels[0]) / step), np.rint(turns), atol=0.05):
            width, least = (
                step * math.ceil(width / step),
                levels[0] + (math.ceil(width / step) - 1) * step / 2,
            )
    count = math.floor((most - least) / width + 0.5) + 1
    return (least - width / 2, least + (count - 0.5) * width), count
