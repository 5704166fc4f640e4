import itertools
import time

import numpy as np
import pytest

import xlsolver
from tests.support.interrupts import ctrl_c_on_progress
from tests.support.programs import assert_optimal_basis, random_program, reference
from xlsolver import Model, Solution, Status
from xlsolver.engine import driver, integer, progress
from xlsolver.engine.outcome import stopped


@pytest.mark.parametrize("seed", range(40))
def test_random_programs(seed):
    program = random_program(seed, 5, 7, solvable=seed % 2 == 0)
    program = program._replace(rhs=program.rhs + 0.5 * (seed % 3 == 0), integer=np.isfinite(program.upper))
    program.integer[0] = True
    status, objective = reference(program)
    outcome = driver.solve(program)
    assert (outcome.status, outcome.engine) == (status, "highs")
    if status is Status.OPTIMAL:
        assert outcome.objective == pytest.approx(objective, abs=1e-5)
        assert (outcome.x[program.integer] % 1 == 0).all() and "held fixed" in outcome.message
        assert_optimal_basis(integer.held_fixed(program, outcome.x), outcome)


def test_the_optimum_is_proved_and_not_merely_near():
    rng = np.random.default_rng(3)
    weights, values = rng.integers(100, 1000, 14), rng.integers(0, 10, 14)
    values += 1000 * weights
    choices = np.array(list(itertools.product((0, 1), repeat=14)))
    best = (choices @ values)[choices @ weights <= 3000].max()
    assert xlsolver.solve(values, [weights], [3000], sense="max", integer="bin").objective == best


@pytest.mark.parametrize("unit", [1, 1e9])
@pytest.mark.parametrize("big", [1e4, 1e7, 1e10, 1e13])
@pytest.mark.parametrize("seed", range(3))
def test_nothing_leaks_through_a_large_coefficient(seed, big, unit):
    """Each lender has a fee, a rate and a limit, and lends only if its switch is on."""
    rng, count = np.random.default_rng(seed), 5
    fee, rate, limit = rng.uniform(1, 9, count) * unit, rng.uniform(0.01, 0.1, count), rng.uniform(40, 90, count) * unit
    need = 100 * unit

    def cost(on):
        order = sorted(np.flatnonzero(on), key=lambda lender: rate[lender])
        drawn = np.diff(np.minimum(np.cumsum(limit[order]), need), prepend=0)
        return fee @ on + rate[order] @ drawn if limit @ on >= need else np.inf

    A = np.block([[np.eye(count), -big * unit * np.eye(count)], [np.ones(count), np.zeros(count)]])
    relations, kinds = ["<="] * count + ["="], [False] * count + ["bin"] * count
    model = Model(np.r_[rate, fee], A, [0] * count + [need], relations, upper=np.r_[limit, [1] * count], integer=kinds)
    expected = min(cost(np.array(on)) for on in itertools.product((0, 1), repeat=count))
    assert model.solve().objective == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("big", [1e7, 1e10, 1e13])
def test_a_small_amount_still_pays_its_fee(big):
    """The large amount on the second account keeps the coefficient from being tightened away."""
    A = [[1, 1, 0, -big], [1, 0, 1, 0]]
    model = Model([0, 1, 50, 30], A, [0, 1], ["<=", ">="], integer=[False, False, False, "bin"])
    solution = model.solve()
    assert (solution.status, solution.objective, solution.x[3]) == ("optimal", 30, 1)


@pytest.mark.parametrize("seed", range(4))
def test_a_budget_of_billions_is_not_overspent_by_one(seed):
    rng = np.random.default_rng(seed)
    prices, choices = rng.integers(10**10, 10**11, 8), np.array(list(itertools.product((0, 1), repeat=8)))
    values, budget = prices // 10**8, prices[::2].sum() - 1
    values[::2] += 100
    solution = xlsolver.solve(values, [prices], [budget], sense="max", integer="bin")
    assert solution.objective == (choices @ values)[choices @ prices <= budget].max()


def test_a_coefficient_too_large_to_search_with_is_explained():
    solution = xlsolver.solve([1, 5], [[1, -1e25], [1, 0]], [0, 1], ["<=", ">="], integer=[False, "bin"])
    assert solution.status == "error" and "largest coefficients" in solution.message


def test_no_whole_plan():
    solution = xlsolver.solve([1, 1], [[2, 2]], [3], "=", integer=True)
    assert solution.status == "infeasible" and "with fractions" in solution.message
    assert xlsolver.solve([1], [[1]], [3], lower=0.2, upper=0.8, integer=True).status == "infeasible"
    assert xlsolver.solve([1], [[1]], [-3], integer=True).outcome.ray is not None


def test_unbounded_needs_a_whole_plan():
    assert xlsolver.solve([-1, 0], [[0, 2]], [4], "=", integer=True).status == "unbounded"
    assert xlsolver.solve([-1, 0], [[0, 2]], [3], "=", integer=True).status == "infeasible"


def hard_knapsack():
    rng = np.random.default_rng(0)
    weights = rng.integers(1, 1000, (30, 250))
    values = weights.mean(0) + rng.uniform(0, 500, 250)
    return Model(values, weights, weights.sum(1) / 4, sense="max", integer="bin")


def assert_best_so_far(model, solution):
    assert solution.status == "stopped" and 0 < solution.gap < np.inf and "% of the optimum" in solution.message
    assert set(solution.x) == {0, 1} and (model.program.matrix.times(solution.x) <= model.program.rhs).all()
    assert solution.objective == pytest.approx(model.program.cost @ solution.x)
    assert np.isnan(solution.duals).all()


def test_the_time_limit_leaves_the_best_plan_and_its_gap():
    model, began = hard_knapsack(), time.monotonic()
    solution = model.solve(time_limit=2)
    assert time.monotonic() - began < 20
    assert_best_so_far(model, solution)
    assert not solution.outcome.interrupted


def test_ctrl_c_leaves_the_best_plan_and_its_gap():
    model = hard_knapsack()
    with ctrl_c_on_progress("best plan so far") as lines:
        solution = model.solve(time_limit=60)
    assert_best_so_far(model, solution)
    assert solution.outcome.interrupted and "branches tried" in lines[0]


def test_cancelling_leaves_the_best_plan(monkeypatch, caplog):
    model = hard_knapsack()
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    with caplog.at_level("INFO", "xlsolver"), progress.cancellable(lambda: "best plan" in caplog.text, "press Esc"):
        solution = model.solve(time_limit=60)
    assert_best_so_far(model, solution)
    assert solution.outcome.interrupted and "press Esc to take it" in caplog.text


@pytest.mark.parametrize("interrupted", [False, True])
def test_the_best_plan_survives_a_check_that_is_itself_stopped(interrupted):
    model = hard_knapsack()
    with ctrl_c_on_progress("best plan so far"):
        found = integer.solve(model.program, np.inf, lambda *_: stopped("highs", interrupted=interrupted))
    assert_best_so_far(model, Solution(model.program, found, model.variables, model.constraints))


def test_a_stop_before_any_plan():
    solution = hard_knapsack().solve(time_limit=0)
    assert (solution.status, solution.gap) == ("stopped", None) and np.isnan(solution.x).all()


def test_many_tiny_costs_do_not_hide_the_real_one():
    solution = xlsolver.solve([1e-300] * 5 + [3], [[1] * 5 + [2]], [5], sense="max", integer=[False] * 5 + [True])
    assert solution.objective == 6
