"""Solves a cash problem, and gathers all that follows from the answer."""

from typing import NamedTuple

from xlsolver.engine.outcome import deadline_after
from xlsolver.planners.cash.advice import Advice
from xlsolver.planners.cash.formulation import CashFormulation
from xlsolver.planners.cash.ledger import Ledger
from xlsolver.planners.cash.shortfall import Shortfall, first_shortfall
from xlsolver.planners.cash.terms import CashProblem
from xlsolver.program import Status
from xlsolver.solution import Solution


class Plan(NamedTuple):
    problem: CashProblem
    solution: Solution
    ledger: Ledger | None
    """For the optimum, or for the best plan found before a stop."""
    advice: Advice | None
    shortfall: Shortfall | None


def make_plan(formulation: CashFormulation, solution: Solution, thorough: bool, time_limit: float | None) -> Plan:
    deadline = deadline_after(time_limit)
    ledger = (
        None if solution.outcome.x is None or solution.status is Status.UNBOUNDED else Ledger(formulation, solution.x)
    )
    is_optimal = ledger is not None and solution.status is Status.OPTIMAL
    advice = Advice(formulation, solution, ledger, thorough, deadline) if ledger and is_optimal else None
    shortfall = first_shortfall(formulation, deadline) if solution.status is Status.INFEASIBLE else None
    return Plan(formulation.problem, solution, ledger, advice, shortfall)
