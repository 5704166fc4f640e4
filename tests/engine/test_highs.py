import numpy as np
import pytest

import xlsolver
from benchmarks import families
from tests.support.programs import assert_right, random_program
from xlsolver.engine import driver


@pytest.mark.parametrize("seed", range(60))
def test_answers_come_with_a_basis_or_a_ray(seed):
    program = random_program(seed, 1 + seed % 9, 1 + seed % 11, 0.5 * (seed % 10 > 0), solvable=seed % 4 == 0)
    outcome = driver.solve(program, "highs")
    assert outcome.engine == "highs"
    assert_right(program, outcome)


@pytest.mark.parametrize("unit", [1e-9, 1e9, 1e13])
def test_the_size_of_the_amounts_makes_no_difference(unit):
    problem = families.daily_cash(120)
    plain = xlsolver.solve(**problem, engine="highs")
    scaled = xlsolver.solve(**{**problem, "b": problem["b"] * unit, "upper": problem["upper"] * unit}, engine="highs")
    assert scaled.engine == "highs"
    np.testing.assert_allclose(scaled.x / unit, plain.x, atol=1e-7)
    np.testing.assert_allclose(scaled.duals, plain.duals, rtol=1e-9)


def test_a_tiny_coefficient_counts():
    solution = xlsolver.solve([1, 1], [[1e-13, 1]], [2], sense="max", engine="highs")
    assert (solution.engine, solution.objective) == ("highs", pytest.approx(2e13))


def test_infeasible_wins_where_the_objective_could_also_run_away():
    assert xlsolver.solve([-1, 0], [[0, 1], [0, 1]], [1, 2], ["<=", ">="], engine="highs").status == "infeasible"
