"""Where the kernels cannot be compiled, everything gives the answers that it gives with them."""

import numpy as np
import pytest

from benchmarks import families
from tests.support.kernels import lose_fast_code
from tests.support.programs import assert_right, random_program
from xlsolver import Model
from xlsolver.engine import driver, ranging, ranging_highs


@pytest.mark.parametrize("seed", range(12))
def test_answers_are_right_and_proved(seed, monkeypatch):
    lose_fast_code(monkeypatch)
    program = random_program(seed, 70, 90, 0.1, solvable=seed % 3 == 0)
    outcome = driver.solve(program, ("auto", "primal", "interior")[seed // 4])
    assert outcome.engine == "highs"
    assert_right(program, outcome)


@pytest.mark.parametrize("seed", range(12))
def test_highs_gives_the_ranges_that_the_kernels_give(seed):
    program = random_program(seed, 70, 90, 0.1)
    program = program._replace(rhs=program.rhs * 1e6, lower=program.lower * 1e6, upper=program.upper * 1e6)
    outcome = driver.solve(program)
    for theirs, ours in zip(ranging_highs.ranges(program, outcome), ranging.ranges(program, outcome), strict=True):
        np.testing.assert_allclose(theirs, ours, rtol=1e-6, atol=1e-6)


def test_analysis_and_scenarios(monkeypatch):
    def findings():
        model = Model(**families.daily_cash(100))
        solution = model.solve()
        scenarios = model.solve_many(b=model.program.rhs * np.linspace(0.9, 1.1, 3)[:, None])
        return solution.true_duals.up, solution.ties.highest, scenarios.objective

    expected = findings()
    lose_fast_code(monkeypatch)
    for found, right in zip(findings(), expected, strict=True):
        np.testing.assert_allclose(found, right, rtol=1e-7, atol=1e-7)
