"""Fully invested portfolios that trade the mean return against CVaR or mean absolute deviation."""

import math
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from xlsolver.engine.outcome import AT_UPPER, BASIC
from xlsolver.finance.countdown import Countdown
from xlsolver.finance.given import ScenarioMatrix, level_of, probabilities_of, scalar
from xlsolver.finance.measures import tail_risk
from xlsolver.finance.weight_limits import Groups, WeightLimits
from xlsolver.matrix import Floats
from xlsolver.model import Model
from xlsolver.modelling.builder import Builder
from xlsolver.modelling.piecewise import (
    Affine,
    absolute,
    optimising,
    positive_part,
    prefixed,
    require,
    unknowns,
)
from xlsolver.notes import Note, note
from xlsolver.program import AT_LEAST, AT_MOST, Status
from xlsolver.solution import Solution

MOST_POINTS = 200
_MANY_SCENARIOS, _MOST_NEWTON_STEPS = 100, 30


class Frontier(NamedTuple):
    means: Floats
    risks: Floats
    weights: Floats
    """A row for each point."""


class Portfolio(NamedTuple):
    status: Status
    mean: float
    risk: float
    var: float
    """NaN where the risk is MAD."""
    assets: Sequence[Hashable]
    weights: Floats
    weight_prices: Floats
    """The objective's change for each unit of weight forced into an asset that is at a limit."""
    limit_prices: dict[str, float]
    """The objective's change for each unit that a limit rises."""
    frontier: Frontier | None
    solution: Solution

    @property
    def notes(self) -> list[Note]:
        return self.solution.notes


