import math

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.optimize import minimize

import xlsolver
from xlsolver.finance import mean_variance_portfolio
from xlsolver.finance.mean_variance import portfolio

MEANS = pd.Series({"Bonds": 0.03, "Credit": 0.05, "Shares": 0.08, "Property": 0.06})
SPREADS = np.array([0.04, 0.08, 0.18, 0.13])
CORRELATIONS = np.array([[1, 0.5, 0.1, 0.2], [0.5, 1, 0.4, 0.3], [0.1, 0.4, 1, 0.6], [0.2, 0.3, 0.6, 1]])
COVARIANCE = pd.DataFrame(CORRELATIONS * np.outer(SPREADS, SPREADS), MEANS.index, MEANS.index)
MOMENTS = {"means": MEANS, "covariance": COVARIANCE}


def scenarios(random, count, assets):
    factors = random.standard_t(5, (count, 2)) @ random.normal(0.01, 0.01, (2, assets))
    return factors + random.normal(
        random.uniform(0, 0.02, assets), random.uniform(0.002, 0.05, assets), (count, assets)
    )


def awkward_problem(seed):
    """With riskless, duplicate and fixed assets, equal means, few scenarios, short sales and limits that coincide."""
    random = np.random.default_rng(seed)
    assets = int(random.integers(4, 16))
    returns = scenarios(random, int(random.choice([3, assets, 40])), assets)
    if random.random() < 0.3:
        returns[:, 0] = 0.002
    if random.random() < 0.3:
        returns[:, 1] = returns[:, 2] + random.choice([0, 0.001])
    if random.random() < 0.3:
        returns += returns.mean(0).round(2) - returns.mean(0)
    lower, upper = np.full(assets, random.choice([0, 0, -0.25])), np.full(assets, random.choice([0.5, 1, 2 / assets]))
    if random.random() < 0.2:
        lower[-1] = upper[-1] = 0.05
    half = list(range(assets // 2))
    groups = {"A": (half, 0.25, 0.5), "B": (list(range(assets // 2, assets)), 0.5, None), "C": ([0, 3], 0.25, 0.25)}
    return returns, {"lower": lower, "upper": upper, "groups": dict(list(groups.items())[: random.integers(4)])}


def by_clarabel(returns, limits, aversion=0.0, reward=0.0, min_mean=None):
    """The least of aversion · variance / 2 - reward · mean."""
    clarabel = pytest.importorskip("clarabel")
    count, means, covariance = returns.shape[1], returns.mean(0), np.cov(returns.T, ddof=0)
    rows, sides = [np.ones(count), *np.eye(count), *-np.eye(count)], [1, *limits["upper"], *-limits["lower"]]
    members = [(np.isin(range(count), assets) * 1.0, *ends) for assets, *ends in limits["groups"].values()]
    for row, least, most in [*members, (means, min_mean, None)]:
        for sign, side in (-1, least), (1, most):
            if side is not None:
                rows, sides = [*rows, sign * row], [*sides, sign * side]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.tol_gap_abs, settings.tol_gap_rel, settings.tol_feas = False, 1e-12, 1e-12, 1e-12
    cones = [clarabel.ZeroConeT(1), clarabel.NonnegativeConeT(len(rows) - 1)]
    hessian, matrix = sparse.csc_matrix(np.triu(aversion * covariance)), sparse.csc_matrix(np.array(rows))
    return (
        clarabel.DefaultSolver(hessian, -reward * means, matrix, np.array(sides, float), cones, settings)
        .solve()
        .obj_val
    )


def test_the_frontier_without_limits_is_the_closed_form():
    inverse, ones, means = np.linalg.inv(COVARIANCE), np.ones(4), MEANS.to_numpy()
    a, b, c = ones @ inverse @ ones, ones @ inverse @ means, means @ inverse @ means
    found = mean_variance_portfolio(**MOMENTS, lower=-math.inf, frontier=9)
    assert found.weights == pytest.approx(inverse @ ones / a)
    line = found.frontier.means
    assert (line[0], line[-1]) == pytest.approx((b / a, 0.08))
    assert found.frontier.risks**2 == pytest.approx((a * line**2 - 2 * b * line + c) / (a * c - b**2), rel=1e-12)
    assert len(found.corners.means) == 1
    best = mean_variance_portfolio(**MOMENTS, lower=-math.inf, goal="Sharpe", riskless_rate=0.02)
    assert best.weights == pytest.approx(inverse @ (means - 0.02) / (b - 0.02 * a))
    assert best.sharpe_ratio == pytest.approx(math.sqrt(c - 0.04 * b + 0.0004 * a))
    liked = mean_variance_portfolio(**MOMENTS, lower=-math.inf, goal="exponential", risk_aversion=4)
    assert liked.weights == pytest.approx(inverse @ (means - (b - 4) / a) / 4)
    assert liked.certainty_equivalent == pytest.approx(liked.mean - 2 * liked.risk**2)
    assert "normal returns" in liked.notes[0].text


@pytest.mark.parametrize("seed", range(40))
def test_awkward_problems_agree_with_clarabel(seed):
    returns, limits = awkward_problem(seed)
    least = mean_variance_portfolio(returns, **limits, frontier=5)
    assert least.status == "optimal"
    assert least.risk**2 == pytest.approx(by_clarabel(returns, limits, 2), abs=1e-10)
    assert least.frontier.means[-1] == pytest.approx(-by_clarabel(returns, limits, reward=1), abs=1e-9)
    for mean, risk in zip(least.frontier.means[1:-1], least.frontier.risks[1:-1], strict=True):
        assert risk**2 == pytest.approx(by_clarabel(returns, limits, 2, min_mean=mean - 1e-13), abs=1e-9)
        assert mean_variance_portfolio(returns, **limits, min_mean=mean).risk == pytest.approx(risk, abs=1e-9)
        assert mean_variance_portfolio(returns, **limits, max_risk=risk).mean == pytest.approx(mean, abs=1e-8)
    liked = mean_variance_portfolio(returns, **limits, goal="quadratic", risk_aversion=20)
    assert liked.certainty_equivalent == pytest.approx(-by_clarabel(returns, limits, 20, 1), abs=1e-9)
    best = mean_variance_portfolio(returns, **limits, goal="sharpe", riskless_rate=-0.05, frontier=200)
    if least.risk:
        assert best.sharpe_ratio >= ((best.frontier.means + 0.05) / best.frontier.risks).max() * (1 - 1e-9)
    else:
        assert best.status == "unbounded"


def test_assets_enter_and_leave_only_at_the_corners():
    found = mean_variance_portfolio(**MOMENTS, frontier=50)
    corners, points = found.corners, found.frontier
    between = np.array([np.interp(points.means, corners.means, column) for column in corners.weights.T]).T
    assert between == pytest.approx(points.weights, abs=1e-12)
    held = [tuple(middle > 0) for middle in corners.weights[1:] + corners.weights[:-1]]
    assert len(set(held)) == len(held) >= 3
    assert corners.weights[-1].tolist() == [0, 0, 1, 0]


UTILITIES = {
    "exponential": (8, lambda r: -np.exp(-8 * r)),
    "logarithmic": (None, np.log1p),
    "power": (6, lambda r: (1 + r) ** -5 / -5),
}


@pytest.mark.parametrize("limit", [{}, {"min_mean": 0.073}, {"max_risk": 0.055}])
@pytest.mark.parametrize("goal", UTILITIES)
def test_expected_utility_over_the_scenarios(goal, limit):
    random, (aversion, utility) = np.random.default_rng(3), UTILITIES[goal]
    returns, chances = 3 * scenarios(random, 60, 6), random.dirichlet(np.full(60, 5))
    found = mean_variance_portfolio(
        returns, goal=goal, risk_aversion=aversion, probabilities=chances, lower=-0.2, **limit
    )
    assert utility(found.certainty_equivalent) == pytest.approx(chances @ utility(returns @ found.weights))
    covariance = np.cov(returns.T, aweights=chances, ddof=0)
    rows = [
        {"type": "eq", "fun": lambda w: w.sum() - 1},
        {"type": "ineq", "fun": lambda w: chances @ returns @ w - limit.get("min_mean", -1)},
        {"type": "ineq", "fun": lambda w: limit.get("max_risk", 9) - math.sqrt(w @ covariance @ w)},
    ]
    peer = minimize(
        lambda w: -chances @ utility(returns @ w),
        np.full(6, 1 / 6),
        bounds=[(-0.2, 2)] * 6,
        constraints=rows,
        tol=1e-14,
    )
    assert found.weights == pytest.approx(peer.x, abs=1e-4)


def test_logarithmic_utility_makes_the_kelly_bet():
    found = mean_variance_portfolio([[0, 1], [0, -1]], probabilities=[0.6, 0.4], goal="log")
    assert found.weights == pytest.approx([0.8, 0.2])
    assert mean_variance_portfolio([[-1, -1], [1, 2]], goal="log").status == "infeasible"


def test_a_ruinous_least_variance_does_not_stop_logarithmic_utility():
    returns, chances = [[0.1, 0.9], [0.1, -0.5], [-1.2, 0.1]], [0.5, 0.499, 0.001]
    found = mean_variance_portfolio(returns, probabilities=chances, goal="log")
    shares = np.linspace(0, 0.84, 8401)
    assert found.weights[0] == pytest.approx(
        shares[np.argmax(chances @ np.log1p(returns @ np.array([shares, 1 - shares])))], abs=1e-4
    )


@pytest.mark.parametrize(
    ("goal", "limit"),
    [
        ({}, "min_mean"),
        ({}, "max_risk"),
        ({"goal": "sharpe", "riskless_rate": -0.1}, "min_mean"),
        ({"goal": "power", "risk_aversion": 2}, "max_risk"),
    ],
)
def test_marginal_effects_are_what_solving_again_gives(goal, limit):
    returns = scenarios(np.random.default_rng(1), 50, 6)
    line = mean_variance_portfolio(returns, upper=0.35, groups={"G": ([0, 1], 0.45, None)}, frontier=6).frontier
    name, level = (
        ("Least mean", line.means[4:] @ [0.1, 0.9]) if limit == "min_mean" else ("Greatest risk", line.risks[3])
    )

    def solve(more=0.0, group=0.0, upper=0.35):
        return mean_variance_portfolio(
            returns, **goal, **{limit: level + more}, upper=upper, groups={"G": ([0, 1], 0.45 + group, None)}
        )

    def rate(**change):
        return pytest.approx((solve(**change).solution.objective - found.solution.objective) / 1e-8, rel=1e-3, abs=1e-5)

    found = solve()
    assert found.limit_prices == {"G minimum": rate(group=1e-8), name: rate(more=1e-8)}
    assert found.limit_prices[name]
    assert found.weight_prices[found.weights == 0.35].sum() == rate(upper=0.35 + 1e-8)


def test_the_variance_is_the_populations():
    assert mean_variance_portfolio([[0.01], [0.03]]).risk == pytest.approx(0.01)


@pytest.mark.parametrize("lower", [0, -math.inf])
def test_a_riskless_asset(lower):
    returns = np.column_stack([np.full(40, 0.001), scenarios(np.random.default_rng(0), 40, 4)])
    least = mean_variance_portfolio(returns, lower=lower)
    assert (least.risk, least.weights[0]) == (0, pytest.approx(1))
    ratios = [
        mean_variance_portfolio(part, goal="sharpe", riskless_rate=0.001, lower=lower)
        for part in (returns, returns[:, 1:])
    ]
    assert ratios[0].sharpe_ratio == pytest.approx(ratios[1].sharpe_ratio)
    assert "riskless rate" in mean_variance_portfolio(returns, goal="sharpe", lower=lower).solution.message


def test_an_arbitrage_among_short_sales():
    returns = scenarios(np.random.default_rng(0), 4, 8)
    found = mean_variance_portfolio(returns, lower=-math.inf, min_mean=0.5)
    assert (found.mean, found.risk) == (pytest.approx(0.5), 0)
    for goal in {"max_risk": 0.1}, {"goal": "quadratic", "risk_aversion": 3}, {"goal": "log"}:
        assert mean_variance_portfolio(returns, lower=-math.inf, **goal).status == "unbounded"


@pytest.mark.parametrize(
    ("limits", "status", "message"),
    [
        ({"min_mean": 0.09}, "infeasible", "greatest mean within the limits is 8.0000%"),
        ({"max_risk": 0.01}, "infeasible", "least risk within"),
        ({"upper": 0.2}, "infeasible", ""),
        ({"goal": "sharpe", "riskless_rate": 0.08}, "infeasible", "above the riskless rate"),
        ({"goal": "sharpe", "riskless_rate": 0.05, "lower": -math.inf}, "unbounded", "short sales"),
        ({"time_limit": 0}, "stopped", "time limit"),
    ],
)
def test_no_portfolio(limits, status, message):
    found = mean_variance_portfolio(**MOMENTS, **limits)
    assert (found.status, np.isnan([*found.weights, found.mean, found.risk]).all()) == (status, True)
    assert message in found.solution.message


def test_a_wrong_answer_fails_its_check(monkeypatch):
    monkeypatch.setattr(portfolio.EfficientFrontier, "weights_at", lambda *_: np.full(4, 0.25))
    assert mean_variance_portfolio(**MOMENTS).status == "error"


def test_labels_line_up_and_one_triangle_is_enough():
    shuffled = COVARIANCE.where(np.tri(4, dtype=bool)).iloc[::-1]
    found = mean_variance_portfolio(means=MEANS.iloc[[2, 0, 3, 1]], covariance=shuffled, min_mean=0.06)
    assert found.weights == pytest.approx(mean_variance_portfolio(**MOMENTS, min_mean=0.06).weights)
    assert found.assets == list(MEANS.index)


@pytest.mark.parametrize(
    ("correlations", "expected"),
    [
        ({(0, 1): 0.9, (1, 3): 0.9, (0, 3): -0.5}, "mix of Bonds, Credit and Property would"),
        ({(1, 2): 1.2}, r"mix of Credit and Shares would.*covariance\[Shares, Credit\]"),
        ({(0, 0): -1}, r"covariance\[Bonds, Bonds\].*cannot be negative"),
        ({(1, 1): 0, (1, 2): 0.1}, "mix of Credit and Shares would"),
    ],
)
def test_an_impossible_matrix_is_refused_with_the_assets_at_fault(correlations, expected):
    matrix = np.eye(4)
    for (row, column), value in correlations.items():
        matrix[row, column] = matrix[column, row] = value
    with pytest.raises(xlsolver.ModelError, match=expected):
        mean_variance_portfolio(means=MEANS, covariance=pd.DataFrame(matrix / 100, MEANS.index, MEANS.index))


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"covariance": COVARIANCE + np.eye(4, k=1) / 1000}, "make them equal"),
        ({"covariance": COVARIANCE.iloc[:3]}, "not square"),
        ({"means": [0.05]}, "for 4 assets"),
        ({"returns": np.eye(4)}, "either returns"),
        ({"goal": "greatest variance"}, "Give least variance"),
        ({"goal": "power"}, "needs a risk aversion"),
        ({"risk_aversion": 3}, "plays no part"),
        ({"goal": "quadratic", "risk_aversion": -1}, "above 0"),
    ],
)
def test_bad_arguments(change, expected):
    with pytest.raises(xlsolver.ModelError, match=expected):
        mean_variance_portfolio(**MOMENTS | change)


@pytest.mark.parametrize(("count", "lower"), [(120, 0), pytest.param(1000, -0.01, marks=pytest.mark.slow)])
def test_five_hundred_assets(count, lower):
    returns = scenarios(np.random.default_rng(5), count, 500)
    limits = {"lower": np.full(500, lower), "upper": np.full(500, 0.02), "groups": {"A": (range(100), 0.3, 0.4)}}
    found = mean_variance_portfolio(returns, **limits, min_mean=0.016)
    assert found.risk**2 == pytest.approx(by_clarabel(returns, limits, 2, min_mean=0.016), rel=1e-5)
