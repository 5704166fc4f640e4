"""The efficient frontier, exactly: between two corner portfolios, each efficient one is a mix of the two."""

import copy
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from xlsolver.finance.mean_variance.active_set import ActiveSet
from xlsolver.finance.mean_variance.market import Market
from xlsolver.matrix import Floats
from xlsolver.program import Program

_SAME_WEIGHTS = 1e-9

Incline = Callable[[float, float, float], float]
"""From the mean, the variance and its slope in the mean: a number with the sign of a goal's own slope. Along one arc it
must be linear in the mean."""


class Arc(NamedTuple):
    """From one corner to the next. Rates are for each unit of mean."""

    low: float
    high: float
    weights: Floats
    direction: Floats
    variance: float
    slope: float
    curvature: float

    def at(self, mean: float) -> tuple[float, float, float]:
        """The mean, the variance and its slope."""
        rise = mean - self.low
        return mean, self.variance + rise * (self.slope + rise * self.curvature), self.slope + 2 * rise * self.curvature


class EfficientFrontier:
    """From the least variance to the greatest mean, which is infinite if short sales have no limit."""

    def __init__(self, market: Market, limits: Program, start: Floats, deadline: float) -> None:
        """`start` is any portfolio within the `limits`."""
        self._market = market
        turns, ray = _trace(market, limits, start, deadline)
        self.corners = _corners(turns, ray, market.means)
        self.lowest = float(market.means @ self.corners[0])
        self._arcs = list(self._arcs_of(ray))
        self.highest = self._arcs[-1].high if self._arcs else self.lowest

    def _arcs_of(self, ray: Floats | None) -> Iterator[Arc]:
        market, corners = self._market, self.corners
        means = [*(corners @ market.means).tolist(), math.inf]
        for place, step in enumerate([*np.diff(corners, axis=0), *([] if ray is None else [ray])]):
            weights, direction = corners[place], step / (market.means @ step)
            curvature = market.risk(direction) ** 2
            slope = max(2 * float(weights @ market.covariance @ direction), 0.0) if curvature else 0.0
            yield Arc(means[place], means[place + 1], weights, direction, market.risk(weights) ** 2, slope, curvature)

    def _arc_at(self, mean: float) -> Arc:
        return next((arc for arc in self._arcs if mean < arc.high), self._arcs[-1])

    def weights_at(self, mean: float) -> Floats:
        if mean >= self.highest or not self._arcs:
            return np.array(self.corners[-1])
        arc = self._arc_at(mean)
        return arc.weights + (mean - arc.low) * arc.direction

    def slope_at(self, mean: float) -> float:
        """Of the variance in the mean."""
        return self._arc_at(mean).at(mean)[2] if self._arcs else 0.0

    def mean_at(self, risk: float) -> float:
        """The greatest with no more than this risk, which is at least the least."""
        for arc in self._arcs:
            spare = max(risk**2 - arc.variance, 0.0)
            if arc.curvature:
                rise = 2 * spare / (arc.slope + math.sqrt(arc.slope**2 + 4 * arc.curvature * spare)) if spare else 0.0
                if arc.low + rise < arc.high:
                    return arc.low + rise
        return self.highest

    def summit(self, incline: Incline, low: float, high: float) -> float:
        """The mean, from `low` to `high`, past which a goal with one peak starts to fall."""
        for arc in self._arcs:
            start, end = max(arc.low, low), min(arc.high, high)
            if start < end:
                probe = end if end < math.inf else start + self.spread
                first, second = incline(*arc.at(start)), incline(*arc.at(probe))
                if first < 0:
                    return start
                if second < first * (1 - 1e-9) and (peak := start + (probe - start) * first / (first - second)) < end:
                    return peak
        return high

    @property
    def spread(self) -> float:
        return float(np.ptp(self._market.means))

    def far_mean(self, *wanted: float) -> float:
        """The greatest mean; or if there is none, one that takes in every corner, every asset and those `wanted`."""
        if self.highest < math.inf:
            return self.highest
        return max(self._arcs[-1].low + self.spread / 2, float(self._market.means.max()), *wanted)


def _trace(market: Market, limits: Program, start: Floats, deadline: float) -> tuple[list[Floats], Floats | None]:
    """Each efficient portfolio minimises ½ variance - t · mean for some t. This finds one, and varies t both ways."""
    hessian = market.covariance / (np.diag(market.covariance).max() or 1.0)
    spread = np.ptp(market.means)
    is_level = spread <= 1e-13 * np.abs(market.means).max()
    means = np.zeros(len(start)) if is_level else (market.means - market.means.mean()) / spread
    search = ActiveSet(hessian, limits, start, deadline)
    if (arbitrage := search.minimise(means)) is not None:
        search.minimise(np.zeros(len(start)))
        return [search.weights], arbitrage
    below, _ = copy.copy(search).follow(means, -1)
    above, ray = search.follow(means, 1)
    return below[::-1] + above, ray


def _corners(turns: list[Floats], ray: Floats | None, means: Floats) -> Floats:
    """Without the turns at which the weights stay, or go straight on."""
    kept = turns[:1]
    for turn in turns[1:]:
        if np.abs(turn - kept[-1]).max() > _SAME_WEIGHTS and means @ turn > means @ kept[-1]:
            if len(kept) > 1 and _is_straight(kept[-1] - kept[-2], turn - kept[-1]):
                kept.pop()
            kept.append(turn)
    if ray is not None and len(kept) > 1 and _is_straight(kept[-1] - kept[-2], ray):
        kept.pop()
    return np.array(kept)


def _is_straight(before: Floats, after: Floats) -> bool:
    return bool(np.abs(before / np.abs(before).max() - after / np.abs(after).max()).max() < _SAME_WEIGHTS)
