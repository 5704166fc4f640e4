import time

import numpy as np
import pytest

from benchmarks import families
from tests.support.interrupts import ctrl_c_after
from tests.support.kernels import either_kernels, use_kernels  # noqa: F401
from tests.support.programs import random_program, reference
from xlsolver import Model, Status
from xlsolver.engine import jit, simplex
from xlsolver.engine.kernels.simplex import series as series_kernel
from xlsolver.engine.series import solve_series


@pytest.mark.usefixtures("either_kernels")
@pytest.mark.parametrize("varied", [("rhs",), ("cost",), ("rhs", "cost")])
def test_each_scenario_agrees_with_highs(varied):
    statuses = set()
    for seed in range(4):
        program, rng = random_program(seed, 6, 7), np.random.default_rng(seed)
        spread = rng.choice([0, 0.01, 8], (15, 1))
        tables = {
            name: getattr(program, name) + spread * rng.normal(size=(15, len(getattr(program, name))))
            for name in varied
        }
        found = solve_series(program, **tables)
        for i, (status, objective, plan) in enumerate(zip(found.statuses, found.objectives, found.plans, strict=True)):
            scenario = program._replace(**{name: table[i] for name, table in tables.items()})
            assert (status, objective) == pytest.approx(reference(scenario), nan_ok=True)
            assert scenario.cost @ plan + program.constant == pytest.approx(objective, nan_ok=True)
        statuses.update(found.statuses)
    assert len(statuses) > 1


def test_the_program_and_the_scenarios_are_left_as_they_were():
    problem = families.financing()
    program, table = Model(**problem).program, families.forecasts(problem, 5, 20)
    solve_series(program, rhs=table)
    np.testing.assert_equal((program.rhs, table), (problem["b"], families.forecasts(problem, 5, 20)))


def test_an_answer_that_fails_its_check_is_an_error(monkeypatch):
    use_kernels(monkeypatch, False)
    read_solution, problem = series_kernel.read_solution, families.financing()
    monkeypatch.setattr(series_kernel, "read_solution", lambda *arguments: read_solution(*arguments) + 1)
    found = solve_series(Model(**problem).program, rhs=families.forecasts(problem, 2, 20))
    assert list(found.statuses) == [Status.ERROR] * 2
    assert np.isnan(found.objectives).all() and np.isnan(found.plans).all()


@pytest.mark.parametrize("interrupted", [False, True])
def test_a_stop_keeps_the_scenarios_that_are_done(interrupted):
    jit.load("simplex")
    problem = families.daily_cash(120)
    program, table = Model(**problem).program, families.forecasts(problem, 10_000, 20)
    start = simplex.solve(program).basis
    with ctrl_c_after(0.3 if interrupted else 60):
        found = solve_series(program, rhs=table, start=start, deadline=time.monotonic() + (60 if interrupted else 0.3))
    assert (found.statuses[0], found.statuses[-1], found.interrupted) == (Status.OPTIMAL, Status.STOPPED, interrupted)
    assert (np.isnan(found.objectives) == (found.statuses != Status.OPTIMAL)).all()
