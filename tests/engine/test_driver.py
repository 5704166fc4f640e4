"""Which way the driver goes, what it does when an answer is wrong, and how it stops."""

import itertools
import math
import subprocess
import sys
import time

import numpy as np
import pytest
import scipy.sparse as sp

import xlsolver
from benchmarks import families
from tests.support.data import ROOT, TEXTBOOK
from tests.support.interrupts import ctrl_c_on_progress
from tests.support.programs import assert_right, random_program, reference
from xlsolver import Model, ModelError, Status
from xlsolver.engine import driver, highs, interior, race, simplex, small
from xlsolver.engine.interior import crossover, ordering
from xlsolver.engine.outcome import ENGINES, Outcome


@pytest.fixture
def shapes(monkeypatch):
    """Of the programs that reach the simplex method."""
    seen, solve = [], simplex.solve

    def spy(program, *arguments, **options):
        seen.append(program.matrix.shape)
        return solve(program, *arguments, **options)

    monkeypatch.setattr(simplex, "solve", spy)
    return seen


def test_an_unknown_engine():
    with pytest.raises(ModelError, match=r"'simplex'. Choose auto, dual, primal, interior or highs"):
        xlsolver.solve([1], [[1]], [1], engine="simplex")


@pytest.mark.parametrize("engine", ENGINES)
def test_each_engine_solves_the_textbook_and_is_named(engine):
    for case in TEXTBOOK.values():
        solution = xlsolver.solve(**case["problem"], engine=engine)
        assert solution.status == case["expected"]["status"]
        if solution.status == "optimal":
            assert solution.objective == pytest.approx(case["expected"]["objective"])
            assert (solution.engine, solution.message) == ("dual" if engine == "auto" else engine, "")


@pytest.mark.parametrize("engine", ["auto", "dual", "primal", "interior"])
@pytest.mark.parametrize("size", [(130, 150, 0.02), (220, 30, 0.3), (0, 220, 0.5), (220, 220, 0.0)])
def test_programs_large_enough_to_be_routed(engine, size):
    for seed in range(6):
        program = random_program(seed, *size, solvable=seed % 2 == 0, singletons=(100 * (seed % 3) if size[0] else 0))
        outcome = driver.solve(program, engine)
        assert outcome.engine != "highs"
        assert_right(program, outcome)


def test_a_small_model_imports_nothing_heavy():
    script = "import sys, xlsolver; xlsolver.solve([1], [[1]], [1]).ranges; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert not {"scipy", "numba", "highspy", "xlsolver.engine.presolve"} & set(loaded.split())


def test_scenario_rows_become_bounds_of_the_dual(shapes):
    model = Model(**families.cvar(8, 400))
    cold = model.solve()
    assert cold.objective == pytest.approx(reference(model.program)[1], rel=1e-9)
    assert model.solve(start=cold).outcome.iterations == 0
    assert shapes == [(9, 402)] * 2


@pytest.mark.parametrize("turned", [False, True])
def test_a_dense_tall_or_wide_matrix_is_solved_in_part_and_stays_dense(shapes, turned, monkeypatch):
    cover = families.cover(10, 6000)
    expected = reference(Model(**cover).program)[1]
    model = Model(cover["b"], cover["A"].T, cover["c"], sense="max") if turned else Model(**cover)
    monkeypatch.setattr(type(model.program.matrix), "to_scipy", None)
    cold = model.solve()
    assert cold.objective == pytest.approx(expected, rel=1e-9)
    assert model.solve(start=cold).outcome.iterations == 0
    assert max(map(max, shapes)) < 600


@pytest.mark.parametrize("engine", ["auto", "interior"])
def test_a_row_without_a_limit_passes_through_a_transformation(engine):
    problem = families.cvar(8, 400)
    problem["b"][-1] = -1e30
    solution = xlsolver.solve(**problem, engine=engine)
    problem["b"][-1] = -1
    assert solution.objective == pytest.approx(xlsolver.solve(**problem, engine="highs").objective)
    assert solution.engine != "highs" and solution.duals[-1] == 0


