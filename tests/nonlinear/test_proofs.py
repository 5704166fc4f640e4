"""Models whose structure allows a proof, against closed forms."""

import itertools
import sys

import numpy as np
import pytest

from tests.support.nonlinear_books import FREE, Market, result, solved


def kind(solution):
    return solution.status, solution.verdict.kind


@pytest.mark.parametrize(("unit", "budget"), [(1, 1), (1e-4, 1), (100, 1), (1, 1e9), (1e-3, 1e-3)])
@pytest.mark.parametrize("start", [None, 0.3, -1e6])
def test_least_variance_in_any_units(unit, budget, start):
    market = Market(6, unit=unit)
    found = solved(f"={market.variance}", [start] * 6, f"=SUM(A1:A6) = {budget}", cells=market.cells, neg=FREE)
    weights = np.linalg.solve(market.covariance, np.ones(6))
    assert kind(found) == ("optimal", "convex quadratic")
    assert found.x == pytest.approx(budget * weights / weights.sum(), rel=1e-8)
    assert found.duals == pytest.approx([2 * budget / weights.sum()], rel=1e-7)


@pytest.mark.parametrize("start", [None, 5.0])
def test_the_greatest_sharpe_ratio_is_the_tangency_portfolios(start):
    market = Market(5)
    found = solved(f"=({market.mean}-0.02)/E1", [start] * 5, market.budget, goal="max", cells=market.cells, neg=FREE)
    weights = np.linalg.solve(market.covariance, market.means - 0.02)
    assert kind(found) == ("optimal", "ratio")
    assert found.x == pytest.approx(weights / weights.sum(), rel=1e-7)


def test_a_ratio_that_is_best_only_in_the_limit_is_not_called_optimal():
    market = Market(4)
    found = result(f"=({market.mean}-0.02)/E1", [0.25] * 4, goal="max", cells=market.cells, neg=FREE)
    assert found.status == "local"
    assert "only as the variables grow without end" in found.notes[0].text


def test_a_ratio_with_no_gain_to_be_had_is_still_solved():
    market = Market(3)
    found = solved(f"=({market.mean}-0.5)/E1", [None] * 3, market.budget, goal="max", cells=market.cells)
    assert found.objective == pytest.approx(((market.means - 0.5) / np.sqrt(np.diag(market.covariance))).max())


def test_a_divisor_that_may_be_negative_allows_no_proof():
    found = solved("=(A1^2+1)/(A2-1)", [1, 2], "A1 <= 3", "A2 <= 3", "=(A2-1)^2 >= 0.25")
    assert (found.status, found.objective) == ("local", pytest.approx(-20))


@pytest.mark.parametrize("relation", ["<=", "="])
def test_a_limit_on_risk_and_its_multiplier(relation):
    market = Market(5)

    def best(limit):
        return solved(
            f"={market.mean}", [None] * 5, market.budget, f"E1 {relation} {limit}", goal="max", cells=market.cells
        )

    found = best(0.14)
    assert (found.status, found.activity[1]) == ("optimal", pytest.approx(0.14, rel=1e-12))
    assert found.duals[1] == pytest.approx((best(0.14001).objective - best(0.13999).objective) / 2e-5, rel=1e-5)


def test_reduced_gradients_are_the_gain_from_easing_a_bound():
    def best(cap):
        return solved("=(A1-3)^2+(A2-A1)^2+(A2+2)^2", [0, 0], f"A1 <= {cap}")

    assert best(1).x.tolist() == [1, 0]
    assert best(1).reduced_costs == pytest.approx([(best(1.001).objective - best(0.999).objective) / 0.002, 2])


@pytest.mark.parametrize(
    ("objective", "goal", "constraints", "best"),
    [
        ("=2*LN(A1)+LN(A2)", "max", ["=A1+A2 <= 3000"], 2 * np.log(2000) + np.log(1000)),
        ("=EXP(A1)+EXP(A2)", "min", ["=A1+A2 = 20"], 2 * np.exp(10)),
        ("=SQRT(A1)+A2^0.5", "max", ["=A1+A2 <= 8"], 4),
        ("=5000/A1+2*A1+A2^3", "min", [], 200),
        ("=(A1-1)^2+(A2-2)^2+ABS(A1-A2)", "min", [], 0.5),
        ("=IF(A1<3,(A1-3)^2,0)+MIN(A2-4,0)^2", "min", ["=A1+A2 <= 5"], 2),
        ("=STDEVP(A1,A2,4)", "min", ["A1:A2 <= 1"], 2**0.5),
        ("=SUMXMY2(A1:A2,{1;2})", "min", [], 0),
        ("=(A1+2*A2+1)/(3*A1+A2+2)", "max", ["A1:A2 <= 4"], 1.5),
    ],
)
def test_convex_models(objective, goal, constraints, best):
    found = solved(objective, [None, None], *constraints, goal=goal)
    assert (found.status, found.objective) == ("optimal", pytest.approx(best, rel=1e-7, abs=1e-12))


@pytest.mark.parametrize(
    ("objective", "constraints", "best"),
    [
        ("=0-(A1-1)^2-(A2-2)^2", ["A1:A2 <= 3"], -8),
        ("=A1^2+A2^2+2.001*A1*A2-A1-A2", ["A1:A2 <= 1", "A1:A2 >= -1"], None),
        ("=A1+2*A2", ["=A1^2+A2^2 >= 4"], 2),
        ("=IF(A1>1,-LN(A1-1),-9)+A1+A2^2", [], -9),
        ("=A1^3-3*A1+A2^2", ["A1 >= -3"], -18),
    ],
)
def test_what_only_looks_convex_gets_no_proof(objective, constraints, best):
    found = solved(objective, [1.5, 0.5], *constraints)
    assert found.status == "local"
    assert best is None or found.objective == pytest.approx(best)


