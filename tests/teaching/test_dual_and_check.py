from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest

from tests.support.data import TEXTBOOK
from tests.support.small_models import highs_optimum, random_model, textbook_model
from xlsolver import Model, ModelError
from xlsolver.teaching import check_plan, dual, steps


@pytest.mark.parametrize("seed", range(100))
def test_the_dual_and_its_dual_have_the_optimum(seed):
    model = random_model(seed)
    status, best = highs_optimum(model)
    once, twice = dual(model).solve(), dual(dual(model)).solve()
    assert twice.status == status
    if status != "optimal":
        assert once.status == "infeasible" if status == "unbounded" else once.status != "optimal"
        return
    assert (once.objective, twice.objective) == pytest.approx((best, best), abs=1e-8)
    checked = check_plan(model, model.solve().x, once.x[: len(model.constraints)])
    assert (checked.feasible, checked.complementary, checked.optimal) == (True, True, True)


@pytest.mark.parametrize("name", [name for name, case in TEXTBOOK.items() if "duals" in case["expected"]])
def test_the_plan_of_the_dual_is_the_duals(name):
    expected = TEXTBOOK[name]["expected"]["duals"]
    assert dual(textbook_model(name)).solve().x[: len(expected)] == pytest.approx(expected, abs=1e-9)


def test_the_dual_swaps_the_labels():
    model = Model([1, 2], [[1, 1]], [4], upper=[3, np.inf], variables=["Ale", "Beer"], constraints=["Corn"])
    assert (dual(model).variables, dual(model).constraints) == (["Corn", "Ale upper bound"], ["Ale", "Beer"])


def test_the_dual_of_a_model_without_rows():
    assert dual(Model([1], [], [], constant=5)).solve().objective == 5


def test_the_dual_warns_of_whole_numbers(caplog):
    assert dual(Model([1], [[2]], [3], sense="max", integer=True)).solve().objective == 1.5
    assert "fractions allowed" in caplog.text


@pytest.mark.parametrize(
    ("plan", "verdict", "words"),
    [
        ([2, 6], (True, True, True), "feasible and optimal, with Z = 36"),
        ([2.0000000000001, 6], (True, True, True), "feasible and optimal"),
        ({"x2": 3, "x1": 4}, (True, False, False), "should be at its limit of 12, but it is 6. That loses 9"),
        (pd.Series({"x2": 6, "x1": 2}), (True, True, True), "optimal"),
        (pd.Series([2, 6]), (True, True, True), "optimal"),
        (["7/3", 6], (False, False, False), "row2 is 19, which is 1 above its limit of 18"),
        ([-1, 6], (False, False, False), "x1 is -1, which is 1 below its limit of 0"),
        ([2, 6.0000001], (False, False, False), "within one part in a million"),
    ],
)
def test_check(plan, verdict, words):
    checked = check_plan(textbook_model("three-sites"), plan)
    assert (checked.feasible, checked.complementary, checked.optimal) == verdict
    assert words in " ".join(str(checked).split())


def test_a_real_miss_is_not_put_down_to_rounding():
    assert "million" not in check_plan(textbook_model("three-sites"), [2, 5.99]).message


def test_a_cent_in_a_billion_counts():
    model = Model([1], [[1]], [1e9], sense="max")
    assert not check_plan(model, [1e9 + 0.01]).feasible
    assert not check_plan(model, [1e9 - 0.01]).optimal


def test_a_large_value_excuses_nothing_elsewhere():
    model = Model([1, 1], [[1, 0], [0, 1]], [1e13, 1], sense="max")
    assert not check_plan(model, [1e13, 1.01]).feasible
    assert not check_plan(model, [1e13, 0.99]).optimal


def test_optimal_plans_that_are_no_corner_or_a_degenerate_one():
    assert check_plan(textbook_model("three-sites-tie"), [3, 4.5]).optimal
    assert check_plan(textbook_model("three-sites-degenerate"), [0, 6]).complementary


def test_wrong_duals_fail_but_leave_the_plan_optimal():
    checked = check_plan(textbook_model("three-sites"), [2, 6], [0, -1, F(7, 2)])
    assert (checked.complementary, checked.optimal) == (False, True)
    assert "row2 has a dual of -1. That sign is wrong" in checked.faults[0]


@pytest.mark.parametrize("seed", range(100))
def test_each_plan_on_the_path_is_judged_rightly(seed):
    model = random_model(seed)
    program, (_, best) = model.program, highs_optimum(model)
    low, high = program.row_bounds()
    for plan in steps(model).path:
        x, checked = np.array(plan, float), check_plan(model, plan)
        rows = program.matrix.times(x)
        feasible = min(*(rows - low), *(high - rows), *(x - program.lower), *(program.upper - x)) > -1e-9
        optimal = feasible and best is not None and abs(program.cost @ x + program.constant - best) < 1e-9
        assert (checked.feasible, checked.optimal) == (feasible, optimal)
        assert not feasible or best is None or checked.complementary == optimal


def test_whole_numbers():
    model = Model([1], [[2]], [5], sense="max", integer=True)
    assert (check_plan(model, [2]).optimal, check_plan(model, [2]).complementary) == (True, None)
    assert not check_plan(model, [1]).optimal
    assert "must be a whole number" in check_plan(model, [2.5]).faults[0]


def test_a_model_too_large_for_tableaux():
    random = np.random.default_rng(0)
    model = Model(random.random(60), random.random((40, 60)), 1 + random.random(40), sense="max")
    x = model.solve().x
    best, worse = check_plan(model, x), check_plan(model, 0.999 * x)
    assert (best.feasible, best.complementary, best.optimal) == (True, True, True)
    assert (worse.feasible, worse.complementary, worse.optimal) == (True, False, False)


@pytest.mark.parametrize(
    ("plan", "words"),
    [([1], "2 values"), ("26", "2 values"), ([1, None], r"plan\[x2\] is None"), ({"x1": 1, "y": 2}, "do not match")],
)
def test_bad_plans(plan, words):
    with pytest.raises(ModelError, match=words):
        check_plan(textbook_model("three-sites"), plan)
