"""Following the crests of a curvature map.

The curvature across each of many strikes is averaged along that strike. Lines that cross on the map
then lie in different planes of the stack, where each can be followed undisturbed.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage

from seisviz.survey.progress import check_cancelled
from seisviz.survey.volume import Floats

Doubles = NDArray[np.float64]
STRIKES = 18
_TURN = math.pi / STRIKES
_ALONG = 3.0
"""The length of the average along strike. This and the next five are in widths of a crest."""
_TIGHTEST_RADIUS = 5.0
_CLAIMED = 1.5
_FLANK = 2.0
_LONGEST_GAP = 1.5
_WIDEST_CROSSING = 6.0
_USUAL = 0.8
"""Half of a line must reach this share of the threshold. Noise reaches it only here and there."""
_HOLD = 0.5
"""A line that reached the threshold is followed down to this share of it."""
_STENCIL = np.array([(0, -1), (0, 0), (0, 1), (-1, 0), (1, 0)], float).T
"""Steps in strike, and across the line."""


def across(tensor: Any, strike: Any) -> Any:
    """From the tensor's 00, 01 and 11 parts. Strike turns from array axis 0 toward axis 1."""
    sine, cosine = np.sin(strike), np.cos(strike)
    return tensor[0] * sine**2 - 2 * tensor[1] * sine * cosine + tensor[2] * cosine**2


def principal(tensor: Floats) -> tuple[Floats, Floats]:
    """The greatest and the least curvature."""
    mean, half = (tensor[0] + tensor[2]) / 2, np.hypot((tensor[0] - tensor[2]) / 2, tensor[1])
    return mean + half, mean - half


def without_bowls(tensor: Floats, most: float) -> Floats:
    """What curves alike in all directions is cut down to `most`, or it would spread along every strike."""
    excess = np.maximum(principal(tensor)[1] - most, 0)
    return np.array([tensor[0] - excess, tensor[1], tensor[2] - excess])


def strike_stack(tensor: Floats, width: float) -> Floats:
    """(strike, row, column), from a tensor on square pixels. NaN where that is."""
    live = np.isfinite(tensor).all(axis=0)
    rows, columns = live.shape
    shape = [fft.next_fast_len(side + math.ceil(3 * _ALONG * width), real=True) for side in live.shape]
    spectra = fft.rfft2(np.where(live, [*tensor, live], 0).astype(np.float32), shape)
    first, second = 2 * np.pi * fft.fftfreq(shape[0])[:, None], 2 * np.pi * fft.rfftfreq(shape[1])
    stack = np.empty((STRIKES, rows, columns), np.float32)
    for plane, strike in enumerate(_TURN * np.arange(STRIKES)):
        check_cancelled()
        along = (first * math.cos(strike) + second * math.sin(strike)) * _ALONG * width
        blur = np.exp(-0.5 * np.minimum(along**2 + 0.4 * (first**2 + second**2), 60)).astype(np.float32)
        total, weight = fft.irfft2(np.stack([across(spectra, strike), spectra[3]]) * blur, shape)
        stack[plane] = np.where(live, total[:rows, :columns] / weight[:rows, :columns].clip(0.6), np.nan)
    return stack


