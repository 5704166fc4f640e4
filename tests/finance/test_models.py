"""Each model against an answer found another way."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

import xlsolver
from benchmarks.families import returns
from tests.support.data import TEXTBOOK
from xlsolver import finance

SEEDS = range(5)


def chances(seed, count):
    return np.random.default_rng(seed).dirichlet(np.ones(count))


def test_the_textbook_cover():
    problem, expected = TEXTBOOK["scenario-cover"].values()
    cover = finance.scenario_cover(problem["c"], problem["A"], problem["b"])
    assert cover.cost == pytest.approx(12.5)
    assert cover.marginal_costs == pytest.approx(expected["duals"])
    assert cover.implied_prices == pytest.approx(problem["c"] - expected["reduced_costs"])


@pytest.mark.parametrize("seed", SEEDS)
def test_cover_with_a_shortfall(seed):
    payoffs, odds, prices, need = np.exp(returns(6, 30, seed)), chances(seed, 30), np.ones(6), np.linspace(90, 110, 30)
    cover = finance.scenario_cover(prices, payoffs, need, shortfall_share=0.01, probabilities=odds)
    rows = np.block([[-payoffs, -np.eye(30)], [np.zeros(6), odds]])
    assert cover.cost == pytest.approx(linprog(np.r_[prices, np.zeros(30)], rows, np.r_[-need, 0.01 * odds @ need]).fun)
    assert cover.expected_shortfall == pytest.approx(0.01 * odds @ need)
    more = finance.scenario_cover(
        prices, payoffs, need + 1e-4 * (np.arange(30) == 29), shortfall_share=0.01, probabilities=odds
    )
    assert (more.cost - cover.cost) / 1e-4 == pytest.approx(cover.marginal_costs[29], abs=1e-6)


def test_a_tail_that_is_no_whole_number_of_scenarios():
    assert finance.var_and_cvar(range(1, 11), 0.75) == pytest.approx((8, (10 + 9 + 0.5 * 8) / 2.5))
    assert finance.var_and_cvar(range(1, 11), 0.8) == pytest.approx((8, 9.5))
    assert finance.var_and_cvar([100, 0, 10, 999], 0.9, [0.04, 0.8, 0.16, 0]) == pytest.approx((10, 46))


@pytest.mark.parametrize("seed", SEEDS)
def test_cvar_is_the_mean_of_the_worst_outcomes(seed):
    random = np.random.default_rng(seed)
    losses, counts = random.normal(size=9), random.multinomial(1000, chances(seed, 9))
    worst = np.sort(np.repeat(losses, counts))[-37:]
    assert finance.var_and_cvar(losses, 0.963, counts / 1000).cvar == pytest.approx(worst.mean())


def least_risk(sample, odds, level, mean):
    """With at most 40% in an asset, and at least 30% in the first three."""
    count, assets = sample.shape
    means, ones = odds @ sample, np.eye(count)
    if level:
        cost, rows = np.r_[np.zeros(assets), 1, odds / (1 - level)], np.c_[-sample, -np.ones(count), -ones]
    else:
        cost, centred = np.r_[np.zeros(assets + 1), odds], np.c_[sample - means, np.zeros(count)]
        rows = np.r_[np.c_[centred, -ones], np.c_[-centred, -ones]]
    limits = np.c_[[-means, -1.0 * (np.arange(assets) < 3), np.ones(assets)], np.zeros((3, count + 1))]
    bounds = [(0, 0.4)] * assets + [(None, None)] + [(0, None)] * count
    return linprog(cost, np.r_[rows, limits[:2]], np.r_[np.zeros(len(rows)), -mean, -0.3], limits[2:], [1], bounds).fun


@pytest.mark.parametrize(("seed", "level"), list(itertools.product(SEEDS, [0.93, None])))
def test_portfolios_and_frontiers(seed, level):
    sample, odds = returns(8, 150, seed), chances(seed, 150)
    limits = {"probabilities": odds, "upper": 0.4, "groups": {"First": ([0, 1, 2], 0.3, None)}}

    def solve(**more):
        return (
            finance.cvar_portfolio(sample, level, **limits, **more)
            if level
            else finance.mad_portfolio(sample, **limits, **more)
        )

    means, risks, weights = solve(frontier=5).frontier
    assert risks == pytest.approx([least_risk(sample, odds, level, mean - 1e-13) for mean in means])
    assert weights.sum(axis=1) == pytest.approx(1)
    assert solve(min_mean=means[-1] + 1e-6).status == "infeasible"
    middle = solve(min_mean=means[2])
    assert (middle.risk, middle.solution.objective) == pytest.approx((risks[2], risks[2]))
    assert solve(max_risk=risks[2]).mean == pytest.approx(means[2])
    assert (solve(min_mean=means[2] + 1e-9).risk - middle.risk) / 1e-9 == pytest.approx(
        middle.limit_prices["Least mean"], rel=1e-4
    )


def fair_rates(seed, count=7):
    values = np.exp(np.random.default_rng(seed).normal(0, 2, count))
    return values[:, None] / values


@pytest.mark.parametrize("seed", SEEDS)
def test_a_planted_cycle_that_avoids_the_first_currency(seed):
    rates = fair_rates(seed) * np.where(np.eye(7), 1, 0.995)
    for sold, bought in (2, 5), (5, 3), (3, 2):
        rates[sold, bought] *= 1.001 / 0.995
    rates[0, 4] = rates[6, 1] = np.nan
    found = finance.currency_arbitrage(rates)
    assert [trade.sell for trade in found.trades] == ["Currency 3", "Currency 6", "Currency 4"]
    assert found.gain == pytest.approx(1.001**3 - 1)
    assert not finance.currency_arbitrage(rates, threshold=0.0011).found


@pytest.mark.parametrize("seed", SEEDS)
def test_rounding_and_spreads_are_no_arbitrage(seed):
    fair = fair_rates(seed)
    rounded = np.vectorize(lambda rate: float(f"{rate:.5g}"))(fair)
    found = finance.currency_arbitrage(rounded)
    assert (found.found, found.gain) == (False, 0)
    assert (rounded * found.values / found.values[:, None] <= 1.0001 + 1e-9).all()
    assert finance.currency_arbitrage(rounded, threshold=0).found
    assert not finance.currency_arbitrage(fair, threshold=0).found
    quoted = np.where(np.triu(np.ones((7, 7)), 1), fair, np.nan)
    bids, asks = quoted * 0.999, quoted * 1.001
    assert not finance.currency_arbitrage(bids, asks).found
    asks[1, 2] = bids[1, 2] / 1.05
    assert finance.currency_arbitrage(bids, asks).gain == pytest.approx(0.05)


BINOMIAL = [1, 100], [[1.05, 120], [1.05, 90]]


def test_a_binomial_market():
    found = finance.state_prices(*BINOMIAL)
    assert (found.arbitrage, found.complete) == (None, True)
    assert found.probabilities == pytest.approx([0.5, 0.5])
    assert finance.state_prices(*BINOMIAL, numeraire=1).probabilities == pytest.approx([4 / 7, 3 / 7])
    bounds = finance.price_bounds(*BINOMIAL, [20, 0])
    assert (bounds.lowest, bounds.highest) == pytest.approx((10 / 1.05, 10 / 1.05))
    assert bounds.highest_hedge == pytest.approx([-60 / 1.05, 2 / 3])


def test_an_incomplete_market():
    prices, payoffs, call = [1, 100], np.array([[1, 80], [1, 100], [1, 120]]), [0, 0, 20]
    found = finance.state_prices(prices, payoffs)
    assert (found.complete, found.state_prices.tolist()) == (False, pytest.approx([1 / 3] * 3))
    bounds = finance.price_bounds(prices, payoffs, call)
    assert (bounds.lowest, bounds.highest) == pytest.approx((0, 10))
    assert (payoffs @ bounds.lowest_hedge <= np.add(call, 1e-9)).all()
    assert (payoffs @ bounds.highest_hedge >= np.subtract(call, 1e-9)).all()


def test_a_market_with_nothing_that_always_pays():
    assert finance.state_prices([0], [[1], [-1]]).state_prices.min() > 0
    assert finance.price_bounds([1], [[2], [0]], [1, 1])[1:3] == (pytest.approx(0.5), math.inf)


@pytest.mark.parametrize(
    ("prices", "payoffs", "kind"),
    [
        ([1, 80], BINOMIAL[1], "A"),
        ([1, 90 / 1.05], BINOMIAL[1], "B"),
        ([1, 3], [[1, 2], [1, 2]], "A"),
        ([1e9, 0], [[1e9, 1e-3], [1e9, 0]], "B"),
    ],
)
def test_arbitrages(prices, payoffs, kind):
    found = finance.state_prices(prices, payoffs)
    cost, later = np.dot(prices, found.holdings), np.dot(payoffs, found.holdings)
    assert (found.status, found.arbitrage) == ("optimal", kind)
    assert later.min() >= -1e-9
    assert cost < -1e-6 if kind == "A" else (abs(cost) < 1e-9 and later.max() > 1e-6)
    with pytest.raises(xlsolver.ModelError, match="already allow an arbitrage"):
        finance.price_bounds(prices, payoffs, [1, 0])


@pytest.mark.parametrize("seed", SEEDS)
def test_a_planted_sparse_vector(seed):
    random, planted = np.random.default_rng(seed), np.zeros(60)
    payoffs, planted[random.choice(60, 3, replace=False)] = random.normal(size=(25, 60)), [2, -1, 0.5]
    found = finance.replicate(payoffs, payoffs @ planted)
    assert found.holdings == pytest.approx(planted, abs=1e-9)
    assert found.total_holding == pytest.approx(3.5)


def test_pandas_labels_are_kept_and_matched():
    payoffs = pd.DataFrame(BINOMIAL[1], ["Up", "Down"], ["Bond", "Share"])
    bounds = finance.price_bounds(pd.Series({"Share": 100, "Bond": 1}), payoffs, pd.Series({"Down": 10, "Up": 0}))
    assert (bounds.assets, bounds.highest) == (["Bond", "Share"], pytest.approx(5 / 1.05))
    payoffs.loc["Down", "Share"] = np.nan
    with pytest.raises(xlsolver.ModelError, match=r"returns\[Down, Share\] is missing"):
        finance.cvar_portfolio(payoffs)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ({"level": 95}, "confidence level below 100%"),
        ({"probabilities": [0.5, 0.4]}, "add up to 0.9"),
        ({"probabilities": [1.5, -0.5]}, r"probabilities\[1\] holds -0.5"),
        ({"lower": 0.6, "upper": [0.5, 1]}, "above the asset's greatest weight"),
        ({"upper": [1, 1, 1]}, "3 values, for 2 assets"),
        ({"groups": {"A": (["Gold"], 0, 1)}}, "which is no asset"),
    ],
)
def test_bad_arguments(arguments, expected):
    with pytest.raises(xlsolver.ModelError, match=expected):
        finance.cvar_portfolio(BINOMIAL[1], **arguments)
