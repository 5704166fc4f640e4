"""Finds the ray that proves a program infeasible or unbounded, by solving programs that always have an optimum."""

from collections.abc import Callable

import numpy as np

from xlsolver.engine.outcome import Outcome
from xlsolver.matrix import Matrix
from xlsolver.program import AT_LEAST, AT_MOST, Program, Status

# In balanced units, a total shortfall below this is rounding.
_NO_SHORTFALL = 1e-9


def why_no_optimum(program: Program, solve: Callable[[Program], Outcome]) -> Outcome:
    nearest = solve(_least_shortfall(program))
    if nearest.status is not Status.OPTIMAL:
        return nearest
    assert nearest.x is not None and nearest.duals is not None and nearest.basis is not None
    columns = len(program.cost)
    basis = np.r_[nearest.basis[:columns], nearest.basis[len(nearest.x) :]]
    if nearest.objective > _NO_SHORTFALL:
        weights = np.where(nearest.duals * program.relations < 0, 0.0, nearest.duals)
        return Outcome(Status.INFEASIBLE, nearest.engine, basis=basis, ray=weights)
    steepest = solve(_best_direction(program))
    if steepest.status is not Status.OPTIMAL:
        return steepest
    plan = np.clip(nearest.x[:columns], program.lower, program.upper)
    return Outcome(Status.UNBOUNDED, steepest.engine, basis=basis, ray=steepest.x, feasible_point=plan)


def _least_shortfall(program: Program) -> Program:
    """Every row may be missed, at a cost of 1 a unit. The duals of the optimum are Farkas's weights."""
    rows, columns = program.matrix.shape
    short, over = np.flatnonzero(program.relations != AT_MOST), np.flatnonzero(program.relations != AT_LEAST)
    added = len(short) + len(over)
    row, column, value = program.matrix.triplets()
    matrix = Matrix.from_triplets(
        (rows, columns + added),
        np.r_[row, short, over],
        np.r_[column, columns + np.arange(added)],
        np.r_[value, np.ones(len(short)), -np.ones(len(over))],
    )
    cost = np.r_[np.zeros(columns), np.ones(added)]
    lower, upper = np.r_[program.lower, np.zeros(added)], np.r_[program.upper, np.full(added, np.inf)]
    return Program(cost, matrix, program.rhs, program.relations, False, lower, upper)


def _best_direction(program: Program) -> Program:
    """The directions in which one can go for ever, cut to a length of 1."""
    return program._replace(
        rhs=np.zeros_like(program.rhs),
        lower=np.where(np.isinf(program.lower), -1.0, 0.0),
        upper=np.where(np.isinf(program.upper), 1.0, 0.0),
        constant=0.0,
    )
