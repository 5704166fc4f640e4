"""One instrument in the model: its deals, what goes in and out of its balance, its notice and its sizes."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.modelling.builder import Places
from xlsolver.planners.cash.model.offers import offers_of
from xlsolver.planners.cash.model.scope import Scope
from xlsolver.planners.cash.terms import CashProblem, Instrument, InstrumentKind
from xlsolver.program import AT_LEAST, AT_MOST, EQUAL

# Room for the interest on a balance that is withdrawn whole.
_WITH_INTEREST = 1.25


class ByPeriod(NamedTuple):
    """Variables, each with the period in which it counts."""

    periods: Places
    variables: Places


class Sizes(NamedTuple):
    lot: float
    ticket: float
    cost: float


class Dealing:
    """`most` is no less than any one deal. `ceiling`, if given, bounds what is outstanding in each period."""

    def __init__(
        self,
        scope: Scope,
        problem: CashProblem,
        instrument: Instrument,
        cash_rows: Places,
        most: float,
        ceiling: Floats | None,
        is_compact: bool,
    ) -> None:
        self._scope, self._problem, self._cash, self._most = scope, problem, cash_rows, most
        self._ceiling, self._is_compact = ceiling, is_compact
        self.instrument, self.offers = instrument, offers_of(problem, instrument)
        self.whole_numbers: list[int] = []
        self.movements: list[ByPeriod] = []
        """What goes in, then what goes out, where those have variables of their own."""
        self.carried: ByPeriod | None = None
        """A term instrument's amount outstanding, where that has variables of its own."""
        self.deals = self._add_deals()
        """A variable for each of the offers."""
        if not instrument.kind.has_term and self._needs_movements():
            self._add_movements()

    @cached_property
    def outstanding(self) -> ByPeriod:
        """The plan's own deals that are alive at the end of each period, which may have several variables."""
        start, lives = self.offers.start, self.offers.maturity.clip(max=len(self._cash)) - self.offers.start
        if not self.instrument.kind.has_term:
            return ByPeriod(start, self.deals)
        if self._is_compact and len(start):
            return self._carry_forward()
        steps = np.arange(lives.sum()) - np.repeat(np.cumsum(lives) - lives, lives)
        return ByPeriod(np.repeat(start, lives) + steps, np.repeat(self.deals, lives))

    @cached_property
    def outlives(self) -> Places:
        """Which of the offers are alive at the end."""
        return np.flatnonzero(self.offers.maturity > self._problem.last)

    def closing_values(self) -> Floats:
        """What a unit of each adds to the closing net position. The cost of repaying accrues, as interest does."""
        offers, late, instrument = self.offers, self.outlives, self.instrument
        accrued = instrument.kind.sign * offers.interest[late] - instrument.repayment_cost
        return instrument.kind.sign * offers.price[late] + offers.run[late] * accrued

    def decisions(self) -> list[ByPeriod]:
        """The deals and movements, each with the period in which it must be settled on: that of its notice."""
        told, kind = self._problem.notice_periods(self.instrument).clip(min=0), self.instrument.kind
        found = [ByPeriod(told[self.offers.start] if kind.has_term else self.offers.start, self.deals)]
        for moves, needs_notice in zip(self.movements, (kind.borrows, not kind.borrows), strict=False):
            found.append(ByPeriod(told[moves.periods] if needs_notice else moves.periods, moves.variables))
        return found

    def _add_deals(self) -> Places:
        scope, instrument, offers, cash = self._scope, self.instrument, self.offers, self._cash
        kind, blocks = instrument.kind, [np.empty(0, np.int64)]
        for number, tenor in enumerate(instrument.tenors):
            starts = offers.start[offers.tenor == number]
            label = f"{instrument.name} {tenor}" if len(instrument.tenors) > 1 else instrument.name
            upper = np.inf if self._ceiling is None or kind.has_term else self._ceiling[starts]
            blocks.append(scope.variables((instrument, number), label, starts, upper=upper))
            if kind.has_term:
                self._size(label, ByPeriod(starts, blocks[-1]), self._sizes())
            elif not kind.charges_movements:
                self._size(label, ByPeriod(starts, blocks[-1]), Sizes(instrument.lot, instrument.minimum_ticket, 0.0))
        deals, ends = np.concatenate(blocks), offers.maturity <= self._problem.last
        drawing, repayment = (
            (0.0, 0.0) if kind.charges_movements else (instrument.drawing_cost, instrument.repayment_cost)
        )
        scope.add(cash[offers.start], deals, kind.sign * offers.price + drawing)
        scope.add(
            cash[offers.maturity[ends]], deals[ends], repayment - kind.sign * (offers.price + offers.interest)[ends]
        )
        return deals

    def _sizes(self) -> Sizes:
        """Of a term deal, or of a movement."""
        instrument = self.instrument
        if instrument.kind is InstrumentKind.OVERNIGHT:
            return Sizes(0.0, instrument.smallest_deal, instrument.fixed_cost)
        return Sizes(instrument.lot, max(instrument.minimum_ticket, instrument.smallest_deal), instrument.fixed_cost)

    def _needs_movements(self) -> bool:
        instrument = self.instrument
        has_costs = instrument.kind.charges_movements and (instrument.drawing_cost or instrument.repayment_cost)
        return bool(has_costs or instrument.notice or any(self._sizes()))

    def _add_movements(self) -> None:
        """A line's interest is paid in cash. A deposit's is added to it."""
        scope, instrument, starts, last = self._scope, self.instrument, self.offers.start, self._problem.last
        kind, name, ends = instrument.kind, instrument.name, starts < last
        periods = np.unique(np.r_[starts, starts[ends] + 1, [0] * bool(instrument.balance)]).astype(np.int64)
        rows = scope.rows(
            (instrument, "moved"), f"{name} movement", periods, EQUAL, instrument.balance * (periods == 0)
        )
        opened = np.searchsorted(periods, starts)
        closing = np.setdiff1d(np.arange(len(periods)), opened)
        scope.add(rows[opened], self.deals, 1.0)
        scope.add(rows[opened[ends] + 1], self.deals[ends], -1.0 if kind.borrows else -1 - self.offers.interest[ends])
        after_notice = np.where(self._problem.notice_periods(instrument)[periods] >= 0, np.inf, 0.0)
        sides = (
            ("drawn" if kind.borrows else "paid in", instrument.drawing_cost, -1.0, kind.borrows),
            ("repaid" if kind.borrows else "withdrawn", instrument.repayment_cost, 1.0, not kind.borrows),
        )
        switches, sizes = [], self._sizes()
        for word, cost, sign, needs_notice in sides:
            label = f"{name} {word}"
            moves = scope.variables((instrument, word), label, periods, upper=after_notice if needs_notice else np.inf)
            self.movements.append(ByPeriod(periods, moves))
            scope.add(self._cash[periods], moves, cost * kind.charges_movements)
            scope.add(rows, moves, sign)
            switches += self._size(label, ByPeriod(starts, moves[opened]), sizes)
            # What closes the account is whatever is there.
            self._size(f"{label} to close", ByPeriod(periods[closing], moves[closing]), Sizes(0.0, 0.0, sizes.cost))
        if switches:
            scope.add(scope.rows((instrument, "one way"), f"{name} one way", starts, AT_MOST, 1.0), switches, 1.0)
        if instrument.notice and not kind.borrows:
            self._add_notice()

    def _add_notice(self) -> None:
        """Notice is given only on money that is in the account, and is not under notice already."""
        scope, instrument, problem = self._scope, self.instrument, self._problem
        (periods, paid_in), (_, withdrawn) = self.movements
        every, interest = np.arange(problem.last + 1), instrument.rates * problem.spans(instrument)
        growth, told = np.cumprod(np.r_[1.0, 1 + interest[:-1]]), problem.notice_periods(instrument)[periods]
        free = scope.variables((instrument, "free"), f"{instrument.name} not under notice", every)
        rows = scope.rows(
            (instrument, "notice"), f"{instrument.name} notice", every, EQUAL, instrument.balance * (every == 0)
        )
        scope.add(rows, free, 1.0)
        scope.add(rows[1:], free[:-1], -1 - interest[:-1])
        scope.add(rows[periods], paid_in, -1.0)
        can = told >= 0
        scope.add(rows[told[can]], withdrawn[can], growth[told[can]] / growth[periods[can]])

    def _size(self, label: str, amounts: ByPeriod, sizes: Sizes) -> list[Places]:
        """Keeps amounts to round lots and the ticket, and charges for each. Returns any switches: dealt or not."""
        scope, (periods, variables) = self._scope, amounts

        def whole_numbers(ending: str, most: float, *ties: tuple[str, int, float]) -> Places:
            counts = scope.variables(
                (self.instrument, label, ending), label, periods, 0, most, whole=True, ending=ending
            )
            self.whole_numbers += counts.tolist()
            for name, relation, size in ties:
                rows = scope.rows((self.instrument, label, name), label, periods, relation, ending=name)
                scope.add(rows, [variables, counts], [[1.0], [-size]])
            return counts

        if sizes.lot:
            whole_numbers(", lots", np.inf, (" in round lots", EQUAL, sizes.lot))
        if sizes.ticket <= sizes.lot and not sizes.cost:
            return []
        most = max(self._most, self.instrument.balance)
        if self.movements and not self.instrument.kind.borrows:
            most *= _WITH_INTEREST
        # No deal is smaller than its own cost, so none is charged for that is not done.
        least = " minimum ticket", AT_LEAST, max(sizes.ticket, sizes.cost)
        switches = whole_numbers(", dealt", 1.0, least, (" only if dealt", AT_MOST, most))
        scope.add(self._cash[periods], switches, sizes.cost)
        return [switches]

    def _carry_forward(self) -> ByPeriod:
        """Each deal is then in two rows, however long it runs."""
        scope, offers, label = self._scope, self.offers, f"{self.instrument.name} outstanding"
        first, after = int(offers.start.min()), min(int(offers.maturity.max()), len(self._cash))
        periods, ends = np.arange(first, after), offers.maturity < after
        upper = np.inf if self._ceiling is None else self._ceiling[periods]
        amounts = scope.variables((self.instrument, "outstanding"), label, periods, upper=upper)
        rows = scope.rows((self.instrument, "outstanding"), label, periods, EQUAL)
        scope.add(rows, amounts, 1.0)
        scope.add(rows[1:], amounts[:-1], -1.0)
        scope.add(rows[offers.start - first], self.deals, -1.0)
        scope.add(rows[offers.maturity[ends] - first], self.deals[ends], 1.0)
        self.carried = ByPeriod(periods, amounts)
        return self.carried
