"""The greatest expected utility over the scenarios themselves. It weighs skew and tails, so it may leave the frontier.

The certainty equivalent is concave in the weights, and is made greatest by Newton's method within the limits.
"""

import math

import numpy as np

from xlsolver.finance.mean_variance.active_set import ActiveSet, NoProgress
from xlsolver.finance.mean_variance.choosing import NO_END
from xlsolver.finance.mean_variance.goals import Aim, Choice, Goal, NoPortfolio
from xlsolver.finance.mean_variance.market import Market
from xlsolver.matrix import Floats
from xlsolver.program import Program, Status

_MOST_STEPS, _MOST_HALVINGS = 200, 60
_ENDLESS_WEIGHT = 1e7


class ExpectedUtility:
    """Wealth is 1 plus the return. Exponential utility has a constant absolute aversion; the others a relative one."""

    def __init__(self, market: Market, goal: Goal, limits: Program, deadline: float) -> None:
        assert market.chances is not None
        self.returns, self._chances = market.table.values[market.chances > 0], market.chances[market.chances > 0]
        self._market, self._goal, self._limits, self._deadline = market, goal, limits, deadline

    def certainty_equivalent(self, weights: Floats) -> float:
        """The sure return that is liked as much. With relative aversion, minus infinity if all may be lost."""
        outcomes, aversion = self.returns @ weights, self._goal.aversion
        if self._goal.aim is Aim.EXPONENTIAL:
            return self._soft_mean(outcomes, -aversion)
        return math.expm1(self._soft_mean(np.log1p(outcomes), 1 - aversion)) if outcomes.min() > -1 else -math.inf

    def _soft_mean(self, values: Floats, tilt: float) -> float:
        """log E[exp(tilt · value)] / tilt, with no loss of digits as the tilt nears 0, where it is the mean."""
        mean = float(self._chances @ values)
        tilted = tilt * (values - mean)
        if tilted.max() < 1:
            return mean + (math.log1p(self._chances @ np.expm1(tilted)) / tilt if tilt else 0.0)
        return mean + float(np.logaddexp.reduce(tilted + np.log(self._chances))) / tilt

    def _derivatives(self, weights: Floats) -> tuple[Floats, Floats]:
        """The gradient of the certainty equivalent, and minus its Hessian."""
        outcomes, sure, aversion = self.returns @ weights, self.certainty_equivalent(weights), self._goal.aversion
        if self._goal.aim is Aim.EXPONENTIAL:
            wealth, margins = np.ones(len(outcomes)), self._chances * np.exp(-aversion * (outcomes - sure))
        else:
            wealth = 1 + outcomes
            margins = self._chances * (wealth / (1 + sure)) ** -aversion
        gradient = margins @ self.returns
        deviations = (self.returns / wealth[:, None] - gradient / (margins @ wealth)) * np.sqrt(margins * wealth)[
            :, None
        ]
        return gradient, aversion * deviations.T @ deviations

    def best(self, start: Floats) -> Choice:
        """`start` keeps to the limits, and has a finite utility."""
        market, ceiling, cost = self._market, self._goal.ceiling, 0.0
        weights = self._climb(start, cost)
        if ceiling is not None and (weights is None or market.risk(weights) > ceiling):
            cost = self._cost_of_variance(start, ceiling)
            weights = self._climb(start, cost)
        if weights is None:
            raise NoPortfolio(Status.UNBOUNDED, NO_END)
        gradient = self._derivatives(weights)[0] - 2 * cost * market.covariance @ weights
        size = float(
            (self._chances @ np.abs(self.returns) + 2 * cost * np.abs(market.covariance) @ np.abs(weights)).max()
        )
        return Choice(weights, self.certainty_equivalent(weights), gradient, size, 2 * cost * market.risk(weights))

    def _cost_of_variance(self, start: Floats, ceiling: float) -> float:
        """The charge on the variance at which the best portfolio has just the risk allowed."""
        from scipy.optimize import brentq

        def excess(log_cost: float) -> float:
            nonlocal start
            if (weights := self._climb(start, math.exp(log_cost))) is None:
                raise NoPortfolio(Status.UNBOUNDED, NO_END)
            start = weights
            return self._market.risk(weights) - ceiling * (1 + 1e-10)

        step = 2.0 if excess(edge := 0.0) > 0 else -2.0
        while (excess(edge + step) > 0) == (step > 0):
            if abs(edge := edge + step) > 40:
                return math.exp(edge)
        return math.exp(brentq(excess, edge, edge + step, xtol=1e-12))

    def _climb(self, weights: Floats, cost: float) -> Floats | None:
        """To the greatest certainty equivalent, less `cost` times the variance. None if it has no greatest."""
        covariance, limits = self._market.covariance, self._limits

        def value(weights: Floats) -> float:
            return self.certainty_equivalent(weights) - cost * float(weights @ covariance @ weights)

        for _ in range(_MOST_STEPS):
            if (reach := 1 + np.abs(weights).max()) > _ENDLESS_WEIGHT:
                return None
            gradient, hessian = self._derivatives(weights)
            gradient, hessian = gradient - 2 * cost * covariance @ weights, hessian + 2 * cost * covariance
            scale = max(np.diag(hessian).max(), np.abs(gradient).max()) or 1.0
            near = limits._replace(
                lower=np.maximum(limits.lower, -3 * reach), upper=np.minimum(limits.upper, 3 * reach)
            )
            search = ActiveSet(hessian / scale, near, weights, self._deadline)
            search.minimise((gradient + hessian @ weights) / scale)
            step, now = search.weights - weights, value(weights)
            noise = 1e-14 * reach * (np.abs(self.returns).max() + cost * reach * covariance.max())
            if (gain := gradient @ step) <= noise and value(search.weights) >= now - noise:
                return search.weights
            shares = (0.5**count for count in range(_MOST_HALVINGS))
            weights = weights + step * next(
                (share for share in shares if value(weights + share * step) >= now + share * gain / 4 - noise), 0.0
            )
        raise NoProgress