def test_auto_gives_way_to_the_barrier_once_the_simplex_has_had_its_turn(monkeypatch):
    program = random_program(0, 150, 200, 0.1)
    assert driver.solve(program).engine == "dual"
    monkeypatch.setattr(race, "_LEAST_WORK", 0)
    monkeypatch.setattr(race, "_ITERATIONS", 0.1)
    outcome = driver.solve(program)
    assert outcome.engine == "interior"
    assert_right(program, outcome)
    monkeypatch.setattr(interior, "_MOST_ITERATIONS", 1)
    assert_right(program, resumed := driver.solve(program))
    assert resumed.engine == "dual"


@pytest.mark.parametrize("sense", ["min", "max"])
def test_the_barrier_proves_a_hard_model_infeasible(sense, monkeypatch):
    problem = families.daily_cash(365)
    problem["lower"][-1] = xlsolver.solve(**problem).objective + 100
    model = Model(**problem | {"sense": sense})
    monkeypatch.setattr(race, "_LEAST_WORK", 0)
    monkeypatch.setattr(race, "_ITERATIONS", 1e-3)
    outcome = driver.solve(model.program)
    assert (outcome.status, outcome.engine) == ("infeasible", "interior")
    assert_right(model.program, outcome)


def test_from_a_basis_only_the_dual_method_gives_way_to_the_barrier(monkeypatch):
    program = Model(**families.daily_cash(365)).program
    infeasible = driver.solve(Model(**families.daily_cash(365, seed=2)).program._replace(matrix=program.matrix)).basis
    feasible = driver.solve(program._replace(cost=np.zeros_like(program.cost))).basis
    monkeypatch.setattr(race, "_LEAST_WORK", 0)
    monkeypatch.setattr(race, "_ITERATIONS", 0.1)
    assert_right(program, outcome := race.solve(program, math.inf, infeasible))
    assert outcome.engine == "interior"
    assert_right(program, outcome := race.solve(program, math.inf, feasible))
    assert outcome.engine == "primal"


def test_a_choice_among_tied_plans_stays_with_the_simplex(monkeypatch):
    program = Model(**families.daily_cash(365)).program
    best = driver.solve(program)
    is_held = np.arange(len(best.x)) % 2 == 1
    lower, upper = (np.where(is_held, best.x, bound) for bound in (program.lower, program.upper))
    ties = program._replace(cost=-1.0 * (program.cost == 0), lower=lower, upper=upper)
    monkeypatch.setattr(race, "_LEAST_WORK", 0)
    monkeypatch.setattr(race, "_ITERATIONS", 1e-3)
    assert_right(ties, outcome := driver.solve(ties, start=best.basis))
    assert outcome.engine == "dual" and outcome.iterations


def least_deviations(rows):
    """A few columns are full, and bounds on the deviations keep the dual from being smaller."""
    rng = np.random.default_rng(0)
    A = sp.hstack([rng.normal(size=(rows, 3)), sp.eye(rows), -sp.eye(rows)])
    return Model(np.r_[0, 0, 0, np.ones(2 * rows)], A, rng.normal(size=rows), "=", upper=50)


@pytest.mark.parametrize(
    "make",
    [
        lambda: least_deviations(520),
        lambda: Model(**families.cvar(20, 300)),
        lambda: Model(**families.daily_cash(365)),
        lambda: Model.from_program(random_program(1, 260, 400, 0.02)),
    ],
    ids=["a few full columns", "many full columns", "a band", "degenerate, with a dense window"],
)
def test_the_barrier_and_its_crossover_leave_the_simplex_next_to_nothing(make, monkeypatch):
    steps, solve = [], simplex.solve

    def counted(*arguments, **options):
        outcome = solve(*arguments, **options)
        steps.append(outcome.iterations)
        return outcome

    monkeypatch.setattr(simplex, "solve", counted)
    model = make()
    outcome = model.solve("interior").outcome
    assert outcome.engine == "interior" and sum(steps) <= 3
    assert_right(model.program, outcome)


