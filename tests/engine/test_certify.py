import tracemalloc

import numpy as np
import pytest

from tests.support.data import TEXTBOOK
from tests.support.kernels import either_kernels  # noqa: F401
from tests.support.programs import random_program
from xlsolver import Model, Status
from xlsolver.engine import certify, simplex
from xlsolver.engine.outcome import Outcome

pytestmark = pytest.mark.usefixtures("either_kernels")


def solved(name):
    program = Model(**TEXTBOOK[name]["problem"]).program
    outcome = simplex.solve(program)
    assert certify.check(program, outcome) is None
    return program, outcome


@pytest.fixture(params=["by columns", "in place"])
def either_product(request, monkeypatch):
    if request.param == "in place":
        monkeypatch.setattr(certify, "_BLOCK_ENTRIES", 1)


@pytest.mark.usefixtures("either_product")
@pytest.mark.parametrize("field", ["x", "activity", "duals", "reduced_costs"])
@pytest.mark.parametrize("change", [1e-4, -1e-4, np.nan, np.inf])
def test_any_tampered_number_is_caught(field, change):
    program = random_program(1, 6, 8, dense=True)
    outcome = simplex.solve(program)
    assert certify.check(program, outcome) is None
    assert certify.check(program, outcome._replace(objective=outcome.objective + change))
    for i in range(len(getattr(outcome, field))):
        tampered = getattr(outcome, field).copy()
        tampered[i] += change
        assert certify.check(program, outcome._replace(**{field: tampered}))


def test_the_optimum_of_a_neighbouring_program_is_caught():
    program, outcome = solved("two-products")
    assert "constraint 2 is not met" in certify.check(program._replace(rhs=program.rhs - [0, 1e-4]), outcome)
    assert "dual of constraint 1" in certify.check(program._replace(rhs=program.rhs - [-1e-4, 0]), outcome)
    assert "variable 1 is outside" in certify.check(program._replace(upper=np.array([11.9999, 99])), outcome)
    assert certify.check(program._replace(maximise=False), outcome)


@pytest.mark.parametrize(
    ("small", "fault"), [(0.003, None), (0.002, "constraint 2 is not met"), (0.004, "constraint 2")]
)
def test_a_huge_row_hides_no_fault_in_a_small_one(small, fault):
    program = Model([1, 1], np.eye(2), [1e11, 0.003], ">=").program
    x = np.array([1e11, small])
    found = certify.check(program, Outcome(Status.OPTIMAL, "dual", "", x.sum(), x, x, np.ones(2), np.zeros(2)))
    assert found is None if fault is None else fault in found


def test_a_huge_cost_hides_no_gain_from_a_small_one():
    program = Model([1e11, -0.003], [[1, 0]], [1], ">=", upper=5).program
    x, reduced = np.array([1.0, 0]), np.array([0, -0.003])
    outcome = Outcome(Status.OPTIMAL, "dual", "", 1e11, x, x[:1], np.array([1e11]), reduced)
    assert "variable 2 would improve" in certify.check(program, outcome)


@pytest.mark.usefixtures("either_product")
def test_a_false_proof_of_infeasibility_is_caught():
    program, outcome = solved("infeasible")
    for ray in None, -outcome.ray, 0 * outcome.ray, np.array([0.0, 1, 0]), np.full(3, np.nan):
        assert certify.check(program, outcome._replace(ray=ray))
    assert certify.check(program._replace(rhs=np.array([5.0, 5, 9])), outcome)


@pytest.mark.usefixtures("either_product")
def test_a_false_proof_of_unboundedness_is_caught():
    program, outcome = solved("unbounded")
    for ray in None, -outcome.ray, 0 * outcome.ray, np.array([1.0, 0]), np.full(2, np.nan):
        assert certify.check(program, outcome._replace(ray=ray))
    for point in None, np.array([9.0, 0]):
        assert certify.check(program, outcome._replace(feasible_point=point))
    assert certify.check(program._replace(upper=np.full(2, 1e20)), outcome)


def test_a_fraction_of_a_whole_number_is_caught():
    program = Model([1], [[2]], [3], sense="max", integer=True).program
    assert "whole number" in certify.check(program, simplex.solve(program))


def test_a_large_dense_matrix_is_not_copied():
    matrix = np.random.default_rng(0).uniform(1, 2, (4000, 200))
    program, x = Model(np.ones(200), matrix, 400, upper=1, sense="max").program, np.ones(200)
    outcome = Outcome(Status.OPTIMAL, "dual", "", 200.0, x, matrix @ x, np.zeros(4000), x)
    tracemalloc.start()
    fault = certify.check(program, outcome)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert fault is None and peak < matrix.nbytes / 4
