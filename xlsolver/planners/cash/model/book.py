"""One pot of cash in a model: its cash rows, its instruments and its limits. docs/cash-equations.md has the equations.

A plain plan is one book. Many can share a builder: money that comes from outside a book is a variable with -1 in its
cash row. The dual of that row is what an extra unit of cash is worth in that period.
"""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlsolver.matrix import Floats
from xlsolver.modelling.builder import Builder, Places
from xlsolver.planners.cash.model.dealing import ByPeriod, Dealing
from xlsolver.planners.cash.model.scope import Scope
from xlsolver.planners.cash.terms import CashLimit, CashProblem, Instrument, InstrumentKind, ShareLimit
from xlsolver.program import AT_LEAST, AT_MOST, EQUAL

# Up to here a model has a Sensitivity sheet, on which each limit should show as a row of the deals under it.
FEW_VARIABLES = 500
# A share is kept if what is already placed is this far inside it: the estimate of all cash leaves out interest.
_SAFELY_INSIDE = 0.99


class Cap(NamedTuple):
    """How a limit is kept in each of `periods`: by a row or, with `is_bound`, by a variable's upper bound."""

    periods: Places
    places: Places
    is_bound: bool


class Book:
    """Adds a problem to `builder`, with no objective: `closing_position` gives it.

    `key` and `prefix` tell its blocks and labels from those of other books. `outside` is the most cash that may come
    from them, which bounds a deal that has no limit. A compact book keeps limits as bounds on balances, and by default
    every large one does. The limit `raised` is kept by rows, and bounds no deal, so that the caller can raise it.
    """

    def __init__(
        self,
        builder: Builder,
        problem: CashProblem,
        key: Hashable = (),
        prefix: str = "",
        *,
        outside: float = 0.0,
        is_compact: bool | None = None,
        raised: CashLimit | None = None,
    ) -> None:
        self.problem, self._raised, self._every = problem, raised, np.arange(len(problem.flows))
        self.scope = scope = Scope(builder, problem.timeline.periods, key, prefix)
        if is_compact is None:
            is_compact = sum(len(each.window) * len(each.tenors) for each in problem.instruments) > FEW_VARIABLES
        self.cash_rows = scope.rows("cash", "Cash in", self._every, EQUAL, problem.fixed_flows())
        self._bounded = {
            limit.instruments[0]: limit
            for limit in problem.limits
            if is_compact and limit.is_own and len(limit.instruments) == 1 and limit is not raised
        }
        most = self._largest_deals(outside)
        self.dealings = {
            each: Dealing(scope, problem, each, self.cash_rows, most[each], self._ceiling(each), is_compact)
            for each in problem.instruments
            if each.kind is not InstrumentKind.ACCOUNT
        }
        self.balances = self._add_balances()
        self.caps = [self._add_limit(number, limit) for number, limit in enumerate(problem.limits)]
        """One for each limit."""
        self.liquidity = self._add_liquidity()
        """The periods that have a minimum, and their rows."""
        self.share_rows = [self._add_share(number, share) for number, share in enumerate(problem.shares)]

    def outstanding(self, instruments: Sequence[Instrument]) -> ByPeriod:
        """The plan's own deals in these at each period's end. `problem.committed` has those already done."""
        return _joined([self.dealings[instrument].outstanding for instrument in instruments])

    def decisions(self) -> ByPeriod:
        """Each deal and movement, with the period in which it is settled on. Like books list them alike."""
        return _joined([part for dealing in self.dealings.values() for part in dealing.decisions()])

    def closing_position(self) -> tuple[Places, Floats, float]:
        """Variables, their weights and a constant. Unless the plan carries, this is the closing cash."""
        late = [dealing for dealing in self.dealings.values() if len(dealing.outlives)]
        return (
            np.concatenate([self.balances[-1:], *(dealing.deals[dealing.outlives] for dealing in late)]),
            np.concatenate([[1.0], *(dealing.closing_values() for dealing in late)]),
            self.problem.done_at_end() if self.problem.carries else 0.0,
        )

    def rise_effects(self, number: int) -> tuple[Places, Floats]:
        """The rows whose right-hand sides move as a limit rises by one, and by how much. Its bounds are not here."""
        problem, cap, limit = self.problem, self.caps[number], self.problem.limits[number]
        has_room = self.has_room(limit)
        own = cap.places[has_room[cap.periods] & (not cap.is_bound)]
        counted = (problem.is_open(limit.instruments[0]) * has_room * limit.is_committed)[self.liquidity.periods]
        fees, paid = problem.fees(limit) * has_room, self.cash_rows[problem.fee_periods(limit)]
        return np.r_[own, paid, self.liquidity.places], np.r_[np.ones(len(own)), -fees, -counted]

    def has_room(self, limit: CashLimit) -> NDArray[np.bool_]:
        """The periods in which what is done already is within the limit."""
        return self.problem.room(limit) <= limit.amount - self.problem.committed(limit.instruments)

    def _ceiling(self, instrument: Instrument) -> Floats | None:
        return self.problem.room(self._bounded[instrument]) if instrument in self._bounded else None

    def _largest_deals(self, outside: float) -> dict[Instrument, float]:
        """With no limit: twice what the forecast, the minimums and every limit could bring in or call for."""
        problem = self.problem
        ample = outside
        if any(each.is_lumpy for each in problem.instruments):
            ample += np.ptp(np.r_[0.0, np.cumsum(problem.fixed_flows())]) + np.abs(problem.floors).max()
            ample += np.max(problem.minimum_liquidity) + sum(limit.amount for limit in problem.limits)
            ample += sum(
                each.minimum_ticket + each.smallest_deal + each.lot + each.balance for each in problem.instruments
            )
        most = dict.fromkeys(problem.instruments, math.inf)
        for limit in problem.limits:
            for each in limit.instruments if limit is not self._raised else ():
                most[each] = min(most[each], limit.amount)
        return {each: amount if amount < math.inf else 2 * float(ample) for each, amount in most.items()}

    def _add_balances(self) -> Places:
        problem, scope = self.problem, self.scope
        kept = scope.variables("balance", "Balance", self._every[:-1], problem.floors[:-1])
        closing = scope.builder.variables((scope.key, "closing"), [f"{scope.prefix}Closing cash"], problem.floors[-1])
        balances = np.r_[kept, closing]
        scope.add(self.cash_rows, balances, 1.0)
        scope.add(self.cash_rows[1:], kept, -1 - problem.account_interest()[:-1])
        return np.asarray(balances)

    def _add_limit(self, number: int, limit: CashLimit) -> Cap:
        scope, room, (when, variables) = self.scope, self.problem.room(limit), self.outstanding(limit.instruments)
        if limit.fee:
            fees, paid = self.problem.fees(limit), self.cash_rows[self.problem.fee_periods(limit)]
            scope.add_to_rhs(paid, -fees * room)
            scope.add(paid[when], variables, -fees[when])
        if self._bounded.get(limit.instruments[0]) is limit:
            return Cap(when, variables, True)
        periods = np.unique(when)
        rows = scope.rows(("limit", number), limit.name, periods, AT_MOST, room[periods])
        scope.add(rows[np.searchsorted(periods, when)], variables, 1.0)
        return Cap(periods, rows, False)

    def _add_liquidity(self) -> Cap:
        """Cash, call accounts, funds and what is undrawn of committed lines."""
        problem, scope = self.problem, self.scope
        least = problem.liquidity_floors
        periods = np.flatnonzero(least > 0)
        rows = scope.rows("liquidity", "Liquidity", periods, AT_LEAST, least[periods])
        if len(periods):
            liquid = [each for each in self.dealings if each.kind.is_liquid]
            scope.add(rows, self.balances[periods], 1.0)
            scope.add_to_rhs(rows, -problem.committed(liquid)[periods])
            self._add_in(periods, rows, self.outstanding(liquid), np.ones(len(least)))
            for limit in (limit for limit in problem.limits if limit.is_committed):
                is_open = problem.is_open(limit.instruments[0])
                scope.add_to_rhs(rows, -(problem.room(limit) * is_open)[periods])
                self._add_in(periods, rows, self.outstanding(limit.instruments), -is_open)
        return Cap(periods, rows, False)

    def _add_share(self, number: int, limit: ShareLimit) -> Cap:
        """Where what is placed already is over the share, it stands, and nothing is added to it."""
        problem, own = self.problem, self.outstanding(limit.instruments)
        deposits = [each for each in self.dealings if not each.kind.borrows]
        placed, waiting = problem.committed(limit.instruments), problem.awaiting_notice(limit.instruments)
        share = np.where(is_over_share(problem, limit), 0.0, limit.share)
        rhs = np.where(share > 0, share * problem.committed(deposits) - placed, waiting)
        periods = np.unique(own.periods)
        rows = self.scope.rows(("share", number), limit.name, periods, AT_MOST, rhs[periods])
        self._add_in(periods, rows, own, np.ones(len(share)))
        self._add_in(periods, rows, self.outstanding(deposits), -share)
        self.scope.add(rows, self.balances[periods], -(share * (problem.floors >= 0))[periods])
        return Cap(periods, rows, False)

    def _add_in(self, periods: Places, rows: Places, amounts: ByPeriod, weights: Floats) -> None:
        """Adds amounts, with their periods' weights, to the rows of those periods that have one."""
        when, variables = (part[np.isin(amounts.periods, periods)] for part in amounts)
        self.scope.add(rows[np.searchsorted(periods, when)], variables, weights[when])


def is_over_share(problem: CashProblem, limit: ShareLimit) -> NDArray[np.bool_]:
    """The periods in which what cannot be withdrawn from a counterparty is too much of the company's own money."""
    deposits = [each for each in problem.instruments if not each.kind.borrows]
    own_cash = np.maximum(
        np.cumsum(problem.fixed_flows()), problem.floors.clip(min=0) + problem.awaiting_notice(deposits)
    )
    placed = problem.committed(limit.instruments) + problem.awaiting_notice(limit.instruments)
    return placed > _SAFELY_INSIDE * limit.share * (own_cash + problem.committed(deposits))


def _joined(parts: Sequence[ByPeriod]) -> ByPeriod:
    nothing = ByPeriod(np.empty(0, np.int64), np.empty(0, np.int64))
    return ByPeriod(*map(np.concatenate, zip(nothing, *parts, strict=True)))
