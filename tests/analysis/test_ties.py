import itertools

import numpy as np
import pytest

from tests.support.cases import best, near, restated, small_program, textbook
from xlsolver import solve
from xlsolver.analysis.slack_form import with_row
from xlsolver.program import EQUAL


def test_financing_borrows_in_february_or_in_may():
    solution = textbook("financing").solve()
    ties = solution.ties
    assert not ties.unique
    credit = sorted((plan[1], plan[4]) for plan in (solution.x, ties.alternative))
    assert np.array(credit) == near(np.array([[0, 52], [50.9803921569, 0]]))
    assert ties.lowest[:5] == near([0] * 5) and ties.highest[:5] == near([0, 50.9803921569, 0, 0, 52])
    assert ties.lowest[5] == ties.highest[5] == near(150)


def test_the_same_input_gives_the_same_plans():
    first, second = (textbook("financing").solve() for _ in range(2))
    assert first.x.tolist() == second.x.tolist()
    assert first.ties.alternative.tolist() == second.ties.alternative.tolist()


def test_an_edge_of_optimal_plans():
    ties = textbook("three-sites-tie").solve().ties
    assert ties.lowest == near([2, 3]) and ties.highest == near([4, 6])


@pytest.mark.parametrize("name", ["two-products", "three-sites-degenerate", "dedication", "cycling"])
def test_a_unique_plan(name):
    solution = textbook(name).solve()
    assert solution.ties.unique and solution.ties.alternative is None
    assert solution.ties.lowest.tolist() == solution.ties.highest.tolist() == solution.x.tolist()


def test_a_reduced_cost_of_zero_that_leads_nowhere_is_no_tie():
    assert solve([1, 0], [[1, 1], [1, 0]], [4, 4], sense="max").ties.unique


def test_a_small_real_difference_is_no_tie():
    assert solve([1, 1 + 1e-5, 1e5], [[1, 1, 0], [0, 0, 1]], [3e11, 1], sense="max").ties.unique


@pytest.mark.parametrize("seed", range(45))
def test_ranges_are_those_over_all_optimal_plans(seed):
    program = small_program(seed)
    model, units = restated(program, seed)
    solution = model.solve()
    ties = solution.ties
    optimal = with_row(program, program.cost, EQUAL, best(program) - program.constant)._replace(constant=0.0)
    for maximise, found, unlimited in (False, ties.lowest, -np.inf), (True, ties.highest, np.inf):
        expected = [best(optimal, cost=unit, maximise=maximise) for unit in np.eye(len(program.cost))]
        assert found / units.x == near(np.nan_to_num(expected, nan=unlimited), 1e-6)
    assert ties.unique == ((ties.highest - ties.lowest) / units.x < 1e-6).all() == (ties.alternative is None)
    if not ties.unique:
        other = ties.alternative / units.x
        assert other != near(solution.x / units.x)
        assert (other >= program.lower - 1e-9).all() and (other <= program.upper + 1e-9).all()
        assert best(program, lower=other, upper=other) == near(best(program))


@pytest.mark.parametrize(("most", "amount"), [(1, 1), (2, 1), (1, 1.37e11), (2, 1.37e11)])
@pytest.mark.parametrize("seed", range(8))
def test_whole_number_ties_match_a_full_listing(seed, most, amount):
    rng = np.random.default_rng(seed)
    c, A, b = rng.integers(1, 4, 4), rng.integers(1, 5, (2, 4)), rng.integers(5, 12, 2)
    plans = np.array([plan for plan in itertools.product(range(most + 1), repeat=4) if (A @ plan <= b).all()])
    plans = plans[plans @ c == (plans @ c).max()]
    solution = solve(c * amount, A * amount, b * amount, sense="max", upper=most, integer=True)
    ties = solution.ties
    assert ties.unique == (len(plans) == 1)
    assert ties.lowest == near(plans.min(axis=0)) and ties.highest == near(plans.max(axis=0))
    assert ties.unique or (ties.alternative.tolist() in plans.tolist() and (ties.alternative != solution.x).any())


def test_whole_number_plans_without_end():
    ties = solve([1, -1], [[1, -1]], [2], ">=", integer=True).ties
    assert not ties.unique and ties.lowest == near([2, 0]) and ties.highest == near([np.inf, np.inf])