class Tracer:
    """Lengths are in pixels."""

    def __init__(self, tensor: Floats, stack: Floats, width: float, threshold: float) -> None:
        self.tensor, self.stack, self.width, self.threshold = np.nan_to_num(tensor), stack, width, threshold
        self.live = np.isfinite(stack[0])
        np.nan_to_num(stack, copy=False)
        self.claimed = np.zeros(stack.shape, bool)
        self.step = max(width / 2, 0.75)
        reach = math.ceil(_CLAIMED * width)
        around = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1).T
        self.disc = around[np.hypot(*around.T) <= _CLAIMED * width]

    def lines(self, shortest: float) -> Iterator[tuple[Doubles, float]]:
        """The points of each line, and its mean curvature. The strongest claim their ground first."""
        for plane, row, column in self._seeds():
            if self.claimed[plane, row, column]:
                continue
            check_cancelled()
            strike = plane * _TURN
            ahead = self._walk(row, column, strike)
            behind = self._walk(*ahead[0][:2], ahead[0][2] + math.pi) if ahead else []
            course = np.array([*behind[:0:-1], *ahead] or [(row, column, strike)])
            self._claim(course, 0)
            for kept in self._stretches(course):
                if (len(kept) - 1) * self.step >= shortest and self._is_elongated(kept):
                    own = across(self._tensor_at(kept), kept[:, 2])
                    if np.median(own) >= _USUAL * self.threshold:
                        self._claim(kept, 2)
                        yield kept[:, :2], float(own.mean())

    def _seeds(self) -> list[list[int]]:
        """Points above the threshold that are peaks both in strike and across it."""
        found = []
        for plane, values in enumerate(self.stack):
            beside = np.maximum(self.stack[plane - 1], self.stack[(plane + 1) % STRIKES])
            places = np.argwhere((values >= self.threshold) & (values >= beside))
            peak = values[tuple(places.T)]
            normal = np.array([-math.sin(plane * _TURN), math.cos(plane * _TURN)])
            left, right, far_left, far_right = (
                ndimage.map_coordinates(values, (places + offset * normal).T, order=1, cval=np.inf)
                for offset in (-1, 1, -_FLANK * self.width, _FLANK * self.width)
            )
            flanks = np.maximum(far_left, far_right)
            is_crest = (peak >= np.maximum(left, right)) & (peak - flanks > self.threshold / 4)
            found.append(np.column_stack([peak, np.full(len(peak), plane), places])[is_crest])
        seeds = np.concatenate(found)
        return seeds[np.argsort(-seeds[:, 0], kind="stable"), 1:].astype(int).tolist()

    def _walk(self, row: float, column: float, strike: float) -> list[tuple[float, float, float]]:
        course: list[tuple[float, float, float]] = []
        reach, turned = max(self.width / 2, 1.0), 0.0
        sharpest = self.step / (_TIGHTEST_RADIUS * self.width)
        rows, columns = self.live.shape
        # A ring is followed as two halves, one each way from its seed.
        while abs(turned) < math.pi and 0 <= row <= rows - 1 and 0 <= column <= columns - 1:
            pixel = round(row), round(column)
            if not self.live[pixel] or self.claimed[round(strike / _TURN) % STRIKES, *pixel]:
                break
            sine, cosine = math.sin(strike), math.cos(strike)
            places = [
                strike / _TURN + _STENCIL[0],
                (row - reach * sine * _STENCIL[1]).clip(0, rows - 1),
                (column + reach * cosine * _STENCIL[1]).clip(0, columns - 1),
            ]
            left, middle, right, before, after = ndimage.map_coordinates(
                self.stack, places, order=1, mode="grid-wrap"
            ).tolist()
            if middle < _HOLD * self.threshold or left + right >= 2 * middle:
                break
            aside = reach * _peak(left, middle, right)
            if abs(aside) >= reach:
                break
            aside = min(max(aside, -self.step / 2), self.step / 2)
            row, column = row - aside * sine, column + aside * cosine
            turn = min(max(_TURN * _peak(before, middle, after), -sharpest), sharpest)
            strike, turned = strike + turn, turned + turn
            course.append((row, column, strike))
            row, column = row + self.step * math.cos(strike), column + self.step * math.sin(strike)
        return course

    def _tensor_at(self, course: Doubles) -> Any:
        return [
            ndimage.map_coordinates(part, course[:, :2].T, order=1, mode="nearest") for part in self.tensor
        ]

    def _stretches(self, course: Doubles) -> list[Doubles]:
        """The average along strike runs on past a line's end, and through bowls; the line itself does not."""
        tensor = self._tensor_at(course)
        own, along = across(tensor, course[:, 2]), across(tensor, course[:, 2] + math.pi / 2)
        is_curved = own >= max(_HOLD * self.threshold, 0.3 * float(np.median(own)))
        is_crest = is_curved & (own > 1.5 * along)
        if not is_crest.any():
            return []
        # Where two lines cross, the lesser curvature is that of the weaker line. In a bowl it is far more.
        in_bowl = np.minimum(own, along) > 2 * np.median(own[is_crest])
        is_curved &= ~ndimage.binary_dilation(in_bowl, iterations=math.ceil(2 * self.width / self.step))
        stretches = []
        for run in _runs(np.flatnonzero(is_curved), _LONGEST_GAP * self.width / self.step):
            for crest in _runs(run[is_crest[run]], _WIDEST_CROSSING * self.width / self.step):
                reach = 2 * self.width / self.step  # a line may end at another
                near = run[(run >= crest[0] - reach) & (run <= crest[-1] + reach)]
                stretches.append(course[near[0] : near[-1] + 1])
        return stretches

    def _is_elongated(self, course: Doubles) -> bool:
        """Every strike through a bowl is a crest, and so is a string of bowls or a cut across two lines."""
        tensor = self._tensor_at(course)
        own, along = across(tensor, course[:, 2]), across(tensor, course[:, 2] + math.pi / 2)
        twist = np.abs(across(tensor, course[:, 2] + math.pi / 4) - (own + along) / 2)
        return bool(np.mean((own > _HOLD * self.threshold) & (own > 2 * along) & (own > 2 * twist)) > 0.45)

    def _claim(self, course: Doubles, planes: int) -> None:
        pixels = (np.rint(course[:, None, :2]).astype(int) + self.disc).clip(
            0, np.subtract(self.live.shape, 1)
        )
        own = np.rint(course[:, 2:] / _TURN).astype(int)
        for plane in range(-planes, planes + 1):
            self.claimed[(own + plane) % STRIKES, pixels[..., 0], pixels[..., 1]] = True


def _runs(places: NDArray[np.intp], gap: float) -> list[NDArray[np.intp]]:
    return np.split(places, np.flatnonzero(np.diff(places) > gap + 1) + 1) if places.size else []


def _peak(before: float, middle: float, after: float) -> float:
    """Where a parabola through three values peaks, from -1 to 1."""
    bend = before + after - 2 * middle
    return min(max((before - after) / (2 * bend), -1), 1) if bend < 0 else math.copysign(1, after - before)
