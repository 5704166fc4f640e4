"""Seeded random linear programs, and HiGHS's word on them."""

import numpy as np
from scipy.optimize import linprog

from xlsolver.inputs import make_program
from xlsolver.matrix import Matrix
from xlsolver.program import AT_LEAST, AT_MOST, EQUAL, Program, Status


def program_of(problem):
    """From the keyword arguments of `xlsolver.solve`."""
    return make_program(
        **{"relations": "<=", "sense": "min", "lower": 0.0, "upper": np.inf, "integer": False, **problem}
    )


def random_program(seed, most_rows=12, degenerate=False):
    """Every kind of bound and relation, with empty and dependent rows. Most have an optimum; some have none."""
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(1, most_rows + 1), rng.integers(1, 2 * most_rows)

    def draw(*shape):
        return rng.integers(-3, 4, shape).astype(float) if degenerate else rng.normal(0, 2, shape).round(3)

    matrix = draw(rows, columns) * (rng.random((rows, columns)) < rng.uniform(min(0.3, 3 / columns), min(1, 12 / rows)))
    if rows > 2 and rng.random() < 0.3:
        matrix[-1] = matrix[0] - 2 * matrix[1]
    point, kind = draw(columns), rng.choice(5, columns, p=[0.45, 0.1, 0.3, 0.1, 0.05])
    lower = np.where(np.isin(kind, (1, 3)), -np.inf, point - np.abs(draw(columns)) * (kind != 4))
    upper = np.where(np.isin(kind, (0, 3)), np.inf, point + np.abs(draw(columns)) * (kind != 4))
    relations = rng.choice([AT_MOST, EQUAL, AT_LEAST], rows).astype(np.int8)
    rhs = matrix @ point - relations * np.abs(draw(rows)) * (rng.random(rows) < (0.3 if degenerate else 1))
    duals = np.where(relations == EQUAL, draw(rows), relations * np.abs(draw(rows)))
    reduced = np.select(
        [kind == 0, kind == 1, kind == 3], [np.abs(draw(columns)), -np.abs(draw(columns)), 0], draw(columns)
    )
    cost = duals @ matrix + reduced * (rng.random(columns) < (0.5 if degenerate else 1))
    if rng.random() < 0.2:
        rhs = rhs + 3 * draw(rows)
    if rng.random() < 0.2:
        cost = draw(columns)
    maximise = bool(rng.integers(2))
    return Program(-cost if maximise else cost, Matrix(matrix.shape, matrix), rhs, relations, maximise, lower, upper)


def rescaled(program, seed, decades=5):
    """The same program with each row and variable in a unit of its own. The objective stays the same."""
    rng = np.random.default_rng(seed)
    rows, columns = (10 ** rng.uniform(-decades, decades, size) for size in program.matrix.shape)
    return program._replace(
        cost=program.cost * columns,
        matrix=Matrix(program.matrix.shape, program.matrix.to_dense() * rows[:, None] * columns),
        rhs=program.rhs * rows,
        lower=program.lower / columns,
        upper=program.upper / columns,
    )


def by_highs(program):
    """The status and the objective."""
    matrix, sign = program.matrix.to_dense(), -1 if program.maximise else 1
    equal, flip = program.relations == EQUAL, -program.relations
    rows = (matrix * flip[:, None])[~equal], (program.rhs * flip)[~equal], matrix[equal], program.rhs[equal]
    bounds = np.c_[program.lower, program.upper]
    found = linprog(sign * program.cost, *rows, bounds)
    if found.status == 0:
        return Status.OPTIMAL, sign * found.fun + program.constant
    return Status.UNBOUNDED if linprog(0 * program.cost, *rows, bounds).status == 0 else Status.INFEASIBLE, np.nan
