"""When a forecast cannot be funded: the first period that no plan gets through, and what stands in the way."""

from typing import NamedTuple

import numpy as np

from xlsolver.analysis.resolving import attempt
from xlsolver.engine.outcome import Basis, Outcome
from xlsolver.matrix import Matrix
from xlsolver.planners.cash.formulation import CashFormulation
from xlsolver.planners.cash.terms import CashLimit
from xlsolver.program import Status


class Shortfall(NamedTuple):
    period: int
    amount: float
    """The least by which the balance then falls below its minimum, with every earlier payment met."""
    binding: list[CashLimit]


def first_shortfall(formulation: CashFormulation, deadline: float) -> Shortfall | None:
    """Cash from outside is allowed from some period on. The latest such period that leaves a plan is the answer."""
    program, count = formulation.model.program, len(formulation.problem.flows)
    rows, columns = program.matrix.shape
    row, column, value = program.matrix.triplets()
    periods = np.arange(count)
    widened = program._replace(
        matrix=Matrix.from_triplets(
            (rows, columns + count),
            np.r_[row, formulation.cash_rows],
            np.r_[column, columns + periods],
            np.r_[value, -np.ones(count)],
        ),
        maximise=False,
        lower=np.r_[program.lower, np.zeros(count)],
        integer=None if program.integer is None else np.r_[program.integer, np.zeros(count, bool)],
    )

    def least_help(period: int, start: Basis | None) -> Outcome:
        cost, upper = np.r_[np.zeros(columns), periods == period], np.where(periods < period, 0.0, np.inf)
        trial = widened._replace(cost=cost, upper=np.r_[program.upper, upper])
        return attempt(trial, start, deadline)

    reached, beyond, best = 0, count, least_help(0, None)
    while best.status is Status.OPTIMAL and beyond - reached > 1:
        outcome = least_help(middle := (reached + beyond) // 2, best.basis)
        if outcome.status is Status.INFEASIBLE:
            beyond = middle
        else:
            reached, best = middle, outcome
    if best.status is not Status.OPTIMAL:
        return None
    return Shortfall(reached, best.objective, _binding(formulation, best, reached))


def _binding(formulation: CashFormulation, outcome: Outcome, period: int) -> list[CashLimit]:
    """Those that add to the shortfall, and the borrowing limits that are used up when it comes."""
    assert outcome.duals is not None and outcome.activity is not None
    room = formulation.model.program.rhs - outcome.activity
    return [
        limit
        for limit, rows in zip(formulation.problem.limits, formulation.limit_rows, strict=True)
        if (np.abs(outcome.duals[list(rows.values())]) > 1e-9).any()
        or (limit.instruments[0].kind.borrows and period in rows and room[rows[period]] <= 1e-9 * limit.amount)
    ]
