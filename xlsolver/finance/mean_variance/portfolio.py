"""The mean-variance model."""

import math
from typing import Any

import numpy as np

from xlsolver.engine.outcome import Outcome, deadline_after, stopped
from xlsolver.finance.mean_variance.active_set import NoProgress, OutOfTime
from xlsolver.finance.mean_variance.choosing import allowed_means, on_the_frontier
from xlsolver.finance.mean_variance.frontier import EfficientFrontier
from xlsolver.finance.mean_variance.goals import Aim, Choice, Goal, NoPortfolio
from xlsolver.finance.mean_variance.market import market_of
from xlsolver.finance.mean_variance.proof import ENGINE, UNPROVEN, proven
from xlsolver.finance.mean_variance.utility import ExpectedUtility
from xlsolver.finance.portfolio import Frontier, Portfolio, frontier_points
from xlsolver.finance.weight_limits import Groups, WeightLimits
from xlsolver.matrix import Floats
from xlsolver.modelling.builder import Builder
from xlsolver.modelling.piecewise import Affine, minimum, optimising, require
from xlsolver.notes import note
from xlsolver.program import AT_LEAST, AT_MOST, Status
from xlsolver.solution import NonlinearSolution, Solution

_AT_A_LIMIT = 1e-12


class MeanVariancePortfolio(Portfolio):
    """Its risk is the standard deviation. A figure that does not apply is NaN."""

    goal: Goal
    sharpe_ratio: float
    certainty_equivalent: float
    corners: Frontier | None
    """Every efficient portfolio is a mix of two neighbours among these."""


class MeanVarianceModel:
    """`model` has the linear limits alone."""

    def __init__(
        self,
        returns: Any,
        goal: Goal,
        means: Any = None,
        covariance: Any = None,
        probabilities: Any = None,
        lower: Any = 0.0,
        upper: Any = math.inf,
        groups: Groups | None = None,
        frontier: Any = 0,
    ) -> None:
        self._market, self._goal = market_of(returns, probabilities, means, covariance), goal
        self._limits, self._points = WeightLimits(self._market.table, lower, upper, groups), frontier_points(frontier)
        self._built = Builder()
        self._weights(self._built, goal.floor)
        self.model = self._built.model(maximise=goal.aim is not Aim.VARIANCE)
        self._needs_scenarios = goal.aim.is_utility and goal.aim is not Aim.QUADRATIC
        if self._needs_scenarios and self._market.chances is None:
            note(
                f"With no scenarios, {goal.aim} is taken as the mean less half the risk aversion times the variance. "
                + (
                    "That is exact for normal returns."
                    if goal.aim is Aim.EXPONENTIAL
                    else "That is close for small returns."
                )
                + " Give scenarios of returns to have their skew and tails weighed."
            )

    def _weights(self, built: Builder, floor: float | None) -> Affine:
        weights = self._limits.weights(built)
        if floor is not None:
            require(built, "Least mean", ["Least mean"], self._market.means @ weights, AT_LEAST, floor)
        return weights

    def solve(self, engine: str = "auto", time_limit: float | None = None) -> MeanVariancePortfolio:
        deadline, frontier, risk_price, built = deadline_after(time_limit), None, math.nan, Builder()
        self._weights(built, None)
        start = built.model(maximise=False).solve(engine, time_limit=time_limit)
        if start.status is not Status.OPTIMAL:
            return self._result(start, None, risk_price)
        try:
            frontier = EfficientFrontier(self._market, start.program, start.x, deadline)
            choice = self._choose(frontier, deadline)
            outcome = proven(choice, self.model.program, self._market.risk(choice.weights), self._goal.ceiling)
            risk_price = choice.risk_price
        except NoPortfolio as reason:
            outcome = Outcome(reason.status, ENGINE, str(reason))
        except NoProgress:
            outcome = Outcome(Status.ERROR, ENGINE, UNPROVEN)
        except (OutOfTime, KeyboardInterrupt) as stop:
            outcome = stopped(ENGINE, interrupted=isinstance(stop, KeyboardInterrupt))
        model = self.model
        solution = NonlinearSolution(model.program, outcome, model.variables, model.constraints)
        return self._result(
            solution, None if outcome.status in (Status.ERROR, Status.STOPPED) else frontier, risk_price
        )

    def _choose(self, frontier: EfficientFrontier, deadline: float) -> Choice:
        market, goal = self._market, self._goal
        if self._needs_scenarios and market.chances is not None:
            utility = ExpectedUtility(market, goal, self.model.program, deadline)
            start = frontier.weights_at(allowed_means(market, frontier, goal)[0])
            choice = utility.best(start if utility.certainty_equivalent(start) > -math.inf else self._safest(utility))
        else:
            choice = on_the_frontier(market, frontier, goal)
        return choice._replace(weights=self._tidy(choice.weights))

    def _safest(self, utility: ExpectedUtility) -> Floats:
        """The portfolio whose worst scenario is best."""
        built = Builder()
        outcomes = utility.returns @ self._weights(built, self._goal.floor)
        worst = minimum(built, "the worst return", list(map(str, range(len(outcomes)))), outcomes)
        require(built, "Enough", ["Enough"], worst, AT_MOST, 0.0)
        found = optimising(built, worst, maximise=True).solve()
        if not found.objective > -1:
            raise NoPortfolio(
                Status.INFEASIBLE,
                f"Every portfolio within the limits loses 100% or more in some scenario, which {self._goal.aim} cannot "
                "weigh. Give returns as fractions, or choose exponential utility.",
            )
        return found.x[built.variables_at["assets"]]

    def _tidy(self, weights: Floats) -> Floats:
        for limit in (self.model.program.lower, self.model.program.upper):
            weights = np.where(np.abs(weights - limit) < _AT_A_LIMIT, limit, weights)
        return weights

    def _measured(self, weights: Floats) -> Frontier:
        weights = self._tidy(weights)
        return Frontier(weights @ self._market.means, np.array([self._market.risk(row) for row in weights]), weights)

    def _result(
        self, solution: Solution, frontier: EfficientFrontier | None, risk_price: float
    ) -> MeanVariancePortfolio:
        market, goal, weights = self._market, self._goal, solution.x
        mean, risk, points = float(market.means @ weights), market.risk(weights), None
        prices = dict(zip(map(str, solution.constraints[1:]), solution.duals[1:].tolist(), strict=True))
        prices |= {} if goal.ceiling is None else {"Greatest risk": risk_price}
        if frontier is not None and self._points:
            means = np.linspace(frontier.lowest, frontier.far_mean(*[mean] * math.isfinite(mean)), self._points)
            points = self._measured(np.array([frontier.weights_at(each) for each in means.tolist()]))
        found = MeanVariancePortfolio(
            solution.status,
            mean,
            risk,
            math.nan,
            market.table.assets,
            weights,
            solution.reduced_costs,
            prices,
            points,
            solution,
        )
        found.goal, found.corners = goal, None if frontier is None else self._measured(frontier.corners)
        found.sharpe_ratio = (mean - goal.riskless_rate) / risk if risk else math.nan
        found.certainty_equivalent = solution.objective if goal.aim.is_utility else math.nan
        return found
