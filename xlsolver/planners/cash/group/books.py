"""One forecast of the whole group in a model: a book for each account, and all that joins them."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.modelling.builder import Builder, Places
from xlsolver.planners.cash.group.exchange import Exchange
from xlsolver.planners.cash.group.lending import Lending
from xlsolver.planners.cash.group.limits import NOWHERE, GroupLimit, Restricts, Rise, Usage, own_limit
from xlsolver.planners.cash.group.positions import Room
from xlsolver.planners.cash.group.terms import Account, GroupProblem, SharedLimit
from xlsolver.planners.cash.model.book import Book
from xlsolver.planners.cash.model.dealing import ByPeriod
from xlsolver.planners.cash.model.scope import Scope
from xlsolver.planners.cash.terms import CashLimit, InstrumentKind
from xlsolver.program import AT_MOST, EQUAL


class Closing(NamedTuple):
    """The group's closing position in the reporting currency."""

    variables: Places
    weights: Floats
    constant: float

    def at(self, x: Floats) -> float:
        return float(x[self.variables] @ self.weights) + self.constant


class SharedFacility(NamedTuple):
    owner: Account
    limit: CashLimit
    others: Usage
    """What the other accounts draw, in the owner's currency."""


class GroupBooks:
    """Adds a group's problem to `builder`, with no objective. `name` tells it from others in the same model.

    With `short_rate`, any account may fall short, as if somebody lent it the money at that interest for each period.
    """

    def __init__(
        self,
        builder: Builder,
        problem: GroupProblem,
        rooms: Mapping[str, Room],
        name: str = "",
        short_rate: Floats | None = None,
        is_compact: bool | None = None,
    ) -> None:
        self.problem, self._every, self.short_rate = problem, np.arange(problem.count), short_rate
        prefix = f"{name}: " * bool(name)
        self._scope = scope = Scope(builder, problem.timeline.periods, name, prefix)
        ample = _all_cash(problem)
        self.books = {
            account: Book(
                builder,
                own,
                (name, account),
                prefix + self.prefix(account),
                outside=ample * float(problem.curves[account.currency].mid.max()),
                is_compact=is_compact,
            )
            for account, own in problem.accounts.items()
        }
        self.cash_rows = {account: book.cash_rows for account, book in self.books.items()}
        self.cash_rows |= {
            each: scope.rows(each, f"{each} passed on", self._every, EQUAL) for each in problem.in_transit
        }
        self.lendings = [Lending(scope, problem, loan, self.cash_rows) for loan in problem.loans]
        self.exchange = Exchange(scope, problem, self.cash_rows, rooms)
        self.shortfalls = (
            {} if short_rate is None else {each: self._add_shortfall(each, short_rate) for each in self.books}
        )
        self.facilities: list[SharedFacility] = []
        self.limits = self._add_limits()
        self._add_sweeps()
        for entity in dict.fromkeys(account.entity for account in problem.trapped):
            self._add_trap(entity)
        self.closing = self._add_closing()

    def prefix(self, account: Account) -> str:
        return f"{account}: " * (len(self.problem.accounts) > 1)

    def decisions(self) -> ByPeriod:
        """All that somebody must deal, with the period in which it is settled on. Like groups list them alike."""
        parts = [book.decisions() for book in self.books.values()]
        parts += [part for lending in self.lendings for part in lending.decisions()]
        parts += [ByPeriod(self._every, each.amounts) for each in self.exchange.conversions]
        return ByPeriod(*map(np.concatenate, zip(*parts, strict=True)))

    def shortfall(self) -> Usage:
        """Of all accounts together, in the reporting currency."""
        nothing = np.zeros(len(self._every))
        parts = [
            Usage(self._every, amounts, self.problem.worth(account.currency), nothing)
            for account, amounts in self.shortfalls.items()
        ]
        return Usage.total([Usage(NOWHERE, NOWHERE, np.empty(0), nothing), *parts])

    def drawn(self) -> Usage:
        """Likewise: on credit lines, overdrafts and revolving facilities, with any shortfall."""
        parts = [self.shortfall()]
        for account, book in self.books.items():
            revolving = {each for limit in book.problem.limits if limit.is_committed for each in limit.instruments}
            lines = [each for each in book.dealings if each.kind is InstrumentKind.LINE or each in revolving]
            (periods, variables), worth = book.outstanding(lines), self.problem.worth(account.currency)
            parts.append(Usage(periods, variables, worth[periods], worth * book.problem.committed(lines)))
        return Usage.total(parts)

    def _add_shortfall(self, account: Account, rate: Floats) -> Places:
        scope, rows = self._scope, self.cash_rows[account]
        amounts = scope.variables((account, "short"), f"{self.prefix(account)}Shortfall", self._every)
        scope.add(rows, amounts, -1.0)
        scope.add(rows[1:], amounts[:-1], 1 + self.short_interest(account, rate)[:-1])
        return amounts

    def short_interest(self, account: Account, rate: Floats) -> Floats:
        """What is lacking is not in the account, and so earns nothing there."""
        return np.maximum(rate, self.problem.accounts[account].account_interest())

    def _add_limits(self) -> list[GroupLimit]:
        own = {
            (account, limit.name): own_limit(book, number, self.prefix(account), account.currency)
            for account, book in self.books.items()
            for number, limit in enumerate(book.problem.limits)
        }
        shared = [self._add_shared(number, limit) for number, limit in enumerate(self.problem.shared)]
        for at, limit in enumerate(self.problem.shared):
            if limit.facility:
                owners = own.pop((limit.facility[0], limit.facility[1].name))
                shared[at] = shared[at]._replace(rise=Rise.total([shared[at].rise, owners.rise]))
        lent = [lending.limit() for lending in self.lendings if lending.loan.limit < math.inf]
        return [*lent, *shared, *own.values(), *self.exchange.limits]

    def _add_shared(self, number: int, limit: SharedLimit) -> GroupLimit:
        """What is done already stands even if it is over the limit."""
        scope, parts, waiting = self._scope, {}, np.zeros(len(self._every))
        for account, instruments in limit.members.items():
            book, worth = self.books[account], self.problem.worth(account.currency, limit.currency)
            periods, variables = book.outstanding(instruments)
            parts[account] = Usage(periods, variables, worth[periods], worth * book.problem.committed(instruments))
            waiting += worth * book.problem.awaiting_notice(instruments)
        usage = Usage.total(list(parts.values()))
        room = limit.amount - usage.done
        rows = scope.rows(("shared", number), limit.name, self._every, AT_MOST, np.maximum(room, waiting))
        scope.add(rows[usage.periods], usage.variables, usage.weights)
        if limit.facility:
            owner, own = limit.facility
            self._share_facility(SharedFacility(owner, own, Usage.total([parts[at] for at in parts if at != owner])))
        members, raised = [each for own in limit.members.values() for each in own], rows[room >= waiting]
        return GroupLimit(
            limit.name,
            limit.amount,
            limit.currency,
            Restricts.BORROWING if members[0].kind.borrows else Restricts.DEPOSITS,
            Rise(raised, np.ones(len(raised)), NOWHERE),
            usage,
            any(each.is_lumpy for each in members),
        )

    def _share_facility(self, facility: SharedFacility) -> None:
        """What the others draw saves the owner its fee, and is no part of the owner's liquidity."""
        self.facilities.append(facility)
        scope, book, (_, limit, (periods, variables, weights, done)) = self._scope, self.books[facility.owner], facility
        fees, paid = book.problem.fees(limit), book.cash_rows[book.problem.fee_periods(limit)]
        scope.add(paid[periods], variables, -fees[periods] * weights)
        scope.add_to_rhs(paid, fees * done)
        if limit.is_committed:
            is_open, (kept, rows, _) = book.problem.is_open(limit.instruments[0]), book.liquidity
            at = np.isin(periods, kept)
            scope.add(rows[np.searchsorted(kept, periods[at])], variables[at], -(is_open[periods] * weights)[at])
            scope.add_to_rhs(rows, (is_open * done)[kept])

    def _add_sweeps(self) -> None:
        """All that a pool's member has above its minimum counts at the header."""
        for member in (loan.lender for loan in self.problem.loans if loan.pooling):
            book = self.books[member]
            periods = np.flatnonzero(book.problem.liquidity_floors <= book.problem.floors.clip(min=0))
            rows = self._scope.rows((member, "swept"), f"{member} swept", periods, EQUAL, book.problem.floors[periods])
            self._scope.add(rows, book.balances[periods], 1.0)

    def _add_trap(self, entity: str) -> None:
        """It lends no more than the cash of its own that is free to leave, and what has left already."""
        problem, scope, free = self.problem, self._scope, np.zeros(len(self._every))
        for account in problem.entities[entity]:
            own = np.cumsum(problem.accounts[account].fixed_flows()) - problem.trapped.get(account, 0.0)
            free += own.clip(min=0) * problem.worth(account.currency)
        rows = scope.rows((entity, "trapped"), f"{entity}: Cash free to leave", self._every, AT_MOST, free)
        for lending in (each for each in self.lendings if each.loan.lender.entity == entity):
            worth = problem.worth(lending.loan.lender.currency)
            scope.add(rows[lending.periods], lending.owed, worth[lending.periods])
            scope.add_to_rhs(rows, lending.loan.balance * worth)

    def _add_closing(self) -> Closing:
        """The group's net position in each currency is sold, or bought back, at the last period's rate."""
        problem, scope, parts = self.problem, self._scope, []
        for currency, curve in problem.curves.items():
            held = [Closing(*book.closing_position()) for at, book in self.books.items() if at.currency == currency]
            lacking = [amounts[-1:] for at, amounts in self.shortfalls.items() if at.currency == currency]
            net = _total([*held, *(Closing(amount, -np.ones(1), 0.0) for amount in lacking)])
            if currency != problem.reporting and held:
                last, label = self._every[-1:], f"Closing {currency}"
                sides = np.r_[
                    tuple(scope.variables((label, side), f"{label} {side}", last) for side in ("held", "owed"))
                ]
                row = scope.rows(label, label, last, EQUAL, -net.constant)
                scope.add(row, np.r_[net.variables, sides], np.r_[net.weights, -1.0, 1.0])
                net = Closing(sides, np.array([1 / curve.sold[-1], -1 / curve.bought[-1]]), 0.0)
            parts.append(net)
        return _total(parts)


def _total(parts: Sequence[Closing]) -> Closing:
    variables, weights, constants = zip(Closing(NOWHERE, np.empty(0), 0.0), *parts, strict=True)
    return Closing(np.concatenate(variables), np.concatenate(weights), math.fsum(constants))


def _all_cash(problem: GroupProblem) -> float:
    """The most that could pass between accounts, in the reporting currency. Only deals in round sizes need it."""
    if not any(each.is_lumpy for own in problem.accounts.values() for each in own.instruments):
        return 0.0
    return math.fsum(
        (np.abs(problem.own_cash(account)).max() + np.abs(own.floors).max() + sum(each.amount for each in own.limits))
        * problem.worth(account.currency).max()
        for account, own in problem.accounts.items()
    )