class PortfolioModel:
    """The risk is CVaR at `level`, or MAD if that is None."""

    def __init__(
        self,
        returns: Any,
        level: Any,
        min_mean: Any = None,
        max_risk: Any = None,
        probabilities: Any = None,
        lower: Any = 0.0,
        upper: Any = math.inf,
        groups: Groups | None = None,
        frontier: Any = 0,
    ) -> None:
        self._market = market = ScenarioMatrix.of("returns", returns)
        self.level = None if level is None else level_of(level)
        self._chances = probabilities_of(probabilities, len(market.names), market.table.rows)
        self._means = self._chances @ market.values
        self._limits, self._points = WeightLimits(market, lower, upper, groups), frontier_points(frontier)
        floor, ceiling = (
            None if limit is None else scalar(name, limit)
            for name, limit in (("min_mean", min_mean), ("max_risk", max_risk))
        )
        self._ceiling = ceiling
        self.model, self._built = self._formulate(floor, ceiling)

    def _risk(self, built: Builder, weights: Affine) -> Affine:
        returns, names = self._market.values, self._market.names
        if self.level is None:
            return self._chances @ absolute(
                built, "Above the mean in", prefixed("Above the mean in", names), (returns - self._means) @ weights
            )
        # Rockafellar and Uryasev (2000).
        var = unknowns(built, "VaR", ["VaR"], -math.inf)
        beyond = positive_part(
            built, "Loss beyond VaR in", prefixed("Loss beyond VaR in", names), -returns @ weights - var
        )
        return var + self._chances / (1 - self.level) @ beyond

    def _formulate(self, min_mean: float | None, max_risk: float | None) -> tuple[Model, Builder]:
        built = Builder()
        weights = self._limits.weights(built)
        risk, mean = self._risk(built, weights), self._means @ weights
        if max_risk is not None:
            require(built, "Greatest risk", ["Greatest risk"], risk, AT_MOST, max_risk)
        if min_mean is not None:
            require(built, "Least mean", ["Least mean"], mean, AT_LEAST, min_mean)
        return optimising(built, risk) if max_risk is None else optimising(built, mean, maximise=True), built

    def _measure(self, weights: Floats) -> tuple[float, float, float]:
        """The mean, the risk and the VaR, from the weights alone."""
        outcomes = self._market.values @ weights
        mean = float(self._chances @ outcomes)
        if self.level is None or math.isnan(mean):
            return mean, float(self._chances @ np.abs(outcomes - mean)), math.nan
        var, cvar = tail_risk(-outcomes, self.level, self._chances)
        return mean, cvar, var

    def solve(self, engine: str = "auto", time_limit: float | None = None) -> Portfolio:
        clock = Countdown(time_limit)
        start, assets = self._start(engine, clock), self._market.assets
        solution = self.model.solve(engine, time_limit=clock.left, start=start)
        held, rows = self._built.variables_at["assets"], self._built.rows_at
        keys = [*self._limits.group_keys, "Greatest risk", "Least mean"]
        weights, limits = solution.x[held], [int(rows[key][0]) for key in keys if key in rows]
        prices = {str(solution.constraints[row]): float(solution.duals[row]) for row in limits}
        wanted = self._points and solution.status is not Status.STOPPED
        frontier = self._frontier(engine, clock) if wanted else None
        if wanted and frontier is None and clock.left == 0:
            note("The time limit left no time for the frontier. Allow more time, or ask for fewer points.")
        forced = solution.reduced_costs[held]
        return Portfolio(solution.status, *self._measure(weights), assets, weights, forced, prices, frontier, solution)

    def _mean_range(self, clock: Countdown) -> tuple[float, float]:
        """NaN where the mean has no limit, or no weights are allowed."""
        built = Builder()
        mean = self._means @ self._limits.weights(built)
        low, high = (optimising(built, mean, maximise=up).solve(time_limit=clock.left) for up in (False, True))
        return low.objective, high.objective

    def _start(self, engine: str, clock: Countdown) -> Solution | None:
        """A limit on the risk ties all scenarios together, which is slow. The least risk for a mean is quick.

        So Newton's method walks down the convex frontier to the limit, and its last basis is that of the optimum.
        """
        if (
            self._ceiling is None
            or len(self._market.names) < _MANY_SCENARIOS
            or math.isnan(mean := self._mean_range(clock)[1])
        ):
            return None
        (model, built), last = self._formulate(mean, None), None
        for _ in range(_MOST_NEWTON_STEPS):
            last = _at_mean(model, built, mean).solve(engine, time_limit=clock.left, start=last)
            excess, slope = last.objective - self._ceiling, last.duals[built.rows_at["Least mean"]].item()
            if not (excess > 1e-12 * abs(self._ceiling) and slope > 0):
                break
            mean -= excess / slope
        if last is None or last.outcome.basis is None:
            return None
        # The row of the risk takes the place of the mean's. A least mean of the user's comes after it.
        more = [BASIC] * (len(self.model.constraints) - len(model.constraints))
        basis = np.append(last.outcome.basis[:-1], [AT_UPPER, *more]).astype(np.int8)
        return Solution(self.model.program, last.outcome._replace(basis=basis), [], [])

    def _frontier(self, engine: str, clock: Countdown) -> Frontier | None:
        """From the least risk to the greatest mean, each solve starting from the last. None if it has no such ends."""
        lowest, highest = self._mean_range(clock)
        if math.isnan(lowest + highest):
            return None
        model, built = self._formulate(lowest, None)
        points, held = [model.solve(engine, time_limit=clock.left)], built.variables_at["assets"]
        for target in np.linspace(self._means @ points[0].x[held], highest, self._points)[1:].tolist():
            if points[-1].status is Status.OPTIMAL:
                points.append(_at_mean(model, built, target).solve(engine, time_limit=clock.left, start=points[-1]))
        if any(point.status is not Status.OPTIMAL for point in points):
            return None
        weights = np.array([point.x[held] for point in points])
        means, risks, _ = np.array([self._measure(row) for row in weights]).T
        return Frontier(means, risks, weights)


def frontier_points(argument: Any) -> int:
    return round(scalar("frontier", argument, 0, MOST_POINTS, f"Give a number of points up to {MOST_POINTS}."))


def _at_mean(model: Model, built: Builder, mean: float) -> Model:
    rhs = model.program.rhs.copy()
    rhs[built.rows_at["Least mean"]] = mean
    return Model.from_program(model.program._replace(rhs=rhs))
