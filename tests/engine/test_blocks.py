"""Two-stage programs, solved block by block, against HiGHS on the whole."""

import numpy as np
import pytest

from xlsolver.engine import blocks, certify, driver, simplex
from xlsolver.matrix import Matrix
from xlsolver.program import AT_LEAST, AT_MOST, Program, Status


def two_stage(seed, demand=1.0, count=12):
    """Capacity is bought once, and then used in each block to meet a demand. Some demands need more of it."""
    draw, shared, own = np.random.default_rng(seed), 4, 6
    matrix = np.zeros((1 + count * (shared + 1), shared + count * own))
    matrix[0, :shared], rhs, relations = 1.0, [60.0], [AT_MOST]
    for block in range(count):
        top, left = 1 + block * (shared + 1), shared + block * own
        matrix[top : top + shared, :shared] = -np.eye(shared)
        matrix[top : top + shared + 1, left : left + own] = draw.uniform(0.2, 1, (shared + 1, own))
        rhs += [*draw.uniform(0, 2, shared), demand * draw.uniform(2, 9)]
        relations += [AT_MOST] * shared + [AT_LEAST]
    cost, sign = np.r_[-draw.uniform(1, 3, shared), draw.uniform(-0.3, 0.6, count * own)], (-1) ** seed
    return Program(
        sign * cost,
        Matrix(matrix.shape, matrix),
        np.array(rhs),
        np.array(relations, np.int8),
        sign > 0,
        np.zeros(len(cost)),
        np.r_[np.full(shared, np.inf), draw.uniform(3, 9, count * own)],
        blocks=np.r_[np.zeros(shared), np.repeat(np.arange(1, count + 1), own)].astype(np.int32),
    )


def by_blocks(program):
    return blocks.solve(program, None, lambda part, start: simplex.solve(part, start=start), np.inf)


@pytest.mark.parametrize("seed", range(8))
def test_the_cuts_lead_to_the_optimal_basis(seed):
    outcome = by_blocks(program := two_stage(seed))
    assert certify.check(program, outcome) is None
    assert outcome.objective == pytest.approx(driver.solve(program, "highs").objective, rel=1e-9)
    assert outcome.iterations <= 2


@pytest.mark.parametrize("seed", range(4))
def test_blocks_with_no_plan_together_prove_it(seed):
    outcome = by_blocks(program := two_stage(seed, demand=4.0))
    assert (outcome.status, certify.check(program, outcome)) == (Status.INFEASIBLE, None)


def test_a_wrong_hint_changes_no_optimum():
    program = two_stage(0, count=30)
    shuffled = program._replace(blocks=np.random.default_rng(0).permutation(program.blocks))
    assert by_blocks(shuffled) is None
    assert driver.solve(shuffled).objective == pytest.approx(driver.solve(program).objective)