def test_whole_numbers_in_a_convex_model():
    market, picks = Market(6), "A7:A12"
    links = [f"=A{row}-A{row + 6} <= 0" for row in range(1, 7)]
    found = solved("=E1", [None] * 12, market.budget, f"{picks} bin", f"=SUM({picks}) <= 3", *links, cells=market.cells)
    trios = [
        np.linalg.solve(market.covariance[np.ix_(trio, trio)], np.ones(3))
        for trio in itertools.combinations(range(6), 3)
    ]
    assert (found.status, found.objective) == (
        "optimal",
        pytest.approx(max(it.sum() for it in trios if it.min() > 0) ** -0.5),
    )


def test_no_plan_is_proven_only_where_it_can_be():
    market = Market(4)
    found = result(f"={market.mean}", [0.25] * 4, market.budget, "E1 <= 0.001", goal="max", cells=market.cells)
    assert (found.status, found.answer.details["conflict"], found.answer.writes) == ("infeasible", ["D1", "E1"], [])
    assert solved("=SIN(A1)*A2", [1, 1], "=A1+A2 <= 1", "=A1-A2 >= 2").status == "infeasible"
    searched = solved("=A1", [1], "=SIN(A1)*COS(A1) >= 0.6")
    assert (searched.status, "though there may be one" in searched.message) == ("stopped", True)


def test_no_best_plan_is_proven_only_where_it_can_be():
    assert solved("=A1^2-A2", [1, 1]).status == "unbounded"
    for objective in "=-A1*A2", "=-LN(A1)+A2", "=0-A1^2-A2":
        found = solved(objective, [1, 1])
        assert (found.status, "Give the variables bounds" in found.message) == ("stopped", True)


def test_a_slight_curve_is_not_taken_for_a_ray():
    assert solved("=A1+A2-1E-14*A1^2-A2^2", [1, 1], goal="max").objective == pytest.approx(2.5e13)


@pytest.mark.parametrize(
    ("objective", "constraints", "best"),
    [
        ("=-((A2/1E7)^2)-A1/1000", ["A1 <= 6000", "A2 >= -5E7", "A2 <= 6E7"], -42),
        ("=A1", ["=A1+(A2/1E7)^2 >= 4", "A1 >= 1", "A2 >= -5E7", "A2 <= 5E7"], 1),
        ("=A1", ["=A1+(A2/1E7)^2 = 4", "A1 >= 1", "A2 >= -5E7", "A2 <= 5E7"], 1),
        ("=(A1-1)^2+9+A2/1E14", ["A2 >= -1E14"], 8),
    ],
)
def test_what_is_slight_near_the_start_and_large_far_off_spoils_no_proof(objective, constraints, best):
    assert solved(objective, [None, None], *constraints, neg=FREE).objective == pytest.approx(best)


@pytest.mark.parametrize("guarded", ["=IFERROR({},0)", "=IF(E1=0,0,{})"])
def test_a_guard_on_a_ratio_keeps_its_proof(guarded):
    market = Market(4)
    plain, found = (
        solved(it.format(f"{market.mean}/E1"), [None] * 4, market.budget, goal="max", cells=market.cells)
        for it in ("={}", guarded)
    )
    assert (found.status, found.objective) == ("optimal", pytest.approx(plain.objective))


def test_a_guard_that_is_better_than_what_it_guards_allows_no_proof():
    found = solved("=IF(A1>50,0,(A1-1)^2+3)", [1], "A1 <= 99")
    assert (found.status, found.objective) == ("local", 0)


def test_a_sortino_ratio_is_proven():
    returns = np.random.default_rng(5).normal(0.008, 0.04, (40, 4))
    rows = [[f"=MMULT(G{row}:J{row},A1:A4)", f"=MIN(K{row},0)^2"] for row in range(1, 41)]
    cells = {"G1": returns.tolist(), "K1": rows}
    found = solved("=AVERAGE(K1:K40)/SQRT(AVERAGE(L1:L40))", [0.25] * 4, "=SUM(A1:A4) = 1", goal="max", cells=cells)
    trials = returns @ np.random.default_rng(0).dirichlet(np.full(4, 0.5), 20_000).T
    sampled = (trials.mean(axis=0) / np.sqrt((np.minimum(trials, 0) ** 2).mean(axis=0))).max()
    assert (found.status, sampled <= found.objective <= 1.001 * sampled) == ("optimal", True)


def test_an_error_in_a_part_that_cancels_is_no_plan():
    assert solved("=A1+0*SQRT(A1-5)", [9], "A1 >= 6").objective == 6
    found = solved("=A1+0*SQRT(A1-5)", [9])
    assert (found.status, "a formula gives an error" in found.message) == ("error", True)


def test_without_clarabel_the_plan_is_the_same_but_unproven(monkeypatch):
    market = Market(5)
    proven = solved("=E1", [None] * 5, market.budget, cells=market.cells)
    monkeypatch.setitem(sys.modules, "clarabel", None)
    found = result("=E1", [None] * 5, market.budget, cells=market.cells)
    assert (found.status, found.answer.solution.x) == ("local", pytest.approx(proven.x, abs=1e-8))
    assert "Clarabel" in found.notes[0].text


@pytest.mark.slow
def test_five_hundred_assets():
    market = Market(500)
    found = solved(f"={market.variance}", [None] * 500, market.budget, cells=market.cells)
    slopes = market.covariance @ found.x
    assert (found.status, found.x.sum()) == ("optimal", pytest.approx(1))
    assert slopes[found.x > 0] == pytest.approx(slopes.min(), rel=1e-9)
