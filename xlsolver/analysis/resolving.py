"""The further solves that an analysis needs, and how many of them count as little work."""

import math

import numpy as np

from xlsolver.engine import driver
from xlsolver.engine.outcome import AT_LOWER, AT_UPPER, AT_ZERO, BASIC, Basis, Outcome
from xlsolver.program import Program, Status

# Work is counted in matrix entries, never in seconds, so that one input always gives one report.
_LITTLE_WORK = 600_000
_WORK_OF_ANY_SOLVE = 600
_WHOLE_NUMBER_FACTOR = 20


class Unsettled(RuntimeError):
    """A further solve ran out of time, or rounding left it without an answer that can be trusted."""


def size(program: Program) -> int:
    rows, columns = program.matrix.shape
    entries = (
        np.count_nonzero(program.matrix.to_dense()) if program.matrix.is_dense else len(program.matrix.columns.row)
    )
    return rows + columns + int(entries)


def is_little_work(program: Program, solves: float) -> bool:
    factor = 1 if program.integer is None else _WHOLE_NUMBER_FACTOR
    return solves * factor * (size(program) + _WORK_OF_ANY_SOLVE) <= _LITTLE_WORK


def attempt(program: Program, start: Basis | None = None, deadline: float = math.inf, engine: str = "auto") -> Outcome:
    """The one way to solve again. `start` may come from the same program with other bounds. Ctrl-C is raised."""
    outcome = driver.solve(program, engine, start=None if start is None else _fitted(start, program), deadline=deadline)
    if outcome.interrupted:
        raise KeyboardInterrupt
    return outcome


def resolve(program: Program, start: Basis | None = None, deadline: float = math.inf, engine: str = "auto") -> Outcome:
    """An attempt that must end optimal, infeasible or unbounded."""
    if (outcome := attempt(program, start, deadline, engine)).status in (Status.STOPPED, Status.ERROR):
        raise Unsettled(outcome.message or "A further solve stopped before it had an answer.")
    return outcome


def optimum(outcome: Outcome) -> Outcome:
    """For a program that must have an optimum."""
    if outcome.status is not Status.OPTIMAL:
        raise Unsettled("Rounding errors in this model are too large. Bring its numbers closer together in size.")
    return outcome


def _fitted(basis: Basis, program: Program) -> Basis:
    """Moves each variable outside the basis to a bound that it has."""
    row_lower, row_upper = program.row_bounds()
    has_lower = np.isfinite(np.concatenate([program.lower, row_lower]))
    has_upper = np.isfinite(np.concatenate([program.upper, row_upper]))
    at_upper = has_upper & ((basis == AT_UPPER) | ~has_lower)
    outside = np.where(at_upper, AT_UPPER, np.where(has_lower, AT_LOWER, AT_ZERO))
    return np.where(basis == BASIC, BASIC, outside).astype(np.int8)
