"""Each transformation by itself, with no retry behind it, against HiGHS."""

import math

import numpy as np
import pytest

from tests.support.programs import assert_optimal_basis, assert_right, random_program
from xlsolver import Status
from xlsolver.engine import certify, dual_form, generation, interior, presolve, ranging, simplex


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    """So that programs which are quick to check still take several rounds."""
    monkeypatch.setattr(generation, "_LEAST_BATCH", 3)


def plain(program, start=None):
    return simplex.solve(program, start=start)


def tall(seed, **kind):
    return random_program(seed, 160, 2 + seed % 7, 0.7, dense=seed % 2 == 0, **kind)


def wide(seed, **kind):
    return random_program(seed, 2 + seed % 7, 160, 0.7, dense=seed % 2 == 0, **kind)


def with_singletons(seed, **kind):
    return random_program(seed, 4 + seed % 15, 1 + seed % 6, dense=seed % 2 == 0, singletons=seed % 23, **kind)


def thin(seed, **kind):
    return random_program(seed, 5 + seed % 31, 5 + seed % 37, 0.08 + seed % 3 / 20, singletons=seed % 5, **kind)


RESTARTABLE = {
    "rows": (tall, lambda program, start=None: generation.by_rows(program, start, plain)),
    "columns": (wide, lambda program, start=None: generation.by_columns(program, start, plain)),
    "dual form": (with_singletons, lambda program, start=None: dual_form.solve(program, start, plain)),
}
ROUTES = {
    **RESTARTABLE,
    "presolve": (thin, lambda program: presolve.solve(program, plain, plain, "dual")),
    "interior": (thin, lambda program: interior.solve(program, math.inf)),
}


@pytest.mark.parametrize("route", ROUTES)
def test_answers_are_those_of_the_original_program(route):
    make, solve = ROUTES[route]
    statuses = set()
    for seed in range(75):
        program = make(seed, solvable=seed % 5 < 2)
        if seed % 5 == 4:
            program = loosened(program, seed)
        outcome = solve(program)
        assert_right(program, outcome)
        assert certify.check(program, outcome) is None, seed
        statuses.add(outcome.status)
    assert statuses == {Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED}


def loosened(program, seed):
    """Tall programs are otherwise never unbounded, nor wide ones infeasible."""
    first = program.matrix.to_dense()[:, 0]
    if seed % 2:
        relations = np.where(first == 0, program.relations, np.sign(first)).astype(np.int8)
        return program._replace(relations=relations, upper=np.r_[np.inf, program.upper[1:]])
    lower, upper = np.maximum(program.lower, -9), np.minimum(program.upper, 9)
    return program._replace(lower=lower, upper=upper, rhs=program.rhs + 3000)


def untied(program, seed):
    rng = np.random.default_rng(seed)
    lower, upper = np.maximum(program.lower, -50), program.upper
    cost = program.cost + rng.uniform(0, 0.1, len(lower)) * (-1 if program.maximise else 1)
    rhs = program.rhs - program.relations * rng.uniform(0, 0.1, len(program.rhs))
    return program._replace(cost=cost, rhs=rhs, lower=lower, upper=upper)


@pytest.mark.parametrize("route", ROUTES)
def test_ranges_are_those_of_a_plain_solve(route):
    make, solve = ROUTES[route]
    compared = 0
    for seed in range(40):
        program = untied(make(seed), seed)
        ours, theirs = solve(program), plain(program)
        if theirs.status is Status.OPTIMAL and np.array_equal(ours.basis == 0, theirs.basis == 0):
            for found, expected in zip(ranging.ranges(program, ours), ranging.ranges(program, theirs), strict=True):
                np.testing.assert_allclose(found, expected, rtol=1e-7, atol=1e-7)
            compared += 1
    assert compared >= 8


@pytest.mark.parametrize("route", RESTARTABLE)
def test_a_warm_start_passes_through(route):
    make, solve = RESTARTABLE[route]
    for seed in range(30):
        program = make(seed)
        start = solve(program).basis
        kept = start.copy()
        again = solve(program, start)
        assert again.iterations == 0
        assert_optimal_basis(program, again)
        moved = untied(program, seed)
        assert_right(moved, solve(moved, start))
        np.testing.assert_array_equal(start, kept)


def test_postsolve_restores_a_basis_that_needs_no_further_step():
    removed = 0
    for seed in range(300):
        program = thin(seed)
        presolved = presolve.Presolved(program)
        part = plain(presolved.apply())
        outcome = plain(program, presolved.invert_basis(part.duals, part.basis))
        assert (outcome.status, outcome.iterations) == (Status.OPTIMAL, 0), seed
        removed += 1 - presolved.rows / len(program.rhs)
    assert removed > 100
