"""From a solution to the deals, and the balance rolled forward from those deals alone."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.modelling.builder import Places
from xlsolver.planners.cash.model.book import Book
from xlsolver.planners.cash.model.dealing import Dealing
from xlsolver.planners.cash.terms import CashLimit, Instrument, InstrumentKind
from xlsolver.planners.cash.timeline import Period

MOVEMENTS = ("Forecast", "Borrowed", "Repaid", "Deposited", "Deposits back", "Interest and fees")
ALREADY_DONE = "Already done"


class Deal(NamedTuple):
    start: int | None
    """None for a deal done before the plan."""
    instrument: Instrument
    action: str
    amount: float
    """The cash that moves: for a discounted deal, its face value less `interest`."""
    maturity: Period | None
    interest: float | None
    """On a line's repayment, what has been paid since the one before."""


class Ledger:
    """One book's part of `x`. `outside` has any further movements by name, such as transfers in from other books."""

    def __init__(self, book: Book, x: Floats, outside: Mapping[str, Floats] | None = None) -> None:
        self.book, self.problem = book, book.problem
        problem, count = book.problem, len(book.problem.flows)
        amounts = {instrument: x[dealing.deals] for instrument, dealing in book.dealings.items()}
        sizes = [x[book.balances], np.array(problem.flows), *amounts.values()]
        self.noise = 1e-12 * max(float(np.abs(each).max(initial=0.0)) for each in sizes)
        self.amounts = {instrument: self._clean(dealt) for instrument, dealt in amounts.items()}
        """For each of an instrument's offers."""
        self.movements = {name: np.zeros(count) for name in MOVEMENTS} | {"Forecast": np.array(problem.flows)}
        self.movements |= outside or {}
        self.outstanding: dict[Instrument, Floats] = {}
        """At each period's end, as limits count it: discounted deals are at face value."""
        self.debt, self.deposits = np.zeros(count), np.zeros(count)
        self.earned: dict[Instrument, float] = dict.fromkeys(problem.instruments, 0.0)
        """Interest less fees, as paid in cash: negative for what borrowing costs."""
        self.rolled = np.zeros(count)
        """What is among both the deposits and the deposits back, because it merely stays in an account or fund."""
        self.running_costs = np.zeros(count)
        """The size of the interest and fees that fall due in every period."""
        self.closing = self._clean(x[book.balances])
        self.opening = np.concatenate([[problem.opening_cash], self.closing[:-1]])
        self.closing_position = float(self.closing[-1]) + problem.done_at_end()
        """Cash and deposits less debt, with accrued interest."""
        if problem.account:
            self._earn(problem.account, interest := np.r_[0.0, (self.closing * problem.account_interest())[:-1]])
            self.running_costs += np.abs(interest)
        for dealing in book.dealings.values():
            self._post(dealing)
        for limit in (limit for limit in problem.limits if limit.fee):
            fees = self._by_period(problem.fee_periods(limit), problem.fees(limit) * self.undrawn(limit))
            self._earn(limit.instruments[0], -fees)
            self.running_costs += fees * (not limit.instruments[0].kind.has_term)
        self.difference = self.opening + np.sum(list(self.movements.values()), axis=0) - self.closing
        self.closes = bool(np.abs(self.difference).max() <= max(1e-6, 1000 * self.noise))

    def used(self, limit: CashLimit) -> Floats:
        return self.held(limit.instruments)

    def held(self, instruments: Sequence[Instrument]) -> Floats:
        return sum((self.outstanding[instrument] for instrument in instruments), np.zeros(len(self.closing)))

    def undrawn(self, limit: CashLimit) -> Floats:
        return self._clean(limit.amount - self.used(limit)).clip(min=0)

    def headroom(self, limit: CashLimit) -> Floats:
        """NaN in a period in which none of the limit's instruments can be dealt."""
        is_open = np.zeros(len(self.closing), bool)
        for each in limit.instruments:
            is_open[self.book.dealings[each].offers.start] = True
        return np.where(is_open, self.undrawn(limit), np.nan)

    @cached_property
    def liquidity(self) -> Floats:
        """Cash, call accounts, funds and what is undrawn of committed lines."""
        problem = self.problem
        lines = (limit for limit in problem.limits if limit.is_committed)
        cash = self.closing + self.held([each for each in self.outstanding if each.kind.is_liquid])
        return sum((self.undrawn(limit) * problem.is_open(limit.instruments[0]) for limit in lines), cash)

    def balance(self, instrument: Instrument) -> tuple[Floats, Floats]:
        """For an instrument with no term: the plan's balance in each period, and the interest that falls due then."""
        offers, amounts = self.book.dealings[instrument].offers, self.amounts[instrument]
        return self._by_period(offers.start, amounts), self._by_period(offers.maturity, amounts * offers.interest)

    def changes(self, instrument: Instrument, adds_interest: bool) -> Floats:
        """What goes into that balance in each period, or comes out."""
        balance, interest = self.balance(instrument)
        return self._clean(np.diff(balance, prepend=instrument.balance) - adds_interest * interest)

    @cached_property
    def deals(self) -> list[Deal]:
        """Those already done and those to do. An overnight deposit is a new deal in every period."""
        found, periods = [], self.problem.timeline.periods
        for instrument in self.book.dealings:
            for done in instrument.done:
                is_shown = self.problem.carries or done.payments[-1].period < len(periods)
                maturity = done.maturity if is_shown else None
                found.append(Deal(done.start, instrument, ALREADY_DONE, done.amount, maturity, done.interest))
            if instrument.balance:
                found.append(Deal(None, instrument, ALREADY_DONE, instrument.balance, None, None))
            found += self._drawings(instrument) if instrument.kind is InstrumentKind.LINE else self.dealt(instrument)
        return sorted(found, key=lambda deal: -1 if deal.start is None else deal.start)

    def dealt(self, instrument: Instrument) -> list[Deal]:
        offers, amounts = self.book.dealings[instrument].offers, self.amounts[instrument]
        word, end_of, at = (
            "Borrow" if instrument.kind.borrows else "Deposit",
            self.problem.timeline.end_of,
            amounts != 0,
        )
        columns = offers.start, offers.tenor, amounts * offers.price, amounts * offers.interest
        return [
            Deal(start, instrument, word, amount, end_of(start, instrument.tenors[tenor]), interest)
            for start, tenor, amount, interest in zip(*(column[at].tolist() for column in columns), strict=True)
        ]

    def _drawings(self, line: Instrument) -> list[Deal]:
        changes, interest = self.changes(line, False), self.balance(line)[1]
        found, since = [], 0
        for period in np.flatnonzero(changes).tolist():
            if (change := float(changes[period])) > 0:
                found.append(Deal(period, line, "Draw", change, None, None))
            else:
                found.append(Deal(period, line, "Repay", -change, None, float(interest[since : period + 1].sum())))
                since = period + 1
        return found

    def _clean(self, amounts: Floats) -> Floats:
        return np.where(np.abs(amounts) > self.noise, amounts, 0.0)

    def _by_period(self, periods: Places, amounts: Floats) -> Floats:
        """What falls after the plan is left out."""
        return np.bincount(periods, amounts, len(self.closing))[: len(self.closing)].astype(np.float64)

    def _alive(self, dealing: Dealing, amounts: Floats) -> Floats:
        """Deal by deal, since a running sum would leave dust where nothing is outstanding."""
        offers, at, total = dealing.offers, amounts != 0, np.zeros(len(self.closing))
        if not dealing.instrument.kind.has_term:
            return self._by_period(offers.start, amounts)
        for start, maturity, amount in zip(*(part[at].tolist() for part in (*offers[:2], amounts)), strict=True):
            total[start:maturity] += amount
        return total

    def _earn(self, instrument: Instrument, amounts: Floats) -> None:
        self.movements["Interest and fees"] += amounts
        self.earned[instrument] += float(amounts.sum())

    def _post(self, dealing: Dealing) -> None:
        instrument, offers, amounts = dealing.instrument, dealing.offers, self.amounts[dealing.instrument]
        kind, done, cash = instrument.kind, self.problem.done(instrument), amounts * offers.price
        self.outstanding[instrument] = self._alive(dealing, amounts) + done.outstanding
        principal = (
            self._alive(dealing, cash) + done.principal if instrument.is_discounted else self.outstanding[instrument]
        )
        (self.debt if kind.borrows else self.deposits)[:] += principal
        self.closing_position += float(amounts[dealing.outlives] @ dealing.closing_values())
        interest = self._by_period(offers.maturity, amounts * offers.interest)
        opened, closed = self._by_period(offers.start, cash), self._by_period(offers.maturity, cash)
        closed[0] += instrument.balance
        charged_in, charged_out = self._by_period(offers.start, amounts), self._by_period(offers.maturity, amounts)
        count = self._by_period(offers.start, (amounts != 0).astype(np.float64))
        if not kind.has_term:
            changes = self.changes(instrument, not kind.borrows)
            count = (np.abs(changes) > 1000 * self.noise).astype(np.float64)
            self.running_costs += np.abs(interest)
            if kind.charges_movements:
                charged_in, charged_out = changes.clip(min=0), -changes.clip(max=0)
            if kind.borrows:
                opened, closed = charged_in, charged_out
            else:
                self.rolled += np.minimum(opened, closed)
        into, back = MOVEMENTS[1:3] if kind.borrows else MOVEMENTS[3:5]
        self.movements[into] -= kind.sign * (opened + done.opened)
        self.movements[back] += kind.sign * (closed + done.closed)
        costs = instrument.drawing_cost * charged_in + instrument.repayment_cost * charged_out
        self._earn(instrument, kind.sign * interest + done.earned - costs - instrument.fixed_cost * count)
