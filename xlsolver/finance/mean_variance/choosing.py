"""The best portfolio for a goal that depends on the mean and the variance alone. It lies on the frontier."""

import math

import numpy as np

from xlsolver.finance.mean_variance.frontier import EfficientFrontier
from xlsolver.finance.mean_variance.goals import Aim, Choice, Goal, NoPortfolio
from xlsolver.finance.mean_variance.market import Market
from xlsolver.program import Status

_ROUNDING = 1e-10
NO_END = "The goal improves without end as short sales grow. Give each asset a minimum weight, or set a greatest risk."


def allowed_means(market: Market, frontier: EfficientFrontier, goal: Goal) -> tuple[float, float]:
    """The part of the frontier that keeps to the floor and the ceiling."""
    low, high, slack = frontier.lowest, frontier.highest, _ROUNDING * float(np.abs(market.means).max())
    if goal.floor is not None:
        if goal.floor > high + slack:
            raise NoPortfolio(
                Status.INFEASIBLE,
                f"The greatest mean within the limits is {high:.4%}. Lower the least mean, or loosen a limit.",
            )
        low = min(max(low, goal.floor), high)
    if goal.ceiling is not None:
        if (least := market.risk(frontier.weights_at(low))) > goal.ceiling * (1 + _ROUNDING):
            raise NoPortfolio(
                Status.INFEASIBLE,
                f"The least risk within the limits is {least:.4%}. Raise the greatest risk, or loosen a limit.",
            )
        high = max(frontier.mean_at(goal.ceiling), low)
    return low, high


def on_the_frontier(market: Market, frontier: EfficientFrontier, goal: Goal) -> Choice:
    low, high = allowed_means(market, frontier, goal)
    if goal.aim is Aim.SHARPE:
        mean = _tangency(market, frontier, goal.riskless_rate, low, high)
    elif goal.aim.is_utility:
        mean = frontier.summit(lambda _mean, _variance, slope: 1 - goal.aversion * slope / 2, low, high)
    else:
        mean = low if goal.aim is Aim.VARIANCE else high
    if mean == math.inf:
        raise NoPortfolio(Status.UNBOUNDED, NO_END)
    weights = frontier.weights_at(mean)
    objective, by_mean, by_variance, unit = _value(goal, float(market.means @ weights), risk := market.risk(weights))
    risk_price = 0.0
    if mean == high < frontier.highest and by_mean:
        if (slope := frontier.slope_at(mean)) and mean > frontier.lowest:
            cost = max(by_mean / slope + by_variance, 0.0)
            by_variance, risk_price = by_variance - cost, 2 * risk * cost
        else:
            # The ceiling allows only the least risk, where the frontier rises too steeply to give it a price.
            by_mean, by_variance, unit, risk_price = 0.0, -1.0, math.nan, math.nan
    gradient = by_mean * market.means + 2 * by_variance * market.covariance @ weights
    risks = np.abs(market.covariance) @ (np.abs(weights) + 1e-6)
    return Choice(
        weights,
        objective,
        gradient,
        float((by_mean * np.abs(market.means) - 2 * by_variance * risks).max()),
        risk_price,
        unit,
    )


def _value(goal: Goal, mean: float, risk: float) -> tuple[float, float, float, float]:
    """The objective; its rates of gain in the mean and in the variance; and the unit of those rates."""
    if goal.aim is Aim.VARIANCE:
        return risk, 0.0, -1.0, 1 / (2 * risk) if risk else math.nan
    if goal.aim is Aim.MEAN:
        return mean, 1.0, 0.0, 1.0
    if goal.aim is Aim.SHARPE:
        ratio = (mean - goal.riskless_rate) / risk
        return ratio, 1 / risk, -ratio / (2 * risk**2), 1.0
    return mean - goal.aversion * risk**2 / 2, 1.0, -goal.aversion / 2, 1.0


def _tangency(market: Market, frontier: EfficientFrontier, rate: float, low: float, high: float) -> float:
    """Where mixes with a riskless asset share the greatest ratio, the one with the greatest mean."""
    slack = _ROUNDING * float(np.abs(market.means).max())
    if high <= rate + slack:
        raise NoPortfolio(
            Status.INFEASIBLE,
            f"No portfolio within the limits has a mean above the riskless rate, {rate:.4%}. Give that rate for the "
            "same period as the returns.",
        )
    if low > rate + slack and not market.risk(frontier.weights_at(low)):
        raise NoPortfolio(
            Status.UNBOUNDED,
            f"A portfolio with no risk returns {low:.4%}, more than the riskless rate, so the Sharpe ratio has no "
            "limit. Set the riskless rate to that, or take out the riskless asset. With fewer scenarios than assets, "
            "add scenarios.",
        )

    def incline(mean: float, variance: float, slope: float) -> float:
        gain = 2 * variance - (mean - rate) * slope
        return gain if abs(gain) > 1e-8 * variance and variance > 0 else 0.0

    if (mean := frontier.summit(incline, low, high)) < math.inf:
        return mean
    far = frontier.far_mean(low)
    variance = market.risk(frontier.weights_at(far)) ** 2
    return far if variance and not incline(far, variance, frontier.slope_at(far)) else mean
