"""What the group's limits and its trapped cash cost, in the reporting currency."""

import math
import sys
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from xlsolver.analysis.resolving import attempt, size
from xlsolver.engine.integer import held_fixed
from xlsolver.engine.outcome import Outcome, deadline_after
from xlsolver.modelling.margins import Margins
from xlsolver.planners.cash.group.formulation import GroupFormulation
from xlsolver.planners.cash.group.limits import GroupLimit, Restricts
from xlsolver.planners.cash.group.shortfall import solve_briefly
from xlsolver.planners.cash.group.terms import Account, GroupProblem, Loan
from xlsolver.program import Status
from xlsolver.solution import Solution

# Further solves get dearer as the square of the model's size, in matrix entries. In a large group, lifting a limit
# changes so much that a solve from nothing is quicker than one from the plan.
_WORK_FOR_COSTS, _LARGE, _FEWEST_TRAPS = 2 * 10**10, 40_000, 3
_SECONDS_FOR_A_COST = 20.0


class LimitCost(NamedTuple):
    limit: GroupLimit
    peak: float
    periods_full: int
    gain: float
    """For each unit more of the limit. NaN if it is not known."""
    cost: float
    """Of an intercompany limit: the gain if there were none."""
    most_gain: float = 0.0
    """Likewise: `gain` or, where that is not known, a bound on it."""


class Costs:
    """For an optimal plan. Deals in round sizes are held as the plan has them when a limit is priced."""

    def __init__(self, formulation: GroupFormulation, solution: Solution, thorough: bool, deadline: float) -> None:
        self._formulation, self._solution, self._thorough = formulation, solution, thorough
        self._last_deadline = deadline
        self._held = held_fixed(solution.program, solution.x)
        held = Solution(self._held, solution.outcome, solution.variables, solution.constraints)
        rows = np.concatenate([book.cash_rows for book in formulation.groups[0].books.values()])
        self.margins = Margins(held, rows, thorough, is_rationed=True)
        self._solves = sys.maxsize if thorough else _WORK_FOR_COSTS // size(self._held) ** 2

    @property
    def _deadline(self) -> float:
        """For one further solve. The plan must not wait long for a figure beside it."""
        return min(self._last_deadline, deadline_after(None if self._thorough else _SECONDS_FOR_A_COST))

    @cached_property
    def limits(self) -> list[LimitCost]:
        found, formulation = [], self._formulation
        for at, limit in enumerate(formulation.limits):
            usages = [usage for group in formulation.groups if (usage := group.limits[at].usage)]
            if not usages:
                continue
            used = np.max([usage.at(self._solution.x) for usage in usages], axis=0)
            full = int((used[np.unique(usages[0].periods)] >= limit.amount * (1 - 1e-9)).sum())
            direction = np.zeros(len(self._held.rhs))
            np.add.at(direction, limit.rise.rows, limit.rise.effects)
            gain = math.nan if limit.is_lumpy else self.margins.rate(direction, limit.rise.bounded)
            gain = 0.0 if abs(gain) < 1e-12 else gain
            found.append(LimitCost(limit, float(used.max()) + 0.0, full, gain, math.nan))
        lent = [at for at, each in enumerate(found) if each.limit.restricts is Restricts.INTERCOMPANY]
        solves = self._solves
        for at in sorted(lent, key=lambda at: -self._price(found[at].limit) * found[at].limit.amount):
            limit, gain = found[at].limit, found[at].gain
            if gain == 0 or not (price := self._price(limit)):
                found[at] = found[at]._replace(gain=0.0, cost=0.0)
            else:
                cost = self._without(limit) if (solves := solves - 1) >= 0 else math.nan
                found[at] = found[at]._replace(cost=cost, most_gain=price if math.isnan(gain) else gain)
        return found

    def _price(self, limit: GroupLimit) -> float:
        """At most what a unit more gains, by the duals."""
        prices = self._solution.outcome.reduced_costs
        assert prices is not None
        return float(prices[limit.rise.bounded].clip(min=0).sum())

    def _without(self, limit: GroupLimit) -> float:
        (upper := self._held.upper.copy())[limit.rise.bounded] = math.inf
        start = self._solution.outcome.basis if size(self._held) < _LARGE else None
        lifted = attempt(self._held._replace(upper=upper), start, self._deadline)
        return _gain(lifted, self._solution.objective)

    @cached_property
    def trapped(self) -> dict[Account, float]:
        """The gain if each balance could leave."""
        found = dict.fromkeys(self._formulation.problem.trapped, math.nan)
        for account in list(found)[: max(self._solves, _FEWEST_TRAPS)]:
            freed = self._formulation.changed(partial(_freed, account)).model.program
            found[account] = _gain(solve_briefly(freed, None, self._deadline), self._unconstrained)
        return found

    @cached_property
    def _unconstrained(self) -> float:
        """The objective before anything is given up for a tidy end, as the plans that are compared with it are."""
        program = self._formulation.model.program
        if np.array_equal(program.upper, self._solution.program.upper):
            return self._solution.objective
        return solve_briefly(program, self._solution.outcome.basis, self._deadline).objective


def _gain(outcome: Outcome, before: float) -> float:
    if outcome.status is not Status.OPTIMAL:
        return math.inf if outcome.status is Status.UNBOUNDED else math.nan
    return max(round(outcome.objective - before, 6), 0.0)


def _freed(account: Account, problem: GroupProblem) -> GroupProblem:
    """If no loan from its entity is listed, it may lend its own cash to the first other entity, free."""
    loans, others = list(problem.loans), [entity for entity in problem.entities if entity != account.entity]
    if others and not any(loan.lender.entity == account.entity for loan in loans):
        most = max(float(problem.own_cash(account).max()), 0.0)
        loans.append(Loan(account, Account(others[0], account.currency), most, np.zeros(problem.count)))
    return replace(problem, loans=loans, trapped={at: kept for at, kept in problem.trapped.items() if at != account})
