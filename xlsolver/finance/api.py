"""The Python calls of the risk and pricing models."""

import math
from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, ParamSpec, TypeVar, cast

from xlsolver.finance.arbitrage import USUAL_THRESHOLD, ArbitrageModel, CurrencyArbitrage
from xlsolver.finance.bounds import BoundsModel, PriceBounds
from xlsolver.finance.countdown import Countdown
from xlsolver.finance.cover import Cover, CoverModel
from xlsolver.finance.given import level_of
from xlsolver.finance.mean_variance.goals import goal_of
from xlsolver.finance.mean_variance.portfolio import MeanVarianceModel, MeanVariancePortfolio
from xlsolver.finance.portfolio import Portfolio, PortfolioModel
from xlsolver.finance.reading.frames import returns_table, scenario_table
from xlsolver.finance.replication import Replication, ReplicationModel
from xlsolver.finance.state_pricing import StatePriceModel, StatePrices
from xlsolver.finance.weight_limits import Groups
from xlsolver.notes import Noting

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def _with_notes(call: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Leaves all the notes of a public call on its result's solution."""

    @wraps(call)
    def noted(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        with Noting() as notes:
            result: Any = call(*arguments, **keywords)
        result.solution.notes = notes
        return cast(_Result, result)

    return noted


@_with_notes
def cvar_portfolio(
    returns: Any,
    level: float = 0.95,
    *,
    min_mean: float | None = None,
    max_risk: float | None = None,
    probabilities: Any = None,
    lower: Any = 0.0,
    upper: Any = math.inf,
    groups: Groups | None = None,
    frontier: int = 0,
    holds: str = "returns",
    time_limit: float | None = None,
) -> Portfolio:
    """The least CVaR of the loss; or with `max_risk`, the greatest mean. `frontier` is a number of points.

    `returns` has a row for each scenario and a column for each asset. CVaR is the mean loss in the worst 1 - `level` of
    them, by their `probabilities`. The weights add up to 1, lie between `lower` and `upper`, keep to the `groups`, and
    give a mean of at least `min_mean`. `holds` may say that the table has "prices" or "percentage points", or
    "unchecked returns" that only look like those. `time_limit` is in seconds, for the whole call. Returns the weights,
    with their mean and risk.
    """
    clock, table = Countdown(time_limit), returns_table(returns, holds)
    model = PortfolioModel(table, level_of(level), min_mean, max_risk, probabilities, lower, upper, groups, frontier)
    return model.solve(time_limit=clock.left)


@_with_notes
def mad_portfolio(returns: Any, *, holds: str = "returns", time_limit: float | None = None, **limits: Any) -> Portfolio:
    """The same as `cvar_portfolio`, with its keywords, and mean absolute deviation as the risk."""
    clock = Countdown(time_limit)
    return PortfolioModel(returns_table(returns, holds), None, **limits).solve(time_limit=clock.left)


@_with_notes
def mean_variance_portfolio(
    returns: Any = None,
    *,
    means: Any = None,
    covariance: Any = None,
    goal: str | None = None,
    min_mean: float | None = None,
    max_risk: float | None = None,
    riskless_rate: float = 0.0,
    risk_aversion: float | None = None,
    probabilities: Any = None,
    lower: Any = 0.0,
    upper: Any = math.inf,
    groups: Groups | None = None,
    frontier: int = 0,
    holds: str = "returns",
    time_limit: float | None = None,
) -> MeanVariancePortfolio:
    """The least variance; or with `max_risk`, the greatest mean; or the best for another `goal`.

    `returns` has a row for each scenario and a column for each asset. Their variance is the population's, by their
    `probabilities`. Or give the assets' `means` and their `covariance` matrix. The risk is the standard deviation.

    `goal` is "variance", "mean", "sharpe" for (mean - `riskless_rate`) / risk, or a utility with its `risk_aversion` a:
    "quadratic" is mean - a·variance/2, "exponential" is -exp(-a·r), "logarithmic" is log(1 + r), and "power" is
    (1 + r)^(1 - a) / (1 - a).

    The weights add up to 1, lie between `lower` and `upper`, keep to the `groups`, and give a mean of at least
    `min_mean` and a risk of at most `max_risk`. `frontier` is a number of points. `holds` and `time_limit` are as in
    `cvar_portfolio`.

    Returns what `cvar_portfolio` does, with `sharpe_ratio`, `certainty_equivalent` and the frontier's `corners`. A
    covariance matrix that is not positive semidefinite raises ModelError, which names the assets at fault.
    """
    clock, table = Countdown(time_limit), None if returns is None else returns_table(returns, holds)
    wanted = goal_of(goal, min_mean, max_risk, riskless_rate, risk_aversion)
    model = MeanVarianceModel(table, wanted, means, covariance, probabilities, lower, upper, groups, frontier)
    return model.solve(time_limit=clock.left)


@_with_notes
def scenario_cover(
    prices: Any,
    payoffs: Any,
    requirement: Any,
    *,
    shortfall_share: float | None = None,
    probabilities: Any = None,
    time_limit: float | None = None,
) -> Cover:
    """With `shortfall_share`, the expected shortfall may be that share of the expected requirement.

    `payoffs` has a row for each scenario and a column for each asset, whose cost is in `prices`. `requirement` and
    `probabilities` go by scenario. `time_limit` is in seconds. Returns the cheapest holdings that meet the requirement.
    """
    clock = Countdown(time_limit)
    return CoverModel(prices, scenario_table("payoffs", payoffs), requirement, shortfall_share, probabilities).solve(
        time_limit=clock.left
    )


@_with_notes
def currency_arbitrage(
    rates: Any, asks: Any = None, *, threshold: float = USUAL_THRESHOLD, time_limit: float | None = None
) -> CurrencyArbitrage:
    """`rates[i][j]` is what selling 1 of i brings in j, and `asks[i][j]` what buying 1 of i costs in j. NaN is a gap.

    A round trip counts only if it gains more than `threshold` for each of its trades. Returns the best one, if any.
    """
    clock = Countdown(time_limit)
    return ArbitrageModel(rates, asks, threshold).solve(time_limit=clock.left)


@_with_notes
def state_prices(
    prices: Any, payoffs: Any, *, numeraire: Hashable | None = None, time_limit: float | None = None
) -> StatePrices:
    """The state prices whose smallest is largest, or else an arbitrage. `numeraire` is an asset's label or position.

    `payoffs` has a row for each scenario and a column for each asset, whose cost is in `prices`. `time_limit` is in
    seconds.
    """
    clock = Countdown(time_limit)
    return StatePriceModel(prices, scenario_table("payoffs", payoffs), numeraire).solve(time_limit=clock.left)


@_with_notes
def price_bounds(prices: Any, payoffs: Any, new_payoff: Any, *, time_limit: float | None = None) -> PriceBounds:
    """Raises ModelError if the assets' own prices allow an arbitrage.

    `payoffs` has a row for each scenario and a column for each asset, whose cost is in `prices`. `new_payoff` goes by
    scenario. `time_limit` is in seconds. Returns its lowest and highest price, each with the hedge that enforces it.
    """
    clock = Countdown(time_limit)
    return BoundsModel(prices, scenario_table("payoffs", payoffs), new_payoff).solve(time_limit=clock.left)


@_with_notes
def replicate(payoffs: Any, target: Any, *, time_limit: float | None = None) -> Replication:
    """The solution of payoffs·x = target of least ℓ1 norm. Infeasible if no portfolio matches the target.

    `payoffs` has a row for each scenario and a column for each asset, and `target` goes by scenario. `time_limit` is in
    seconds. Returns the holdings x.
    """
    clock = Countdown(time_limit)
    return ReplicationModel(scenario_table("payoffs", payoffs), target).solve(time_limit=clock.left)
