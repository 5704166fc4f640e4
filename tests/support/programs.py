"""Seeded random programs, and an independent judge of answers to them."""

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.optimize import Bounds, LinearConstraint, milp

from xlsolver import Model, Status
from xlsolver.engine.outcome import AT_LOWER, AT_UPPER, AT_ZERO, BASIC

INF = np.inf


def random_program(seed, rows, columns, density=0.5, *, solvable=True, dense=False, singletons=0):
    """Every kind of row and bound. Small whole numbers make most of these degenerate.

    A solvable one is built round a feasible plan and feasible duals. `singletons` adds columns with one entry.
    """
    rng = np.random.default_rng(seed)
    A = rng.integers(-4, 5, (rows, columns)) * (rng.random((rows, columns)) < density)
    if singletons:
        A = np.hstack([A, np.eye(rows)[:, rng.integers(0, rows, singletons)] * rng.choice([-2, -1, 1, 3], singletons)])
        columns += singletons
    x = rng.integers(-3, 6, columns).astype(float)
    kind = rng.choice(5, columns, p=[0.5, 0.1, 0.25, 0.1, 0.05])  # lower, upper, boxed, free, fixed
    lower = np.where(np.isin(kind, (1, 3)), -INF, x - (kind != 4) * rng.integers(0, 3, columns))
    upper = np.where(np.isin(kind, (0, 3)), INF, x + (kind != 4) * rng.integers(0, 3, columns))
    equal = min(0.3, 0.3 * columns / max(rows, 1))
    side = rng.choice([-1, 0, 1], rows, p=[(1 - equal) / 2, equal, (1 - equal) / 2])
    b = A @ x - side * rng.integers(0, 8, rows)
    y = np.where(side == 0, rng.integers(-2, 3, rows), side * rng.integers(0, 3, rows))
    reduced = np.choose(kind, [1, -1, rng.choice([-1, 1], columns), 0, 1]) * rng.integers(0, 4, columns)
    c = y @ A + reduced
    if not solvable:
        b = b + rng.integers(-9, 10, rows) * (rng.random(rows) < rng.choice([0, 0.3]))
        c = c + rng.integers(-9, 10, columns) * (rng.random(columns) < 0.3)
    maximise = rng.random() < 0.5
    relations = np.array(["<=", "=", ">="])[side + 1].tolist()
    matrix, sense = A if dense else sp.csc_array(A), "max" if maximise else "min"
    return Model(-c if maximise else c, matrix, b, relations, sense, lower, upper, constant=float(seed % 3)).program


def reference(program):
    """The status and the objective, from SciPy's own copy of HiGHS."""

    def run(cost):
        rows = LinearConstraint(program.matrix.to_scipy(), *program.row_bounds())
        bounds = Bounds(program.lower, program.upper)
        options = {"mip_rel_gap": 0, "presolve": False}
        return milp(cost, constraints=rows, bounds=bounds, integrality=program.integer, options=options)

    sign = -1 if program.maximise else 1
    if (found := run(sign * program.cost)).status == 0:
        return Status.OPTIMAL, sign * found.fun + program.constant
    return Status.UNBOUNDED if run(0 * program.cost).status == 0 else Status.INFEASIBLE, np.nan


def assert_right(program, outcome):
    status, objective = reference(program)
    assert outcome.status is status, outcome.message
    if status is Status.OPTIMAL:
        assert outcome.objective == pytest.approx(objective, rel=1e-8, abs=1e-7)
        assert_optimal_basis(program, outcome)
    elif status is Status.INFEASIBLE:
        _assert_farkas(program, outcome.ray / np.abs(outcome.ray).max())
    else:
        _assert_endless(program, outcome.ray / np.abs(outcome.ray).max())


def assert_optimal_basis(program, outcome):
    """The basis alone, solved afresh, gives the outcome's plan and duals, and both are feasible."""
    rows, columns = program.matrix.shape
    full, state = np.hstack([program.matrix.to_dense(), -np.eye(rows)]), outcome.basis
    row_lower, row_upper = program.row_bounds()
    lower, upper = np.r_[program.lower, row_lower], np.r_[program.upper, row_upper]
    basic = state == BASIC
    assert state.dtype == np.int8 and basic.sum() == rows
    assert (np.isinf(lower) & np.isinf(upper))[state == AT_ZERO].all()
    value = np.select([state == AT_LOWER, state == AT_UPPER], [lower, upper], 0.0)
    value[basic] = np.linalg.solve(full[:, basic], -full @ value)
    cost = np.r_[program.cost, np.zeros(rows)]
    price = cost - np.linalg.solve(full[:, basic].T, cost[basic]) @ full
    np.testing.assert_allclose(np.r_[outcome.x, outcome.activity], value, rtol=1e-7, atol=1e-7)
    np.testing.assert_allclose(np.r_[outcome.reduced_costs, outcome.duals], price, rtol=1e-7, atol=1e-7)
    assert (value >= lower - 1e-7).all() and (value <= upper + 1e-7).all()
    gain = np.where(lower < upper, price if program.maximise else -price, 0.0)
    assert (gain[state != AT_UPPER] <= 1e-7).all() and (gain[state != AT_LOWER] >= -1e-7).all()
    assert len(outcome.x) == columns


def _assert_farkas(program, y):
    assert (y * program.relations >= -1e-9).all()
    combined = y @ program.matrix.to_dense()
    used = np.abs(combined) > 1e-9
    assert combined[used] @ np.where(combined > 0, program.upper, program.lower)[used] < y @ program.rhs - 1e-9


def _assert_endless(program, direction):
    change = program.matrix.times(direction)
    assert (np.where(program.relations == 0, -np.abs(change), change * program.relations) >= -1e-9).all()
    assert (direction[np.isfinite(program.lower)] >= -1e-9).all()
    assert (direction[np.isfinite(program.upper)] <= 1e-9).all()
    assert (program.cost @ direction) * (1 if program.maximise else -1) > 1e-9