def test_the_barrier_says_when_it_hands_over(monkeypatch):
    assert "found no optimum" in xlsolver.solve([1], [[1]], [-1], engine="interior").message
    monkeypatch.setattr(ordering, "MOST_ENTRIES", 3)
    solution = xlsolver.solve(**families.financing(), engine="interior")
    assert (solution.status, solution.engine) == ("optimal", "dual") and "too much memory" in solution.message


def spoil(monkeypatch, times):
    """The next simplex solves give a plan that is a little off."""
    solve, turns = simplex.solve, itertools.count()

    def spoilt(*arguments, **options):
        outcome = solve(*arguments, **options)
        return outcome._replace(x=outcome.x * 1.0001) if next(turns) < times else outcome

    monkeypatch.setattr(simplex, "solve", spoilt)
    monkeypatch.setattr(small, "checked_optimum", lambda *_: None)


@pytest.mark.parametrize(("times", "engine"), [(1, "dual"), (2, "dual"), (3, "primal"), (99, "highs")])
def test_a_wrong_answer_is_retried_and_then_left_to_highs(monkeypatch, times, engine):
    spoil(monkeypatch, times)
    model = Model(**families.financing())
    solution = model.solve()
    assert_right(model.program, solution.outcome)
    assert solution.engine == engine and ("HiGHS took over" in solution.message) == (engine == "highs")


@pytest.mark.parametrize("claim", [Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED])
def test_an_answer_that_nobody_can_prove_is_not_given(monkeypatch, claim):
    spoil(monkeypatch, 99)
    monkeypatch.setattr(highs, "attempts", lambda *_: [Outcome(claim, "highs", objective=1.0)])
    solution = xlsolver.solve(**families.financing())
    assert solution.status == "error" and "proved" in solution.message and np.isnan(solution.objective)


@pytest.fixture(scope="module")
def long_solve():
    """Takes every engine many seconds."""
    xlsolver.warm_up()
    rng, size = np.random.default_rng(0), 6000
    A = sp.coo_array((rng.uniform(1, 2, 10 * size), rng.integers(0, size, (2, 10 * size))), (size, size))
    return Model(rng.uniform(1, 2, size), A + sp.eye(size), rng.uniform(1, 2, size), ">=")


@pytest.mark.parametrize("engine", ENGINES)
def test_the_time_limit(long_solve, engine):
    solution = long_solve.solve(engine, time_limit=0.4)
    assert solution.status == "stopped" and "time limit" in solution.message and not solution.outcome.interrupted
    assert np.isnan(solution.x).all()


@pytest.mark.parametrize("engine", ENGINES)
def test_progress_and_ctrl_c(long_solve, engine):
    began = time.monotonic()
    with ctrl_c_on_progress():
        solution = long_solve.solve(engine, time_limit=60)
    assert solution.status == "stopped" and solution.outcome.interrupted and time.monotonic() - began < 30


def test_ctrl_c_between_the_methods(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(crossover, "basis_near", interrupt)
    outcome = xlsolver.solve(**families.financing(), engine="interior").outcome
    assert (outcome.status, outcome.engine, outcome.interrupted) == ("stopped", "interior", True)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("problem", [families.cvar(8, 400), families.cover(10, 6000)], ids=["cvar", "cover"])
def test_no_time_at_all(problem, engine):
    solution = xlsolver.solve(**problem, engine=engine, time_limit=0)
    assert solution.status == "stopped" and np.isnan(solution.objective)


def test_running_out_of_memory_is_not_blamed_on_a_number(monkeypatch):
    def exhaust(*_):
        raise MemoryError

    monkeypatch.setattr(highs, "attempts", exhaust)
    solution = xlsolver.solve(**families.financing(), engine="highs")
    assert solution.status == "error" and solution.message.endswith("make it smaller.")
