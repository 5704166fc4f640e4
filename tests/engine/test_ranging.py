import numpy as np
import pytest

from benchmarks import families
from tests.support.kernels import either_kernels  # noqa: F401
from tests.support.programs import random_program
from xlsolver import Model
from xlsolver.engine import driver, jit, ranging, ranging_dense, simplex
from xlsolver.engine.factor import BasisFactor
from xlsolver.engine.outcome import AT_LOWER, BASIC

INF = np.inf


def without_ties(seed, rows=6, columns=9):
    """Its optimal basis is the only one, so the objective bends exactly at the end of each range."""
    program, rng = random_program(seed, rows, columns, 0.8), np.random.default_rng(seed)
    return program._replace(
        cost=program.cost + rng.uniform(-0.3, 0.3, columns),
        rhs=program.rhs - program.relations * rng.uniform(0.1, 1, rows),
        lower=np.maximum(program.lower, -20) - rng.random(columns),
        upper=np.minimum(program.upper, 20) + rng.random(columns),
    )


@pytest.mark.parametrize("engine", ["dual", "primal", "highs"])
@pytest.mark.parametrize("seed", range(10))
def test_ranges_hold_under_re_solving_and_no_further(seed, engine):
    jit.load("simplex")
    program = without_ties(seed)
    outcome = driver.solve(program, engine)
    ranges = ranging.ranges(program, outcome)
    for field, rates, limits in ("cost", outcome.x, ranges[:2]), ("rhs", outcome.duals, ranges[2:]):
        for direction, distances in zip((-1, 1), limits, strict=True):
            for i, distance in enumerate(distances):
                for change in (1e4,) if distance == INF else (0.999 * distance, 1.001 * distance + 1e-3):
                    moved = getattr(program, field).copy()
                    moved[i] += direction * change
                    objective = simplex.solve(program._replace(**{field: moved})).objective
                    predicted = outcome.objective + rates[i] * direction * change
                    assert (objective == pytest.approx(predicted, rel=1e-11, abs=1e-9)) == (change <= distance)


@pytest.mark.usefixtures("either_kernels")
def test_some_rows_alone_get_the_same_ranges():
    program, rows = random_program(1, 40, 60, 0.2), list(range(39, 0, -3))
    outcome = simplex.solve(program)
    expected = np.array(ranging.ranges(program, outcome)[2:])[:, rows]
    np.testing.assert_allclose(ranging.rhs_ranges(program, outcome, rows), expected, rtol=1e-9)


@pytest.mark.parametrize(("rows", "columns"), [(80, 5), (5, 80), (12, 12)])
def test_the_dense_way_agrees_with_the_sparse(rows, columns):
    for seed in range(30):
        program = random_program(seed, rows, columns)
        outcome = simplex.solve(program)
        for dense, sparse in zip(ranging_dense.ranges(program, outcome), ranging.ranges(program, outcome), strict=True):
            np.testing.assert_allclose(dense, sparse, rtol=1e-8)
            assert not np.signbit(dense).any()


def test_a_tall_dense_model_is_ranged_without_a_sparse_copy():
    program = Model(**families.cover(20, 20_000)).program
    outcome = driver.solve(program)
    ranges, slack = ranging.ranges(program, outcome), outcome.duals == 0
    assert program.matrix._columns is None
    np.testing.assert_allclose(ranges.rhs_increase[slack], (outcome.activity - program.rhs)[slack])
    assert (ranges.rhs_decrease[slack] == INF).all() and (ranges.rhs_decrease[~slack] > 0).all()


def test_whole_numbers_are_held_fixed():
    program = Model([3, 2], [[1, 1]], [4.5], sense="max", integer=[True, False]).program
    ranges = ranging.ranges(program, driver.solve(program))
    assert [part.tolist() for part in ranges] == [[INF, 2], [INF, INF], [0.5], [INF]]


@pytest.mark.usefixtures("either_kernels")
def test_the_factor_solves_in_the_users_units():
    for seed in range(6):
        program, vector = random_program(seed, 30, 50, 0.1 + seed / 7), np.random.default_rng(seed).normal(size=30)
        factor = BasisFactor(program, simplex.solve(program).basis)
        basis = np.hstack([program.matrix.to_dense(), -np.eye(30)])[:, factor.basic]
        np.testing.assert_allclose(basis @ factor.solve(vector * 1e-20), vector * 1e-20, rtol=1e-8)
        np.testing.assert_allclose(factor.solve_transposed(vector) @ basis, vector, rtol=1e-8)


def test_the_factor_refuses_a_singular_basis():
    program = Model([1, 1], [[1, 2], [2, 4]], [1, 2]).program
    with pytest.raises(np.linalg.LinAlgError):
        BasisFactor(program, np.array([BASIC, BASIC, AT_LOWER, AT_LOWER], np.int8))
