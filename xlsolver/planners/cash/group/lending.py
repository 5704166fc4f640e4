"""An intercompany loan in the model. A pool is a loan between each member and its header, which runs either way."""

from collections.abc import Mapping

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.modelling.builder import Places
from xlsolver.planners.cash.group.limits import NOWHERE, GroupLimit, Restricts, Rise, Usage
from xlsolver.planners.cash.group.terms import Account, GroupProblem, Loan
from xlsolver.planners.cash.model.dealing import ByPeriod
from xlsolver.planners.cash.model.scope import Scope
from xlsolver.planners.cash.timeline import Dated, Timeline
from xlsolver.program import EQUAL


def interest_periods(timeline: Timeline) -> Places:
    """When each period's interest is paid: in the next or, with dates, at the end of that month or of the plan."""
    last = len(timeline.periods) - 1
    following = np.arange(1, last + 2).clip(max=last)
    if not isinstance(timeline, Dated):
        return following
    ends = np.r_[np.flatnonzero(np.diff([day.month for day in timeline.days])), last]
    return np.asarray(ends[np.searchsorted(ends, following)])


class Lending:
    def __init__(self, scope: Scope, problem: GroupProblem, loan: Loan, cash_rows: Mapping[Account, Places]) -> None:
        self.loan, self._count, self._paid = loan, problem.count, interest_periods(problem.timeline)
        every, lender, borrower = np.arange(problem.count), cash_rows[loan.lender], cash_rows[loan.borrower]
        self.periods = periods = every if problem.carries or loan.pooling else every[:-1]
        self._has_twin = sum(other.name == loan.name for other in problem.loans) > 1
        lower, label = -np.inf if loan.pooling else 0.0, f"{loan.name} {loan.lender.currency}"
        self.owed = scope.variables(loan, label, periods, lower, loan.limit)
        """At the end of each of `periods`."""
        self.moves: list[Places] = []
        """What is lent and what is repaid in every period, if that has a cost."""
        running = self.owed[: problem.count - 1]
        for rows, sign in (lender, 1.0), (borrower, -1.0):
            scope.add(rows[self._paid[:-1]], running, -sign * loan.interest[:-1])
        if loan.cost:
            moved = scope.rows((loan, "moved"), f"{label} movement", every, EQUAL)
            for word, sign, sender, receiver in ("lent", -1.0, lender, borrower), ("repaid", 1.0, borrower, lender):
                self.moves.append(scope.variables((loan, word), f"{label} {word}", every))
                scope.add([moved, sender, receiver], self.moves[-1], [[sign], [1 + loan.cost], [-1.0]])
        # With no cost, the change in what is owed goes straight into the two accounts.
        for rows, sign in [(moved, 1.0)] if loan.cost else [(lender, 1.0), (borrower, -1.0)]:
            scope.add(rows[periods], self.owed, sign)
            scope.add(rows[1:], running, -sign)
            scope.add_to_rhs(rows[0], sign * loan.balance)

    def limit(self) -> GroupLimit:
        loan, usage = self.loan, Usage(self.periods, self.owed, np.ones(len(self.owed)), np.zeros(self._count))
        rise = Rise(NOWHERE, np.empty(0), self.owed)
        name = f"{loan.name}{f' in {loan.lender.currency}' * self._has_twin} limit"
        return GroupLimit(name, loan.limit, loan.lender.currency, Restricts.INTERCOMPANY, rise, usage)

    def decisions(self) -> list[ByPeriod]:
        """A pool needs none: the bank runs it."""
        every = np.arange(self._count)
        found = [ByPeriod(self.periods, self.owed), *(ByPeriod(every, moves) for moves in self.moves)]
        return [] if self.loan.pooling else found

    def balances(self, x: Floats) -> Floats:
        return np.pad(x[self.owed], (0, self._count - len(self.owed)))

    def interest(self, x: Floats) -> Floats:
        """What the borrower pays in each period."""
        accrued = (self.balances(x) * self.loan.interest)[:-1]
        return np.bincount(self._paid[:-1], accrued, self._count).astype(np.float64)
